import pytest

from nitinol.reliability import InputError, units


@pytest.mark.parametrize(
    "written", [4e8, "4E8", "400,000,000", "4 x 10^8", "4×10⁸", "400 million", "8e8 reversals"]
)
def test_cycles(written):
    assert units.parse_cycles(written) == 4e8


def test_powers_of_ten_and_years():
    assert units.parse_cycles("10⁹") == units.parse_cycles("10^9") == 1e9
    assert units.parse_cycles("10 years at 72 bpm") == 10 * 365.25 * 24 * 60 * 72


def test_loads():
    for written in ("0.45%", "0.45 percent", 0.0045, "4500 µε", "4.5‰"):
        assert units.parse_load(written, "strain") == 0.0045
    assert units.parse_load("10 ksi", "stress") == pytest.approx(68.94757)


@pytest.mark.parametrize("written", [0.4, "0,4%", "1,5%", "270 MPa", "-0.4%", "nan", ""])
def test_a_doubtful_strain_is_refused(written):
    with pytest.raises(InputError, match="strain amplitude"):
        units.parse_load(written, "strain")
