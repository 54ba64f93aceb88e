"""Everything that a device study found out."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from nitinol.reliability.data.fields.field import SIZE_UNIT
from nitinol.reliability.device.attribution import Attribution, attribute
from nitinol.reliability.device.bench import BenchUpdate
from nitinol.reliability.device.coverage import Coverage, transformation_findings
from nitinol.reliability.device.device import Device
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference import reliance
from nitinol.reliability.life.assessment import Assessment
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.units import format_number
from nitinol.reliability.verdict.device import DeviceRules
from nitinol.reliability.verdict.device_rules import bench_vouches
from nitinol.reliability.verdict.prior_rules import rests_on_prior
from nitinol.studies.device import locations
from nitinol.studies.device.answers import Answers
from nitinol.studies.device.discretisation import Convergence
from nitinol.studies.device.sensitivity import Shift, reversal_findings
from nitinol.studies.device.sweeps import Swept

if TYPE_CHECKING:
    from nitinol.reliability.device.dang_van import DangVanField

_FEWEST_MEAN_DRAWS = 20
_SIZE_DRAWS = 500


@dataclass(eq=False)
class Examination:
    """``before`` are the answers without the bench test; with none, they are the ``answers``."""

    device: Device
    answers: Answers
    before: Answers
    bench: BenchUpdate | None
    convergence: Convergence | None = None
    dang_van: "DangVanField | None" = None
    sweeps: list[Swept] = field(default_factory=list)
    shifts: list[Shift] = field(default_factory=list)

    @property
    def posterior(self) -> LifePosterior:
        return self.answers.link.population.posterior

    @cached_property
    def shares(self) -> Attribution:
        return attribute(self.answers.link, self.device, self.answers.criterion)

    @cached_property
    def points(self) -> list[locations.Point]:
        return locations.ranked_points(self.device, self.shares, locations.RANKED)

    @cached_property
    def regions(self) -> list[locations.Region]:
        return locations.regions(self.answers, self.device, self.shares)

    @cached_property
    def coverage(self) -> Coverage:
        answers = self.answers
        cycles, pre_strains = answers.criterion.cycles, answers.settings.coupon.pre_strains
        return Coverage.of(answers.link, self.device, self.shares, cycles, pre_strains)

    @cached_property
    def assessment(self) -> Assessment:
        tested = self.coverage.mean_strain.tested
        group, criterion = self.answers.settings.for_group, self.answers.criterion
        return Assessment(self.posterior, criterion, group, float(np.clip(0.0, *tested)))

    @cached_property
    def coupon_size(self) -> list[float] | None:
        """The 5, 50 and 95 % points of the coupon's effective size."""
        link = self.answers.link.thinned(_SIZE_DRAWS)
        if not link.coupons:
            return None
        prediction = link.population.prediction(link.population.draws)
        sizes = link.coupons[0].effective_size(prediction, self.answers.criterion.cycles)
        return [float(size) for size in np.quantile(sizes, [0.05, 0.5, 0.95])]

    @property
    def size(self) -> float | None:
        sizes = self.device.field.size
        return None if sizes is None else self.device.symmetry * float(sizes.sum())

    @cached_property
    def rules(self) -> DeviceRules:
        answers, coverage = self.answers, self.coverage
        return DeviceRules(
            answers.link,
            self.device,
            answers.settings.coupon.pre_strains,
            self.bench.test if self.bench else None,
            self.dang_van.excesses(answers.criterion) if self.dang_van else (),
            [
                *(self.bench.findings() if self.bench else ()),
                *(self.convergence.findings(answers) if self.convergence else ()),
            ],
            {
                "mean_strain": coverage.mean_strain.share_outside,
                "pre_strain": coverage.pre_strain.share_outside,
            },
        )

    def advice(self) -> list[Finding]:
        """The findings that no verdict depends on."""
        return [
            *(f for f in self.assessment.advice() if f.code != "beyond-tested-load"),
            *self._size_findings(),
            *self.coverage.findings(self.posterior),
            *transformation_findings(self.device, self.posterior),
            *self._standing(),
            *reversal_findings(self.shifts),
        ]

    def results(self) -> dict[str, Any]:
        device, field = self.device, self.device.field
        names = [locations.case_name(device, index) for index in range(len(device.cases))]
        return {
            **self.answers.results(),
            "worst_point": {
                "amplitude": self.coverage.amplitude.field and self.coverage.amplitude.field[1],
                "safety_factor": self.answers.worst_point_margin.value,
            },
            "field": {
                "points": len(field),
                "measure": None if field.size is None else field.measure,
                "size": self.size,
                "coupon_size": self.coupon_size and self.coupon_size[1],
            },
            "mode_shares": dict(zip(self.posterior.model.causes, self.shares.modes, strict=True)),
            "points": self.points,
            "regions": self.regions,
            "cases": [
                {"case": name, "weight": weight, "share": share}
                for name, weight, share in zip(
                    names, device.weights, self.shares.cases, strict=True
                )
            ],
            "coverage": self.coverage,
            "sweeps": self.sweeps,
            "mesh_convergence": self.convergence,
            "bench": self._bench_results(),
            "dang_van": self._dang_van_results(),
            "sensitivity": self.shifts,
        }

    def _bench_results(self) -> dict[str, Any] | None:
        if self.bench is None:
            return None
        kept = ("expected_fractures", "p_value", "effective_draws")
        return {"risk_before": self.before.headline} | {k: getattr(self.bench, k) for k in kept}

    def _dang_van_results(self) -> dict[str, Any] | None:
        if (found := self.dang_van) is None:
            return None
        worst = None if found.worst is None else self.device.field.label(found.worst)
        kept = ("cycles", "risk", "safety_factor", "transforming")
        return {"point": worst} | {key: getattr(found, key) for key in kept}

    def _size_findings(self) -> Iterator[Finding]:
        field, settings = self.device.field, self.answers.settings
        if field.size is not None and (depth := settings.coupon.layer_depth):
            message = (
                f"Where the tests' size at risk is not in {SIZE_UNIT[field.measure]}, an area is "
                f"taken to stand for a layer {format_number(depth)} mm deep, as the study states."
            )
            yield Finding("size-converted", "note", message)

    def _standing(self) -> Iterator[Finding]:
        risk, criterion = self.answers.headline, self.answers.criterion
        draws, link = self.posterior.draws, self.before.link
        if link.population.integrates:
            link = replace(link, population=replace(link.population, lots="drawn", chosen=None))
        if risk.lower < 0.5:
            logs = link.log_headline(criterion.cycles)[:, 0]
            yield from (
                replace(f, severity="warning") for f in rests_on_prior(draws, logs, "the device")
            )
        yield from reliance.close_call(risk, criterion, "the device")
        worst = self.answers.worst_point_margin.value
        vouched = bench_vouches(self.rules.bench, self.device, criterion.cycles)
        if risk.upper <= criterion.limit and worst is not None and worst < 1 and not vouched:
            yield Finding(
                "worst-point-above-allowable",
                "warning",
                "The worst point is above the coupons' allowable amplitude. The device meets the "
                "limit only because less material is so loaded than in a coupon.",
                "Support that with a bench test of whole devices, or lower the amplitude.",
            )
        if risk.upper <= criterion.limit < risk.mean:
            message = (
                "The device's bound meets the limit but its mean risk does not: in a few per cent "
                "of the posterior, fracture is likely."
            )
            yield Finding("mean-above-limit", "warning", message, "Add margin, or test more.")
        if risk.mean_draws < _FEWEST_MEAN_DRAWS:
            message = "A handful of draws carry the device's mean risk."
            yield Finding("few-draws-carry-mean", "note", message, "Rely on the upper bound.")
