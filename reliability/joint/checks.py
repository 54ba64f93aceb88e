"""What only the joint model has to say of its fit and of its answers."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from nitinol.reliability.data.inclusions.inclusions import format_extent
from nitinol.reliability.findings import Finding
from nitinol.reliability.inclusions.checks import misfit_findings
from nitinol.reliability.inference.checks import beyond_tested_range
from nitinol.reliability.joint.fitted import JointFit
from nitinol.reliability.joint.murakami_mode import MurakamiMode
from nitinol.reliability.joint.origins import Origins
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.units import format_number

_FALSE_ALARM = 0.01
_FEW_MELTS = 5
# Melts whose largest inclusions differ by less than this factor say little of the exponent.
_TELLING_RATIO = 1.3
_NOTABLE_SHARE = 0.25


def fit_findings(posterior: JointFit) -> Iterator[Finding]:
    """What holds for every answer."""
    if not len(posterior.lives):
        yield Finding(
            "uncalibrated",
            "critical",
            "No fatigue lives were given. The answer is Murakami's law for steel, with wide priors "
            "on how nitinol departs from it; the low-cycle mode is its prior alone.",
        )
    yield from _untested_size(posterior)
    for finding in misfit_findings(posterior.inclusions):
        yield replace(finding, message=f"In the joint fit: {finding.message}")
    origins = Origins.of(posterior)
    if origins and min(origins.p_values().values()) < _FALSE_ALARM:
        yield Finding(
            "origins-disagree",
            "warning",
            "The measured fracture origins are unlike those that the model predicts, even after "
            "they have updated it. The inclusions that break specimens may not be those that "
            "metallography counts.",
        )


def _untested_size(posterior: JointFit) -> Iterator[Finding]:
    asked = posterior.size_at_risk
    tested = np.nan_to_num(posterior.lives.measured.get("size_at_risk", [asked]), nan=asked)
    written = partial(format_extent, measure=posterior.measure)
    subject = "The size at risk, which scales only the ultra-high-cycle mode,"
    return beyond_tested_range("beyond-tested-size", "warning", subject, asked, tested, written)


def melt_findings(posterior: JointFit, melt: str | None) -> Iterator[Finding]:
    """What an answer for a melt without lives rests on. None is a melt with no data at all."""
    tested = posterior.tested_melts
    if not tested or melt in tested:
        return
    if len(tested) < _FEW_MELTS:
        yield Finding(
            "few-tested-melts",
            "warning",
            f"{len(tested)} melt{' has' if len(tested) == 1 else 's have'} lives. How far another "
            "differs in ways that metallography cannot see comes mostly from the priors.",
        )

    def largest(name: str | None) -> float:
        sizes = posterior.inclusions.characteristic_sizes(posterior.size_at_risk, name)
        return float(np.median(sizes))

    known = [largest(name) for name in tested]
    if max(known) < _TELLING_RATIO * min(known):
        yield Finding(
            "size-exponent-assumed",
            "warning",
            "No two tested melts differ clearly in cleanliness, so the effect of cleanliness on "
            "another melt's strength rests on the form of Murakami's law and on the prior of its "
            "exponent, which is centred on 1/6.",
        )
    if melt and not min(known) / _TELLING_RATIO < largest(melt) < max(known) * _TELLING_RATIO:
        ends = " to ".join(dict.fromkeys(format_number(x, 2) for x in (min(known), max(known))))
        yield Finding(
            "beyond-tested-cleanliness",
            "warning",
            f"The largest inclusions of '{melt}' are about {format_number(largest(melt), 2)} µm, "
            f"against {ends} µm in the tested melts. In a much cleaner melt, cracks may start at "
            "other flaws.",
        )


def small_inclusion_findings(
    prediction: Prediction, load: float, cycles: float, subject: str = "the risk"
) -> Iterator[Finding]:
    """If sizes within one scale δ of the smallest that is counted carry the hazard."""
    late = prediction.life(np.log([load])).modes[1]
    assert isinstance(late, MurakamiMode)
    weak = late.weak_inclusions(math.log(cycles))
    larger = replace(weak, smallest=weak.smallest + weak.law.scale)
    # Each draw counts by its risk, so that certain fractures cannot outweigh all others.
    log_risks = late.log_cdf(math.log(cycles))
    shares = -np.expm1(np.minimum(larger.log_count - weak.log_count, 0.0))
    share = float(np.average(shares, weights=np.exp(log_risks - log_risks.max())))
    if share > _NOTABLE_SHARE:
        yield Finding(
            "small-inclusions-decide",
            "warning",
            f"For {subject}, {100 * share:.0f} % of the ultra-high-cycle hazard comes from "
            "inclusions near the smallest size that is counted, "
            f"{format_number(float(np.median(weak.smallest)), 2)} µm. Their number is "
            "extrapolated from the large ones, and the answer depends on that cut.",
        )
