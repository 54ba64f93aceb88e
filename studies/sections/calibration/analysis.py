"""``[calibration]``: the constants of both laws from one tensile test."""

from pathlib import Path

from nitinol.reliability.data.tensile import parse_temperature
from nitinol.reliability.tensile.abaqus_card import card_of_fit
from nitinol.reliability.tensile.checks import fit_findings
from nitinol.reliability.tensile.fitted import TensileFit, fit_tensile
from nitinol.studies.sections.calibration import chapters, reading
from nitinol.studies.sections.calibration.settings import Settings
from nitinol.studies.study.context import Context
from nitinol.studies.study.outcome import Outcome

_CARD_FILE, _PLOT_FILE = "material.inp", "calibration.svg"


def analyse(settings: Settings, context: Context) -> Outcome:
    """Fit the test, and add its plot and its Abaqus card to the results folder."""
    test = reading.read(settings, context.input(settings.file))
    temperature = parse_temperature(settings.temperature) if settings.temperature else None
    fit = fit_tensile(test, temperature, settings.slope)
    card = card_of_fit(fit, settings.name, settings.poisson_ratio)
    if card is not None:
        context.export(_CARD_FILE, lambda file: file.write_text(card, encoding="ascii"))
    context.export(_PLOT_FILE, lambda file: _write_plot(fit, file))
    return Outcome(
        title="Superelastic constants",
        question=f"Which constants describe the tensile test {test.source}?",
        answer=chapters.answer(fit),
        summary=[chapters.standard_table(fit), chapters.constants_table(fit)],
        results=fit.as_dict() | {"abaqus_card": card},
        findings=[*fit_findings(fit), *reading.reading_findings(test)],
        content=lambda: chapters.content(fit),
        simulated=test.simulated,
    )


def _write_plot(fit: TensileFit, file: Path) -> None:
    from nitinol.studies.report.drawing import figure_svg

    file.write_bytes(figure_svg(chapters.figure(fit), fit.test.simulated))
