"""The inclusion model fitted to measurements, and the questions that it answers."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.inclusions.inclusions import parse_extent, parse_size
from nitinol.reliability.inclusions.extremes import Extremes
from nitinol.reliability.inclusions.law import SizeLaw
from nitinol.reliability.inclusions.likelihood import inclusion_data, inclusion_problem
from nitinol.reliability.inference.posterior import Posterior, pointwise
from nitinol.reliability.inference.prior_choice import priors_of
from nitinol.reliability.inference.roots import crossing
from nitinol.reliability.inference.storage import Stored
from nitinol.reliability.probability import log_quantile
from nitinol.reliability.units import format_number, parse_probability

Floats = NDArray[np.float64]
_ALL = slice(None)
_LOG_SIZES = (math.log(1e-3), math.log(1e7))


@dataclass(frozen=True, repr=False)
class Largest:
    """The largest inclusion in a size at risk.

    ``size_um`` is the posterior median of the size exceeded once on average, between its one-sided
    credible bounds. ``part_median_um`` and ``part_upper_um`` are quantiles of the largest that one
    part will hold, which also varies by chance.
    """

    size_at_risk: float
    credibility: float
    size_um: float
    lower_um: float
    upper_um: float
    part_median_um: float
    part_upper_um: float
    size_um_mc_error: float
    upper_um_mc_error: float

    def __repr__(self) -> str:
        size, upper, part = map(format_number, (self.size_um, self.upper_um, self.part_upper_um))
        level = f"{100 * self.credibility:g} %"
        return (
            f"Largest inclusion: {size} µm ({level} upper bound {upper} µm). {level} of parts "
            f"hold none above {part} µm."
        )


@dataclass(frozen=True, eq=False, repr=False)
class InclusionFit(Posterior):
    """Questions concern a new melt unless ``melt`` names a measured one.

    A size at risk is in mm² or mm³, as the inclusions were counted, or text such as ``"70 mm2"``.
    """

    kind = "inclusions"
    extremes: Extremes

    @property
    def melts(self) -> tuple[str, ...]:
        """The measured melts. Ungrouped data are one melt with an empty name."""
        return tuple(dict.fromkeys(self.extremes.melts))

    def largest(
        self, size_at_risk: float | str, melt: str | None = None, credibility: float = 0.95
    ) -> Largest:
        """The largest inclusion to expect in an area or a volume.

        Parameters
        ----------
        size_at_risk
            In mm² or mm³, as the inclusions were counted, or text such as ``"70 mm2"``.
        melt
            A measured melt. By default, a new one.
        credibility
            The level of the one-sided bounds, as a fraction.

        Returns
        -------
        Largest
            Root-areas in µm. ``size_um`` is exceeded once on average, and has the bounds
            ``lower_um`` and ``upper_um``. ``part_median_um`` and ``part_upper_um`` are quantiles of
            the largest in one part, which also varies by chance.
        """
        level = parse_probability(credibility, "credibility")
        logs = np.log(np.maximum(self.characteristic_sizes(size_at_risk, melt), 1e-3))
        (median, error), (upper, upper_error) = log_quantile(logs, 0.5), log_quantile(logs, level)
        law, log_fields = self.law(melt), self._log_fields(size_at_risk)

        def none_larger(log_size: Floats) -> Floats:
            return np.asarray(np.exp(-law.count(np.exp(log_size), log_fields)).mean(axis=0))

        part = np.exp(crossing(lambda x: none_larger(x) - [0.5, level], *_LOG_SIZES)).tolist()
        extent, lower = self.extent(size_at_risk), log_quantile(logs, 1 - level)[0]
        return Largest(extent, level, median, lower, upper, part[0], part[1], error, upper_error)

    def probability_larger(
        self, size_um: float | str, size_at_risk: float | str, melt: str | None = None
    ) -> float:
        """The probability that an area or a volume holds an inclusion above a given size.

        Parameters
        ----------
        size_um
            The inclusion's root-area, in µm or as text with its unit.
        size_at_risk
            In mm² or mm³, as the inclusions were counted, or text such as ``"70 mm2"``.
        melt
            A measured melt. By default, a new one.

        Returns
        -------
        probability
            Averaged over the uncertainty of the fit.
        """
        count = self.law(melt).count(parse_size(size_um, "size"), self._log_fields(size_at_risk))
        return float(-np.expm1(-count).mean())

    def probability_cleaner(self, melt: str, other: str, size_at_risk: float | str) -> float:
        """The probability that one melt is cleaner than another.

        Parameters
        ----------
        melt, other
            The names of two measured melts.
        size_at_risk
            In mm² or mm³, as the inclusions were counted, or text such as ``"70 mm2"``.

        Returns
        -------
        probability
            That the characteristic largest inclusion of ``melt`` is smaller than that of ``other``.
        """
        sizes = [self.characteristic_sizes(size_at_risk, name) for name in (melt, other)]
        return float(np.mean(sizes[0] < sizes[1]))

    def characteristic_sizes(self, size_at_risk: float | str, melt: str | None = None) -> Floats:
        """The characteristic largest inclusion: the size that is exceeded once on average.

        Parameters
        ----------
        size_at_risk
            In mm² or mm³, as the inclusions were counted, or text such as ``"70 mm2"``.
        melt
            A measured melt. By default, a new one.

        Returns
        -------
        sizes_um
            The root-area in each posterior draw, in µm.
        """
        return np.asarray(self.law(melt).characteristic_size(self._log_fields(size_at_risk))[:, 0])

    def law(self, melt: str | None = None, draws: slice = _ALL) -> SizeLaw:
        """The extreme-value distribution of one melt's inclusions.

        Parameters
        ----------
        melt
            A measured melt. By default, a new one.
        draws
            The posterior draws to use, as a slice. By default, all.

        Returns
        -------
        SizeLaw
            Its ``location`` and ``scale``, in µm, and any ``shape``; each of shape (draws, 1).
        """
        group = {self.extremes.inclusions.group: melt} if melt else None
        return SizeLaw.of(self.draws.values.pick(draws).in_groups(self.draws.levels_of(group)))

    def log_likelihood(self) -> Floats:
        """The log-likelihood of each field: of its counted inclusions, and of no other so large."""
        problem = inclusion_problem(self.extremes, priors_of(self.draws))
        data = inclusion_data(self.extremes, next(iter(self.draws.groups.values()), ()))
        counted, fields = pointwise(replace(problem, data=data), self.draws)
        np.add.at(fields.T, self.extremes.field_of, counted.T)
        return fields

    def describe(self) -> str:
        return f"largest inclusions, {len(self.extremes.melts)} fields"

    @property
    def simulated(self) -> bool:
        return self.extremes.inclusions.simulated

    def stored(self) -> Stored:
        return Stored(self.kind, self.draws, *self.extremes.stored())

    @classmethod
    def restore(cls, stored: Stored) -> Self:
        """Rebuild a saved posterior. To read one from a file, use ``load``.

        Parameters
        ----------
        stored
            The contents of a saved posterior, as ``stored`` gives them.

        Returns
        -------
        posterior
            The fit as it was saved.
        """
        return cls(stored.draws, Extremes.restore(stored.description, stored.arrays))

    def extent(self, size_at_risk: float | str) -> float:
        """Convert a size at risk to a number.

        Parameters
        ----------
        size_at_risk
            A number, or text such as ``"70 mm2"``.

        Returns
        -------
        size
            In mm² or mm³, as the inclusions were counted.
        """
        return parse_extent(size_at_risk, "size at risk", self.extremes.inclusions.measure)[0]

    def _log_fields(self, size_at_risk: float | str) -> float:
        return math.log(self.extent(size_at_risk) / self.extremes.control_size)
