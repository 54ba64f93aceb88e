"""The points of a finite-element result."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Finding
from nitinol.reliability.units import LENGTH, LoadKind, fold, format_load

Floats = NDArray[np.float64]
Measure = Literal["area", "volume"]
MAX_POINTS = 20_000_000
MAX_REGIONS = 1_000
SIZE_UNIT: dict[Measure, str] = {"area": "mm²", "volume": "mm³"}
SIZE_UNITS: dict[Measure, dict[str, float]] = {
    "area": {f"{unit}{power}": mm**2 for unit, mm in LENGTH.items() for power in ("2", "^2")},
    "volume": {f"{unit}{power}": mm**3 for unit, mm in LENGTH.items() for power in ("3", "^3")},
}
_PER_POINT = (
    *("amplitude", "size", "mean_strain", "pre_strain"),
    *("strain_history", "stress_history", "martensite"),
)


@dataclass(frozen=True, eq=False, repr=False)
class Field:
    """The points of a finite-element result. ``read_field`` makes one from a file.

    Parameters
    ----------
    amplitude
        Each point's load amplitude, of shape (points,): strain as a fraction, or stress in MPa. Its
        sign is dropped.
    size, measure
        Each point's size, and whether that is a "volume" in mm³ or an "area" in mm².
    kind
        Whether the amplitude is a "strain" or a "stress".
    mean_strain, pre_strain
        Fractions, of shape (points,).
    region, region_names
        Each point's index into the regions' names, and those names.
    strain_history, stress_history
        Fractions and MPa, of shape (points, instants, 6), with tensor shears.
    martensite
        The martensite fraction, of shape (points, instants).
    numbers
        Columns that identify the points to the user, by names such as "element".
    mesh
        The mesh that the points came from, if any.
    simulated, source
        Whether the field is marked as simulated, and the name of its file.
    notes, warnings
        What the reader assumed or passed over, and its graver findings.
    coordinates
        Of shape (points, 3), in the file's own unit of length.
    """

    amplitude: Floats
    size: Floats | None = None
    measure: Measure = "volume"
    kind: LoadKind = "strain"
    mean_strain: Floats | None = None
    pre_strain: Floats | None = None
    region: NDArray[np.intp] | None = None
    region_names: tuple[str, ...] = ()
    strain_history: Floats | None = None
    stress_history: Floats | None = None
    martensite: Floats | None = None
    numbers: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    mesh: Any = None
    simulated: bool = False
    source: str = ""
    notes: tuple[str, ...] = ()
    coordinates: Floats | None = None
    warnings: tuple[Finding, ...] = ()

    def __post_init__(self) -> None:
        if not 0 < len(self) <= MAX_POINTS:
            raise self._error(f"A field needs from 1 to {MAX_POINTS} points, not {len(self)}.")
        for name in _PER_POINT:
            if (given := getattr(self, name)) is not None:
                values = np.asarray(given, dtype=float)
                if values.shape[:1] != (len(self),) or not np.isfinite(values).all():
                    raise self._error(f"'{name}' needs one finite value for each point.")
                object.__setattr__(self, name, values)
        if self.amplitude.min() < 0:
            object.__setattr__(self, "amplitude", np.abs(self.amplitude))
        if self.size is not None and self.size.min() < 0:
            raise self._error(f"No point may have a negative {self.measure}.")
        if len(self.region_names) > MAX_REGIONS:
            count = len(self.region_names)
            raise self._error(f"There are {count} regions; the limit is {MAX_REGIONS}.")

    def __len__(self) -> int:
        return len(self.amplitude)

    def __repr__(self) -> str:
        peak = format_load(self.amplitude.max(), self.kind)
        points = "simulated points" if self.simulated else "points"
        return f"<{len(self)} {points}, with amplitudes up to {peak}>"

    def findings(self) -> list[Finding]:
        """The reader's warnings, and in one note what it assumed or passed over."""
        note = Finding("reading", "note", f"{self.source}: {' '.join(self.notes)}")
        return [*self.warnings, *([note] if self.notes else [])]

    def label(self, point: int) -> str:
        """A point as the user's file names it.

        Parameters
        ----------
        point
            The point's index, from 0.

        Returns
        -------
        label
            Such as "element 7, point 2".
        """
        named = (f"{name} {_plain(column[point])}" for name, column in self.numbers.items())
        return ", ".join(named) or f"point {point + 1}"

    def region_of(self, point: int) -> str | None:
        """The region in which a point lies.

        Parameters
        ----------
        point
            The point's index, from 0.

        Returns
        -------
        name
            The region's name, or None if the field has no regions.
        """
        return None if self.region is None else self.region_names[self.region[point]]

    def select(self, points: NDArray[Any]) -> "Field":
        """A field of only some of the points.

        Parameters
        ----------
        points
            Their indices, or a mask of shape (points,).

        Returns
        -------
        Field
            Those points, without the mesh.
        """
        columns = {name: getattr(self, name) for name in (*_PER_POINT, "region", "coordinates")}
        chosen: dict[str, Any] = {n: c[points] for n, c in columns.items() if c is not None}
        numbers = {name: column[points] for name, column in self.numbers.items()}
        return replace(self, **chosen, numbers=numbers, mesh=None)

    def points_named(self, name: str) -> NDArray[np.bool_]:
        """Find points by name.

        Parameters
        ----------
        name
            A region, a point's label, or a part of a label, such as "element 7".

        Returns
        -------
        mask
            Of shape (points,).

        Raises
        ------
        InputError
            If there is no such region or point.
        """
        if name in self.region_names:
            return np.asarray(self.region == self.region_names.index(name))
        numbers = {fold(title): column for title, column in self.numbers.items()}
        numbers = numbers or {"point": np.arange(1, len(self) + 1)}
        chosen = np.ones(len(self), dtype=bool)
        for part in fold(name).split(", "):
            title = max(
                (title for title in numbers if part.startswith(f"{title} ")), key=len, default=None
            )
            column = numbers[title or next(iter(numbers))]
            values, places = np.unique(column, return_inverse=True)
            wanted = part.removeprefix(f"{title} ")
            chosen &= np.array([fold(_plain(value)) == wanted for value in values.tolist()])[places]
        if not chosen.any():
            remedy = f"Name it as the report does, like '{self.label(0)}', or name a region."
            raise InputError(f"There is no point '{name}'.", remedy, file=self.source or None)
        return chosen

    def without(self, points: NDArray[np.bool_]) -> "Field":
        """Leave some points out of an analysis. They keep their places, as a mesh needs.

        Parameters
        ----------
        points
            A mask of the points to leave out, of shape (points,).

        Returns
        -------
        Field
            A copy in which those points have no load and no size.
        """
        loads = {n: c.copy() for n in _PER_POINT if (c := getattr(self, n)) is not None}
        for column in loads.values():
            column[points] = 0.0
        return replace(self, **loads)

    def _error(self, problem: str) -> InputError:
        return InputError(problem, file=self.source or None)


def _plain(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:.15g}"
