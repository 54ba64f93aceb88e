"""Ranking candidate programmes by the chance that they demonstrate the criterion."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.device.bench import MAX_GROUPS
from nitinol.reliability.device.device import require_positive
from nitinol.reliability.device.risk import DeviceRisk
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import SIMULATED, Finding, Findings, gravest_first
from nitinol.reliability.frames import labelled_frame
from nitinol.reliability.inference.draws import Group
from nitinol.reliability.jobs.running import run_jobs
from nitinol.reliability.life.checks import fit_findings
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.question import Question, Strain
from nitinol.reliability.planning.device_trials import judge_outcome, simulated_fractures
from nitinol.reliability.planning.goal import Goal, Truth
from nitinol.reliability.planning.plots import chances
from nitinol.reliability.planning.programme import Programme
from nitinol.reliability.planning.prospect import Prospect, Trial
from nitinol.reliability.planning.ranking import Ranked, Ranking
from nitinol.reliability.planning.trials import run_trial
from nitinol.reliability.plots.drawing import drawn
from nitinol.reliability.rounding import percent
from nitinol.reliability.units import parse_load, parse_quantity, parse_scatter, parse_strain

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

MAX_SIMULATIONS = 10_000
# With a truth and a seed for specimens, or with the fractures at each overload for devices.
Task = tuple[Programme, Truth | None, tuple[int, ...]]
_MANY_INCONCLUSIVE = 0.1


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Ranking):
    """The candidate test programmes in order of merit, as ``plan_tests`` returns them.

    Attributes
    ----------
    goal
        What the tests are to show.
    ranked
        The candidates, by falling probability of a pass and then by rising machine time.
    now
        The model's upper bound on the probability of fracture, before any further test.
    simulations
        The number of simulated runs behind each probability of a pass.
    """

    @staticmethod
    def of(
        goal: Goal, candidates: Sequence[tuple[str, Programme]], trials: list[list[Any]]
    ) -> "Plan":
        """Rank programmes by their simulated runs.

        Parameters
        ----------
        goal
            What the tests are to show.
        candidates
            Each programme's name, with the programme.
        trials
            For each candidate, its runs as dictionaries with the fields of a ``Trial``.

        Returns
        -------
        Plan
            The candidates, best first.
        """
        ranked = [
            Ranked(name, programme, Prospect.of([Trial(**t) for t in runs], goal.criterion))
            for (name, programme), runs in zip(candidates, trials, strict=True)
        ]
        ranked.sort(key=lambda each: (-each.prospect.probability, each.prospect.machine_days))
        drawn_at_random = sum(not trial["chosen"] for trial in trials[0])
        return Plan(goal, ranked, goal.judgement.risk.upper, drawn_at_random)

    @property
    def table(self) -> "DataFrame":
        """A row for each candidate, with its ``probability`` of a pass, its errors and cost."""
        return labelled_frame(self.results()["candidates"], self.goal.simulated)

    @cached_property
    def findings(self) -> Findings:
        """What to know before relying on the ranking."""
        simulated = [SIMULATED] if self.goal.simulated else []
        fit = fit_findings(self.goal.posterior)
        return gravest_first([*simulated, *fit, *_findings(self), *_obstacles(self.goal)])

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Plot each candidate's probability of a pass against its machine-days.

        The probabilities that an unsafe design passes, and that a sound one fails, are shown too.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default, those of a new figure.

        Returns
        -------
        Axes
            The axes with the plot.
        """
        return drawn(partial(chances, self), ax, self.goal.simulated)

    def __repr__(self) -> str:
        return f"Simulated data. {self.sentence()}" if self.goal.simulated else self.sentence()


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
    """Simulate each candidate test programme, and count how often the verdict is "met".

    Parameters
    ----------
    subject
        A posterior; or a ``DeviceRisk``, which allows programmes of devices and brings its own
        loads, criterion, group and patient scatter.
    candidates
        The programmes, by name.
    design_load
        With a posterior, the amplitude to demonstrate: a number, or text such as ``"0.45%"``.
    criterion
        The acceptance criterion. By default, R99/C95 at 4e8 cycles.
    group
        A tested group for each grouping column, as in ``{"lot": "A"}``. By default, a new one.
    mean_strain, pre_strain
        Those at which new specimens are tested: fractions, or text such as ``"3%"``.
    simulations
        The number of simulated runs of each programme, from 2 to 10,000.
    seed
        The seed of the random numbers.
    patient_scatter
        The standard deviation of the log of the load between patients.

    Returns
    -------
    Plan
        The candidates, best first. Its ``table`` has each one's probability of a pass and its cost.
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
        goal = Goal.of_device(subject, mean, pre)
    elif design_load is None:
        raise InputError("The plan has nothing to demonstrate.", "Give a design_load, or a device.")
    else:
        load = parse_load(design_load, subject.lives.kind, "design load")
        question = Question(group, mean, pre, scatter)
        goal = Goal(subject, criterion or Criterion(), load, question)
    named = [(name, with_loads(p, goal)) for name, p in candidates.items()]
    return Plan.of(goal, named, simulated_trials(goal, [p for _, p in named], simulations, seed))


def with_loads(programme: Programme, goal: Goal) -> Programme:
    """The programme with levels such as "0.45%", or overloads such as "130%", as numbers."""
    if programme.parts == "specimens":
        kind = goal.posterior.lives.kind
        return replace(
            programme, levels=tuple(parse_load(x, kind, "level") for x in programme.levels)
        )
    if not isinstance(goal.subject, DeviceRisk):
        raise InputError(
            "A programme of devices needs a device to plan for.",
            "Give its field in place of a design load.",
        )
    if len(programme.levels) + len(goal.subject.rules.bench) > MAX_GROUPS:
        raise InputError(f"The overloads and the bench groups may number {MAX_GROUPS} in all.")
    overloads = tuple(parse_quantity(x, {"%": 0.01}, "overload") for x in programme.levels)
    for overload in overloads:
        require_positive(overload=overload)
    return replace(programme, levels=overloads)


def simulated_trials(
    goal: Goal, programmes: list[Programme], count: int, seed: int, checkpoints: Path | None = None
) -> list[list[Any]]:
    """Each programme's trials in JSON form. Finished ones wait in ``checkpoints``."""
    truths = goal.truths(count, seed)
    tasks: dict[str, Task] = {}
    keys: dict[tuple[Programme, int], str] = {}
    for trial, truth in enumerate(truths):
        for programme in programmes:
            # It follows from the programme itself, so no other candidate can change it.
            own_seed = (seed, trial, zlib.crc32(repr(programme.levels).encode()))
            task: Task = (programme, truth, own_seed)
            if programme.parts == "devices":
                # Trials with the same fractures share one task, and so are judged once.
                assert isinstance(goal.subject, DeviceRisk)
                fractures = simulated_fractures(goal.subject, programme, truth, own_seed)
                task = (programme, None, fractures)
            keys[programme, trial] = key = f"{programme} {task[2]}"
            tasks[key] = task
    results = run_jobs(_trial, goal, tasks, checkpoints, "Simulating and judging")
    known = [{"true_risk": goal.true_risk(truth), "chosen": truth.chosen} for truth in truths]
    return [
        [results[keys[programme, trial]] | own for trial, own in enumerate(known)]
        for programme in programmes
    ]


def _trial(goal: Goal, task: Task) -> dict[str, Any]:
    programme, truth, numbers = task
    if truth is not None:
        return asdict(run_trial(goal, programme, truth, numbers))
    assert isinstance(goal.subject, DeviceRisk)
    judged = judge_outcome(goal.subject, programme, numbers)
    return {
        "verdict": judged.verdict,
        "upper": judged.risk.upper,
        "median": judged.risk.median,
        # A fractured device is found at an inspection, and keeps its place until the end.
        "machine_days": programme.machine_days(sum(programme.specimens) * programme.runout),
        "fractures": sum(numbers),
    }


def _findings(ranking: Ranking) -> list[Finding]:
    goal, best, found = ranking.goal, ranking.ranked[0], []
    if goal.judgement.verdict == "met":
        message = "The criterion is met already, without further tests."
        found.append(Finding("already-demonstrated", "note", message))
    if names := [r.name for r in ranking.ranked if r.prospect.inconclusive > _MANY_INCONCLUSIVE]:
        message = (
            f"After {_listed(names)}, more than a tenth of the verdicts were inconclusive: an "
            "acceptance check failed, and the tests did not demonstrate the criterion."
        )
        found.append(Finding("plan-inconclusive", "warning", message))
    allowed = 1 - goal.criterion.credibility
    if names := [r.name for r in ranking.ranked if _passes_unsafe(r.prospect, allowed)]:
        message = (
            f"After {_listed(names)}, an unsafe design would pass more than {100 * allowed:g} % "
            f"of the time. The tests so far give such a design a probability of "
            f"{percent(ranking.unsafe_now)}."
        )
        found.append(Finding("plan-passes-unsafe", "warning", message))
    if len(ranking.ranked) > 1:
        first, second = best.prospect, ranking.ranked[1].prospect
        error = np.hypot(first.probability_mc_error, second.probability_mc_error)
        if first.probability - second.probability < 2 * error:
            message = (
                "The first two candidates' chances are within Monte Carlo error of each other."
            )
            found.append(Finding("plan-close-call", "note", message))
    return found


def _listed(names: Sequence[str]) -> str:
    return " or ".join(f"'{name}'" for name in names)


def _passes_unsafe(prospect: Prospect, allowed: float) -> bool:
    """By more than two Monte Carlo errors."""
    return (prospect.consumer_risk or 0.0) - 2 * (prospect.consumer_risk_mc_error or 0.0) > allowed


def _obstacles(goal: Goal) -> list[Finding]:
    """What would bar the device's pass by the model, however low its bound became."""
    if not isinstance(goal.subject, DeviceRisk):
        return []
    lasting = {"bench-test-conflict", *(finding.code for finding in goal.subject.rules.others)}
    codes = {f.code for f in goal.judgement.findings if f.severity == "critical"} & lasting
    if not codes:
        return []
    message = (
        "Further coupons may not clear these critical findings on the device, and the chances "
        f"allow for that: {', '.join(sorted(codes))}."
    )
    return [Finding("plan-not-enough", "warning", message)]
