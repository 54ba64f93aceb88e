"""The values themselves are held to the papers' results in tests/mechanics."""

import pytest

from nitinol.mechanics import murakami
from nitinol.priors import materials


@pytest.mark.parametrize("paper", [name for name in materials.__all__ if name != "Published"])
def test_every_constant_cites_its_paper_and_states_its_scope(paper):
    module = vars(getattr(materials, paper))
    constants = [value for name, value in module.items() if name.isupper() and name[0] != "_"]
    assert constants
    for constant in constants:
        assert paper[:-4].title() in constant.source
        assert paper[-4:] in constant.source
        assert constant.scope


def test_weavers_constants_give_the_papers_strength():
    wire = materials.weaver2023
    strength = murakami.strength_amplitude_MPa(7.42, wire.HARDNESS_HV.value, 4e8)
    assert strength / wire.MODULUS_MPA.value == pytest.approx(0.005126, abs=5e-7)
