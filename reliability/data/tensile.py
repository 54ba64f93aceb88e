"""A testing machine's export of one tensile test."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.one_test import refuse_a_second_pull, refuse_several_names
from nitinol.reliability.data.tables import (
    Column,
    FileOptions,
    Header,
    Source,
    Table,
    choices,
    read_table,
)
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.findings import Finding
from nitinol.reliability.units import LENGTH, STRAIN, STRESS, STRONGEST_MPA, fold, split_quantity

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
    "force": lambda h: (h.has("load force") or _is_raw(h, "stress")) and not h.has("rate"),
    "extension": lambda h: (
        (h.has("extension displacement elongation") and not h.has("strain rate %"))
        or _is_raw(h, "strain")
    ),
    "temperature": lambda h: h.has("temperature temp"),
}
# A test that reaches its plateau peaks between these strains, so only one unit can fit.
_PLAUSIBLE_PEAK_STRAIN = (0.02, 0.5)
_COLDEST_K, _HOTTEST_K = 150, 600
# For each role: its units, and the raw reading that gives it, with the units and the option.
_RAW = {
    "strain": (STRAIN, "extension", LENGTH, "--gauge-length"),
    "stress": (STRESS, "force", _FORCE, "--area"),
}
# A reading under no more than this share of the peak stress is the start of the test.
_PRELOAD = 0.1
# A strain at the start that neither noise nor the softest austenite under its preload explains.
_LEAST_OFFSET, _SOFTEST_MPA = 5e-4, 20_000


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
    findings: tuple[Finding, ...] = ()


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
    table.given = named
    refuse_several_names(table)
    from_extension = True
    if gauge_length_mm is None:
        column = _column(table, "strain", named, "or use an extension with --gauge-length")
        _refuse_raw(table, column, "strain", stated)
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
    strained = column
    if area_mm2 is None:
        column = _column(table, "stress", named, "or use a force with --area")
        _refuse_raw(table, column, "stress", stated)
        stress = table.quantities(column, "stress", STRESS, stated.get("stress"), blanks=True)
        if _is_true(column.header):
            table.notes.append(f"'{column.header.text}' is read as true stress.")
            stress /= 1 + strain
    else:
        column = _column(table, "force", named, "or leave out --area")
        stress = table.quantities(column, "force", _FORCE, stated.get("force"), blanks=True)
        stress /= area_mm2

    _refuse_unbearable(table, column, stress, "stress" if area_mm2 is None else "force")
    refuse_a_second_pull(table, column, strain, stress)
    complete = np.isfinite(strain) & np.isfinite(stress)
    if not complete.any():
        raise table.error("No row has both a strain and a stress.", "Check the columns.")
    if not complete.all():
        table.notes.append(
            f"Rows that lack a strain or a stress are not read: {np.sum(~complete)}."
        )
    temperature = _temperature(table, named.get("temperature"), stated.get("temperature"))
    return TensileTest(
        _zeroed(table, strained, strain[complete], stress[complete], gauge_length_mm),
        stress[complete],
        temperature,
        strain_from_extension=from_extension,
        simulated=table.simulated,
        source=table.name,
        notes=tuple(table.notes),
        findings=tuple(table.findings),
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


def _refuse_unbearable(table: Table, column: Column, stress: Floats, role: str) -> None:
    remedy = f"State the unit that the numbers are in, with --unit {role}=UNIT"
    table.require(
        ~(np.abs(stress) > 2 * STRONGEST_MPA),
        "No metal could bear this stress",
        f"{remedy}, or check --area." if role == "force" else f"{remedy}.",
        column,
        choices.of_units(role, _FORCE if role == "force" else STRESS, column.header.text),
    )


def _is_raw(header: Header, role: str) -> bool:
    """Some machines title the extension "Strain", in mm, and the force "Stress", in N."""
    units, _, raw_units, _ = _RAW[role]
    return header.has(role) and (header.foreign_unit(units) or "") in raw_units


def _refuse_raw(table: Table, column: Column, role: str, stated: Mapping[str, str]) -> None:
    units, raw, raw_units, option = _RAW[role]
    if role not in stated and (unit := column.header.foreign_unit(units)) in raw_units:
        problem = f"The title gives '{unit}', which is a unit of {raw} and not of {role}."
        remedy = (
            f"Give {option}, or, if the title is wrong, state the unit with --unit {role}=UNIT."
        )
        offered = choices.of_units(role, units, column.header.text)
        if table.given.get(role):
            remedy = f"Name it with --column {raw}=NAME instead, and give {option}."
        raise table.error(problem, remedy, column, None, offered)


def _zeroed(
    table: Table, column: Column, strain: Floats, stress: Floats, gauge_length_mm: float | None
) -> Floats:
    """A crosshead reads its position, and an extensometer whatever it was clipped on at."""
    start, title = float(strain[0]), column.header.text
    least = 0.0 if gauge_length_mm else _LEAST_OFFSET + abs(stress[0]) / _SOFTEST_MPA
    if abs(start) <= least:
        return strain
    size = f"{start * gauge_length_mm:.4g} mm" if gauge_length_mm else f"{100 * start:.3g} %"
    if stress[0] > _PRELOAD * stress.max():
        table.warn(
            "starts-under-load",
            "warning",
            f"The record starts at {stress[0]:.0f} MPa, so '{title}' cannot be zeroed. Its first "
            f"reading, {size}, is taken as it stands.",
        )
        return strain
    table.notes.append(f"'{title}' starts at {size}, which is taken as zero.")
    return strain - start


def _scale(unit: str) -> str:
    return fold(unit).removeprefix("deg").removeprefix("°").strip()


def _is_true(header: Header) -> bool:
    return header.has("true log logarithmic cauchy le le11 le22 le33 s11 s22 s33")


def _column(table: Table, role: str, named: dict[str, str], otherwise: str) -> Column:
    fits = _ROLES[role]
    column = table.find(role, lambda h: fits(h) and not _is_true(h), named.get(role))
    column = column or table.find(role, fits, named.get(role))
    if column is None:
        problem, remedy = f"No column holds the {role}.", f"Name it with --column {role}=NAME"
        raise table.error(problem, f"{remedy}, {otherwise}.", choices=table.candidates(role))
    return column


def _unit_by_size(table: Table, column: Column) -> str | None:
    """The strain's unit, where neither the header nor the cells state one."""
    header = column.header
    if header.factors(STRAIN) or header.is_multiplied or any("%" in t for t in column.texts()):
        return None
    # Brackets may name the gauge, as in "(Strain 1)". Anything shorter is a unit of another kind.
    other = any(
        re.fullmatch(r"[^\W\dε]{1,5}|(?:milli|micro|centi|volt|met[er]{2})\w*", part)
        for part in set(header.bracketed) - {"true", "log", "axial", "eng", "video"}
    )
    if other or header.foreign_unit(STRAIN):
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
        else [c for c in table.free if named is None and _ROLES["temperature"](c.header)]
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
