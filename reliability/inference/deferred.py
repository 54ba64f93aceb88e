"""Putting off a slow import that another library makes."""

import importlib
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any


class _StandIn(ModuleType):
    def withdraw(self) -> None:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]

    def __getattr__(self, attribute: str) -> Any:
        # ``inspect`` asks every loaded module for its file, which is no use of the module.
        if attribute == "__file__":
            raise AttributeError(attribute)
        self.withdraw()
        with warnings.catch_warnings():
            # ArviZ 0.23 announces its successor on import.
            warnings.simplefilter("ignore", FutureWarning)
            return getattr(importlib.import_module(self.__name__), attribute)


@contextmanager
def deferred_import(name: str) -> Iterator[None]:
    """Inside the block, ``import name`` gives a stand-in that loads the module on first use.

    Unlike ``importlib.util.LazyLoader``, it leaves nothing in ``sys.modules`` for others to find.
    """
    stand_in = _StandIn(name)
    sys.modules.setdefault(name, stand_in)
    try:
        yield
    finally:
        stand_in.withdraw()
