"""The device sum against reference values, closed forms and simulated devices."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats
from scipy.special import logsumexp

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.data.fields.reader import read_field
from nitinol.reliability.device.attribution import attribute
from nitinol.reliability.device.coupon import Coupon, Coupons
from nitinol.reliability.device.device import Device, LoadBlock, LoadCase
from nitinol.reliability.device.safety_factor import safety_factor
from nitinol.reliability.device.stress_intensity import largest_stress_intensity
from nitinol.reliability.errors import InputError
from nitinol.reliability.life.laws import Basquin, CoffinManson, FatigueLimit, TwoMode

MODELS = [
    TwoMode(plateau=0.00625),
    TwoMode(scatter="weibull", transition="normal"),
    Basquin(),
    CoffinManson(),
    FatigueLimit(),
]
LOTS = {"low_cycle_life": 0.5, "high_cycle_life": 0.6, "transition_load": 0.07}
# The ends of the size exponent's prior, and its middle.
EXPONENTS = [1.0, 0.6, 0.2]


@pytest.fixture(scope="module")
def cloud():
    rng = np.random.default_rng(0)
    amplitude = 0.0046 * rng.random(3000) ** 2
    return Field(amplitude, rng.lognormal(-5, 1, 3000), mean_strain=rng.uniform(0, 0.04, 3000))


@pytest.fixture(scope="module")
def confluent(confluent_file):
    """Its amplitudes alone, as the reference values have it."""
    return replace(read_field(confluent_file), mean_strain=None, pre_strain=None)


def point(amplitude, size=1.0):
    return Field(np.array([amplitude]), np.array([size]))


def blocks(*given):
    return Device((LoadCase(tuple(LoadBlock(*block) for block in given)),))


def hazards(posterior, field, cycles):
    """Each point's as a coupon, in (modes, draws, points). Rounding can put one below zero."""
    mean = 0.0 if field.mean_strain is None else field.mean_strain
    life = posterior.prediction().life(np.log(field.amplitude), mean_strain=mean)
    return np.maximum([-mode.log_survival(np.log([cycles])) for mode in life.modes], 0.0)


def summed(posterior, field, cycles, exponent):
    """The sum, written out over every mode, draw and point."""
    with np.errstate(divide="ignore"):
        logs = np.log(hazards(posterior, field, cycles)) / exponent
    return -np.expm1(-np.exp(exponent * logsumexp(logs, axis=2, b=field.size)).sum(axis=0))


@pytest.mark.parametrize(
    ("scale", "expected"),
    [(1.0, 0.9938893), (0.6, 2.409459e-3), (0.5, 1.137690e-6), (0.4, 1.160670e-9)],
)
def test_reference_values(known, link, confluent, scale, expected):
    found = link(known(), confluent, exponent=1, symmetry=16, scale=scale).probability(4e8)
    assert found == pytest.approx(expected, rel=0.005, abs=0)


@pytest.mark.parametrize(
    ("material", "published"), [("se508", [1.067, 1.131, 1.241]), ("eli", [0.556, 0.594, 0.659])]
)
def test_largest_stress_intensity_matches_their_monte_carlo(confluent_file, material, published):
    table = pd.read_csv(confluent_file, skiprows=46, skipinitialspace=True)
    curves = pd.read_csv(confluent_file.with_name("gumbel-parameters.csv"))
    curve = curves.set_index(["matl", "plane"]).loc[material, "xy"]
    found = largest_stress_intensity(
        table.ldS33.clip(lower=0) - table.ulS33.clip(lower=0),
        8 * (table.ldV + table.ulV),
        lambda size: curve.nPerMm3 * stats.gumbel_r.sf(size, curve.mu, curve.s),
    )
    assert found == pytest.approx(published, rel=0.01)


def test_a_small_hot_spot_is_diluted_by_a_power_of_its_size(known, link):
    spot = point(0.02, 0.001)
    found = np.array([link(known(), spot, exponent=e).probability(4e8)[0, 0] for e in EXPONENTS])
    assert found[0] == pytest.approx(0.043, abs=5e-4)
    assert np.log1p(-found) == pytest.approx(np.log1p(-found[0]) * 1e3 ** (1 - np.array(EXPONENTS)))


@pytest.mark.parametrize("exponent", EXPONENTS)
@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.label)
def test_two_copies_have_two_to_the_exponent_times_the_hazard(known, link, cloud, model, exponent):
    posterior, twice = known(model, draws=4, spread=0.1), np.tile(np.arange(len(cloud)), 2)
    one, mirrored, listed = (
        -np.log1p(-link(posterior, field, exponent=exponent, **options).probability(1e7, 0.6))
        for field, options in ((cloud, {}), (cloud, {"symmetry": 2}), (cloud.select(twice), {}))
    )
    assert one.min() > 0
    assert mirrored == pytest.approx(2**exponent * one, rel=1e-6, abs=0)
    assert listed == pytest.approx(2**exponent * one, rel=1e-6, abs=0)


def test_the_size_exponent_has_its_stated_prior(known, link):
    """A quarter of it is at 1, and the rest is even from 0.2 up."""
    posterior = known(Basquin(), draws=2000)
    one, two = (
        np.log1p(-link(posterior, point(0.004, size)).probability(1e5)[:, 0]) for size in (1, 2)
    )
    exponents = np.log2(two / one)
    below = exponents[exponents < 1 - 1e-6]
    assert exponents.max() == pytest.approx(1)
    assert len(below) == pytest.approx(1500, abs=5)
    assert np.sort(below) == pytest.approx(np.linspace(0.2, 1, len(below)), abs=0.005)


@pytest.mark.parametrize("exponent", [*EXPONENTS, None])
@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.label)
def test_a_uniform_field_of_the_coupons_size_is_the_coupon(known, link, model, exponent):
    posterior = known(model, draws=20, spread=0.1)
    field = Field(np.full(7, 0.0045), np.full(7, 0.5 / 7))
    found = link(posterior, field, Coupons(volume=2.0), exponent=exponent, symmetry=4)
    coupon = np.exp(posterior.prediction().log_probability(0.0045, 4e8)[:, 0])
    assert found.probability(4e8)[:, 0] == pytest.approx(coupon, rel=1e-6, abs=0)


@pytest.mark.parametrize("exponent", EXPONENTS)
@pytest.mark.parametrize("curve", [False, True])
@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.label)
def test_condensing_and_tabulating_keep_the_sum(known, link, cloud, model, curve, exponent):
    posterior = known(model, draws=4, spread=0.1, curve=curve)
    found = link(posterior, cloud, exponent=exponent).probability(4e8, [0.8, 0.9, 1.0, 1.1, 1.2])[
        :, 2
    ]
    assert found == pytest.approx(summed(posterior, cloud, 4e8, exponent), rel=0.005, abs=0)


@pytest.mark.parametrize("curve", [False, True])
def test_splitting_and_shuffling_change_nothing(known, link, cloud, curve):
    rng, posterior = np.random.default_rng(2), known(draws=6, spread=0.1, curve=curve)
    part = rng.random(len(cloud))
    twice = cloud.select(np.tile(np.arange(len(cloud)), 2))
    split = replace(twice, size=twice.size * np.concatenate([part, 1 - part]))
    mixed = split.select(rng.permutation(len(split)))
    expected = link(posterior, cloud).probability(4e8)
    assert link(posterior, mixed).probability(4e8) == pytest.approx(expected, rel=1e-7, abs=0)


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.label)
def test_splitting_a_block_changes_nothing(known, link, cloud, model):
    posterior, few = known(model), cloud.select(np.arange(300))
    few = replace(few, mean_strain=None)
    whole = link(posterior, few).probability(4e8)
    merged = link(posterior, blocks((few, 0.3), (few, 0.7))).probability(4e8)
    assert merged == pytest.approx(whole, rel=1e-9, abs=0)
    # A copy is not recognised as the same field, so this goes through Miner's rule. It would have
    # an effect of its own at an untested mean strain.
    apart = link(posterior, blocks((few, 0.3), (replace(few), 0.7))).probability(4e8)
    assert apart == pytest.approx(whole, rel=0.005, abs=0)


def test_one_large_cycle_does_not_open_the_small_ones_to_the_low_cycle_mode(known, link):
    device = blocks((point(0.002),), (point(0.007), 1 / 4e8))
    assert link(known(), device).probability(4e8) == pytest.approx(1.7e-13, rel=0.02, abs=0)


def test_blocks_follow_miners_rule_above_each_threshold(known, link):
    strains, counts = np.array([0.62, 0.54, 0.45]), np.array([2e4, 3e4, 1e8])
    opened = 1 / (1 + (0.56 / strains) ** (1 / 0.035))
    early = stats.norm.cdf(np.log(np.cumsum(counts / (1.5e4 * strains**-2.6))) / 0.35)
    late = stats.norm.cdf(np.log(np.sum(counts / (4.5e8 * (strains / 0.5) ** -11))) / 0.7)
    expected = 1 - (1 - np.sum(-np.diff(opened, append=0) * early)) * (1 - late)
    base = point(0.0045)
    device = blocks((base,), (base, 2e-4, 0.62 / 0.45), (base, 3e-4, 0.54 / 0.45))
    assert link(known(), device).probability(1e8) == pytest.approx(expected, rel=1e-6)


def test_under_scatter_in_strength_each_specimen_uses_its_own_lives(known, link):
    posterior = known(CoffinManson())

    def miner(score):
        lives = [
            posterior.prediction().log_life(load, stats.norm.cdf(score))[0]
            for load in (0.0033, 0.0048)
        ]
        return np.log(np.array([4e8, 1e5]) @ np.exp(-np.array(lives)))

    expected = stats.norm.cdf(optimize.brentq(miner, -5, 0))
    found = link(posterior, blocks((point(0.0033),), (point(0.0048), 1e5 / 4e8))).probability(4e8)
    assert found == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("exponent", EXPONENTS)
def test_many_points_under_unrelated_blocks_are_sampled_closely(known, link, exponent):
    rng = np.random.default_rng(3)
    pulse, gait = (Field(top * rng.random(20_000), np.full(20_000, 1e-3)) for top in (0.004, 0.005))
    late = np.log(
        4e8 / 4.5e8 * sum(r * (f.amplitude / 0.005) ** 11 for f, r in [(pulse, 1), (gait, 0.05)])
    )
    expected = -np.expm1(
        -(np.sum(1e-3 * (-stats.norm.logsf(late / 0.7)) ** (1 / exponent)) ** exponent)
    )
    device = link(known(), blocks((pulse,), (gait, 0.05)), exponent=exponent)
    found = device.by_mode(device.spectra[0], 4e8, np.zeros(1))[1, 0, 0]
    assert found == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("shared", [False, True])
def test_lots_and_patients_match_simulated_whole_devices(known, link, shared):
    """Each point is one coupon in size, so it gets a life of its own in each mode.

    Where all scatter is ``shared`` by the part, its points have one score: the worst decides.
    """
    rng, count = np.random.default_rng(4), 400_000
    fields = np.array([[0.42, 0.40, 0.36, 0.30], [0.30, 0.33, 0.47, 0.44]])
    strain = fields[rng.choice(2, count, p=[0.75, 0.25])] * rng.lognormal(0, 0.1, (count, 1))
    lot = {name: rng.lognormal(0, scatter, (count, 1)) for name, scatter in LOTS.items()}
    shape = (count, 1 if shared else 4)
    noise = rng.logistic(0, 0.035, shape)
    opened = strain > 0.56 * lot["transition_load"] * np.exp(noise)
    early = 1.5e4 * lot["low_cycle_life"] * strain**-2.6 * rng.lognormal(0, 0.35, shape)
    late = 4.5e8 * lot["high_cycle_life"] * (np.minimum(strain, 0.625) / 0.5) ** -11
    life = np.minimum(np.where(opened, early, np.inf), late * rng.lognormal(0, 0.7, shape))
    cases = [
        LoadCase((LoadBlock(Field(row / 100, np.ones(4))),), weight)
        for row, weight in zip(fields, (3, 1), strict=True)
    ]
    device = link(known(lots=LOTS), Device(tuple(cases), patient_scatter=0.1), lots="integrated")
    device = replace(device, exponents=(0.001, 0.001) if shared else (1.0, 1.0))
    for cycles in (1e5, 4e8):
        broken = np.mean(life.min(axis=1) < cycles)
        error = np.sqrt(broken * (1 - broken) / count)
        assert device.probability(cycles)[0, 0] == pytest.approx(broken, abs=4 * error)


def test_drawn_lots_average_to_the_production_rate(known, link):
    posterior, field = known(draws=4000, lots=LOTS), point(0.0045, 3.0)
    drawn = link(posterior, field, exponent=1).probability(4e8)[:, 0]
    production = (
        link(posterior, field, lots="integrated", exponent=1).thinned(2).probability(4e8)[0, 0]
    )
    assert drawn.mean() == pytest.approx(production, abs=4 * drawn.std() / np.sqrt(4000))
    assert np.quantile(drawn, 0.95) > 2 * production


@pytest.mark.parametrize(
    ("loading", "measure", "section", "expected"),
    [
        ("rotary-bending", "volume", {"diameter": 2.0}, lambda k: np.pi * 2 / (k + 2)),
        ("rotary-bending", "area", {"diameter": 2.0}, lambda k: 2 * np.pi),
        ("tension", "volume", {"width": 2.0, "thickness": 3.0}, lambda k: 6.0),
        ("bending", "volume", {"width": 2.0, "thickness": 3.0}, lambda k: 6 / (k + 1)),
        ("bending", "area", {"width": 2.0, "thickness": 3.0}, lambda k: 4 + 6 / (k + 1)),
        (
            "bending",
            "volume",
            {"diameter": 2.0},
            lambda k: integrate.quad(lambda y: 4 * y**k * np.sqrt(1 - y * y), 0, 1)[0],
        ),
    ],
)
def test_effective_size_of_a_power_law_hazard(known, loading, measure, section, expected):
    prediction = known(Basquin(scatter="weibull")).prediction()
    power = float(-(prediction.values["slope"] / prediction.values["scatter"])[0, 0])
    size = Coupon.of_geometry(loading, 5.0, measure, **section).effective_size(prediction, 1e7)
    assert size == pytest.approx(5 * expected(power), rel=1e-4)


@pytest.mark.parametrize("exponent", [*EXPONENTS, None])
def test_a_device_that_is_the_bent_wire_gives_the_coupons_answer(known, link, exponent):
    posterior, radius = known(), (np.arange(5000) + 0.5) / 5000
    nominal = np.exp(posterior.prediction().log_strength(4e8, 1e-3)[0])
    rings = Field(nominal * radius, 20 * np.pi * 0.25**2 * 2 * radius / 5000)
    wire = Coupons(loading="rotary-bending", length=20.0, diameter=0.5)
    found = link(posterior, rings, wire, exponent=exponent).probability(4e8)
    assert found == pytest.approx(1e-3, rel=0.01)


def test_areas_and_volumes_mix_only_through_a_stated_depth(known, link):
    with pytest.raises(InputError, match="--layer-depth"):
        link(known(), point(0.004), Coupons(area=10.0))
    assert Coupon.of_size(10.0, "area").converted("volume", 0.02).sizes == pytest.approx((0.2,))


@pytest.mark.parametrize("scatter", [0.0, 0.15])
def test_at_the_safety_factor_the_bound_is_the_limit(known, link, cloud, scatter):
    device = link(known(draws=200, spread=0.1), cloud, patient_scatter=scatter)
    factor = safety_factor(device, Criterion(reliability=0.999)).value
    bound = np.exp(np.quantile(device.log_probability(4e8, factor), 0.95))
    assert bound == pytest.approx(0.001, rel=0.02)


def test_the_worst_point_factor_is_the_allowable_over_the_peak(known, link, cloud):
    posterior, cloud = known(draws=200, spread=0.1), replace(cloud, mean_strain=None)
    found = safety_factor(link(posterior, cloud).worst_point(), Criterion()).value
    assert found == pytest.approx(posterior.allowable_load().load / cloud.amplitude.max(), rel=2e-3)


@pytest.mark.parametrize("exponent", EXPONENTS)
@pytest.mark.parametrize("copies", [1, 20])
def test_shares_are_in_proportion_to_the_terms_of_the_sum(known, link, cloud, copies, exponent):
    posterior, field = known(Basquin()), cloud.select(np.tile(np.arange(len(cloud)), copies))
    field = replace(field, mean_strain=None)
    terms = field.size * hazards(posterior, field, 1e6)[0, 0] ** (1 / exponent)
    device = link(posterior, field, exponent=exponent)
    shares = attribute(device, Device.of(field), Criterion(1e6)).points[0]
    # Each hazard is good to 0.5 %, and its term is a power of it.
    assert shares == pytest.approx(terms / terms.sum(), rel=0.005 / exponent, abs=1e-9)


@pytest.mark.parametrize("exponent", EXPONENTS)
def test_points_that_would_surely_break_share_the_risk_by_their_thresholds(known, link, exponent):
    field = Field(np.array([0.0040, 0.0039]), np.array([0.05, 0.05]))
    terms = np.log1p((field.amplitude / 0.0056) ** (1 / 0.035)) ** (1 / exponent)
    found = attribute(link(known(), field, exponent=exponent), Device.of(field), Criterion(2e7))
    assert found.points[0] == pytest.approx(terms / terms.sum(), rel=0.01)
    assert found.modes == pytest.approx([1, 0], abs=1e-3)


def test_the_mode_that_breaks_a_device_first_gets_its_share(known, link):
    """Either mode would surely break it, so the late one gets only those closed to the early."""
    field = point(0.006)
    found = attribute(link(known(), field), Device.of(field), Criterion(1e10))
    opened = 1 / (1 + (0.56 / 0.6) ** (1 / 0.035))
    assert found.modes == pytest.approx([opened, 1 - opened], rel=1e-4)


def test_fewer_draws_keep_the_bound(known, link):
    device = link(known(draws=4000, spread=0.1), point(0.004))
    logs = device.log_probability(4e8)[:, 0]
    fewer = device.stratified(logs, 500).log_probability(4e8)[:, 0]
    assert np.quantile(fewer, 0.95) == pytest.approx(np.quantile(logs, 0.95), abs=0.005)
