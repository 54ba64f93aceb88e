"""The probability that a device breaks, in each posterior draw."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.reliability.device.condensation import Spectrum
from nitinol.reliability.device.coupon import Coupon, Coupons
from nitinol.reliability.device.coupon_conditions import CouponConditions
from nitinol.reliability.device.device import Device, LoadCase
from nitinol.reliability.device.hazards import Damage, Exposure, ModeHazard
from nitinol.reliability.device.population import Indices, Lots, Population
from nitinol.reliability.device.sizing import Sizing, sizings
from nitinol.reliability.errors import InputError
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.units import require_strain_or_stress

Floats = NDArray[np.float64]
ASSUMPTIONS = ("independent", "shared")
# Patients are integrated from this many standard deviations below the median to this many above.
_PATIENT_REACH = (4.0, 7.0)
_PATIENT_STEP = 0.04
_LARGEST_BATCH, _VALUES_IN_BATCH = 400, 300_000
_TABULATE_FROM = 250
_GOLDEN = (math.sqrt(5) - 1) / 2
# Some draws, their prediction, and each mode's exposure in them.
Batch = tuple[Indices, Prediction, list[Exposure]]


@dataclass(frozen=True, eq=False)
class WeakestLink:
    """A device, condensed, with the population that it is made from.

    ``coupons`` has the tested size for each mode. With none, the device is its worst point alone,
    taken to be as large as a coupon. ``field_error`` is that of the device's field and the coupons'
    together.
    """

    population: Population
    spectra: tuple[Spectrum, ...]
    weights: Floats
    coupons: tuple[Coupon, ...]
    symmetry: float = 1.0
    scale: float = 1.0
    patient_scatter: float = 0.0
    field_error: float = 0.0
    tested: CouponConditions = field(default_factory=CouponConditions)
    one_size: bool = False
    # The risk, its safety factor and its attribution need many of the same scales.
    _known: dict[tuple[Spectrum, float, float], Floats] = field(default_factory=dict, init=False)
    _exposures: dict[Spectrum, list[Batch]] = field(default_factory=dict, init=False)

    @staticmethod
    def of(
        population: Population,
        device: Device,
        coupons: Coupons,
    ) -> "WeakestLink":
        lives, fitted = population.posterior.lives, population.posterior.draws.parameters
        require_strain_or_stress(lives.kind, "The risk from a field")
        if device.field.kind != lives.kind:
            problem = f"The tests' loads are {lives.kind} amplitudes; the field's are not."
            raise InputError(problem, "Export the same kind of amplitude.")
        tested = coupons.conditions(lives)
        coupon = coupons.coupon(device.field.measure, fitted, tested)
        return WeakestLink(
            population,
            (),
            device.weights,
            coupons_by_mode(population, device, coupon, coupons.layer_depth),
            device.symmetry,
            device.scale,
            device.patient_scatter,
            math.hypot(device.field_error, coupons.field_error),
            tested,
            coupons.one_size,
        ).loaded_as(device)

    def varied(self, **changes: Any) -> "WeakestLink":
        """With another scale or field error, which leave the exposures as they are."""
        other = replace(self, **changes)
        for kept in ("_exposures", *["_known"] * (other.field_error == self.field_error)):
            object.__setattr__(other, kept, getattr(self, kept))
        return other

    def thinned(self, count: int) -> "WeakestLink":
        return replace(self, population=self.population.thinned(count))

    def stratified(self, answer: Floats, count: int) -> "WeakestLink":
        """Fewer draws, spread evenly through an answer's ranks, so that they keep its quantiles."""
        ranks = np.linspace(0, len(answer) - 1, min(count, len(answer))).round().astype(int)
        chosen = self.population.draws[np.sort(np.argsort(answer, kind="stable")[ranks])]
        return replace(self, population=replace(self.population, chosen=chosen))

    def under(self, posterior: LifePosterior) -> "WeakestLink":
        """The same device under another fit to the same kind of coupon."""
        coupons = self.coupons
        if posterior.kind != "joint":
            coupons = coupons[:1] * len(posterior.model.causes)
        population = replace(self.population, posterior=posterior, chosen=None)
        return replace(self, population=population, coupons=coupons)

    def loaded_as(self, device: Device) -> "WeakestLink":
        """The same draws, coupons and patients, under the load cases of a like device."""
        return replace(self, spectra=tuple(self.points_of(c).condensed() for c in device.cases))

    def points_of(self, case: LoadCase) -> Spectrum:
        return Spectrum.of_points(case, self.population.posterior.draws.parameters, self.tested)

    def log_errors(self, draws: Indices) -> Floats:
        """ln of the true amplitudes over the stated ones, in each of these draws.

        The scores are spread evenly over any run of the draws, so they add little Monte Carlo
        error.
        """
        from scipy.special import ndtri

        return np.asarray(self.field_error * ndtri((draws + 0.5) * _GOLDEN % 1))

    def worst_point(self) -> "WeakestLink":
        """The classical view: the worst point as a coupon, in a median patient."""
        return replace(self, coupons=(), patient_scatter=0.0)

    def probability(self, cycles: float, factors: ArrayLike = 1.0) -> Floats:
        """F as (assumptions, draws, factors), with every amplitude multiplied by each factor."""
        shifts, chances = self.patients(factors)
        cases = (self.by_mode(spectrum, cycles, shifts) for spectrum in self.spectra)
        total = sum(w * either(case) @ chances for w, case in zip(self.weights, cases, strict=True))
        return np.asarray(np.clip(total, 0.0, 1.0))

    def log_headline(self, cycles: float, factors: ArrayLike = 1.0) -> Floats:
        """ln F (draws, factors) under whichever assumption gives more in that draw."""
        return log_of(self.probability(cycles, factors).max(axis=0))

    def patients(self, factors: ArrayLike = 1.0) -> tuple[Floats, Floats]:
        """Log scales, and the share (scales, factors) of the patients that each stands for."""
        medians, scatter = np.log(self.scale * np.atleast_1d(factors)), self.patient_scatter
        if scatter < 1e-6:
            return medians, np.eye(len(medians))
        step = min(_PATIENT_STEP, 0.8 * scatter)
        below, above = (math.ceil(reach * scatter / step) for reach in _PATIENT_REACH)
        shifts = step * np.unique(np.round(medians / step)[:, None] + np.arange(-below, above + 1))
        chances = np.exp(-0.5 * ((shifts[:, None] - medians) / scatter) ** 2)
        return shifts, chances / chances.sum(axis=0)

    def by_mode(self, spectrum: Spectrum, cycles: float, shifts: Floats) -> Floats:
        """Each mode's F on its own, as (modes, assumptions, draws, shifts), in one load case."""
        if new := [s for s in shifts.tolist() if (spectrum, cycles, s) not in self._known]:
            computed = np.moveaxis(self._by_mode(spectrum, cycles, np.array(new)), -1, 0)
            self._known.update(zip(((spectrum, cycles, s) for s in new), computed, strict=True))
        return np.stack([self._known[spectrum, cycles, s] for s in shifts.tolist()], axis=-1)

    def _by_mode(self, spectrum: Spectrum, cycles: float, shifts: Floats) -> Floats:
        log_cycles, batches = math.log(cycles) + spectrum.log_rates, []
        for draws, prediction, exposures in self._batches(spectrum):
            error = self.log_errors(draws)[:, None, None] if self.field_error else np.zeros(())
            reach, modes = np.append(shifts + error.min(), shifts + error.max()), []
            for index, exposure in enumerate(exposures):
                span, total = span_of(exposure, reach, len(shifts)), np.zeros(1)
                sizing, weight = self.sized(draws, exposure, index, cycles)
                for chance, lot in self.population.over_lots(prediction, index, log_cycles):
                    mode = ModeHazard(lot, index, log_cycles, span)
                    damages = (sizing.corrected(mode.damage(exposure, s + error)) for s in shifts)
                    total = total + chance * np.stack(
                        [failure(d, weight) for d in damages], axis=-1
                    )
                modes.append(total)
            batches.append(np.stack(modes))
        return np.concatenate(batches, axis=2)

    def sized(
        self, draws: Indices, exposure: Exposure, mode: int, cycles: float
    ) -> tuple[Sizing, Floats | None]:
        """A mode's coupon, and each point's size over the whole device, in such coupons."""
        if not self.coupons:
            return Sizing(np.ones((1, 1))), None
        who = self.population
        population = who.posterior, tuple((who.group or {}).items()), who.lots, draws.tobytes()
        sizing = _sizings(self.coupons, self.tested, cycles, self.one_size, *population)[mode]
        return sizing, self.symmetry * exposure.size / sizing.size

    def _batches(self, spectrum: Spectrum) -> Iterable[Batch]:
        if spectrum not in self._exposures:
            values = len(spectrum.log_rates) * (250 if spectrum.one_field else len(spectrum.size))
            batch = int(np.clip(_VALUES_IN_BATCH // values, 8, _LARGEST_BATCH))
            draws = self.population.draws
            parts = np.split(draws, range(batch, len(draws), batch))
            batches = (
                (part, each, spectrum.exposures(each, self.tested, peak=not self.coupons))
                for part, each in zip(parts, map(self.population.prediction, parts), strict=True)
            )
            if not spectrum.one_field:
                return batches
            self._exposures[spectrum] = list(batches)
        return self._exposures[spectrum]


@lru_cache(maxsize=64)
def _sizings(
    coupons: tuple[Coupon, ...],
    tested: CouponConditions,
    cycles: float,
    one_size: bool,
    posterior: LifePosterior,
    group: tuple[tuple[str, str], ...],
    lots: Lots,
    draws: bytes,
) -> list[Sizing]:
    """The many devices that a verdict tries all have the same coupons."""
    prediction = Population(posterior, dict(group), lots).prediction(np.frombuffer(draws, np.intp))
    return sizings(coupons, tested, prediction, cycles, one_size)


def coupons_by_mode(
    population: Population, device: Device, coupon: Coupon | None, layer_depth: float | None
) -> tuple[Coupon, ...]:
    """The joint model states the size behind its inclusion mode; the coupon gives the rest."""
    posterior, measure = population.posterior, device.field.measure
    if device.field.size is None:
        return ()
    coupons = [coupon] * len(posterior.model.causes)
    if posterior.kind == "joint":
        at_risk = Coupon.of_size(*(getattr(posterior, n) for n in ("size_at_risk", "measure")))
        coupons = [
            at_risk if cause == "high_cycle" else coupon or at_risk
            for cause in posterior.model.causes
        ]
    if any(each is None for each in coupons):
        raise InputError(
            "The field has sizes, but the size of the tested coupons is not given.",
            f"Give their effective size with --coupon-{measure}, or their geometry or field with "
            "--coupon; in a study, use [device.coupon].",
        )
    converted = {each: each.converted(measure, layer_depth) for each in coupons if each}
    return tuple(converted[each] for each in coupons if each)


def span_of(exposure: Exposure, shifts: Floats, evaluations: int = 0) -> tuple[float, float] | None:
    """The log loads to tabulate over, if that costs less than evaluating at each."""
    if exposure.log_load[0].size * (evaluations or len(shifts)) < _TABULATE_FROM:
        return None
    return exposure.log_load.min() + shifts.min(), exposure.log_load.max() + shifts.max()


def failure(damage: Damage, weight: Floats | None) -> Floats:
    if weight is None:
        return np.tile(-np.expm1(-damage.hazard.max(axis=1)), (len(ASSUMPTIONS), 1))
    return damage.failure(weight)


def either(by_mode: Floats) -> Floats:
    """The probability that any of the modes along the first axis breaks the device."""
    total = by_mode[0]
    for mode in by_mode[1:]:
        total = total + mode * (1 - total)
    return np.asarray(total)


def log_of(probability: Floats) -> Floats:
    return np.log(np.maximum(probability, 1e-300))
