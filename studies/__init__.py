"""Study files, figures, reports, examples and the command line."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nitinol.studies.examples import copy_example
    from nitinol.studies.execution.figures import report_figures
    from nitinol.studies.execution.running import run_study
    from nitinol.studies.execution.verification import verify_study

__all__ = ["copy_example", "report_figures", "run_study", "verify_study"]
_HOMES = {
    "copy_example": "examples",
    "report_figures": "execution.figures",
    "run_study": "execution.running",
    "verify_study": "execution.verification",
}


def __getattr__(name: str) -> Any:
    """Imported on first use, so that ``nitinol --help`` does not wait for NumPy."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
