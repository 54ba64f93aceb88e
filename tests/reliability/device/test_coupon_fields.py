"""A coupon with a field of its own, pre-strain at each point, and an uncertain field."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from nitinol.reliability import Basquin, CoffinManson, Criterion, InputError, TwoMode
from nitinol.reliability.device import BenchTest, Coupons, Field, device_risk

WIRE = Coupons(loading="rotary-bending", length=20.0, diameter=0.5)


def as_field(part):
    return Field(part.amplitude, part.volume, mean_strain=part.mean, pre_strain=part.pre)


def point(amplitude, mean=None, pre=None):
    given = {"mean_strain": mean, "pre_strain": pre}
    return Field(
        np.array([amplitude]),
        np.ones(1),
        **{n: np.array([v]) for n, v in given.items() if v is not None},
    )


def critical(found):
    return {finding.code for finding in found.findings if finding.severity == "critical"}


@pytest.mark.parametrize("model", [None, TwoMode(), Basquin(), CoffinManson()], ids=str)
@pytest.mark.parametrize("curves", [False, True])
def test_a_device_that_is_the_coupon_has_its_risk_at_every_load(known, link, world, model, curves):
    posterior = known(
        model, draws=10, spread=0.1, curve=curves, pre_strain=0.08 if curves else None
    )
    field = as_field(world.diamond().at(1.0, 0.04, 0.08))
    coupon = posterior.prediction(mean_strain=0.04, pre_strain=0.08)
    for risk in (1e-6, 1e-4, 1e-2, 0.2):
        for draw, load in enumerate(np.exp(coupon.log_strength(4e8, risk))[:3]):
            device = link(
                posterior, field, Coupons(field=field, symmetry=8), symmetry=8, scale=load
            )
            assert np.exp(device.log_headline(4e8)[draw, 0]) == pytest.approx(risk, rel=0.02)


def test_one_size_for_all_loads_misses_it(known, link, world):
    field, posterior = as_field(world.diamond().at(1.0)), known()
    load = np.exp(posterior.prediction().log_strength(4e8, 0.2)[0])
    device = link(posterior, field, Coupons(field=field, one_size=True), scale=load)
    assert abs(device.probability(4e8)[0, 0, 0] / 0.2 - 1) > 0.1


def test_a_wires_bending_field_is_the_rotary_bending_geometry(known, link, world):
    edges = 1 - np.linspace(1, 0, 61) ** 2
    rings = Field((edges[1:] + edges[:-1]) / 2, 20 * np.pi * 0.25**2 * np.diff(edges**2) / 4)
    posterior, stent = known(draws=20, spread=0.2), as_field(world.ring().at(0.0042))
    by_field, by_geometry = (
        link(posterior, stent, coupons, symmetry=40).probability(4e8, [0.8, 1.0, 1.1])
        for coupons in (Coupons(field=rings, symmetry=4), WIRE)
    )
    assert by_field == pytest.approx(by_geometry, rel=0.02, abs=0)


def test_a_points_risk_rises_with_its_load_under_a_bent_coupon(known, link):
    risks = link(known(draws=20, spread=0.3), point(0.001), WIRE, symmetry=1e-4).probability(
        4e8, np.geomspace(1, 9, 300)
    )
    assert np.all(np.diff(risks, axis=2) >= -1e-3 * risks[..., 1:])


def test_each_point_has_its_own_pre_strain_and_mean_strain(known, link):
    rng, posterior = (
        np.random.default_rng(0),
        known(draws=4, spread=0.1, curve=True, pre_strain=0.08),
    )
    mean = rng.uniform(-0.03, 0.04, 20_000)
    pre = 2 * mean + rng.uniform(-0.01, 0.01, len(mean))
    field = Field(
        0.004 * rng.random(len(mean)) ** 2,
        np.full(len(mean), 1e-3),
        mean_strain=mean,
        pre_strain=pre,
    )
    life = posterior.prediction().life(np.log(field.amplitude), mean_strain=mean, pre_strain=pre)
    direct = -np.expm1(life.log_survival(np.log([4e8])) @ field.size)
    assert link(posterior, field).probability(4e8)[0, :, 0] == pytest.approx(
        direct, rel=0.01, abs=0
    )


@pytest.mark.parametrize(
    ("amplitude", "mean", "pre", "objections"),
    [
        (0.003, 0.03, 0.08, set()),
        (0.003, -0.025, -0.067, set()),
        (0.003, 0.05, 0.08, {"beyond-tested-mean-strain"}),
        # The diamond had these strains only where it hardly moved.
        (0.003, 0.0, 0.0, {"beyond-tested-mean-strain", "beyond-tested-pre-strain"}),
    ],
)
def test_the_coupons_highly_loaded_points_count_as_tested(
    wire_posterior, world, amplitude, mean, pre, objections
):
    coupons = Coupons(field=as_field(world.diamond().at(0.005, 0.03, 0.08)), symmetry=8)
    field = replace(point(amplitude, mean, pre), size=np.array([0.002]))
    found = device_risk(wire_posterior, field, coupons=coupons)
    assert critical(found) == objections
    assert (found.verdict == "met") == (not objections)


@pytest.mark.parametrize(("sign", "objections"), [(1, set()), (-1, {"untested-side"})])
def test_a_narrow_pass_cannot_lean_on_the_coupons_less_strained_side(
    wire_posterior, world, sign, objections
):
    specimen = as_field(world.diamond().at(0.004, 0.03, 0.08))
    side = specimen.select(sign * specimen.mean_strain > 0)
    found = device_risk(wire_posterior, side, coupons=Coupons(field=specimen), symmetry=30)
    narrow = found.asked(scale=0.95 * found.safety_factor)
    assert narrow.risk.upper < 0.01
    assert critical(narrow) == objections


def test_a_device_that_is_the_diamond_is_covered_at_every_point(wire_posterior, world):
    field = as_field(world.diamond().at(0.0035, 0.03, 0.08))
    found = device_risk(wire_posterior, field, coupons=Coupons(field=field))
    assert found.verdict == "met"
    assert "Tests cover every point" in [ground.detail for ground in found.judgement.grounds]


@pytest.mark.parametrize(
    ("coupons", "pre", "verdict"),
    [
        (Coupons(volume=1.0), 0.08, "met"),
        (Coupons(volume=1.0), -0.08, "inconclusive"),
        # A pre-strain may help, so it does not vouch for none.
        (Coupons(volume=1.0), None, "inconclusive"),
        (WIRE, -0.08, "met"),
    ],
)
def test_a_column_of_pre_strains_covers_its_own_sign(wire_posterior, coupons, pre, verdict):
    lives = replace(wire_posterior.lives, pre_strain=np.full(len(wire_posterior.lives), 0.08))
    found = device_risk(
        replace(wire_posterior, lives=lives), point(0.003, pre=pre), coupons=coupons
    )
    assert found.verdict == verdict
    assert ("beyond-tested-pre-strain" in critical(found)) == (verdict != "met")


def test_the_fields_errors_widen_the_bound_and_leave_the_median(known):
    posterior = known(draws=4000)
    found = device_risk(
        posterior, point(0.004), coupons=Coupons(1.0, field_error="6%"), field_error="8%"
    )
    assert found.risk.median == pytest.approx(posterior.risk(0.004).median, rel=0.02)
    assert found.risk.upper == pytest.approx(
        posterior.risk(0.004 * np.exp(0.1 * 1.6449)).median, rel=0.02
    )
    exact = device_risk(posterior, point(0.004), coupon_volume=1).safety_factor
    assert found.safety_factor == pytest.approx(exact * np.exp(-0.1 * 1.6449), rel=0.002)


def test_a_bench_test_updates_the_fields_error_by_bayes_rule(known):
    posterior, bench = known(draws=4000), BenchTest(30, 12, 4e8, scale=1.1)
    found = device_risk(posterior, point(0.004), coupon_volume=1, field_error=0.1, bench=bench)
    logs = np.linspace(-0.5, 0.5, 4001)
    risks = np.exp(posterior.prediction(draws=[0]).log_probability(0.0044 * np.exp(logs), 4e8)[0])
    mass = np.cumsum(stats.norm.pdf(logs, scale=0.1) * stats.binom.pmf(12, 30, risks))
    expected = np.exp(np.interp([0.05, 0.5, 0.95], mass / mass[-1], logs))
    assert expected[0] > 1.08
    assert found.field_error.factor == pytest.approx(expected, rel=0.003)
    assert found.risk.median > 30 * found.before.headline.median


def test_with_no_error_stated_the_one_that_reverses_the_verdict_is_found(wire_posterior):
    def judged(**options):
        return device_risk(wire_posterior, point(0.0037), coupon_volume=1, **options)

    found = judged().field_error
    assert judged(field_error=found.tolerated).verdict == "met"
    assert judged(field_error=found.reversing).verdict != "met"
    assert f"{100 * found.reversing:g} %" in found.text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"field_error": 10}, "between 0 and 0.5"),
        ({"coupons": Coupons(field=Field(np.ones(2)))}, "no volume or area"),
        ({"coupons": Coupons(field=point(0.004, pre=0.08), pre_strain=-0.08)}, "stated pre-strain"),
    ],
)
def test_bad_input(known, options, message):
    with pytest.raises(InputError, match=message):
        device_risk(known(), point(0.004), criterion=Criterion(), **({"coupons": WIRE} | options))


def test_the_picture_marks_where_the_risk_lies(known):
    rng = np.random.default_rng(0)
    places = rng.random((40_000, 3))
    peaks = np.array([[0.2, 0.2, 0.2], [0.8, 0.7, 0.6]])
    near = np.exp(-np.sum((places[:, None] - peaks) ** 2, axis=2) / 0.02)
    field = Field(
        0.004 * (near * [0.99, 1.0]).max(axis=1), np.full(len(places), 1e-4), coordinates=places
    )
    picture = device_risk(known(draws=20), field, coupon_volume=1).picture
    found = np.array(sorted(spot.place for spot in picture.hot_spots))
    assert found == pytest.approx(peaks, abs=0.04)
    assert sum(spot.share for spot in picture.hot_spots) == pytest.approx(1, abs=0.01)
    assert len(picture.places) <= 13_000
    assert np.ptp(picture.places, axis=0) == pytest.approx(1, abs=0.02)


def test_a_device_that_is_asked_again_answers_as_a_new_one(wire_posterior, world):
    options = {
        "field": as_field(world.ring().at(0.003, 0, 0)),
        "coupons": WIRE,
        "patient_scatter": 0.05,
    }
    first, criterion = device_risk(wire_posterior, **options), Criterion(1e8, 0.9)
    assert first.risk.upper < 0.01
    again, fresh = (
        first.asked(criterion, 1.2),
        device_risk(wire_posterior, **options, criterion=criterion, scale=1.2),
    )
    assert again.risk.upper == pytest.approx(fresh.risk.upper, rel=1e-3)
    assert (again.verdict, again.criterion) == (fresh.verdict, criterion)
