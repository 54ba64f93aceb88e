"""The probability that a device breaks, in each posterior draw."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import InitVar, dataclass, field, replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.device.condensation import Spectrum
from nitinol.reliability.device.coupon import Coupon, Coupons
from nitinol.reliability.device.coupon_conditions import CouponConditions
from nitinol.reliability.device.device import Device, LoadBlock, LoadCase
from nitinol.reliability.device.hazards import Exposure, ModeHazard
from nitinol.reliability.device.sizing import Range, Sizing, sizings
from nitinol.reliability.errors import InputError
from nitinol.reliability.inference.scores import COUPON_STRAIN_ERROR, error_of, normal_scores
from nitinol.reliability.life.conditions import fitted_conditions
from nitinol.reliability.life.fitted import LifeFit
from nitinol.reliability.life.overload import RESPONSE_DRAWS, coupon_responses
from nitinol.reliability.life.population import Indices, Population
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.units import require_strain_or_stress
from nitinol.reliability.verdict.evidence import Loading, cycles_to_reach
from nitinol.reliability.verdict.response import Response, interpolated

Floats = NDArray[np.float64]
# Patients are integrated from this many standard deviations below the median to this many above.
_PATIENT_REACH = (4.0, 7.0)
_PATIENT_STEP = 0.04
_LARGEST_BATCH, _VALUES_IN_BATCH = 400, 300_000
_TABULATE_FROM = 250
# Some draws, their prediction, and each mode's exposure in them.
Batch = tuple[Indices, Prediction, list[Exposure]]


@dataclass
class _Computed:
    """What holds at any scale. The risk, its safety factor and its attribution share much of it."""

    risks: dict[tuple[Spectrum, float, float], Floats] = field(default_factory=dict)
    batches: dict[Spectrum, list[Batch]] = field(default_factory=dict)
    links: dict[object, "WeakestLink"] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class WeakestLink:
    """A device, condensed, with the population that it is made from.

    ``coupons`` has the tested size for each mode. With none, the device is its worst point alone,
    taken to be as large as a coupon. Each field has its own factor of the size ``field_error``,
    and all share one of the size ``coupon_error``. ``exponents`` replace the size exponent's prior.
    """

    population: Population
    spectra: tuple[Spectrum, ...]
    weights: Floats
    coupons: tuple[Coupon, ...]
    coupon_conditions: CouponConditions
    symmetry: float = 1.0
    scale: float = 1.0
    patient_scatter: float = 0.0
    field_error: float = 0.0
    coupon_error: float = 0.0
    exponents: Range | None = None
    # Not a field, so that any change but that of the scale starts with nothing computed.
    computed: InitVar[_Computed | None] = None
    _computed: _Computed = field(init=False, repr=False)

    def __post_init__(self, computed: _Computed | None) -> None:
        object.__setattr__(self, "_computed", computed or _Computed())

    @staticmethod
    def of(population: Population, device: Device, coupons: Coupons) -> "WeakestLink":
        posterior, lives = population.posterior, population.posterior.lives
        require_strain_or_stress(lives.kind, "The risk from a field")
        if device.field.kind != lives.kind:
            problem = f"The tests' loads are {lives.kind} amplitudes; the field's are not."
            raise InputError(problem, "Export the same kind of amplitude.")
        fitted = tuple(each.name for each in fitted_conditions(posterior.draws.parameters))
        known = replace(coupons.conditions(lives, posterior.tested), fitted=fitted)
        coupon = coupons.coupon(device.field.measure, fitted, known)
        assumed = [each.size_exponent for each in posterior.assumptions if each.size_exponent]
        if len(assumed) > 1:
            raise InputError("Two assumptions state the size exponent.", "Keep one of them.")
        return WeakestLink(
            population,
            (),
            device.weights,
            coupons_by_mode(population, device, coupon, coupons.layer_depth),
            known,
            device.symmetry,
            device.scale,
            device.patient_scatter,
            device.field_error,
            math.hypot(coupons.field_error, lives.strain_error),
            next(iter(assumed), None),
        ).loaded_as(device)

    def varied(self, scale: float) -> "WeakestLink":
        """At another scale, which leaves all that was computed as it is."""
        return replace(self, scale=scale, computed=self._computed)

    def on_draws(self, chosen: Indices) -> "WeakestLink":
        return replace(self, population=replace(self.population, chosen=chosen))

    def thinned(self, count: int) -> "WeakestLink":
        return replace(self, population=self.population.thinned(count))

    def stratified(self, answer: Floats, count: int) -> "WeakestLink":
        """Fewer draws, spread evenly through an answer's ranks, so that they keep its quantiles."""
        ranks = np.linspace(0, len(answer) - 1, min(count, len(answer))).round().astype(int)
        return self.on_draws(
            self.population.draws[np.sort(np.argsort(answer, kind="stable")[ranks])]
        )

    def under(self, posterior: LifeFit) -> "WeakestLink":
        """The same device under another fit to the same kind of coupon."""
        coupons = self.coupons
        if posterior.kind != "joint":
            coupons = coupons[:1] * len(posterior.model.causes)
        population = replace(self.population, posterior=posterior, chosen=None)
        return replace(self, population=population, coupons=coupons)

    def loaded_as(self, device: Device) -> "WeakestLink":
        """The same draws, coupons and patients, under the load cases of a like device."""
        return replace(self, spectra=tuple(each.condensed() for each in self.points_of(device)))

    def points_of(self, device: Device) -> Iterator[Spectrum]:
        """Every point, in each load case."""
        for case, sources in zip(device.cases, device.sources, strict=True):
            yield Spectrum.of_points(case, self.coupon_conditions, sources)

    def only(self, blocks: tuple[tuple[int, ...], ...]) -> "WeakestLink":
        """Under these blocks of each load case, and no others."""
        if blocks not in self._computed.links:
            cases = [case for case, own in enumerate(blocks) if own]
            spectra = tuple(self.spectra[case].only(blocks[case]) for case in cases)
            self._computed.links[blocks] = replace(
                self, spectra=spectra, weights=self.weights[cases]
            )
        return self._computed.links[blocks].varied(self.scale)

    def on_bench(self, field: Field, source: int) -> "WeakestLink":
        """Under one field at a scale of 1, with no patients, and from several lots."""
        if field not in self._computed.links:
            points = Spectrum.of_points(
                LoadCase((LoadBlock(field),)), self.coupon_conditions, (source,)
            )
            self._computed.links[field] = replace(
                self,
                population=replace(self.population, lots="coarse"),
                spectra=(points.condensed(),),
                weights=np.ones(1),
                scale=1.0,
                patient_scatter=0.0,
            )
        return self._computed.links[field]

    def worst_point(self) -> "WeakestLink":
        """The classical view: the worst point as a coupon, in a median patient."""
        return replace(self, coupons=(), patient_scatter=0.0)

    @property
    def strain_error(self) -> float:
        """The standard deviation of the log of a field's true amplitudes, against the coupons'."""
        return math.hypot(self.field_error, self.coupon_error)

    def log_errors(self, draws: Indices, spectrum: Spectrum) -> Floats:
        """In each draw, ln of the true amplitudes over the stated ones, as far as all share it."""
        own = self.field_error if spectrum.one_field else 0.0
        errors = own * normal_scores(draws, error_of(spectrum.sources[0]))
        return (errors + self.coupon_error * normal_scores(draws, COUPON_STRAIN_ERROR))[:, 0]

    def loadings(self, horizon: float) -> list[tuple[int, float, Loading]]:
        """Each block in a median patient, with its field's number and its scale on that field."""
        found = []
        for spectrum in self.spectra:
            scales, rates = self.scale * np.exp(spectrum.log_scales), np.exp(spectrum.log_rates)
            amplitudes, rows = (
                scales * np.exp(spectrum.log_load),
                spectrum.rows(self.coupon_conditions),
            )
            peaks = amplitudes.max(axis=0)
            for block, scale in enumerate(scales.tolist()):
                column = 0 if spectrum.one_field else block
                rate = cycles_to_reach(rates[block], rates[peaks >= peaks[block]].sum())
                cycles = float(f"{rate * horizon:.12g}")
                loading = Loading(amplitudes[:, block], rows[:, column], cycles)
                found.append((spectrum.sources[column], scale, loading))
        return found

    def probability(self, cycles: float, factors: ArrayLike = 1.0) -> Floats:
        """F as (draws, factors), with every amplitude multiplied by each factor."""
        shifts, chances = self.patients(factors)
        cases = (self.by_mode(spectrum, cycles, shifts) for spectrum in self.spectra)
        total = sum(w * either(case) @ chances for w, case in zip(self.weights, cases, strict=True))
        return np.asarray(np.clip(total, 0.0, 1.0))

    def log_probability(self, cycles: float, factors: ArrayLike = 1.0) -> Floats:
        return log_of(self.probability(cycles, factors))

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

    def responses(self, cycles: float) -> list[Response]:
        """Under its one block, how each mode's hazard rises with the log of the scale."""
        population = replace(self.population, lots="drawn").thinned(RESPONSE_DRAWS)
        (spectrum,), draws, found = self.spectra, population.draws, []
        exposures = self.exposures(spectrum, population.prediction(draws), typical=True)
        for mode, coupon in enumerate(coupon_responses(population, cycles)):
            points = exposures[mode].log_load[..., 0]
            peak, sizing = points.max(axis=1), self.sizing(draws, mode, cycles)
            log_scale = coupon.log_load - peak[:, None]
            loads = log_scale[..., None] + points[:, None]
            hazards = np.exp(interpolated(loads, coupon.log_load, coupon.log_hazard).clip(max=50))
            logs = [self.log_hazard(sizing, h, exposures[mode]) for h in np.moveaxis(hazards, 1, 0)]
            plateau = coupon.log_plateau - peak
            found.append(
                Response(log_scale, np.column_stack(logs), plateau, coupon.article_scatter)
            )
        return found

    def by_mode(self, spectrum: Spectrum, cycles: float, shifts: Floats) -> Floats:
        """Each mode's F on its own, as (modes, draws, shifts), in one load case."""
        if new := [s for s in shifts.tolist() if (spectrum, cycles, s) not in self._computed.risks]:
            computed = np.moveaxis(self._by_mode(spectrum, cycles, np.array(new)), -1, 0)
            self._computed.risks.update(
                zip(((spectrum, cycles, s) for s in new), computed, strict=True)
            )
        return np.stack(
            [self._computed.risks[spectrum, cycles, s] for s in shifts.tolist()], axis=-1
        )

    def exposures(
        self, spectrum: Spectrum, prediction: Prediction, typical: bool = False
    ) -> list[Exposure]:
        """With ``typical``, untested strains have their median effect in every draw."""
        known, peak = self.coupon_conditions, not self.coupons
        return spectrum.exposures(prediction, known, peak, self.field_error, typical)

    def sizing(self, draws: Indices, mode: int, cycles: float) -> Sizing | None:
        """None for the worst point alone."""
        if not self.coupons:
            return None
        who, known = self.population, self.coupon_conditions
        population = who.posterior, tuple((who.group or {}).items()), draws.tobytes()
        return _sizings(self.coupons, known, cycles, self.exponents, *population)[mode]

    def log_hazard(self, sizing: Sizing | None, hazard: Floats, exposure: Exposure) -> Floats:
        """The whole device's in each draw, from each point's as a coupon."""
        if sizing is None:
            return log_of(hazard.max(axis=1))
        return sizing.log_hazard(hazard, self.symmetry * exposure.size)

    def _by_mode(self, spectrum: Spectrum, cycles: float, shifts: Floats) -> Floats:
        log_cycles, batches = math.log(cycles) + spectrum.log_rates, []
        for draws, prediction, exposures in self._batches(spectrum):
            error = np.zeros(())
            if self.strain_error:
                error = self.log_errors(draws, spectrum)[:, None, None]
            reach, modes = np.append(shifts + error.min(), shifts + error.max()), []
            for index, exposure in enumerate(exposures):
                span, total = span_of(exposure, reach, len(shifts)), np.zeros(1)
                sizing = self.sizing(draws, index, cycles)
                for chance, lot in self.population.over_lots(prediction, index, log_cycles):
                    mode = ModeHazard(lot, index, log_cycles, span)
                    hazards = (mode.at_points(exposure, shift + error) for shift in shifts)
                    logs = [self.log_hazard(sizing, hazard, exposure) for hazard in hazards]
                    total = total + chance * failure(np.column_stack(logs))
                modes.append(total)
            batches.append(np.stack(modes))
        distinct = np.searchsorted(np.unique(self.population.draws), self.population.draws)
        return np.concatenate(batches, axis=1)[:, distinct]

    def _batches(self, spectrum: Spectrum) -> Iterable[Batch]:
        """Of the distinct draws, since a bench test repeats some."""
        if spectrum not in self._computed.batches:
            values = len(spectrum.log_rates) * (250 if spectrum.one_field else len(spectrum.size))
            batch = int(np.clip(_VALUES_IN_BATCH // values, 8, _LARGEST_BATCH))
            draws = np.unique(self.population.draws)
            parts = np.split(draws, range(batch, len(draws), batch))
            batches = (
                (part, each, self.exposures(spectrum, each))
                for part, each in zip(parts, map(self.population.prediction, parts), strict=True)
            )
            if not spectrum.one_field:
                return batches
            self._computed.batches[spectrum] = list(batches)
        return self._computed.batches[spectrum]


@lru_cache(maxsize=64)
def _sizings(
    coupons: tuple[Coupon, ...],
    known: CouponConditions,
    cycles: float,
    exponents: Range | None,
    posterior: LifeFit,
    group: tuple[tuple[str, str], ...],
    draws: bytes,
) -> list[Sizing]:
    """The many devices that a verdict tries all have the same coupons."""
    prediction = posterior.prediction(dict(group), draws=np.frombuffer(draws, np.intp))
    return sizings(coupons, known, prediction, cycles, exponents)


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


def failure(log_hazard: Floats) -> Floats:
    return np.asarray(-np.expm1(-np.exp(np.minimum(log_hazard, 50.0))))


def either(by_mode: Floats) -> Floats:
    """The probability that any of the modes along the first axis breaks the device."""
    total = by_mode[0]
    for mode in by_mode[1:]:
        total = total + mode * (1 - total)
    return np.asarray(total)


def log_of(probability: Floats) -> Floats:
    return np.log(np.maximum(probability, 1e-300))
