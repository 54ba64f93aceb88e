"""Tables of tests that tell only whether each specimen survived."""

import pytest

from nitinol.reliability.data.lives.pass_fail import read_pass_fail
from nitinol.reliability.errors import InputError


def test_counts_are_read_as_specimens(saved):
    text = "Strain amplitude (%),Prestrain (%),Specimens,Fractures\n0.2,9,3,0\n0.4,6,2,1\n"
    tests = read_pass_fail(saved(text), "1e7")
    assert tests.fractured.tolist() == [False, False, False, True, False]
    assert tests.measured["prestrain"].tolist() == [0.09] * 3 + [0.06] * 2


def test_lives_are_judged_at_the_stated_count(saved):
    text = "Strain (%),Cycles,Outcome\n.2,2e7,fracture\n.3,5e6,runout\n.4,1e5,fracture\n"
    tests = read_pass_fail(saved(text), 1e7)
    assert (tests.load.tolist(), tests.fractured.tolist()) == ([0.002, 0.004], [False, True])
    assert any("rows 3" in note for note in tests.notes)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("Strain (%),Specimens,Fractures\n0.2,2,3\n", "More broke"),
        ("Strain (%),Specimens,Fractures\n0.2,2.5,1\n", "not a count"),
        ("Strain (%),Outcome\n0.2,perhaps\n", "not understood"),
        ("Case,Strain (%),Specimens,Fractures\nA,0.2,2,1\nTotal,0.2,2,1\n", "summary"),
        ("Stress (MPa),Outcome\n200,runout\n", "strain amplitude"),
        ("Strain (%),Mean strain (%)\n0.2,1\n", "holds the outcome"),
    ],
)
def test_unusable_tests_are_refused(saved, text, problem):
    with pytest.raises(InputError, match=problem):
        read_pass_fail(saved(text), 1e7)
