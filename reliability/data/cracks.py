"""Crack-growth tests: records of length against cycles, or rates against ΔK."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data import mixtures
from nitinol.reliability.data.lives.cycles import read_life_column
from nitinol.reliability.data.lives.lives import MAX_LEVELS
from nitinol.reliability.data.lives.other_columns import refuse_summaries
from nitinol.reliability.data.lives.titles import is_life_title
from nitinol.reliability.data.roles import Roles
from nitinol.reliability.data.tables import Column, FileOptions, Header, Source, choices
from nitinol.reliability.errors import InputError, without_options
from nitinol.reliability.findings import Finding, saved_finding
from nitinol.reliability.units import LENGTH, STRESS, STRONGEST_MPA, fold

Floats = NDArray[np.float64]
SPECIMEN = "specimen"
FORCE = {"n": 1.0, "kn": 1e3, "lbf": 4.4482216152605}
_RATE = {
    f"{unit}{per}": mm
    for unit, mm in (LENGTH | {"nm": 1e-6}).items()
    for per in ("/cycle", "/cyc", " per cycle")
}
_INTENSITY = {
    f"{stress}{root}".replace("L", length): factor
    for stress, length, factor in (
        ("mpa", "m", 1.0),
        ("mpa", "mm", 1e-3**0.5),
        ("ksi", "in", 1.098843),
    )
    for form in ("√L", "sqrt L", "sqrtL", "sqrt(L)", "L^0.5", "L0.5", "L^1/2", "L1/2", "L1⁄2")
    for root in (form, f" {form}", f"*{form}", f"·{form}", f".{form}")
}
_UNITS = {
    "length": LENGTH,
    "rate": _RATE,
    "intensity_range": _INTENSITY,
    "max_load": FORCE,
    "stress_range": STRESS,
}
# No metal's toughness comes near this, in MPa√m.
_LARGEST = {"intensity_range": 1000.0, "stress_range": 2 * STRONGEST_MPA}
_TIP_TO_TIP = re.compile(
    r"(?:(?:(?<![^\W_d])|(?<=length))2[*×·]?|(?:^|length |[(\[])2 [*×·x]? ?)"
    r"[ac](?![^\W_d])(?! ?/ ?2)|tip.to.tip"
)


def _is_rate(header: Header) -> bool:
    return header.has("rate") or bool(re.search(r"d ?\(?2?[ac]\)?[ /_]*dn", header.spelt))


def _is_intensity(header: Header) -> bool:
    symbol = re.match("δk|dk|deltak", header.key.removeprefix("effective"))
    return bool(symbol) or (header.has("intensity") and header.has("range"))


_TITLES: dict[str, Callable[[Header], bool]] = {
    SPECIMEN: lambda h: h.has("specimen sample coupon id") and not h.factors(LENGTH),
    "cycles": lambda h: is_life_title(h) and not (_is_rate(h) or h.has("load force pmax")),
    "length": lambda h: (
        (h.has("length crack depth") or h.key in ("a", "amm", "2a", "2amm", "2c"))
        and not (_is_rate(h) or h.has("id"))
    ),
    "rate": _is_rate,
    "intensity_range": _is_intensity,
    "max_load": lambda h: h.has("pmax") or (h.has("load force") and h.has("max maximum peak")),
    "stress_range": lambda h: h.has("stress") and h.has("range") and not h.has("intensity"),
}


@dataclass(frozen=True, eq=False)
class CrackTests:
    """One row for each reading. The last of ``groups`` is "specimen".

    ``measured`` holds ``cycles`` and ``length`` (mm), perhaps with each specimen's ``max_load`` (N)
    or ``stress_range`` (MPa); or else ``intensity_range`` (MPa√m) and ``rate`` (mm per cycle).
    ``doubts`` are the ``findings`` in the plain form that a saved posterior keeps.
    """

    measured: Mapping[str, Floats]
    groups: Mapping[str, tuple[str, ...]]
    simulated: bool = False
    source: str = ""
    notes: tuple[str, ...] = ()
    doubts: Sequence[Mapping[str, Any]] = ()

    def __post_init__(self) -> None:
        if list(self.groups)[-1:] != [SPECIMEN]:
            raise InputError("The last grouping column of crack tests must be 'specimen'.")
        if (count := len(set(self.groups[SPECIMEN]))) > MAX_LEVELS:
            problem = f"There are {count} specimens; the limit is {MAX_LEVELS}."
            raise InputError(problem, file=self.source or None)

    def __len__(self) -> int:
        return len(self.groups[SPECIMEN])

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The reader's doubts that the rows are one population."""
        return tuple(map(saved_finding, self.doubts))

    @property
    def are_rates(self) -> bool:
        return "rate" in self.measured

    def rows_by_specimen(self) -> dict[str, NDArray[np.intp]]:
        """Each specimen's rows; for records, in order of cycles."""
        rows: dict[str, list[int]] = {name: [] for name in self.groups[SPECIMEN]}
        for row in np.argsort(self.measured.get("cycles", np.zeros(len(self))), kind="stable"):
            rows[self.groups[SPECIMEN][row]].append(int(row))
        return {name: np.array(own) for name, own in rows.items()}

    def select(self, rows: NDArray[Any]) -> "CrackTests":
        """The readings at these indices, or under this mask."""
        return replace(
            self,
            measured={name: column[rows] for name, column in self.measured.items()},
            groups={n: tuple(np.array(g, dtype=object)[rows]) for n, g in self.groups.items()},
        )


def read_cracks(
    source: Source,
    *,
    groups: Iterable[str] = (),
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    simulated: bool = False,
    options: FileOptions | None = None,
) -> CrackTests:
    """Read crack-growth tests: lengths against cycles, or rates against ΔK.

    A table that has both a rate and a ΔK is read as rates, unless ``columns`` names its length.

    Parameters
    ----------
    source
        The path of a CSV or TSV file or of a workbook, or a DataFrame.
    groups
        The titles of the columns that group the specimens, such as by lot.
    columns, units
        A column's title, and its unit, for any role that the headers leave open: ``specimen``,
        ``cycles``, ``length``, ``max_load``, ``stress_range``, ``rate`` or ``intensity_range``.
    simulated
        Marks the data as simulated, even if the file does not say so.
    options
        The sheet, decimal mark, encoding and rows to read.

    Returns
    -------
    CrackTests
        One row for each reading, in mm, N, MPa, MPa√m and mm per cycle.
    """
    roles = Roles.read(source, "crack growth", _TITLES, columns, units, groups, options)
    refuse_summaries(roles.table)
    table, labels = roles.table, _labels(roles)
    as_rates = (
        not roles.named.get("length") and roles.find("rate") and roles.find("intensity_range")
    )
    if as_rates or (roles.find("rate") and not roles.find("length")):
        measured = {role: _positive(roles, role) for role in ("intensity_range", "rate")}
    else:
        column, unit = roles.require("cycles"), roles.units.get("cycles")
        with without_options("Write the count.", but=("--unit", "--decimal")):
            counts = read_life_column(table, column, unit, role="cycles")
        plain = np.isnan(counts.start) & ~counts.unfinished
        table.require(plain, "A reading needs one count", "Correct it.", column)
        wanted = ["length", *(role for role in ("max_load", "stress_range") if roles.find(role))]
        measured = {"cycles": counts.cycles} | {role: _positive(roles, role) for role in wanted}
    _examine(roles, measured)
    simulated, doubts = simulated or table.simulated, tuple(map(asdict, table.findings))
    tests = CrackTests(measured, labels, simulated, table.name, roles.notes(), doubts)
    if not tests.are_rates:
        _check_records(roles, tests)
    return tests


def _labels(roles: Roles) -> dict[str, tuple[str, ...]]:
    table, groups = roles.table, roles.groups()
    if (column := roles.find(SPECIMEN)) is None:
        table.notes.append("No column names the specimens, so each group counts as one specimen.")
    elif column.header.text in groups:
        raise table.error("Specimens always differ; they are no group.", "Leave it out.", column)
    names = table.labels(column) if column else ["1"] * len(table)
    whole = [" / ".join(parts) for parts in zip(*groups.values(), names, strict=True)]
    # Lots often number their specimens alike.
    return groups | {SPECIMEN: tuple(whole if len(set(whole)) > len(set(names)) else names)}


def _positive(roles: Roles, role: str) -> Floats:
    column, known = roles.require(role), _UNITS[role]
    unit = roles.units.get(role) or (_compound_unit(column, known) if "m" not in known else None)
    values = roles.table.quantities(column, role, known, unit)
    problem = f"The {role.replace('_', ' ')} must be above zero"
    roles.table.require(values > 0, problem, "Correct it, or delete the row.", column)
    roles.table.require(
        values <= _LARGEST.get(role, np.inf),
        "No metal could bear this load",
        f"State the unit that the numbers are in, with --unit {role}=UNIT.",
        column,
        choices.of_units(role, known, column.header.text),
    )
    header = column.header
    if role in ("length", "rate") and _TIP_TO_TIP.search(header.spelt) and not header.has("half"):
        roles.table.notes.append(f"'{header.text}' runs from tip to tip, and is halved to give a.")
        return values / 2
    return values


def _examine(roles: Roles, measured: Mapping[str, Floats]) -> None:
    """Findings on the columns that the law does not use."""
    table = roles.table
    mixtures.warn_of_captions(table)
    used = [roles.find(role) for role in measured]
    free = [column for column in table.columns if not any(column is c for c in used)]
    grouping = [table.named(name).header for name in roles.grouping]
    unused = [c for c in mixtures.warn_of_marks(table, free) if c.header not in grouping]
    for column in mixtures.warn_of_conditions(table, unused):
        if mixtures.is_ratio(column.header):
            mixtures.warn_if_varied(table, column, "critical", mixtures.SAME_RATIO)
    if not any(mixtures.is_ratio(column.header) for column in table.columns):
        mixtures.warn_of_implied_ratios(table)


def _compound_unit(column: Column, known: dict[str, float]) -> str | None:
    """The unit that ends a title such as ``dK_MPa_sqrt_m`` or ``ΔK (MPa sqrt(m))``."""

    def spaced(text: str) -> str:
        return " " + " ".join(re.findall(r"[^\W_]+|√", fold(text)))

    title = spaced(f"{column.header.text} {column.header.unit_row}")
    return max((unit for unit in known if title.endswith(spaced(unit))), key=len, default=None)


def _check_records(roles: Roles, tests: CrackTests) -> None:
    later = np.ones(len(tests), dtype=bool)
    loads = {r: c for r, c in tests.measured.items() if r in ("max_load", "stress_range")}
    steady = {role: later.copy() for role in loads}
    for rows in tests.rows_by_specimen().values():
        later[rows[1:]] = np.diff(tests.measured["cycles"][rows]) > 0
        for role, load in loads.items():
            steady[role][rows] = np.abs(load[rows] / load[rows[0]] - 1) < 0.02
    remedy = "Delete one, or name the specimens' column with --column specimen=NAME."
    problem = "One specimen has two readings at this count"
    offered = roles.table.candidates(
        SPECIMEN,
        [c for c in roles.table.free if not any(fits(c.header) for fits in _TITLES.values())],
    )
    roles.table.require(later, problem, remedy, roles.require("cycles"), offered)
    for role, holds in steady.items():
        remedy = "Give such a test as rates against ΔK."
        roles.table.require(holds, "The load changes during the test", remedy, roles.require(role))
