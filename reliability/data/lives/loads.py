"""The load of each specimen, as an amplitude of strain or of stress."""

import re
from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.tables import Column, Header, Table
from nitinol.reliability.units import LENGTH, STRAIN, STRESS, LoadKind, format_load

Floats = NDArray[np.float64]
_LARGEST_STRAIN = 0.2
# Fractions under a title in percent stay below this, and few real programmes do.
_LARGEST_MISTAKEN_STRAIN = 1e-3
_LEAST_LOAD = {"strain": 2e-4, "stress": 2.0}
_NOT_AMPLITUDE = (
    "mean max maximum min minimum peak ratio rate pre prestrain plastic elastic residual eq log "
    "offset static yield ultimate plateau crimp upper lower shear rms"
)
_AMPLITUDE = "amplitude amp ampl alternating alt"
_PEAK_TO_PEAK = re.compile(
    r"(?<![a-z])(?:p|pk|peak)[ /_-]*(?:to|2)?[ _-]*(?:p|pk|peak|valley)(?![a-z])"
)
_DOUBLED = re.compile(r"double|(?:^|[(\[])2 ?[x×*·]? ?(?:ε|σ|[es]_?a\b|amp|strain|stress)")
_HALVED = re.compile(r"half|semi|/ ?2|0\.5 ?[x×*·]? ?δ|±")
_RANGES_IN_PROSE = re.compile(
    r"(?:strain|stress)\w* (?:values? )?(?:are|is|given|as|=) (?:\w+ ){0,2}(?:ranges?|peak.to.peak)"
)
_STRAIN_SYMBOL = re.compile(r"[2δ]?(?:ε|eps|epsilon)(?:a|t|amp)?2?(?:pct)?|ea(?:pct)?")
_STRESS_SYMBOL = re.compile(r"[2δ]?(?:(?:σ|sigma)a?|sa)2?|δs2?")
_MEAN_SYMBOL = re.compile(r"(?:ε|e|eps|epsilon)m(?:ean)?(?:pct)?|meanstrain.*|strainmean.*")


def _is_range(header: Header) -> bool:
    marked = _PEAK_TO_PEAK.search(header.spelt) or _DOUBLED.search(header.spelt)
    return header.has("range ranges rng swing ptp delta") or "δ" in header.spelt or bool(marked)


def _is_other(header: Header) -> bool:
    words = header.words - {"peak"} if _PEAK_TO_PEAK.search(header.spelt) else header.words
    return not words.isdisjoint(_NOT_AMPLITUDE.split())


def _names_strain(header: Header) -> bool:
    return header.has("strain strains microstrain dehnung") or bool(
        _STRAIN_SYMBOL.fullmatch(header.key) or header.key.startswith(("strainamp", "strainrange"))
    )


def _is_strain(header: Header) -> bool:
    in_other_units = header.factors(STRESS) or (header.bracketed and not header.factors(STRAIN))
    bare = header.has(_AMPLITUDE) and not header.has("stress force load displacement")
    return (_names_strain(header) or (bare and not in_other_units)) and not _is_other(header)


def _is_stress(header: Header) -> bool:
    by_unit = bool(header.factors(STRESS)) and (
        header.has(f"{_AMPLITUDE} load") or header.key == "s"
    )
    named = header.has("stress") or bool(_STRESS_SYMBOL.fullmatch(header.key))
    return (named or by_unit) and not _is_other(header)


def _is_mean_strain(header: Header) -> bool:
    strain = header.has("strain") or (header.key in ("mean", "meanpct") and header.factors(STRAIN))
    named = (header.has("mean") and strain) or _MEAN_SYMBOL.fullmatch(header.key)
    return bool(named) and not header.has(_AMPLITUDE) and not header.factors(STRESS)


LOAD_TITLES: dict[str, Callable[[Header], bool]] = {
    "strain": _is_strain,
    "stress": _is_stress,
    "wire_diameter": lambda h: h.has("diameter dia") and not h.has("mandrel bend"),
    "mandrel_radius": lambda h: h.has("mandrel bend") and h.has("radius diameter dia"),
    "mean_strain": _is_mean_strain,
}


def read_load(
    table: Table, named: Mapping[str, str], units: Mapping[str, str]
) -> tuple[Floats, LoadKind, list[Column]]:
    """The amplitudes, their kind, and the columns that they came from. Strain is preferred."""
    chosen = [role for role in ("strain", "stress", "mandrel_radius") if role in named]
    for role in chosen or ("strain", "mandrel_radius", "stress"):
        if (column := _find(table, role, named.get(role))) is None:
            continue
        if role == "mandrel_radius":
            return _from_bending(table, column, named, units)
        kind: LoadKind = "strain" if role == "strain" else "stress"
        if not chosen and kind == "strain" and any(_is_stress(c.header) for c in table.columns):
            table.notes.append("The load is the strain; --column stress=NAME would use a stress.")
        return _amplitudes(table, column, kind, units.get(role)), kind, [column]
    titles = ", ".join(f"'{c.header.text:.60}'" for c in table.columns[:20] if c.header.text)
    raise table.error(
        "No column holds a strain or stress amplitude.",
        f"Name it with --column strain=NAME or --column stress=NAME. The columns are: {titles}.",
    )


def _find(table: Table, role: str, named: str | None) -> Column | None:
    """A table that gives the amplitude may give its range too."""
    fits = LOAD_TITLES[role]
    found = [column for column in table.columns if fits(column.header)]
    ranges = [c for c in found if _is_range(c.header) and not _HALVED.search(c.header.spelt)]
    others = [column for column in found if column not in ranges]
    if named is None and len(others) == 1 and others[0].header.has(_AMPLITUDE):
        return others[0]
    return table.find(role, fits, named)


def read_mean_strain(
    table: Table, named: Mapping[str, str], units: Mapping[str, str]
) -> Floats | None:
    """The mean strains, if the table has them."""
    column = table.find("mean_strain", LOAD_TITLES["mean_strain"], named.get("mean_strain"))
    if column is None:
        return None
    mean = table.quantities(column, "mean_strain", STRAIN, units.get("mean_strain"))
    remedy = "Check its unit, or state it with --unit mean_strain=%."
    table.require(np.abs(mean) <= _LARGEST_STRAIN, "The mean strain is beyond 20 %", remedy, column)
    if 0 < np.abs(mean).max() < _LARGEST_MISTAKEN_STRAIN and "mean_strain" not in units:
        _refuse_fractions_as_percent(table, column, "mean_strain")
    return mean


def _amplitudes(table: Table, column: Column, kind: LoadKind, unit: str | None) -> Floats:
    header = column.header
    unmarked = not (unit or header.factors(STRAIN) or any("%" in t for t in column.texts()))
    if kind == "strain" and unmarked and _is_strain(header) and not _names_strain(header):
        remedy = "State it, as in --unit strain=%, or name it with --column stress=NAME."
        raise table.error("The amplitude has no unit, and could be a stress.", remedy, column)
    # "±0.4" is how an amplitude is often written.
    cells = [
        c.removeprefix("±").removeprefix("+/-").strip() if isinstance(c, str) else c
        for c in column.cells
    ]
    load = table.quantities(
        Column(header, cells), kind, STRAIN if kind == "strain" else STRESS, unit
    )
    table.require(load > 0, f"The {kind} must be above zero", "Correct it.", column)
    if kind == "strain":
        remedy = "Check its unit, or state it with --unit strain=%."
        table.require(load <= _LARGEST_STRAIN, "The strain is beyond 20 %", remedy, column)
        if load.max() <= _LARGEST_MISTAKEN_STRAIN and unit is None:
            _refuse_fractions_as_percent(table, column, "strain")
    if load.max() < _LEAST_LOAD[kind] and unit is None:
        problem = f"No {kind} is above {format_load(_LEAST_LOAD[kind], kind)}."
        remedy = f"State the decimal mark with --decimal, or the unit with --unit {kind}=UNIT."
        raise table.error(problem, remedy, column)
    typical = np.median(load)
    for index in np.flatnonzero((load < typical / 20) | (load > typical * 20))[:10]:
        row = table.row_numbers[index]
        table.notes.append(f"The {kind} in row {row} is far from the others; check its unit.")
    if _is_other(header):
        table.notes.append(f"'{header.text}' is used as an amplitude, whatever its title says.")
    if _holds_ranges(table, column):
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
        raise table.error(problem, remedy, column)


def _from_bending(
    table: Table, mandrel: Column, named: Mapping[str, str], units: Mapping[str, str]
) -> tuple[Floats, LoadKind, list[Column]]:
    from nitinol.mechanics.rotary_bending import strain_amplitude

    wire = table.find("wire_diameter", LOAD_TITLES["wire_diameter"], named.get("wire_diameter"))
    if wire is None:
        remedy = "Add it, or name it with --column wire_diameter=NAME."
        raise table.error("A mandrel gives no strain without the wire's diameter.", remedy)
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
