"""A device study with no coupons: the verdict from its bench tests alone."""

from nitinol.reliability.device.bench_only import demonstrate
from nitinol.reliability.errors import InputError
from nitinol.reliability.rounding import cycles_text
from nitinol.studies.layout.blocks import Block, Bullets, Chapter, Content, Paragraph
from nitinol.studies.sections.device import equations
from nitinol.studies.sections.device.assembly import Assembly
from nitinol.studies.sections.device.settings import Settings
from nitinol.studies.sections.device.tables import bench_table
from nitinol.studies.study.context import Context
from nitinol.studies.study.outcome import Outcome

_OWN_KEYS = ("bench", "patient_scatter", "scale", "tested_scale", "simulated", "judge")
_POPULATION = "devices like those tested"
_LIMITS = (
    "The result holds for devices like those tested, under the load that the bench applied. It "
    "says nothing of any other load, or of a longer life.",
    "The tested devices are taken to be a random sample of production.",
)


def applies(settings: Settings) -> bool:
    """Whether there are bench tests, and no field to join them to a fit."""
    return bool(settings.bench) and not settings.file


def analyse(settings: Settings, context: Context) -> Outcome:
    for key, value in settings:
        if key not in _OWN_KEYS and value != Settings.model_fields[key].default:
            problem = f"'{key}' needs the device's field and a fit to coupons."
            raise InputError(problem, "Leave it out, or give the field as 'file'.")
    assembly, criterion = Assembly(settings, context, "strain", None), context.criterion
    tests = assembly.bench()
    found = demonstrate(tests, criterion, patient_scatter=settings.patient_scatter)
    met_by = "demonstration" if found.verdict == "met" else None
    summary: list[Block] = [bench_table(tests)]
    if met_by:
        summary.append(Paragraph(f"Met by demonstration, for {_POPULATION}. No model was used."))
    if found.programme:
        summary.append(Paragraph(f"Next steps: {found.programme.text}"))
    judgement = {
        "met_by": met_by,
        "upper": found.demonstration.upper if met_by else None,
        "population": _POPULATION,
        "demonstration": found.demonstration,
        "programme": found.programme,
        "further_tests": found.programme.tests if found.programme else (),
    }

    def content() -> Content:
        return {
            Chapter.MODEL: [equations.DEMONSTRATION, equations.WITHOUT_A_MODEL],
            Chapter.RESULTS: [Paragraph(found.sentence()), *summary],
            Chapter.LIMITATIONS: [Bullets(_LIMITS)],
        }

    return Outcome(
        "Bench test",
        f"Do the bench tests demonstrate {criterion.label} at {cycles_text(criterion.cycles)} "
        "cycles?",
        found.sentence(),
        summary,
        {"judgement": judgement},
        found.findings,
        content,
        found.verdict if settings.judge else None,
        settings.simulated or assembly.simulated,
        # With no model and no prior, there is nothing to vary.
        sensitivity_run=True,
    )
