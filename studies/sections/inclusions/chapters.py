"""An inclusion study's part of each chapter of the report."""

from functools import partial

import numpy as np

from nitinol.reliability.inclusions.checks import name_melts
from nitinol.reliability.units import format_number
from nitinol.studies.layout import posterior_tables as tables
from nitinol.studies.layout.blocks import (
    Block,
    Bullets,
    Chapter,
    Content,
    Equation,
    Figure,
    Paragraph,
    Table,
)
from nitinol.studies.sections.inclusions import figures
from nitinol.studies.sections.inclusions.answers import InclusionResults
from nitinol.studies.sections.inclusions.reading import UNNAMED, micrometres, summary_blocks
from nitinol.studies.sections.life.equations import WEAVER

_LAWS = {
    "gumbel": r"\Lambda_0(x) = \exp\left(-\dfrac{x - \lambda}{\delta}\right)",
    "gev": r"\Lambda_0(x) = \left(1 + \xi\,\dfrac{x - \lambda}{\delta}\right)^{-1/\xi}",
}
_METHODS = {
    "maxima": "Each field's largest inclusion is fitted. An empty field is censored at the "
    "detection limit.",
    "threshold": "The particles above a threshold are fitted as a Poisson process. Unless it was "
    "stated, a melt's threshold is the lowest of up to six at which the excesses pass an "
    "Anderson-Darling test of the exponential law.",
}
_LIMITS = (
    "The largest inclusion in a part is extrapolated along the fitted tail. A rare second kind of "
    "inclusion would not show in the fields that were searched.",
    "A polished section seldom cuts an inclusion at its widest, so sizes from sections tend to be "
    "smaller than those on fracture surfaces.",
    "Inclusions counted by area do not apply to a volume, or the reverse.",
)
_ASTM = (
    "ASTM E2283-08. Standard practice for extreme value analysis of nonmetallic inclusions in "
    "steel and other microstructural features. As applied by Weaver et al. (2023)."
)
_MOST_CHECKED, _PER_ROW, _MOST_LISTED = 12, 12, 2000


def chapters(answers: InclusionResults) -> Content:
    posterior, draws = answers.posterior, answers.posterior.draws
    derived = {
        f"Largest inclusion{name_melts([melt.name])}": posterior.characteristic_sizes(
            answers.sizes_at_risk[0], melt.name
        )
        for melt in answers.melts[-_MOST_CHECKED:]
    }
    prior_check = "Prior predictive check: laws drawn from the priors alone, and the measurements"
    return {
        Chapter.MODEL: _model(answers),
        Chapter.PRIORS: [
            tables.priors_table(draws, caption="Priors of the inclusion model"),
            Figure(prior_check, partial(figures.prior_lines, answers), 2.8),
        ],
        Chapter.TESTS: summary_blocks(posterior.extremes.inclusions),
        Chapter.SAMPLING: [tables.sampler_table(draws, derived)],
        Chapter.VALIDATION: _validation(answers),
        Chapter.RESULTS: _results(answers),
        Chapter.LIMITATIONS: [Bullets(_LIMITS)],
        Chapter.REFERENCES: [Bullets([_ASTM, WEAVER])],
        Chapter.DATA: [_data(answers)],
    }


def _model(answers: InclusionResults) -> list[Block]:
    extremes = answers.posterior.extremes
    pooling = (
        " ln λ and ln(δ/λ) differ normally between melts, so a melt with few fields borrows from "
        "the others, and a new melt has that whole scatter."
    )
    return [
        Paragraph(
            f"In a control size A₀ of {answers.extent(extremes.control_size)}, Λ₀(x) inclusions "
            "are expected to be larger than x, the root of the projected area. They lie "
            "independently, so the largest in a size A has the distribution G."
        ),
        Equation(_LAWS[answers.tail]),
        Equation(r"G(x) = \exp\left(-\dfrac{A}{A_0}\,\Lambda_0(x)\right)"),
        Paragraph(_METHODS[extremes.method] + (pooling if answers.new_melt else "")),
    ]


def _validation(answers: InclusionResults) -> list[Block]:
    def p(value: float | None) -> str:
        return "none" if value is None else "< 0.001" if value < 1e-3 else format_number(value, 2)

    rows = [
        (m.label, micrometres(c.largest_um), p(c.p_largest), p(c.p_shape), p(c.p_clustering))
        for m, c in ((melt, melt.check) for melt in answers.melts)
    ]
    caption = (
        "Predictive checks of the inclusion model: the probability of data as extreme as those "
        "measured. Below about 0.01 the law does not describe them"
    )
    columns = ("Melt", "Largest seen, µm", "One as large", "Shape of the sizes", "Clustering")
    tried = [
        (
            m.label,
            micrometres(t.threshold_um),
            str(t.exceedances),
            f"{t.mean_excess_um:.3g}",
            p(t.p_value),
        )
        for m in answers.melts[-_MOST_CHECKED:]
        for t in m.thresholds
    ]
    thresholds = Table(
        "Check of the threshold. Above a good one the mean excess stays level and p is not small",
        ("Melt", "Threshold, µm", "Particles above", "Mean excess, µm", "p, exponential"),
        tried,
    )
    return [Table(caption, columns, rows), *([thresholds] if tried else [])]


def _results(answers: InclusionResults) -> list[Block]:
    extremes, rows = answers.posterior.extremes, []
    for melt in answers.melts:
        law, fit = answers.posterior.law(melt.name), melt.classical
        ranges = [np.quantile(draws, [0.5, 0.05, 0.95]) for draws in (law.location, law.scale)]
        classical = (fit.location, fit.scale) if fit else (None, None)
        rows.append(
            (
                melt.label,
                micrometres(extremes.thresholds[melt.name] if extremes.thresholds else None),
                *("{} ({} to {})".format(*map(micrometres, three)) for three in ranges),
                *map(micrometres, classical),
            )
        )
    constants = Table(
        f"Each melt's constants in µm, for {answers.extent(extremes.control_size)}: posterior "
        "medians with 90 % intervals, and maximum likelihood on each field's largest inclusion",
        ("Melt", "Threshold", "λ", "δ", "Classical λ", "Classical δ"),
        rows,
    )
    some = (
        f", for the {figures.MOST_PANELS} dirtiest melts" if len(rows) > figures.MOST_PANELS else ""
    )
    return [
        Paragraph(answers.sentence()),
        Figure(
            f"Gumbel plot{some}. The dotted line marks the size at risk",
            partial(figures.gumbel_plot, answers),
            figures.panels_height(answers),
        ),
        *(answers.largest_table(index) for index in range(len(answers.sizes_at_risk))),
        *([answers.ranking_table()] if len(rows) > 1 else []),
        constants,
        tables.parameters_table(answers.posterior.draws),
    ]


def _data(answers: InclusionResults) -> Block:
    extremes = answers.posterior.extremes
    if len(extremes.sizes) > _MOST_LISTED:
        return Paragraph(f"{len(extremes.sizes)} inclusions were fitted; see the copied inputs.")
    rows = []
    for melt in answers.posterior.melts:
        own = extremes.sizes[extremes.melts[extremes.field_of] == melt]
        cells = [format_number(size, 4) for size in own]
        starts = range(0, len(cells), _PER_ROW)
        rows += [(melt or UNNAMED, ", ".join(cells[i : i + _PER_ROW])) for i in starts]
    return Table("The inclusions that were fitted, in file order", ("Melt", "Root-area, µm"), rows)
