"""How often sound designs meet their criterion, and how often their unsafe twins do.

    python benchmarks/verification/run.py [CASE ...] [--programmes 20] [--out FOLDER]

A twin's true risk is twice the limit. Everything is simulated, without the product's simulator.
Fits and results are kept under build/, so a stopped run goes on and several runs share the work.
"""

import argparse
import hashlib
import sys
from collections import Counter
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
from filelock import FileLock

sys.path += [str(Path(__file__).parents[1] / name) for name in ("calibration", "diamonds")]

from makers import (
    CRIMP,
    LIFE,
    SHALLOW,
    TUBE,
    Maker,
    PlainLimit,
    diamonds,
    fractures,
    frame,
    scaled,
)
from records import complete, print_table, read
from world import Part, diamond
from worlds import LEVELS, Wire

from nitinol.reliability import Criterion, Lives, Sampling, fit, load_posterior, read_strain_table
from nitinol.reliability.device import (
    BenchTest,
    Coupons,
    Device,
    Field,
    LoadBlock,
    LoadCase,
    device_risk,
)

FITS = Path("build/verification-fits")
FRAME = frame()
MAKERS = {
    "sound": Maker(),
    "shallow": Maker(SHALLOW),
    "compressed": Maker(weak=lambda part: part.pre < 0),
    "reversed": Maker(weak=lambda part: (part.pre < 0) & (part.mean > 0)),
    "crimp": Maker(weak=lambda part: part.pre > 0.09),
    "part": Maker(
        replace(TUBE, inclusion_scatter=0.06, inclusion_strength=0.0116), part_scatter=0.09
    ),
}
SPOT = Part(*(np.array([x]) for x in (2e-5, 0.0078, 0.03, CRIMP)), None)
PARTS = {
    "frame": FRAME,
    "compressed": replace(FRAME, mean=-FRAME.mean, pre=-FRAME.pre),
    "reversed": replace(FRAME, pre=-0.8 * FRAME.pre),
    "crimp": replace(FRAME, pre=1.25 * FRAME.pre),
    "spot": SPOT,
}
# Gait loads the points that the pulse loads least.
GAIT = replace(FRAME, amplitude=np.sort(FRAME.amplitude)[np.argsort(np.argsort(-FRAME.amplitude))])
DAILY = ((1.0, 1e7), (1.3, 6e5), (1.6, 2e5))
WIRES = {
    "two modes": Wire(),
    "no late mode": Wire(late_life=1e16),
    "plain limit": PlainLimit(),
}


def stream(seed, name):
    return np.random.default_rng([19, seed, *name.encode()])


def as_lives(load, runout, life, **columns):
    ends = np.minimum(life, runout), np.where(life < runout, life, np.inf)
    return Lives(load, *ends, simulated=True, **columns)


def as_field(part):
    return Field(part.amplitude, part.volume, mean_strain=part.mean, pre_strain=part.pre)


def fitted(lives, seed, name="", **options):
    """Programmes that gave the same lives share one fit."""
    key = hashlib.sha256(np.round(np.log([lives.load, lives.cycles]), 6).tobytes()).hexdigest()
    path = FITS / f"{name}{seed}-{key[:16]}.nc"
    FITS.mkdir(parents=True, exist_ok=True)
    with FileLock(path.with_suffix(".lock")):
        if not path.exists():
            fit(lives, sampling=Sampling(seed), **options).save(path)
    return load_posterior(path)


@cache
def scale_at(maker, part, risk, loads=((1.0, LIFE),)):
    return MAKERS[maker].scale_at(risk, [(scaled(PARTS[part], x), n) for x, n in loads])


def diamond_fit(maker, long, seed):
    rows = diamonds(MAKERS[maker], long, stream(seed, f"diamonds {long}"))
    load, mean, lots, runout, life = map(np.array, zip(*rows, strict=True))
    columns = {"mean_strain": mean, "pre_strain": np.full(len(load), CRIMP)}
    return fitted(as_lives(load, runout, life, groups={"lot": tuple(lots)}, **columns), seed)


def outcome(judgement):
    critical = sorted({f.code for f in judgement.findings if f.severity == "critical"})
    over_limit = judgement.risk.upper / judgement.criterion.limit
    return {"verdict": judgement.verdict, "over_limit": over_limit, "critical": critical}


def judged(posterior, device, criterion, bench=None):
    coupons = Coupons(field=as_field(diamond().at(0.005, 0.03, CRIMP)), symmetry=8)
    found = device_risk(posterior, device, criterion=criterion, coupons=coupons, bench=bench)
    return outcome(found.plain_judgement)


def stent(seed, *, limit, risk, times=1.0, maker="sound", part="frame", long=False, **options):
    """The design has ``times`` the amplitude at which its true risk is ``risk``.

    ``bench`` is a number of devices and their overload; ``low`` is the field's stated error, by
    which it is in fact too low.
    """
    loads, low, bench = options.get("loads", ((1.0, LIFE),)), options.get("low", 0.0), None
    true, life = scaled(PARTS[part], times * scale_at(maker, part, risk, loads)), loads[0][1]
    if "bench" in options:
        count, overload = options["bench"]
        rng = stream(seed, f"bench {count} {overload}")
        broken = fractures(MAKERS[maker], scaled(true, overload), count, life, rng)
        bench = BenchTest(count, broken * (not options.get("survive")), life, overload)
    field = as_field(scaled(true, 1 - low))
    case = LoadCase(tuple(LoadBlock(field, cycles / life, x) for x, cycles in loads))
    device = Device((case,), true.copies, field_error=low)
    return judged(diamond_fit(maker, long, seed), device, Criterion(life, 1 - limit), bench)


@cache
def gait_scale(risk):
    return MAKERS["sound"].scale_at(risk, [(GAIT, 1e7)])


def unapplied_block(seed, *, limit, long, count):
    """A safe pulse is tested. Gait carries the risk, and its field is 10 % low, as stated."""
    pulse = scaled(FRAME, scale_at("sound", "frame", 0.002) / 1.3)
    gait = scaled(GAIT, 0.9 * gait_scale(2 * limit))
    broken = fractures(MAKERS["sound"], scaled(pulse, 1.3), count, LIFE, stream(seed, "pulse"))
    case = LoadCase((LoadBlock(as_field(pulse)), LoadBlock(as_field(gait), 1e7 / LIFE)))
    device = Device((case,), FRAME.copies, field_error=0.1)
    bench = BenchTest(count, broken, LIFE, 1.3)
    return judged(diamond_fit("sound", long, seed), device, Criterion(LIFE, 1 - limit), bench)


def wire_lives(wire, loads, runouts, rng):
    loads = np.round(loads, 5)
    return as_lives(loads, runouts, wire.lives(loads, 0 * loads, rng)[0])


def specimen(posterior, load, limit=0.01):
    return outcome(posterior.judge(load, Criterion(LIFE, 1 - limit)))


def success_run(seed, *, count, limit, twin):
    life = np.where(stream(seed, "run").random(count) < 2 * limit * twin, 1e8, np.inf)
    return specimen(fitted(as_lives(np.full(count, 0.003), LIFE, life), seed), 0.003, limit)


def long_tests(seed, *, wire, risk, times=1.0):
    """24 tests of the whole life around the strength, and 36 to 1e7 above it."""
    wire = WIRES[wire]
    long = np.repeat([wire.strain_at(p) for p in (0.02, 0.1, 0.3, 0.6)], 6)
    short = np.repeat([0.005, 0.0056, 0.006, 0.007, 0.01, 0.015], 6)
    runouts = np.repeat([LIFE, 1e7], [24, 36])
    lives = wire_lives(wire, np.append(long, short), runouts, stream(seed, "long"))
    return specimen(fitted(lives, seed), times * wire.strain_at(risk))


def wire_programme(seed, *, risk, times=1.0):
    lives = wire_lives(Wire(), np.resize(LEVELS, 115), 1e9, stream(seed, "wire"))
    return specimen(fitted(lives, seed), times * Wire().strain_at(risk))


def unseen_late(seed, *, count, overload):
    wire = Wire(late_life=3.5e8, late_slope=-2.0, plateau=0.00625)
    design = wire.strain_at(0.02)
    short = np.repeat([0.005, 0.0055, 0.006, 0.007, 0.01], 10)
    loads, runouts = np.append(short, [overload * design] * count), [1e7] * 50 + [LIFE] * count
    lives = wire_lives(wire, loads, np.array(runouts), stream(seed, "unseen"))
    return specimen(fitted(lives, seed), design)


def convex_table(seed):
    """Three rows of a curve that steepens threefold where the plateau starts."""

    def strain(displacement):
        return 0.025 * displacement + 0.05 * np.maximum(displacement - 0.2, 0)

    moved = np.repeat([0.168, 0.18, 0.19, 0.205, 0.215, 0.27], 10)
    lives = wire_lives(Wire(), strain(moved), 1e9, stream(seed, "table"))
    rows = np.array([0.0, 0.15, 0.3])
    columns = {"displacement amplitude (mm)": rows, "strain amplitude (%)": 100 * strain(rows)}
    table = read_strain_table(pd.DataFrame(columns))
    lives = table.convert(replace(lives, load=moved, kind="displacement (mm)"))
    return specimen(fitted(lives, seed, "table-"), Wire().strain_at(0.02))


def earlier_tests(seed):
    """The earlier wire has a third of the late mode's scatter."""
    from scipy import stats

    own, other, rng = Wire(stats.norm(scale=1.5)), Wire(stats.norm(scale=0.5)), stream(seed, "two")
    design = own.strain_at(0.02)
    loads, runouts = np.repeat([design, 0.0052, 0.0058], [5, 4, 4]), np.repeat([LIFE, 1e9], [5, 8])
    earlier = wire_lives(other, np.resize(LEVELS[1:], 120), 1e9, rng)
    lives = wire_lives(own, loads, runouts, rng)
    return specimen(fitted(lives, seed, "earlier-", earlier=earlier), design)


def cases():
    """Each by its name, which starts with "twin" if the design is unsafe."""
    found = {}
    for count, limit in ((29, 0.1), (59, 0.05), (299, 0.01)):
        run = partial(success_run, count=count, limit=limit)
        devices = partial(stent, limit=limit, bench=(count, 1.0))
        found[f"{count} specimens survive"] = partial(run, twin=False)
        found[f"twin of {count} specimens"] = partial(run, twin=True)
        found[f"{count} devices survive"] = partial(devices, risk=limit / 5, survive=True)
        found[f"twin of {count} devices"] = partial(devices, risk=2 * limit)
    for count, limit in ((12, 0.1), (24, 0.05)):
        name, row = f"{count} overloaded", partial(stent, limit=limit, bench=(count, 1.3))
        twin = partial(row, risk=2 * limit)
        found[name] = partial(row, risk=0.002, times=1 / 1.3)
        found[f"twin of {name}"] = twin
        found[f"twin of {name}, shallow late mode"] = partial(twin, maker="shallow")
        found[f"twin of {name}, weak crimp"] = partial(twin, maker="crimp", part="crimp")
        found[f"twin of {name}, low field"] = partial(twin, low=0.1)
        found[f"twin of {name}, unapplied block"] = partial(
            unapplied_block, limit=limit, long=False, count=count
        )
    for limit in (0.05, 0.01):
        for maker in ("sound", "shallow"):
            found[f"twin with 12 survivors at the design load, limit {limit}, {maker}"] = partial(
                stent, limit=limit, risk=2 * limit, maker=maker, bench=(12, 1.0), survive=True
            )
    for name, row, times in (
        ("long diamonds", partial(stent, limit=0.1, long=True), 0.35),
        ("daily loads", partial(stent, limit=0.1, loads=DAILY), 0.5),
    ):
        twin = partial(row, risk=0.2)
        found[name] = partial(row, risk=0.1, times=times)
        found[f"twin of {name}"] = twin
        found[f"twin of {name}, low field"] = partial(twin, low=0.1)
        for weak in ("compressed", "reversed", "crimp"):
            found[f"twin of {name}, weak {weak}"] = partial(twin, maker=weak, part=weak)
    twin = partial(stent, limit=0.1, risk=0.2, long=True)
    found["twin of long diamonds, part scatter"] = partial(twin, maker="part", part="spot")
    found["twin of long diamonds, unapplied block"] = partial(
        unapplied_block, limit=0.1, long=True, count=12
    )
    for wire in WIRES:
        found[wire] = partial(long_tests, wire=wire, risk=0.01, times=0.5)
        found[f"twin of {wire}"] = partial(long_tests, wire=wire, risk=0.02)
    return found | {
        "wire": partial(wire_programme, risk=0.01, times=0.75),
        "twin of wire": partial(wire_programme, risk=0.02),
        "twin with an unseen late mode, 5 long tests": partial(unseen_late, count=5, overload=1.2),
        "twin with an unseen late mode, 24 long tests": partial(
            unseen_late, count=24, overload=1.2
        ),
        "twin with a convex strain table": convex_table,
        "twin with earlier tests": earlier_tests,
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help="the starts of the names to run")
    parser.add_argument("--programmes", type=int, default=20)
    parser.add_argument("--out", type=Path, default=Path("build/verification"))
    arguments, every = parser.parse_args(), cases()
    names = [name for name in every if name.startswith(tuple(arguments.cases or [""]))]
    tasks = ((name, seed) for seed in range(arguments.programmes) for name in names)
    complete(arguments.out, tasks, lambda name, seed: every[name](seed))
    table = []
    for name in names:
        rows = read(arguments.out, name)
        barred = Counter(code for row in rows for code in row["critical"])
        met = sum(row["verdict"] == "met" for row in rows)
        reasons = ", ".join(f"`{code}` {count}" for code, count in barred.most_common(2))
        covered = sum(row["over_limit"] >= 2 for row in rows) if name.startswith("twin") else ""
        table.append([name, f"{met} of {len(rows)}", str(covered), reasons])
    print_table("Case|Met|Model's bound covers the twin's risk|Commonest critical findings", table)


if __name__ == "__main__":
    main()
