"""The verdict on a device."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.device.bench import BenchTest
from nitinol.reliability.device.device import Device
from nitinol.reliability.device.weakest_link import WeakestLink
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.summaries import Probability
from nitinol.reliability.life.conditions import CONDITIONS
from nitinol.reliability.verdict import device_rules
from nitinol.reliability.verdict.demands import Demand, Uncovered
from nitinol.reliability.verdict.evidence import Evidence
from nitinol.reliability.verdict.judgement import Ground, Judgement, MetUpTo, met_up_to
from nitinol.reliability.verdict.specimen import SpecimenRules

_FEW_DRAWS = 400
_MAINLY = 0.5


@dataclass(frozen=True, eq=False)
class DeviceRules:
    """``link`` is the ``device`` on draws that already allow for the ``bench`` test.

    The coupons had the ``pre_strains``, which are two in bending. ``dang_van`` has that criterion's
    excesses, and ``others`` the findings of the device's own checks. ``shares`` gives the share of
    the risk at an untested "mean_strain" and "pre_strain"; it only chooses between two failures.
    """

    link: WeakestLink
    device: Device
    pre_strains: tuple[float, float] = (0.0, 0.0)
    bench: BenchTest | None = None
    dang_van: Sequence[Finding] = ()
    others: Sequence[Finding] = ()
    shares: Callable[[], Mapping[str, float | None]] = dict

    def judge(self, criterion: Criterion, ways_on: bool = True) -> Judgement:
        """With ``ways_on``, also search for what is met."""
        judgement = self._judged(self.coupons, criterion)
        if ways_on and judgement.verdict == "inconclusive":
            return replace(judgement, met_up_to=self._met_up_to(criterion))
        return judgement

    def on(self, link: WeakestLink) -> "DeviceRules":
        """For a like device on the same posterior, whose coupons need not be examined again."""
        rules = replace(self, link=link)
        vars(rules)["coupons"] = self.coupons
        return rules

    @cached_property
    def coupons(self) -> SpecimenRules:
        """At the tested conditions that are nearest to their field's, or else to none."""
        population, nominal = self.link.population, self.link.tested.nominal
        tested = {c.name: c.of(population.posterior.lives) for c in CONDITIONS}
        mean, pre_strain = (
            float(values[np.abs(values - nominal.get(name, 0.0)).argmin()]) if len(values) else 0.0
            for name, values in tested.items()
        )
        return SpecimenRules(population.posterior, population.group, mean, pre_strain=pre_strain)

    def _evidence(self, coupons: SpecimenRules) -> Evidence:
        lives = self.link.tested.labelled(coupons.evidence.lives)
        return replace(coupons.evidence, lives=lives, pre_strain=None)

    def _demands(self, coupons: SpecimenRules, cycles: float) -> list[list[Demand]]:
        link, evidence = self.link, self._evidence(coupons)
        return [
            Demand.all_of(c, link.scale, cycles, evidence, link.tested) for c in self.device.cases
        ]

    def _uncovered(self, coupons: SpecimenRules, criterion: Criterion) -> list[list[Uncovered]]:
        by_case, tested = self._demands(coupons, criterion.cycles), self.link.tested
        found = [[Uncovered.of(demand, self.pre_strains) for demand in case] for case in by_case]
        if not tested.envelopes:
            return found
        strengths = coupons.prediction.log_strength(criterion.cycles, criterion.limit, 1e-3)
        allowable = math.exp(np.quantile(strengths, 1 - criterion.credibility))
        return [[each.beside(tested, allowable) for each in case] for case in found]

    def _judged(self, coupons: SpecimenRules, criterion: Criterion) -> Judgement:
        evidence, link = self._evidence(coupons), self.link
        logs = link.log_headline(criterion.cycles)[:, 0]
        risk, by_count, grounds = Probability.of(logs, criterion.credibility), None, []
        if len(evidence.lives):
            found = self._uncovered(coupons, criterion)
            demands = [u.demand for case in found for u in case if u.demand.amplitude.any()]
            grounds = [
                device_rules.tested_at_all(evidence, demands),
                self._untested(coupons, criterion, found, risk.upper <= criterion.limit),
                *self._at_its_loads(coupons, criterion),
                *device_rules.bench_fractures(self.bench, self.device, criterion),
                *coupons.at_any_load(criterion),
                *coupons.unlearnt.can_move(logs, criterion, link.population.draws),
            ]
            worst = max((d.loaded_levels()[0] for d in demands), key=lambda level: level.peak)
            by_count = worst.evidence.by_count(worst.peak, criterion, worst.mean)
        population = evidence.population
        if link.population.integrates:
            population = population.replace("a new ", "production, over every ")
        others = [*coupons.fit_findings, *self._no_sizes(), *self.others]
        return Judgement.of(risk, criterion, population, grounds, others, by_count)

    def _at_its_loads(
        self, coupons: SpecimenRules, criterion: Criterion, vouched: bool | None = None
    ) -> list[Ground]:
        """Rules 2 and 5, for both of which a bench test can vouch."""
        device, link, cycles = self.device, self.link, criterion.cycles
        if vouched is None:
            vouched = device_rules.bench_vouches(self.bench, device, cycles)
        demands = [demand for case in self._demands(coupons, cycles) for demand in case]
        counted = device_rules.fractures(demands, criterion)
        if vouched and not counted.holds:
            counted = Ground(counted.rule, f"{counted.detail}; the bench test stands in for them")
        # The coupons alone say how the worst point would fare as one, so no bench test counts here.
        population = replace(link.population, chosen=None, lots="drawn").thinned(_FEW_DRAWS)
        worst = replace(link.worst_point(), population=population, weights=np.ones(1))
        chance = max(
            float(replace(worst, spectra=(case,)).probability(cycles).max(axis=0).mean())
            for case in link.spectra
        )
        return [counted, device_rules.smallness(chance, [*self.dang_van], vouched, device, cycles)]

    def _untested(
        self,
        coupons: SpecimenRules,
        criterion: Criterion,
        found: list[list[Uncovered]],
        within: bool,
    ) -> Ground:
        uncovered, passes = [each for case in found for each in case], within
        if within and any(each.doubtful for each in uncovered):
            cases = tuple(
                replace(case, blocks=tuple(each.doubled() for each in blocks))
                for case, blocks in zip(self.device.cases, found, strict=True)
            )
            device = replace(self.device, cases=cases)
            doubled = replace(self, link=self.link.loaded_as(device), device=device, dang_van=())
            vouched = device_rules.bench_vouches(self.bench, self.device, criterion.cycles)
            logs = doubled.link.log_headline(criterion.cycles)[:, 0]
            grounds = doubled._at_its_loads(coupons, criterion, vouched)
            grounds += coupons.unlearnt.can_move(logs, criterion, self.link.population.draws)
            bound = Probability.of(logs, criterion.credibility).upper
            passes = bound <= criterion.limit and all(ground.holds for ground in grounds)
        decisive = {"mean_strain", "pre_strain", "life"}
        if not within and any(each.points.any() for each in uncovered):
            decisive = {name for name, share in self.shares().items() if (share or 0.0) > _MAINLY}
        return device_rules.untested_conditions(uncovered, passes, decisive, within)

    def _no_sizes(self) -> list[Finding]:
        message = (
            "The field gives no volume or area for its points. The answer is for the worst point "
            "alone, as if it were one coupon; the whole device may be likelier to break."
        )
        action = "Export each point's volume (IVOL in Abaqus) or area with the field."
        return [Finding("no-sizes", "critical", message, action)] * (self.device.field.size is None)

    def _met_up_to(self, criterion: Criterion) -> MetUpTo:
        coupons, link = self.coupons, self.link
        standing = [*coupons.fit_findings, *self._no_sizes(), *self.others]
        hopeless = any(finding.severity == "critical" for finding in standing)
        few = link.stratified(link.log_headline(criterion.cycles)[:, 0], _FEW_DRAWS)

        def met(factor: float, cycles: float) -> bool:
            """Most of the designs that fail do so on a few draws, which are far quicker."""
            bench = self.bench and replace(self.bench, scale=self.bench.scale / factor)
            return not hopeless and all(
                replace(self, link=draws.varied(scale=link.scale * factor), bench=bench)
                ._judged(coupons, replace(criterion, cycles=cycles))
                .verdict
                == "met"
                for draws in (few, link)
            )

        peak = link.scale * max(float(case.amplitudes().max()) for case in self.device.cases)
        tested = [self._evidence(coupons).tested_life(load, None) for load in (peak, 0.0)]
        return met_up_to(
            met, 1.0, criterion.cycles, tested, lambda x: f"{x:g} times its amplitudes", step=0.05
        )
