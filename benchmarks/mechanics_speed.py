"""Speed of the mechanics kernels: `python benchmarks/mechanics_speed.py`. Needs `miniball`.

Each case calls the public function, input checks included, on simulated input. It runs once to
warm up and then three times; the median counts.
"""

import os
import statistics
import time
from dataclasses import replace

import miniball
import numpy as np

from nitinol.mechanics import dang_van, multistage, strain_fields, tensors
from nitinol.mechanics.constitutive import (
    UNIAXIAL_STRESS,
    multiaxial_response,
    stable_loop,
    uniaxial_response,
)
from nitinol.priors.materials import auricchio2016, bagheri2022, weaver2023

SOUZA = auricchio2016.LAW.value
rng = np.random.default_rng(0)


def seconds(call):
    call()
    times = []
    for _ in range(3):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def dang_van_against_miniball():
    # Unrelated instants fill all five deviatoric dimensions: the hardest case for the ball.
    stress = rng.normal(0, 100, (1_000_000, 20, 6))
    line = auricchio2016.DANG_VAN.value
    ours = seconds(
        lambda: dang_van.assess(
            dang_van.mesoscopic_path(stress), line, martensite_fraction=1, shakes_down=True
        )
    )
    print(f"Dang Van, 1e6 points x 20 instants: {ours:.2f} s")

    s11, s22, s33, *shears = np.moveaxis(stress[:100], -1, 0)
    axes = [(2 * s11 - s22 - s33) / 6**0.5, (s22 - s33) / 2**0.5, *(2**0.5 * s for s in shears)]
    paths = np.stack(axes, axis=-1)

    def their_radii():
        return np.sqrt([miniball.get_bounding_ball(path)[1] for path in paths])

    theirs = seconds(their_radii) / len(paths)
    gap = np.abs(their_radii() / dang_van.mesoscopic_path(stress[:100]).radius_MPa - 1).max()
    print(
        f"miniball: {1e3 * theirs:.1f} ms a path, {theirs / (ours / len(stress)):.0f} times ours; "
        f"radii differ by at most {gap:.0e}"
    )
    elapsed = seconds(lambda: strain_fields.alternating_and_mean(stress))
    print(f"Tensor method, 1e6 points x 20 instants: {elapsed:.2f} s")


def uniaxial_laws():
    strain = rng.uniform(0.03, 0.07, (10_000, 1)) * np.sin(np.linspace(0, 20 * np.pi, 1000))
    amplitude = rng.uniform(0.001, 0.015, 1_000_000)
    for name, law in [("Souza-Auricchio", SOUZA), ("Abaqus constants", weaver2023.LAW.value)]:
        transforming = np.mean(np.diff(uniaxial_response(law, strain).martensite_fraction) != 0)
        rate = strain.size / seconds(lambda law=law: uniaxial_response(law, strain))
        loops = seconds(lambda law=law: stable_loop(law, amplitude, 0.03, 0.06))
        print(
            f"1D {name}: {rate:.2e} steps/s, {transforming:.0%} of them transforming; "
            f"1e6 stable loops in {loops:.2f} s"
        )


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
        print(f"3D law, {name}: {steps / seconds(follow):.2e} transforming steps/s")


def multistage_fatigue():
    nominal = bagheri2022.HT1.value
    varied = {name: v * rng.uniform(0.9, 1.1, (10_000, 1)) for name, v in vars(nominal).items()}
    material = replace(nominal, **varied)
    strain, stress = np.linspace(0.003, 0.012, 100), np.linspace(400, 620, 100)
    constants = bagheri2022.REFIT_4.value
    elapsed = seconds(lambda: multistage.life(constants, material, strain, stress).cycles)
    print(f"MSF, 10,000 samples x 100 strains: {elapsed:.2f} s")


if __name__ == "__main__":
    for case in (dang_van_against_miniball, uniaxial_laws, multiaxial_law, multistage_fatigue):
        case()
    if hasattr(os, "getloadavg"):
        print(f"{os.cpu_count()} cores; load average {os.getloadavg()[0]:.1f}")
