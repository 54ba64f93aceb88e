"""An inclusion study: the fit, and the largest inclusions of each melt."""

from nitinol.reliability.data.inclusions.inclusions import parse_extent
from nitinol.reliability.inclusions.checks import inclusion_findings
from nitinol.reliability.inclusions.posterior import InclusionPosterior, fit_inclusions
from nitinol.studies.layout.blocks import Content
from nitinol.studies.sections.inclusions import reading
from nitinol.studies.sections.inclusions.answers import InclusionResults
from nitinol.studies.sections.inclusions.settings import Settings
from nitinol.studies.study.context import Context
from nitinol.studies.study.outcome import Outcome

_DEFAULT_RETURN_PERIOD = 1000
_TAILS = {"gumbel": "Gumbel", "gev": "general extreme-value"}


def analyse(settings: Settings, context: Context) -> Outcome:
    inclusions = reading.read(settings, context.input)
    asked = [parse_extent(s, "size at risk", inclusions.measure)[0] for s in settings.size_at_risk]
    posterior = context.posterior(
        "inclusions",
        InclusionPosterior,
        lambda: fit_inclusions(
            inclusions,
            tail=settings.tail,
            method=settings.method,
            threshold=settings.threshold,
            beliefs=settings.beliefs,
            sampling=context.sampling,
        ),
    )
    sizes = asked or [_DEFAULT_RETURN_PERIOD * posterior.extremes.control_size]
    answers = InclusionResults(posterior, sizes, context.criterion.credibility)

    def content() -> Content:
        from nitinol.studies.sections.inclusions.chapters import chapters

        return chapters(answers)

    tables = [answers.largest_table(index) for index in range(len(sizes))]
    return Outcome(
        f"Largest inclusions: {_TAILS[answers.tail]} law",
        f"How large is the largest inclusion in {answers.extent(sizes[0])}?",
        answers.sentence(),
        [*tables, answers.ranking_table()] if len(answers.melts) > 1 else tables,
        answers.results(),
        [*inclusion_findings(posterior, max(sizes)), *reading.reading_findings(inclusions)],
        content,
        simulated=inclusions.simulated,
    )
