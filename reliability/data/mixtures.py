"""Columns that no model uses, but which say that a table's rows are not one population."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.tables import Column, Header, Table
from nitinol.reliability.data.tables.selection import where_flag
from nitinol.reliability.data.tables.table import is_blank
from nitinol.reliability.findings import Severity
from nitinol.reliability.units import fold

Floats = NDArray[np.float64]
MIXED = "mixed-conditions"
SAME_RATIO = 0.05
REMARKS = "note notes comment comments remark remarks observation observations"
_MOST_VALUES_NAMED = 5
_NO = frozenset({"0", "no", "n", "false", "f", "nein", "falsch", "✗", "✘"})
_KEEPS = "valid validity include included use used usable accept accepted keep ok qc gültig"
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
    action = (
        f"Select the rows of one value, as in {where_flag(title, _commonest(table, column, same))}"
    )
    table.warn(
        code,
        severity,
        f"'{title}' varies ({listed}{', …' * (len(values) > _MOST_VALUES_NAMED)}), but no model "
        "uses it, so its rows are pooled as if they had been tested alike.",
        f"{action}{otherwise}."
        if severity == "critical"
        else f"{action}, unless it makes no difference.",
    )


def warn_of_marks(table: Table, columns: Iterable[Column]) -> list[Column]:
    """Add a finding for rows that are marked as not valid. Gives back the unmarking columns."""
    others = []
    for column in columns:
        texts, title = column.texts(), table.title_of(column)
        struck = {text for text in set(texts) if _strikes(column.header, fold(text))}
        doubted = {text for text in set(texts) if _DOUBT.search(fold(text))}
        if rows := [index for index, text in enumerate(texts) if text in struck]:
            sound = [where_flag(title, t) for t in dict.fromkeys(texts) if t not in struck]
            table.warn(
                "invalid-rows",
                "critical",
                f"'{title}' marks {len(rows)} of {len(table)} rows as not valid, but they count "
                f"like the others: {table.listed(rows)}.",
                f"Select the others with {' '.join(sound)}."
                if 0 < len(sound) <= _MOST_VALUES_NAMED
                else "Delete those rows, or correct their marks.",
            )
        elif rows := [index for index, text in enumerate(texts) if text in doubted]:
            table.warn(
                "doubted-rows",
                "warning",
                f"Despite the remark under '{title}', these rows count: {table.listed(rows)}.",
                "Read the remarks, and leave out only what has a cause.",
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
    keeps = header.has(_KEEPS) and len(replace(header, unit_row="").words) < 6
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
