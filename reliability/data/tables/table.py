"""A table of cells that remember where they stood, so that errors can point at them."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.tables import choices as offers
from nitinol.reliability.data.tables.headers import Header
from nitinol.reliability.data.tables.numbers import (
    DecimalMark,
    bare,
    is_measured,
    readings,
    split_unit,
)
from nitinol.reliability.errors import Choice, InputError, suggestion
from nitinol.reliability.findings import Finding, Remedy, Severity
from nitinol.reliability.units import STRAIN, fold

Cell = str | float
_BLANKS = frozenset({"", "-", "--", "—", "na", "n/a", "#n/a", "nan", "null", "none"})
# Real tests are run in simulated body fluid, or under simulated use.
_SIMULATED = re.compile(
    r"(?<![a-z])(?<!not )(simulated|synthetic)"
    r"(?![a-z]|[ _-](body|use|blood|physio|in.vivo|deploy|crimp|vessel|arter))"
)
_MOST_ROWS_NAMED = 10
_POINT_ASSUMED = "No cell shows the decimal mark, so it is taken to be a point; see --decimal."
# Fatigue tests run between these strain amplitudes; a unit that puts them outside is wrong.
_PLAUSIBLE_STRAIN = (2e-4, 0.2)


def is_blank(cell: Cell) -> bool:
    """Whether the cell is empty, or says that it is."""
    return isinstance(cell, str) and cell.casefold() in _BLANKS


@dataclass(frozen=True)
class Column:
    """One column of a table.

    Parameters
    ----------
    header
        Its title.
    cells
        Stripped text, or numbers where the source stored them as such.
    """

    header: Header
    cells: Sequence[Cell]

    def texts(self) -> list[str]:
        """The cells as labels, with 3.0 from a workbook written as 3."""
        return [cell if isinstance(cell, str) else f"{cell:.15g}" for cell in self.cells]


@dataclass
class Table:
    """Columns of equal length, which remember their rows so that errors can point at them.

    A row's index counts the rows of data from 0; its number is the one that the user sees.

    Parameters
    ----------
    name
        The file's name, and that of its sheet, for messages.
    columns, row_numbers
        The columns, and each row's number in the file.
    preamble, remarks
        The lines above the header, and the comments below it.
    notes, findings
        What the reader assumed or passed over, and what is graver than that.
    stated_mark, delimiter
        The decimal mark that the user stated, and the delimiter of a text file.
    given
        The user's own name for the column of each role.
    restarts
        The number of each row that repeats the header.
    unselected
        For each column, the values whose rows the user left out.
    """

    name: str
    columns: list[Column]
    row_numbers: Sequence[int]
    preamble: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    stated_mark: DecimalMark | None = None
    delimiter: str = ""
    remarks: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    given: Mapping[str, str] = field(default_factory=dict)
    restarts: list[int] = field(default_factory=list)
    unselected: dict[Header, set[str]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def prose(self) -> str:
        """The titles and comments around the table, folded."""
        return "\n".join(map(fold, [*self.preamble, *self.remarks]))

    @property
    def simulated(self) -> bool:
        """Whether the file's name, or a line above its header, says that it is simulated."""
        said = fold(" ".join([self._bare_name, *self.preamble]))
        return bool(_SIMULATED.search(said))

    @property
    def _bare_name(self) -> str:
        return re.split(r"[/\\]", self.name)[-1]

    @property
    def free(self) -> list[Column]:
        """The columns whose role may be guessed, since the user gave them none."""
        taken = [column for name in self.given.values() for column in self._called(name)]
        return [column for column in self.columns if not any(column is c for c in taken)]

    def warn(
        self,
        code: str,
        severity: Severity,
        message: str,
        action: str = "",
        remedy: Remedy | None = None,
    ) -> None:
        """Add a finding. It travels with every result, so it holds no path.

        Parameters
        ----------
        code, severity
            The finding's identifier, and "critical", "warning" or "note".
        message, action
            What was found, and what the user can do about it, if not the code's usual action.
        remedy
            The setting that the action refers to.
        """
        self.findings.append(
            Finding(code, severity, f"{self._bare_name}: {message}", action, remedy)
        )

    def listed(self, indices: Sequence[int]) -> str:
        """Some rows, for a message.

        Parameters
        ----------
        indices
            The rows' indices.

        Returns
        -------
        text
            Their numbers in the file, such as "rows 3, 7". It names ten at most.
        """
        numbers = ", ".join(str(self.row_numbers[index]) for index in indices[:_MOST_ROWS_NAMED])
        more = " and more" if len(indices) > _MOST_ROWS_NAMED else ""
        return f"row{'s' if len(indices) > 1 else ''} {numbers}{more}"

    def keep(self, indices: Sequence[int]) -> None:
        """Drop all but some rows. The decimal mark that the dropped rows showed still holds.

        Parameters
        ----------
        indices
            The indices of the rows to keep.
        """
        _ = self._evident_mark
        self.columns = [Column(c.header, [c.cells[i] for i in indices]) for c in self.columns]
        self.row_numbers = [self.row_numbers[i] for i in indices]

    def error(
        self,
        problem: str,
        remedy: str,
        column: Column | None = None,
        index: int | None = None,
        choices: Iterable[Choice] = (),
    ) -> InputError:
        """An error placed at the table, a column or a cell.

        Parameters
        ----------
        problem, remedy
            What is wrong, and what the user can do about it.
        column, index
            The column and the index of the row at fault, if there are any.
        choices
            Settings that would resolve it, for the user to choose from.

        Returns
        -------
        InputError
            For the caller to raise.
        """
        return InputError(
            problem,
            remedy,
            file=self.name,
            row=None if index is None else self.row_numbers[index],
            column=None if column is None else column.header.text,
            choices=choices,
        )

    def require(
        self,
        holds: NDArray[np.bool_],
        problem: str,
        remedy: str,
        column: Column,
        choices: Iterable[Choice] = (),
    ) -> None:
        """Raise ``InputError`` at the first cell of the column for which a condition fails.

        Parameters
        ----------
        holds
            The condition, of shape (rows,).
        problem, remedy
            What is wrong, without a full stop, and what the user can do about it.
        column
            The column whose cell to quote.
        choices
            Settings that would resolve it, for the user to choose from.
        """
        if not holds.all():
            index = int(np.argmin(holds))
            cell = column.texts()[index]
            problem = f"{problem} (found '{cell}')." if cell else f"{problem}."
            raise self.error(problem, remedy, column, index, choices)

    def find(
        self, role: str, matches: Callable[[Header], bool], named: str | None = None
    ) -> Column | None:
        """The column that the user named, or else the only free one whose header fits the role.

        Parameters
        ----------
        role
            What the column holds, as ``--column`` names it, such as "life".
        matches
            A test of whether a header fits the role. Several that fit raise ``InputError``.
        named
            The title that the user gave. An empty name says that no column has the role.

        Returns
        -------
        Column
            That column, or None if there is none.
        """
        if named is not None:
            return self.named(named) if named else None
        found = [column for column in self.free if matches(column.header)]
        if len(found) > 1:
            raise self.rivalry(role, found)
        return found[0] if found else None

    def rivalry(self, role: str, rivals: list[Column]) -> InputError:
        """The error that asks which of several columns has a role.

        Parameters
        ----------
        role
            What the column holds, as ``--column`` names it, such as "life".
        rivals
            The columns that could each have it.

        Returns
        -------
        InputError
            For the caller to raise, with those columns as its choices.
        """
        titles = " and ".join(f"'{self.title_of(column)}'" for column in rivals)
        choices = self.candidates(role, rivals)
        remedy = f"Name the one you mean, with --column {role}=NAME."
        return self.error(
            f"Columns {titles} could each be the {role.replace('_', ' ')}.",
            remedy if choices else "Give them different titles, or keep one.",
            choices=choices,
        )

    def candidates(self, role: str, columns: Iterable[Column] | None = None) -> list[Choice]:
        """Offer columns as choices for a role.

        Parameters
        ----------
        role
            What the column holds, as ``--column`` names it, such as "life".
        columns
            By default, the free ones that hold numbers.

        Returns
        -------
        choices
            One for each column that its title identifies, up to 30.
        """
        if columns is None:
            columns = (c for c in self.free if any(map(is_measured, islice(c.cells, 20))))
        titles = map(self.title_of, islice(columns, offers.MOST_CHOICES))
        return offers.of_columns(role, [t for t in titles if len(self._called(t)) == 1])

    def title_of(self, column: Column) -> str:
        """The name by which a user can tell the column from the others.

        Parameters
        ----------
        column
            One of the table's columns.

        Returns
        -------
        title
            With the row of units added if another column has the same title.
        """
        header = column.header
        twins = header.unit_row and sum(c.header.text == header.text for c in self.columns) > 1
        return header.with_unit if twins else header.text

    def named(self, name: str) -> Column:
        """Find a column by its title, whatever its case and spacing.

        Parameters
        ----------
        name
            The title. ``InputError`` is raised unless exactly one column has it.

        Returns
        -------
        Column
            That column.
        """
        found = self._called(name)
        if len(found) > 1:
            titles = [t for t in map(self.title_of, found) if len(self._called(t)) == 1]
            remedy = suggestion("", titles) or "Rename all but one."
            raise self.error(f"Several columns are called '{name}'.", remedy)
        if not found:
            titles = [column.header.text for column in self.columns if column.header.text]
            raise self.error(f"There is no column '{name}'.", suggestion(name, titles))
        return found[0]

    def _called(self, name: str) -> list[Column]:
        exact = [c for c in self.columns if name and name in (c.header.text, c.header.with_unit)]
        return exact or [column for column in self.columns if column.header.is_named(name)]

    def measure(self, text: str) -> float | None:
        """The number in a cell, for telling values apart.

        Parameters
        ----------
        text
            The cell, such as ``37 °C``.

        Returns
        -------
        number
            Without any conversion of its unit, or None if the cell has none.
        """
        values = readings(re.sub(r"(?<=\d) ?(?:[°º] ?[cf]?|deg ?[cf]?|[cfk]|hz)$", "", fold(text)))
        values = values or readings(bare(text))
        mark = self.stated_mark or self._evident_mark or "."
        return values.get(mark, next(iter(values.values()), None))

    def labels(self, column: Column) -> list[str]:
        """The column as group names. Spellings that differ only in case or spacing are one.

        Parameters
        ----------
        column
            A column with no empty cell.

        Returns
        -------
        labels
            Each row's label, in its first spelling.
        """
        texts = column.texts()
        self.require(
            np.array([bool(t) for t in texts]), "The label is missing", "Fill it in.", column
        )
        first: dict[str, str] = {}
        labels = [first.setdefault(fold(text), text) for text in texts]
        for text, label in dict(zip(texts, labels, strict=True)).items():
            if text != label:
                self.notes.append(f"In '{column.header.text}', '{text}' is read as '{label}'.")
        return labels

    def number(self, cell: Cell, column: Column, index: int) -> float:
        """Read one cell. ``1,250`` is read only if the table shows how.

        Parameters
        ----------
        cell
            The text or number to read.
        column, index
            Its column and the index of its row, for an error to point at.

        Returns
        -------
        number
            NaN for a blank.
        """
        if not isinstance(cell, str):
            return cell
        if is_blank(cell):
            return np.nan
        values = readings(cell)
        if len(set(values.values())) == 1 and self.stated_mark in (None, *values):
            return next(iter(values.values()))
        if not values or (self.stated_mark and self.stated_mark not in values):
            raise self.error(f"'{cell}' is not a number.", "Correct the cell.", column, index)
        mark = self.stated_mark or self._evident_mark
        if mark is None and (self.delimiter == "," or (self.delimiter != ";" and "." in cell)):
            mark = "."
            if _POINT_ASSUMED not in self.notes:
                self.notes.append(_POINT_ASSUMED)
        if mark is None:
            raise self.error(
                f"'{cell}' could be {values['.']:g} or {values[',']:g}.",
                "State the decimal mark, with --decimal point or --decimal comma.",
                column,
                index,
                offers.of_decimal_marks(column.header.text),
            )
        return values[mark]

    def numbers(self, column: Column, *, blanks: bool = False) -> NDArray[np.float64]:
        """The column as plain numbers.

        Parameters
        ----------
        column
            One of the table's columns.
        blanks
            Whether a blank cell gives NaN. Otherwise it is an error.

        Returns
        -------
        numbers
            Of shape (rows,).
        """
        values = np.array([self.number(cell, column, i) for i, cell in enumerate(column.cells)])
        if not blanks:
            self.require(
                np.isfinite(values),
                "The value is missing",
                "Fill it in, or delete the row.",
                column,
            )
        return values

    def quantities(
        self,
        column: Column,
        role: str,
        units: dict[str, float],
        unit: str | None = None,
        *,
        blanks: bool = False,
    ) -> NDArray[np.float64]:
        """The column in internal units, by the unit in its cells, given, or in its header.

        Parameters
        ----------
        column
            One of the table's columns.
        role
            What the column holds, as ``--column`` names it, such as "life".
        units
            The factor to internal units of each known unit, by its lower-case spelling.
        unit
            The unit that the user stated, if any. It overrules the header's, but not a cell's.
        blanks
            Whether a blank cell gives NaN. Otherwise it is an error.

        Returns
        -------
        values
            Of shape (rows,).
        """
        split = [_split_unit(cell, units) for cell in column.cells]
        values = self.numbers(Column(column.header, [cell for cell, _ in split]), blanks=blanks)
        factors = np.array([factor for _, factor in split])
        unstated = np.isnan(factors) & np.isfinite(values) & (values != 0)
        if unstated.any():
            factor = self.factor(column, role, units, unit)
            if factor is None and (foreign := column.header.foreign_unit(units)):
                raise self.error(
                    f"The title gives '{foreign}', which is no unit of {role.replace('_', ' ')}.",
                    f"Name another column with --column {role}=NAME, or, if the title is wrong, "
                    f"state the unit, as in --unit {role}={next(iter(units))}.",
                    column,
                    choices=offers.of_units(role, units, column.header.text),
                )
            if factor is None and units is STRAIN and role not in ("mean_strain", "pre_strain"):
                factor = self._only_plausible_strain_unit(column, np.abs(values[unstated]))
            if factor is None:
                raise self.error(
                    f"The {role.replace('_', ' ')} has no unit, or one that is not known.",
                    f"Put it in the header, or state it, as in --unit {role}={next(iter(units))}.",
                    column,
                    choices=offers.of_units(role, units, column.header.text),
                )
            factors[unstated] = factor
            if units is STRAIN and unit is None:
                self._refuse_mixed_units(column, np.abs(values * factors), unstated)
        # Rounding makes 0.45 % the same float as 0.0045.
        return np.array([float(f"{v:.15g}") for v in values * np.nan_to_num(factors, nan=1.0)])

    def factor(
        self, column: Column, role: str, units: dict[str, float], unit: str | None
    ) -> float | None:
        """The factor to internal units that the user or the header states.

        Parameters
        ----------
        column
            One of the table's columns.
        role
            What the column holds, as ``--column`` names it, such as "life".
        units
            The factor to internal units of each known unit, by its lower-case spelling.
        unit
            The unit that the user stated, if any. It overrules the header's.

        Returns
        -------
        factor
            None if the user states no unit and the header does not state exactly one.
        """
        if unit is not None:
            if fold(unit) not in units:
                problem, title = f"'{unit}' is no unit of {role}.", column.header.text
                choices = offers.of_units(role, units, title)
                raise self.error(problem, suggestion(unit, units), column, None, choices)
            return units[fold(unit)]
        stated = column.header.factors(units)
        return stated.pop() if len(stated) == 1 else None

    def _refuse_mixed_units(
        self, column: Column, sizes: NDArray[np.float64], unstated: NDArray[np.bool_]
    ) -> None:
        """A workbook in which only some cells are formatted as percent holds 0.4% and 0.004."""
        stated = sizes[~unstated & (sizes > 0)]
        if stated.size:
            alike = (sizes > stated.min() / 20) & (sizes < stated.max() * 20)
            problem = "The cell has no unit, and is far from those that have one"
            self.require(alike | ~unstated, problem, "Write every cell the same way.", column)

    def _only_plausible_strain_unit(
        self, column: Column, sizes: NDArray[np.float64]
    ) -> float | None:
        header = column.header
        described = all(re.search("ε|eps|amp|range|strain$", part) for part in header.bracketed)
        if header.is_multiplied or not described:
            return None  # It states a unit, only not one that is known.
        low, high = _PLAUSIBLE_STRAIN
        plausible = [
            unit
            for unit in ("percent", "fraction", "microstrain")
            if low <= sizes.min() * STRAIN[unit] and sizes.max() * STRAIN[unit] <= high
        ]
        if len(plausible) != 1:
            return None
        self.notes.append(
            f"'{column.header.text}' states no unit. It is read as {plausible[0]}, "
            "the only unit that makes its values plausible."
        )
        return STRAIN[plausible[0]]

    @cached_property
    def _evident_mark(self) -> DecimalMark | None:
        """The decimal mark, if the cells that only one mark can read all agree."""
        marks: set[DecimalMark] = set()
        for column in self.columns:
            for cell in islice(column.cells, 2000):
                # A workbook's percentages were written out by the reader, not by their author.
                typed = isinstance(cell, str) and (self.delimiter or not cell.endswith("%"))
                if typed and len(values := readings(bare(str(cell)))) == 1:
                    marks.update(values)
        return marks.pop() if len(marks) == 1 else None


def _split_unit(cell: Cell, units: dict[str, float]) -> tuple[Cell, float]:
    if not isinstance(cell, str):
        return cell, np.nan
    number, unit = split_unit(cell, units)
    return number, np.nan if unit is None else units[unit]
