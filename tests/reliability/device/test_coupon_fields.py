"""A coupon with a field of its own, pre-strain at each point, and an uncertain field."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from nitinol.reliability import Basquin, CoffinManson, Criterion, InputError, TwoMode
from nitinol.reliability.device import BenchTest, Coupons, Field, device_risk
from nitinol.reliability.device.safety_factor import safety_factor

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


@pytest.mark.parametrize("exponent", [1.0, 0.6, 0.2])
@pytest.mark.parametrize("model", [None, TwoMode(), Basquin(), CoffinManson()], ids=str)
@pytest.mark.parametrize("curves", [False, True])
def test_a_device_that_is_the_coupon_has_its_risk_at_every_load(
    known, link, world, model, curves, exponent
):
    posterior = known(
        model, draws=10, spread=0.1, curve=curves, pre_strain=0.08 if curves else None
    )
    field = as_field(world.diamond().at(1.0, 0.04, 0.08))
    if not curves:
        tested = {"mean_strain": np.full(2, 0.04), "pre_strain": np.full(2, 0.08)}
        posterior = replace(posterior, lives=replace(posterior.lives, **tested))
    coupons = Coupons(field=field, symmetry=8)
    coupon = posterior.prediction(mean_strain=0.04, pre_strain=0.08)
    device = link(posterior, field, coupons, exponent=exponent, symmetry=8)
    for risk in (1e-6, 1e-4, 1e-2, 0.2):
        in_each_draw = np.exp(coupon.log_strength(4e8, risk))
        assert np.diag(device.probability(4e8, in_each_draw)) == pytest.approx(risk, rel=0.02)


def test_one_size_for_all_loads_misses_it(known, link, world):
    field, posterior = as_field(world.diamond().at(1.0, 0.0, 0.0)), known()
    load = np.exp(posterior.prediction().log_strength(4e8, 0.2)[0])
    own = link(posterior, field, Coupons(field=field), exponent=1, scale=load)
    size = own.coupons[0].effective_size(posterior.prediction(), 4e8)[0, 0]
    fixed = link(posterior, field, Coupons(volume=size), exponent=1, scale=load)
    assert own.probability(4e8) == pytest.approx(0.2, rel=0.02)
    assert abs(fixed.probability(4e8)[0, 0] / 0.2 - 1) > 0.1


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
    assert np.all(np.diff(risks, axis=1) >= -1e-3 * risks[..., 1:])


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
    assert link(posterior, field, exponent=1).probability(4e8)[:, 0] == pytest.approx(
        direct, rel=0.01, abs=0
    )


def allowable(link, posterior, field, coupons):
    """The peak amplitude at which the worst point, as a coupon, just meets the criterion."""
    worst = link(posterior, field, coupons).worst_point()
    return safety_factor(worst, Criterion()).value * field.amplitude.max()


@pytest.mark.samples
def test_the_coupons_points_count_as_tested_as_far_as_they_were_loaded(wire_posterior, link, world):
    diamond = as_field(world.diamond().at(0.005, 0.03, 0.08))
    side, coupons = diamond.select(diamond.mean_strain < 0), Coupons(field=diamond, symmetry=8)
    peak = side.amplitude.argmax()

    def share(mean, pre, coupons=coupons):
        found = allowable(link, wire_posterior, point(0.003, mean, pre), coupons)
        return found / wire_posterior.allowable_load().load

    assert share(0.03, 0.08) == pytest.approx(1, rel=2e-3)
    compressed = share(side.mean_strain[peak], side.pre_strain[peak])
    # The diamond vouches for its compressed side's own amplitude, and for little more.
    assert side.amplitude[peak] / 0.005 <= compressed < 0.96
    assert share(0.05, 0.08) < 0.85
    # The diamond had these strains only where it hardly moved.
    assert share(0.0, 0.0) < 0.6


@pytest.mark.samples
@pytest.mark.parametrize(
    ("mean", "pre", "beyond"),
    [(0.03, 0.08, set()), (0.05, 0.08, {"mean"}), (0.0, 0.0, {"mean", "pre"})],
)
def test_strains_that_the_coupons_field_lacks_are_a_warning(
    wire_posterior, world, mean, pre, beyond
):
    coupons = Coupons(field=as_field(world.diamond().at(0.005, 0.03, 0.08)), symmetry=8)
    field = replace(point(0.003, mean, pre), size=np.array([0.002]))
    found = device_risk(wire_posterior, field, coupons=coupons).plain_judgement
    warned = {(f.code, f.severity) for f in found.findings if f.code.endswith("-strain")}
    assert warned == {(f"beyond-tested-{name}-strain", "warning") for name in beyond}
    assert (found.verdict == "met") == (mean > 0)


@pytest.mark.samples
def test_a_device_that_is_the_diamond_has_its_risk_in_nine_draws_of_ten(wire_posterior, world):
    field = as_field(world.diamond().at(0.0035, 0.03, 0.08))
    found = device_risk(wire_posterior, field, coupons=Coupons(field=field))
    assert found.verdict == "met"
    own = wire_posterior.prediction().log_probability(0.0035, 4e8)[:, 0]
    apart = np.abs(found.answers.link.log_probability(4e8)[:, 0] - own)[own > np.log(1e-6)]
    assert np.quantile(apart, 0.9) < 0.02


@pytest.mark.samples
@pytest.mark.parametrize(
    ("coupons", "pre", "verdict"),
    [
        (Coupons(volume=1.0), 0.08, "met"),
        (Coupons(volume=1.0), -0.08, "not met"),
        # A pre-strain may help, so it does not vouch for none.
        (Coupons(volume=1.0), 0.0, "not met"),
        (Coupons(volume=1.0), None, "inconclusive"),
        (WIRE, -0.08, "met"),
    ],
)
def test_a_column_of_pre_strains_covers_its_own_sign(wire_posterior, coupons, pre, verdict):
    lives = replace(wire_posterior.lives, pre_strain=np.full(len(wire_posterior.lives), 0.08))
    found = device_risk(
        replace(wire_posterior, lives=lives), point(0.003, 0.0, pre), coupons=coupons
    ).plain_judgement
    assert found.verdict == verdict
    assert ("beyond-tested-pre-strain" in {f.code for f in found.findings}) == (verdict != "met")
    assert critical(found) == ({"no-pre-strain"} if pre is None else set())


@pytest.mark.samples
def test_a_stated_mean_strain_is_the_same_as_a_column(wire_posterior):
    silent, stated, column = (
        device_risk(wire_posterior, field, coupon_volume=1, **options)
        for field, options in (
            (point(0.003), {}),
            (point(0.003), {"mean_strain": "0.2%"}),
            (point(0.003, 0.002), {}),
        )
    )
    assert (silent.verdict, critical(silent.plain_judgement)) == (
        "inconclusive",
        {"no-mean-strain"},
    )
    assert (stated.verdict, stated.risk.upper) == ("met", column.risk.upper)
    assert stated.risk.upper == pytest.approx(
        wire_posterior.risk(0.003, mean_strain=0.002).upper, rel=0.005
    )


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


@pytest.mark.samples
def test_with_no_error_stated_the_one_that_reverses_the_verdict_is_found(wire_posterior):
    def judged(**options):
        return device_risk(wire_posterior, point(0.0037, 0.0), coupon_volume=1, **options)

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


@pytest.mark.samples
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


def test_a_coupon_between_tested_strains_keeps_a_size_within_its_own(known, link, world):
    """Its nominal point has an untested effect, which must not be made up for by its size."""
    posterior = known(draws=200, spread=0.1, curve=True)
    field = as_field(world.diamond().at(0.004, 0.02, 0.0))
    device = link(posterior, field, Coupons(field=field))
    for mode in range(2):
        sizing = device.sizing(device.population.draws, mode, 4e8)
        assert (sizing.size * np.exp(sizing.log_ratios)).min() > field.size.min() / 10
