"""Columns that no model uses, but which say that a table's rows are not one population."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.tables import Column, Header, Table
from nitinol.reliability.data.tables.numbers import is_measured
from nitinol.reliability.data.tables.selection import selecting
from nitinol.reliability.data.tables.table import is_blank
from nitinol.reliability.findings import Severity
from nitinol.reliability.units import fold

Floats = NDArray[np.float64]
MIXED = "mixed-conditions"
SAME_RATIO = 0.05
REMARKS = "note notes comment comments remark remarks observation observations"
_MOST_VALUES_NAMED = 5
_NO = frozenset({"0", "no", "n", "false", "f", "nein", "falsch", "✗", "✘"})
_KEEPS = (
    "valid validity include included use used usable accept accepted keep ok qc quality e647 gültig"
)
_DROPS = (
    "invalid exclude excluded exclusion omit omitted discard discarded ignore ignored reject "
    "rejected void outlier suspect anomaly"
)
_STRUCK = re.compile(r"invalid|n(?:ot|on)[ -]?valid|excluded?|void|discard(?:ed)?|rejected|omit")
_DOUBT = re.compile(
    r"grip|invalid|not valid|exclu|\bvoid|discard|ignore|do not use|outlier"
    r"|re-?test|re-?used|\bstep"
)


def is_ratio(header: Header) -> bool:
    """Whether the title is that of the least load over the greatest."""
    symbol = re.fullmatch(r"r(?:ratio|value|σ|ε|s|e|eps|sigma|load)?|ratior?", header.key)
    named = header.has("ratio") and header.has("strain stress load force r a")
    quotient = re.search(r"min\w* ?/ ?\w*max", header.spelt)
    return bool(symbol or named or quotient) and not header.has("mm um μm poisson")


def _is_temperature(header: Header) -> bool:
    by_unit = re.search(r"[°º] ?[cf]\b|deg ?[cf]\b", header.spelt)
    symbol = header.key in ("t", "tc", "tk", "ttest") and not header.has("s h mm min")
    return bool(header.has("temperature temp temperatur") or by_unit or symbol)


def _is_test_temperature(header: Header) -> bool:
    other = "af as ms mf anneal annealing aging ageing treatment set setting rise transformation"
    return _is_temperature(header) and not header.has(other)


@dataclass(frozen=True)
class _Condition:
    """Numbers within ``same`` are one value. Beyond ``grave`` they are plainly not."""

    title: Callable[[Header], bool]
    same: float = 0.0
    grave: float = np.inf


_CONDITIONS = (
    _Condition(_is_test_temperature, same=2.0, grave=5.0),
    _Condition(lambda h: h.has("material alloy") and not h.has("lot batch heat"), grave=0.0),
    _Condition(lambda h: h.key in ("testtype", "loading", "loadingtype", "loadtype"), grave=0.0),
    _Condition(lambda h: h.key in ("loadingmode", "loadmode", "testmode", "kt"), grave=0.0),
    _Condition(lambda h: h.has("notch notched"), grave=0.0),
    _Condition(_is_temperature, same=2.0),
    _Condition(
        lambda h: (
            h.has(
                "frequency freq hz rpm environment medium fluid solution atmosphere ph humidity "
                "waveform control surface finish coating orientation direction geometry preload "
                "prestress preconditioning"
            )
            and not h.has("fracture origin")
        )
    ),
)


def warn_of_conditions(table: Table, unused: Iterable[Column]) -> list[Column]:
    """Add a finding for each test condition that varies. Gives back the columns that are none."""
    others = []
    for column in unused:
        if condition := next((c for c in _CONDITIONS if c.title(column.header)), None):
            grave = spread(table, column) > condition.grave or (
                np.isinf(spread(table, column)) and np.isfinite(condition.grave)
            )
            warn_if_varied(table, column, "critical" if grave else "warning", condition.same)
        else:
            others.append(column)
    return others


def warn_of_captions(table: Table) -> None:
    """A line of text among the rows may do the work of a column, as "Tests at 37 °C" does."""
    lines = [*table.preamble, *table.remarks]
    for pattern in (r"(\d+) ?(?:[°º]|deg)", r"\b(?:r|ratio) ?(?:=|of) ?(-?[\d.,]*\d)"):
        said = {line: found[1] for line in lines if (found := re.search(pattern, fold(line)))}
        if len(set(said.values())) > 1 and not said.keys().isdisjoint(table.remarks):
            quoted = " and ".join(f"'{line:.60}'" for line in [*said][:_MOST_VALUES_NAMED])
            message = f"The lines {quoted} give different conditions, but all rows are pooled."
            table.warn(MIXED, "warning", message)
    for line in [line for line in table.remarks if _DOUBT.search(fold(line))][:1]:
        table.warn("doubted-rows", "warning", f"Despite '{line:.80}', every row counts.")


def warn_of_implied_ratios(table: Table) -> None:
    """A least and a greatest load, or ΔK and its peak, give the ratio without naming it."""
    by_key = {c.header.key.replace("imum", ""): c for c in table.columns}
    for key, peak in ((key, column) for key, column in by_key.items() if "max" in key):
        least = by_key.get(key.replace("max", "min"))
        spans = (by_key.get(delta + key.replace("max", "")) for delta in ("δ", "d", "delta"))
        if (other := least or next(filter(None, spans), None)) is None:
            continue
        above, below = measures(table, other), measures(table, peak)
        if above is None or below is None or not (known := (below > 0) & np.isfinite(above)).any():
            continue
        if np.ptp(above[known] / below[known]) > SAME_RATIO:
            table.warn(
                MIXED,
                "critical",
                f"By '{other.header.text}' and '{peak.header.text}', the load ratio varies, but "
                "the law holds for one.",
                "Add a column of the ratios, and select the rows of one.",
            )


def measures(table: Table, column: Column) -> Floats | None:
    """The column's numbers, with NaN for a blank; None if it holds words or nothing."""
    sizes = {text: table.measure(text) for text in set(column.texts()) if not is_blank(text)}
    if not sizes or None in sizes.values():
        return None
    return np.array([sizes.get(text, np.nan) for text in column.texts()], dtype=float)


def spread(table: Table, column: Column) -> float:
    """How far apart the values lie: infinitely, if they are different words."""
    if (sizes := measures(table, column)) is not None:
        return round(float(np.nanmax(sizes) - np.nanmin(sizes)), 9)
    return np.inf if len(_distinct(column)) > 1 else 0.0


def warn_if_varied(
    table: Table,
    column: Column,
    severity: Severity,
    same: float = 0.0,
    code: str = MIXED,
    otherwise: str = "",
) -> None:
    """Name the column, and a way to select the rows that share its commonest value."""
    if spread(table, column) <= same:
        return
    values, title = _distinct(column), table.title_of(column)
    listed = ", ".join(f"{text:.30}" for text in values[:_MOST_VALUES_NAMED])
    commonest = _commonest(table, column, same)
    action = f"Select the rows of one value, such as '{commonest}'"
    table.warn(
        code,
        severity,
        f"'{title}' varies ({listed}{', …' if len(values) > _MOST_VALUES_NAMED else ''}), but "
        "no model uses it, so its rows are pooled as if they had been tested alike.",
        f"{action}{otherwise}."
        if severity == "critical"
        else f"{action}, unless it makes no difference.",
        selecting(title, commonest),
    )


def warn_of_marks(table: Table, columns: Iterable[Column]) -> list[Column]:
    """Add a finding for rows that are marked as not valid. Gives back the other columns."""
    others = []
    for column in columns:
        texts, title = column.texts(), table.title_of(column)
        if not column.header.has(f"{_KEEPS} {_DROPS}") and all(map(is_measured, texts)):
            others.append(column)
            continue
        struck = {text for text in set(texts) if _strikes(column.header, fold(text))}
        if column.header.has(_KEEPS) and set(map(fold, texts)) in ({"", tick} for tick in "x✓✔"):
            struck.add("")
        doubted = {text for text in set(texts) if _DOUBT.search(fold(text))}
        if rows := [index for index, text in enumerate(texts) if text in struck]:
            sound = [t for t in dict.fromkeys(texts) if t not in struck]
            selectable = 0 < len(sound) <= _MOST_VALUES_NAMED
            table.warn(
                "invalid-rows",
                "critical",
                f"'{title}' marks {len(rows)} of {len(table)} rows as not valid, but they count "
                f"like the others: {table.listed(rows)}.",
                "Select the others." if selectable else "",
                selecting(title, *sound) if selectable else None,
            )
        elif rows := [index for index, text in enumerate(texts) if text in doubted]:
            table.warn(
                "doubted-rows",
                "warning",
                f"Despite the remark under '{title}', these rows count: {table.listed(rows)}.",
            )
        elif not column.header.has(f"{_KEEPS} {_DROPS}"):
            others.append(column)
    return others


def is_yes(text: str) -> bool:
    """Whether a cell under a title that asks a question says anything but no."""
    return not (is_blank(text) or re.sub(r"[.,]0+$", "", fold(text)) in _NO)


def _strikes(header: Header, text: str) -> bool:
    if _STRUCK.fullmatch(text):
        return True
    if header.has(REMARKS) or text in ("valid", "ok", "include", "included", "keep"):
        return False
    keeps = header.has(_KEEPS) and len(header.words) < 6
    if header.has(_DROPS) or (keeps and header.has("not non")):
        return is_yes(text)
    refused = text.startswith(
        ("fail", "not ", "no ", "no,", "bad", "nok", "reject", "questionable")
    )
    return keeps and (refused or (not is_blank(text) and not is_yes(text)))


def _distinct(column: Column) -> list[str]:
    return [*{fold(t): t for t in dict.fromkeys(column.texts()) if not is_blank(t)}.values()]


def _commonest(table: Table, column: Column, same: float) -> str:
    texts = [text for text in column.texts() if not is_blank(text)]
    if (sizes := measures(table, column)) is None:
        return max(dict.fromkeys(texts[:1000]), key=texts[:1000].count)
    sizes = np.sort(sizes[np.isfinite(sizes)])
    ends = np.searchsorted(sizes, sizes + same, side="right")
    first = int(np.argmax(ends - np.arange(len(sizes))))
    return "..".join(dict.fromkeys(f"{x:.15g}" for x in (sizes[first], sizes[ends[first] - 1])))
