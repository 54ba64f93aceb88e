"""Fitting the sizes of inclusions."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, NoReturn

from nitinol.priors import Prior
from nitinol.priors.inclusions import inclusion_priors
from nitinol.reliability.data.inclusions.inclusions import Inclusions
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Findings, gravest_first
from nitinol.reliability.inclusions import plots
from nitinol.reliability.inclusions.checks import inclusion_findings
from nitinol.reliability.inclusions.extremes import Extremes, Method, Threshold
from nitinol.reliability.inclusions.fitted import InclusionFit
from nitinol.reliability.inclusions.law import VARYING, Tail, parameter_names
from nitinol.reliability.inclusions.likelihood import inclusion_problem
from nitinol.reliability.inference.beliefs import with_beliefs
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.plots.drawing import drawn

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class InclusionPosterior(InclusionFit):
    """Questions concern a new melt unless ``melt`` names a measured one.

    A size at risk is in mm² or mm³, as the inclusions were counted, or text such as ``"70 mm2"``.
    """

    def findings(self, size_at_risk: float | str | None = None) -> Findings:
        """On the fit, and on the largest inclusions in a size at risk: by default, one field."""
        size = self.extremes.control_size if size_at_risk is None else self.extent(size_at_risk)
        return gravest_first(inclusion_findings(self, size))

    def judge(self, *_: object, **__: object) -> NoReturn:
        """Raises ``InputError``: sizes alone give no probability of fracture."""
        remedy = "Fit them together with lives by fit_joint, and judge a load."
        raise InputError("Inclusions alone give no probability of fracture to judge.", remedy)

    verdict = judge

    def plot(self, ax: "Axes | None" = None, *, melt: str | None = None) -> "Axes":
        """A measured melt, by default the dirtiest, on axes on which Gumbel's law is straight."""
        control = self.extremes.control_size
        melt = melt or max(self.melts, key=lambda m: self.characteristic_sizes(control, m).mean())
        return drawn(partial(plots.gumbel, self, melt), ax, self.simulated)


def choose_inclusion_priors(tail: Tail, grouped: bool, beliefs: Iterable[str]) -> dict[str, Prior]:
    """The priors that the model needs, revised by the user's beliefs."""
    names = [*parameter_names(tail), *(f"{name}_between_groups" for name in VARYING if grouped)]
    available = inclusion_priors()
    return with_beliefs({name: available[name] for name in names}, beliefs)


def fit_inclusions(
    inclusions: Inclusions,
    *,
    tail: Tail = "gumbel",
    method: Method | None = None,
    threshold: Threshold = None,
    beliefs: Iterable[str] = (),
    sampling: Sampling | None = None,
) -> InclusionPosterior:
    """Sample the law of the largest inclusions, partially pooled over the melts.

    A list of particles is a Poisson process above ``threshold`` (µm; one for all melts, some
    melts' own, or by default chosen for each), unless ``method`` is ``"maxima"``.
    """
    from nitinol.reliability.inference.sampling import sample

    extremes = Extremes.of(inclusions, method, threshold)
    priors = choose_inclusion_priors(tail, bool(inclusions.melts), beliefs)
    return InclusionPosterior(sample(inclusion_problem(extremes, priors), sampling), extremes)
