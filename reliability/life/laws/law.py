"""The interface between a life law and everything that is written once for all of them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, ClassVar, NamedTuple, Protocol, Self

from nitinol.priors import Prior, PriorSet
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.findings import Finding
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.inference.operations import Array
from nitinol.reliability.inference.values import Values
from nitinol.reliability.life.modes import FirstOf, Gated, Mode
from nitinol.reliability.life.scatter import Scatter, check_scatter

LEARNED = "learned"
MODE_WORDS = {"low_cycle": "low-cycle", "high_cycle": "ultra-high-cycle"}
_TRAITS = {"gev": "heavy tail", "weibull": "Weibull", "normal": "normal transition"}
_CLASSICAL_TRAITS = {
    "scatter": "lognormal",
    "transition": "logistic transition",
    "plateau": "no plateau",
}


# Every law that this process has defined, by name.
DEFINED: dict[str, type["LifeModel"]] = {}


class Learnable(NamedTuple):
    """An option that can be estimated: its published choice, and the parameters that it adds."""

    classical: str
    parameters: tuple[str, ...]


class FittedSpecimens(Protocol):
    """The test data and the posterior draws, as a law's own checks receive them."""

    @property
    def lives(self) -> Lives: ...

    @property
    def draws(self) -> Draws: ...

    def life(self, values: Values) -> FirstOf:
        """Every specimen's life distribution, under its own load, groups and covariates."""

    def over_draws(self, compute: Callable[[Values], Array]) -> Array:
        """Evaluate a quantity on a few hundred evenly spaced draws."""

    def fractures_by_mode(self) -> Array:
        """The expected number of fractures that each mode caused, as (draws, modes)."""


@dataclass(frozen=True)
class LifeModel(ABC):
    """A law for the distribution of life at a load. A subclass with a ``name`` is a new law.

    A ``learnable`` option that is left as None is estimated by ``fit``. Elsewhere it takes its
    published form.

    Parameters
    ----------
    defects
        Whether a small fraction of parts have a defect that raises their load by a factor. The
        fraction and the factor are both estimated.
    one_curve
        Whether mean strain and pre-strain affect the last mode just as they affect the others.
    """

    defects: bool = field(default=False, kw_only=True)
    one_curve: bool = field(default=False, kw_only=True)

    name: ClassVar[str]
    parameters: ClassVar[tuple[str, ...]]
    # The parameters that differ between lots, laboratories and other groups.
    varying: ClassVar[tuple[str, ...]]
    mode_names: ClassVar[tuple[str, ...]] = ("fatigue",)
    # For parameters that the prior sets do not know, or in place of theirs.
    priors: ClassVar[Mapping[str, Prior]] = {}
    # For the report: paragraphs, and equations in TeX between dollar signs.
    explanation: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            DEFINED[cls.name] = cls

    @abstractmethod
    def modes(self, values: Values, log_load: Array) -> Sequence[Mode]:
        """The law itself: the distribution of ln N in each competing mode of fracture.

        Parameters
        ----------
        values
            The parameters and constants, by name. ``values["NAME_at"]`` is the log load at which
            the life NAME is stated.
        log_load
            The natural log of the load amplitude.

        Returns
        -------
        modes
            One for each of ``mode_names``.
        """

    def conventional(self, values: Values) -> dict[str, Array]:
        """The constants as the literature writes them, for loads as fractions or in MPa.

        Parameters
        ----------
        values
            The parameters and constants, by name.

        Returns
        -------
        constants
            By name. A law has none unless it overrides this method.
        """
        return {}

    def life(self, values: Values, log_load: Array, late: Array | None = None) -> FirstOf:
        """The distribution of life when all the modes compete.

        Parameters
        ----------
        values
            The parameters and constants, by name.
        log_load
            The natural log of the load amplitude.
        late
            An amount that is added to the log load in the law's last mode alone.

        Returns
        -------
        FirstOf
            The competing risks, with a mode for each of the ``causes``.
        """

        def modes_at(log_load: Array) -> Sequence[Mode]:
            modes = self.modes(values, log_load)
            return modes if late is None else [*modes[:-1], self.modes(values, log_load + late)[-1]]

        ops, modes = values.ops, modes_at(log_load)
        if not self.defects:
            return FirstOf(ops, modes)
        raised = FirstOf(ops, modes_at(log_load + ops.xp.log1p(values["defect_excess"])))
        return FirstOf(
            ops, [*modes, Gated(ops, raised, *ops.log_logistic(values.log("defect_odds")))]
        )

    @property
    def causes(self) -> tuple[str, ...]:
        """The law's own modes, and then defects if they are modelled."""
        return (*self.mode_names, "defect") if self.defects else self.mode_names

    @property
    def label(self) -> str:
        """The name, with any options that set this model apart from others of its law."""
        return self.label_beside(self)

    def label_beside(self, other: "LifeModel") -> str:
        """A label that tells this model apart from another.

        Parameters
        ----------
        other
            The model that it is compared with.

        Returns
        -------
        label
            The ``label``, which also names each published form that the other model estimates.
        """
        named = [
            _CLASSICAL_TRAITS[option]
            for option, (classical, _) in self.learnable.items()
            if getattr(self, option) == classical and getattr(other, option, None) == LEARNED
        ]
        traits = ", ".join([*self.traits(), *named])
        return f"{self.name} ({traits})" if traits else self.name

    def traits(self) -> list[str]:
        """The choices that a label names."""
        chosen = [value for value in vars(self).values() if isinstance(value, str)]
        traits = [word for choice, word in _TRAITS.items() if choice in chosen]
        return [*traits, "defects"] if self.defects else traits

    @property
    def learnable(self) -> Mapping[str, Learnable]:
        """The options that may be ``"learned"``."""
        return {}

    @property
    def unknowns(self) -> tuple[str, ...]:
        """The law's ``parameters``, and those of the options that are learned."""
        learned = (how for name, how in self.learnable.items() if getattr(self, name) == LEARNED)
        defects = ("defect_odds", "defect_excess") if self.defects else ()
        return (*self.parameters, *(name for how in learned for name in how.parameters), *defects)

    @property
    def differing_in_earlier(self) -> tuple[str, ...]:
        """The location and scatter parameters, which earlier tests of another form do not share."""
        scatters = (name for name in self.parameters if name.endswith(("scatter", "width")))
        return tuple(dict.fromkeys([*self.varying, *scatters]))

    def for_fit(self, lives: Lives) -> Self:
        """Prepare the model for ``fit``.

        Parameters
        ----------
        lives
            The test data.

        Returns
        -------
        model
            A copy in which each ``learnable`` option that was None is estimated.
        """
        unnamed = [option for option in self.learnable if getattr(self, option) is None]
        changes: dict[str, Any] = dict.fromkeys(unnamed, LEARNED)
        return replace(self, **changes)

    def classical(self, keeping: Container[str] = ()) -> Self:
        """Fix each option that is None or "learned" at its published form.

        Parameters
        ----------
        keeping
            Names of parameters. An option that has one of them is "learned" instead.

        Returns
        -------
        model
            A copy with those options set.
        """
        changes: dict[str, Any] = {
            option: LEARNED if any(name in keeping for name in how.parameters) else how.classical
            for option, how in self.learnable.items()
            if getattr(self, option) in (None, LEARNED)
        }
        return replace(self, **changes)

    def constants(self) -> dict[str, Any]:
        """The model's own numbers, which ``modes`` reads from ``values``."""
        return {}

    def structure(self) -> Self:
        """The model without its ``constants``, so that changing them needs no new compiling."""
        return self

    def revise_priors(self, chosen: PriorSet) -> dict[str, Prior]:
        """Revise a prior set by whatever the model's own inputs say about its parameters.

        Parameters
        ----------
        chosen
            The prior set.

        Returns
        -------
        priors
            By the parameter's name. By default they are unchanged.
        """
        return dict(chosen.priors)

    def options(self) -> dict[str, Any]:
        """The arguments that make this model again, as JSON can hold them."""
        return asdict(self)

    def check(self, lives: Lives) -> None:  # noqa: B027
        """Raise an ``InputError`` if the model's options do not suit the data.

        Parameters
        ----------
        lives
            The test data.
        """

    def fit_findings(self, fit: FittedSpecimens) -> Iterable[Finding]:
        """Run the checks of a fit that apply to this law alone.

        Parameters
        ----------
        fit
            The test data as ``fit.lives``, and the posterior draws as ``fit.draws``.

        Returns
        -------
        findings
            They accompany every answer. By default there are none.
        """
        return ()

    def transformation_threshold(self, draws: Draws) -> float | None:
        """The load at which half the specimens transform on every cycle.

        A device with any point above it gets a warning.

        Parameters
        ----------
        draws
            The posterior draws.

        Returns
        -------
        load
            Strain as a fraction, or stress in MPa. None if the law has no such threshold.
        """
        return None

    def hint(self, lives: Lives, priors: Mapping[str, Prior]) -> dict[str, tuple[float, float]]:
        """Suggest a region for the sampler to search, besides that of the priors.

        Parameters
        ----------
        lives, priors
            The test data, and the priors by name.

        Returns
        -------
        region
            A location and a width for any of the parameters, on the scale on which it is sampled.
        """
        return {}

    def specimen_constants(self, lives: Lives) -> dict[str, Any]:
        """Those of the model's constants that differ between specimens.

        Parameters
        ----------
        lives
            The test data.

        Returns
        -------
        constants
            By name, each with an entry for every specimen. By default there are none.
        """
        return {}

    def log_density_by_mode(self, values: Values, life: FirstOf, log_life: Array) -> list[Array]:
        """Each mode's term in the likelihood of an observed fracture.

        Parameters
        ----------
        values
            The parameters and constants, by name.
        life
            The specimens' distribution of life, from ``life``.
        log_life
            ln N at fracture.

        Returns
        -------
        terms
            For each mode, the log density of fracturing in that mode while surviving the others.
        """
        return life.log_density_by_mode(log_life)


@dataclass(frozen=True)
class OneMode(LifeModel):
    """A law with one mode, whose ``scatter`` is learned, lognormal or Weibull."""

    scatter: Scatter | None = None

    def __post_init__(self) -> None:
        check_scatter(self.scatter)

    @property
    def learnable(self) -> Mapping[str, Learnable]:
        return {"scatter": Learnable("lognormal", ("shape",))}
