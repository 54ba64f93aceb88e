"""The plan command and section, with the real sampler."""

import pytest

from nitinol.reliability.planning import plan as planning
from nitinol.studies import run_study
from nitinol.studies.execution.running import execute
from nitinol.studies.study.file import Study

pytestmark = pytest.mark.samples

PLAN = ["--design-load", "0.44%", "--levels", "0.44%", "0.47%", "--frequency", 50]
CANDIDATE = {"levels": "0.46%", "specimens": 10, "runout": 1e9, "frequency": "50 Hz"}


def test_the_ranking_does_not_depend_on_the_workers(nitinol, saved_wire):
    asked = ["plan", saved_wire, *PLAN, "--specimens", 60, "--runout", 1e6, 1e9, "--simulations", 2]
    (code, alone), (_, spread) = (nitinol(*asked, "--workers", count) for count in (1, 2))
    assert (code, alone) == (0, spread)
    by_runout = {candidate["runout"]: candidate for candidate in alone["candidates"]}
    # Hardly a specimen breaks within 1e6 cycles at these strains.
    assert by_runout[1e6]["machine_days"] == pytest.approx(120 * 1e6 / 50 / 86400, rel=0.03)
    assert by_runout[1e9]["fractures"] > by_runout[1e6]["fractures"]
    assert alone["success_run"] == {
        "specimens": 299,
        "machine_days": pytest.approx(299 * 4e8 / 50 / 86400),
    }


def test_a_stopped_plan_resumes_with_the_same_result(nitinol, saved_wire, tmp_path, monkeypatch):
    section = {
        "posterior": str(saved_wire),
        "design_load": "0.44%",
        "simulations": 3,
        "candidates": [CANDIDATE],
    }
    study, seeds, real = Study.of({"plan": section}), [], planning.run_trial

    def stopping_once(goal, programme, truth, seed):
        seeds.append(seed[1])
        if len(seeds) == 3:
            raise KeyboardInterrupt
        return real(goal, programme, truth, seed)

    whole = execute(study, None).results()
    monkeypatch.setattr(planning, "run_trial", stopping_once)
    with pytest.raises(KeyboardInterrupt):
        execute(study, tmp_path / "out")
    assert execute(study, tmp_path / "out").results() == whole
    assert seeds == [0, 1, 2, *range(2, len(seeds) - 1)]
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    assert "Success run" in (tmp_path / "out" / "report.html").read_text("utf-8")
    assert nitinol("verify", tmp_path / "out")[0] == 0


def test_a_plan_for_a_device_says_what_coupons_would_not_settle(saved_wire, tmp_path):
    field = tmp_path / "field.csv"
    field.write_text("amplitude (%),volume\n0.43,1\n", encoding="utf-8")
    device = {"posterior": str(saved_wire), "file": str(field), "coupon": {"volume": 1}}
    results = run_study({"device": device, "plan": {"simulations": 2, "candidates": [CANDIDATE]}})
    (message,) = (f["message"] for f in results["findings"] if f["code"] == "plan-not-enough")
    assert "no-mean-strain" in message
    assert results["plan"]["design_load"] is None


def test_the_command_plans_device_tests(nitinol, saved_wire, tmp_path):
    field, out = tmp_path / "field.csv", tmp_path / "out"
    field.write_text("amplitude (%),mean strain (%),volume\n0.33,3,1\n", encoding="utf-8")
    asked = "plan", saved_wire, "--field", field, "--coupon-volume", 1, "--reliability", 0.9
    tests = "--overloads", 1.3, "--devices", 2, 12, "--frequency", 50, "--simulations", 40
    code, results = nitinol(*asked, *tests, "--out", out)
    many, few = results["candidates"]
    assert (code, results["verdict_now"], many["specimens"]) == (0, "not met", [12])
    assert few["probability"] < 0.5 < many["probability"]
    assert many["producer_risk"] < few["producer_risk"]
    assert many["consumer_risk"] < 0.1
    assert nitinol("verify", out)[0] == 0
    assert nitinol("plan", saved_wire, "--design-load", "0.3%", *tests)[0] == 2
