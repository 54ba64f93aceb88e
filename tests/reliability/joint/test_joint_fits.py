"""The joint model with the real sampler, on the simulated data of the melt example."""

import math
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.inclusions.inclusions import Inclusions
from nitinol.reliability.errors import InputError
from nitinol.reliability.inference.compiler import log_density
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.joint import checks
from nitinol.reliability.joint.cleanliness import with_largest
from nitinol.reliability.joint.fitting import fit_joint
from nitinol.reliability.joint.model import Joint
from nitinol.reliability.joint.simulation import TrueMelt, pooled
from nitinol.reliability.life.question import Question
from nitinol.reliability.loading import load_posterior
from nitinol.reliability.planning.programme import Programme
from nitinol.reliability.planning.trials import Goal, run_trial
from nitinol.studies.execution.running import execute
from nitinol.studies.layout.blocks import Chapter
from nitinol.studies.study.file import Study

pytestmark = pytest.mark.samples

MODEL = Joint(70, 0.04335, 336, 74200, 0.00625)
TRUTH = {
    "low_cycle_life": 1.5e4,
    "low_cycle_slope": -2.6,
    "low_cycle_scatter": 0.35,
    "transition_load": 0.0056,
    "transition_width": 0.025,
    "strength_factor": 1.05,
    "growth_power": 3.0,
    "inclusion_strength_scatter": 0.04,
    "size_exponent": 1 / 6,
    "inclusion_location": 8.0,
    "inclusion_spread": 0.16,
}
STANDARD = TrueMelt(MODEL, TRUTH, "standard")
CLEANER = TrueMelt(MODEL, TRUTH | {"inclusion_location": 3.0}, "cleaner")
LOADS = np.repeat([0.0038, 0.0041, 0.0044, 0.0049, 0.0054, 0.0058, 0.0065, 0.01], 5)


def simulated():
    """The example's data, before rounding."""
    rng = np.random.default_rng(0)
    fields = Inclusions.joined([melt.metallography(24, rng) for melt in (STANDARD, CLEANER)])
    return fields, STANDARD.lives(LOADS, 1e9, rng)


def covers(draws, true):
    low, high = np.quantile(draws, [0.002, 0.998])
    return low < true < high


def run(examples, out=None, without=(), **changes):
    path = examples / "melt" / "study.toml"
    study = tomllib.loads(path.read_text(encoding="utf-8"))
    study["joint"] |= {"compare": [], "sensitivity": False} | changes
    study["joint"] = {key: value for key, value in study["joint"].items() if key not in without}
    study["sampling"] = {"draws": 750, "tune": 400}
    return execute(Study.of(study, path), out, reports=False)


@pytest.fixture(scope="module")
def folder(examples, tmp_path_factory):
    run(examples, out := tmp_path_factory.mktemp("melt") / "results")
    return out


@pytest.fixture(scope="module")
def posterior(folder):
    return load_posterior(folder)


def test_the_example_is_what_it_says(posterior):
    fields, lives = simulated()
    assert posterior.extremes.sizes == pytest.approx(fields.sizes, abs=0.0051)
    assert posterior.lives.cycles == pytest.approx(lives.cycles, rel=1e-4)
    assert STANDARD.risk(0.004, 4e8) == pytest.approx(0.053, abs=5e-4)
    assert CLEANER.risk(0.004, 4e8) == pytest.approx(1.4e-6, abs=5e-8)
    assert STANDARD.risk(0.0038, 4e8) == pytest.approx(9e-4, abs=5e-5)
    assert CLEANER.risk(0.0038, 4e8) == pytest.approx(1.8e-7, abs=5e-9)


def test_the_tested_melts_parameters_are_recovered(posterior):
    values = posterior.prediction({"melt": "standard"}).values
    assert not posterior.draws.diagnostics.failed
    assert [name for name, true in TRUTH.items() if not covers(values[name], true)] == []
    assert values.log("growth_power").std() < 0.1
    assert values.log("inclusion_strength_scatter").std() < 0.3


@pytest.mark.parametrize("melt", [STANDARD, CLEANER], ids=lambda melt: melt.name)
def test_the_true_risk_is_predicted_with_or_without_lives(posterior, melt):
    logs = posterior.prediction({"melt": melt.name}).log_probability(0.004, 4e8)
    assert covers(logs, math.log(melt.risk(0.004, 4e8)))


def test_the_cleaner_melt_is_stronger_and_less_sure(posterior):
    tested, untested = (
        posterior.prediction({"melt": melt}).log_strength(4e8, 0.01)
        for melt in ("standard", "cleaner")
    )
    assert np.mean(untested > tested) > 0.95
    assert untested.std() > 3 * tested.std()


@pytest.mark.slow
def test_planned_tests_narrow_a_melts_bound_around_the_truth(posterior):
    goal = Goal(posterior, Criterion(), 0.004, Question({"melt": "standard"}))
    risks = np.exp(goal.log_risks(posterior))
    typical = int(np.argsort(risks)[len(risks) // 2])
    trial = run_trial(goal, Programme((0.004,), (120,), 1e9, 50), typical, [0])
    assert trial.sound
    assert trial.median == pytest.approx(trial.true_risk, abs=3 * math.sqrt(trial.true_risk / 120))
    assert 1 < trial.upper / trial.median < np.quantile(risks, 0.95) / np.median(risks)


def test_the_compiled_density_is_the_stated_posterior(posterior):
    """The sampler moves in shifted coordinates, which must leave the posterior as it is."""
    problem, fields = posterior.problem, posterior.extremes

    def by_hand(point):
        sampled = problem.unpack(point[None, None])
        natural = {
            name: problem.signs[name] * np.exp(x) if problem.signs.get(name) else x
            for name, x in sampled.items()
        }
        one = Draws(natural, problem.scalars, problem.groups, np.zeros((1, 1), bool), None)
        at = replace(posterior, draws=one)
        total = at.specimens.log_likelihood().sum()
        for melt in at.inclusions.melts:
            law = at.inclusions.law(melt)
            sizes = fields.sizes[fields.melts == melt]
            total += stats.gumbel_r.logpdf(sizes, law.location, law.scale).sum()
        for name, prior in problem.scalars.items():
            x = sampled[name].item()
            half = prior.family == "half-normal"
            total += (
                half * x - ((math.exp(x) if half else x - prior.location) / prior.width) ** 2 / 2
            )
        for name, _ in problem.effects:
            scatter = natural[f"{name}_between_groups_0"].item()
            effects = sampled[f"{name}_effect_0"][0, 0, : problem.lengths[f"{name}_effect_0"]]
            total -= np.sum((effects / scatter) ** 2) / 2
        return total

    density, (location, width) = log_density(problem), problem.prior_location_and_width()
    location[list(problem.scalars).index("strength_factor")] = 0.1
    points = location + 0.1 * width * np.random.default_rng(0).standard_normal((4, len(width)))
    compiled = [density(point)[0] for point in points]
    assert np.diff(compiled) == pytest.approx(np.diff([by_hand(p) for p in points]), abs=1e-6)
    steps = 1e-6 * np.eye(len(width))
    slopes = [(density(points[0] + s)[0] - density(points[0] - s)[0]) / 2e-6 for s in steps]
    assert density(points[0])[1] == pytest.approx(slopes, rel=5e-3, abs=5e-3)


def test_a_melt_at_the_required_cleanliness_just_meets_the_criterion(posterior):
    group = {"melt": "cleaner"}
    needed = posterior.required_cleanliness("0.4%", group=group)
    at_limit = with_largest(posterior.prediction(group), math.log(needed.largest_um))
    bound = np.quantile(at_limit.log_probability(0.004, 4e8), 0.95)
    assert math.exp(bound) == pytest.approx(0.01, rel=0.02)
    assert needed.location_um + needed.scale_um * math.log(70 / 0.04335) == pytest.approx(
        needed.largest_um, rel=0.01
    )
    assert posterior.required_cleanliness("0.36%", group=group).largest_um > needed.largest_um


def test_no_cleanliness_suffices_where_the_low_cycle_mode_decides(posterior):
    needed = posterior.required_cleanliness("0.55%", group={"melt": "standard"})
    assert needed.largest_um is None
    assert needed.low_cycle_upper > 0.01


def test_hardness_scales_a_melts_strength(posterior):
    def log_critical_size(main, load):
        late = main.prediction({"melt": "cleaner"}).life(np.log([load])).modes[1]
        return late.log_critical_size(math.log(4e8))

    harder = replace(posterior, hardness_HV={"cleaner": 1.1 * (336 + 120) - 120})
    assert log_critical_size(harder, 0.0044) == pytest.approx(log_critical_size(posterior, 0.004))


def test_origins_that_contradict_the_fit_are_found(posterior):
    doubled = {"origin_size": 2 * posterior.lives.measured["origin_size"]}
    other = replace(posterior, lives=replace(posterior.lives, measured=doubled))
    assert posterior.own_findings() == []
    assert [finding.code for finding in other.own_findings()] == ["origins-disagree"]


def test_a_hazard_carried_by_the_smallest_inclusions_is_found(posterior):
    prediction = posterior.prediction({"melt": "standard"})
    scattered = prediction.values.given({"inclusion_strength_scatter": np.log([[0.4]])})
    for values, expected in ((prediction.values, 0), (scattered, 1)):
        found = checks.small_inclusion_findings(replace(prediction, values=values), 0.004, 4e8)
        assert len(list(found)) == expected


def test_predict_answers_for_either_melt_with_its_caveats(folder, nitinol):
    def ask(melt):
        code, results = nitinol(
            "predict", folder, "--design-load", "0.4%", "--for-group", f"melt={melt}"
        )
        return code, {finding["code"] for finding in results["findings"]}

    caveats = {"size-exponent-assumed", "few-tested-melts", "beyond-tested-cleanliness"}
    code, found = ask("standard")
    assert (code, found & caveats) == (1, set())
    assert ask("cleaner")[1] >= caveats


def test_without_lives_the_answer_is_uncalibrated(examples):
    finished = run(examples, without=("file", "tested_melt", "hardness"), design_load="0.1%")
    results = finished.results()
    assert (results["verdict"], results["joint"]["calibrated"]) == ("inconclusive", False)
    assert {"uncalibrated", "assumed-constants"} <= {f["code"] for f in results["findings"]}
    assert "uncalibrated" in results["joint"]["answer"]
    factor = results["joint"]["parameters"]["strength_factor"]
    assert (factor["q05"], factor["q95"]) == pytest.approx(np.exp([-0.658, 0.658]), rel=0.08)
    assert finished.outcomes["joint"].content()[Chapter.RESULTS]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"size_at_risk": None}, "size at risk is not known"),
        ({"size_at_risk": "2 mm3"}, "do not convert"),
        ({"tested_melt": None}, "which melt"),
        ({"tested_melt": "standart"}, "Did you mean 'standard'"),
        ({"hardness_HV": {"clean": 340}}, "Did you mean 'cleaner'"),
        ({"hardness_HV": 3.3}, "must lie between 20"),
        ({"modulus_MPa": 74.2}, "cannot be used"),
        ({"plateau": 0.625}, "percent"),
        ({"smallest_size_um": 15}, "origin size of specimen"),
        ({"tail": "pareto"}, "no tail"),
    ],
)
def test_input_that_cannot_be_used(changes, message):
    fields, lives = simulated()
    options = {"size_at_risk": 70, "tested_melt": "standard"} | changes
    with pytest.raises(InputError, match=message):
        fit_joint(fields, replace(lives, groups={}), **options)


@pytest.mark.slow
def test_origins_reveal_a_heavy_tail_that_the_metallography_cannot():
    truth = TRUTH | {"inclusion_location": 3.7, "inclusion_shape": 0.2}
    melt, rng = TrueMelt(replace(MODEL, tail="gev"), truth), np.random.default_rng(0)
    fields, lives = melt.metallography(24, rng), melt.lives(LOADS[::2], 1e9, rng)
    fit = fit_joint(fields, lives, size_at_risk=70, tail="gev", sampling=Sampling(draws=600))
    assert covers(fit.draws["inclusion_shape"], 0.2)
    assert fit.draws["inclusion_shape"].std() < 0.05
    assert covers(fit.prediction().log_probability(0.003, 4e8), math.log(melt.risk(0.003, 4e8)))


@pytest.mark.slow
def test_melts_of_different_cleanliness_teach_the_size_exponent():
    """Two would not do: they may also differ in ways that metallography cannot see."""
    rng, truth = np.random.default_rng(0), TRUTH | {"size_exponent": 0.3}
    melts = [
        TrueMelt(MODEL, truth | {"inclusion_location": size}, name)
        for name, size in {"A": 3.0, "B": 4.5, "C": 6.0, "D": 9.0, "E": 13.0}.items()
    ]
    fields = Inclusions.joined([melt.metallography(24, rng) for melt in melts])
    lives = replace(pooled([melt.lives(LOADS[::5], 1e9, rng) for melt in melts]), measured={})
    lives = replace(lives, groups={"lab": ("x", "y") * 20, **lives.groups})
    fit = fit_joint(fields, lives, size_at_risk=70, sampling=Sampling(draws=750))
    assert covers(fit.draws["size_exponent"], 0.3)
    assert np.quantile(fit.draws["size_exponent"], 0.05) > 1 / 6
    assert "size-exponent-assumed" not in {f.code for f in fit.findings(criterion=Criterion())}
