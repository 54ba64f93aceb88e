"""Tempering against closed forms, and what happens when our compiler cannot be trusted."""

import os
import subprocess
import sys
from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy import stats

from nitinol.priors import Prior
from nitinol.reliability import InputError, Lives, Sampling, fit, maximum_likelihood, read_lives
from nitinol.reliability.inference.compiler.kernels import Batched, compiled
from nitinol.reliability.inference.problem import Problem
from nitinol.reliability.inference.sampling import sample
from nitinol.reliability.life.laws import LifeModel
from nitinol.reliability.life.modes import Lognormal

pytestmark = pytest.mark.samples

WIDE = Prior(0.0, 3.0, "", "", "", "normal")
LOAD = np.resize([0.005, 0.007, 0.01], 24)
CYCLES = 1e6 * (LOAD / 0.006) ** -6 * np.exp(0.3 * np.random.default_rng(0).standard_normal(24))
LIVES = Lives(LOAD, CYCLES, CYCLES)


@dataclass(frozen=True)
class TwoPeaks:
    """A wide peak at −2, and one at 3 that is ten times narrower in each of four unknowns."""

    def log_terms(self, values, data):
        def peak(centre, width):
            return sum(
                values.ops.log_normal_pdf((values[n] - centre) / width) - np.log(width)
                for n in "abcd"
            )

        return [values.ops.log_add(peak(-2.0, 1.0), peak(3.0, 0.1) + data["tilt"])]


@dataclass(frozen=True)
class EveryFunction:
    def log_terms(self, values, data):
        x, ops, xp = values["a"] * data["scale"], values.ops, values.ops.xp
        choices = [
            *(xp.exp(x), xp.expm1(x), xp.log(abs(x)), xp.log1p(abs(x)), xp.sqrt(abs(x))),
            *(ops.log_normal_cdf(x), ops.log_add(x, -x / 3), abs(x) ** 1.7, x**3),
        ]
        return [sum(xp.where(data["which"][k] > 0, y, 0.0) for k, y in enumerate(choices))]


def law(formula):
    """A law as a notebook has it: editing the cell leaves its name and its module as they were."""

    @dataclass(frozen=True)
    class Edited(LifeModel):
        name, parameters, varying = "edited", ("life", "slope", "scatter"), ("life",)

        def modes(self, values, log_load):
            rise = values["slope"] * formula(values.ops.xp, log_load - values["life_at"], values)
            return (Lognormal(values.ops, values.log("life") + rise, values["scatter"]),)

        def conventional(self, values):
            return {}

    return Edited()


def test_tempering_gives_each_peak_its_mass_within_its_stated_error():
    hint = dict.fromkeys("abcd", (2.0, 1.0))
    problem = Problem(
        TwoPeaks(), dict.fromkeys("abcd", WIDE), {"tilt": 0.3}, rival_explanations=True, hint=hint
    )
    masses = stats.norm.pdf([-2, 3], 0, np.hypot(3, [1, 0.1])) ** 4 * [1, np.exp(0.3)]
    exact, shares = masses[1] / masses.sum(), []
    for seed in range(6):
        draws = sample(problem, Sampling(seed=seed, chains=3, draws=700))
        assert draws.parameters["a"].shape == (3, 700)
        assert not draws.diagnostics.failed
        error = np.sqrt(exact * (1 - exact) / draws.diagnostics.ess_bulk)
        shares.append((np.mean(draws["a"] + draws["b"] > 5) - exact) / error)
    assert stats.chi2.sf(np.sum(np.square(shares)), len(shares)) > 0.001


@pytest.mark.parametrize("which", range(9))
def test_functions_on_lanes_agree_with_numpy(which):
    points = np.concatenate([np.linspace(-3, 3, 200), np.geomspace(1e-12, 3, 40), [-1e-9]])[:, None]
    for scale in (0.2, 200.0):
        problem = Problem(EveryFunction(), {"a": WIDE}, {"scale": scale, "which": np.eye(9)[which]})
        expected = [problem.log_density(point) for point in points]
        assert compiled(problem, Batched).values(points) == pytest.approx(
            expected, rel=1e-12, abs=1e-13
        )


def test_tempering_and_nuts_agree_with_groups_and_mean_strain():
    means, lots = np.resize([0.0, 0.02, 0.04, 0.03], 24), tuple("AB"[i // 12] for i in range(24))
    tempered = fit(replace(LIVES, mean_strain=means, groups={"lot": lots}), "basquin")
    draws = sample(
        replace(tempered.problem, rival_explanations=False), Sampling(target_accept=0.95)
    )
    assert draws.diagnostics.sampler != tempered.draws.diagnostics.sampler
    # The second is far from any tested mean strain, where only the undrawn directions act.
    for mean in (0.02, 0.09):
        one, other = (
            p.prediction(mean_strain=mean).log_strength(1e6, 0.01)[::5]
            for p in (tempered, replace(tempered, draws=draws))
        )
        assert stats.ks_2samp(one, other).pvalue > 0.001


def test_the_draws_do_not_depend_on_the_cores(monkeypatch):
    together = fit(LIVES, "basquin").draws["slope"]
    monkeypatch.setattr(os, "cpu_count", lambda: 1)
    assert np.array_equal(fit(LIVES, "basquin").draws["slope"], together)


@pytest.mark.parametrize("tempered", [True, False])
def test_a_small_budget_is_kept(monkeypatch, tempered):
    monkeypatch.setattr("nitinol.reliability.inference.diagnostics._EVALUATIONS_PER_STEP", 40)
    monkeypatch.setattr("nitinol.reliability.inference.diagnostics.LARGEST_R_HAT", 0.5)
    problem = Problem(
        TwoPeaks(), dict.fromkeys("abcd", WIDE), {"tilt": 0.0}, rival_explanations=tempered
    )
    run = sample(problem).diagnostics
    assert 0 < run.evaluations <= run.budget == 240_000
    assert "budget of 240,000" in run.findings()[0].message


def test_an_edited_law_is_sampled_as_it_now_reads():
    first = fit(LIVES, law(lambda xp, x, values: x)).draws["slope"].mean()
    halved = law(lambda xp, x, values: x / 2)
    assert fit(LIVES, halved).draws["slope"].mean() == pytest.approx(2 * first, rel=0.02)
    best = maximum_likelihood(LIVES, halved, intervals=False).parameters["slope"]
    assert best == pytest.approx(2 * first, rel=0.02)


def test_an_edit_that_shows_only_at_the_posterior_is_caught():
    def near_the_truth(xp, x, values):
        return xp.where(abs(values.log("life") - np.log(1e6)) < 0.25, 1.02 * x, x)

    first = fit(LIVES, law(lambda xp, x, values: x)).draws["slope"].mean()
    edited = fit(LIVES, law(near_the_truth)).draws["slope"].mean()
    assert edited == pytest.approx(first / 1.02, rel=0.004)


@pytest.mark.slow
def test_an_unknown_operation_falls_back_to_pymc():
    model = law(lambda xp, x, values: xp.tanh(x))
    posterior = fit(LIVES, model)
    assert posterior.draws.diagnostics.sampler == "NUTS (PyMC)"
    slope = np.polyfit(np.tanh(np.log(LOAD / 0.006)), np.log(CYCLES), 1)[0]
    assert posterior.draws["slope"].mean() == pytest.approx(slope, rel=0.02)
    assert maximum_likelihood(LIVES, model).parameters["slope"] == pytest.approx(slope, rel=1e-4)


@pytest.mark.slow
def test_stock_pymc_reproduces_a_fit_without_our_compiler(nitinol, examples, monkeypatch):
    file = examples / "additive" / "bagheri2022_table3_fatigue.csv"
    asked = "fit", file, "--model", "basquin", "--group", "condition", "--cycles", 1e5
    ours = nitinol(*asked)[1]["allowable"]
    monkeypatch.setattr("nitinol.reliability.inference.compiler.kernels._kernels", None)
    theirs = nitinol(*asked, "--sampler", "pymc")[1]
    assert theirs["diagnostics"]["sampler"] == "NUTS (PyMC)"
    error = np.hypot(ours["load_mc_error"], theirs["allowable"]["load_mc_error"])
    assert abs(ours["load"] - theirs["allowable"]["load"]) < 4 * error


def test_an_unknown_sampler_is_refused():
    with pytest.raises(InputError, match="pymc"):
        Sampling(sampler="pymc3")


@pytest.mark.slow
@pytest.mark.parametrize("model", ["two-mode", "fatigue-limit"])
def test_real_billion_cycle_lives_converge_to_one_answer(outside, model):
    lives = read_lives(outside / "wang2025" / "titanium.csv")
    fits = [fit(lives, model, sampling=Sampling(seed=seed)) for seed in range(3)]
    assert not any(each.draws.diagnostics.failed for each in fits)
    loads, errors = zip(
        *((a.load, a.load_mc_error) for a in (p.allowable_load() for p in fits)), strict=True
    )
    assert np.ptp(loads) < 5 * max(errors)


def test_long_work_shows_the_time_left(examples):
    script = (
        "import sys, nitinol.reliability.progress as p; p._QUIET_SECONDS = 0\n"
        "from nitinol.studies.cli import main; main(sys.argv[1:])"
    )
    file = examples / "wire" / "two_mode_simulated.csv"
    command = [sys.executable, "-c", script, "fit", file, "--draws", "3000"]
    terminal = os.environ | {"TTY_COMPATIBLE": "1", "FORCE_COLOR": "1", "TERM": "xterm"}
    shown = subprocess.run(command, env=terminal, capture_output=True, encoding="utf-8").stderr
    assert "━" in shown
    assert " s left" in shown
