"""Column headers, as words and a unit."""

import re
from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property

from nitinol.reliability.units import ALL_UNITS, fold

_BRACKETED = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
# A multiplier, as in "Stress x10^3 (psi)" or "Strain (1e-3)", changes any unit beside it.
_MULTIPLIER = re.compile(
    r"(?:(?<![a-z])x|[×*/]) ?10|[(\[] ?(?:10\^|10-|1e|1,?000|0[.,]0*1 ?%)|10\^-|\de-\d"
)
_OTHER_UNITS = frozenset({"n", "nm", "s", "sec", "h", "hz", "v", "mv", "°c", "px"})


@dataclass(frozen=True)
class Header:
    """A column's title.

    Parameters
    ----------
    text
        The title as written.
    unit_row
        The cell below it, where the table has a row of units.
    short
        The title without a heading that several columns share, if it has one.
    """

    text: str
    unit_row: str = ""
    short: str = ""

    @cached_property
    def words(self) -> frozenset[str]:
        """The words of the title, whether it is spaced, snake_case or CamelCase."""
        spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", f"{self.text} {self.unit_row}")
        return frozenset(re.findall(r"[^\W_]+|[%‰]", fold(spaced)))

    @property
    def with_unit(self) -> str:
        """The title, and after it what the row of units says."""
        return f"{self.text} ({self.unit_row.strip('()[]')})" if self.unit_row else self.text

    @cached_property
    def spelt(self) -> str:
        """The whole title and its unit, without differences of case and typography."""
        return fold(f"{self.text} ({self.unit_row})" if self.unit_row else self.text)

    @cached_property
    def key(self) -> str:
        """The title with brackets, case and punctuation removed, for comparing names."""
        return re.sub(r"[\W_]+", "", fold(_BRACKETED.sub("", self.short or self.text)))

    @cached_property
    def bracketed(self) -> tuple[str, ...]:
        """What stands where a unit would: in brackets, or in the row of units."""
        parts = [*_BRACKETED.findall(self.text), self.unit_row.strip("()[] ")]
        return tuple(fold(part) for part in parts if part.strip())

    @cached_property
    def is_multiplied(self) -> bool:
        """Whether the title scales its unit by a power of ten."""
        return bool(_MULTIPLIER.search(self.spelt))

    def foreign_unit(self, units: Container[str]) -> str | None:
        """Find a unit in the title that does not suit the column.

        Parameters
        ----------
        units
            The units that would suit it, in lower case.

        Returns
        -------
        unit
            A unit that the title states, or None if it states none or one of ``units``.
        """
        last = re.findall(r"[^\W_]+|%", fold(self.text))[1:][-1:]
        known = (ALL_UNITS | _OTHER_UNITS) - {"-"}
        stated = [part for part in (*self.bracketed, *last) if part in known]
        return stated[0] if stated and not any(part in units for part in stated) else None

    def has(self, words: str) -> bool:
        """Look for words in the title and its row of units.

        Parameters
        ----------
        words
            Lower-case words, separated by spaces.

        Returns
        -------
        found
            Whether any of them is there.
        """
        return not self.words.isdisjoint(words.split())

    def is_named(self, name: str) -> bool:
        """Compare the title with a name, whatever their case and punctuation.

        Parameters
        ----------
        name
            A column's name as a user typed it.

        Returns
        -------
        matches
            Whether the user could mean this column.
        """
        whole = fold(name) in (fold(self.text), fold(self.with_unit))
        return bool(name) and (whole or re.sub(r"[\W_]+", "", fold(name)) == self.key != "")

    def factors(self, units: dict[str, float]) -> set[float]:
        """The conversion factors of the units that the header states.

        Parameters
        ----------
        units
            The factor to internal units of each known unit, by its lower-case spelling.

        Returns
        -------
        factors
            Empty if it states none of them, or scales its unit by a power of ten.
        """
        if self.is_multiplied:
            return set()
        stated = {units[part] for part in self.bracketed if part in units and part != "-"}
        # "in" is an inch only at the end of a title; elsewhere it is the preposition.
        words = self.words if re.search(r"[\W_]in$", fold(self.text)) else self.words - {"in"}
        slashed = set(re.findall(r"[^\W_]+/[^\W_]+", fold(self.text)))
        stated = stated or {units[word] for word in words | slashed if word in units}
        # A dash means "no unit" only where nothing else gives one.
        return stated or {units[part] for part in self.bracketed if part in units}
