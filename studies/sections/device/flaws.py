"""A device study on a crack fit: the flaws that its points tolerate."""

from functools import partial

from nitinol.reliability.crack.posterior import CrackPosterior
from nitinol.reliability.device import flaw_plots as plots
from nitinol.reliability.device.flaws import DeviceFlaws, tolerable_flaws
from nitinol.reliability.device.locations import LISTED, RANKED, write_rows
from nitinol.reliability.errors import InputError
from nitinol.reliability.inclusions.posterior import InclusionPosterior
from nitinol.reliability.inference.posterior import read_stored
from nitinol.reliability.plots.drawing import on_canvas
from nitinol.reliability.rounding import supported
from nitinol.reliability.units import format_number
from nitinol.studies.layout import posterior_tables
from nitinol.studies.layout.blocks import Bullets, Chapter, Content, Figure, Paragraph, Table
from nitinol.studies.sections.device.assembly import Assembly, saved
from nitinol.studies.sections.device.reading import field_table
from nitinol.studies.sections.device.settings import Settings
from nitinol.studies.study.context import Context
from nitinol.studies.study.outcome import Outcome

OWN_KEYS = ("inclusions", "stress_ratio", "final_size")
_FOR_LIVES = (
    *("coupon", "patient_scatter", "cases", "blocks", "lots", "at_cycles", "implants"),
    *("bench", "meshes", "sweep", "exclude", "dang_van"),
    *("tested_scale", "mean_strain", "pre_strain", "assumptions"),
)
_METHOD = (
    "At each point a semicircular surface crack grows by the fitted Paris law, under the point's "
    "largest principal range of stress, until it reaches the largest ΔK that was tested or the "
    "stated final size. The tolerable flaw is the largest first size at which the credible bound "
    "on getting there stays within the limit. Inclusions are a Poisson process, and each is taken "
    "as such a crack from the first cycle."
)
_LIMITS = (
    "The field is taken as exact, and its stress as uniform over each flaw.",
    "No threshold is fitted. Below the tested ΔK the law is carried on as a straight line.",
)


def has_crack_fit(settings: Settings, context: Context) -> bool:
    """Whether the named posterior is one; or else the study has one, and no model of life."""
    if settings.posterior is not None:
        return read_stored(saved(settings.posterior, context)).kind == "crack"
    return "crack" in context.posteriors and "life" not in context.posteriors


def analyse(settings: Settings, context: Context) -> Outcome:
    for key in _FOR_LIVES:
        if getattr(settings, key) != Settings.model_fields[key].default:
            problem = f"'{key}' has no meaning for the tolerable flaws of a crack fit."
            raise InputError(problem, "Leave it out, or give a life or joint fit.")
    named, own = settings.posterior, context.posteriors.get("crack")
    posterior = CrackPosterior.load(saved(named, context)) if named else own
    assert isinstance(posterior, CrackPosterior)
    inclusions = _inclusions(settings, context)
    measure = inclusions.extremes.inclusions.measure if inclusions else None
    field = Assembly(settings, context, "stress", measure).field(settings.file)
    groups = dict(settings.for_group)
    melt = groups.pop(inclusions.extremes.inclusions.group, None) if inclusions else None
    found = tolerable_flaws(
        posterior,
        field,
        criterion=context.criterion,
        symmetry=settings.symmetry,
        scale=settings.scale,
        stress_ratio=settings.stress_ratio,
        final_size_um=settings.final_size,
        group=groups,
        inclusions=inclusions,
        melt=melt,
    )
    rows = found.rows(LISTED)
    context.export(
        f"device-flaws{'-simulated' if found.simulated else ''}.csv", partial(write_rows, rows)
    )
    table = _table(found)
    return Outcome(
        "Tolerable flaws",
        f"How large a flaw does each point of the device tolerate at {context.criterion}?",
        found.sentence(),
        [table],
        {
            "tolerable_flaw_um": rows[0]["tolerable_flaw_um"],
            "probability_larger": found.probability_larger,
            "points": rows[:RANKED],
        },
        found.findings,
        partial(_chapters, found, table),
        found.verdict if settings.judge else None,
        found.simulated,
    )


def _inclusions(settings: Settings, context: Context) -> InclusionPosterior | None:
    if settings.inclusions:
        return InclusionPosterior.load(saved(settings.inclusions, context))
    return next((p for p in context.posteriors.values() if isinstance(p, InclusionPosterior)), None)


def _table(found: DeviceFlaws) -> Table:
    rows = [
        (
            row["point"],
            format_number(row["stress_range_MPa"]),
            format_number(row["max_stress_MPa"]),
            supported(size, side="down", most=2) if (size := row["tolerable_flaw_um"]) else "none",
        )
        for row in found.rows(RANKED)
        if row["stress_range_MPa"]
    ]
    columns = ("Point", "Stress range, MPa", "Peak stress, MPa", "Tolerable flaw, µm")
    return Table("The points that tolerate least", columns, rows)


def _chapters(found: DeviceFlaws, table: Table) -> Content:
    draws = found.posterior.draws
    draw = on_canvas(plots.tolerable_flaws, found.cycles.range_MPa, found.tolerable_um)
    return {
        Chapter.DEVICE: [field_table(found.field)],
        Chapter.MODEL: [Paragraph(_METHOD)],
        Chapter.PRIORS: [posterior_tables.priors_table(draws, "stress")],
        Chapter.SAMPLING: [posterior_tables.sampler_table(draws)],
        Chapter.RESULTS: [
            Paragraph(found.sentence()),
            table,
            Figure("Each point's tolerable flaw", draw, 3.0),
        ],
        Chapter.LIMITATIONS: [Bullets(_LIMITS)],
    }
