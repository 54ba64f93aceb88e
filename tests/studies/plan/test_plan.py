"""The plan command and section, with the real sampler."""

import pytest

PLAN = ["--design-load", "0.44%", "--levels", "0.44%", "0.47%", "--frequency", 50]


def test_the_ranking_does_not_depend_on_the_workers(nitinol, saved_wire):
    asked = ["plan", saved_wire, *PLAN, "--specimens", 60, "--runout", 1e6, 1e9, "--simulations", 2]
    (code, alone), (_, spread) = (nitinol(*asked, "--workers", count) for count in (1, 2))
    assert (code, alone) == (0, spread)
    by_runout = {candidate["runout"]: candidate for candidate in alone["candidates"]}
    # Hardly a specimen breaks within 1e6 cycles at these strains.
    assert by_runout[1e6]["machine_days"] == pytest.approx(120 * 1e6 / 50 / 86400, rel=0.03)
    assert by_runout[1e9]["fractures"] > by_runout[1e6]["fractures"]
    assert by_runout[1e9]["width"] < by_runout[1e6]["width"]
    assert alone["success_run"] == {
        "specimens": 299,
        "machine_days": pytest.approx(299 * 4e8 / 50 / 86400),
    }
