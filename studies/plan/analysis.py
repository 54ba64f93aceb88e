"""Ranking candidate programmes by the chance that they demonstrate the criterion."""

import zlib
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Finding
from nitinol.reliability.life.adequacy import fit_findings
from nitinol.reliability.planning.programme import Programme
from nitinol.reliability.planning.trials import Goal, Prospect, Trial, run_trial, verdict_on
from nitinol.reliability.units import parse_load
from nitinol.reliability.verdict.device import DeviceRules
from nitinol.studies.device import settings as device
from nitinol.studies.device.assembly import life_posterior
from nitinol.studies.jobs.checkpoints import checkpoint_folder
from nitinol.studies.jobs.running import run_jobs
from nitinol.studies.life.settings import Questions
from nitinol.studies.plan.ranking import Ranked, Ranking
from nitinol.studies.plan.settings import Settings
from nitinol.studies.report.blocks import Content
from nitinol.studies.study.context import Context
from nitinol.studies.study.outcome import Outcome

Task = tuple[Programme, int, tuple[int, ...]]
_MANY_INCONCLUSIVE = 0.1
# No further coupons, of the kind that a plan simulates, would clear these.
_OF_THE_FIELD = (
    *("no-sizes", "beyond-tested-mean-strain", "beyond-tested-pre-strain"),
    *("mesh-not-converged", "bench-test-conflict", "dang-van-exceeded", "no-shakedown"),
)


def analyse(settings: Settings, context: Context) -> Outcome:
    goal = replace(_goal(settings, context), sampler=context.sampling.sampler)
    kind = goal.posterior.lives.kind
    programmes = [
        Programme(
            tuple(parse_load(x, kind, "level") for x in c.levels),
            c.specimens,
            c.runout,
            c.frequency,
        )
        for c in settings.candidates
    ]
    now = float(np.exp(np.quantile(goal.log_risks(goal.posterior), goal.criterion.credibility)))
    trials = context.record(
        "plan", lambda: _simulate(goal, programmes, settings.simulations, context)
    )
    ranked = [
        Ranked(
            c.name or f"candidate {index}",
            programme,
            Prospect.of([Trial(**t) for t in runs], goal.criterion),
        )
        for index, (c, programme, runs) in enumerate(
            zip(settings.candidates, programmes, trials, strict=True), 1
        )
    ]
    ranked.sort(key=lambda each: (-each.prospect.probability, each.prospect.machine_days))
    ranking = Ranking(goal, ranked, now, settings.simulations)

    def content() -> Content:
        from nitinol.studies.device.saved_fit import with_saved_fit
        from nitinol.studies.plan.chapters import chapters

        own = chapters(ranking)
        return with_saved_fit(own, goal.posterior) if settings.posterior else own

    return Outcome(
        "Test planning",
        ranking.question(),
        ranking.sentence(),
        [ranking.table()],
        ranking.results(),
        [*fit_findings(goal.posterior), *_findings(ranking), *_obstacles(goal, context)],
        content,
        simulated=goal.posterior.lives.simulated,
    )


def _goal(settings: Settings, context: Context) -> Goal:
    sections = context.study.sections
    built = sections.get("device")
    if settings.design_load is None and isinstance(built, device.Settings):
        if settings.posterior or settings.for_group:
            problem = "A plan for the device takes its posterior and its groups from [device]."
            raise InputError(problem, "Leave them out, or give a design_load.")
        rules = context.device_rules
        assert rules is not None, "The device's section runs first."
        posterior = replace(rules.link.population.posterior)
        rules = replace(rules, link=rules.link.under(posterior))
        return Goal(posterior, context.criterion, rules, built.for_group, settings.mean_strain)
    posterior = replace(life_posterior(settings.posterior, context))
    own = [s for s in sections.values() if isinstance(s, Questions) and s.design_load is not None]
    asked = own[-1] if own and settings.design_load is None else settings
    if asked.design_load is None:
        remedy = "Give the design load, as in --design-load 0.45%, or add a [device] section."
        raise InputError("The plan has nothing to demonstrate.", remedy)
    amplitude = parse_load(asked.design_load, posterior.lives.kind, "design load")
    mean = asked.mean_strain if settings.mean_strain is None else settings.mean_strain
    return Goal(
        posterior, context.criterion, amplitude, settings.for_group or asked.for_group, mean
    )


def _simulate(
    goal: Goal, programmes: list[Programme], count: int, context: Context
) -> list[list[Any]]:
    seed = context.sampling.seed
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
    folder = checkpoint_folder(context, "plan", goal.posterior.draws)
    results = run_jobs(_trial, goal, tasks, folder, "Simulating and refitting")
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


def _obstacles(goal: Goal, context: Context) -> list[Finding]:
    """What would keep the device's verdict inconclusive, however low its bound became."""
    found = context.outcomes["device"].findings if isinstance(goal.subject, DeviceRules) else ()
    codes = {f.code for f in found if f.severity == "critical" and f.code in _OF_THE_FIELD}
    message = (
        "Further coupons may not clear these critical findings on the device, and the chances "
        f"allow for that: {', '.join(sorted(codes))}."
    )
    return [Finding("plan-not-enough", "warning", message, "Settle those first.")] * bool(codes)
