"""The examples in docstrings run, and public names document their parameters."""

import doctest
import inspect
import re
import runpy
from importlib import import_module
from pathlib import Path
from typing import NoReturn

import pytest

ROOT = Path(__file__).parents[1]
REFERENCE = runpy.run_path(str(ROOT / "docs" / "make_reference.py"))
# A public name is checked if it is defined in one of these packages or modules.
DOCUMENTED = ("nitinol",)
# The examples in these modules fit a model.
SAMPLING = ("nitinol.reliability.device.entry", "nitinol.reliability.life.posterior")


def modules_containing(pattern):
    """The names of the modules whose source matches, found without importing the others."""
    paths = [
        file.relative_to(ROOT).with_suffix("")
        for layer in REFERENCE["LAYERS"]
        for file in sorted((ROOT / layer).rglob("*.py"))
        if re.search(pattern, file.read_text("utf-8"), re.MULTILINE)
    ]
    return [".".join(("nitinol", *path.parts)).removesuffix(".__init__") for path in paths]


def full_name(thing):
    return f"{thing.__module__}.{thing.__qualname__}"


def parameters(thing):
    if inspect.isclass(thing) and not inspect.isfunction(thing.__init__):
        return set()  # It has a built-in constructor, as a plain exception does.
    return set(inspect.signature(thing).parameters) - {"self"}


def public_methods(kind):
    members = [member for name, member in inspect.getmembers(kind) if not name.startswith("_")]
    return [member for member in members if inspect.isfunction(member) or inspect.ismethod(member)]


def public_names(package):
    """Its functions and classes in any ``__all__``, and their methods that take arguments."""
    found = set()
    for module in map(import_module, modules_containing(r"^__all__")):
        for thing in (getattr(module, name) for name in module.__all__):
            if inspect.isfunction(thing):
                found.add(thing)
            elif inspect.isclass(thing):
                found.update([thing, *filter(parameters, public_methods(thing))])
    return sorted((t for t in found if full_name(t).startswith(f"{package}.")), key=full_name)


def described(thing, heading):
    """The names that have a description in one section of a docstring."""
    section = REFERENCE["sections"](thing.__doc__ or "").get(heading, "")
    return {
        name.lstrip("*")
        for names, description in REFERENCE["items"](section)
        for name in names
        if description
    }


def faults(thing):
    """A class may describe the arguments of its constructor as attributes."""
    expected, given = parameters(thing), described(thing, "Parameters")
    attributes = described(thing, "Attributes") if inspect.isclass(thing) else set()
    found = [f"'{name}' is not documented" for name in sorted(expected - given - attributes)]
    found += [f"'{name}' is not a parameter" for name in sorted(given - expected)]
    if not inspect.isclass(thing):
        returns_a_value = inspect.signature(thing).return_annotation not in (None, "None", NoReturn)
        if returns_a_value and not (described(thing, "Returns") or described(thing, "Yields")):
            found.append("the result is not documented")
    return found


@pytest.mark.parametrize(
    "module",
    [
        pytest.param(name, marks=pytest.mark.samples if name in SAMPLING else ())
        for name in modules_containing(r"^\s*>>> ")
    ],
)
def test_the_examples_give_the_output_that_they_show(module):
    result = doctest.testmod(import_module(module), verbose=False)
    assert result.attempted > 0
    assert result.failed == 0


@pytest.mark.parametrize("package", DOCUMENTED)
def test_public_names_document_their_parameters_and_results(package):
    names = public_names(package)
    assert names
    assert [f"{full_name(thing)}: {fault}" for thing in names for fault in faults(thing)] == []


def test_a_docstring_that_has_fallen_behind_its_signature_is_found():
    def area(width_mm, depth_mm) -> float:
        """The area of a rectangle.

        Parameters
        ----------
        width_mm, height_mm
            Its sides.
        """

    assert faults(area) == [
        "'depth_mm' is not documented",
        "'height_mm' is not a parameter",
        "the result is not documented",
    ]


def test_the_reference_lists_the_sections_of_a_docstring():
    def area(width_mm, height_mm):
        """The area of a rectangle.

        Parameters
        ----------
        width_mm, height_mm
            Its sides, which
            are ``positive``.

        Returns
        -------
        area
            In mm².

        Examples
        --------
        A square:

        >>> area(2, 2)
        4
        """

    assert REFERENCE["entry"]("area", area).splitlines() == [
        "**`area(width_mm, height_mm)`**: The area of a rectangle.",
        "",
        "- `width_mm`, `height_mm`: Its sides, which are `positive`.",
        "- *Returns* `area`: In mm².",
        "",
        "*Example.* A square:",
        "",
        "```pycon",
        ">>> area(2, 2)",
        "4",
        "```",
    ]
