"""Writes the data of the examples `diamond` and `fatigue-to-fracture`. All of it is simulated."""

import csv
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
from world import Metal, diamond, diamond_strains, ring, tested

EXAMPLES = Path(__file__).parents[2] / "studies" / "examples"
MEANS_MM, CRIMP, MEAN = (0.9, 1.4), 0.08, 0.03
LOTS, LOT_SCATTER = ("A", "B", "C"), 0.03
# Displacement amplitudes in mm, specimens for each amplitude, mean and lot, and the runout.
SHORT, LONG = ((0.12, 0.14, 0.155, 0.17, 0.22), 2, 1e7), ((0.09,), 1, 4e8)
# The stent is crimped harder, and oversized more, than any diamond.
STENT = ring().at(0.0022, 0.045, 0.095)
BENCH_DEVICES, OVERLOAD = 12, 1.3
# The device's peak strain amplitude for each 1 % of its diameter.
STRAIN_BY_DIAMETER = 0.0011


def write(path, title, rows):
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([[f"# Simulated: {title}"], *rows])


def field(part):
    titles = ["x (mm)", "y (mm)", "z (mm)", "volume (mm3)", "strain amplitude (%)"]
    strains = 100 * np.column_stack([part.amplitude, part.mean, part.pre])
    return [["point", *titles, "mean strain (%)", "pre-strain (%)"]] + [
        [index, *(f"{x:.3f}" for x in place), f"{volume:.3e}", *(f"{x:.4f}" for x in own)]
        for index, (place, volume, own) in enumerate(
            zip(part.place, part.volume, strains, strict=True), 1
        )
    ]


def of_lot(part, factor):
    return replace(part, amplitude=factor * part.amplitude)


def diamonds(programme, first, lots, rng):
    levels, count, runout = programme
    plan = [(lot, a, m) for m, a, lot in product(MEANS_MM, levels, LOTS) for _ in range(count)]
    parts = [of_lot(diamond().at(*diamond_strains(*load), CRIMP), lots[lot]) for lot, *load in plan]
    ends = zip(plan, *tested(Metal(), parts, runout, rng), strict=True)
    return [
        [f"D{index}", *row, 100 * CRIMP, f"{cycles:.3g}", "fracture" if broke else "runout"]
        for index, (row, cycles, broke) in enumerate(ends, first)
    ]


def bench(lots, rng):
    parts = [of_lot(STENT, OVERLOAD * lots[lot]) for lot in np.resize(LOTS, BENCH_DEVICES)]
    fractures = int(tested(Metal(), parts, 4e8, rng)[1].sum())
    return [
        ["devices", "fractures", "cycles", "scale"],
        [BENCH_DEVICES, fractures, "4e8", OVERLOAD],
    ]


def devices(rng):
    levels = np.repeat([3.5, 4.0, 4.5, 5.0, 6.0, 7.0], [8, 8, 6, 6, 6, 6])
    parts = [ring().at(STRAIN_BY_DIAMETER * level, MEAN, CRIMP) for level in levels]
    ends = zip(levels, *tested(Metal(), parts, 4e8, rng), strict=True)
    return [["device", "diameter change amplitude (%)", "cycles", "outcome"]] + [
        [f"S{index}", level, f"{cycles:.3g}", "fracture" if broke else "runout"]
        for index, (level, cycles, broke) in enumerate(ends, 1)
    ]


def main():
    rng, here = np.random.default_rng(0), EXAMPLES / "diamond"
    loads = ["displacement amplitude (mm)", "mean displacement (mm)"]
    titles = ["specimen", "lot", *loads, "pre-strain (%)", "cycles", "outcome"]
    lots = dict(zip(LOTS, rng.lognormal(0, LOT_SCATTER, len(LOTS)), strict=True))
    short = diamonds(SHORT, 1, lots, rng)
    write(here / "first_tests.csv", "diamonds of no real material, to 1e7 cycles", [titles, *short])
    every = [titles, *short, *diamonds(LONG, len(short) + 1, lots, rng)]
    write(here / "all_tests.csv", "the same diamonds, and six more to 4e8 cycles", every)
    write(here / "bench.csv", "whole stents, overloaded for the whole life", bench(lots, rng))
    grid = product((0.04, 0.08, 0.12, 0.16, 0.2, 0.24), (0.6, 0.9, 1.15, 1.4, 1.7))
    table = [[*load, *(f"{100 * x:.4f}" for x in diamond_strains(*load))] for load in grid]
    table = [[*loads, "peak strain amplitude (%)", "mean strain (%)"], *table]
    write(here / "specimen_strains.csv", "the specimen's strains at each displacement", table)
    write(
        here / "specimen_field.csv",
        "an eighth of a diamond",
        field(diamond().at(0.005, MEAN, CRIMP)),
    )
    write(here / "stent_field.csv", "one ring of a stent", field(STENT))
    write(
        EXAMPLES / "fatigue-to-fracture" / "devices.csv", "whole stents, overloaded", devices(rng)
    )
    print(f"The stent's true risk at 4e8 cycles: {Metal().risk(STENT, 4e8, 0.06):.2g}")
    limit = Metal().strength(ring().at(0.003, MEAN, CRIMP), 4e8, 0.01, 0.1) / STRAIN_BY_DIAMETER
    print(
        "The true diameter change for a risk of 0.01, with a patient scatter of 10 %: "
        f"{limit:.3g} %"
    )


if __name__ == "__main__":
    main()
