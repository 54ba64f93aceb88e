"""A simulated world for the joint model: one melt's metallography, lives and fracture origins."""

import numpy as np
from programme import Programme, drawn_truth, loads_of

from nitinol.priors import superelastic_nitinol
from nitinol.reliability.inference.beliefs import with_beliefs
from nitinol.reliability.joint.fitting import fit_joint
from nitinol.reliability.joint.model import Joint
from nitinol.reliability.joint.simulation import TrueMelt
from nitinol.reliability.life.prediction import Prediction

MODEL = Joint(70.0, 0.170 * 0.255, 336.0, 74200.0, 0.00625, scatter="learned", transition="learned")
# The default priors also allow materials that one fixed plan would break on the first cycle. These
# keep to wire whose two modes are apart. The truth is drawn from them, and the fit has them.
BELIEFS = (
    "90 % sure that low_cycle_life lies between 5e3 and 3e4",
    "90 % sure that transition_load lies between 0.5 % and 0.65 %",
    "90 % sure that strength_factor lies between 1.05 and 1.25",
    "90 % sure that growth_power lies between 2.5 and 5",
    "90 % sure that inclusion_strength_scatter lies between 0.025 and 0.08",
    "90 % sure that inclusion_location lies between 2.5 and 6",
    "90 % sure that inclusion_spread lies between 0.1 and 0.25",
)
_LOADS = np.repeat([0.42, 0.46, 0.50, 0.54, 0.58, 0.62, 0.8, 1.5], 3) / 100
_FIELDS = 24


def joint(rng: np.random.Generator) -> Programme:
    """24 fields and 24 specimens, simulated inclusion by inclusion."""
    priors = with_beliefs(MODEL.revise_priors(superelastic_nitinol()), BELIEFS)
    true = drawn_truth(priors, MODEL.unknowns, rng)
    melt = TrueMelt(MODEL, true)
    fields, lives = melt.metallography(_FIELDS, rng), melt.lives(_LOADS, 1e9, rng)
    return Programme(
        lambda sampling: fit_joint(
            fields, lives, size_at_risk=MODEL.size_at_risk, beliefs=BELIEFS, sampling=sampling
        ),
        loads_of(Prediction(MODEL, melt.values)),
        true,
    )
