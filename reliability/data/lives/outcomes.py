"""Whether each specimen broke, from the words or flags that a laboratory wrote down."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.tables import Column, Header, Table, choices
from nitinol.reliability.errors import Choice, InputError
from nitinol.reliability.units import fold

Flags = NDArray[np.bool_]

_FRACTURE = (
    "f fail failed fails failure fracture fractured fractures broke broken break rupture ruptured "
    "cracked event uncensored notcensored observed exact bruch gebrochen "
    "leftcensored intervalcensored"
)
_RUNOUT = (
    "r ro s c runout runouts ranout survived survivor survive survival censored rightcensored "
    "suspended suspension dnf didnotfail didnotbreak didnotfracture nofailure nofracture nobreak "
    "notfailed notbroken notfractured unbroken unfailed intact pass passed stopped removed "
    "discontinued interrupted terminated running ongoing p nofail didntfail didntbreak "
    "unfractured suspend censor durchläufer grip gripfailure gripfracture gripbreak failedingrip "
    "failedatgrip brokeingrip brokeatgrip fractureingrip fractureatgrip"
)
_WORDS = dict.fromkeys(_FRACTURE.split(), True) | dict.fromkeys(_RUNOUT.split(), False)
_FLAGS = dict.fromkeys(("1", "yes", "y", "true", "t", "x", "ja", "wahr"), True)
_FLAGS |= dict.fromkeys(("0", "no", "n", "false", "f", "nein", "falsch"), False)
# R is also "rupture", and C "cracked".
_DOUBTFUL_LETTERS = {"r", "c"}
_STATE_FLAG = "State the value that marks a fracture, as in --fracture-flag 1 or --fracture-flag 0."
_CENSORINGS = ("left", "right", "interval")
_NEUTRAL_TITLES = "outcome status result state censoring indicator flag"


def is_outcome_title(header: Header) -> bool:
    """Whether a column with this title says how each test ended."""
    describes = (
        "cycles cycle reversals life mode origin location site limit time date size type grip"
    )
    if header.has("censor censoring") and header.has("type"):
        return True
    says = header.has(_NEUTRAL_TITLES) or _meaning_of_yes(header) is not None
    return says and not header.has(describes) and header.key not in ("nf", "n")


def find_outcome(
    table: Table, named: str | None, taken: list[Column], cycles: NDArray[np.float64]
) -> Column | None:
    """The column that the user named, or whose words or title mark it as the outcome."""
    if named is not None:
        return table.named(named) if named else None
    free = [c for c in table.free if not any(c is other for other in taken)]
    titled = [column for column in free if is_outcome_title(column.header)]
    # Single letters could as well name lots, and a column of "pass" could be any inspection.
    worded = [
        column
        for column in free
        if column not in titled
        and _all_words(column)
        and max(map(len, keys := set(_keys(column)))) > 1
        and (len(keys) > 1 or not (titled or keys <= {"pass", "passed", "intact"}))
    ]
    legible = [c for c in titled if not (_WORDS | _FLAGS).keys().isdisjoint(_keys(c))]
    found = [*legible, *worded] or titled
    if len(found) > 1 and not _agree(table, found, cycles):
        raise table.rivalry("outcome", found)
    if found and _is_qualified(found[0].header):
        problem = "The title may mean something else than whether the specimen broke at its life."
        remedy = "If it means just that, name it with --column outcome=NAME."
        raise table.error(problem, remedy, found[0], None, table.candidates("outcome", found[:1]))
    return found[0] if found else None


def _is_qualified(header: Header) -> bool:
    """A specimen that is "left censored" broke, and one that "survived 400M" may have, later."""
    return header.has("left interval") or bool(re.search(r"\d{3}|\de\d|\dm", header.key))


def _agree(table: Table, columns: list[Column], cycles: NDArray[np.float64]) -> bool:
    scratch = replace(table, notes=[])
    try:
        return len({tuple(read_outcome(scratch, c, cycles, None)) for c in columns}) == 1
    except InputError:
        return False


def read_outcome(
    table: Table, column: Column, cycles: NDArray[np.float64], fracture_flag: str | None
) -> Flags:
    """Whether each specimen broke. ``fracture_flag`` is the cell that means it did, if stated."""
    keys = _keys(column)
    if any("grip" in key for key in keys):
        table.notes.append("A fracture in the grip counts as a runout at its life.")
    if fracture_flag is not None:
        return _as_stated(table, column, keys, _key(fracture_flag))
    marked = {key for key in keys if key}
    if _all_words(column) or not marked <= _FLAGS.keys():
        return _from_words(table, column, keys, cycles)
    # A column of crosses leaves the other outcome's cells empty.
    if marked != {"x"}:
        filled = np.array([bool(key) for key in keys])
        table.require(filled, "The outcome is missing", "Fill it in.", column)
    if "f" in marked and not marked <= {"t", "f"}:
        raise table.error(
            "'F' could mean failed or false.", _STATE_FLAG, column, None, _flags(column)
        )
    yes = np.array([_FLAGS.get(key, False) for key in keys])
    return _from_flags(table, column, yes, cycles)


def _flags(column: Column) -> list[Choice]:
    """Each value of the column as the one that marks a fracture."""
    values = {_key(text): text for text in column.texts()}
    if len(values) == 1 and (only := _FLAGS.get(min(values))) is not None:
        values["other"] = "0" if only else "1"
    label = "'{}' marks a fracture"
    return choices.of_values("fracture_flag", label, values.values(), column.header.text)


def _from_words(
    table: Table, column: Column, keys: list[str], cycles: NDArray[np.float64]
) -> Flags:
    only_runouts = all(_WORDS.get(key) is False for key in keys if key)
    if only_runouts and "" in keys and _meaning_of_yes(column.header) is False:
        table.notes.append(f"Empty cells of '{column.header.text}' are read as fractures.")
        return np.array([not key for key in keys])
    remedy = "Write fracture or runout, or name the value for a fracture with --fracture-flag."
    filled = np.array([bool(key) for key in keys])
    table.require(filled, "The outcome is missing", remedy, column, _flags(column))
    known = np.array([key in _WORDS for key in keys])
    table.require(known, "The outcome is not understood", remedy, column, _flags(column))
    broke = np.array([_WORDS[key] for key in keys])
    letters = _DOUBTFUL_LETTERS.intersection(keys) if only_runouts else set()
    if letters and (len(set(keys)) > 1 or _suggested_by_lives(broke, cycles) is False):
        problem = f"'{min(letters).upper()}' could mark a fracture or a runout."
        raise table.error(problem, remedy, column, None, _flags(column))
    longest = cycles == cycles.max()
    if 1 < longest.sum() < len(cycles) and (longest == broke).all() and len(set(cycles)) > 2:
        problem = "Every fracture ends at the one longest life, as runouts would."
        raise table.error(problem, _STATE_FLAG, column, None, _flags(column))
    if len(set(cycles[np.isin(keys, ("p", "pass", "passed"))])) > 1:
        table.notes.append("A pass is read as a runout, whatever its life.")
    return broke


def _from_flags(table: Table, column: Column, yes: Flags, cycles: NDArray[np.float64]) -> Flags:
    by_title, by_lives = _meaning_of_yes(column.header), _suggested_by_lives(yes, cycles)
    if by_title is None and not _is_decisive(yes, cycles):
        raise table.error(
            "It is not clear which value marks a fracture.",
            _STATE_FLAG,
            column,
            None,
            _flags(column),
        )
    if None not in (by_title, by_lives) and by_title != by_lives:
        problem = (
            "By this column's name, the longest lives are fractures and the short ones runouts."
            if yes.any() and not yes.all()
            else "By this column's name all tests ended one way, but their lives suggest the other."
        )
        raise table.error(problem, _STATE_FLAG, column, None, _flags(column))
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
        scattered = len(cycles) >= 3 and len(set(cycles)) > 0.8 * len(cycles)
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
    """Beside the flag there may be known words, or else one other value, which is the runout."""
    marked = set(keys) - {""}
    if flag in _FLAGS and marked <= _FLAGS.keys() and "f" not in marked | {flag}:
        if len({_FLAGS[key] for key in marked}) > 1 or not _FLAGS[flag]:
            filled = np.array([bool(key) for key in keys])
            table.require(filled, "The outcome is missing", "Fill it in.", column)
        return np.array([_FLAGS.get(key, False) == _FLAGS[flag] for key in keys])
    others = set(keys) - {flag}
    if len(others) == 1 and flag in keys and (len(min(others)) < 2 or min(others) not in _WORDS):
        return np.array([key == flag for key in keys])
    known = np.array([key == flag or key in _WORDS for key in keys])
    remedy = "Use one value for fractures and one for runouts."
    table.require(known, f"The outcome is neither '{flag}' nor a known word", remedy, column)
    return np.array([key == flag or _WORDS[key] for key in keys])


def _meaning_of_yes(header: Header) -> bool | None:
    """True if a 1 under this title means a fracture, False if a runout."""
    legends = re.findall(r"\b([01]) ?[=:] ?([^\d,;)\]/]+)", header.spelt)
    legends += [pair[::-1] for pair in re.findall(r"([a-z][a-z -]*)= ?([01])\b", header.spelt)]
    for digit, word in legends:
        if (meaning := _WORDS.get(_key(word))) is not None:
            return meaning if digit == "1" else not meaning
    if len(header.key) > 2 and header.key in _WORDS:
        return _WORDS[header.key]
    meanings = {_WORDS[word] for word in header.words if len(word) > 3 and word in _WORDS}
    meanings |= (
        {False} if {"run", "out"} <= header.words or header.has("censor cens ro dnf") else set()
    )
    return meanings.pop() != header.has("not no non") if len(meanings) == 1 else None


def _key(text: str) -> str:
    """Letters and digits alone, except that -1 is not 1, and "?" or a tick is not an empty cell."""
    plain = re.sub(r"(?<=^[01])[.,]0+$", "", fold(text))
    if re.fullmatch(r"-\d+|[^\w\s—-]+|.*\?", plain):
        return plain
    return re.sub(r"[\W_]+", "", plain)


def _keys(column: Column) -> list[str]:
    keys = [_key(text) for text in column.texts()]
    # Left and right may as well be the side on which a specimen broke.
    said, header = set(keys), column.header
    spelt_out = any(key.endswith("censored") for key in said) or said & {"exact", "interval"}
    only_runout = "right" in said and not any(_WORDS.get(key) is False for key in said)
    beside = only_runout and header.has(_NEUTRAL_TITLES) and any(map(_WORDS.get, said))
    if spelt_out or beside or header.has("censor censored censoring censorship cens"):
        # Beside "Right", a censoring of "None" is an observed fracture.
        keys = ["exact" if key == "none" and "right" in said else key for key in keys]
        return [f"{key}censored" if key in _CENSORINGS else key for key in keys]
    return keys


def censoring(column: Column) -> tuple[Flags, ...]:
    """Which rows the outcomes call left-censored, which right- and which interval-censored."""
    keys = np.array(_keys(column))
    return tuple(keys == f"{side}censored" for side in _CENSORINGS)


def is_outcome(text: str) -> bool:
    """Whether the cell says how a test ended."""
    return _key(text) in {*_WORDS, *_FLAGS, *_CENSORINGS}


def _all_words(column: Column) -> bool:
    keys = set(_keys(column))
    # F alone is "false" as well as "failed"; under a title that asks yes or no, it is false.
    return keys <= _WORDS.keys() and not (
        keys == {"f"} and _meaning_of_yes(column.header) is not None
    )
