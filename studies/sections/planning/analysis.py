"""A study of candidate test programmes."""

from dataclasses import replace
from typing import Any

from nitinol.reliability.errors import InputError
from nitinol.reliability.life.question import Question
from nitinol.reliability.planning.goal import Goal
from nitinol.reliability.planning.plan import Plan, simulated_trials, with_loads
from nitinol.reliability.units import parse_load
from nitinol.studies.layout.blocks import Content
from nitinol.studies.sections.device import settings as device
from nitinol.studies.sections.device.assembly import life_posterior
from nitinol.studies.sections.life.settings import Questions
from nitinol.studies.sections.planning.settings import Settings
from nitinol.studies.sections.planning.tables import ranking_table
from nitinol.studies.study.checkpoints import checkpoint_folder
from nitinol.studies.study.context import Context
from nitinol.studies.study.outcome import Outcome


def analyse(settings: Settings, context: Context) -> Outcome:
    goal = replace(_goal(settings, context), sampler=context.sampling.sampler)
    named = [
        (c.name or f"candidate {index}", with_loads(c.build(), goal))
        for index, c in enumerate(settings.candidates, 1)
    ]

    def simulate() -> list[list[Any]]:
        folder = checkpoint_folder(context, "plan", goal.posterior.draws)
        programmes = [programme for _, programme in named]
        return simulated_trials(
            goal, programmes, settings.simulations, context.sampling.seed, folder
        )

    trials = context.record("plan", simulate)
    if "verdict" not in trials[0][0]:
        raise InputError("Its trials were judged by an earlier method.", "Run the study again.")
    ranking = Plan.of(goal, named, trials)

    def content() -> Content:
        from nitinol.studies.sections.device.saved_fit import with_saved_fit
        from nitinol.studies.sections.planning.chapters import chapters

        own = chapters(ranking)
        return with_saved_fit(own, goal.posterior) if settings.posterior else own

    return Outcome(
        "Test planning",
        ranking.question(),
        ranking.sentence(),
        [ranking_table(ranking)],
        ranking.results(),
        ranking.findings,
        content,
        simulated=goal.simulated,
    )


def _goal(settings: Settings, context: Context) -> Goal:
    sections = context.study.sections
    built = sections.get("device")
    if settings.design_load is None and isinstance(built, device.Settings):
        if settings.posterior or settings.for_group or settings.patient_scatter:
            problem = (
                "A plan for the device takes its posterior, groups and patients from [device]."
            )
            raise InputError(problem, "Leave them out, or give a design_load.")
        if context.device_risk is None:
            raise InputError(
                "A plan needs a device with a field, and a life model.",
                "Give the field's file, with [life], [joint] or a saved fit of either.",
            )
        return Goal.of_device(context.device_risk, settings.mean_strain, settings.pre_strain)
    posterior = replace(life_posterior(settings.posterior, context))
    own = [s for s in sections.values() if isinstance(s, Questions) and s.design_load is not None]
    asked = own[-1] if own and settings.design_load is None else settings
    if asked.design_load is None:
        remedy = "Give a design load, as in --design-load 0.45%; or a device, with --field."
        raise InputError("The plan has nothing to demonstrate.", remedy)
    amplitude = parse_load(asked.design_load, posterior.lives.kind, "design load")
    mean = asked.mean_strain if settings.mean_strain is None else settings.mean_strain
    pre = asked.pre_strain if settings.pre_strain is None else settings.pre_strain
    scatter = settings.patient_scatter or asked.patient_scatter
    question = Question(settings.for_group or asked.for_group, mean, pre, scatter)
    return Goal(posterior, context.criterion, amplitude, question)
