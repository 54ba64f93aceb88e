"""The one error that users' input can cause."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any


@dataclass(frozen=True)
class Choice:
    """One answer to a reader's question, as the study keys that give it.

    ``column`` is the title that it belongs beside, if any.
    """

    label: str
    settings: Mapping[str, Any]
    column: str | None = None


class InputError(ValueError):
    """Input that cannot be used: where it is, what is wrong, and what to do about it.

    Parameters
    ----------
    problem, remedy
        What is wrong and what to do about it, each as a sentence.
    file, row, column
        The file's name, the row's number and the column's title, where they are known.
    choices
        The settings that would resolve the problem, where they can be listed.
    """

    def __init__(
        self,
        problem: str,
        remedy: str = "",
        *,
        file: str | None = None,
        row: int | None = None,
        column: str | None = None,
        choices: Iterable[Choice] = (),
    ) -> None:
        self.problem, self.remedy, self.choices = problem, remedy, tuple(choices)
        self.file, self.row, self.column = file, row, column
        places = (file, row and f"row {row}", column and f"column '{column}'")
        place = ", ".join(part for part in places if part)
        super().__init__((f"{place}: " if place else "") + f"{problem} {remedy}".strip())


class MachineError(InputError):
    """A fault of the machine, such as a full disk, which says nothing against a file's content."""


@contextmanager
def without_options(remedy: str, but: Iterable[str] = ()) -> Iterator[None]:
    """For a second file, which the options do not reach: ``remedy`` replaces one that names any."""
    try:
        yield
    except InputError as error:
        if set(re.findall(r"--[a-z-]+", error.remedy)) <= set(but):
            raise
        raise InputError(
            error.problem, remedy, file=error.file, row=error.row, column=error.column
        ) from error


def suggestion(wrong: str, choices: Iterable[str]) -> str:
    """A remedy for a mistyped name: the nearest choice, or else the list of them."""
    options = list(choices)
    nearest = get_close_matches(wrong, options, n=1)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return "Choose from: " + ", ".join(options) + "." if options else ""


def stated_reasons(exclusions: Mapping[Any, str]) -> dict[str, str]:
    """Names with the reason for excluding each, none of which may be blank."""
    for name, reason in exclusions.items():
        if not (isinstance(reason, str) and reason.strip()):
            raise InputError(f"No reason is given for excluding '{name}'.", "State its cause.")
    return {str(name).strip(): reason.strip() for name, reason in exclusions.items()}
