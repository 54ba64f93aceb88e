"""The verdict on a device: its bench tests and its model, put to the acceptance checks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.device.bench import AppliedLoad, BenchTest, BenchUpdate, conflicts
from nitinol.reliability.device.device import Device
from nitinol.reliability.device.service_loads import Blocks, ServiceLoad, Split, splits
from nitinol.reliability.device.weakest_link import WeakestLink
from nitinol.reliability.findings import Finding
from nitinol.reliability.life.assessment import SpecimenAssessment
from nitinol.reliability.life.checks import untested_findings
from nitinol.reliability.life.question import Question
from nitinol.reliability.probability import Probability
from nitinol.reliability.rounding import probability
from nitinol.reliability.verdict import checks
from nitinol.reliability.verdict.demonstration import SAME_LOAD, WITNESSES, AttributeTest, TestGroup
from nitinol.reliability.verdict.evidence import Evidence, Loading
from nitinol.reliability.verdict.judgement import Demonstration, Ground, Judgement
from nitinol.reliability.verdict.programme import last_that_holds
from nitinol.reliability.verdict.response import Patients, Response


@dataclass(frozen=True, eq=False)
class DeviceAssessment:
    """``before`` is the ``device`` on the coupons' posterior; ``link`` allows for the ``bench``.

    ``others`` are the findings on the fields, which can bar a pass by the model.
    """

    before: WeakestLink
    link: WeakestLink
    device: Device
    specimens: SpecimenAssessment
    bench: Sequence[AppliedLoad] = ()
    update: BenchUpdate | None = None
    others: Sequence[Finding] = ()
    # By field and life. They hold at any scale, so they are shared with every what-if.
    _responses: dict[tuple[int, float], list[Response]] = field(default_factory=dict, repr=False)

    @staticmethod
    def of(link: WeakestLink, device: Device, bench: Sequence[AppliedLoad]) -> "DeviceAssessment":
        who, tested = link.population, link.population.posterior.tested
        mean, pre_strain = tested.nearest(link.coupon_conditions.nominal).tolist()
        specimens = SpecimenAssessment(who.posterior, Question(who.group, mean, pre_strain))
        return DeviceAssessment(link, link, device, specimens).with_bench(bench)

    def with_bench(self, bench: Sequence[AppliedLoad]) -> "DeviceAssessment":
        if not bench:
            return replace(self, link=self.before, bench=(), update=None)
        update = BenchUpdate.of(self.before, bench)
        return replace(self, link=self.before.on_draws(update.draws), bench=bench, update=update)

    def at_scale(self, scale: float) -> "DeviceAssessment":
        """For another design load. The tests stay at the loads that they had."""
        before = self.before.varied(scale=scale)
        link = self.link.varied(scale=scale) if self.bench else before
        return replace(self, before=before, link=link, device=replace(self.device, scale=scale))

    def judge(self, criterion: Criterion) -> Judgement:
        judgement = self.by_model(criterion).given(self._demonstration(criterion))
        return replace(judgement, verdict="inconclusive") if self._contradictions else judgement

    def demonstrated_margin(self, criterion: Criterion) -> float | None:
        """The largest factor on the design's amplitudes, to 1 %, that the tests demonstrate."""

        def holds(factor: float) -> bool:
            shown = self.at_scale(factor * self.device.scale)._demonstration(criterion)
            return shown is not None and shown.holds(criterion)

        highest = max((self.as_stated(each).scale for each in self.bench), default=0.0)
        return last_that_holds([k / 100 for k in range(100, int(100 * highest + 1.001))], holds)

    def by_model(self, criterion: Criterion, only: Blocks | None = None) -> Judgement:
        """The model's verdict on the device, or on ``only`` some blocks of each load case."""
        evidence, specimens = self.evidence, self.specimens
        link = self.link.only(only) if only else self.link
        logs = link.log_probability(criterion.cycles)[:, 0]
        risk, blocks = Probability.of(logs, criterion.credibility), link.loadings(criterion.cycles)
        worst = max((loading for _, _, loading in blocks), key=lambda loading: loading.peak)
        grounds = []
        if len(evidence.lives):
            grounds = _one_of_each(self._block_checks(blocks, criterion))
            if grounds[0].holds and risk.upper <= criterion.limit:
                grounds += self._long_tests_check(link, blocks, criterion)
            grounds += specimens.standing_checks
        rows = link.population.draws
        grounds += checks.pessimistic_priors(specimens.prior_scores, logs, criterion, rows)
        if self.bench and risk.upper <= criterion.limit and all(g.holds for g in grounds):
            grounds += self._few_devices_check(criterion, only)
        loaded = np.vstack([b.conditions[b.amplitude >= b.peak / 2] for _, _, b in blocks])
        others = [
            *specimens.fit_findings,
            *self._bench_findings,
            *self.others,
            *untested_findings(link.coupon_conditions.tested, loaded),
        ]
        population = evidence.population
        if link.population.integrates:
            population = population.replace("a new ", "production, over every ")
        by_count = None if self.bench else evidence.by_count(worst, criterion)
        return Judgement.of(risk, criterion, population, grounds, others, by_count)

    @cached_property
    def evidence(self) -> Evidence:
        return replace(self.specimens.evidence, lives=self.link.coupon_conditions.lives)

    def attribute_test(
        self, load: ServiceLoad, criterion: Criterion, with_model: bool = True
    ) -> AttributeTest:
        """The bench groups that applied one of the design's loads."""
        groups = self._groups(load.source, load.cycles, criterion)
        if not (with_model and self.specimens.trusted):
            return AttributeTest(groups, load.patients)
        if (key := (load.source, load.cycles)) not in self._responses:
            field = self.device.fields[load.source]
            self._responses[key] = self.before.on_bench(field, load.source).responses(load.cycles)
        return AttributeTest(groups, load.patients, self._responses[key])

    def rest_by_model(self, split: Split, criterion: Criterion, limit: float) -> float | None:
        """The model's bound for the blocks that no test applied, if it passes them at ``limit``."""
        if not any(split.rest):
            return 0.0
        if limit <= 0:
            return None
        judged = self.by_model(replace(criterion, reliability=1 - limit), split.rest)
        return judged.risk.upper if judged.verdict == "met" else None

    def _demonstration(self, criterion: Criterion) -> Demonstration | None:
        """The bounds of the loads that were tested, and the model's for the rest, add up."""
        conflict = any(f.code == "bench-test-conflict" for f in self._bench_findings)
        if not self.bench or conflict:
            return None
        tested = sorted({each.serves for each in self.bench})
        subsets = (s for n in range(len(tested), 0, -1) for s in combinations(tested, n))
        every = [split for each in subsets for split in splits(self.device, each, criterion.cycles)]
        found = []
        for with_model in (False, True):
            for split in every:
                found.append(self._demonstrated(split, criterion, with_model))
                if found[-1].holds(criterion):
                    return found[-1]
        return min(found, key=lambda each: each.upper)

    def _demonstrated(self, split: Split, criterion: Criterion, with_model: bool) -> Demonstration:
        plain = [self.attribute_test(load, criterion, False) for load in split.tested]
        with_model = with_model and self.specimens.trusted and all(t.survivors for t in plain)
        tests = [self.attribute_test(load, criterion, with_model) for load in split.tested]
        upper = sum(test.bound(criterion.credibility) for test in tests)
        text = "; ".join(str(self.as_stated(each)) for each in self.bench) + "."
        if any(split.rest):
            rest = self.rest_by_model(split, criterion, criterion.limit - upper)
            upper += 1.0 if rest is None else rest
            if rest is None:
                text += " The other load blocks are neither demonstrated nor passed by the model."
            else:
                text += (
                    f" For the other load blocks, the model adds {probability(rest, side='up')}."
                )
        return Demonstration(min(upper, 1.0), with_model or any(split.rest), text)

    def as_stated(self, load: AppliedLoad) -> BenchTest:
        """The test, with its scale on the present design's load."""
        own = self.device.scale_of(load.source) if load.source == load.serves else 1.0
        return replace(load.test, scale=load.scale / (self.device.scale * own))

    def _block_checks(
        self, blocks: Sequence[tuple[int, float, Loading]], criterion: Criterion
    ) -> Iterator[Ground]:
        for source, scale, loading in blocks:
            survivors, fractures = self._devices(source, scale, loading, criterion)
            yield checks.reached_life(self.evidence, loading, survivors)
            if self.specimens.late_mode_is_open(loading):
                load, bound = ServiceLoad(source, Patients(np.array([scale])), loading.cycles), 1.0
                if survivors:
                    bound = self.attribute_test(load, criterion).bound(criterion.credibility)
                yield self.specimens.late_mode_check(loading, criterion, bound)
            yield checks.fractures(self.evidence, loading, fractures)

    def _groups(self, source: int, cycles: float, criterion: Criterion) -> list[TestGroup]:
        """The bench groups that count for one of the design's fields."""
        serving = (each for each in self.bench if each.serves == source)
        return [each.group(cycles, criterion.credibility) for each in serving]

    def _devices(
        self, source: int, scale: float, loading: Loading, criterion: Criterion
    ) -> tuple[int, int]:
        """Those that survived a block at its load or above, and that fractured at it or below."""
        groups = self._groups(source, loading.cycles, criterion)
        return (
            sum(group.survivors for group in groups if SAME_LOAD * group.load >= scale),
            sum(group.fractures for group in groups if group.load <= SAME_LOAD * scale),
        )

    def _few_devices_check(self, criterion: Criterion, only: Blocks | None) -> list[Ground]:
        tested = sorted({each.serves for each in self.bench})
        loads = splits(self.device, tested, criterion.cycles)[-1].tested
        bound = max(
            self.attribute_test(each, criterion).bound(criterion.credibility) for each in loads
        )
        if checks.enough_devices(bound, criterion):
            return []
        alone = self.with_bench(()).by_model(criterion, only)
        checks_hold = all(ground.holds for ground in alone.grounds[:-1])
        return [checks.few_devices(bound, checks_hold and alone.risk.upper <= criterion.limit)]

    def _long_tests_check(
        self, link: WeakestLink, blocks: Sequence[tuple[int, float, Loading]], criterion: Criterion
    ) -> list[Ground]:
        evidence, upper = self.evidence, 1.0
        long = np.ones(len(evidence.lives), dtype=bool)
        for source, scale, loading in blocks:
            if self._devices(source, scale, loading, criterion)[0] < WITNESSES:
                long &= evidence.with_long_tests(loading)
        if long[evidence.lives.at_telling_loads].all():
            return []
        if long.any():
            known = link.coupon_conditions
            fewer = replace(known, tested=known.tested.only(evidence.lives.conditions[long]))
            logs = replace(link, coupon_conditions=fewer).log_probability(criterion.cycles)[:, 0]
            upper = Probability.of(logs, criterion.credibility).upper
        return [checks.long_tests_alone(upper, criterion)]

    @cached_property
    def _contradictions(self) -> list[Finding]:
        sources = {each.source for each in self.bench}
        by_field = ([(b.test, b.scale) for b in self.bench if b.source == s] for s in sources)
        return [finding for tests in by_field for finding in conflicts(tests)]

    @property
    def _bench_findings(self) -> list[Finding]:
        return [*self._contradictions, *(self.update.findings() if self.update else ())]


def _one_of_each(grounds: Iterator[Ground]) -> list[Ground]:
    """For each check, the first block that fails it, or else the first block."""
    kept: dict[str, Ground] = {}
    for ground in grounds:
        if kept.setdefault(ground.rule, ground).holds and not ground.holds:
            kept[ground.rule] = ground
    return list(kept.values())
