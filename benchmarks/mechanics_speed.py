"""Speed of the mechanics kernels: `python benchmarks/mechanics_speed.py`. Needs `miniball`.

Each case calls the public function, input checks included, on simulated input. It runs once to
warm up and then three times; the median counts. The targets are for 2 otherwise idle cores. Where
they are shared, the last column still tells what one core achieves.
"""

import os
import time
from dataclasses import replace

import miniball
import numpy as np

from nitinol.mechanics import dang_van, multistage, tensors
from nitinol.mechanics.constitutive import (
    UNIAXIAL_STRESS,
    multiaxial_response,
    uniaxial_response,
)
from nitinol.priors.materials import auricchio2016, bagheri2022, weaver2023

SOUZA = auricchio2016.LAW.value
rng = np.random.default_rng(0)


def seconds(call):
    """Wall and CPU time."""
    call()
    times = []
    for _ in range(3):
        start = time.perf_counter(), time.process_time()
        call()
        times.append(np.subtract((time.perf_counter(), time.process_time()), start))
    return np.median(times, axis=0)


def row(work, target, measured, form):
    print(f"| {work} | {target} | {form.format(measured[0])} | {form.format(measured[1])} |")


def dang_van_against_miniball():
    # Unrelated instants fill all five deviatoric dimensions: the hardest case for the ball.
    stress = rng.normal(0, 100, (1_000_000, 20, 6))
    line = auricchio2016.DANG_VAN.value
    ours = seconds(
        lambda: dang_van.assess(
            dang_van.mesoscopic_path(stress), line, martensite_fraction=1, shakes_down=True
        )
    )
    row("Dang Van, 1e6 points × 20 instants", "10 s", ours, "{:.1f} s")

    s11, s22, s33, *shears = np.moveaxis(stress[:100], -1, 0)
    axes = [(2 * s11 - s22 - s33) / 6**0.5, (s22 - s33) / 2**0.5, *(2**0.5 * s for s in shears)]
    paths = np.stack(axes, axis=-1)

    def their_radii():
        return np.sqrt([miniball.get_bounding_ball(path)[1] for path in paths])

    theirs = seconds(their_radii) / len(paths)
    gap = np.abs(their_radii() / dang_van.mesoscopic_path(stress[:100]).radius_MPa - 1).max()
    work = f"The same for each path, against `miniball` (radii within {gap:.0e})"
    row(work, "1000 times", theirs / (ours / len(stress)), "{:.0f} times")


def uniaxial_laws():
    strain = rng.uniform(0.03, 0.07, (10_000, 1)) * np.sin(np.linspace(0, 20 * np.pi, 1000))
    for name, law in [("Souza-Auricchio", SOUZA), ("Abaqus constants", weaver2023.LAW.value)]:
        transforming = np.mean(np.diff(uniaxial_response(law, strain).martensite_fraction) != 0)
        rate = strain.size / seconds(lambda law=law: uniaxial_response(law, strain))
        row(f"1D law, {name}, {transforming:.0%} transforming", "1e7 steps/s", rate, "{:.1e}")


def multiaxial_law():
    angle = np.linspace(0, 2 * np.pi, 500)
    path = rng.uniform(0.015, 0.025, (1000, 1, 1)) * (
        np.outer(np.cos(angle), [1, -0.5, -0.5, 0, 0, 0])
        + np.outer(np.sin(angle), [0, 0, 0, 0.6, 0.3, 0])
    )
    pull = tensors.uniaxial(np.tile(np.linspace(0.01, 0.07, 500), (200, 1)))
    for name, targets, controlled in [
        ("turning strain path", path, ()),
        ("uniaxial stress", pull, UNIAXIAL_STRESS),
    ]:

        def follow(targets=targets, controlled=controlled):
            return multiaxial_response(SOUZA, targets, stress_controlled=controlled, max_step=4e-3)

        steps = np.sum(np.diff(follow().dissipation_MJ_per_m3) > 0)
        row(f"3D law, {name}", "2e5 transforming steps/s", steps / seconds(follow), "{:.1e}")


def multistage_fatigue():
    nominal = bagheri2022.HT1.value
    varied = {name: v * rng.uniform(0.9, 1.1, (10_000, 1)) for name, v in vars(nominal).items()}
    material = replace(nominal, **varied)
    strain, stress = np.linspace(0.003, 0.012, 100), np.linspace(400, 620, 100)
    constants = bagheri2022.REFIT_4.value
    elapsed = seconds(lambda: multistage.life(constants, material, strain, stress).cycles)
    row("MultiStage Fatigue, 10,000 samples × 100 strains", "1 s", elapsed, "{:.2f} s")


if __name__ == "__main__":
    print("| Work | Target | By wall time | By CPU time |\n|---|---|---|---|")
    for case in (dang_van_against_miniball, uniaxial_laws, multiaxial_law, multistage_fatigue):
        case()
    if hasattr(os, "getloadavg"):
        print(f"\n{os.cpu_count()} cores; load average {os.getloadavg()[0]:.1f}")
