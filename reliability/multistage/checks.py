"""The answer for one loading, and how far the calibration supports it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.findings import SIMULATED, Finding
from nitinol.reliability.inference import checks
from nitinol.reliability.inference.checks import (
    evidence_of,
    outlier_check,
    prior_scores,
    rests_on_prior,
)
from nitinol.reliability.inference.operations import NUMPY
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.life.screening import screen
from nitinol.reliability.multistage.fitted import Loading, MultistageFit
from nitinol.reliability.multistage.model import PROPERTIES, Stages, predicted_lives
from nitinol.reliability.probability import Probability
from nitinol.reliability.rounding import cycles_text, in_words
from nitinol.reliability.units import format_load
from nitinol.reliability.verdict.cases import CaseAssessment, excused_by_a_worse_case
from nitinol.reliability.verdict.judgement import Judgement

Floats = NDArray[np.float64]
_NOTABLE_SHARE = 0.05
_EXPONENTS = ("pore_exponent", "grain_exponent", "misorientation_exponent")
# A posterior this wide, against its prior, keeps half of the prior's variance.
_UNLEARNT = 0.7
_SAME_PROPERTY, _SAME_RATIO = 1.25, 0.05


def fit_findings(posterior: MultistageFit) -> list[Finding]:
    """Run the checks that apply to every answer from a fit.

    Parameters
    ----------
    posterior
        The calibrated model.

    Returns
    -------
    findings
        On the test data, the sampler and the fit.
    """
    return [
        *([SIMULATED] if posterior.tests.simulated else []),
        *posterior.tests.findings,
        *posterior.draws.findings(),
        *checks.no_fractures(posterior.tests.fractured),
        *posterior.held_out.findings(),
        *_assumed_exponents(posterior),
    ]


def _assumed_exponents(posterior: MultistageFit) -> Iterator[Finding]:
    draws = posterior.draws
    if names := [n for n in _EXPONENTS if draws[n].std() > _UNLEARNT * draws.priors[n].width]:
        yield Finding(
            "microstructure-assumed",
            "warning",
            f"The tests say little of {', '.join(map(in_words, names))}. What pores and "
            "grains do to life, and so "
            "the propagation and the Sobol indices, comes mostly from the priors.",
        )


@dataclass(frozen=True, eq=False)
class LoadingAnswers:
    """The assessment of one loading against one criterion.

    Parameters
    ----------
    posterior
        The calibrated model.
    loading
        The material condition and its cycle, from ``posterior.loading``.
    criterion
        The acceptance criterion.
    """

    posterior: MultistageFit
    loading: Loading
    criterion: Criterion

    @cached_property
    def prediction(self) -> Prediction:
        return self.posterior.prediction(self.loading)

    @cached_property
    def risk(self) -> Probability:
        """The probability of fracture within the criterion's life.

        No specimen fractures below its own threshold.
        """
        logs = self.prediction.log_probability(self.loading.strain_amplitude, self.criterion.cycles)
        return Probability.of(logs[:, 0], self.criterion.credibility)

    @cached_property
    def lives(self) -> Floats:
        """The 5, 50 and 95 % lives; NaN where that share lies below its threshold."""
        life = self.prediction.life(np.log([self.loading.strain_amplitude]))
        return predicted_lives(life, len(self.posterior.draws))

    @cached_property
    def log_lives(self) -> Floats:
        """In each draw, ln of the life (at most 1e15) at which the risk reaches the limit."""
        return self.prediction.log_life(self.loading.strain_amplitude, self.criterion.limit)

    @property
    def below_threshold(self) -> float:
        """The expected share of specimens for which the model gives no life at all."""
        return float(np.exp(NUMPY.log_normal_cdf(-self._stages.threshold_score)).mean())

    @property
    def incubation_share(self) -> Floats:
        """In each draw, the share of the life that passes before a crack forms."""
        return np.asarray(self._stages.incubation_share(NUMPY)[:, 0])

    def findings(self, subject: str = "this loading") -> list[Finding]:
        """What to know before relying on the answer.

        Parameters
        ----------
        subject
            The loading's name in the messages.

        Returns
        -------
        findings
            Those of ``judge``.
        """
        return list(self.judge(subject, ways_on=False).findings)

    def judge(self, subject: str = "this loading", ways_on: bool = True) -> Judgement:
        """Assess the loading against the acceptance criterion.

        Parameters
        ----------
        subject
            The loading's name in the messages.
        ways_on
            Whether also to search for next steps. A lower amplitude is tried at the same stress
            range.

        Returns
        -------
        Judgement
            The verdict, with the bound on the probability of fracture and the acceptance checks.
        """
        posterior, condition = self.posterior, self.loading.condition
        of_fit = fit_findings(posterior)

        def at(amplitude: float, criterion: Criterion) -> "LoadingAnswers":
            return LoadingAnswers(
                posterior, replace(self.loading, strain_amplitude=amplitude), criterion
            )

        def log_risks(amplitude: float, cycles: float) -> Floats:
            return at(amplitude, self.criterion).prediction.log_probability(amplitude, cycles)[:, 0]

        def others(amplitude: float, criterion: Criterion) -> list[Finding]:
            own = at(amplitude, criterion)._own_findings(subject)
            tested = posterior.tests.load[posterior.rows_of(condition)]
            worse = (at(load, criterion) for load in np.unique(tested[tested > amplitude]))
            own = excused_by_a_worse_case(
                own, criterion, ((w.risk, w._own_findings(subject)) for w in worse)
            )
            return [*of_fit, *own]

        group = {"condition": condition} if condition in posterior.conditions else None
        lives, written = (
            replace(posterior.tests, mean_strain=None),
            partial(format_load, kind="strain"),
        )
        evidence = evidence_of(lives, posterior.draws, group, written)
        screening = posterior.draws.screening or screen(posterior.specimens)
        rules = CaseAssessment(
            prior_scores(posterior.draws),
            evidence,
            outlier_check(screening, lives),
            log_risks,
            others,
        )
        return rules.judge(self.loading.strain_amplitude, self.criterion, ways_on)

    def _own_findings(self, subject: str) -> list[Finding]:
        tests, loading = self.posterior.tests, self.loading
        return [
            *self._material(),
            *self._threshold(subject),
            *self._ratio(subject),
            *rests_on_prior(self.posterior.draws, {subject: self.log_lives}),
            *checks.beyond_tested_probability(self.criterion, len(tests)),
            *checks.close_call(self.risk, self.criterion, subject),
            *checks.beyond_tested_range(
                "beyond-tested-load",
                "warning",
                f"The strain amplitude of {subject}",
                loading.strain_amplitude,
                tests.load,
                lambda strain: format_load(strain, "strain"),
            ),
            *checks.beyond_tested_range(
                "beyond-tested-load",
                "warning",
                f"The stress range of {subject}",
                loading.stress_range_MPa,
                tests.measured["stress_range"],
                lambda stress: format_load(stress, "stress"),
            ),
        ]

    @cached_property
    def _stages(self) -> Stages:
        log_load = np.log(self.loading.strain_amplitude)
        return self.posterior.model.stages(self.prediction.values, log_load)

    def _material(self) -> Iterator[Finding]:
        posterior, condition = self.posterior, self.loading.condition
        if condition in posterior.conditions:
            return
        own, tested = vars(posterior.materials[condition]), posterior.tests.measured
        unlike = [
            name
            for name in PROPERTIES
            if not tested[name].min() / _SAME_PROPERTY
            <= own[name]
            <= tested[name].max() * _SAME_PROPERTY
        ]
        yield Finding(
            "uncalibrated-material",
            "critical",
            f"The model was not calibrated on '{condition}'."
            + (f" It is unlike every tested condition in {', '.join(unlike)}." if unlike else "")
            + " Constants fitted to deposited NiTi overstate the life of wrought NiTi, for one.",
        )

    def _threshold(self, subject: str) -> Iterator[Finding]:
        if (share := self.below_threshold) > _NOTABLE_SHARE:
            yield Finding(
                "below-threshold",
                "critical" if share > 0.5 else "warning",
                f"For {subject}, about {100 * share:.0f} % of specimens lie below the model's "
                "threshold, where it gives no life. That marks the end of the model, not an "
                "infinite life: the tests show no more than "
                f"{cycles_text(self.posterior.tests.cycles.max())} cycles.",
            )

    def _ratio(self, subject: str) -> Iterator[Finding]:
        tested, asked = self.posterior.tests.measured["strain_ratio"], self.loading.strain_ratio
        if abs(asked - np.clip(asked, tested.min(), tested.max())) > _SAME_RATIO:
            message = (
                f"No test ran near the strain ratio of {subject}, {asked:g}, and the model's "
                "dependence on that ratio has never been checked."
            )
            yield Finding("beyond-tested-mean-strain", "critical", message, "Test at that ratio.")
