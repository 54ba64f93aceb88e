"""Any load, pre-strain, the late mode's own curves and earlier tests, against a known truth."""

from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from nitinol.reliability import Basquin, Criterion, InputError, Lives, TwoMode, fit, load_posterior
from nitinol.reliability.device import Coupons, Field, device_risk
from nitinol.reliability.life.borrowing import Borrowing
from nitinol.reliability.life.estimates import LifeEstimates
from nitinol.reliability.planning.reweighting import reweighted
from nitinol.reliability.units import format_load, parse_load


def run(world, metal, part, plan, seed):
    """Each row of the plan has an amplitude, a mean strain, a pre-strain and a runout."""
    load, mean, pre, runouts = np.array(plan, dtype=float).T
    parts = [part.at(*row[:3]) for row in plan]
    cycles, broke = world.tested(metal, parts, runouts, np.random.default_rng(seed))
    return Lives(load, cycles, np.where(broke, cycles, np.inf), mean_strain=mean, pre_strain=pre)


def rod(world, volume=0.002):
    """In tension, so that its pre-strain has one sign."""
    return world.Part(np.full(20, volume / 20), *np.ones((3, 20)), np.zeros((20, 3)))


def strengths(posterior, risk=0.5, **asked):
    """The central 99 % of the load that breaks this share in 4e8 cycles."""
    assert not posterior.draws.diagnostics.failed
    return np.exp(
        np.quantile(posterior.prediction(**asked).log_strength(4e8, risk), [0.005, 0.995])
    )


def test_the_worlds_risk_is_the_rate_at_which_its_parts_break(world):
    metal, part, rng = (
        world.Metal(),
        world.diamond().at(0.0046, 0.03, 0.08),
        np.random.default_rng(0),
    )
    loaded = (part.at(0.0046 * factor) for factor in rng.lognormal(0, 0.1, 3000))
    broken = sum(metal.lives(each, rng) < 4e8 for each in loaded)
    assert stats.binomtest(broken, 3000, metal.risk(part, 4e8, 0.1)).pvalue > 0.001


def test_patients_widen_a_lognormal_line_by_its_slope(known):
    posterior = known(Basquin("lognormal"), draws=20)
    slope, scatter = (posterior.draws[name][0] for name in ("slope", "scatter"))
    score = (
        stats.norm.ppf(posterior.risk(0.0012).median) * scatter / np.hypot(scatter, 0.15 * slope)
    )
    found = posterior.risk(0.0012, patient_scatter="15%")
    assert found.median == pytest.approx(stats.norm.cdf(score), rel=1e-3)
    allowable = posterior.allowable_load(patient_scatter=0.15).load
    assert posterior.risk(allowable, patient_scatter=0.15).upper == pytest.approx(0.01, rel=1e-3)


def test_patients_on_a_load_are_those_on_a_device_of_one_coupon(known):
    posterior = known(draws=20, spread=0.1)
    device = device_risk(
        posterior, Field(np.array([0.0035]), np.ones(1)), coupon_volume=1, patient_scatter=0.1
    )
    assert posterior.risk(0.0035, patient_scatter=0.1).mean == pytest.approx(
        device.risk.mean, rel=0.02
    )


def test_a_load_is_asked_and_answered_in_its_own_unit(known):
    assert parse_load("0.5 kN", "force (N)") == 500
    assert parse_load("16 kPa", "pressure (mmHg)") == pytest.approx(120.01, abs=0.01)
    assert format_load(2.5, "diameter change (%)") == "2.5 %"
    with pytest.raises(InputError, match="unit that does not fit"):
        parse_load("300 MPa", "force (N)")
    posterior = known(Basquin(), draws=20)
    by_force = replace(posterior, lives=replace(posterior.lives, kind="force (kN)"))
    assert "at 0.004 kN" in repr(by_force.risk("4 N"))
    with pytest.raises(InputError, match=r"against force.*--strain-table"):
        device_risk(by_force, Field(np.ones(1), np.ones(1)), coupon_volume=1)


@pytest.mark.samples
@pytest.mark.parametrize(
    ("tested", "asked", "covered"),
    [
        ((0.08,), 0.08, True),
        ((0.08,), 0.0, False),
        ((0.08,), -0.08, False),
        ((0.06, 0.08), 0.07, True),
        ((0.0, 0.08), 0.04, False),
        ((-0.04, 0.04), 0.0, False),
        ((-0.04, 0.08), 0.02, False),
        ((0.0, 0.04), 0.08, False),
    ],
)
def test_a_pre_strain_is_tested_at_a_level_or_between_two_close_ones(
    wire_posterior, tested, asked, covered
):
    lives = replace(wire_posterior.lives, pre_strain=np.resize(tested, len(wire_posterior.lives)))
    judged = replace(wire_posterior, lives=lives).judge("0.3%", pre_strain=asked)
    assert (judged.verdict == "met") == covered
    assert any(f.code == "beyond-tested-pre-strain" for f in judged.findings) != covered


@pytest.mark.slow
def test_whole_devices_recover_their_strength_in_their_own_unit(world, examples):
    from nitinol.reliability import read_lives

    posterior = fit(read_lives(examples / "fatigue-to-fracture" / "devices.csv"))
    stent = world.ring().at(0.003, 0.03, 0.08)
    low, high = strengths(posterior, 0.01, patient_scatter=0.1)
    assert low < world.Metal().strength(stent, 4e8, 0.01, 0.1) / 0.0011 < high < 1.5 * low


@pytest.mark.slow
def test_diamonds_recover_the_stents_strength(world):
    from nitinol.reliability import read_lives
    from nitinol.reliability.device import read_field

    # A programme with 36 long tests, and a stent that has its coupon's strains.
    folder = Path(__file__).parents[2] / "studies/released/format-2-example-diamond/inputs"
    posterior = fit(
        read_lives(folder / "all_tests.csv", strain_table=folder / "specimen_strains.csv")
    )
    coupons = Coupons(field=read_field(folder / "specimen_field.csv"), symmetry=8)
    low, high = (
        device_risk(
            posterior,
            read_field(folder / "stent_field.csv"),
            coupons=coupons,
            symmetry=4,
            criterion=Criterion(credibility=level),
        ).safety_factor
        for level in (0.995, 0.005)
    )
    truth = world.Metal().strength(world.ring().at(0.0022, 0.03, 0.08), 4e8, 0.01) / 0.0022
    assert not posterior.draws.diagnostics.failed
    assert low < truth < high < 1.4 * low


@pytest.mark.slow
def test_short_tests_at_a_mean_strain_leave_its_long_lives_open(world):
    metal, part = world.Metal(early_by_mean=-0.08, late_by_mean=0.04, plateau=0.02), rod(world)
    first = [(a, 0, 0, 1e9) for a in (0.0048, 0.0054, 0.006, 0.007, 0.008)] * 8
    # These stop before any late fracture could come.
    first += [(a, 0.03, 0, 2e5) for a in (0.007, 0.008, 0.009)] * 10
    truth = metal.strength(part.at(0.005, 0.03, 0), 4e8, 0.5)
    short = run(world, metal, part, first, 0)
    low, high = strengths(fit(short, TwoMode(plateau=0.02)), mean_strain=0.03)
    assert low < truth < high
    assert truth < strengths(fit(short, TwoMode(plateau=0.02, one_curve=True)), mean_strain=0.03)[0]
    long = run(world, metal, part, first + [(a, 0.03, 0, 1e9) for a in (0.0045, 0.005)] * 8, 0)
    lower, higher = strengths(fit(long, TwoMode(plateau=0.02)), mean_strain=0.03)
    assert lower < truth < higher
    assert np.log(higher / lower) < np.log(high / low) / 4


@pytest.mark.slow
def test_the_data_set_the_direction_of_each_sign_of_pre_strain(world):
    metal, part = world.Metal(by_tensile_pre=-0.015, by_compressive_pre=0.04), rod(world)
    levels = {0.0: 1.0, 0.08: 1.1, -0.08: 0.75}
    plan = [
        (a * levels[p], 0, p, 1e9)
        for p, a, _ in product(levels, (0.005, 0.0056, 0.0065, 0.008), range(6))
    ]
    posterior = fit(run(world, metal, part, plan, 0))
    found = {p: strengths(posterior, pre_strain=p) for p in levels}
    for p, (low, high) in found.items():
        assert low < metal.strength(part.at(0.005, 0, p), 4e8, 0.5) < high
    harmed, plain, helped = (
        posterior.prediction(pre_strain=p).log_strength(4e8, 0.5) for p in sorted(levels)
    )
    assert np.mean((harmed < plain) & (plain < helped)) > 0.99


@pytest.mark.slow
def test_earlier_tests_lend_their_slope_and_count_for_no_rule(world, tmp_path):
    ours, part = world.Metal(), rod(world)
    wire = replace(
        ours, inclusion_strength=1.15 * ours.inclusion_strength, threshold=1.1 * ours.threshold
    )
    own = run(world, ours, part, [(a, 0, 0, 2e7) for a in (0.006, 0.0064, 0.0068, 0.009)] * 8, 0)
    earlier = run(
        world, wire, part, [(a, 0, 0, 2e9) for a in (0.0052, 0.0058, 0.0066, 0.0075, 0.01)] * 12, 1
    )
    fit(own, earlier=earlier).save(tmp_path / "posterior.nc")
    posterior = load_posterior(tmp_path)
    low, high = strengths(posterior)
    assert low < ours.strength(part.at(0.005, 0, 0), 4e8, 0.5) < high
    lent = Borrowing.of(LifeEstimates(posterior, Criterion()), 0.002)
    assert lent.share > 0.5
    assert lent.margin == pytest.approx(fit(own).allowable_load().load, rel=0.1)
    judged = posterior.judge(0.002)
    assert judged.verdict == "inconclusive"
    assert "beyond-tested-life" in {f.code for f in judged.findings if f.severity == "critical"}


@pytest.mark.slow
@pytest.mark.parametrize("lot", ["A", "planned"])
def test_reweighting_gives_the_posterior_of_a_refit(wire_lives, lot):
    late = wire_lives.select(wire_lives.cycles > 1e7)
    labels = tuple(np.resize(["A", "B", "C"], len(late) - 6).tolist()) + (lot,) * 6
    every = replace(late, groups={"lot": labels})
    before, refit = fit(every.select(np.arange(len(late) - 6)), "basquin"), fit(every, "basquin")
    weighted = reweighted(before, every, every.levels, np.random.default_rng(0))
    for group in (None, {"lot": lot}):
        first, second = (p.prediction(group).log_strength(4e8, 0.1) for p in (weighted, refit))
        levels = [0.05, 0.5, 0.95]
        assert np.quantile(first, levels) == pytest.approx(
            np.quantile(second, levels), abs=0.3 * second.std()
        )


def test_the_end_of_a_search_is_never_an_allowable(known):
    posterior = known(Basquin(), draws=20)
    flat = replace(
        posterior.draws, parameters={**posterior.draws.parameters, "slope": np.full((2, 10), -0.01)}
    )
    easy, hard = (replace(posterior, draws=flat).allowable_load(Criterion(n)) for n in (10, 1e12))
    assert (easy.load, easy.unbounded, hard.load, hard.unbounded) == (None, True, None, False)
    assert "not bounded" in repr(easy)
