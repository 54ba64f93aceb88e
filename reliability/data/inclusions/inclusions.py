"""Inclusions measured in polished fields or in scanned volumes."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.lives.lives import MAX_LEVELS
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Finding, saved_finding
from nitinol.reliability.units import LENGTH, fold, format_number, split_quantity
from nitinol.reliability.units import parse_quantity as parse

Floats = NDArray[np.float64]
Measure = Literal["area", "volume"]
Rows = Literal["maxima", "particles"]
# Root-areas outside this range, in µm, show a mistaken unit.
PLAUSIBLE_SIZES = (1e-3, 1e4)
_ARRAYS = ("sizes", "field_of", "field_sizes")


def _powers(power: int) -> dict[str, float]:
    names = {"um": 1e-3, "μm": 1e-3, "micron": 1e-3, "microns": 1e-3, "nm": 1e-6}
    names |= {unit: LENGTH[unit] for unit in ("mm", "cm", "m", "in")}
    return {f"{n}{mark}{power}": mm**power for n, mm in names.items() for mark in ("", "^")}


MICROMETRES = {"um": 1.0, "nm": 1e-3} | {unit: 1000 * mm for unit, mm in LENGTH.items()}
EXTENTS: dict[Measure, dict[str, float]] = {"area": _powers(2), "volume": _powers(3)}
EXTENT_UNIT = {"area": "mm²", "volume": "mm³"}


def parse_extent(
    value: float | str, what: str, measure: Measure | None = None
) -> tuple[float, Measure]:
    """An area in mm² or a volume in mm³, and which it is. A bare number needs ``measure``."""
    unit = split_quantity(value, what)[1]
    written = next((kind for kind, known in EXTENTS.items() if unit in known), None)
    if measure and written and written != measure:
        raise InputError(
            f"The {what} '{value}' is no {measure}, but the inclusions are counted by {measure}.",
            f"Give it in {EXTENT_UNIT[measure]}: counts by area and by volume do not convert.",
        )
    if (kind := measure or written) is None:
        problem = f"The {what} '{value}' needs a unit of area or volume."
        raise InputError(problem, "Write it like '0.05 mm2' or '0.25 mm3'.")
    if not 1e-12 <= (extent := parse(value, EXTENTS[kind], what)) <= 1e12:
        raise InputError(f"The {what} must lie between 1e-12 and 1e12 {EXTENT_UNIT[kind]}.")
    return extent, kind


def parse_size(value: float | str, what: str) -> float:
    """A length in µm."""
    size, (low, high) = parse(value, MICROMETRES, what), PLAUSIBLE_SIZES
    if not low <= size <= high:
        raise InputError(f"The {what} must lie between {low:g} and {high:g} µm, not {value}.")
    return size


def format_extent(extent: float, measure: Measure) -> str:
    """An area or a volume with its unit."""
    return f"{format_number(extent, 4)} {EXTENT_UNIT[measure]}"


@dataclass(frozen=True, eq=False)
class Inclusions:
    """Root-areas in µm, each with the index of the field (or scanned volume) that holds it.

    ``field_sizes`` are in mm² or mm³. ``rows`` says whether the sizes are each field's largest or
    all of its particles. A field with no size held nothing above ``detection_limit``. ``melts``
    labels each field, if the fields are grouped by the column ``group``.
    """

    sizes: Floats
    field_of: NDArray[np.int64]
    field_sizes: Floats
    measure: Measure = "area"
    rows: Rows = "maxima"
    melts: tuple[str, ...] = ()
    group: str = "melt"
    detection_limit: float | None = None
    simulated: bool = False
    source: str = ""
    notes: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()

    def __post_init__(self) -> None:
        for name, kind in zip(_ARRAYS, (float, np.int64, float), strict=True):
            object.__setattr__(self, name, np.asarray(getattr(self, name), kind))
        fields, (low, high) = len(self.field_sizes), PLAUSIBLE_SIZES
        placed = len(self.field_of) == len(self.sizes) and len(self.melts) in (0, fields)
        checks = {
            "No inclusion was measured.": len(self.sizes) > 0,
            "The measure must be 'area' or 'volume'.": self.measure in EXTENTS,
            "The rows must be 'maxima' or 'particles'.": self.rows in ("maxima", "particles"),
            f"Every size must lie between {low:g} and {high:g} µm.": np.all(
                (self.sizes >= low) & (self.sizes <= high)
            ),
            "Every field's size must be above zero.": np.all(
                (self.field_sizes > 0) & np.isfinite(self.field_sizes)
            ),
            "Every inclusion needs a field, and every field a melt or none.": placed
            and np.all((self.field_of >= 0) & (self.field_of < fields)),
            f"There are more than {MAX_LEVELS} melts.": len(set(self.melts)) <= MAX_LEVELS,
        }
        for problem, holds in checks.items():
            if not holds:
                raise InputError(problem, file=self.source or None)
        if self.detection_limit is None and np.isnan(self.largest).any():
            remedy = "State the smallest size that would have been seen, with --detection-limit."
            raise InputError("A field has no inclusion.", remedy, file=self.source or None)

    @property
    def levels(self) -> dict[str, tuple[str, ...]]:
        """The melts under the name of their column, in order of appearance."""
        return {self.group: tuple(dict.fromkeys(self.melts))} if self.melts else {}

    @property
    def largest(self) -> Floats:
        """Each field's largest size; NaN if it is empty."""
        largest = np.full(len(self.field_sizes), np.nan)
        np.fmax.at(largest, self.field_of, self.sizes)
        return largest

    def by_melt(self) -> dict[str, "Inclusions | None"]:
        """Each melt's own data, or None if its fields are empty. Ungrouped data have no name."""
        labels = np.array(self.melts or [""] * len(self.field_sizes), dtype=object)
        return {melt: self._fields(labels == melt) for melt in dict.fromkeys(labels)}

    def _fields(self, chosen: NDArray[np.bool_]) -> "Inclusions | None":
        if not (kept := chosen[self.field_of]).any():
            return None
        renumbered = (np.cumsum(chosen) - 1)[self.field_of[kept]]
        own = self.field_sizes[chosen]
        return replace(self, sizes=self.sizes[kept], field_of=renumbered, field_sizes=own, melts=())

    def stored(self) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
        """The text and the numbers, as a saved posterior keeps them."""
        about = {name: value for name, value in vars(self).items() if name not in _ARRAYS}
        about["findings"] = [asdict(finding) for finding in self.findings]
        return about, {f"inclusion_{name}": getattr(self, name) for name in _ARRAYS}

    @staticmethod
    def restore(about: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]]) -> "Inclusions":
        """The inclusions that were stored."""
        fields = {**about, **{name: arrays[f"inclusion_{name}"] for name in _ARRAYS}}
        fields.update(melts=tuple(about["melts"]), notes=tuple(about["notes"]))
        fields["findings"] = tuple(map(saved_finding, about.get("findings", ())))
        return Inclusions(**fields)

    @staticmethod
    def joined(parts: Sequence["Inclusions"]) -> "Inclusions":
        """Several files' measurements as one. Melts of the same name are the same melt."""
        first = parts[0]
        for part in parts:
            if (part.measure, part.rows) != (first.measure, first.rows):
                problem = (
                    f"This file holds {part.rows} by {part.measure}, "
                    f"but the first holds {first.rows} by {first.measure}."
                )
                raise InputError(problem, "Fit the two apart.", file=part.source)
            if bool(part.melts) != bool(first.melts):
                problem = "Some files name their melts and others do not."
                raise InputError(problem, "Name a melt for every file.", file=part.source)
        starts = np.cumsum([0, *(len(part.field_sizes) for part in parts)])
        spellings: dict[str, str] = {}
        return replace(
            first,
            sizes=np.concatenate([part.sizes for part in parts]),
            field_of=np.concatenate([p.field_of + s for p, s in zip(parts, starts, strict=False)]),
            field_sizes=np.concatenate([part.field_sizes for part in parts]),
            melts=tuple(spellings.setdefault(fold(m), m) for part in parts for m in part.melts),
            detection_limit=max(part.detection_limit or 0.0 for part in parts) or None,
            simulated=any(part.simulated for part in parts),
            source=", ".join(part.source for part in parts),
            notes=tuple(dict.fromkeys(note for part in parts for note in part.notes)),
            findings=tuple(finding for part in parts for finding in part.findings),
        )
