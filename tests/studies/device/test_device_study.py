"""The commands and the study sections, as a user runs them."""

import csv
import json
import runpy

import meshio
import numpy as np
import pytest

from nitinol.reliability.device.sensitivity import shifts
from nitinol.reliability.errors import InputError
from nitinol.reliability.life.alternatives import Alternative
from nitinol.reliability.units import parse_cycles
from nitinol.studies import run_study, verify_study
from nitinol.studies.execution.running import execute
from nitinol.studies.study.file import Study

LOTS = {"low_cycle_life": 0.3, "high_cycle_life": 0.3, "transition_load": 0.03}


def codes(results, severity=None):
    return {f["code"] for f in results["findings"] if severity in (None, f["severity"])}


@pytest.fixture
def field(tmp_path):
    def write(rows, header="amplitude (%),volume", name="field.csv"):
        (tmp_path / name).write_text("\n".join([header, *rows]), encoding="utf-8")
        return str(tmp_path / name)

    return write


@pytest.fixture
def study(tmp_path, known):
    def run(posterior=None, **section):
        (posterior or known(draws=40, spread=0.05)).save(tmp_path / "known.nc")
        section = {"posterior": str(tmp_path / "known.nc"), "coupon": {"volume": 1}} | section
        return run_study({"device": section})

    return run


@pytest.mark.samples
def test_the_confluent_field_gets_an_answer_and_a_mean_strain_finding(
    nitinol, saved_wire, confluent_file
):
    asked = ["--symmetry", 16, "--coupon-volume", 1, "--scale", 0.45, "--reliability", 0.99]
    code, results = nitinol("device", saved_wire, confluent_file, *asked)
    (risk,) = results["risk"]
    # The wire was tested at no mean strain and with no crimp, so it bounds little here.
    assert 0 < risk["median"] < 1e-4 < 0.01 < risk["upper"]
    assert risk["independent"]["median"] < risk["median"] < risk["shared"]["median"]
    assert results["safety_factor"] < 1
    assert {"beyond-tested-mean-strain", "beyond-tested-pre-strain"} <= codes(results, "warning")
    assert results["coverage"]["mean_strain"]["share_outside"] > 0.99
    assert (code, results["verdict"]) == (1, "not met")
    assert results["points"][0]["point"] != results["points"][1]["point"]


@pytest.mark.samples
def test_a_field_without_sizes_gets_the_worst_points_answer(
    nitinol, saved_wire, wire_posterior, field
):
    code, results = nitinol("device", saved_wire, field(["0.2", "0.45", "0.3"], "amplitude (%)"))
    assert results["risk"][0]["upper"] == pytest.approx(wire_posterior.risk("0.45%").upper)
    assert "no-sizes" in codes(results, "critical")
    assert (code, results["points"][0]["point"]) == (0, "row 3")


@pytest.mark.samples
@pytest.mark.parametrize(("scale", "code"), [(1, 0), (1.5, 1)])
def test_a_stated_criterion_sets_the_exit_code(nitinol, saved_wire, field, scale, code):
    asked = ["--coupon-volume", 1, "--scale", scale, "--reliability", "99%", "--years", 10]
    found, results = nitinol("device", saved_wire, field(["0.4,1"]), "--mean-strain", 0, *asked)
    assert (found, results["safety_factor"] > 1) == (code, code == 0)
    assert results["risk"][0]["cycles"] == 10 * 365.25 * 24 * 60 * 72
    assert ("above-transformation-threshold" in codes(results)) == bool(code)


@pytest.mark.samples
def test_no_pass_until_the_mean_strain_is_stated(nitinol, saved_wire, field):
    asked = ["--coupon-volume", 1, "--reliability", "99%"]
    code, results = nitinol("device", saved_wire, field(["0.35,1"]), *asked)
    assert results["risk"][0]["upper"] < 0.01
    assert (code, codes(results, "critical")) == (3, {"no-mean-strain"})


@pytest.mark.samples
@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "--coupon-volume"),
        (["--coupon-area", 5], "--layer-depth"),
        (["--coupon-volume", 0], "above zero"),
        (["--coupon", "loading=bending", "length=3"], "cross-section"),
        (["--coupon-volume", 1, "--symmetry", 0], "symmetry"),
        (["--coupon-volume", 1, "--patient-scatter", 10], "10%"),
        (["--coupon-volume", 1, "--bench", "devices=3", "fractures=4"], "cannot have broken"),
        (["--coupon-volume", 1, "--sweep", "lots"], "no lots"),
        (["--coupon-volume", 1, "--workers", 0], "workers"),
        (["--coupon-volume", 1, "--heart-rate", 60], "--years"),
    ],
)
def test_bad_input_gets_a_message(nitinol, saved_wire, field, flags, message):
    code, results = nitinol("device", saved_wire, field(["0.4,1"]), *flags)
    assert code == 2
    assert message in results["error"]["message"]


def test_check_shows_how_a_field_is_read(nitinol, field):
    _, results = nitinol(
        "check", field(["200,1", "250,2"], "stress amplitude,area"), "--kind", "field"
    )
    assert (results["load_kind"], results["measure"], results["size"]) == ("stress", "area", 3)
    assert results["amplitude"] == [200, 250]


def test_check_knows_a_field_but_not_lives_with_a_mistake(nitinol, field):
    assert nitinol("check", field(["0.4,1"]))[1]["kind"] == "field"
    assert nitinol("check", field(["0.4,1"]), "--kind", "lives")[0] == 2
    code, results = nitinol("check", field(["0.4,1e6,70"], "amplitude (%),how long,area"))
    assert (code, "--column life" in results["error"]["message"]) == (2, True)


@pytest.mark.samples
def test_the_geometry_of_the_coupon_sets_its_size(nitinol, saved_wire, field):
    """A wire in rotary bending has 4 to 8 % of its bent volume at risk."""
    wire = ["--coupon", "loading=rotary-bending", "diameter=0.5mm", "length=20"]
    results = nitinol("device", saved_wire, field(["0.4,1"]), *wire)[1]
    assert 0.04 < results["field"]["coupon_size"] / (20 * np.pi * 0.25**2) < 0.08


@pytest.mark.parametrize(
    ("rows", "code", "share"),
    [
        (["0.39,0,0,3", "0.39,2,0,1"], "mean-strain", 0.25),
        (["0.42,0,0,1", "0.42,0,8,3"], "pre-strain", 0.75),
        (["0.25,0,0,1"], "amplitude", 1.0),
        (["0.42,0,0,50"], "size", 0.98),
    ],
)
def test_leaving_the_tests_is_a_finding_with_its_share(study, field, rows, code, share):
    results = study(file=field(rows, "amplitude (%),mean strain (%),pre-strain (%),volume"))
    (found,) = (f for f in results["findings"] if f["code"] == f"beyond-tested-{code}")
    assert found["severity"] == "warning"
    if code.endswith("strain"):
        reach = results["device"]["coverage"][code.replace("-", "_")]
        # An untested strain may be harmful, so those points carry more than their size's share.
        assert share < reach["share_outside"] < 1
    else:
        assert f"{min(100 * share, 99):.0f} % of the risk" in found["message"]


def test_a_pass_that_rests_on_a_small_hot_spot_is_a_finding(study, field):
    independent = [{"reason": "Two sizes were tested", "size_exponent": [1, 1]}]
    small, whole = (
        study(file=field([f"0.465,{size}"]), assumptions=independent) for size in (0.01, 1)
    )
    assert small["device"]["risk"][0]["upper"] < 0.01 < whole["device"]["risk"][0]["upper"]
    assert "worst-point-above-allowable" in codes(small) - codes(whole)


def test_years_at_a_rate():
    assert parse_cycles("10 years at 1e6 per year") == 1e7
    assert parse_cycles("1 year at 15/min") == 15 * 525_960
    with pytest.raises(InputError, match="bpm"):
        parse_cycles("10 years at 72 beats")


def test_each_sweep_is_the_device_with_that_change(study, field, known):
    file, other = field(["0.42,1", "0.40,3"]), field(["0.38,2"], name="other.csv")
    sweep = {"scale": 1.1, "size": 3, "cycles": 1e9, "designs": {"name": "B", "file": other}}
    sweep["designs"] = [sweep["designs"]]
    swept = {s["over"]: s for s in study(file=file, sweep=sweep)["device"]["sweeps"]}
    for over, change in {
        "scale": {"scale": 1.1},
        "size": {"symmetry": 3},
        "design": {"file": other},
    }.items():
        alone = study(**{"file": file} | change)["device"]
        assert swept[over]["upper"] == pytest.approx(alone["risk"][0]["upper"], rel=0.005)
        assert swept[over]["safety_factor"] == pytest.approx(alone["safety_factor"], rel=0.002)
    later = study(file=file, at_cycles=1e9)["device"]["risk"][1]
    assert swept["cycles"]["upper"] == pytest.approx(later["upper"], rel=0.005)


def test_a_sweep_over_lots(study, field, known):
    posterior, file = known(draws=40, lots=LOTS), field(["0.44,1"])
    swept = {
        s["value"]: s["upper"]
        for s in study(posterior, file=file, sweep={"lots": True})["device"]["sweeps"]
    }
    assert swept["lot B"] == pytest.approx(posterior.risk("0.44%", group={"lot": "B"}).upper)
    assert swept["all lots"] < swept["one new lot"] == pytest.approx(posterior.risk("0.44%").upper)


def test_cases_blocks_and_regions(study, field, known):
    file = field(["0.40,1,apex", "0.30,9,strut"], "amplitude (%),volume,region")
    cases = [{"name": "calm", "weight": 9}, {"name": "active", "weight": 1, "scale": 1.1}]
    results = study(known(draws=40), file=file, cases=cases, blocks=[{"cycles": 4e8}])["device"]
    twice = [
        study(known(draws=40), file=file, scale=s, at_cycles=8e8)["device"]["risk"][1]["mean"]
        for s in (1, 1.1)
    ]
    assert results["risk"][0]["mean"] == pytest.approx(0.9 * twice[0] + 0.1 * twice[1], rel=0.005)
    assert results["cases"][1]["share"] == pytest.approx(
        0.1 * twice[1] / results["risk"][0]["mean"], rel=0.01
    )
    apex, strut = results["regions"]
    assert (apex["region"], strut["size"]) == ("apex", 9)
    assert apex["upper"] + strut["upper"] == pytest.approx(results["risk"][0]["upper"], rel=0.01)


def test_three_meshes_extrapolate_to_the_true_risk(study, field, known):
    """The peak converges at second order to 0.4 %."""
    fine, medium, coarse = (
        field([f"{0.4 - 0.0005 * h * h},1"], name=f"{h}.csv") for h in (1, 2, 4)
    )
    meshes = {"medium": medium, "coarse": coarse, "refinement": 2}
    results = study(known(draws=40), file=fine, meshes=meshes)["device"]
    found = results["mesh_convergence"]
    assert found["order"] == pytest.approx(2, abs=0.1)
    assert found["factor"] * results["risk"][0]["upper"] == pytest.approx(1.858251e-4, rel=0.01)
    swapped = meshes | {"medium": coarse, "coarse": medium}
    assert "mesh-not-converged" in codes(study(known(draws=40), file=fine, meshes=swapped))


def test_alternatives_move_the_bound_as_their_posteriors_do(known, link):
    from nitinol.reliability.criterion import Criterion
    from nitinol.reliability.data.fields.field import Field
    from nitinol.reliability.life.laws import Basquin

    main, other = known(draws=400, spread=0.1), known(Basquin(), draws=40, spread=0.1)
    first_half = Alternative("specimen", "1", "left out", main, np.zeros(200), slice(200))
    device = link(main, Field(np.array([0.004]), np.ones(1)))
    moved = shifts(
        device, Criterion(), 0.001, [first_half, Alternative("model", "b", "", other)], None
    )
    half = main.prediction(draws=slice(200)).log_probability(0.004, 4e8)
    expected = [np.exp(np.quantile(half, 0.95)), other.risk(0.004).upper]
    assert [shift.upper for shift in moved] == pytest.approx(expected)
    assert [shift.reverses for shift in moved] == [False, True]


def test_the_results_folder_has_the_mesh_and_keeps_names_as_text(
    tmp_path, known, field, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    known(draws=40, spread=0.05).save("known.nc")
    points = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]], float)
    cells, data = [("tetra", [[0, 1, 2, 3], [1, 2, 3, 4]])], {"amplitude": [[0.003, 0.004]]}
    meshio.write("part.xdmf", meshio.Mesh(points, cells, cell_data=data))
    cases = [{"name": "=A1", "weight": 1}, {"name": "<b>lot</b>", "weight": 1, "scale": 0.5}]
    section = {
        "posterior": "known.nc",
        "file": "part.xdmf",
        "coupon": {"volume": 1},
        "cases": cases,
    }
    execute(
        Study.of({"device": section | {"bench": {"devices": 10}}}), tmp_path / "out", reports=False
    )
    written = meshio.read("out/device-risk.vtu").cell_data
    assert written["risk_share"][0] == pytest.approx([0, 1], abs=0.01)
    with (tmp_path / "out" / "device-points.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["case"] == "'=A1"
    for original in tmp_path.glob("part.*"):
        original.unlink()
    assert verify_study("out").differences == []
    results = json.loads((tmp_path / "out" / "results.json").read_text(encoding="utf-8"))["device"]
    assert results["risk"][0]["mean"] <= results["bench"]["risk_before"]["mean"]


@pytest.mark.samples
def test_a_report_with_every_part(tmp_path, known, known_dang_van, field):
    known(draws=40, spread=0.05, lots=LOTS, curve=True).save(tmp_path / "life.nc")
    known_dang_van.save(tmp_path / "dang-van.nc")
    header = "node,instant,region,volume,LE11,LE22,LE12,S11,S22,S12,martensite"
    fine, medium, coarse = (
        field(
            [
                *("1,a,$x_$,1,0.02,0,0,200,0,0,0.4", f"1,b,$x_$,1,{peak},0,0,450,0,0,0.5"),
                *("2,a,<b>,2,0.060,0,0,300,0,0,1", "2,b,<b>,2,0.064,0,0,400,0,0,1"),
            ],
            header,
            f"{peak}.csv",
        )
        for peak in (0.0269, 0.0266, 0.0254)
    )
    section = {
        **{"posterior": str(tmp_path / "life.nc"), "dang_van": str(tmp_path / "dang-van.nc")},
        **{"file": fine, "meshes": {"medium": medium, "coarse": coarse, "refinement": 2}},
        "coupon": {"loading": "bending", "length": 5, "width": 1, "thickness": 0.5},
        "cases": [{"weight": 3}, {"name": "$active_$", "weight": 1, "scale": 1.1}],
        "blocks": [{"cycles": 1e3, "scale": 1.5}],
        "bench": {"devices": 10},
        "sweep": {"size": 2, "lots": True},
    }
    results = run_study({"device": section}, tmp_path / "out")["device"]
    assert (results["dang_van"]["point"], results["dang_van"]["transforming"]) == ("node 2", 1)
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    for part in (
        "Dang Van diagram",
        "constant-life",
        "three meshes",
        "Miner",
        "bench",
        "&lt;b&gt;",
    ):
        assert part in page
    assert (tmp_path / "out" / "device-dang-van.csv").exists()


def test_the_stent_examples_files_are_what_its_script_makes(examples):
    script = runpy.run_path(str(examples / "stent" / "generate.py"))
    with (examples / "stent" / "ring_coarse.csv").open(encoding="utf-8") as file:
        shipped = np.array([row[2:] for row in list(csv.reader(file))[2:]], dtype=float)
    made = np.array(
        [row[2:] for row in script["field"](*script["FIELDS"]["ring_coarse.csv"])[1:]], dtype=float
    )
    assert made == pytest.approx(shipped, rel=0.01, abs=1e-3)


def test_the_stents_beam_is_the_elastic_cantilever_at_small_loads(examples):
    script = runpy.run_path(str(examples / "stent" / "generate.py"))
    script["curvatures"].__globals__["HISTORY"] = (9.8,)
    x, dx = script["gauss_points"](np.linspace(0, 1.25, 3))
    y, dy = script["gauss_points"](np.array([-0.065, 0.065]))
    deflection = np.pi * 0.2 / 48
    expected = 3 * deflection * (1.25 - x) / 1.25**3
    assert script["curvatures"](x, dx, y, dy)[:, 0] == pytest.approx(expected, rel=0.002)
