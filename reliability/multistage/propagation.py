"""How uncertain defects and microstructure spread the predicted life, and which of them matter."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.inference.coverage import LEVELS
from nitinol.reliability.inference.draws import describe
from nitinol.reliability.inference.values import Values
from nitinol.reliability.multistage.fitted import Loading, MultistageFit
from nitinol.reliability.multistage.model import PROPERTIES, predicted_lives

Floats = NDArray[np.float64]
MICROSTRUCTURE = PROPERTIES[3:]
_LARGEST_VARIATION, _SAMPLE_RANGE = 0.9, (100, 1_000_000)
_SOBOL_POINTS, _SOBOL_DRAWS = 1024, 100


@dataclass(frozen=True)
class Variation:
    """Independent relative variations of a material's properties.

    Parameters
    ----------
    shares
        The variation of each named property of ``Material``, as a fraction of at most 0.9. By
        default, 0.1 for each measure of defects and microstructure.
    distribution
        With "uniform", a variation is a half-width. With "lognormal", it is the standard deviation
        of the log.
    samples
        The number of Monte Carlo samples in ``propagate``, from 100 to 1e6.
    """

    shares: Mapping[str, float] = field(default_factory=lambda: dict.fromkeys(MICROSTRUCTURE, 0.1))
    distribution: Literal["uniform", "lognormal"] = "uniform"
    samples: int = 10_000

    def __post_init__(self) -> None:
        for name, share in self.shares.items():
            if name not in PROPERTIES:
                raise InputError(f"A material has no '{name}'.", suggestion(name, PROPERTIES))
            if not 0 < share <= _LARGEST_VARIATION:
                raise InputError(f"The variation of '{name}' must lie above 0 and within 90 %.")
        if not self.shares or self.distribution not in ("uniform", "lognormal"):
            raise InputError("Vary at least one property, as 'uniform' or 'lognormal'.")
        if not _SAMPLE_RANGE[0] <= self.samples <= _SAMPLE_RANGE[1]:
            raise InputError(f"'samples' must lie between 100 and 1e6, not {self.samples}.")

    def applied(self, values: Values, ranks: Floats) -> Values:
        """Move each varied property to given quantiles of its distribution.

        Parameters
        ----------
        values
            The nominal parameters and properties, by name.
        ranks
            Probabilities between 0 and 1, with a row for each entry of ``shares``.

        Returns
        -------
        Values
            A copy with those properties changed.
        """
        from scipy.special import ndtri

        varied = {}
        for (name, share), rank in zip(self.shares.items(), ranks, strict=True):
            uniform = self.distribution == "uniform"
            factor = 1 + share * (2 * rank - 1) if uniform else np.exp(share * ndtri(rank))
            varied[name] = values[name] * factor
        return values.given(varied)


@dataclass(frozen=True)
class Propagation:
    """5, 50 and 95 % points. A life is NaN where that share stays below its threshold.

    ``life_ratio`` is the effect of the variation alone, on the median life above the threshold.
    ``cycles`` also holds the calibration's uncertainty, the discrepancy and the specimens' scatter.
    """

    life_ratio: Floats
    cycles: Floats


@dataclass(frozen=True)
class SobolIndex:
    """A property's share of the variance of ln life, alone and with its interactions.

    Each is summarised over posterior draws, since the exponents that decide it are uncertain.
    """

    first_order: dict[str, float]
    total: dict[str, float]


def propagate(
    posterior: MultistageFit, loading: Loading, variation: Variation, seed: int = 0
) -> Propagation:
    """Find how far variations in the material spread the life, by Monte Carlo simulation.

    Each sample is one varied material and one posterior draw.

    Parameters
    ----------
    posterior
        The calibrated model.
    loading
        The material condition and its cycle, from ``posterior.loading``.
    variation
        How the material's properties vary.
    seed
        The seed of the random numbers.

    Returns
    -------
    Propagation
        5, 50 and 95 % points. ``life_ratio`` is the factor on the median life from the variation
        alone. ``cycles`` is the life, with the fit's uncertainty and the scatter too.
    """
    rng = np.random.default_rng(seed)
    nominal = posterior.values(loading, rng.integers(len(posterior.draws), size=variation.samples))
    varied = variation.applied(nominal, rng.random((len(variation.shares), variation.samples, 1)))
    ratio = _log_life(posterior, varied, loading) - _log_life(posterior, nominal, loading)
    life = posterior.model.modes(varied, np.log(loading.strain_amplitude))[0]
    return Propagation(np.exp(np.quantile(ratio, LEVELS)), predicted_lives(life, variation.samples))


def sobol_indices(
    posterior: MultistageFit, loading: Loading, variation: Variation, seed: int = 0
) -> dict[str, SobolIndex]:
    """Each property's share of the variance of ln life, by Saltelli's design in about 100 draws.

    The life is the median of the specimens that are loaded above their threshold.

    Parameters
    ----------
    posterior, loading, variation, seed
        As in ``propagate``.

    Returns
    -------
    indices
        For each varied property, its ``first_order`` and ``total`` index, summarised over the
        draws.
    """
    from scipy import stats

    count, step = len(variation.shares), max(1, len(posterior.draws) // _SOBOL_DRAWS)
    nominal = posterior.values(loading, slice(None, None, step))
    points = stats.qmc.Sobol(2 * count, seed=seed).random(_SOBOL_POINTS).T
    first, second = np.split(np.clip(points, 1e-12, 1 - 1e-12), 2)
    mixed = [np.where(np.arange(count)[:, None] == i, second, first) for i in range(count)]
    a, b, *ab = (
        _log_life(posterior, variation.applied(nominal, ranks), loading)
        for ranks in (first, second, *mixed)
    )
    with np.errstate(invalid="ignore", divide="ignore"):
        found = stats.sobol_indices(func={"f_A": a, "f_B": b, "f_AB": np.array(ab)}, n=a.shape[1])
    alone, total = (
        np.clip(np.nan_to_num(indices), 0, 1).reshape(len(a), count).T
        for indices in (found.first_order, found.total_order)
    )
    return {
        name: SobolIndex(describe(alone[index]), describe(total[index]))
        for index, name in enumerate(variation.shares)
    }


def _log_life(posterior: MultistageFit, values: Values, loading: Loading) -> Floats:
    stages = posterior.model.stages(values, np.log(loading.strain_amplitude))
    return np.asarray(posterior.model.log_median_life(values, stages))
