"""Where, in which mode and at what amplitude the devices that break do so."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.device.condensation import Spectrum
from nitinol.reliability.device.device import Device
from nitinol.reliability.device.hazards import Exposure, ModeHazard
from nitinol.reliability.device.weakest_link import (
    WeakestLink,
    either,
    failure,
    span_of,
)

Floats = NDArray[np.float64]
_SCENARIOS = (32, 400)
_VALUES_IN_ALL, _VALUES_AT_ONCE = 4_000_000, 1_000_000
_EXACT_UP_TO = 30_000
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Attribution:
    """Shares of the risk: of each point in each load case, and of each mode.

    ``below`` and ``above`` are the shares at amplitudes, in the patient, outside those tested.
    """

    points: tuple[Floats, ...]
    modes: Floats
    below: float
    above: float

    @property
    def cases(self) -> Floats:
        return np.array([shares.sum() for shares in self.points])


def attribute(link: WeakestLink, device: Device, criterion: Criterion) -> Attribution:
    """Pairs of a draw and a patient are picked by their risk, and each is shared out exactly.

    A draw counts for no more than the upper bound. A handful of wild draws can carry the mean, and
    would point to places that have no bearing on the verdict.
    """
    cycles = criterion.cycles
    if link.population.integrates:
        link = replace(link, population=replace(link.population, lots="drawn"))
    shifts, chances = link.patients()
    risks = np.array([either(link.by_mode(each, cycles, shifts)) for each in link.spectra])
    masses = risks * link.weights[:, None, None] * chances[:, 0] + _TINY
    whole = masses.sum(axis=(0, 2))
    masses *= np.minimum(np.quantile(whole, criterion.credibility) / whole, 1.0)[:, None]
    points, totals = [], []
    for case, mass in zip(link.points_of(device), masses, strict=True):
        shares, others = _in_case(link, case, cycles, mass, shifts)
        points.append(shares * (mass.sum() / masses.sum()))
        totals.append(others * (mass.sum() / masses.sum()))
    *modes, below, above = np.sum(totals, axis=0).tolist()
    return Attribution(tuple(points), np.array(modes), below, above)


def systematic(weights: Floats, count: int) -> NDArray[np.intp]:
    """Indices in order, each as often as its weight calls for, with no randomness."""
    ends = np.cumsum(weights) / weights.sum()
    return np.minimum(np.searchsorted(ends, (np.arange(count) + 0.5) / count), len(weights) - 1)


def _in_case(
    link: WeakestLink,
    points: Spectrum,
    cycles: float,
    mass: Floats,
    shifts: Floats,
) -> tuple[Floats, Floats]:
    """Each point's share, and the shares of the modes and of low and high amplitudes."""
    exact = len(points.size) <= _EXACT_UP_TO
    cells, cell = (points, np.arange(len(points.size))) if exact else points.cells()
    values = len(cells.size) * len(cells.log_rates)
    count = int(np.clip(_VALUES_IN_ALL // values, *_SCENARIOS))
    patients, draws = np.divmod(systematic(mass.T.ravel(), count), len(mass))
    tested = np.log(link.population.posterior.lives.load)
    shares, others = np.zeros(len(cells.size)), np.zeros(1)
    for part in np.array_split(np.arange(count), min(count, 1 + count * values // _VALUES_AT_ONCE)):
        shift = shifts[patients[part]] + link.log_errors(link.population.draws[draws[part]], cells)
        by_mode = _scenarios(link, cells, cycles, draws[part], shift)
        each = by_mode.sum(axis=0)
        load = (cells.log_load + cells.log_scales).max(axis=1) + shift[:, None]
        outside = (
            load < tested.min(initial=np.inf) - 0.02,
            load > tested.max(initial=-np.inf) + 0.02,
        )
        shares += each.sum(axis=0)
        others = others + np.array([*by_mode.sum(axis=(1, 2)), *(each[o].sum() for o in outside)])
    portion = points.size / np.maximum(cells.size[cell], _TINY)
    return shares[cell] * portion / count, others / count


def _scenarios(
    link: WeakestLink,
    cells: Spectrum,
    cycles: float,
    draws: NDArray[np.intp],
    shift: Floats,
) -> Floats:
    """Shares (modes, scenarios, cells) that sum to 1 in each scenario."""
    chosen = link.population.draws[draws]
    prediction, log_cycles = link.population.prediction(chosen), math.log(cycles) + cells.log_rates
    # The modes are in the order of their lives, so each breaks only what the earlier ones spare.
    parts, spared = [], np.ones(1)
    for index, exposure in enumerate(
        cells.exposures(prediction, link.coupon_conditions, field_error=link.field_error)
    ):
        mode = ModeHazard(prediction, index, log_cycles, span_of(exposure, shift, 1))
        sizing = link.sizing(chosen, index, cycles)
        hazard = mode.at_points(exposure, shift[:, None, None])
        risk = failure(link.log_hazard(sizing, hazard, exposure))
        shares = sizing.shares(hazard, exposure.size) if sizing else _worst(hazard, exposure)
        parts.append((spared * risk)[:, None] * shares)
        spared = spared * (1 - risk)
    by_mode = np.array(parts)
    return np.asarray(by_mode / np.maximum(by_mode.sum(axis=(0, 2), keepdims=True), _TINY))


def _worst(hazard: Floats, exposure: Exposure) -> Floats:
    # On the plateau hazards tie, and the largest amplitude is then the worst point.
    worst = hazard >= hazard.max(axis=1, keepdims=True) * (1 - 1e-3)
    load = np.where(worst, exposure.ranked[..., 0], -np.inf)
    worst = load == load.max(axis=1, keepdims=True)
    return np.asarray(worst / worst.sum(axis=1, keepdims=True))
