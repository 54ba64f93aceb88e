"""A testing machine's export of one tensile test."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.tables import Column, FileOptions, Header, Source, Table, read_table
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.units import LENGTH, STRAIN, STRESS, fold, split_quantity

Floats = NDArray[np.float64]

_FORCE = {"n": 1.0, "kn": 1e3, "lbf": 4.4482216152605, "kgf": 9.80665}
_TO_KELVIN: dict[str, Callable[[float], float]] = {
    "c": lambda celsius: celsius + 273.15,
    "f": lambda fahrenheit: (fahrenheit + 459.67) / 1.8,
    "k": lambda kelvin: kelvin,
}
_ROLES: dict[str, Callable[[Header], bool]] = {
    "strain": lambda h: (
        (h.has("strain") or (h.has("elongation") and h.has("%")))
        and not h.has("rate transverse lateral")
    ),
    "stress": lambda h: h.has("stress") and not h.has("rate"),
    "force": lambda h: h.has("load force") and not h.has("rate"),
    "extension": lambda h: (
        h.has("extension displacement elongation") and not h.has("strain rate %")
    ),
    "temperature": lambda h: h.has("temperature temp"),
}
# A test that reaches its plateau peaks between these strains, so only one unit can fit.
_PLAUSIBLE_PEAK_STRAIN = (0.02, 0.5)
_COLDEST_K, _HOTTEST_K = 150, 600
_LEAST_RESTART_STRAIN = 0.05
_ONE_TEST = "Keep one test in the file."


@dataclass(frozen=True, eq=False)
class TensileTest:
    """Engineering strain and stress, in the order of recording.

    ``strain_from_extension`` is true where strain was computed from a displacement.
    """

    strain: Floats
    stress_MPa: Floats
    temperature_K: float | None = None
    strain_from_extension: bool = False
    simulated: bool = False
    source: str = ""
    notes: tuple[str, ...] = ()


def read_tensile(
    source: Source,
    *,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    area_mm2: float | None = None,
    gauge_length_mm: float | None = None,
    options: FileOptions | None = None,
) -> TensileTest:
    """Read strain and stress; or extension and force, given the gauge length and the area.

    ``columns`` and ``units`` settle a role that the headers leave open. A column that calls
    itself true or logarithmic is converted, and is used only if there is no engineering one.
    """
    named, stated = dict(columns or {}), dict(units or {})
    for role in sorted({*named, *stated} - set(_ROLES)):
        raise InputError(f"A tensile test has no '{role}'.", suggestion(role, _ROLES))
    for what, size in (("area", area_mm2), ("gauge length", gauge_length_mm)):
        if size is not None and not 0 < size < np.inf:
            raise InputError(f"The {what} must be above zero, not {size:g}.")

    def recognises(header: Header) -> bool:
        return any(fits(header) for fits in _ROLES.values()) or any(
            map(header.is_named, named.values())
        )

    table = read_table(source, recognises, options)
    _refuse_several_names(table)
    from_extension = True
    if gauge_length_mm is None:
        column = _column(table, "strain", named, "or use an extension with --gauge-length")
        from_extension = column.header.has("extension displacement crosshead")
        unit = stated.get("strain") or _unit_by_size(table, column)
        strain = table.quantities(column, "strain", STRAIN, unit, blanks=True)
        if _is_true(column.header):
            table.notes.append(f"'{column.header.text}' is read as logarithmic strain.")
            strain = np.expm1(strain)
    else:
        column = _column(table, "extension", named, "or leave out --gauge-length")
        strain = table.quantities(column, "extension", LENGTH, stated.get("extension"), blanks=True)
        strain /= gauge_length_mm
    if area_mm2 is None:
        column = _column(table, "stress", named, "or use a force with --area")
        stress = table.quantities(column, "stress", STRESS, stated.get("stress"), blanks=True)
        if _is_true(column.header):
            table.notes.append(f"'{column.header.text}' is read as true stress.")
            stress /= 1 + strain
    else:
        column = _column(table, "force", named, "or leave out --area")
        stress = table.quantities(column, "force", _FORCE, stated.get("force"), blanks=True)
        stress /= area_mm2

    _refuse_a_second_pull(table, column, strain, stress)
    complete = np.isfinite(strain) & np.isfinite(stress)
    if not complete.any():
        raise table.error("No row has both a strain and a stress.", "Check the columns.")
    if not complete.all():
        table.notes.append(
            f"Rows that lack a strain or a stress are not read: {np.sum(~complete)}."
        )
    temperature = _temperature(table, named.get("temperature"), stated.get("temperature"))
    return TensileTest(
        strain[complete],
        stress[complete],
        temperature,
        strain_from_extension=from_extension,
        simulated=table.simulated,
        source=table.name,
        notes=tuple(table.notes),
    )


def parse_temperature(value: float | str) -> float:
    """Kelvin from text such as ``37 degC``, ``98.6 F`` or ``310.15 K``."""
    number, unit = split_quantity(value, "temperature")
    if _scale(unit) not in _TO_KELVIN:
        raise InputError(f"The temperature '{value}' has no known unit.", "Write it like 37degC.")
    kelvin = _TO_KELVIN[_scale(unit)](number)
    if not _COLDEST_K <= kelvin <= _HOTTEST_K:
        raise InputError(
            f"The temperature '{value}' lies outside 150 K to 600 K.", "Check its unit."
        )
    return kelvin


def _refuse_several_names(table: Table) -> None:
    """Tests one below the other would be read as the cycles of a single one."""
    for column in table.columns:
        if re.fullmatch(r"(?:specimen|sample)(?:id|no|number|name|label)?", column.header.key):
            names = np.array(column.texts())
            # Some machines number each reading as a "sample".
            same = (names == names[0]) | (names == "") | (len(set(names)) > len(names) / 2)
            table.require(same, "Another specimen starts here", _ONE_TEST, column)


def _refuse_a_second_pull(table: Table, column: Column, strain: Floats, stress: Floats) -> None:
    """Strain that jumps back to the start within one reading, and then rises under load again."""
    rows = np.flatnonzero(np.isfinite(strain) & np.isfinite(stress))
    for jump in np.flatnonzero(np.diff(strain[rows]) < -_LEAST_RESTART_STRAIN)[:10]:
        later = rows[jump + 1 :]
        if stress[later[0]] < 0.1 * stress[rows].max() < stress[later].max() / 3:
            raise table.error(
                "A second test seems to start here.", _ONE_TEST, column, int(later[0])
            )


def _scale(unit: str) -> str:
    return fold(unit).removeprefix("deg").removeprefix("°").strip()


def _is_true(header: Header) -> bool:
    return header.has("true log logarithmic cauchy le le11 le22 le33 s11 s22 s33")


def _column(table: Table, role: str, named: dict[str, str], otherwise: str) -> Column:
    fits = _ROLES[role]
    column = table.find(role, lambda h: fits(h) and not _is_true(h), named.get(role))
    column = column or table.find(role, fits)
    if column is None:
        raise table.error(
            f"No column holds the {role}.", f"Name it with --column {role}=NAME, {otherwise}."
        )
    return column


def _unit_by_size(table: Table, column: Column) -> str | None:
    """The strain's unit, where neither the header nor the cells state one."""
    header = column.header
    if header.factors(STRAIN) or header.is_multiplied or any("%" in t for t in column.texts()):
        return None
    peak = np.nanmax(table.numbers(column, blanks=True), initial=0)
    low, high = _PLAUSIBLE_PEAK_STRAIN
    for unit in ("fraction", "percent", "microstrain"):
        if low <= peak * STRAIN[unit] < high:
            table.notes.append(
                f"'{column.header.text}' states no unit. It is read as {unit}, "
                "the only unit that makes its values plausible."
            )
            return unit
    return None


def _temperature(table: Table, named: str | None, unit: str | None) -> float | None:
    """The median reading. The test can do without it, so an unclear column is only noted."""
    found = (
        [table.named(named)]
        if named
        else [column for column in table.columns if _ROLES["temperature"](column.header)]
    )
    if not found:
        return None
    header = found[0].header
    spellings = [unit] if unit else [*header.bracketed, *header.words]
    scales = {_scale(spelling) for spelling in spellings} & set(_TO_KELVIN)
    if len(found) == 1 and len(scales) == 1:
        readings = table.numbers(found[0], blanks=True)
        if np.isfinite(readings).any():
            kelvin = _TO_KELVIN[scales.pop()](float(np.nanmedian(readings)))
            if _COLDEST_K <= kelvin <= _HOTTEST_K:
                return kelvin
    table.notes.append("No single column has plausible temperatures in a known unit; none is read.")
    return None
