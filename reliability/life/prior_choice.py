"""The priors that a model needs for a set of lives."""

from collections.abc import Iterable

import numpy as np

from nitinol.priors import PriorSet, superelastic_nitinol, weak_metal
from nitinol.priors.life.forms import FORM_PRIORS
from nitinol.priors.life.parameters import CURVE_PRIORS, any_group_prior, earlier_prior
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.inference.beliefs import with_beliefs
from nitinol.reliability.life.conditions import CURVES, LATE
from nitinol.reliability.life.laws import LifeModel


def choose_priors(
    model: LifeModel,
    lives: Lives,
    priors: str | PriorSet | None = None,
    beliefs: Iterable[str] = (),
    earlier: Lives | None = None,
) -> PriorSet:
    """A named or given set, cut to the model and revised by the user's beliefs.

    The default is ``nitinol`` for strains and ``weak`` for any other load.
    """
    model.check(lives)
    chosen = priors if isinstance(priors, PriorSet) else _named(priors, lives)
    own, revised = dict(model.priors), model.revise_priors(chosen)
    stated = own | revised if isinstance(priors, PriorSet) else revised | own
    between = {f"{name}_between_groups": any_group_prior(name, p) for name, p in own.items()}
    differing = model.differing_in_earlier
    offsets = {f"{n}_earlier": earlier_prior(n, stated[n]) for n in differing if n in stated}
    available = CURVE_PRIORS | FORM_PRIORS | between | offsets | stated
    departs = len(model.mode_names) > 1 and not model.one_curve
    curves = [name for name, condition in CURVES.items() if condition.varies(lives, earlier)]
    names = [
        *model.unknowns,
        *(f"{name}_effect" for name in curves if departs or not name.startswith(LATE)),
        *(f"{name}_earlier" for name in differing if earlier is not None),
        *(f"{name}_between_groups" for name in model.varying if lives.groups),
    ]
    if missing := [name for name in names if name not in available]:
        raise InputError(f"The prior set '{chosen.name}' lacks {', '.join(missing)}.")
    needed = {name: available[name] for name in names}
    return PriorSet(chosen.name, with_beliefs(needed, beliefs, lives.kind))


def _named(name: str | None, lives: Lives) -> PriorSet:
    name = name or ("nitinol" if lives.kind == "strain" else "weak")
    if name == "weak":
        # Fractures set the scale, so that a runout at a very low load cannot move it.
        loads = (
            lives.load[lives.fractured] if lives.fractured.any() else lives.load.max(keepdims=True)
        )
        return weak_metal(float(f"{np.exp(np.log(loads).mean()):.3g}"))
    if name != "nitinol":
        raise InputError(f"There is no prior set '{name}'.", suggestion(name, ("nitinol", "weak")))
    if lives.kind != "strain":
        raise InputError("The nitinol priors are stated in strain.", "Use the set 'weak'.")
    return superelastic_nitinol()
