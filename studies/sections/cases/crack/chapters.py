"""A crack-growth study's part of each chapter of the report."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.crack import plots
from nitinol.reliability.crack.checks import rate_coverage
from nitinol.reliability.crack.posterior import CrackPosterior
from nitinol.reliability.inference.coverage import Coverage
from nitinol.reliability.rounding import in_words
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
from nitinol.studies.sections.cases.answers import CaseResults
from nitinol.studies.sections.cases.chapters import with_shared_chapters
from nitinol.studies.sections.cases.crack import reading

_MOST_LISTED = 2000
_MODEL = (
    Paragraph(
        "Each specimen i has its own Paris law. Its ln rate at the central ΔK₀ and its ln exponent "
        "are normal between specimens, and between any groups. A record is cut into at most 25 "
        "intervals, and the law is integrated over each. An interval's rate is lognormal, with the "
        "law as its mean."
    ),
    Equation(r"da/dN = r_i\,(\Delta K/\Delta K_0)^{m_i}, \qquad N = \int da\,/\,(da/dN)"),
    Paragraph(
        "A flaw is a semicircular surface crack whose size x is the root of its area. Given the "
        "material at the tip, K is that of a crack lengthened by its transformation zone, in the "
        "tests and at the flaw alike. The scatter between intervals averages out only over growth "
        "that is longer than one interval."
    ),
    Equation(r"\Delta K = 0.65\,(1 - R)\,\sigma_{max}\sqrt{\pi x}"),
)
_LIMITS = (
    "The law has no threshold, no closure and no term for the load ratio. It holds over the tested "
    "ΔK, at the tested ratio, temperature and surroundings.",
    "A flaw counts as a crack from the first cycle, small against the part, under uniform stress.",
    "Intervals are taken as independent. Rates that were smoothed over several readings are not, "
    "which makes each specimen's law seem better known than it is.",
)
_SGAMBITTERRA = (
    "Sgambitterra, Magarò, Niccoli, Furgiuele and Maletta (2021). Fatigue crack growth in "
    "austenitic and martensitic NiTi: modeling and experiments."
)


def chapters(
    posterior: CrackPosterior,
    answers: CaseResults,
    ranks: NDArray[np.float64],
    forecast: Mapping[str, Any] | None,
) -> Content:
    tests = posterior.tests
    checked = f"Each rate was predicted from the others: {rate_coverage(ranks)}."
    own: dict[Chapter, Sequence[Block]] = {
        Chapter.MODEL: _MODEL,
        Chapter.TESTS: [_coupon(posterior), reading.specimens_table(tests)],
        Chapter.VALIDATION: [
            Paragraph(checked),
            Figure("Predictive check of the rates", partial(plots.check, posterior, ranks), 3.0),
            *(_forecast(forecast) if forecast else []),
        ],
        Chapter.RESULTS: [Figure("The fitted growth law", partial(plots.growth, posterior))],
        Chapter.LIMITATIONS: [Bullets(_LIMITS)],
        Chapter.REFERENCES: [Bullets([_SGAMBITTERRA])],
        Chapter.DATA: [
            reading.readings_table(tests)
            if len(tests) <= _MOST_LISTED
            else Paragraph(
                f"The results folder holds the {len(tests)} readings, in {tests.source}."
            )
        ],
    }
    return with_shared_chapters(answers, own)


def _coupon(posterior: CrackPosterior) -> Table:
    given = dict(vars(posterior.coupon))
    if given["geometry"] != "plate":
        del given["geometry_factor"]
    tip = given.pop("tip")
    given |= (vars(tip) if tip else {}) | {"ΔK₀": posterior.intervals.central_intensity_range}
    rows = [
        (in_words(k), v if isinstance(v, str) else f"{v:g}")
        for k, v in given.items()
        if v is not None
    ]
    return Table("The coupon and its loading", ("Setting", "Value"), rows)


def _forecast(forecast: Mapping[str, Any]) -> list[Block]:
    text = (
        "The law was fitted again to the first two thirds of each record, and asked for the cycles "
        f"that each crack then took to its last length: {Coverage(**forecast['coverage'])}."
    )
    caption = "Forecast of the end of each record. Above 1, the crack came sooner than predicted"
    return [Paragraph(text), Figure(caption, partial(plots.forecast, forecast), 2.8)]
