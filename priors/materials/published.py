"""A constant that carries its source."""

from dataclasses import dataclass
from typing import Generic, TypeVar

Value = TypeVar("Value")


@dataclass(frozen=True)
class Published(Generic[Value]):
    """A value with its source, and the scope within which it holds."""

    value: Value
    source: str
    scope: str
