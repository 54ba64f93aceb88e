"""Crack-growth tests: records of length against cycles, or rates against ΔK."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.lives.cycles import read_life_column
from nitinol.reliability.data.lives.lives import MAX_LEVELS
from nitinol.reliability.data.lives.other_columns import refuse_summaries
from nitinol.reliability.data.lives.titles import is_life_title
from nitinol.reliability.data.roles import Roles
from nitinol.reliability.data.tables import Column, FileOptions, Header, Source
from nitinol.reliability.errors import InputError
from nitinol.reliability.units import LENGTH, STRESS, fold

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


def _is_rate(header: Header) -> bool:
    return header.has("rate") or "dadn" in header.key


def _is_intensity(header: Header) -> bool:
    symbol = re.match("δk|dk|deltak", header.key.removeprefix("effective"))
    return bool(symbol) or (header.has("intensity") and header.has("range"))


_TITLES: dict[str, Callable[[Header], bool]] = {
    SPECIMEN: lambda h: h.has("specimen sample coupon id") and not h.factors(LENGTH),
    "cycles": lambda h: is_life_title(h) and not (_is_rate(h) or h.has("load force pmax")),
    "length": lambda h: (
        (h.has("length crack depth") or h.key in ("a", "amm")) and not (_is_rate(h) or h.has("id"))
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
    """

    measured: Mapping[str, Floats]
    groups: Mapping[str, tuple[str, ...]]
    simulated: bool = False
    source: str = ""
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if list(self.groups)[-1:] != [SPECIMEN]:
            raise InputError("The last grouping column of crack tests must be 'specimen'.")
        if (count := len(set(self.groups[SPECIMEN]))) > MAX_LEVELS:
            problem = f"There are {count} specimens; the limit is {MAX_LEVELS}."
            raise InputError(problem, file=self.source or None)

    def __len__(self) -> int:
        return len(self.groups[SPECIMEN])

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
    """Read a table of readings. It is read as rates if it has both a rate and a ΔK."""
    roles = Roles.read(source, "crack growth", _TITLES, columns, units, groups, options)
    refuse_summaries(roles.table)
    table, labels = roles.table, _labels(roles)
    as_rates = "length" not in roles.named and roles.find("rate") and roles.find("intensity_range")
    if as_rates or (roles.find("rate") and not roles.find("length")):
        measured = {role: _positive(roles, role) for role in ("intensity_range", "rate")}
    else:
        counts = read_life_column(
            table, roles.require("cycles"), roles.units.get("cycles"), role="cycles"
        )
        plain = np.isnan(counts.start) & ~counts.unfinished
        table.require(plain, "A reading needs one count", "Correct it.", roles.require("cycles"))
        wanted = ["length", *(role for role in ("max_load", "stress_range") if roles.find(role))]
        measured = {"cycles": counts.cycles} | {role: _positive(roles, role) for role in wanted}
    tests = CrackTests(measured, labels, simulated or table.simulated, table.name, roles.notes())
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
    return values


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
    roles.table.require(later, problem, remedy, roles.require("cycles"))
    for role, holds in steady.items():
        remedy = "Give such a test as rates against ΔK."
        roles.table.require(holds, "The load changes during the test", remedy, roles.require(role))
