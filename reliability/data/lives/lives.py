"""Fatigue test results."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.limits import MAX_SPECIMENS
from nitinol.reliability.errors import InputError, suggestion
from nitinol.reliability.findings import Finding, saved_finding
from nitinol.reliability.units import LoadKind, load_name, load_units

UNLABELLED = -1
MAX_LEVELS = 1_000
MAX_GROUPING_COLUMNS = 5
_MOST_NAMED = 8
_COLUMNS = ("load", "intact_at", "broken_at", "mean_strain", "mode", "pre_strain")


@dataclass(frozen=True, eq=False, repr=False)
class Lives:
    """Fatigue test data, as ``read_lives`` returns them. Each array has the shape (specimens,).

    Parameters
    ----------
    load
        The load amplitude: strain as a fraction, stress in MPa, or in the unit that ``kind`` names.
    intact_at, broken_at
        The cycles at which each specimen was last known intact, and first known fractured. The two
        are equal for an observed fracture. ``broken_at`` is infinite for a runout (right-censored),
        and ``intact_at`` is 0 for a fracture at an unknown earlier time (left-censored).
    kind
        "strain", "stress", or another load with its unit, such as "force (N)".
    mean_strain, pre_strain
        Fractions. None counts as zero.
    mode
        0 for a fracture known to be low-cycle, 1 for an ultra-high-cycle one, and −1 otherwise.
    groups
        Each specimen's label in each grouping column, by the column's title.
    measured
        Further columns that some models use, with NaN where a value is missing.
    simulated, source
        Whether the data are simulated, and the name of their file.
    notes
        What the reader assumed or passed over.
    columns
        The title that each role was read from.
    names
        The specimens' own, if the file gives any.
    machine_kind
        The earlier ``kind`` of data that were converted to strain. Their earlier loads are
        ``measured["machine_load"]``.
    rows
        The specimens' rows in their file. They are not saved.
    findings
        The reader's warnings that the rows may not be one population. They go with every answer.
    """

    load: NDArray[np.float64]
    intact_at: NDArray[np.float64]
    broken_at: NDArray[np.float64]
    kind: LoadKind = "strain"
    mean_strain: NDArray[np.float64] | None = None
    mode: NDArray[np.int64] | None = None
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    measured: Mapping[str, NDArray[np.float64]] = field(default_factory=dict)
    simulated: bool = False
    source: str = ""
    notes: tuple[str, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    names: tuple[str, ...] = ()
    pre_strain: NDArray[np.float64] | None = None
    machine_kind: LoadKind | None = None
    rows: tuple[int, ...] = ()
    findings: tuple[Finding, ...] = ()

    def __post_init__(self) -> None:
        for name in _COLUMNS:
            if (column := getattr(self, name)) is not None:
                object.__setattr__(
                    self, name, np.asarray(column, np.int64 if name == "mode" else float)
                )
        load_units(self.kind)
        if len(self.rows) != len(self):  # Joined with others, they stand in no one file.
            object.__setattr__(self, "rows", ())
        columns = [*(getattr(self, name) for name in _COLUMNS), self.names or None]
        if any(
            c is not None and len(c) != len(self)
            for c in [*columns, *self.groups.values(), *self.measured.values()]
        ):
            raise InputError("Every column of the lives must have one value for each specimen.")
        if not np.all((self.load > 0) & np.isfinite(self.load)):
            raise InputError("Every load must be a number above zero.")
        ordered = (self.intact_at >= 0) & (self.intact_at <= self.broken_at) & (self.broken_at > 0)
        if not np.all(
            ordered & np.isfinite(self.intact_at) & ((self.intact_at > 0) | self.fractured)
        ):
            raise InputError(
                "Every life must be above zero, and no interval may end before it starts."
            )
        if not np.isfinite([self.mean_strains, self.pre_strains]).all():
            raise InputError("Every mean strain and pre-strain must be a number.")
        self._check_limits()

    def _check_limits(self) -> None:
        counts = {
            "specimens": (len(self), MAX_SPECIMENS),
            "grouping columns": (len(self.groups), MAX_GROUPING_COLUMNS),
            "groups in one column": (max(map(len, self.levels.values()), default=0), MAX_LEVELS),
        }
        for what, (count, limit) in counts.items():
            if count > limit:
                raise InputError(
                    f"There are {count} {what}; the limit is {limit}.", file=self.source or None
                )

    def __repr__(self) -> str:
        origin, broke = ("simulated " if self.simulated else ""), int(self.fractured.sum())
        load = load_name(self.kind)
        return f"<{len(self)} {origin}lives by {load} amplitude, {broke} of them fractures>"

    def __len__(self) -> int:
        return len(self.load)

    @property
    def fractured(self) -> NDArray[np.bool_]:
        """Whether each specimen fractured."""
        return np.isfinite(self.broken_at)

    @property
    def exact(self) -> NDArray[np.bool_]:
        """Whether each specimen fractured at a known cycle."""
        return np.equal(self.intact_at, self.broken_at)

    @property
    def cycles(self) -> NDArray[np.float64]:
        """The count at which each test ended."""
        return np.where(self.fractured, self.broken_at, self.intact_at)

    @property
    def levels(self) -> dict[str, tuple[str, ...]]:
        """The groups of each grouping column, in order of appearance."""
        return {name: tuple(dict.fromkeys(labels)) for name, labels in self.groups.items()}

    @property
    def mean_strains(self) -> NDArray[np.float64]:
        """Each specimen's mean strain, which is zero unless the data say otherwise."""
        return np.zeros(len(self)) if self.mean_strain is None else self.mean_strain

    @property
    def pre_strains(self) -> NDArray[np.float64]:
        """Each specimen's pre-strain, with its sign; zero unless the data say otherwise."""
        return np.zeros(len(self)) if self.pre_strain is None else self.pre_strain

    @property
    def conditions(self) -> NDArray[np.float64]:
        """Each specimen's mean strain and pre-strain, as a row."""
        return np.column_stack([self.mean_strains, self.pre_strains])

    @property
    def at_telling_loads(self) -> NDArray[np.bool_]:
        """A runout below half of the lowest fracture's load says nothing of its conditions."""
        lowest = self.load[self.fractured].min(initial=self.load.max(initial=0.0))
        return np.asarray(self.load >= lowest / 2)

    @property
    def strain_errors(self) -> NDArray[np.float64]:
        """The standard deviation of each log strain that was interpolated from a table."""
        errors = self.measured.get("strain_error", np.zeros(len(self)))
        return np.asarray(np.nan_to_num(errors))

    @property
    def strain_error(self) -> float:
        """The same for all, from the lower half of the loads, which decide a long life."""
        if not len(self):
            return 0.0
        return float(np.sqrt(np.mean(self.strain_errors[self.load <= np.median(self.load)] ** 2)))

    def select(self, rows: NDArray[Any]) -> "Lives":
        """The data of only some specimens.

        Parameters
        ----------
        rows
            Their indices, or a mask of shape (specimens,).

        Returns
        -------
        Lives
            Those specimens, in the order given.
        """
        return replace(
            self,
            **{name: c[rows] for name in _COLUMNS if (c := getattr(self, name)) is not None},
            groups={n: tuple(np.array(g, dtype=object)[rows]) for n, g in self.groups.items()},
            names=self.names and tuple(np.array(self.names, dtype=object)[rows]),
            rows=self.rows and tuple(np.array(self.rows)[rows].tolist()),
            measured={name: column[rows] for name, column in self.measured.items()},
        )

    def name(self, row: int) -> str:
        """What to call a specimen.

        Parameters
        ----------
        row
            The specimen's index, from 0.

        Returns
        -------
        name
            Its own name, or else its place among these specimens, counting from 1.
        """
        return self.names[row] if self.names else str(row + 1)

    def named(self, rows: Sequence[int] | NDArray[np.intp]) -> str:
        """Some specimens, for a message.

        Parameters
        ----------
        rows
            Their indices, from 0.

        Returns
        -------
        text
            Such as "specimens A1, A4". It names eight at most, and counts the rest.
        """
        listed = ", ".join(self.name(row) for row in rows[:_MOST_NAMED])
        more = f" and {len(rows) - _MOST_NAMED} more" if len(rows) > _MOST_NAMED else ""
        order = " (in file order)" if not self.names else ""
        return f"specimen{'s' if len(rows) > 1 else ''} {listed}{more}{order}"

    def without(self, names: Iterable[str]) -> "Lives":
        """Leave out some specimens.

        Parameters
        ----------
        names
            Their names, as ``name`` gives them. An unknown one raises ``InputError``.

        Returns
        -------
        Lives
            The other specimens, which keep their names.
        """
        known = [self.name(row) for row in range(len(self))]
        for name in (gone := set(names)) - set(known):
            remedy = (
                suggestion(name, known)
                if self.names
                else f"They are numbered from 1 to {len(self)}, in file order."
            )
            raise InputError(f"There is no specimen '{name}'.", remedy, file=self.source or None)
        return replace(self, names=tuple(known)).select(
            np.array([name not in gone for name in known], bool)
        )

    def stored(self) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
        """The text and the numbers, as a saved posterior keeps them."""
        about = {n: getattr(self, n) for n in ("kind", "groups", "simulated", "source", "notes")}
        about |= {"names": self.names, "machine_kind": self.machine_kind}
        about |= {"findings": [asdict(finding) for finding in self.findings]}
        columns = {name: c for name in _COLUMNS if (c := getattr(self, name)) is not None}
        return about, columns | {f"measured_{name}": c for name, c in self.measured.items()}

    @staticmethod
    def restore(about: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]]) -> "Lives":
        """Rebuild the data that a saved posterior keeps.

        Parameters
        ----------
        about, arrays
            The text and the numbers that ``stored`` returns.

        Returns
        -------
        Lives
            The data that were stored, without ``rows`` and ``columns``.
        """
        fields = {**about, **{name: arrays[name] for name in _COLUMNS if name in arrays}}
        fields["groups"] = {name: tuple(labels) for name, labels in about["groups"].items()}
        fields["notes"], fields["names"] = tuple(about["notes"]), tuple(about.get("names", ()))
        fields["findings"] = tuple(map(saved_finding, about.get("findings", ())))
        fields["measured"] = {
            name.removeprefix("measured_"): column
            for name, column in arrays.items()
            if name.startswith("measured_")
        }
        return Lives(**fields)

    def load_levels(self) -> list[NDArray[np.intp]]:
        """The specimens of each nominal load, lowest first: loads within 4 % form one level."""
        levels: list[list[int]] = []
        for index in np.argsort(self.load, kind="stable"):
            if not levels or self.load[index] > 1.04 * self.load[levels[-1][0]]:
                levels.append([])
            levels[-1].append(int(index))
        return [np.array(level) for level in levels]
