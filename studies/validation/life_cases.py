"""Reference cases for the life models."""

from collections.abc import Iterator

import numpy as np

from nitinol.priors import superelastic_nitinol
from nitinol.reliability.data.lives.reader import read_lives
from nitinol.reliability.life.laws import Basquin, CoffinManson, TwoMode
from nitinol.reliability.life.maximum_likelihood import maximum_likelihood
from nitinol.reliability.life.posterior import fit
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.life.simulation import known_values
from nitinol.studies.examples import study_file
from nitinol.studies.validation.case import Case, within

INDEPENDENT = "Independent calculation"
WIRE_MODEL = TwoMode(plateau=0.00625)
# The parameters from which the wire example was simulated.
WIRE_TRUTH = {
    "low_cycle_life": 1.5e4,
    "low_cycle_slope": -2.6,
    "low_cycle_scatter": 0.35,
    "high_cycle_life": 4.5e8,
    "high_cycle_slope": -11.0,
    "high_cycle_scatter": 0.7,
    "transition_load": 0.0056,
    "transition_width": 0.035,
}
_PROBABILITIES = {
    "1e5": {0.3: 3.833302e-12, 0.4: 5.533360e-6, 0.5: 2.291769e-2, 0.6: 8.320883e-1},
    "4e8": {0.3: 1.799845e-8, 0.4: 1.858251e-4, 0.5: 4.545926e-1, 0.6: 9.995720e-1},
}


def wire_truth() -> Prediction:
    """The model behind the wire example, as one draw."""
    return Prediction(
        WIRE_MODEL, known_values(WIRE_MODEL, WIRE_TRUTH, superelastic_nitinol().priors)
    )


def formula_cases() -> Iterator[Case]:
    """These need no compiling and no sampling."""
    for cycles, expected in _PROBABILITIES.items():
        for percent, value in expected.items():
            obtained = np.exp(wire_truth().log_probability(percent / 100, float(cycles))).item()
            yield within(f"Two-mode F({cycles}) at {percent} %", INDEPENDENT, value, obtained, 1e-6)


def fitted_cases() -> Iterator[Case]:
    """These exercise the reader, the compiled likelihoods, the optimiser and the sampler."""
    wire = read_lives(study_file("wire").with_name("two_mode_simulated.csv"))
    additive = read_lives(study_file("additive").with_name("bagheri2022_table3_fatigue.csv"))
    for data, lives, model, expected, source in (
        ("simulated wire", wire, WIRE_MODEL, -50.212, INDEPENDENT),
        ("simulated wire", wire, TwoMode(), -59.871, INDEPENDENT),
        ("simulated wire", wire, CoffinManson(), -139.733, INDEPENDENT),
        ("Bagheri et al. 2022", additive, Basquin(), -24.1949, "lifelines"),
    ):
        best = maximum_likelihood(lives, model, intervals=False).log_likelihood
        yield Case(f"Largest log-likelihood, {model.label}, {data}", source, expected, best, 0.01)
    for model, expected in ((WIRE_MODEL, 0.435), (TwoMode(), 0.401)):
        allowable = fit(wire, model.classical()).allowable_load().load
        name = f"Allowable at R99/C95 in %, {model.label}, simulated wire"
        yield Case(name, INDEPENDENT, expected, allowable and 100 * allowable, 0.005)
