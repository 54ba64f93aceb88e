"""A specimen's peak strains against the machine's load, from its finite-element model."""

import re
from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.data.lives.loads import (
    LOAD_TITLES,
    read_condition,
    read_load,
    read_mean_load,
)
from nitinol.reliability.data.lives.means import MIXED_MEANS
from nitinol.reliability.data.lives.own_loads import role_of
from nitinol.reliability.data.roles import Roles
from nitinol.reliability.data.tables import FileOptions, Source
from nitinol.reliability.errors import InputError, without_options
from nitinol.reliability.findings import Finding
from nitinol.reliability.units import (
    LoadKind,
    format_load,
    load_name,
    load_units,
)

Floats = NDArray[np.float64]
# Of each axis's span: what rounding may put outside the table.
_SLACK = 1e-9
_OF_WORST_POINT = re.compile(
    r"(?:peak|max\.?|maximum)[ _]+(?=(?:principal[ _])?(?:strain[ _]amp|mean[ "
    r"_]strain|alternating))",
    re.I,
)
_TITLES = (
    "'displacement amplitude (mm)', 'mean displacement (mm)', 'strain amplitude (%)' and 'mean "
    "strain (%)'"
)


@dataclass(frozen=True, eq=False)
class StrainTable:
    """For each amplitude and mean of a load, the peak strain amplitude and the mean strain there.

    ``mean`` is None in a table for one mean load, and ``mean_strain`` if it gives none.
    """

    kind: LoadKind
    amplitude: Floats
    mean: Floats | None
    strain: Floats
    mean_strain: Floats | None
    source: str = ""
    simulated: bool = False
    notes: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()

    def convert(self, lives: Lives) -> Lives:
        """The same lives by strain, interpolated linearly. One outside the table is refused."""
        name, units = load_name(self.kind), load_units(self.kind)
        factor = units.get(next(iter(load_units(lives.kind))))
        if load_name(lives.kind) != name or factor is None:
            problem = f"The table is for {self.kind}, and the lives are given against {lives.kind}."
            raise InputError(problem, "Give both the same load.", file=self.source or None)
        amplitude, mean = factor * lives.load, lives.measured.get("mean_load")
        mean = None if mean is None else factor * mean
        asked = self._places(amplitude, mean)
        places = self._places(self.amplitude, self.mean)
        found = _interpolated(places, self._strains, asked)
        if len(outside := np.flatnonzero(~(found[:, 0] > 0))):
            at = format_load(amplitude[outside[0]], self.kind, 5)
            at += "" if mean is None else f" about {format_load(mean[outside[0]], self.kind, 5)}"
            raise InputError(
                f"The table does not reach {lives.named(outside)}; the first ran at ±{at}. On the "
                "plateau strain is not proportional to load, so it is never extrapolated.",
                "Run the specimen's model at that load, and add the row.",
                file=self.source or None,
            )
        if self.mean_strain is None and np.any(mean) and lives.mean_strain is None:
            problem = f"The tests have a mean {name}, but the table gives no mean strain."
            raise InputError(problem, "Add that column.", file=self.source or None)
        errors = _errors(places, self.strain, asked, found[:, 0])
        note = (
            f"Its strains are interpolated from the {name} in {self.source or 'a table'}, with "
            f"an uncertainty of up to {100 * errors.max():.1f} %, which the bounds allow for."
        )
        settled = [MIXED_MEANS] if mean is not None and self.mean is not None else []
        return replace(
            lives,
            load=found[:, 0],
            kind="strain",
            mean_strain=lives.mean_strain if self.mean_strain is None else found[:, 1],
            measured={**lives.measured, "machine_load": lives.load, "strain_error": errors},
            machine_kind=lives.kind,
            simulated=lives.simulated or self.simulated,
            notes=(*lives.notes, *self.notes, note),
            findings=(*(f for f in lives.findings if f.code not in settled), *self.findings),
        )

    @property
    def _strains(self) -> Floats:
        means = [] if self.mean_strain is None else [self.mean_strain]
        return np.column_stack([self.strain, *means])

    def _places(self, amplitude: Floats, mean: Floats | None) -> Floats:
        name = load_name(self.kind)
        if mean is None and self.mean is not None and np.ptp(self.mean) > 0:
            raise InputError(
                f"The table has several values of the mean {name}, and the lives give none.",
                "Add that column to the lives, or name it with --column "
                f"mean_{role_of(self.kind)}=NAME.",
                file=self.source or None,
            )
        if mean is not None and self.mean is None and np.ptp(mean) > 0:
            problem = f"The tests ran at several values of the mean {name}, and the table has none."
            raise InputError(problem, "Add that column.", file=self.source or None)
        if self.mean is None or mean is None:
            mean = np.full(len(amplitude), 0.0 if self.mean is None else self.mean[0])
        return np.column_stack([amplitude, mean])


def _errors(places: Floats, strain: Floats, asked: Floats, found: Floats) -> Floats:
    """The standard deviation of the log of each interpolated strain, from the table's curvature."""
    variance = np.zeros(len(asked))
    distinct, row = np.unique(asked, axis=0, return_inverse=True)
    for axis in range(2):
        knots = np.unique(places[:, axis])
        lines = np.repeat(distinct[:, None], len(knots), axis=1)
        lines[..., axis] = knots
        along = _interpolated(places, strain[:, None], lines.reshape(-1, 2)).reshape(-1, len(knots))
        gaps = [
            _gap(knots[np.isfinite(values)], values[np.isfinite(values)], at, axis == 0)
            for values, at in zip(along, distinct[:, axis], strict=True)
        ]
        variance += np.log1p(np.array(gaps)[row.ravel()] / found) ** 2
    return np.sqrt(variance)


def _gap(knots: Floats, strains: Floats, at: float, through_zero: bool) -> float:
    """A curve that bends one way lies between its chord and the neighbouring chords, continued."""
    if through_zero and len(knots) and knots[0] > 0:
        knots, strains = np.append(0.0, knots), np.append(0.0, strains)
    if len(knots) < 2 or np.isclose(knots, at, rtol=1e-9, atol=0).any():
        return 0.0
    slopes = np.diff(strains) / np.diff(knots)
    k = int(np.clip(np.searchsorted(knots, at) - 1, 0, len(slopes) - 1))
    reach = {k - 1: abs(at - knots[k]), k + 1: abs(knots[k + 1] - at)}
    gaps = [abs(slopes[j] - slopes[k]) * far for j, far in reach.items() if 0 <= j < len(slopes)]
    # A single chord shows no bend, so its slope is taken to be uncertain by half.
    return float(min(gaps, default=abs(slopes[k]) / 2 * min(reach.values())))


def _interpolated(places: Floats, values: Floats, asked: Floats) -> Floats:
    """NaN outside. Bilinear on a full grid, over triangles otherwise, or along a single line."""
    from scipy.interpolate import LinearNDInterpolator, RegularGridInterpolator

    low, span = places.min(axis=0), np.where(np.ptp(places, axis=0) > 0, np.ptp(places, axis=0), 1)
    places, asked = (places - low) / span, (asked - low) / span
    if np.linalg.matrix_rank(places - places[0], tol=_SLACK) < 2:
        along = places[np.abs(places - places[0]).sum(axis=1).argmax()] - places[0]
        along = along / (np.linalg.norm(along) or 1.0) if along.any() else np.array([1.0, 0.0])
        turn = np.column_stack([along, [-along[1], along[0]]])
        places, asked = (places - places[0]) @ turn, (asked - places[0]) @ turn
        places[:, 1] = 0.0
    edges = np.clip(asked, places.min(axis=0), places.max(axis=0))
    asked = np.where(np.abs(asked - edges) < _SLACK, edges, asked)
    axes = [np.unique(axis) for axis in places.T]
    if len(axes[0]) * len(axes[1]) == len(places):
        grid = values[np.lexsort(places.T[::-1])].reshape(*map(len, axes), -1)
        within = RegularGridInterpolator(axes, grid, bounds_error=False)(asked)
        return np.where(np.all(asked == edges, axis=1)[:, None], within, np.nan)
    return np.asarray(LinearNDInterpolator(places, values)(asked))


def read_strain_table(source: Source, options: FileOptions | None = None) -> StrainTable:
    """Read a table of a load's amplitude and mean against peak strain amplitude and mean strain.

    The load is a displacement, or any other that lives may be given against.

    Parameters
    ----------
    source
        The path of a CSV or TSV file or of a workbook, or a DataFrame.
    options
        The sheet, decimal mark, encoding and rows to read.

    Returns
    -------
    StrainTable
        For ``read_lives(strain_table=…)``, with strains as fractions.
    """
    remedy = f"Give it one sheet, with columns titled like {_TITLES}."
    with without_options(remedy, but=("--decimal", "--encoding")):
        return _read(source, options)


def _read(source: Source, options: FileOptions | None) -> StrainTable:
    roles = Roles.read(source, "strains", LOAD_TITLES, None, None, (), options)
    table = roles.table
    # The strains are those of the worst point, and are often titled so.
    table.columns = [
        replace(
            column, header=replace(column.header, text=_OF_WORST_POINT.sub("", column.header.text))
        )
        for column in table.columns
    ]
    amplitude, kind, _ = read_load(table, {}, {}, own_first=True, from_zero=True)
    named = {"strain": table.title_of(roles.require("strain"))}
    strain = read_load(table, named, {}, from_zero=True)[0]
    mean = read_mean_load(table, kind, {}, {})
    mean_strain = read_condition("mean_strain", table, {}, {})
    rows = np.column_stack([c for c in (amplitude, mean, strain, mean_strain) if c is not None])
    kept = np.unique(rows, axis=0, return_index=True)[1]
    if len(np.unique(rows[:, : 1 + (mean is not None)], axis=0)) < len(kept):
        raise table.error("Two rows give different strains for one load.", "Keep one of them.")
    mean, mean_strain = (None if c is None else c[kept] for c in (mean, mean_strain))
    name = PurePath(table.name).name
    return StrainTable(
        kind,
        amplitude[kept],
        mean,
        strain[kept],
        mean_strain,
        name,
        table.simulated,
        roles.notes(),
        tuple(table.findings),
    )
