"""Results that are kept as they come, so that a stopped run goes on and several share the work."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock, Timeout
from scipy import stats

Rows = list[dict[str, Any]]


def complete(folder: Path, tasks: Iterable[tuple[str, Any]], work: Callable[..., Any]) -> None:
    """Keep ``work(table, item)`` for each task that no process has done or is doing."""
    for table, item in tasks:
        path = folder / table / f"{item}.json"
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with FileLock(path.with_suffix(".lock"), timeout=0):
                if not path.exists():
                    path.write_text(json.dumps(work(table, item)))
        except Timeout:
            continue


def read(folder: Path, table: str) -> Rows:
    return [json.loads(path.read_text()) for path in sorted((folder / table).glob("*.json"))]


def share(flags: list[bool], interval: bool = False) -> str:
    """A percentage, with its exact 95 % binomial interval if asked."""
    if not flags:
        return "none"
    low, high = stats.binomtest(sum(flags), len(flags)).proportion_ci()
    return f"{100 * np.mean(flags):.1f}" + f" ({100 * low:.0f}–{100 * high:.0f})" * interval


def print_table(titles: str, rows: list[list[str]]) -> None:
    columns = titles.split("|")
    for cells in (columns, ["---"] * len(columns), *rows):
        print("| " + " | ".join(cells) + " |")
    print()
