"""Released names that a newer way of asking has replaced. They keep working from where they were.

Each is now part of a posterior's ``findings`` or ``judge``.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any

# For each package: its released name, and what that is in the package's ``checks``.
ALIASES = {
    "crack": {"flaw_findings": "flaw_findings"},
    "dang_van": {name: name for name in ("fit_findings", "life_findings", "path_findings")},
    "energy": {"answer_findings": "answer_findings"},
    "inclusions": {"inclusion_findings": "inclusion_findings"},
    "multistage": {"Assessment": "LoadingAnswers", "fit_findings": "fit_findings"},
}


def aliases(package: str) -> tuple[list[str], Callable[[str], Any]]:
    """A package's released names, and the ``__getattr__`` that serves them."""
    names = ALIASES[package.rpartition(".")[2]]

    def look_up(name: str) -> Any:
        if name not in names:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"{package}.checks"), names[name])

    return list(names), look_up
