"""A constant that carries its source."""

from dataclasses import dataclass
from typing import Generic, TypeVar

Value = TypeVar("Value")


@dataclass(frozen=True)
class Published(Generic[Value]):
    """A published constant with its source.

    Attributes
    ----------
    value
        The number, law or set of constants, ready for ``nitinol.mechanics``.
    source
        The paper, and the place in it.
    scope
        The material and the conditions within which the value holds.
    """

    value: Value
    source: str
    scope: str
