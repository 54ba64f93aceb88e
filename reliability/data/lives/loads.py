"""The load of each specimen, as an amplitude, and the strains that it was applied at."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.lives.own_loads import (
    MEAN_TITLES,
    OWN_ROLES,
    is_mean,
    kind_in,
    names_load,
    role_of,
)
from nitinol.reliability.data.lives.titles import is_life_title
from nitinol.reliability.data.tables import Column, Header, Table, choices
from nitinol.reliability.data.tables.vocabulary import LOADS
from nitinol.reliability.errors import Choice
from nitinol.reliability.units import (
    LENGTH,
    OWN_LOADS,
    STRAIN,
    STRESS,
    STRONGEST_MPA,
    LoadKind,
    format_load,
    load_name,
    load_units,
)

Floats = NDArray[np.float64]
_LARGEST_STRAIN = 0.2
# Fractions under a title in percent stay below this, and few real programmes do.
_LARGEST_MISTAKEN_STRAIN = 1e-3
_LEAST_LOAD = {"strain": 2e-4, "stress": 2.0}
_NOT_AMPLITUDE = (
    "mean max maximum min minimum peak ratio rate pre prestrain plastic inelastic elastic "
    "residual eq log offset static yield ultimate plateau crimp upper lower shear rms"
)
_AMPLITUDE = "amplitude amp ampl alternating alt"
_PEAK_TO_PEAK = re.compile(
    r"(?<![a-z])(?:p|pk|peak)[ /_-]*(?:to|2)?[ _-]*(?:p|pk|peak|valley)(?![a-z])"
)
_DOUBLED = re.compile(r"double|twice|(?:^|[(\[])2 ?[x×*·]? ?(?:ε|σ|[es]_?a\b|amp|strain|stress)")
_HALVED = re.compile(r"half|semi|/ ?2|0\.5 ?[x×*·]? ?δ|±")
_RANGES_IN_PROSE = re.compile(
    r"(?:strain|stress)\w* (?:values? )?(?:are|is|given|as|=) (?:\w+ ){0,2}(?:ranges?|peak.to.peak)"
)
_STRAIN_SYMBOL = re.compile(r"[2δ]?(?:ε|eps|epsilon)(?:a|t|amp)?2?(?:pct)?|ea(?:pct)?")
_STRESS_SYMBOL = re.compile(r"[2δ]?(?:(?:σ|sigma)a?|sa)2?|δs2?")
_MEAN_SYMBOL = re.compile(r"(?:ε|e|eps|epsilon)m(?:ean)?(?:pct)?|meanstrain.*|strainmean.*")


def _is_range(header: Header) -> bool:
    marked = _PEAK_TO_PEAK.search(header.spelt) or _DOUBLED.search(header.spelt)
    return (
        header.has("range ranges rng schwingbreite swing ptp delta")
        or "δ" in header.spelt
        or bool(marked)
    )


def _is_other(header: Header) -> bool:
    words = header.words - {"peak"} if _PEAK_TO_PEAK.search(header.spelt) else header.words
    return not words.isdisjoint(_NOT_AMPLITUDE.split())


def _names_strain(header: Header) -> bool:
    return header.has("strain strains microstrain dehnung") or bool(
        _STRAIN_SYMBOL.fullmatch(header.key) or header.key.startswith(("strainamp", "strainrange"))
    )


def _is_strain(header: Header) -> bool:
    in_other_units = header.factors(STRESS) or (header.bracketed and not header.factors(STRAIN))
    bare = header.has(_AMPLITUDE) and not (
        header.has("stress load") or any(names_load(role, header) for role in OWN_ROLES)
    )
    return (_names_strain(header) or (bare and not in_other_units)) and not _is_other(header)


def _is_stress(header: Header) -> bool:
    by_unit = bool(header.factors(STRESS)) and (
        header.has(f"{_AMPLITUDE} load") or header.key == "s"
    )
    named = header.has("stress") or bool(_STRESS_SYMBOL.fullmatch(header.key))
    return (named or (by_unit and not header.has("pressure"))) and not _is_other(header)


def _is_mean_strain(header: Header) -> bool:
    strain = header.has("strain") or (header.key in ("mean", "meanpct") and header.factors(STRAIN))
    named = (header.has("mean") and strain) or _MEAN_SYMBOL.fullmatch(header.key)
    return bool(named) and not header.has(_AMPLITUDE) and not header.factors(STRESS)


def _is_pre_strain(header: Header) -> bool:
    named = header.has("prestrain prestrains") or header.key.startswith(("prestrain", "εpre"))
    return named or (header.has("strain") and header.has("pre crimp crimping crimped"))


def _is_own_load(role: str, header: Header) -> bool:
    return names_load(role, header) and not (_is_other(header) or is_mean(header))


LOAD_TITLES: dict[str, Callable[[Header], bool]] = {
    "strain": _is_strain,
    "stress": _is_stress,
    "wire_diameter": lambda h: h.has("diameter dia") and not h.has("mandrel bend change"),
    "mandrel_radius": lambda h: h.has("mandrel bend") and h.has("radius diameter dia"),
    "mean_strain": _is_mean_strain,
    "pre_strain": _is_pre_strain,
    **{role: partial(_is_own_load, role) for role in OWN_ROLES},
    **MEAN_TITLES,
}


def read_load(
    table: Table,
    named: Mapping[str, str],
    units: Mapping[str, str],
    own_first: bool = False,
    from_zero: bool = False,
) -> tuple[Floats, LoadKind, list[Column]]:
    """The amplitudes, their kind, and the columns that they came from.

    Strain is preferred, then stress, and then what the machine applied, unless ``own_first``.
    """
    material = ("strain", "mandrel_radius", "stress")
    chosen = [r for r in ("strain", "stress", "mandrel_radius", *OWN_ROLES) if named.get(r)]
    own = [role for role in OWN_ROLES if any(LOAD_TITLES[role](c.header) for c in table.free)]
    own = [role for role in own if named.get(role) != ""]
    for role in chosen or (own if own_first else (*material, *own)):
        if (column := _find(table, role, named.get(role))) is None:
            continue
        if role == "mandrel_radius":
            return _from_bending(table, column, named, units)
        if role in own and not chosen and len(own) > 1:
            raise table.error(
                f"The load could be the {' or the '.join(own).replace('_', ' ')}.",
                "Name the one that the machine held, as in --column "
                f'"{role}={column.header.text}".',
                choices=[c for r in own for c in table.candidates(r, _fitting(table, r))],
            )
        kind = role if role in material else kind_in(table, column, role, units.get(role))
        if not chosen and kind == "strain" and any(_is_stress(c.header) for c in table.columns):
            table.notes.append("The load is the strain; --column stress=NAME would use a stress.")
        return _amplitudes(table, column, role, kind, units.get(role), from_zero), kind, [column]
    titles = ", ".join(f"'{c.header.text:.60}'" for c in table.columns[:20] if c.header.text)
    own_roles = f"--column ROLE=NAME for a {', '.join(OWN_ROLES)}"
    if own_first:
        problem, remedy = "No column holds the machine's load.", own_roles
    else:
        problem = "No column holds a strain or stress amplitude, or another load."
        others = [c.header for c in table.free if c.header.has(LOADS)]
        if other := next(filter(_is_other, others), None):
            problem += f" '{other.text}' is not one: add a column of amplitudes."
        remedy = f"--column strain=NAME, --column stress=NAME, or {own_roles}"
    remedy = f"Name it with {remedy}. The columns are: {titles}."
    raise table.error(problem, remedy, choices=_load_choices(table, own_first))


def _fitting(table: Table, role: str) -> list[Column]:
    return [column for column in table.free if LOAD_TITLES[role](column.header)]


def _load_choices(table: Table, own_first: bool) -> list[Choice]:
    """Each column of numbers as each load that its unit allows, or with none as any."""
    units = {"strain": STRAIN, "stress": STRESS}
    units |= {r: dict.fromkeys(OWN_LOADS[r.replace("_", " ")], 1.0) for r in OWN_ROLES}
    roles = OWN_ROLES if own_first else tuple(units)
    offered = []
    for choice in table.candidates("strain"):
        column = table.named(str(choice.column))
        allowed = [role for role in roles if column.header.factors(units[role])]
        if not is_life_title(column.header):
            offered += [
                replace(choice, label=f"{choice.label} amplitude")
                for role in allowed or roles[:2]
                for choice in table.candidates(role, [column])
            ]
    return offered


def _find(table: Table, role: str, named: str | None) -> Column | None:
    """A table that gives the amplitude may give its range too."""
    fits = LOAD_TITLES[role]
    found = _fitting(table, role)
    ranges = [c for c in found if _is_range(c.header) and not _HALVED.search(c.header.spelt)]
    others = [column for column in found if column not in ranges]
    if named is None and len(others) == 1 and others[0].header.has(_AMPLITUDE):
        return others[0]
    return table.find(role, fits, named)


def read_condition(
    role: str, table: Table, named: Mapping[str, str], units: Mapping[str, str]
) -> Floats | None:
    """The ``mean_strain`` or the ``pre_strain`` of each row, if the table has it."""
    column = table.find(role, LOAD_TITLES[role], named.get(role))
    if column is None:
        return None
    strain = table.quantities(column, role, STRAIN, units.get(role))
    problem = f"The {role.replace('_', ' ')} is beyond 20 %"
    remedy = f"Check its unit, or state it with --unit {role}=%."
    offered = choices.of_units(role, STRAIN, column.header.text)
    table.require(np.abs(strain) <= _LARGEST_STRAIN, problem, remedy, column, offered)
    if 0 < np.abs(strain).max() < _LARGEST_MISTAKEN_STRAIN and role not in units:
        _refuse_fractions_as_percent(table, column, role)
    return strain


def read_mean_load(
    table: Table, kind: LoadKind, named: Mapping[str, str], units: Mapping[str, str]
) -> Floats | None:
    """The mean of a machine's own load, in the unit of its amplitude, if the table has it."""
    role = f"mean_{role_of(kind)}"
    column = table.find(role, LOAD_TITLES[role], named.get(role)) if role in MEAN_TITLES else None
    return (
        None
        if column is None
        else table.quantities(column, role, load_units(kind), units.get(role))
    )


def _amplitudes(
    table: Table, column: Column, role: str, kind: LoadKind, unit: str | None, from_zero: bool
) -> Floats:
    header, name = column.header, load_name(kind)
    units = choices.of_units(role, load_units(kind), header.text)
    unmarked = not (unit or header.factors(STRAIN) or any("%" in t for t in column.texts()))
    if kind == "strain" and unmarked and _is_strain(header) and not _names_strain(header):
        remedy = "State it, as in --unit strain=%, or name it with --column stress=NAME."
        problem = "The amplitude has no unit, and could be a stress."
        raise table.error(
            problem, remedy, column, None, [*units, *table.candidates("stress", [column])]
        )
    # "±0.4" is how an amplitude is often written.
    cells = [
        c.removeprefix("±").removeprefix("+/-").strip() if isinstance(c, str) else c
        for c in column.cells
    ]
    load = table.quantities(Column(header, cells), role, load_units(kind), unit)
    table.require(
        load >= 0 if from_zero else load > 0,
        f"The {name} must be above zero",
        "Correct it.",
        column,
    )
    if kind == "strain":
        remedy = "Check its unit, or state it with --unit strain=%."
        table.require(load <= _LARGEST_STRAIN, "The strain is beyond 20 %", remedy, column, units)
        if load.max() <= _LARGEST_MISTAKEN_STRAIN and unit is None:
            _refuse_fractions_as_percent(table, column, "strain")
    if kind == "stress":
        bearable = load <= STRONGEST_MPA * (2 if _is_range(header) else 1)
        remedy = "State the unit that the numbers are in, as in --unit stress=Pa."
        table.require(bearable, "No metal could bear this stress", remedy, column, units)
    if load.max() < _LEAST_LOAD.get(kind, 0.0) and unit is None:
        problem = f"No {kind} is above {format_load(_LEAST_LOAD[kind], kind)}."
        remedy = f"State the decimal mark with --decimal, or the unit with --unit {kind}=UNIT."
        marks = choices.of_decimal_marks(header.text) if table.stated_mark is None else []
        raise table.error(problem, remedy, column, None, [*units, *marks])
    typical = np.median(load)
    for index in np.flatnonzero((load > 0) & ((load < typical / 20) | (load > typical * 20)))[:10]:
        row = table.row_numbers[index]
        table.notes.append(f"The {name} in row {row} is far from the others; check its unit.")
    if _is_other(header):
        table.notes.append(f"'{header.text}' is used as an amplitude, whatever its title says.")
    if role == "diameter_change" and not header.has(f"{_AMPLITUDE} range"):
        # Δ is part of this load's name, and its tests are quoted either way.
        table.notes.append(f"'{header.text}' is used as it stands, and questions are to match it.")
    elif _holds_ranges(table, column):
        table.notes.append(f"'{header.text}' is a range, and is halved to give the amplitude.")
        return load / 2
    return load


def _holds_ranges(table: Table, column: Column) -> bool:
    header = column.header
    if _HALVED.search(header.spelt):
        return False
    amplitude = header.has("amplitude amp ampl")
    if _is_range(header):
        doubled = _PEAK_TO_PEAK.search(header.spelt) or _DOUBLED.search(header.spelt)
        unclear = (amplitude and not doubled) or any("±" in text for text in column.texts())
    else:
        # Δ is saved as "?" in the Western code page, and the Greek one's is read as "Ä".
        hinted = header.text.startswith(("?", "Ä", "D ", "d ")) or _RANGES_IN_PROSE.search(
            table.prose
        )
        unclear = bool(hinted) and not amplitude
    if unclear:
        remedy = "Title the column either 'amplitude' or 'range'."
        raise table.error("The load could be an amplitude or a range.", remedy, column)
    return _is_range(header)


def _refuse_fractions_as_percent(table: Table, column: Column, role: str) -> None:
    """An .xls file, or a paste of values, loses the format that showed 0.004 as 0.4 %."""
    if column.header.factors(STRAIN) == {0.01} and not any("%" in t for t in column.texts()):
        problem = "No value is above 0.1 %, as if fractions stood under a title in percent."
        remedy = f"State the unit, with --unit {role}=fraction or --unit {role}=%."
        offered = choices.of_units(role, {"fraction": 1.0, "%": 0.01}, column.header.text)
        raise table.error(problem, remedy, column, None, offered)


def _from_bending(
    table: Table, mandrel: Column, named: Mapping[str, str], units: Mapping[str, str]
) -> tuple[Floats, LoadKind, list[Column]]:
    from nitinol.mechanics.rotary_bending import strain_amplitude

    wire = table.find("wire_diameter", LOAD_TITLES["wire_diameter"], named.get("wire_diameter"))
    if wire is None:
        remedy = "Add it, or name it with --column wire_diameter=NAME."
        problem = "A mandrel gives no strain without the wire's diameter."
        offered = [c for c in table.candidates("wire_diameter") if c.column != mandrel.header.text]
        raise table.error(problem, remedy, choices=offered)
    sizes = []
    for role, column in (("wire_diameter", wire), ("mandrel_radius", mandrel)):
        sizes.append(table.quantities(column, role, LENGTH, units.get(role)))
        table.require(sizes[-1] > 0, "The size must be above zero", "Correct it.", column)
    radius = sizes[1] / 2 if mandrel.header.has("diameter dia") else sizes[1]
    strain = strain_amplitude(sizes[0], radius)
    table.require(
        strain <= _LARGEST_STRAIN, "The strain is beyond 20 %", "Check the units.", mandrel
    )
    table.notes.append(
        "The strain is d/(d + 2ρ), from the wire's diameter and the mandrel's radius."
    )
    return strain, "strain", [wire, mandrel]
