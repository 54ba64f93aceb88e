"""A life model's result for a section's questions, and its table and JSON form."""

from dataclasses import asdict

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.json_form import JsonObject
from nitinol.reliability.life.laws.law import LEARNED, MODE_WORDS
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.prediction import LONGEST_LIFE
from nitinol.reliability.life.question import Question
from nitinol.reliability.life.result import LifeResult
from nitinol.reliability.rounding import (
    cycles_text,
    mean_and_bound,
    median_and_bound,
    percent,
    supported,
)
from nitinol.reliability.units import (
    parse_load,
)
from nitinol.studies.layout.blocks import Block, Table
from nitinol.studies.layout.grounds import estimates_caption
from nitinol.studies.sections.life.reading import load_keys
from nitinol.studies.sections.life.settings import Questions


def life_result(posterior: LifePosterior, criterion: Criterion, asked: Questions) -> LifeResult:
    kind, design = posterior.lives.kind, asked.design_load
    return LifeResult(
        posterior.assuming(*(each.build() for each in asked.assumptions)),
        criterion,
        Question(asked.for_group, asked.mean_strain, asked.pre_strain, asked.patient_scatter),
        None if design is None else parse_load(design, kind),
        [parse_load(load, kind) for load in asked.at],
    )


def risk_tables(result: LifeResult) -> list[Block]:
    """The risk at each load."""
    if not result.risks:
        return []
    modes = list(result.risks[0].mode_shares) if len(result.posterior.model.causes) > 1 else []
    rows = [
        (
            result.load(risk.load),
            *median_and_bound(risk)[::-1],
            mean_and_bound(risk)[0],
            *(percent(risk.mode_shares[mode]) for mode in modes),
            "> 1e15"
            if life > 0.99 * LONGEST_LIFE
            else cycles_text(supported(life, 0, "down", most=2)),
        )
        for risk, life in zip(result.risks, result.allowable_lives, strict=True)
    ]
    columns = (
        *("Amplitude", f"{100 * result.criterion.credibility:g} % upper bound", "Median", "Mean"),
        *(f"Share, {MODE_WORDS.get(mode, mode)}" for mode in modes),
        f"Life at {result.criterion.label}",
    )
    cycles = cycles_text(result.criterion.cycles, 6)
    return [Table(estimates_caption(result.judgement, f" within {cycles} cycles"), columns, rows)]


def life_json(result: LifeResult) -> JsonObject:
    lives = zip(result.risks, result.allowable_lives, strict=True)
    return {
        "model": _model_json(result),
        **load_keys(result.posterior.lives),
        "for_group": result.question.group,
        "mean_strain": result.estimates.prediction.mean_strain,
        "pre_strain": result.estimates.prediction.pre_strain,
        "patient_scatter": result.estimates.prediction.patient_scatter,
        "borrowing": result.borrowing,
        "risk": [asdict(risk) | {"allowable_life": life} for risk, life in lives],
        "allowable": result.allowable,
        "design_load": result.design_load,
        "safety_factor": result.safety_factor,
        "prior_set": result.posterior.priors.name,
        "priors": result.posterior.priors.priors,
    }


def _model_json(result: LifeResult) -> JsonObject:
    """``plateau`` is a stated load or null, so a learned one is told by ``learned``."""
    model = result.posterior.model
    options = model.options()
    learned = [option for option in model.learnable if options[option] == LEARNED]
    if isinstance(options.get("plateau"), str):
        options["plateau"] = None
    return {"name": model.name, **options, "learned": learned}
