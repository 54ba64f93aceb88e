"""A constant that carries its source."""

from dataclasses import dataclass
from typing import Generic, TypeVar

Value = TypeVar("Value")


@dataclass(frozen=True)
class Published(Generic[Value]):
    value: Value
    source: str
    scope: str
