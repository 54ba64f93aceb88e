"""Whom a life model is asked about. A new covariate is added here, and nowhere else."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import TypedDict, TypeVar

from nitinol.reliability.inference.draws import Group

Strain = float | str | None
F = TypeVar("F", bound=Callable[..., object])


@dataclass(frozen=True)
class Question:
    """The population, its covariates and its patients.

    Parameters
    ----------
    group
        A tested group for each grouping column, as in ``{"lot": "A"}``. Otherwise the answer is
        for a new group.
    mean_strain, pre_strain
        Fractions, or text such as ``"3%"``. Each is zero unless every test had the same other one.
    patient_scatter
        The standard deviation of the log of the load between patients. With it, a load is the
        median patient's, and a risk is the rate over all.
    """

    group: Group = None
    mean_strain: Strain = None
    pre_strain: Strain = None
    patient_scatter: float | str = 0.0

    def __hash__(self) -> int:
        return hash(repr(self))


class QuestionKeywords(TypedDict, total=False):
    """The fields of a ``Question``, as the keywords that a posterior's methods take."""

    group: Group
    mean_strain: Strain
    pre_strain: Strain
    patient_scatter: float | str


def takes_question(function: F) -> F:
    """Show ``**asked`` as the keywords that it stands for, in ``help`` and in the reference.

    They join the signature, and their entries in ``Question``'s docstring join the function's
    Parameters section, which must be followed by Returns.
    """
    signature = inspect.signature(function)
    own = [each for each in signature.parameters.values() if each.kind is not each.VAR_KEYWORD]
    keywords = [
        inspect.Parameter(each.name, inspect.Parameter.KEYWORD_ONLY, default=each.default)
        for each in fields(Question)
    ]
    function.__signature__ = signature.replace(parameters=[*own, *keywords])  # type: ignore[attr-defined]
    # There are no docstrings under ``python -OO``.
    if function.__doc__ and Question.__doc__:
        entries = inspect.cleandoc(Question.__doc__).partition("Parameters\n----------\n")[2]
        before, heading, after = inspect.cleandoc(function.__doc__).partition("\n\nReturns\n")
        function.__doc__ = f"{before}\n{entries}{heading}{after}"
    return function
