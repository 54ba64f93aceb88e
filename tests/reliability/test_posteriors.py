"""What every posterior has, on a saved fit of each kind."""

import warnings
from dataclasses import asdict
from importlib import import_module
from pathlib import Path

import arviz as az
import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

from nitinol.reliability import Basquin, Criterion, InputError, fit, simulate
from nitinol.reliability.crack import Flaw, FlawLoading
from nitinol.reliability.dang_van import StressPaths
from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.device import device_risk
from nitinol.reliability.inclusions import InclusionPosterior, fit_inclusions

RELEASED = Path(__file__).parents[1] / "studies" / "released"
KINDS = {
    "life": ("format-1-life", "", "LifePosterior"),
    "joint": ("format-1-inclusions-joint", ".joint", "JointPosterior"),
    "inclusions": (
        "format-1-inclusions-joint/posteriors/inclusions.nc",
        ".inclusions",
        "InclusionPosterior",
    ),
    "energy": ("format-1-energy", ".energy", "EnergyPosterior"),
    "msf": ("format-1-msf", ".multistage", "MultistagePosterior"),
    "dang-van": ("format-1-dang-van", ".dang_van", "DangVanPosterior"),
    "crack": ("format-1-crack", ".crack", "CrackPosterior"),
}
LOTS = ["<b>A</b>", "$5_a$", "(new)", "钛"]


def saved(kind):
    place, package, name = KINDS[kind]
    return getattr(import_module(f"nitinol.reliability{package}"), name).load(RELEASED / place)


def elpd(data):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = az.loo(data)
    return float(found.elpd if hasattr(found, "elpd") else found.elpd_loo)


@pytest.fixture(scope="module")
def grouped():
    truth = {"life": 1e6, "slope": -6, "scatter": 0.4, "life_between_groups": 0.3}
    loads, lots = np.tile([0.005, 0.006, 0.008], 12), {"lot/a": np.resize(LOTS, 36).tolist()}
    return fit(simulate(Basquin(), truth, loads, 3e6, seed=0, groups=lots), Basquin("lognormal"))


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_summarises_prints_plots_and_saves_for_arviz(kind, tmp_path):
    posterior, style = saved(kind), dict(dict.items(matplotlib.rcParams))
    first = next(iter(posterior.draws.priors))
    assert posterior.summary().loc[first, "median"] == np.median(posterior.draws[first])
    assert len(repr(posterior)) < 200
    assert first in posterior._repr_html_()
    axes = Figure().add_subplot()
    assert posterior.plot(axes) is axes
    assert axes.has_data()
    assert axes.get_xlabel()
    assert ("SIMULATED DATA" in [t.get_text() for t in axes.texts]) == posterior.simulated
    assert dict(dict.items(matplotlib.rcParams)) == style
    assert ("simulated-data" in repr(posterior.findings())) == posterior.simulated
    posterior.save(tmp_path / "again.nc")
    assert elpd(az.from_netcdf(tmp_path / "again.nc")) == pytest.approx(elpd(posterior.to_arviz()))


@pytest.mark.parametrize("kind", ["energy", "msf", "dang-van", "crack"])
def test_a_harder_design_fares_worse_under_every_model(kind):
    posterior = saved(kind)
    designs = {
        "energy": lambda: (0.3, 30.0),
        "msf": lambda: [posterior.loading("AM_HT1", x) for x in ("0.5%", "1%")],
        "dang-van": lambda: [StressPaths.of_strain(posterior.law, x, 0.09) for x in (0.001, 0.006)],
        "crack": lambda: [Flaw(x, FlawLoading(250, 0.05, 2000)) for x in (300, 1900)],
    }[kind]()
    mild, hard = (posterior.judge(design, Criterion(3000)) for design in designs)
    assert mild.risk.upper < hard.risk.upper
    assert posterior.verdict(designs[1], Criterion(3000)) == hard.verdict != "met"
    assert set(hard.findings) <= set(posterior.findings(designs[1], Criterion(3000)))
    with pytest.raises(InputError):
        posterior.judge("0.4%")


@pytest.mark.parametrize("kind", ["energy", "msf", "dang-van", "inclusions"])
def test_a_kind_that_cannot_serve_a_device_says_why_and_what_can(kind):
    with pytest.raises(InputError, match=f"(?s)'{kind}'.*: it .*life or joint fit"):
        device_risk(saved(kind), Field(np.array([0.004])))


def test_an_untested_pre_strain_bars_a_pass_from_python_too():
    posterior = saved("dang-van")
    tested = posterior.tests.measured["prestrain"][0]
    paths = [StressPaths.of_strain(posterior.law, 0.001, 0.09, x) for x in (tested, tested + 0.02)]
    found = [{f.code for f in posterior.judge(path).findings} for path in paths]
    assert ["beyond-tested-prestrain" in codes for codes in found] == [False, True]


def test_inclusions_give_no_verdict_and_gumbels_log_likelihood():
    posterior = saved("inclusions")
    with pytest.raises(InputError, match="fit_joint"):
        posterior.verdict(70)
    extremes, terms = posterior.extremes, posterior.log_likelihood()
    for size, field in list(zip(extremes.sizes, extremes.field_of, strict=True))[::7]:
        law = posterior.law(extremes.melts[field])
        location = law.characteristic_size(0.0)[:, 0]
        scale = law.characteristic_size(1.0)[:, 0] - location
        assert terms[:, field] == pytest.approx(stats.gumbel_r.logpdf(size, location, scale))


@pytest.mark.samples
def test_the_file_has_the_lognormal_likelihood_and_the_lots(grouped, tmp_path):
    grouped.save(tmp_path / "fit.nc")
    data, lives = az.from_netcdf(tmp_path / "fit.nc"), grouped.lives
    draws = data.posterior
    assert draws["life_effect_0"].coords["lot_a"].values.tolist() == [
        *grouped.draws.groups["lot/a"],
        "((new))",
    ]
    at = grouped.priors.priors["life"].at_load
    for row in (0, 1, 2, 3):
        effect = draws["life_effect_0"].sel(lot_a=lives.groups["lot/a"][row])
        centre = np.log(draws["life"]) + effect + draws["slope"] * np.log(lives.load[row] / at)
        law = stats.norm(centre.values, draws["scatter"].values)
        expected = (law.logpdf if lives.fractured[row] else law.logsf)(np.log(lives.cycles[row]))
        assert data.log_likelihood["observed"].values[..., row] == pytest.approx(expected, abs=1e-4)
    assert elpd(data) == pytest.approx(grouped.leave_one_out.pointwise.sum(), abs=0.1)


@pytest.mark.samples
def test_a_fit_by_nuts_keeps_its_energy(tmp_path):
    fit_inclusions(saved("inclusions").extremes.inclusions).save(tmp_path / "fit.nc")
    data = az.from_netcdf(tmp_path / "fit.nc")
    # Energy plus log density is the kinetic part and a constant. Its variance is half of the
    # dimension: a location and a scale, each with its scatter and two melts.
    kinetic = (data.sample_stats["energy"] + data.sample_stats["lp"]).values
    assert kinetic.var(axis=1).mean() == pytest.approx(2 * 4 / 2, rel=0.15)
    assert az.plot_energy(data) is not None
    again = InclusionPosterior.load(tmp_path / "fit.nc").to_arviz()
    assert (again.sample_stats["energy"] == data.sample_stats["energy"]).all()


@pytest.mark.samples
def test_labels_stay_text_in_a_plot_and_in_html(grouped):
    axes = grouped.plot(Figure().add_subplot())
    labels = {text.get_text(): text.get_parse_math() for text in axes.get_legend().get_texts()}
    assert labels["$5_a$"] is False
    assert "<b>A" not in grouped._repr_html_()


@pytest.mark.samples
def test_a_risk_table_has_the_keys_of_risk_and_takes_percentages(wire_posterior):
    table = wire_posterior.risk_table(["0.4%", 0.0045], cycles=[1e7, 4e8], mean_strain="0%")
    assert table[["load", "cycles"]].values.tolist() == [
        [0.004, 1e7],
        [0.0045, 1e7],
        [0.004, 4e8],
        [0.0045, 4e8],
    ]
    assert table.iloc[3].to_dict() == asdict(wire_posterior.risk(0.0045))
    with pytest.raises(InputError, match="strain"):
        wire_posterior.risk_table(["much"])


def test_a_mean_strain_may_be_text(known):
    posterior = known(draws=40, spread=0.1, curve=True)
    as_text, as_number = (posterior.risk("0.5%", mean_strain=mean) for mean in ("2%", 0.02))
    assert as_text == as_number != posterior.risk("0.5%")
    assert posterior.simulate(["0.5%", "1%"], 1e7, seed=0).load.tolist() == [0.005, 0.01]


@pytest.mark.samples
def test_answers_print_as_sentences(wire_posterior):
    assert repr(wire_posterior.risk("0.45%")).startswith(
        "Fracture within 4e8 cycles at 0.45 %: 95 % upper bound"
    )
    assert repr(wire_posterior.allowable_load()).endswith(" %")
    assert repr(wire_posterior.findings()).startswith("Warning (")
    assert ": not met." in repr(wire_posterior.judge("0.6%"))
