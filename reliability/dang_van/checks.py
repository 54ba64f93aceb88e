"""What pass/fail tests can and cannot say of the Dang Van line."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.dang_van.fitted import DangVanFit
from nitinol.reliability.dang_van.paths import StressPaths
from nitinol.reliability.findings import SIMULATED, Finding
from nitinol.reliability.inference.checks import (
    beyond_tested_probability,
    close_call,
    evidence_of,
    no_fractures,
    outlier_check,
    prior_scores,
    rests_on_prior,
)
from nitinol.reliability.inference.draws import Group, Screening
from nitinol.reliability.inference.loo import LeaveOneOut
from nitinol.reliability.inference.operations import NUMPY
from nitinol.reliability.inference.values import Values
from nitinol.reliability.units import format_load, format_number
from nitinol.reliability.verdict.cases import CaseAssessment
from nitinol.reliability.verdict.judgement import Judgement

Floats = NDArray[np.float64]
# A relative likelihood below this rules a value out at about the 95 % level.
_RULED_OUT = 0.15
_SAME_FRACTION, _SAME_PRESTRAIN = 0.02, 0.005
_FALSE_ALARM = 0.01
# Draws × tests in one pass.
_BATCH = 2_000_000


@dataclass(frozen=True, eq=False)
class AusteniteEvidence:
    """The likelihood of austenite's limit over martensite's, with all else integrated out."""

    ratio: Floats
    relative_likelihood: Floats

    @staticmethod
    def of(posterior: DangVanFit) -> "AusteniteEvidence":
        """Average, over the draws, the ratio's conditional posterior divided by its prior."""
        prior = posterior.draws.priors["austenite_ratio"]
        scores = np.linspace(-4, 4, 65)
        grid = prior.location + prior.width * scores
        values = _thinned(posterior, _BATCH // len(grid))
        given = (values.given({"austenite_ratio": np.full((1, 1), point)}) for point in grid)
        logs = np.stack([_log_likelihood(posterior, v).sum(axis=1) for v in given], axis=1)
        logs -= NUMPY.log_sum(logs + NUMPY.log_normal_pdf(scores))[:, None]
        likelihood = np.exp(logs).mean(axis=0)
        return AusteniteEvidence(np.exp(grid), likelihood / likelihood.max())

    @property
    def bounded_below(self) -> bool:
        return bool(self.relative_likelihood[0] < _RULED_OUT)

    @property
    def bounded_above(self) -> bool:
        return bool(self.relative_likelihood[-1] < _RULED_OUT)


def predicted_from_others(posterior: DangVanFit) -> Floats:
    """Each test's fracture probability, had it been left out of the fit."""
    terms = _log_likelihood(posterior, _thinned(posterior, _BATCH))
    of_outcome = np.exp(LeaveOneOut.of(terms).pointwise)
    return np.where(posterior.tests.fractured, of_outcome, 1 - of_outcome)


def fit_findings(posterior: DangVanFit) -> list[Finding]:
    """Run the checks that apply to every answer from a fit.

    Parameters
    ----------
    posterior
        The fitted Dang Van line.

    Returns
    -------
    findings
        On the test data, the sampler and the fit.
    """
    return [
        *([SIMULATED] if posterior.tests.simulated else []),
        *posterior.tests.findings,
        *posterior.draws.findings(),
        *_thin_data(posterior),
        *_austenite(posterior),
        *_surprises(posterior),
    ]


def life_findings(posterior: DangVanFit, criterion: Criterion) -> list[Finding]:
    """Check a criterion against the tests. The line holds only for the life that was tested.

    Parameters
    ----------
    posterior
        The fitted Dang Van line.
    criterion
        The acceptance criterion.

    Returns
    -------
    findings
        One is critical if the required life is longer than the tested one.
    """
    tested, asked = (format_number(n) for n in (posterior.cycles, criterion.cycles))
    scope = f"The Dang Van line holds for {tested} cycles only."
    if criterion.cycles > posterior.cycles:
        finding = Finding(
            "beyond-tested-life",
            "critical",
            f"{scope} At {asked} cycles the fracture probability is at least as high, and the "
            "tests cannot say by how much.",
            f"Run the tests to {asked} cycles.",
        )
    else:
        shorter = (
            f" At {asked} cycles it overstates the risk."
            if criterion.cycles < posterior.cycles
            else ""
        )
        message = f"{scope} It is no fatigue limit for longer lives.{shorter}"
        finding = Finding("one-life-only", "warning", message)
    return [finding, *beyond_tested_probability(criterion, len(posterior.tests))]


def path_findings(posterior: DangVanFit, paths: StressPaths, subject: str) -> list[Finding]:
    """Check whether any stress cycle goes beyond what the tests covered.

    Parameters
    ----------
    posterior
        The fitted Dang Van line.
    paths, subject
        The stress cycles, and their name in the messages.

    Returns
    -------
    findings
        On shakedown, the martensite fraction and multiaxial stress.
    """
    findings = []
    if not paths.shakes_down.all():
        message = (
            f"In {subject} the material keeps transforming. The Dang Van criterion does not apply "
            "there, and fracture is taken as certain."
        )
        findings.append(Finding("no-shakedown", "critical", message))
    judged, broken = paths.select(paths.shakes_down), _fractured_fractions(posterior)
    if len(broken) and len(judged):
        fraction = judged.martensite_fraction
        distance = np.abs(fraction - np.clip(fraction, broken.min(), broken.max()))
        if distance.max() > _SAME_FRACTION:
            message = (
                f"In {subject} the martensite fraction is {fraction[distance.argmax()]:.2f}, but "
                f"specimens broke only at {_span(broken)}. The limit there rests on survivors, on "
                "its prior and on b being linear in that fraction."
            )
            findings.append(Finding("beyond-tested-martensite", "critical", message))
    if judged.multiaxial.any():
        message = f"The stress in {subject} is multiaxial, but every test was uniaxial."
        findings.append(Finding("multiaxial-untested", "warning", message))
    return findings


def judge_path(
    posterior: DangVanFit,
    path: StressPaths,
    criterion: Criterion,
    subject: str,
    group: Group = None,
) -> Judgement:
    """The verdict on one stress cycle. Like each test, its load is a share of the median limit."""
    own = [*fit_findings(posterior), *path_findings(posterior, path, subject)]
    if path.prestrain is not None:
        own += prestrain_findings(posterior, float(path.prestrain[0]), subject)
    tests, draws = posterior.tests, posterior.draws
    (risk,) = posterior.risk(path, criterion.credibility, group=group)
    used = _share_of_limit(posterior, posterior.tested_paths)
    # A fracture is known only to have come by the life at which the tests were judged.
    lives = replace(
        tests,
        load=used,
        intact_at=np.where(tests.fractured, 0.0, tests.intact_at),
        mean_strain=None,
    )
    evidence = evidence_of(lives, draws, group, lambda share: f"{share:.2f} of the median limit")
    if not path.shakes_down[0]:
        return Judgement.of(
            risk, criterion, evidence.population, [], [*own, *life_findings(posterior, criterion)]
        )
    margin = posterior.log_safety_factor(path, criterion.limit, group=group)[:, 0]
    own += [*rests_on_prior(draws, {subject: margin}), *close_call(risk, criterion, subject)]
    load = float(_share_of_limit(posterior, path)[0])
    scatter = draws["limit_scatter"]
    scores = -posterior.log_safety_factor(path, 0.5, group=group)[:, 0] / scatter

    def log_risks(share: float, _: float) -> Floats:
        return np.asarray(NUMPY.log_normal_cdf(scores + np.log(share / load) / scatter))

    def others(_: float, asked: Criterion) -> list[Finding]:
        return [*own, *life_findings(posterior, asked)]

    surprising = Screening(
        tuple(enumerate(np.where(tests.fractured, predicted_from_others(posterior), 1.0).tolist()))
    )
    outliers = outlier_check(surprising, lives)
    return CaseAssessment(prior_scores(draws), evidence, outliers, log_risks, others).judge(
        load, criterion
    )


def _share_of_limit(posterior: DangVanFit, paths: StressPaths) -> Floats:
    return np.asarray(
        np.exp(-np.median(posterior.log_safety_factor(paths, 0.5), axis=0)).clip(1e-9)
    )


def prestrain_findings(posterior: DangVanFit, prestrain: float, subject: str) -> Iterator[Finding]:
    """The law follows a pre-strain's effect on stress, but not its damage or residual stress."""
    tested = posterior.tests.measured.get("prestrain", np.zeros(1))
    nearest = float(np.clip(prestrain, tested.min(), tested.max()))
    if abs(prestrain - nearest) > _SAME_PRESTRAIN:
        message = (
            f"The pre-strain of {subject} is {format_load(prestrain, 'strain')}, and the nearest "
            f"tested one {format_load(nearest, 'strain')}. Its effect on the limit is not known."
        )
        yield Finding("beyond-tested-prestrain", "critical", message)


def _thin_data(posterior: DangVanFit) -> Iterator[Finding]:
    broke = posterior.tests.fractured
    yield from no_fractures(broke)
    if broke.all():
        message = "Every specimen broke, so the tests bound the limit only from above."
        yield Finding("no-survivors", "critical", message)
    if count := posterior.left_out:
        message = f"Tests left out because the material keeps transforming in them: {count}."
        yield Finding("tests-left-out", "warning", message, "Fit those with a life model.")


def _austenite(posterior: DangVanFit) -> Iterator[Finding]:
    evidence, broken = AusteniteEvidence.of(posterior), _fractured_fractions(posterior)
    if len(broken) and not evidence.bounded_above:
        known = "only from below" if evidence.bounded_below else "on neither side"
        yield Finding(
            "limit-unbounded",
            "warning",
            f"For partly transformed material the tests bound b {known}: specimens broke only at "
            f"a martensite fraction of {_span(broken)}. Its upper range is the prior's.",
        )


def _surprises(posterior: DangVanFit) -> Iterator[Finding]:
    predicted = predicted_from_others(posterior)
    of_outcome = np.where(posterior.tests.fractured, predicted, 1 - predicted)
    if len(rows := np.flatnonzero(of_outcome < _FALSE_ALARM / len(predicted))):
        message = (
            f"The other tests can hardly explain the outcome of {posterior.tests.named(rows)}."
        )
        yield Finding("outlier", "warning", message)


def _fractured_fractions(posterior: DangVanFit) -> Floats:
    return posterior.tested_paths.martensite_fraction[posterior.tests.fractured]


def _span(fractions: Floats) -> str:
    return " to ".join(dict.fromkeys(f"{end:.2f}" for end in (fractions.min(), fractions.max())))


def _thinned(posterior: DangVanFit, terms: int) -> Values:
    count = max(200, terms // len(posterior.tests))
    return posterior.draws.values.pick(slice(None, None, max(1, len(posterior.draws) // count)))


def _log_likelihood(posterior: DangVanFit, values: Values) -> Floats:
    problem = posterior.problem
    return np.asarray(problem.likelihood.log_terms(values, problem.inputs)[0])
