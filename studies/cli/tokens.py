"""Letting every flag that may be repeated take several values at once."""

import re
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import suppress
from itertools import takewhile
from pathlib import Path


def spread(tokens: Sequence[str], repeatable: Callable[[], Container[str]]) -> Iterator[str]:
    """The same command with ``--column A B`` as ``--column A --column B``.

    A file may still follow such a flag. Cyclopts' own ``consume_multiple`` would swallow it.
    """
    flag, first = "", ""
    own = list(takewhile(lambda token: token != "--", tokens))
    for token in own:
        if token.startswith("-"):
            flag, _, first = token.partition("=")
        elif not first:
            first = token or "empty"
        elif flag and flag in repeatable():
            # --bounds takes files itself. Given once, it takes one for each table.
            of_files = _is_file(first) and own.count(flag) == 1 and not own[1].startswith("-")
            if of_files or not _is_file(token):
                yield flag
            else:
                flag = ""
        yield token
    yield from tokens[len(own) :]


def _is_file(token: str) -> bool:
    named = "=" not in token and re.search(r"\.(?:csv|tsv|txt|xlsx?|ods|toml|nc)$", token, re.I)
    with suppress(OSError):  # A belief may be too long for a file's name.
        return bool(named or (token and Path(token).exists()))
    return False
