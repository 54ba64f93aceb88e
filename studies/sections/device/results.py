"""A device's risk with all else that its study asked for, and their JSON form."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from nitinol.reliability.device import locations
from nitinol.reliability.device.bench import listed
from nitinol.reliability.device.field_error import FieldError
from nitinol.reliability.device.implants import Implants
from nitinol.reliability.device.risk import DeviceRisk
from nitinol.reliability.device.sensitivity import Shift
from nitinol.reliability.device.sweeps import Swept
from nitinol.reliability.rounding import mean_and_bound
from nitinol.reliability.verdict.judgement import Judgement
from nitinol.studies.sections.device.settings import Settings


@dataclass(frozen=True, eq=False)
class Results:
    found: DeviceRisk
    settings: Settings
    sweeps: list[Swept]
    shifts: list[Shift]

    @property
    def horizons(self) -> list[float]:
        return list(dict.fromkeys([self.found.criterion.cycles, *self.settings.at_cycles]))

    @property
    def judgement(self) -> Judgement | None:
        return self.found.plain_judgement if self.settings.judge else None

    @cached_property
    def implants(self) -> Implants:
        return self.found.answers.implants(self.settings.implants)

    @cached_property
    def field_error(self) -> FieldError:
        """How large an error a pass can bear is only searched for if a verdict is asked for."""
        found = self.found
        if self.settings.judge:
            return found.field_error
        return FieldError.of(found.answers, found.rules, None)

    def sentence(self) -> str:
        judgement = self.judgement
        said = [self.found.answers.sentence(judgement)]
        if judgement and (margin := self.found.demonstrated_margin):
            return f"{said[0]} They show the criterion at up to {margin:g} times its amplitudes."
        if judgement and judgement.upper is None:
            return said[0]
        said.append(self.field_error.text)
        if (lent := self.found.borrowing) and lent.risk:
            said.append(
                f"Without the earlier tests of {lent.source}, the bound is "
                f"{mean_and_bound(lent.risk)[1]}."
            )
        return " ".join(said)

    def as_json(self) -> dict[str, Any]:
        device, field, answers = self.found.device, self.found.device.field, self.found.answers
        names = [locations.case_name(device, index) for index in range(len(device.cases))]
        return {
            "risk": [
                {"cycles": n, **asdict(answers.risk(n)), **answers.size_extremes(n)}
                for n in self.horizons
            ],
            "safety_factor": answers.margin.value,
            "safety_factor_mc_error": answers.margin.mc_error,
            "demonstrated_margin": self.judgement and self.found.demonstrated_margin,
            "field_error": self.field_error,
            "borrowing": self.found.borrowing,
            "implants": self.implants,
            "lots": self.settings.lots,
            "for_group": self.settings.for_group,
            "worst_point": {
                "amplitude": self.found.coverage.amplitude.field
                and self.found.coverage.amplitude.field[1],
                "safety_factor": self.found.answers.worst_point_margin.value,
            },
            "field": {
                "points": len(field),
                "measure": None if field.size is None else field.measure,
                "size": self.found.size,
                "coupon_size": self.found.coupon_size and self.found.coupon_size[1],
            },
            "mode_shares": dict(
                zip(self.found.posterior.model.causes, self.found.shares.modes, strict=True)
            ),
            "points": locations.ranked_points(device, self.found.shares, locations.RANKED),
            "hot_spots": self.found.picture.hot_spots if self.found.picture else [],
            "regions": self.found.regions,
            "cases": [
                {"case": name, "weight": weight, "share": share}
                for name, weight, share in zip(
                    names, device.weights, self.found.shares.cases, strict=True
                )
            ],
            "coverage": self.found.coverage,
            "sweeps": self.sweeps,
            "mesh_convergence": self.found.convergence,
            "bench": self._bench_results(),
            "dang_van": self._dang_van_results(),
            "sensitivity": self.shifts,
        }

    def _bench_results(self) -> dict[str, Any] | None:
        if self.found.bench is None:
            return None
        kept = ("expected_fractures", "p_value", "effective_draws")
        groups = [
            {key: getattr(test, key) for key in ("devices", "fractures", "cycles", "scale")}
            | {"file": test.field and test.field.source, "expected_fractures": expected}
            for test, expected in zip(
                listed(self.found.bench_test), self.found.bench.expected, strict=True
            )
        ]
        return {"risk_before": self.found.before.headline, "groups": groups} | {
            k: getattr(self.found.bench, k) for k in kept
        }

    def _dang_van_results(self) -> dict[str, Any] | None:
        if (found := self.found.dang_van) is None:
            return None
        worst = None if found.worst is None else self.found.device.field.label(found.worst)
        kept = ("cycles", "risk", "safety_factor", "transforming")
        return {"point": worst} | {key: getattr(found, key) for key in kept}
