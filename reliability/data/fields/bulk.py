"""Large text tables at the speed of pandas, once the general reader has understood their start."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from nitinol.reliability.data.fields.field import MAX_POINTS
from nitinol.reliability.data.tables import Column, FileOptions, Header, Table, read_table, sheets
from nitinol.reliability.errors import InputError
from nitinol.reliability.files import scratch_folder

MAX_FILE_BYTES = 8_000_000_000
_HEAD_BYTES = 100_000
_ROWS_AT_ONCE = 250_000
# Later rows may be longer than the first, as their numbers grow.
_ESTIMATE_MARGIN = 2


def read_points(path: Path, wanted: Callable[[Header], bool], options: FileOptions) -> Table:
    """The table in a file. Whatever is irregular goes to the general reader, which says where."""
    head = read_head(path)
    is_text = not sheets.is_workbook(head) and b"\0" not in head
    if len(head) == _HEAD_BYTES and is_text and not options.where:
        start = _understand(head[: head.rfind(b"\n") + 1], wanted, options)
        if start is not None:
            rows = path.stat().st_size * head.count(b"\n") // len(head)
            _check_length(rows // _ESTIMATE_MARGIN, path)
            if (table := _read_regular(path, start, wanted, options)) is not None:
                return table
    return read_table(path, wanted, options)


def read_head(path: Path) -> bytes:
    """The start of a file that is not too large."""
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            limit = f"The file is larger than the limit of {MAX_FILE_BYTES // 10**9} GB."
            raise InputError(limit, "Export only what is needed.", file=str(path))
        with path.open("rb") as file:
            return file.read(_HEAD_BYTES)
    except OSError as error:
        problem = f"The file cannot be read: {error.strerror}."
        raise InputError(problem, "Check the path.", file=str(path)) from error


def _check_length(rows: int, path: Path) -> None:
    if rows > MAX_POINTS:
        problem = f"The table has more than {MAX_POINTS} rows, the limit for a field."
        raise InputError(problem, "Use the model's symmetry, or export less.", file=str(path))


def _understand(
    head: bytes, wanted: Callable[[Header], bool], options: FileOptions
) -> Table | None:
    with scratch_folder() as folder:
        Path(folder, "head").write_bytes(head)
        try:
            return read_table(Path(folder, "head"), wanted, options)
        except InputError:
            return None


def _read_regular(
    path: Path, start: Table, wanted: Callable[[Header], bool], options: FileOptions
) -> Table | None:
    import pandas as pd

    kept = {i: column for i, column in enumerate(start.columns) if wanted(column.header)}
    expected = {index: _numbers(start, column) for index, column in kept.items()}
    commas = any(
        "," in text for i, c in kept.items() if expected[i] is not None for text in c.texts()
    )
    parts: dict[int, list[Any]] = {index: [] for index in kept}
    rows: list[Any] = []
    try:
        with (
            warnings.catch_warnings(action="error", category=pd.errors.ParserWarning),
            pd.read_csv(
                path,
                sep=start.delimiter,
                decimal="," if commas else ".",
                encoding=options.encoding or "utf-8-sig",
                skiprows=start.row_numbers[0] - 1,
                names=range(len(start.columns)),
                index_col=False,
                dtype={i: str if expected.get(i) is None else float for i in kept},
                keep_default_na=False,
                na_values=[""],
                skipinitialspace=True,
                skip_blank_lines=False,
                low_memory=False,
                chunksize=_ROWS_AT_ONCE,
            ) as chunks,
        ):
            for chunk in chunks:
                filled = chunk.dropna(how="all")
                rows.append(filled.index.to_numpy() + start.row_numbers[0])
                _check_length(sum(map(len, rows)), path)
                for index, part in parts.items():
                    text = expected[index] is None
                    part.append(
                        filled[index].fillna("").to_numpy(str)
                        if text
                        else filled[index].to_numpy(copy=True)
                    )
    except InputError:
        raise
    except (ValueError, LookupError, pd.errors.ParserWarning):
        return None
    columns = []
    for index, column in kept.items():
        cells = np.concatenate(parts.pop(index))
        if (known := expected[index]) is None:
            cells = np.char.strip(cells)
        elif not np.allclose(cells[: len(known)], known, rtol=1e-12, atol=0):
            return None
        columns.append(Column(column.header, cells))  # type: ignore[arg-type]
    if len(columns) < 1:
        return None
    columns += [Column(c.header, ()) for i, c in enumerate(start.columns) if i not in kept]
    numbers: Any = np.concatenate(rows)
    return replace(start, name=str(path), columns=columns, row_numbers=numbers)


def _numbers(table: Table, column: Column) -> Any:
    """The column as the general reader sees it; None if it is not plain numbers."""
    try:
        return table.numbers(column)
    except InputError:
        return None
