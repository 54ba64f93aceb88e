"""The load of each specimen, as an amplitude of strain or of stress."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.tables import Column, Header, Table
from nitinol.reliability.units import LENGTH, STRAIN, STRESS, LoadKind

Floats = NDArray[np.float64]
_LARGEST_STRAIN = 0.2
_NOT_AMPLITUDE = (
    "mean max maximum min minimum peak ratio rate pre prestrain plastic elastic residual eq log"
)
_AMPLITUDE = "amplitude amp ampl alternating alt"


def _is_range(header: Header) -> bool:
    return header.has("range delta") or "δ" in header.key or "peaktopeak" in header.key


def _is_other(header: Header) -> bool:
    return header.has(_NOT_AMPLITUDE) and "peaktopeak" not in header.key


def _is_strain(header: Header) -> bool:
    symbol = header.key.removesuffix("pct") in (
        "ε",
        "εa",
        "δε",
        "δε2",
        "ea",
        "eps",
        "epsa",
        "epsilon",
        "epsilona",
    )
    bare = (
        header.has(_AMPLITUDE)
        and not header.has("stress force load displacement")
        and not header.factors(STRESS)
    )
    return bool(header.has("strain microstrain dehnung") or symbol or bare) and not _is_other(
        header
    )


def _is_stress(header: Header) -> bool:
    symbol = header.key in ("σ", "σa", "δσ", "sa", "sigma", "sigmaa")
    by_unit = bool(header.factors(STRESS)) and (
        header.has(f"{_AMPLITUDE} load") or header.key == "s"
    )
    return (header.has("stress") or symbol or by_unit) and not _is_other(header)


LOAD_TITLES: dict[str, Callable[[Header], bool]] = {
    "strain": _is_strain,
    "stress": _is_stress,
    "wire_diameter": lambda h: h.has("diameter dia") and not h.has("mandrel"),
    "mandrel_radius": lambda h: h.has("mandrel bend") and h.has("radius diameter dia"),
    "mean_strain": lambda h: (h.has("mean") and h.has("strain")) or h.key in ("εm", "em", "epsm"),
}


def read_load(
    table: Table, named: Mapping[str, str], units: Mapping[str, str]
) -> tuple[Floats, LoadKind, list[Column]]:
    """The amplitudes, their kind, and the columns that they came from. Strain is preferred."""
    chosen = [role for role in ("strain", "stress", "mandrel_radius") if role in named]
    for role in chosen or ("strain", "mandrel_radius", "stress"):
        if (column := table.find(role, LOAD_TITLES[role], named.get(role))) is None:
            continue
        if role == "mandrel_radius":
            return _from_bending(table, column, named, units)
        kind: LoadKind = "strain" if role == "strain" else "stress"
        if not chosen and kind == "strain" and any(_is_stress(c.header) for c in table.columns):
            table.notes.append("The load is the strain; --column stress=NAME would use a stress.")
        return _amplitudes(table, column, kind, units.get(role)), kind, [column]
    raise table.error(
        "No column holds a strain or stress amplitude.",
        "Name it with --column strain=NAME or --column stress=NAME. The columns are: "
        + ", ".join(f"'{c.header.text}'" for c in table.columns[:20] if c.header.text)
        + ".",
    )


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
    return mean


def _amplitudes(table: Table, column: Column, kind: LoadKind, unit: str | None) -> Floats:
    load = table.quantities(column, kind, STRAIN if kind == "strain" else STRESS, unit)
    table.require(load > 0, f"The {kind} must be above zero", "Correct it.", column)
    header = column.header
    if _is_range(header) and not (header.has(f"{_AMPLITUDE} half") or "/2" in header.text):
        table.notes.append(f"'{header.text}' is a range, and is halved to give the amplitude.")
        load = load / 2
    if kind == "strain":
        remedy = "Check its unit, or state it with --unit strain=%."
        table.require(load <= _LARGEST_STRAIN, "The strain is beyond 20 %", remedy, column)
        if load.max() < 2e-4 and unit is None:
            problem = (
                "Every strain is below 0.02 %, as if fractions stood under a title in percent."
            )
            raise table.error(problem, "State the unit, as in --unit strain=fraction.", column)
    return load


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
