"""A device study's part of each chapter of the report."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from nitinol.reliability.device import plots
from nitinol.reliability.device.bench import listed
from nitinol.reliability.device.discretisation import condensation_error
from nitinol.reliability.device.estimates import SIDE_DRAWS, factor_text
from nitinol.reliability.device.part_plot import part
from nitinol.reliability.device.result import DeviceResult
from nitinol.reliability.device.risk import DeviceRisk
from nitinol.reliability.device.sensitivity import by_subject
from nitinol.reliability.device.sweeps import Swept
from nitinol.reliability.inference.diagnostics import convergence
from nitinol.reliability.life.laws.law import MODE_WORDS
from nitinol.reliability.life.shifts import DeviceShift
from nitinol.reliability.plots.drawing import on_canvas
from nitinol.reliability.rounding import (
    cycles_text,
    median_and_bound,
    percent,
    probability,
    supported,
)
from nitinol.reliability.units import format_number
from nitinol.studies.layout.blocks import Block, Bullets, Chapter, Figure, Paragraph, Table
from nitinol.studies.sections.device import equations, tables
from nitinol.studies.sections.device.reading import field_table, size_text
from nitinol.studies.sections.life.chapters import borrowing_table
from nitinol.studies.sections.life.equations import WEAVER

_SHARES = (
    "Shares of the risk are averages over the draws and the patients. No draw counts for more than "
    "the upper bound, so that a few extreme ones cannot decide where the risk seems to lie."
)
_EXACT = (
    "The field is taken as exact. Errors in its geometry, boundary conditions or material law, "
    "and scatter in the device's dimensions, are not in the bounds."
)
_DOUBTED = (
    "A field's error is one factor on all of its amplitudes, of the size that is stated. Errors "
    "in its mean strains or in where its peaks lie, and scatter in the device's dimensions, are "
    "not in the bounds."
)
_LIMITS = (
    "The device's material and surface are taken to be those of the coupons.",
    "Scales and safety factors multiply amplitudes and leave mean strains as they are. On the "
    "plateau, strain is not proportional to displacement, so they are not factors on "
    "a displacement.",
    "A fracture is the first break at any point. It need not be a clinical failure.",
)


def chapters(results: DeviceResult) -> dict[Chapter, list[Block]]:
    found = results.risk
    return {
        Chapter.DEVICE: _device(found),
        Chapter.MODEL: equations.blocks(found),
        Chapter.DISCRETISATION: _discretisation(found),
        Chapter.SAMPLING: [_convergence(found)],
        Chapter.VALIDATION: _validation(found),
        Chapter.RESULTS: [
            *_risk(found, results),
            *_locations(found),
            *_margins(found, results.sweeps),
            *_dang_van(found),
        ],
        Chapter.SENSITIVITY: _sensitivity(found, results.shifts),
        Chapter.LIMITATIONS: [
            Bullets([_DOUBTED if found.answers.link.strain_error else _EXACT, *_LIMITS])
        ],
        Chapter.REFERENCES: [Bullets([WEAVER])],
    }


def _device(found: DeviceRisk) -> list[Block]:
    device, field, given = found.device, found.device.field, found.coupons
    text = []
    if found.size is not None and found.coupon_size:
        low, median, high = (size_text(size, field) for size in found.coupon_size)
        text.append(
            f"The device is {device.symmetry:g} times the modelled part: "
            f"{size_text(found.size, field)} in all. The coupon's effective size is {median}"
        )
        whole = found.answers.link.coupons[0].geometric_size
        how = f"under {str(given.loading).replace('-', ' ')}"
        how = f"which is {given.symmetry:g} times its modelled part" if given.field else how
        if low != high:
            text[-1] += (
                f" (90 % interval {low} to {high}), or {percent(found.coupon_size[1] / whole)} of "
                f"its geometric size, {how}"
            )
    if scatter := device.patient_scatter:
        text.append(
            f"Between patients, the log of the load has a standard deviation of {scatter:g}"
        )
    return [
        *(field_table(each) for each in (field, given.field) if each),
        *([Paragraph(". ".join(text) + ".")] if text else []),
        *tables.loads_table(found),
    ]


def _discretisation(found: DeviceRisk) -> list[Block]:
    text = "Results on coarser meshes: not supplied. The error of the mesh is therefore unknown."
    if meshes := found.convergence:
        text = "The bounds on the three meshes do not converge, so the mesh's error is unknown."
        if meshes.factor and meshes.uncertainty:
            order = f" with the order {meshes.order:.1f}" if meshes.order else ""
            text = (
                f"The log of the upper bound converges{order}. By Richardson extrapolation, an "
                f"infinitely fine mesh would multiply the bound by {meshes.factor:.2f}. The grid "
                f"convergence index is a factor of {meshes.uncertainty:.2f}. The reported numbers "
                "are those of the finest mesh."
            )
    kept = sum(len(spectrum.size) for spectrum in found.answers.link.spectra)
    condensed = f"For speed, points of like load are merged, which leaves {kept}."
    if (error := condensation_error(found.answers, found.device)) is not None:
        condensed += (
            " In eight draws spread over the posterior, that moves the risk by at most "
            f"{supported(max(100 * error, 0.01), side='up', most=1)} % from the sum over "
            "every point."
        )
    return [*tables.meshes_table(found), Paragraph(text), Paragraph(condensed)]


def _convergence(found: DeviceRisk) -> Table:
    before, chains = found.before, found.posterior.draws.diverging.shape[0]
    logs = before.log_risks[: len(before.log_risks) // chains * chains].reshape(chains, -1)
    risk, margin = found.answers.headline, found.answers.margin
    rows = [
        ("Monte Carlo error of the mean", percent(risk.mean_mc_error / risk.mean)),
        ("Monte Carlo error of the upper bound", percent(risk.upper_mc_error / risk.upper)),
        ("Monte Carlo error of the safety factor", format_number(margin.mc_error, 1)),
        ("Draws, and those that carry the mean", f"{len(before.log_risks)}, {risk.mean_draws:.0f}"),
    ]
    if logs.min() < logs.max():
        run = convergence([logs])
        sizes = f"{run.ess_bulk:.0f}, {run.ess_tail:.0f}"
        rows = [("R-hat", f"{run.r_hat:.3f}"), ("Bulk and tail ESS", sizes), *rows]
    return Table("Convergence of the device's risk", ("Measure", "Value"), rows)


def _validation(found: DeviceRisk) -> list[Block]:
    if (bench := found.bench) is None:
        return [
            Paragraph(
                "A bench test of whole devices: not supplied. The step from coupon to device is "
                "therefore not validated."
            )
        ]
    rows = [
        ("Coupons and field", *median_and_bound(found.before.headline)),
        ("With the bench tests", *median_and_bound(found.answers.headline)),
    ]
    text = (
        "From the coupons, the least likely group's count of fractures, or one further out, had "
        f"a chance of {probability(bench.p_value)}. The draws are reweighted by the tests' "
        f"binomial likelihood, which leaves {bench.effective_draws:.0f} effective ones. Every "
        "result of the model for the device includes them."
    )
    columns = ("Evidence", "Median", "Upper bound")
    return [
        tables.bench_table(listed(found.bench_test), bench.expected),
        Paragraph(text),
        Table("The model's risk before and after the bench tests", columns, rows),
    ]


def _risk(found: DeviceRisk, results: DeviceResult) -> list[Block]:
    answers, implants = found.answers, results.implants
    modes = zip(found.posterior.model.causes, found.shares.modes, strict=True)
    by_mode = ", and ".join(
        f"the {MODE_WORDS.get(name, name)} mode {percent(share)}" for name, share in modes
    )
    shares = implants.variance_shares
    lot = (
        f" {percent(shares['lot'])} is the difference between lots, and"
        if shares["lot"] > 0
        else ""
    )
    population = (
        f"Among {implants.count} implants, {format_number(implants.expected, 2)} fractures are "
        f"expected, and at most {implants.upper} with {100 * answers.criterion.credibility:g} % "
        f"credibility. The chance of none is {percent(implants.probability_of_none)}. Of the "
        f"variance of that count, {percent(shares['knowledge'])} is lack of knowledge, which more "
        f"testing could remove.{lot} {percent(shares['patients_and_chance'])} is chance and the "
        "difference between patients, which it could not."
    )
    split = f" Of the risk, {by_mode.replace(' mode ', ' mode carries ', 1)}."
    return [
        Paragraph(results.sentence() + (split if len(found.shares.modes) > 1 else "")),
        tables.risk_table(answers, results.horizons, results.judgement),
        Paragraph(_margin(found)),
        *_part(found),
        Figure(
            "The device's probability of fracture against cycles",
            on_canvas(plots.risk_against_cycles, answers),
        ),
        Paragraph(population),
        *_borrowing(found, results),
    ]


def _margin(found: DeviceRisk) -> str:
    return (
        "The model's upper bound reaches the limit at a factor of "
        f"{factor_text(found.answers.margin)} on all amplitudes."
    )


def _part(found: DeviceRisk) -> list[Block]:
    if (picture := found.picture) is None:
        return []
    caption = (
        "The modelled part, coloured by each point's share of the risk. Its hot spots are numbered"
    )
    return [
        Figure(caption, on_canvas(part, picture), 3.2),
        tables.hot_spots_table(picture, found.device.field.kind),
    ]


def _borrowing(found: DeviceRisk, results: DeviceResult) -> list[Block]:
    if (lent := found.borrowing) is None:
        return []
    margins = [
        factor_text(replace(found.answers.margin, value=x))
        for x in (found.safety_factor, lent.margin)
    ]
    verdict = results.verdict
    return [borrowing_table(lent, "Safety factor", margins, found.risk, verdict)]


def _locations(found: DeviceRisk) -> list[Block]:
    answers = found.answers
    caption = (
        f"The field on the constant-life diagram for {cycles_text(answers.criterion.cycles)} "
        "cycles, in a median patient. The worst point's safety factor, as a coupon at "
        f"{answers.criterion.label}, is {factor_text(answers.worst_point_margin)}"
    )
    return [
        Figure(
            caption,
            on_canvas(
                plots.constant_life,
                answers,
                found.device,
                found.shares,
                found.coverage.mean_strain.tested,
            ),
            3.6,
        ),
        Paragraph(_SHARES),
        *tables.regions_table(found),
        *tables.points_table(found),
    ]


def _margins(found: DeviceRisk, sweeps: Sequence[Swept]) -> list[Block]:
    if not sweeps:
        return []
    rows = (len(plots.sweep_groups(sweeps)) + 1) // 2
    caption = f"The risk as one thing changes, on {SIDE_DRAWS} draws that span the posterior"
    return [
        Figure(caption, partial(plots.sweeps, found.answers, sweeps), 0.5 + 2.2 * rows),
        *tables.sweep_table(found, sweeps),
    ]


def _dang_van(found: DeviceRisk) -> list[Block]:
    if (judged := found.dang_van) is None:
        return []
    text = (
        "The Dang Van criterion is applied to each point's stresses as exported, without any "
        f"scale, for {cycles_text(judged.cycles)} cycles and the size of its own specimens. "
        f"{judged.transforming} points keep transforming and cannot be judged."
    )
    if judged.risk and judged.worst is not None and judged.safety_factor:
        median, upper = median_and_bound(judged.risk)
        text += (
            f" The worst of the others is {found.device.field.label(judged.worst)}, with a "
            f"median probability of {median} (upper bound: {upper}) and a safety factor on "
            f"stress of {supported(judged.safety_factor, side='down')}."
        )
    return [
        Paragraph(text),
        Figure(
            "The points on the Dang Van diagram",
            on_canvas(plots.dang_van, judged, found.criterion.limit),
            3.0,
        ),
    ]


def _sensitivity(found: DeviceRisk, shifts: Sequence[DeviceShift]) -> list[Block]:
    if not shifts:
        text = (
            "Other priors, forms of model and specimens were not tried for the device. That needs "
            "the life section, with its sensitivity analysis, in the same study."
        )
        return [Paragraph(text), tables.coverage_table(found)]
    caption = "The device's bound under the life model's alternatives. Open marks are not supported"
    height = 1.0 + 0.2 * len(by_subject(shifts, found.risk.upper))
    return [
        Figure(caption, on_canvas(plots.shifts, found.answers, shifts), height),
        *tables.shifts_table(found, shifts),
        tables.coverage_table(found),
    ]
