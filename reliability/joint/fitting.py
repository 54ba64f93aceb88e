"""From metallography and lives to the joint posterior."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from nitinol.priors import PriorSet
from nitinol.priors.materials import weaver2023
from nitinol.reliability.data.inclusions.inclusions import Inclusions, parse_extent
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.inclusions.extremes import Extremes, Method, Threshold
from nitinol.reliability.inclusions.law import Tail
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.joint.likelihood import joint_problem
from nitinol.reliability.joint.model import Joint
from nitinol.reliability.joint.posterior import JointPosterior
from nitinol.reliability.life.fitted import excluding
from nitinol.reliability.life.laws.two_mode import Transition
from nitinol.reliability.life.prior_choice import choose_priors
from nitinol.reliability.life.scatter import Scatter
from nitinol.reliability.units import fold, parse_load, require_strain_or_stress

Hardness = float | Mapping[str, float] | None
# Where Weaver's wire starts to transform.
DEFAULT_PLATEAU = 0.00625
HARDNESS_RANGE = (20.0, 2000.0)


def fit_joint(
    inclusions: Inclusions,
    lives: Lives | None = None,
    *,
    size_at_risk: float | str | None = None,
    tested_melt: str | None = None,
    hardness_HV: Hardness = None,
    modulus_MPa: float | None = None,
    plateau: float | str | None = None,
    smallest_size_um: float = Joint.smallest_size_um,
    tail: Tail = "gumbel",
    method: Method | None = None,
    threshold: Threshold = None,
    scatter: Scatter | None = None,
    transition: Transition | None = None,
    priors: str | PriorSet | None = None,
    beliefs: Iterable[str] = (),
    sampling: Sampling | None = None,
    defects: bool = False,
    exclude: Mapping[str, str] | None = None,
) -> JointPosterior:
    """Fit inclusion sizes and fatigue lives together, so that cleanliness predicts life.

    Parameters
    ----------
    inclusions
        The metallography, from ``read_inclusions``.
    lives
        The fatigue tests. Without them the model is uncalibrated. They name their melt in the
        metallography's grouping column, or in their only one.
    size_at_risk
        The area (mm²) or volume (mm³) that sees the nominal load, for predictions and for specimens
        without their own. By default, the median of the specimens' sizes.
    tested_melt
        The melt of all the specimens, if no column names it.
    hardness_HV
        The Vickers hardness, as one value or by melt, for predictions and for specimens without
        their own. By default, the specimens' hardness, or else 336 (Weaver et al. 2023).
    modulus_MPa
        The modulus that turns strains into stresses. By default, 74200 (Weaver et al. 2023).
    plateau
        The load amplitude above which the stress stops rising. For strains the default is 0.625 %,
        where the wire of Weaver et al. 2023 starts to transform.
    smallest_size_um
        The root-area of the smallest inclusion that can start a crack, in µm.
    tail, method, threshold
        As in ``fit_inclusions``.
    scatter, transition
        The forms of the low-cycle mode, as in ``TwoMode``.
    priors, beliefs, sampling, exclude
        As in ``nitinol.reliability.fit``.
    defects
        As in ``LifeModel``.

    Returns
    -------
    JointPosterior
        The fit, which answers as a ``LifePosterior`` does.
    """
    from nitinol.reliability.inference.sampling import sample

    lives, inclusions = _same_melts(lives, inclusions, tested_melt)
    require_strain_or_stress(lives.kind, "The strength of an inclusion")
    lives = replace(lives, simulated=lives.simulated or inclusions.simulated)
    _check_measurements(lives, smallest_size_um)
    levels, extremes = lives.levels, Extremes.of(inclusions, method, threshold)
    for column, melts in inclusions.levels.items():
        levels[column] = tuple(dict.fromkeys([*levels[column], *melts]))
    lives, by_melt, usual = _with_hardness(lives, hardness_HV, next(iter(levels.values()), ()))
    strained = lives.kind == "strain"
    if plateau is None and strained:
        plateau = DEFAULT_PLATEAU
    if modulus_MPa is not None and not (strained and modulus_MPa >= 1000):
        remedy = "Write it like 74200 or '74.2 GPa', and leave it out if the loads are stresses."
        raise InputError(f"A modulus of {modulus_MPa:g} MPa cannot be used.", remedy)
    model = Joint(
        _size_at_risk(size_at_risk, lives, inclusions),
        extremes.control_size,
        usual,
        modulus_MPa or (weaver2023.MODULUS_MPA.value if strained else 1.0),
        None if plateau is None else parse_load(plateau, lives.kind, "plateau"),
        smallest_size_um,
        tail,
        scatter,
        transition,
        defects=defects,
    ).for_fit(lives)
    if priors == "weak" and not len(lives):
        raise InputError("The prior set 'weak' takes its scale from lives.", "Use 'nitinol'.")
    chosen = choose_priors(model, lives, priors, beliefs)

    def fitted(lives: Lives) -> JointPosterior:
        draws = sample(joint_problem(model, lives, extremes, chosen.priors, levels), sampling)
        return JointPosterior(draws, model, lives, chosen, extremes, by_melt)

    return excluding(exclude, lives, fitted)


def _same_melts(
    lives: Lives | None, inclusions: Inclusions, tested_melt: str | None
) -> tuple[Lives, Inclusions]:
    """Both with one spelling of each melt and of their column, which comes first."""
    column, melts = inclusions.group, tuple(dict.fromkeys(inclusions.melts))
    if lives is None or not len(lives):
        nothing = np.zeros(0)
        return Lives(nothing, nothing, nothing, groups={column: ()} if melts else {}), inclusions
    groups = dict(lives.groups)
    if not melts:
        if groups or tested_melt:
            problem = "The lives are grouped, but the metallography names no melt."
            raise InputError(problem, "Give the metallography a 'group' column or a 'melt'.")
        return lives, inclusions
    named = [name for name in groups if fold(name) == fold(column)]
    if tested_melt is not None and named:
        raise InputError(f"The lives have a column '{named[0]}'.", "Leave out 'tested_melt'.")
    if tested_melt is not None or (len(melts) == 1 and not groups):
        labels = (tested_melt or melts[0],) * len(lives)
    elif named or len(groups) == 1:
        labels = groups.pop(column := (named or list(groups))[0])
    else:
        remedy = f"Group the lives by a column '{column}', or give 'tested_melt'."
        raise InputError("It is not known which melt each specimen came from.", remedy)
    spelling = {fold(melt): melt for melt in melts}
    if spelling.keys().isdisjoint(map(fold, labels)):
        problem = f"No tested melt, such as '{labels[0]}', has any metallography."
        raise InputError(problem, suggestion(labels[0], melts))
    labels = tuple(spelling.get(fold(label), label) for label in labels)
    return replace(lives, groups={column: labels} | groups), replace(inclusions, group=column)


def _check_measurements(lives: Lives, smallest: float) -> None:
    ranges = {
        "size_at_risk": (1e-12, 1e12, "Check its unit."),
        "hardness": (*HARDNESS_RANGE, "Give Vickers hardness."),
        "origin_size": (max(smallest, 1e-3), 1e4, "Check its unit, or lower 'smallest_size'."),
    }
    for role, (low, high, remedy) in ranges.items():
        values = lives.measured.get(role, np.zeros(0))
        for index in np.flatnonzero((values < low) | (values > high))[:1]:
            raise InputError(
                f"The {role.replace('_', ' ')} of specimen {index + 1} is {values[index]:g}, "
                f"but must lie between {low:g} and {high:g}.",
                remedy,
                file=lives.source or None,
            )


def _size_at_risk(stated: float | str | None, lives: Lives, inclusions: Inclusions) -> float:
    if stated is not None:
        return parse_extent(stated, "size at risk", inclusions.measure)[0]
    sizes = lives.measured.get("size_at_risk", np.zeros(0))
    if not len(sizes) or np.isnan(sizes).any():
        remedy = f"Give 'size_at_risk': the {inclusions.measure} that sees the nominal load."
        raise InputError("The size at risk is not known.", remedy)
    return float(np.median(sizes))


def _with_hardness(
    lives: Lives, stated: Hardness, melts: tuple[str, ...]
) -> tuple[Lives, dict[str, float], float]:
    """The lives with their melts' hardness in any gaps; each melt's; and that of any other."""
    own = lives.measured.get("hardness", np.full(len(lives), np.nan))
    labels = np.array(next(iter(lives.groups.values()), [""] * len(lives)), dtype=object)
    known = np.isfinite(own)
    by_melt = {m: float(own[known & (labels == m)].mean()) for m in dict.fromkeys(labels[known])}
    for melt, hardness in stated.items() if isinstance(stated, Mapping) else ():
        if melt not in melts:
            raise InputError(f"There is no melt '{melt}' for a hardness.", suggestion(melt, melts))
        if not HARDNESS_RANGE[0] <= hardness <= HARDNESS_RANGE[1]:
            raise InputError(f"{hardness:g} is no Vickers hardness.", "Write it like 336.")
        by_melt[melt] = float(hardness)
    usual = float(np.mean(list(by_melt.values()))) if by_melt else weaver2023.HARDNESS_HV.value
    if by_melt:
        filled = np.where(known, own, [by_melt.get(melt, np.nan) for melt in labels])
        lives = replace(lives, measured={**lives.measured, "hardness": filled})
    return lives, by_melt, usual if stated is None or isinstance(stated, Mapping) else stated
