"""The MSF, energy, Dang Van and crack sections, on their examples' tables."""

import json

import pytest
from matplotlib.figure import Figure as Canvas

from nitinol.reliability import InputError
from nitinol.studies.layout.blocks import Chapter, Figure

pytestmark = pytest.mark.samples


def severities(results):
    return {finding["code"]: finding["severity"] for finding in results["findings"]}


def assert_clean_with_figures(finished, section):
    run = finished.results()[section]["diagnostics"]
    assert (run["r_hat"] <= 1.01, run["divergences"]) == (True, 0)
    content = finished.outcomes[section].content()
    for chapter in (Chapter.VALIDATION, Chapter.RESULTS):
        figures = [block for block in content[chapter] if isinstance(block, Figure)]
        assert figures
        for figure in figures:
            figure.draw(canvas := Canvas(layout="constrained"))
            assert all(axes.has_data() for axes in canvas.axes)


@pytest.fixture(scope="module")
def msf(run_example):
    return run_example("msf", "msf")


def test_msf_calibrated_on_ht1_predicts_ht2(msf):
    (held_out,) = msf.results()["msf"]["hold_out"]
    broken = [row for row in held_out["specimens"] if row["fractured"]]
    assert [row["cycles"] for row in broken] == [697, 825, 4465, 5184, 12691, 15895]
    inside = sum(r["predicted"]["q05"] <= r["cycles"] <= r["predicted"]["q95"] for r in broken)
    assert (held_out["converged"], held_out["coverage"]["covered"]) == (True, inside)
    assert f"AM_HT2 are {inside} of 6 inside" in msf.outcomes["msf"].answer
    assert_clean_with_figures(msf, "msf")


def test_msf_never_gives_an_infinite_life(msf):
    results = msf.results()
    design, _, low = results["msf"]["cases"]
    assert design["life"]["q05"] < 12133 < 15771 < design["life"]["q95"]
    assert low["life"]["median"] is None
    assert "below-threshold" in low["findings"]
    assert msf.outcomes["msf"].summary[1].rows[-1][2] == "beyond the model"
    # A harder loading passes, so one that is too mild for the model cannot fail for that.
    assert (results["verdict"], severities(results)["below-threshold"]) == ("met", "warning")
    assert "Infinity" not in json.dumps(results)


def test_energy_is_ranked_among_the_classical_models_on_21_tests(run_example):
    finished = run_example("mean-strain", "energy")
    results = finished.results()["energy"]
    assert (results["specimens"], results["runouts"], results["energies"]) == (21, 1, "measured")
    for ranking in (results["comparison"][key] for key in ("all_tests", "with_mean_strain")):
        scores = {row["model"]: row["elpd"] for row in ranking}
        assert len(scores) == 12
        assert max(row["largest_pareto_k"] for row in ranking) <= 0.7
        # As the paper finds, no correction of the stress amplitude orders these lives as well.
        assert all(scores["energy"] > elpd for name, elpd in scores.items() if "stress" in name)
    assert "reading" not in severities(finished.results())
    assert_clean_with_figures(finished, "energy")


def test_energy_is_computed_from_a_material(run_example):
    at = [{"strain_amplitude": "0.2%", "mean_strain": "0.1%", "design": True}]
    changes = {"modulus": None, "material": "weaver2023", "compare": False, "at": at}
    results = run_example("mean-strain", "energy", **changes).results()
    assert (results["energy"]["energies"], results["verdict"]) == ("computed", "met")
    assert severities(results)["beyond-tested-load"] == "warning"


def test_dang_van_shows_what_peltons_cases_cannot_tell(run_example):
    finished = run_example("dang-van", "dang_van")
    results = finished.results()["dang_van"]
    assert results["austenite_limit"] == {"bounded_below": True, "bounded_above": False}
    assert [(case["verdict"], case["findings"]) for case in results["cases"]] == [
        ("met", []),
        (None, ["beyond-tested-martensite"]),
        (None, ["beyond-tested-life", "multiaxial-untested"]),
    ]
    assert "1e7 cycles only" in results["answer"]
    assert_clean_with_figures(finished, "dang_van")


def test_dang_van_passes_no_longer_life_and_no_other_prestrain(run_example):
    cycle = {"design": True, "strain_amplitude": "0.2%", "mean_strain": "7%"}
    for criterion, changes, code in (
        ({"cycles": 4e8}, {}, "beyond-tested-life"),
        ({}, {"prestrain": "12%"}, "beyond-tested-prestrain"),
    ):
        results = run_example("dang-van", "dang_van", criterion, at=[cycle | changes]).results()
        assert (results["verdict"], severities(results)[code]) == ("inconclusive", "critical")
        assert results["dang_van"]["cases"][0]["risk"]["cycles"] == 1e7


def test_crack_growth_gives_lives_and_a_tolerable_flaw(run_example):
    finished = run_example("crack", "crack")
    results = finished.results()
    flaw, coupon = results["crack"]["cases"]
    exponent = results["crack"]["constants"]["exponent"]
    assert exponent["q05"] < 2.53 < exponent["q95"]
    assert (results["simulated"], flaw["verdict"], coupon["verdict"]) == (True, "met", None)
    assert flaw["tolerable_flaw"]["size_um"] > flaw["size_um"]
    assert 2e4 < flaw["allowable_life"] < flaw["life"]["q05"]
    assert results["crack"]["forecast"]["coverage"]["observed"] == 8
    assert_clean_with_figures(finished, "crack")


def test_check_shows_crack_records(examples, nitinol):
    path = examples / "crack" / "eset_records_simulated.csv"
    code, results = nitinol("check", path, "--kind", "crack")
    assert (code, results["form"], results["specimens"]) == (0, "lengths", 8)
    assert results["records"][1] == {"specimen": "S1", "cycles": 39221, "length_mm": 2.7}


@pytest.mark.parametrize(
    ("name", "section", "changes", "message"),
    [
        ("msf", "msf", {"hold_out": "AM_HT3"}, "No material is given"),
        ("msf", "msf", {"condition_column": None}, "which condition"),
        ("msf", "msf", {"propagation": {"variation": {"pores": "5%"}}}, "has no 'pores'"),
        ("mean-strain", "energy", {"at": [{"loop_energy": 0.1}]}, "Give total_energy"),
        ("mean-strain", "energy", {"columns": None}, "stable_loop_energy"),
        ("dang-van", "dang_van", {"at": [{"stress": [[1] * 6] * 2}]}, "Give either"),
        ("dang-van", "dang_van", {"material": None}, "material.*missing"),
        ("crack", "crack", {"width": None}, "needs width"),
        ("crack", "crack", {"geometry": "plate"}, "does not use width"),
    ],
)
def test_sections_that_cannot_be_used(run_example, name, section, changes, message):
    with pytest.raises(InputError, match=message):
        run_example(name, section, **changes)
