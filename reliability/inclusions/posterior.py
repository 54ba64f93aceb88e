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
    """The fitted distribution of the largest inclusions, from ``fit_inclusions``.

    Answers concern a new melt unless ``melt`` names a measured one. A size at risk is the area or
    volume in which to look for the largest inclusion.

    Attributes
    ----------
    draws
        The posterior draws of each parameter, with the sampler's diagnostics.
    extremes
        The measurements that were fitted: each field's largest, or all above a threshold.
    """

    def findings(self, size_at_risk: float | str | None = None) -> Findings:
        """What to know before relying on the fit, or on the largest inclusions that it predicts.

        Parameters
        ----------
        size_at_risk
            In mm² or mm³, or text such as ``"70 mm2"``. By default, the control size, which is
            usually one field.

        Returns
        -------
        Findings
            The findings, with the most severe first.
        """
        size = self.extremes.control_size if size_at_risk is None else self.extent(size_at_risk)
        return gravest_first(inclusion_findings(self, size))

    def judge(self, *_: object, **__: object) -> NoReturn:
        """Refuse to give a verdict, since sizes alone give no probability of fracture.

        Parameters
        ----------
        *_, **__
            Ignored.

        Raises
        ------
        InputError
            Always. Use ``fit_joint`` to assess a load.
        """
        remedy = "Fit them together with lives by fit_joint, and judge a load."
        raise InputError("Inclusions alone give no probability of fracture to judge.", remedy)

    verdict = judge

    def plot(self, ax: "Axes | None" = None, *, melt: str | None = None) -> "Axes":
        """Draw a melt's Gumbel probability plot, with the fitted distribution and its 90 % band.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default, those of a new figure.
        melt
            A measured melt. By default, the one with the largest inclusions.

        Returns
        -------
        Axes
            The axes with the plot.
        """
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
    """Fit the distribution of the largest inclusions, with random effects for the melts.

    Parameters
    ----------
    inclusions
        The metallography, from ``read_inclusions``.
    tail
        "gumbel", or "gev" for the generalised extreme-value distribution.
    method
        "maxima" fits each field's largest inclusion. "threshold", the default for a list of
        particles, fits all those above the threshold as a Poisson process.
    threshold
        A root-area in µm: one for all melts, or a mapping by melt. Any that is not given is chosen
        from the data.
    beliefs
        Sentences that each replace one prior, as in ``nitinol.reliability.fit``.
    sampling
        The sampler's settings. By default, ``Sampling()``.

    Returns
    -------
    InclusionPosterior
        The fit, which predicts the largest inclusion in any area or volume.
    """
    from nitinol.reliability.inference.sampling import sample

    extremes = Extremes.of(inclusions, method, threshold)
    priors = choose_inclusion_priors(tail, bool(inclusions.melts), beliefs)
    return InclusionPosterior(sample(inclusion_problem(extremes, priors), sampling), extremes)
