"""The energy model against the classical mean-stress models, by leave-one-out prediction."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from nitinol.mechanics import mean_stress
from nitinol.mechanics.mean_stress import Correction, StrainLife
from nitinol.reliability.energy.fitted import against
from nitinol.reliability.energy.posterior import EnergyPosterior
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.loo import LeaveOneOut, Ranking, rank
from nitinol.reliability.inference.operations import NUMPY
from nitinol.reliability.life.likelihood import life_problem
from nitinol.reliability.life.posterior import LifePosterior

Floats = NDArray[np.float64]
_MOST_REFITS = 3


@dataclass(frozen=True)
class Comparison:
    """The models, best first: on all tests, and on those with a mean strain if only some have one.

    ``unconverged`` names the models for which a sampler run failed.
    """

    all_tests: list[Ranking]
    with_mean_strain: list[Ranking]
    unconverged: list[str]


def can_compare(posterior: EnergyPosterior) -> bool:
    """Whether the tests have the strains and stresses that the classical models need."""
    cycles = posterior.cycles
    known = cycles.max_stress_MPa is not None and cycles.stress_amplitude_MPa is not None
    return known and posterior.tests.kind == "strain" and bool(np.ptp(cycles.energy_MJ_per_m3))


def classical_reversals(posterior: EnergyPosterior, curve: StrainLife) -> dict[str, Floats]:
    """What each classical model predicts for each test, before any calibration."""
    peak, stress = posterior.cycles.max_stress_MPa, posterior.cycles.stress_amplitude_MPa
    if peak is None or stress is None or not can_compare(posterior):
        raise InputError(
            "The classical models need tests that differ, each with its strain amplitude, stress "
            "amplitude and maximum stress."
        )
    strain, mean = posterior.tests.load, peak - stress
    lives = {
        "strain only": mean_stress.morrow_reversals(curve, strain, 0.0),
        "morrow": mean_stress.morrow_reversals(curve, strain, mean),
        "swt parameter": mean_stress.swt_parameter_reversals(curve, strain, peak),
    }
    for name in get_args(Correction):
        lives[f"{name} stress"] = mean_stress.stress_life_reversals(curve, name, stress, mean)
        lives[f"{name} strain"] = mean_stress.strain_life_reversals(
            curve, name, strain, stress, mean
        )
    return lives


def compare(
    posterior: EnergyPosterior,
    curve: StrainLife,
    sampling: Sampling | None = None,
    models: Iterable[str] | None = None,
) -> Comparison:
    """Rank the energy model among the classical mean-stress models, by leave-one-out prediction.

    Each classical prediction is calibrated with a line and a scatter, as the energy is and under
    the same priors. So a model is judged on how it orders the lives, and not on where its constants
    came from.

    Parameters
    ----------
    posterior
        The energy fit. Its tests need strain amplitudes, stress amplitudes and maximum stresses.
    curve
        The strain-life constants that the classical models use.
    sampling
        The sampler's settings. By default, ``Sampling()``.
    models
        The classical models to include, such as "morrow" or "swt parameter". By default, all.

    Returns
    -------
    Comparison
        The models, best first: on ``all_tests``, and on those ``with_mean_strain`` if only some
        have one. ``unconverged`` names the models for which a sampler run failed.
    """
    sampling, line = sampling or Sampling(), posterior.line
    predictions, fits = classical_reversals(posterior, curve), {"energy": line}
    for name in predictions if models is None else models:
        if name not in predictions:
            raise InputError(f"There is no model '{name}'.", suggestion(name, predictions))
        damage = _like(line.lives.load, -np.log(predictions[name]))
        fits[name] = line.refit(sampling, lives=against(posterior.tests, damage))
    scored = {name: _leave_one_out(fit, sampling) for name, fit in fits.items()}

    def ranked(rows: NDArray[np.bool_]) -> list[Ranking]:
        return rank(
            {
                name: LeaveOneOut(loo.pointwise[rows], loo.pareto_k[rows], loo.log_weights[rows])
                for name, (loo, _) in scored.items()
            }
        )

    offset = posterior.tests.mean_strains != 0
    return Comparison(
        ranked(np.ones_like(offset)),
        ranked(offset) if 1 < offset.sum() < len(offset) else [],
        [name for name, (_, sound) in scored.items() if not sound],
    )


def _like(energy: Floats, log_damage: Floats) -> Floats:
    """A power of the damage whose log has the mean and the spread of the energy's."""
    scores = (log_damage - log_damage.mean()) / max(float(log_damage.std()), 1e-9)
    return np.asarray(np.exp(np.log(energy).mean() + np.log(energy).std() * scores))


def _leave_one_out(fit: LifePosterior, sampling: Sampling) -> tuple[LeaveOneOut, bool]:
    """Where importance sampling is unreliable, the model is fitted again without that test."""
    from nitinol.reliability.inference.sampling import sample

    loo, sound = fit.leave_one_out, not fit.draws.diagnostics.failed
    pointwise, k = loo.pointwise.copy(), loo.pareto_k.copy()
    for row in sorted(loo.unreliable, key=lambda row: -k[row])[:_MOST_REFITS]:
        others = fit.lives.select(np.arange(len(k)) != row)
        problem = life_problem(fit.model, others, fit.priors.priors, fit.draws.groups)
        draws = sample(problem, sampling)
        terms = replace(fit.specimens, draws=draws).log_likelihood()[:, row]
        pointwise[row], k[row] = NUMPY.log_sum(terms) - np.log(len(terms)), 0.0
        sound = sound and not draws.diagnostics.failed
    return replace(loo, pointwise=pointwise, pareto_k=k), sound
