"""The probability that a device breaks, in each posterior draw."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.reliability.device.condensation import Spectrum
from nitinol.reliability.device.coupon import Coupon
from nitinol.reliability.device.device import Device
from nitinol.reliability.device.hazards import Damage, Exposure, ModeHazard
from nitinol.reliability.device.population import Population
from nitinol.reliability.errors import InputError
from nitinol.reliability.life import mean_strain
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.prediction import Prediction

Floats = NDArray[np.float64]
ASSUMPTIONS = ("independent", "shared")
# Patients are integrated from this many standard deviations below the median to this many above.
_PATIENT_REACH = (4.0, 7.0)
_PATIENT_STEP = 0.04
_LARGEST_BATCH, _VALUES_IN_BATCH = 400, 300_000
_TABULATE_FROM = 250


@dataclass(frozen=True, eq=False)
class WeakestLink:
    """A device, condensed, with the population that it is made from.

    ``coupons`` has the tested size for each mode. With none, the device is its worst point alone,
    taken to be as large as a coupon.
    """

    population: Population
    spectra: tuple[Spectrum, ...]
    weights: Floats
    coupons: tuple[Coupon, ...]
    symmetry: float = 1.0
    scale: float = 1.0
    patient_scatter: float = 0.0
    # The risk, its safety factor and its attribution need many of the same scales.
    _known: dict[tuple[Spectrum, float, float], Floats] = field(default_factory=dict, init=False)
    _exposures: dict[Spectrum, list[tuple[Prediction, Exposure]]] = field(
        default_factory=dict, init=False
    )

    @staticmethod
    def of(
        population: Population,
        device: Device,
        coupon: Coupon | None,
        layer_depth: float | None = None,
    ) -> "WeakestLink":
        posterior = population.posterior
        if device.field.kind != posterior.lives.kind:
            problem = (
                f"The tests' loads are {posterior.lives.kind} amplitudes; the field's are not."
            )
            raise InputError(problem, "Export the same kind of amplitude.")
        return WeakestLink(
            population,
            _spectra(population, device),
            device.weights,
            coupons_by_mode(population, device, coupon, layer_depth),
            device.symmetry,
            device.scale,
            device.patient_scatter,
        )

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
        return replace(self, spectra=_spectra(self.population, device))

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
        for prediction, exposure in self._batches(spectrum):
            span = span_of(exposure, shifts)
            modes = []
            for index, weight in enumerate(self.point_weights(prediction, exposure, cycles)):
                total = np.zeros(1)
                for chance, lot in self.population.over_lots(prediction, index, log_cycles):
                    mode = ModeHazard(lot, index, log_cycles, span)
                    failures = [failure(mode.damage(exposure, s), weight) for s in shifts]
                    total = total + chance * np.stack(failures, axis=-1)
                modes.append(total)
            batches.append(np.stack(modes))
        return np.concatenate(batches, axis=2)

    def point_weights(
        self, prediction: Prediction, exposure: Exposure, cycles: float
    ) -> Sequence[Floats | None]:
        """For each mode, each point's size over the whole device, in coupons."""
        if not self.coupons:
            return [None] * len(prediction.model.causes)
        sizes = {coupon: coupon.effective_size(prediction, cycles) for coupon in set(self.coupons)}
        return [self.symmetry * exposure.size / sizes[coupon] for coupon in self.coupons]

    def _batches(self, spectrum: Spectrum) -> Iterable[tuple[Prediction, Exposure]]:
        if spectrum not in self._exposures:
            values = len(spectrum.log_rates) * (250 if spectrum.one_field else len(spectrum.size))
            batch = int(np.clip(_VALUES_IN_BATCH // values, 8, _LARGEST_BATCH))
            draws = self.population.draws
            parts = np.split(draws, range(batch, len(draws), batch))
            expose = spectrum.exposure if self.coupons else spectrum.peak
            batches = ((p, expose(p)) for p in map(self.population.prediction, parts))
            if not spectrum.one_field:
                return batches
            self._exposures[spectrum] = list(batches)
        return self._exposures[spectrum]


def _spectra(population: Population, device: Device) -> tuple[Spectrum, ...]:
    curve = has_mean_strain_curve(population)
    return tuple(Spectrum.of_points(case, curve).condensed() for case in device.cases)


def has_mean_strain_curve(population: Population) -> bool:
    return mean_strain.COEFFICIENTS in population.posterior.draws.parameters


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
            f"Give their effective size with --coupon-{measure}, or their geometry with "
            "--coupon; in a study, use [device.coupon].",
        )
    return tuple(each.converted(measure, layer_depth) for each in coupons if each)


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
