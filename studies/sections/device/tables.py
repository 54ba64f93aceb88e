"""The tables of a device study."""

from collections.abc import Sequence
from itertools import zip_longest

from nitinol.reliability.device.bench import BenchTest
from nitinol.reliability.device.coverage import Reach
from nitinol.reliability.device.estimates import DeviceEstimates
from nitinol.reliability.device.locations import RANKED, case_name, ranked_points
from nitinol.reliability.device.picture import Picture
from nitinol.reliability.device.risk import DeviceRisk
from nitinol.reliability.device.sensitivity import by_subject
from nitinol.reliability.device.sweeps import SWEEP_TITLES, Swept
from nitinol.reliability.life.checks import span_text
from nitinol.reliability.life.shifts import DeviceShift
from nitinol.reliability.rounding import (
    cycles_text,
    mean_and_bound,
    median_and_bound,
    percent,
    probability,
    supported,
)
from nitinol.reliability.units import LoadKind, format_load, format_number
from nitinol.reliability.verdict.judgement import Judgement
from nitinol.studies.layout.blocks import Table
from nitinol.studies.layout.grounds import estimates_caption
from nitinol.studies.sections.device.reading import size_text

_MOST_REGIONS = 30


def _filled(caption: str, columns: Sequence[str], rows: Sequence[Sequence[str]]) -> list[Table]:
    """The table without its empty columns; nothing if it has no rows."""
    kept = [index for index in range(len(columns)) if any(row[index] for row in rows)]
    cells = [[row[index] for index in kept] for row in rows]
    return [Table(caption, [columns[index] for index in kept], cells)] if rows else []


def _bounds(median: float | None, upper: float | None) -> tuple[str, str]:
    if median is None or upper is None:
        return "", ""
    return probability(median), probability(upper, side="up")


def risk_table(
    answers: DeviceEstimates, horizons: Sequence[float], judgement: Judgement | None
) -> Table:
    risks = ((cycles, answers.risk(cycles)) for cycles in horizons)
    rows = [(cycles_text(n), *median_and_bound(r)[::-1], mean_and_bound(r)[0]) for n, r in risks]
    bound = f"{100 * answers.criterion.credibility:g} % upper bound"
    return Table(estimates_caption(judgement), ("Cycles", bound, "Median", "Mean"), rows)


def bench_table(tests: Sequence[BenchTest], expected: Sequence[float] = ()) -> Table:
    rows = [
        (
            str(test.devices),
            test.field.source if test.field else "",
            format_number(test.scale),
            cycles_text(test.cycles),
            str(test.fractures),
            "" if predicted is None else format_number(round(predicted, 2), 2),
        )
        for test, predicted in zip_longest(tests, expected)
    ]
    columns = ("Devices", "Field", "Times the design load", "Cycles", "Fractures", "Predicted")
    return _filled("The bench tests", columns, rows)[0]


def loads_table(found: DeviceRisk) -> list[Table]:
    device, cycles = found.device, found.criterion.cycles
    several = len(device.cases) > 1
    rows = [
        (
            case_name(device, index) * several,
            percent(device.weights[index]) * several,
            block.field.source,
            format_number(device.scale * block.scale),
            cycles_text(cycles * block.rate),
            format_load(device.scale * block.scale * block.field.amplitude.max(), block.field.kind),
            percent(found.shares.cases[index]) if several and block is case.blocks[0] else "",
        )
        for index, case in enumerate(device.cases)
        for block in case.blocks
    ]
    columns = ("Case", "Patients", "Field", "Scale", "Cycles", "Peak amplitude", "Share of risk")
    return _filled("The loads, in a median patient", columns, rows)


def points_table(found: DeviceRisk) -> list[Table]:
    field = found.device.field
    rows = [
        (
            p.point,
            p.region or "",
            p.case or "",
            format_load(p.amplitude, field.kind),
            "" if p.mean_strain is None else format_load(p.mean_strain, "strain", 2),
            percent(p.share),
        )
        for p in ranked_points(found.device, found.shares, RANKED)
        if p.share > 0
    ]
    caption = "The points that carry most of the risk, each with its symmetric copies"
    return _filled(caption, ("Point", "Region", "Case", "Amplitude", "Mean strain", "Share"), rows)


def hot_spots_table(picture: Picture, kind: LoadKind) -> Table:
    rows = [
        (
            str(number),
            spot.point,
            ", ".join(map(format_number, spot.place)),
            format_load(spot.amplitude, kind),
            percent(spot.share),
        )
        for number, spot in enumerate(picture.hot_spots, 1)
    ]
    caption = "The hot spots. Each share is that of all the points around the worst one"
    return Table(
        caption, ("Hot spot", "Worst point", "Place (x, y, z)", "Amplitude", "Share"), rows
    )


def regions_table(found: DeviceRisk) -> list[Table]:
    field = found.device.field
    rows = [
        (
            r.region,
            size_text(r.size, field),
            format_load(r.peak_amplitude, field.kind),
            percent(r.share),
            *_bounds(r.median, r.upper),
        )
        for r in found.regions[:_MOST_REGIONS]
    ]
    caption = "Each region's share of the risk, and its risk if it stood alone"
    columns = ("Region", "Size", "Peak amplitude", "Share", "Median", "Upper bound")
    return _filled(caption, columns, rows)


def sweep_table(found: DeviceRisk, sweeps: Sequence[Swept]) -> list[Table]:
    rows = [
        (
            SWEEP_TITLES[s.over],
            s.label,
            *_bounds(s.median, s.upper),
            "none" if s.safety_factor is None else supported(s.safety_factor, side="down"),
            "yes" if s.within_limit else "no",
        )
        for s in sweeps
    ]
    caption = f"The margin at {found.criterion.label}, changing one thing at a time"
    columns = ("Change", "Value", "Median", "Upper bound", "Safety factor", "Within the limit")
    return _filled(caption, columns, rows)


def meshes_table(found: DeviceRisk) -> list[Table]:
    kind = found.device.field.kind
    rows = [
        (m.file, str(m.points), format_load(m.peak_amplitude, kind, 4), *_bounds(m.median, m.upper))
        for m in (found.convergence.meshes if found.convergence else ())
    ]
    columns = ("Mesh", "Points", "Peak amplitude", "Median risk", "Upper bound")
    return _filled("The risk under the main load on three meshes", columns, rows)


def coverage_table(found: DeviceRisk) -> Table:
    coverage, field = found.coverage, found.device.field

    def row(name: str, reach: Reach, kind: LoadKind = "strain") -> tuple[str, ...]:
        given = span_text(*reach.field, kind) if reach.field else "not given"
        share = "unknown" if reach.share_outside is None else percent(reach.share_outside)
        return name, given, span_text(*reach.tested, kind), share

    cycles = found.criterion.cycles
    longest = found.rules.evidence.tested_life(
        coverage.amplitude.field[1] if coverage.amplitude.field else 0.0
    )
    beyond = (
        f"beyond by a factor of {format_number(cycles / longest, 2)}" if longest else "untested"
    )
    rows = [
        row("Amplitude", coverage.amplitude, field.kind),
        row("Mean strain", coverage.mean_strain),
        row("Pre-strain", coverage.pre_strain),
        (
            "Cycles",
            cycles_text(cycles),
            f"five reached {cycles_text(longest)} at its peak"
            if longest
            else "fewer than five at its peak",
            beyond if cycles > longest else "0 %",
        ),
    ]
    if (ratio := coverage.size_ratio) and found.coupon_size:
        size = f"{size_text(found.size, field)}: {format_number(ratio, 2)} coupons at its peak"
        coupon = f"{size_text(found.coupon_size[1], field)}, effective"
        rows.append(("Size", size, coupon, percent(max(1 - 1 / ratio, 0.0))))
    columns = ("In", "Device", "Coupons", "Share of the risk outside")
    return Table("How far the device's answer extrapolates", columns, rows)


def shifts_table(found: DeviceRisk, shifts: Sequence[DeviceShift]) -> list[Table]:
    rows = [
        (
            group[0].label,
            " / ".join(shift.change for shift in group),
            " / ".join(probability(shift.upper, side="up") for shift in group),
            "; ".join(
                (["reverses the verdict"] if any(s.reverses for s in group) else [])
                + (["not supported"] if any(not s.reasonable for s in group) else [])
            ),
        )
        for group in by_subject(shifts, found.risk.upper)
    ]
    columns = ("Alternative", "Change", "Upper bound", "Remark")
    return _filled("The device's bound under each alternative", columns, rows)
