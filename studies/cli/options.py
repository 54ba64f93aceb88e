"""Flags that several commands share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from cyclopts import Parameter

from nitinol.reliability.data.tables import FileOptions
from nitinol.reliability.errors import InputError

Json = Annotated[bool, Parameter(name="--json", help="Print one JSON object and nothing else.")]
# Each takes "--at A B" as well as "--at A --at B"; Repeated through tokens.spread.
Several = Annotated[tuple[str, ...], Parameter(consume_multiple=True, show_default=False)]
Signed = Annotated[str | None, Parameter(allow_leading_hyphen=True)]
Repeated = Annotated[tuple[str, ...], Parameter(show_default=False)]


def pairs(written: Sequence[str], flag: str) -> dict[str, str]:
    """``NAME=VALUE`` arguments as a dictionary."""
    for pair in written:
        if "=" not in pair:
            raise InputError(f"{flag} needs two parts, not '{pair}'.", "Join them with '='.")
    return {name.strip(): value.strip() for name, value in (p.split("=", 1) for p in written)}


def groups(
    written: Sequence[str], flag: str, first: str, bare: str = ""
) -> tuple[dict[str, str], ...]:
    """``NAME=VALUE`` arguments as several dictionaries, each starting with the key ``first``.

    A single one may have its keys in any order. An argument with no name has the key ``bare``.
    """
    found: list[list[str]] = []
    for argument in written:
        alone = bool(bare) and "=" not in argument
        argument = f"{bare}={argument}" if alone else argument
        starts = alone or argument.partition("=")[0].strip().lower() == first
        if not found or (starts and _has(found[-1], first, bare)):
            found.append([])
        found[-1].append(argument)
    each = tuple(pairs(group, flag) for group in found)
    repeats = any(len(keys) < len(group) for keys, group in zip(each, found, strict=True))
    if repeats or (len(found) > 1 and not _has(found[0][:1], first, bare)):
        raise InputError(
            f"{flag} is not clear.", f"Start each group with {first}=, and give a key once."
        )
    return each


def _has(arguments: Sequence[str], *names: str) -> bool:
    return any(each.partition("=")[0].strip().lower() in names for each in arguments)


def given(**settings: Any) -> dict[str, Any]:
    """The settings that the user gave, so that the rest keep the study file's defaults."""
    return {name: value for name, value in settings.items() if value not in (None, (), {})}


@Parameter(name="*", group="Reading the file")
@dataclass(frozen=True)
class Reading:
    """How to read a table.

    Parameters
    ----------
    column
        ROLE=NAME: the column that holds a role, such as life=Nf; with no NAME, none does.
    unit
        ROLE=UNIT: the unit of a role, such as strain=percent.
    where
        COLUMN=VALUE: read only the rows with this value, or within a span such as 36..38.
    sheet
        The sheet of a workbook.
    decimal
        The decimal mark.
    encoding
        The text encoding, such as cp1252.
    simulated
        Label the data as simulated.
    """

    column: Repeated = ()
    unit: Repeated = ()
    where: Repeated = ()
    sheet: str | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    simulated: bool = False

    @property
    def options(self) -> FileOptions:
        return FileOptions(self.sheet, self.decimal, self.encoding, self._selection)

    @property
    def _selection(self) -> dict[str, list[str]]:
        """A column that is given twice may have either value."""
        selection: dict[str, list[str]] = {}
        for pair in self.where:
            for name, value in pairs([pair], "--where").items():
                selection.setdefault(name, []).append(value)
        return selection

    def settings(self) -> dict[str, Any]:
        """The same as keys of a study file's section."""
        return given(
            columns=pairs(self.column, "--column"),
            units=pairs(self.unit, "--unit"),
            where=self._selection,
            sheet=self.sheet,
            decimal=self.decimal,
            encoding=self.encoding,
            simulated=self.simulated,
        )


@Parameter(name="*", group="Reading a tensile test")
@dataclass(frozen=True)
class TensileReading:
    """How to read a tensile test.

    Parameters
    ----------
    area
        The section, in mm2. The stress then comes from the force.
    gauge_length
        The gauge length, in mm. The strain then comes from the extension.
    """

    area: str | None = None
    gauge_length: str | None = None

    def settings(self) -> dict[str, Any]:
        """The same as keys of a study file's ``[calibration]``."""
        return given(**vars(self))


NO_SIZES = TensileReading()


@Parameter(name="*", group="Criterion")
@dataclass(frozen=True)
class Asking:
    """What must hold.

    Parameters
    ----------
    cycles
        The life to reach. Default: 4e8.
    reliability
        The share of parts that must survive. Default: 0.99.
    credibility
        How sure that must be. Default: 0.95.
    """

    cycles: str | None = None
    reliability: str | None = None
    credibility: str | None = None

    def settings(self) -> dict[str, Any]:
        """The same as a study file's ``[criterion]``."""
        return given(**vars(self))


@Parameter(name="*", group="Sampler")
@dataclass(frozen=True)
class Drawing:
    """How to sample.

    Parameters
    ----------
    seed
        The same seed gives the same numbers.
    draws
        Draws from each of the four independent runs.
    sampler
        pymc samples with PyMC's own pm.sample, without our compiler. It is slower.
    """

    seed: int = 0
    draws: int = 1000
    sampler: Literal["auto", "pymc"] = "auto"

    def settings(self) -> dict[str, Any]:
        """The same as a study file's ``[sampling]``."""
        return dict(vars(self))


@Parameter(name="*", group="Reading the file")
@dataclass(frozen=True)
class LifeReading:
    """How to read a table of lives.

    Parameters
    ----------
    group
        A column of lots, laboratories or other groups that may differ.
    runout
        With no outcome column: lives of this many cycles or more are runouts.
    fracture_flag
        The outcome cell that marks a fracture, where that is unclear.
    strain_table
        A table from the specimen's model, which turns displacements into strains.
    """

    group: Repeated = ()
    runout: str | None = None
    fracture_flag: str | None = None
    strain_table: str | None = None

    def settings(self) -> dict[str, Any]:
        """The same as keys of a study file's ``[life]``."""
        return given(
            groups=self.group,
            runout=self.runout,
            fracture_flag=self.fracture_flag,
            strain_table=self.strain_table,
        )
