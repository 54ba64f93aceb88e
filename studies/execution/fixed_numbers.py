"""The results that a folder's saved posteriors fix, which every release must give alike.

All others depend on the method of assessment, which may change from one release to the next.
"""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from nitinol.reliability.inference.posterior import read_stored
from nitinol.reliability.json_form import plain
from nitinol.reliability.life.conditions import CONDITIONS
from nitinol.reliability.life.result import LifeResult
from nitinol.reliability.loading import load_posterior
from nitinol.studies.execution.comparison import leaves
from nitinol.studies.sections.life.reading import counts
from nitinol.studies.sections.life.settings import Questions
from nitinol.studies.sections.life.summary import life_result
from nitinol.studies.study.context import Context

_SUMMARY = ("mean", "sd", "median", "q05", "q95")
_RISK = ("load", "cycles", "mean", "median", "upper", "lower")
_DIAGNOSTICS = ("r_hat", "ess_bulk", "ess_tail", "divergences", "retried")
# Derived parameters, and the answers of the sections that have no covariate to extrapolate in.
_REPLAYED = re.compile(
    r"(life|joint)\.parameters\..*"
    r"|(msf|energy|dang_van|crack)\.(constants\..*|limit_MPa.*"
    r"|cases\[\d+\]\.(risk\.(cycles|mean|median|upper|lower)|allowable_life|safety_factor))"
    r"|dang_van\.(specimens|fractures|runouts)"
    r"|inclusions\.melts\[\d+\]\.(melt|fields|counted|(location|scale)_um\..*|largest.*_um)"
)


def fixed_by_posteriors(context: Context) -> dict[str, Any]:
    """What every release has recorded, each by its place in ``results.json``.

    No input is read, so these are checked even if today's reader refuses one.
    """
    study = context.study
    fixed: dict[str, Any] = {
        "title": study.title,
        "criterion": study.criterion,
        "seed": study.sampling.seed,
    }
    for name, settings in study.sections.items():
        if name in ("calibration", "device", "plan"):
            continue
        file = context.saved_file("life" if name == "joint" else name)
        draws = read_stored(file).draws
        fixed[name] = {
            "parameters": {
                label: {key: summary[key] for key in _SUMMARY}
                for label, summary in draws.summary().items()
            },
            "diagnostics": {key: getattr(draws.diagnostics, key) for key in _DIAGNOSTICS},
        }
        if isinstance(settings, Questions):
            fixed[name] |= _of_life(life_result(load_posterior(file), study.criterion, settings))
    return dict(leaves(plain(fixed)))


def fixed_in_replay(replayed: Mapping[str, Any]) -> dict[str, Any]:
    """Further ones, which take a section's replay to compute. A release may have recorded fewer."""
    return {place: value for place, value in leaves(replayed) if _REPLAYED.fullmatch(place)}


def _of_life(answers: LifeResult) -> dict[str, Any]:
    fixed: dict[str, Any] = {**counts(answers.posterior.lives), "design_load": answers.design_load}
    if _at_tested_conditions(answers):
        fixed["risk"] = [{key: getattr(risk, key) for key in _RISK} for risk in answers.risks]
        fixed["allowable"] = {"load": answers.allowable.load}
        fixed["safety_factor"] = answers.safety_factor
    return fixed


def _at_tested_conditions(answers: LifeResult) -> bool:
    """Whether a specimen had both the mean strain and the pre-strain that were asked about."""
    lives, asked = answers.posterior.lives, answers.estimates.prediction
    if not len(lives):
        return False
    matches = [np.isclose(each.of(lives), getattr(asked, each.name)) for each in CONDITIONS]
    return bool(np.all(matches, axis=0).any())
