"""An inclusion's size, the root of its projected area, from whatever a table gives of it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.inclusions.inclusions import (
    EXTENTS,
    MICROMETRES,
    PLAUSIBLE_SIZES,
    Measure,
)
from nitinol.reliability.data.tables import Column, Header, Source, Table, read_table
from nitinol.reliability.errors import InputError, without_options
from nitinol.reliability.units import fold

Floats = NDArray[np.float64]
LARGEST = "largest max maximum maxima biggest"
_THINGS = "inclusion inclusions particle defect pore"
_FIELDS = "field control examined inspected scan scanned image reference"
UNITS = {
    "size": MICROMETRES,
    "area": {unit: mm2 * 1e6 for unit, mm2 in EXTENTS["area"].items()},
    "volume": {unit: mm3 * 1e9 for unit, mm3 in EXTENTS["volume"].items()},
}


def is_root_area_title(header: Header) -> bool:
    """Whether the title speaks of a square root."""
    return "√" in header.text or header.has("root sqrt rootarea sqrtarea")


def _is_size_title(header: Header) -> bool:
    sized = header.has("size") or (header.has(LARGEST) and header.has(_THINGS))
    other = header.has("area volume length feret diameter pixel voxel grain sample")
    return is_root_area_title(header) or (sized and not other and not is_field_size_title(header))


def is_field_size_title(header: Header) -> bool:
    """Whether a column with this title holds the area or volume that was searched."""
    searched = header.has(_FIELDS) and header.has("area volume size")
    own = header.has(f"{LARGEST} {_THINGS}") or is_root_area_title(header)
    return header.key in ("a0", "v0") or (searched and not own)


def _is_extent_title(word: str) -> Callable[[Header], bool]:
    allowed = {word, "projected", "2", "3", *f"{LARGEST} {_THINGS}".split()}
    allowed |= {*MICROMETRES, *UNITS[word], "px", "pixel", "pixels", "voxels"}
    return lambda h: word in h.words and h.words <= allowed and not is_root_area_title(h)


SIZE_TITLES = {"size": _is_size_title} | {w: _is_extent_title(w) for w in ("area", "volume")}


@dataclass(frozen=True)
class Scan:
    """What a CT list needs beyond its volumes.

    Parameters
    ----------
    smallest_volume_um3
        Particles of this volume or less are noise.
    bounds, voxel_um
        A table of each particle's bounding box in voxels (Label, ZMin, ZMax, …), and the edge of a
        voxel. Give both or neither. Without them, particles are taken as spheres.
    axis
        The direction of the load.
    """

    smallest_volume_um3: float = 0.0
    bounds: "Source | None" = None
    voxel_um: float | None = None
    axis: Literal["x", "y", "z"] = "z"


def find_size_column(
    table: Table, named: Mapping[str, str], measure: Measure
) -> tuple[str, Column]:
    """The role and the column that give the sizes: one that was named, or the most direct."""
    roles = [role for role in SIZE_TITLES if named.get(role)]
    if len(roles) > 1:
        raise table.error(f"Columns are named for {' and '.join(roles)}.", "Name only one.")
    for role in roles or [r for r in SIZE_TITLES if r != "volume" or measure == "volume"]:
        if column := table.find(role, SIZE_TITLES[role], named.get(role)):
            return role, column
    remedy = "Name it with --column size=NAME (root-area), area=NAME or volume=NAME."
    raise table.error(
        "No column holds the inclusions' sizes.",
        remedy,
        choices=[c for role in SIZE_TITLES for c in table.candidates(role)],
    )


def read_sizes(
    table: Table, role: str, column: Column, unit: str | None, scan: Scan
) -> tuple[Floats, float | None]:
    """Root-areas in µm, NaN where a row has none; and the detection limit that ``<2`` states."""
    below = np.array([isinstance(c, str) and c.startswith(("<", "≤")) for c in column.cells])
    cells = [c.lstrip("<≤= ") if isinstance(c, str) else c for c in column.cells]
    values = table.quantities(Column(column.header, cells), role, UNITS[role], unit, blanks=True)
    table.require(~(values < 0), f"The {role} is below zero", "Correct it.", column)
    if role == "volume":
        sizes = _from_volumes(table, values, scan)
    elif scan != Scan():
        problem = "Bounds, a voxel and a smallest volume apply to particle volumes."
        raise table.error(problem, "Leave them out, or name the column with --column volume=NAME.")
    else:
        sizes = values if role == "size" else np.sqrt(values)
    sizes[sizes == 0] = np.nan
    low, high = PLAUSIBLE_SIZES
    problem = f"The root-area must lie between {low:g} and {high:g} µm"
    table.require(~((sizes < low) | (sizes > high)), problem, "Check the unit.", column)
    limit = float(np.nan_to_num(sizes[below]).max(initial=0.0))
    return np.where(below, np.nan, sizes), limit or None


def _from_volumes(table: Table, volumes: Floats, scan: Scan) -> Floats:
    if (noise := volumes <= scan.smallest_volume_um3).any() and scan.smallest_volume_um3:
        limit = f"{scan.smallest_volume_um3:g} µm³"
        table.notes.append(f"{noise.sum()} particles of {limit} or less are left out as noise.")
    volumes = np.where(noise, np.nan, volumes)
    if (scan.bounds is None) != (scan.voxel_um is None):
        raise InputError("Bounding boxes and the size of a voxel go together.", "Give both.")
    if scan.bounds is None or scan.voxel_um is None:
        table.notes.append(
            "Sizes are those of spheres of the same volume, which overstates a stringer that lies "
            "along the load and understates a flat particle across it."
        )
        return np.asarray(math.sqrt(math.pi) * np.cbrt(3 * volumes / (4 * math.pi)))
    table.notes.append(f"Sizes are √(volume / length along {scan.axis}).")
    return np.asarray(np.sqrt(volumes / (scan.voxel_um * _lengths(table, scan.bounds, scan.axis))))


def _lengths(table: Table, source: Source, axis: str) -> Floats:
    """Voxels between the centres of each particle's two ends, and at least one."""
    titles = ("label", f"{axis}min", f"{axis}max")
    with without_options("Save the boxes on their own, as UTF-8 text with decimal points."):
        bounds = read_table(source, lambda header: header.key in titles)
        labels, low, high = map(bounds.named, titles)
        spans = bounds.numbers(high) - bounds.numbers(low)
    bounds.require(spans >= 0, "The box ends before it starts", "Correct it.", high)
    by_label = dict(zip(map(fold, labels.texts()), np.maximum(spans, 1.0), strict=True))
    if len(by_label) < len(bounds):
        raise bounds.error("A label occurs twice.", "Give one box for each particle.", labels)
    own = table.named("label")
    lengths = np.array([by_label.get(fold(label), np.nan) for label in own.texts()])
    problem = "The bounding boxes do not include this particle"
    table.require(np.isfinite(lengths), problem, "Give the boxes of the same scan.", own)
    if len(bounds) != len(table):
        table.notes.append(f"There are {len(bounds)} bounding boxes for {len(table)} particles.")
    return lengths
