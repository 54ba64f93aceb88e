"""A field's columns as numbers in internal units. Large and binary sources hold them as arrays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.fields import titles
from nitinol.reliability.data.fields.field import MAX_REGIONS, SIZE_UNIT, SIZE_UNITS, Measure
from nitinol.reliability.data.tables import Column, Table, choices
from nitinol.reliability.errors import InputError
from nitinol.reliability.units import LENGTH, STRAIN, STRESS, LoadKind

Floats = NDArray[np.float64]
LARGEST_STRAIN = 0.25
# A device's largest amplitude lies between 0.1 and 5 %, or near it. Between these bounds on the
# bare number, a fraction and a percentage are both credible.
_CLEAR_FRACTION, _CLEAR_PERCENT, _CLEAR_MICROSTRAIN = 0.05, (0.1, 10.0), 500.0
# A cube of 10 µm. Any device in m³ falls below it.
_SMALLEST_DEVICE_MM3 = 1e-6


@dataclass
class Columns:
    """Reads quantities from a table. ``units`` are those that the user stated, by role."""

    table: Table
    units: Mapping[str, str]
    bare_strain_unit: str | None = None

    def plain(self, column: Column) -> Floats:
        if not is_numeric(column):
            return self.table.numbers(column)
        values = np.asarray(column.cells, dtype=float)
        self.table.require(np.isfinite(values), "The value is missing", "Export it again.", column)
        return values

    def loads(self, columns: Sequence[Column], role: str, kind: LoadKind) -> list[Floats]:
        """Strains or stresses. Columns that state no unit share the one that suits them all."""
        known = STRAIN if kind == "strain" else STRESS
        stated = [self._stated(column, role, known) for column in columns]
        bare = {i: self.plain(columns[i]) for i, values in enumerate(stated) if values is None}
        factor = 1.0
        if peak := max((float(np.abs(values).max()) for values in bare.values()), default=0.0):
            first = columns[next(iter(bare))]
            unit = self._strain_unit(first, role, peak) if kind == "strain" else "mpa"
            factor = known[unit]
            what = f"'{first.header.text}'" + (" and the other components" if len(bare) > 1 else "")
            self.table.notes.append(f"No unit is stated for {what}: read as {_SHOWN[unit]}.")
        loads = [factor * bare[i] if values is None else values for i, values in enumerate(stated)]
        if kind == "strain":
            for column, values in zip(columns, loads, strict=True):
                remedy = f"State the unit, as in --unit {role}=percent."
                within = np.abs(values) <= LARGEST_STRAIN
                self.table.require(within, "The strain is beyond 25 %", remedy, column)
        return loads

    def sizes(self, column: Column, measure: Measure) -> Floats:
        sizes = self._stated(column, measure, SIZE_UNITS[measure])
        if sizes is None:
            sizes = self.plain(column)
            tiny = 0 < sizes.sum() < _SMALLEST_DEVICE_MM3 ** (1 if measure == "volume" else 0.5)
            if tiny or column.header.bracketed:
                problem = f"The {measure} has no unit that is known, and may not be in mm."
                example = f"{measure}=m{2 + (measure == 'volume')}"
                offered = choices.of_units(measure, SIZE_UNITS[measure], column.header.text)
                remedy = f"State it, as in --unit {example}."
                raise self.table.error(problem, remedy, column, choices=offered)
            note = f"No unit is stated for '{column.header.text}': read as {SIZE_UNIT[measure]}."
            self.table.notes.append(note)
        self.table.require(sizes >= 0, f"The {measure} is negative", "Check the mesh.", column)
        return sizes

    def coordinates(self) -> Floats | None:
        """(points, 3). They are only drawn, so a fault in them is no reason to refuse a field."""
        found = [(a, c) for c in self.table.columns if (a := titles.axis(c.header)) is not None]
        found.sort(key=lambda pair: pair[0])
        if not found:
            return None
        if [axis for axis, _ in found] not in ([0, 1], [0, 1, 2]):
            problem = "They need one column each for x and y, and at most one for z."
        elif len({unit for _, c in found for unit in c.header.factors(LENGTH)}) > 1:
            problem = "Their units differ."
        else:
            try:
                places = np.column_stack([self.plain(column) for _, column in found])
                return np.pad(places, [(0, 0), (0, 3 - len(found))])
            except InputError as error:
                problem = f"In row {error.row}: {error.problem}"
        self.table.notes.append(f"The coordinates are not read. {problem}")
        return None

    def categories(
        self, column: Column, blank: str = ""
    ) -> tuple[NDArray[np.intp], tuple[str, ...]]:
        """Each row's index among the column's labels, and those labels in order of appearance.

        An empty cell is an error, unless ``blank`` gives it a label.
        """
        cells = identifiers(column)
        _, first, codes = np.unique(cells, return_index=True, return_inverse=True)
        if len(first) > MAX_REGIONS:
            problem = f"The column has {len(first)} different labels; the limit is {MAX_REGIONS}."
            raise self.table.error(problem, "Use fewer, or rename the column.", column)
        order = np.argsort(first)
        rows = [self.table.row_numbers[index] for index in first[order]]
        written = [blank if cell == "" else cell for cell in cells[first[order]].tolist()]
        distinct = Column(column.header, written)
        labels = Table(self.table.name, [distinct], rows, notes=self.table.notes).labels(distinct)
        names = tuple(dict.fromkeys(labels))
        return np.array([names.index(label) for label in labels])[np.argsort(order)][codes], names

    def _stated(self, column: Column, role: str, known: dict[str, float]) -> Floats | None:
        """The values, if the user, the title or the cells state their unit."""
        factor = self.table.factor(column, role, known, self.units.get(role))
        if is_numeric(column):
            return None if factor is None else factor * self.plain(column)
        in_cells = any(
            text[-1:].isalpha() or text.endswith(("%", "²", "³")) for text in column.texts()
        )
        if factor is None and not in_cells:
            return None
        return self.table.quantities(column, role, known, self.units.get(role))

    def _strain_unit(self, column: Column, role: str, peak: float) -> str:
        fitting = [unit for unit in _SHOWN if peak * STRAIN.get(unit, np.inf) <= LARGEST_STRAIN]
        unit = None
        if self.bare_strain_unit in fitting:
            unit = self.bare_strain_unit
        elif role != "amplitude":
            # The amplitude has its own unit, which says little about this column's.
            if role == "strain" or peak > LARGEST_STRAIN:
                unit = _clear_unit(peak, LARGEST_STRAIN if role == "strain" else 0, 0.25, 25.0)
        else:
            unit = _clear_unit(peak, _CLEAR_FRACTION, *_CLEAR_PERCENT)
        if unit is None:
            problem = (
                f"The strain has no unit, and its largest value, {peak:g}, fits more than one."
            )
            remedy = f"Put the unit in the title, or state it, as in --unit {role}=fraction."
            offered = choices.of_units(role, {u: STRAIN[u] for u in fitting}, column.header.text)
            raise self.table.error(problem, remedy, column, choices=offered)
        self.bare_strain_unit = self.bare_strain_unit or unit
        return unit


_SHOWN = {
    "fraction": "a fraction",
    "percent": "percent",
    "microstrain": "microstrain",
    "mpa": "MPa",
}


def _clear_unit(peak: float, fraction_below: float, low: float, high: float) -> str | None:
    if peak < fraction_below:
        return "fraction"
    if low < peak <= high:
        return "percent"
    return "microstrain" if peak >= _CLEAR_MICROSTRAIN else None


def is_numeric(column: Column) -> bool:
    return isinstance(column.cells, np.ndarray) and column.cells.dtype.kind in "fiub"


def identifiers(column: Column) -> NDArray[Any]:
    """The cells as an array that can be sorted: numbers if they all are, and otherwise text."""
    cells = np.asarray(column.cells if isinstance(column.cells, np.ndarray) else column.texts())
    if cells.dtype.kind == "U" and np.char.isdecimal(cells).all():
        return cells.astype(float)
    return cells
