"""Whether each specimen broke, from the words or flags that a laboratory wrote down."""

import re

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.tables import Column, Header, Table
from nitinol.reliability.units import fold

Flags = NDArray[np.bool_]

_FRACTURE = (
    "f fail failed fails failure fracture fractured fractures broke broken break rupture ruptured "
    "cracked event uncensored notcensored observed exact bruch gebrochen"
)
_RUNOUT = (
    "r ro s c runout runouts ranout survived survivor survive survival censored rightcensored "
    "suspended suspension dnf didnotfail didnotbreak didnotfracture nofailure nofracture nobreak "
    "notfailed notbroken notfractured unbroken unfailed intact pass passed stopped removed "
    "discontinued interrupted grip gripfailure gripfracture gripbreak durchläufer"
)
_WORDS = dict.fromkeys(_FRACTURE.split(), True) | dict.fromkeys(_RUNOUT.split(), False)
_FLAGS = dict.fromkeys(("1", "yes", "y", "true", "t", "x", "ja", "wahr"), True)
_FLAGS |= dict.fromkeys(("0", "no", "n", "false", "f", "nein", "falsch"), False)
_NEUTRAL_TITLES = "outcome status result state censoring indicator flag"


def is_outcome_title(header: Header) -> bool:
    """Whether a column with this title says how each test ended."""
    describes = "cycles cycle reversals life mode origin location site limit time date size type"
    says = header.has(_NEUTRAL_TITLES) or _meaning_of_yes(header) is not None
    return says and not header.has(describes) and header.key not in ("nf", "n")


def find_outcome(table: Table, named: str | None, taken: list[Column]) -> Column | None:
    """The column that the user named, or whose words or title mark it as the outcome."""
    if named is not None:
        return table.named(named)
    free = [c for c in table.columns if not any(c is other for other in taken)]
    titled = [column for column in free if is_outcome_title(column.header)]
    # Single letters could as well name lots.
    worded = [c for c in free if _all_words(c) and max(map(len, _keys(c))) > 1]
    found = [c for c in titled if _all_words(c)] or titled or worded
    if len(found) > 1:
        titles = " and ".join(f"'{column.header.text}'" for column in found)
        remedy = "Name the one you mean, with --column outcome=NAME."
        raise table.error(f"Columns {titles} could each be the outcome.", remedy)
    return found[0] if found else None


def read_outcome(
    table: Table, column: Column, cycles: NDArray[np.float64], fracture_flag: str | None
) -> Flags:
    """Whether each specimen broke. ``fracture_flag`` is the cell that means it did, if stated."""
    keys = _keys(column)
    if fracture_flag is not None:
        return _as_stated(table, column, keys, _key(fracture_flag))
    # A column that marks one outcome may leave the other's cells empty.
    marked = {key for key in keys if key}
    if _all_words(column) or not marked <= _FLAGS.keys():
        if (
            marked
            and all(_WORDS.get(key) is False for key in marked)
            and _meaning_of_yes(column.header) is False
        ):
            return _filling_blanks(table, column, np.array([not key for key in keys]), "fractures")
        known = np.array([key in _WORDS for key in keys])
        table.require(known, "The outcome is not understood", "Write fracture or runout.", column)
        return np.array([_WORDS[key] for key in keys])
    if marked != {"x"}:
        filled = np.array([bool(key) for key in keys])
        table.require(filled, "The outcome is missing", "Fill it in.", column)
    yes = np.array([_FLAGS.get(key, False) for key in keys])
    return _from_flags(table, column, yes, cycles)


def _from_flags(table: Table, column: Column, yes: Flags, cycles: NDArray[np.float64]) -> Flags:
    by_title, by_lives = _meaning_of_yes(column.header), _suggested_by_lives(yes, cycles)
    remedy = "State the value that marks a fracture, as in --fracture-flag 1 or --fracture-flag 0."
    if by_title is None and not _is_decisive(yes, cycles):
        raise table.error("It is not clear which value marks a fracture.", remedy, column)
    if None not in (by_title, by_lives) and by_title != by_lives:
        problem = (
            "By this column's name, the longest lives are fractures and the short ones runouts."
        )
        raise table.error(problem, remedy, column)
    broke = yes if (by_lives if by_title is None else by_title) else ~yes
    if by_title is None:
        flag = column.texts()[int(np.argmin(broke))]
        table.notes.append(
            f"In '{column.header.text}', '{flag}' is read as a runout, "
            "because exactly the tests that stopped at the longest life have it."
        )
    return broke


def _suggested_by_lives(yes: Flags, cycles: NDArray[np.float64]) -> bool | None:
    """Whether a yes looks like a fracture: runouts are the longer lives, as a rule."""
    if yes.all() or not yes.any():
        # Tests are stopped at a few round counts; fractures come at any.
        scattered = len(cycles) >= 5 and len(set(cycles)) > 0.8 * len(cycles)
        tied = len(cycles) >= 3 and len(set(cycles)) == 1
        return bool(yes[0]) == scattered if scattered or tied else None
    longer, shorter = np.median(cycles[yes]), np.median(cycles[~yes])
    return None if longer == shorter else bool(longer < shorter)


def _is_decisive(yes: Flags, cycles: NDArray[np.float64]) -> bool:
    longest = cycles == cycles.max()
    return bool(
        1 < longest.sum() < len(cycles) and ((longest == yes).all() or (longest != yes).all())
    )


def _as_stated(table: Table, column: Column, keys: list[str], flag: str) -> Flags:
    broke = np.array(
        [key == flag or _FLAGS.get(key, key) == _FLAGS.get(flag, flag) for key in keys]
    )
    others = {
        _FLAGS.get(k, k)
        for k, b in zip(keys, broke, strict=True)
        if not b and _WORDS.get(k) is not False
    }
    if len(others) > 1 or (others and not broke.any() and flag not in _FLAGS):
        problem = f"The column has values besides '{flag}' that may not all be runouts."
        raise table.error(problem, "Use one value for fractures and one for runouts.", column)
    return broke


def _filling_blanks(table: Table, column: Column, broke: Flags, what: str) -> Flags:
    if broke.any():
        table.notes.append(f"Empty cells of '{column.header.text}' are read as {what}.")
    return broke


def _meaning_of_yes(header: Header) -> bool | None:
    """True if a 1 under this title means a fracture, False if a runout."""
    legend = re.search(r"\b([01])\s*[=:]\s*([^\d,;)\]/]+)", fold(header.text))
    if legend and (meaning := _WORDS.get(_key(legend[2]))) is not None:
        return meaning == (legend[1] == "1")
    if len(header.key) > 2 and header.key in _WORDS:
        return _WORDS[header.key]
    meanings = {_WORDS[word] for word in header.words if len(word) > 3 and word in _WORDS}
    meanings |= (
        {False} if {"run", "out"} <= header.words or header.has("censor cens ro dnf") else set()
    )
    return meanings.pop() != header.has("not no non") if len(meanings) == 1 else None


def _key(text: str) -> str:
    return re.sub(r"[\W_]+", "", re.sub(r"(?<=^[01])[.,]0+$", "", fold(text)))


def _keys(column: Column) -> list[str]:
    return [_key(text) for text in column.texts()]


def _all_words(column: Column) -> bool:
    keys = set(_keys(column))
    # F alone is "false" as well as "failed"; under a title that asks yes or no, it is false.
    return keys <= _WORDS.keys() and not (
        keys == {"f"} and _meaning_of_yes(column.header) is not None
    )
