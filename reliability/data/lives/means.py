"""Mean loads and ratios that vary from test to test, where the model would not know it."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from nitinol.reliability.data import mixtures
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.data.lives.loads import LOAD_TITLES
from nitinol.reliability.data.lives.own_loads import OWN_ROLES, is_mean, names_load, role_of
from nitinol.reliability.data.mixtures import Floats
from nitinol.reliability.data.tables import Column, Header, Table
from nitinol.reliability.data.tables.table import is_blank
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import Severity
from nitinol.reliability.units import fold, load_units

MIXED_MEANS = "mixed-means"
_SYMBOL = re.compile(r"(σ|s|sigma|ε|e|eps|f|p)(m|mean|max|min)")
_LOAD_OF_SYMBOL = {"σ": "stress", "s": "stress", "sigma": "stress", "f": "force", "p": "force"}
# Of the amplitude, and of the mean itself: what a controller's error may be.
_OF_AMPLITUDE, _OF_MEAN = 0.1, 0.02


def warn_of_means(table: Table, unused: list[Column], lives: Lives) -> list[Column]:
    """Add a finding for each that varies. Gives back the columns that are no mean and no ratio."""
    modelled = lives.mean_strain is not None and (
        lives.kind == "strain" or np.ptp(lives.mean_strain) > 0
    )
    means = [(c, _mean_from(table, c, lives)) for c in unused if _place(c.header) is not None]
    held = any(mean is not None and _is_steady(mean, lives.load) for _, mean in means)
    others = []
    for column in unused:
        if LOAD_TITLES["pre_strain"](column.header):
            mixtures.warn_if_varied(table, column, "critical")
        elif mixtures.is_ratio(column.header):
            if not (modelled or held):
                grave = not _holds_one_mean(mixtures.measures(table, column), lives.load)
                severity: Severity = "critical" if grave else "warning"
                mixtures.warn_if_varied(table, column, severity, mixtures.SAME_RATIO, MIXED_MEANS)
        elif _place(column.header) is None:
            others.append(column)
    for column, mean in means if not modelled else ():
        _warn_of_mean(table, column, mean, lives)
    if lives.mean_strain is None:
        table.notes += [
            f"'{column.header.text}' is not used: with no mean strain, tests count as fully "
            "reversed."
            for column in unused
            if _implies_a_mean(column)
        ]
    return others


def _place(header: Header) -> tuple[str, int] | None:
    """The load that the title speaks of, and how many amplitudes above the mean it lies."""
    if symbol := _SYMBOL.fullmatch(header.key):
        return _LOAD_OF_SYMBOL.get(symbol[1], "strain"), {"max": 1, "min": -1}.get(symbol[2], 0)
    if header.has("amplitude amp range ratio rate to") or LOAD_TITLES["pre_strain"](header):
        return None
    loads = [r for r in ("strain", "stress") if header.has(r)]
    loads += [role for role in OWN_ROLES if names_load(role, header)]
    # A bare "Mean (MPa)" is that of the table's own load.
    bare = header.key in ("mean", "max", "maximum", "min", "minimum") or header.has("load")
    sides = (is_mean(header), 0), (header.has("max maximum peak upper"), 1)
    for named, side in (*sides, (header.has("min minimum valley lower"), -1)):
        if named and (loads or bare):
            return (loads[0] if loads else ""), side
    return None


def _mean_from(table: Table, column: Column, lives: Lives) -> Floats | None:
    """The mean that the column implies, if it gives the same load as the amplitudes."""
    role, side = _place(column.header) or ("", 0)
    if role not in ("", role_of(lives.kind)):
        return None
    with suppress(InputError):
        scratch, units = replace(table, notes=[]), load_units(lives.kind)
        # A column with no unit of its own is taken to share the amplitude's.
        shared = table.named(next(iter(lives.columns.values()))).header.factors(units)
        own = column.header.factors(units) or column.header.foreign_unit(units)
        unit = None if own else next((u for u, f in units.items() if {f} == shared), None)
        values = scratch.quantities(column, "mean_strain", units, unit, blanks=True)
        return values - side * lives.load if np.isfinite(values).any() else None
    return None


def _is_steady(values: Floats, scale: Floats | float) -> bool:
    slack = _OF_AMPLITUDE * np.median(scale) + _OF_MEAN * abs(np.nanmedian(values))
    return bool(np.nanmax(values) - np.nanmin(values) <= slack)


def _holds_one_mean(ratios: Floats | None, load: Floats) -> bool:
    if ratios is None or np.any(ratios == 1):
        return False
    return _is_steady(load * (1 + ratios) / (1 - ratios), load)


def _warn_of_mean(table: Table, column: Column, mean: Floats | None, lives: Lives) -> None:
    role, side = _place(column.header) or ("", 0)
    title = table.title_of(column)
    if mean is None:
        if not side:
            sizes = mixtures.measures(table, column)
            same = 0.0 if sizes is None else _OF_AMPLITUDE * float(np.nanmax(np.abs(sizes)))
            # Under strain control the mean stress is the specimen's answer, not a setting.
            answer = role != role_of(lives.kind) and role in ("stress", "force")
            mixtures.warn_if_varied(
                table, column, "warning" if answer else "critical", same, MIXED_MEANS
            )
    elif _is_steady(mean, lives.load):
        return
    elif _is_steady(mean / lives.load, 1.0):
        table.warn(
            MIXED_MEANS,
            "warning",
            f"By '{title}', the mean rises with the amplitude, as it does at one load ratio.",
            "Use the answers only for parts that are loaded at that ratio.",
        )
    elif not side:
        convert = ", or convert to strains with a strain table" if role in OWN_ROLES else ""
        mixtures.warn_if_varied(table, column, "critical", code=MIXED_MEANS, otherwise=convert)
    else:
        table.warn(
            MIXED_MEANS,
            "critical",
            f"By '{title}', the tests ran at different means, but they are pooled as if alike.",
        )


def _implies_a_mean(column: Column) -> bool:
    header = column.header
    values = {fold(text) for text in column.texts() if not is_blank(text)}
    if mixtures.is_ratio(header):
        return any(not re.fullmatch(r"-1(?:[.,]0*)?", value) for value in values)
    means = header.has("mean average avg offset static min minimum") and header.has("strain stress")
    return means and any(value.strip("0.,% ") for value in values)
