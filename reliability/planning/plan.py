"""Ranking candidate programmes by the chance that they demonstrate the criterion."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.device.risk import DeviceRisk
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import SIMULATED, Finding, Findings, gravest_first
from nitinol.reliability.frames import labelled_frame
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.jobs.running import run_jobs
from nitinol.reliability.life.checks import fit_findings
from nitinol.reliability.life.fitted import Strain
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.planning.programme import Programme
from nitinol.reliability.planning.ranking import Ranked, Ranking
from nitinol.reliability.planning.trials import Goal, Prospect, Trial, run_trial, verdict_on
from nitinol.reliability.plots.drawing import drawn
from nitinol.reliability.plots.planning import chances
from nitinol.reliability.units import LoadKind, parse_load, parse_scatter, parse_strain

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

MAX_SIMULATIONS = 10_000
Task = tuple[Programme, int, tuple[int, ...]]
_MANY_INCONCLUSIVE = 0.1
# No further coupons, of the kind that a plan simulates, would clear these.
_OF_THE_FIELD = (
    *("no-sizes", "beyond-tested-mean-strain", "beyond-tested-pre-strain"),
    *("mesh-not-converged", "bench-test-conflict", "dang-van-exceeded", "no-shakedown"),
)


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Ranking):
    """What ``plan_tests`` gives: the candidates in ``ranked``, best first."""

    @staticmethod
    def of(
        goal: Goal, candidates: Sequence[tuple[str, Programme]], trials: list[list[Any]]
    ) -> "Plan":
        ranked = [
            Ranked(name, programme, Prospect.of([Trial(**t) for t in runs], goal.criterion))
            for (name, programme), runs in zip(candidates, trials, strict=True)
        ]
        ranked.sort(key=lambda each: (-each.prospect.probability, each.prospect.machine_days))
        now = float(np.exp(np.quantile(goal.log_risks(goal.posterior), goal.criterion.credibility)))
        return Plan(goal, ranked, now, len(trials[0]))

    @property
    def table(self) -> "DataFrame":
        """A row for each candidate, with its ``probability`` of a pass and its ``machine_days``."""
        return labelled_frame(self.results()["candidates"], self.goal.posterior.simulated)

    @cached_property
    def findings(self) -> Findings:
        """What to know before relying on the ranking."""
        fit = [*[SIMULATED] * self.goal.posterior.simulated, *fit_findings(self.goal.posterior)]
        return gravest_first([*fit, *_findings(self), *_obstacles(self.goal)])

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Each candidate's chance against its machine-days."""
        return drawn(partial(chances, self), ax, self.goal.posterior.simulated)

    def __repr__(self) -> str:
        return "Simulated data. " * self.goal.posterior.simulated + self.sentence()


def plan_tests(
    subject: LifePosterior | DeviceRisk,
    candidates: Mapping[str, Programme],
    *,
    design_load: float | str | None = None,
    criterion: Criterion | None = None,
    group: Group = None,
    mean_strain: Strain = None,
    simulations: int = 100,
    seed: int = 0,
    pre_strain: Strain = None,
    patient_scatter: float | str = 0.0,
) -> Plan:
    """Simulate each named programme, refit, and count how often the verdict is "met".

    The ``subject`` is a posterior with a ``design_load``; or a device's risk, which brings its own
    criterion and group. The new tests run at ``mean_strain``, after ``pre_strain``.
    """
    if not candidates or not 2 <= simulations <= MAX_SIMULATIONS:
        raise InputError(f"A plan needs a candidate, and from 2 to {MAX_SIMULATIONS} simulations.")
    mean = None if mean_strain is None else parse_strain(mean_strain, "mean strain")
    pre = None if pre_strain is None else parse_strain(pre_strain, "pre-strain")
    scatter = parse_scatter(patient_scatter, "patient scatter")
    if isinstance(subject, DeviceRisk):
        if design_load or criterion or group or scatter:
            raise InputError(
                "A device has its own loads, patients, criterion and group.", "Leave them out."
            )
        goal = device_goal(subject, mean, pre)
    elif design_load is None:
        raise InputError("The plan has nothing to demonstrate.", "Give a design_load, or a device.")
    else:
        load = parse_load(design_load, subject.lives.kind, "design load")
        goal = Goal(
            subject,
            criterion or Criterion(),
            load,
            group,
            mean,
            pre_strain=pre,
            patient_scatter=scatter,
        )
    named = [(name, with_loads(p, goal.posterior.lives.kind)) for name, p in candidates.items()]
    return Plan.of(goal, named, simulated_trials(goal, [p for _, p in named], simulations, seed))


def device_goal(device: DeviceRisk, mean_strain: float | None, pre_strain: float | None) -> Goal:
    """Unless they are given, new coupons have the conditions that stand for the tested ones."""
    usual = device.rules.specimens.prediction
    return Goal(
        device.posterior,
        device.criterion,
        device,
        device.group,
        usual.mean_strain if mean_strain is None else mean_strain,
        pre_strain=usual.pre_strain if pre_strain is None else pre_strain,
    )


def with_loads(programme: Programme, kind: LoadKind) -> Programme:
    """The programme with levels such as "0.45%" as numbers."""
    return replace(programme, levels=tuple(parse_load(x, kind, "level") for x in programme.levels))


def simulated_trials(
    goal: Goal, programmes: list[Programme], count: int, seed: int, checkpoints: Path | None = None
) -> list[list[Any]]:
    """Each programme's trials in JSON form. Finished ones wait in ``checkpoints``."""
    truths = goal.truths(count, seed).tolist()
    # A trial's seed follows from the programme itself, so no other candidate can change it.
    tasks: dict[str, Task] = {
        f"{programme} {trial}": (
            programme,
            truth,
            (seed, trial, zlib.crc32(repr(programme.levels).encode())),
        )
        for trial, truth in enumerate(truths)
        for programme in programmes
    }
    results = run_jobs(_trial, goal, tasks, checkpoints, "Simulating and refitting")
    return [[results[f"{programme} {trial}"] for trial in range(count)] for programme in programmes]


def _trial(goal: Goal, task: Task) -> dict[str, Any]:
    return asdict(run_trial(goal, *task))


def _findings(ranking: Ranking) -> list[Finding]:
    goal, best, found = ranking.goal, ranking.ranked[0], []
    if verdict_on(goal, goal.posterior).verdict == "met":
        message = "The bound is within the limit already, without further tests."
        found.append(Finding("already-demonstrated", "note", message))
    if names := [r.name for r in ranking.ranked if r.prospect.inconclusive > _MANY_INCONCLUSIVE]:
        message = (
            f"After {', '.join(names)}, more than a tenth of the refits were inconclusive: the "
            "sampler failed, or a rule of the verdict stood in the way of a pass."
        )
        found.append(Finding("plan-inconclusive", "warning", message, "Run longer, or add levels."))
    if len(ranking.ranked) > 1:
        first, second = best.prospect, ranking.ranked[1].prospect
        error = np.hypot(first.probability_mc_error, second.probability_mc_error)
        if first.probability - second.probability < 2 * error:
            message = (
                "The first two candidates' chances are within Monte Carlo error of each other."
            )
            action = "Choose by cost, or ask for more simulations."
            found.append(Finding("plan-close-call", "note", message, action))
    return found


def _obstacles(goal: Goal) -> list[Finding]:
    """What would keep the device's verdict inconclusive, however low its bound became."""
    found = (
        goal.subject.rules.judge(goal.criterion).findings
        if isinstance(goal.subject, DeviceRisk)
        else ()
    )
    codes = {f.code for f in found if f.severity == "critical" and f.code in _OF_THE_FIELD}
    message = (
        "Further coupons may not clear these critical findings on the device, and the chances "
        f"allow for that: {', '.join(sorted(codes))}."
    )
    return [Finding("plan-not-enough", "warning", message, "Settle those first.")] * bool(codes)
