"""Every name, argument, flag and study key of every release still works.

Each record is what ``describe`` gave for one release, and is never written again. The JSON keys of
results are held by ``studies/test_released_folders.py``.
"""

import contextlib
import importlib
import inspect
import io
import json
import re
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import get_args

import pytest
from pydantic import BaseModel

from nitinol.studies.cli import _COMMANDS, main
from nitinol.studies.study.file import ANALYSES, _Frame, _settings

RECORDS = {"e3eb2fa": "released_interface.json", "09e1754": "released_interface_format_2.json"}


def arguments(function):
    """Each as NAME, then * if it is given by keyword alone, and = if it has a default."""
    try:
        given = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        p.name + "*" * (p.kind is p.KEYWORD_ONLY) + "=" * (p.default is not p.empty) for p in given
    ]


def is_ours(member):
    """A built-in method's signature is Python's, and differs between its versions."""
    return inspect.isfunction(member) or inspect.ismethod(member)


def members(thing):
    if not callable(thing) or not getattr(thing, "__module__", "").startswith("nitinol"):
        return {}
    found = {"": " ".join(arguments(thing))}
    if inspect.isclass(thing):
        found |= {field.name: "" for field in fields(thing)} if is_dataclass(thing) else {}
        for name in (name for name in dir(thing) if not name.startswith("_")):
            member = getattr(thing, name)
            found[name] = " ".join(arguments(member)) if is_ours(member) else ""
    return found


def flags(command):
    with contextlib.redirect_stdout(shown := io.StringIO()):
        main([command, "--help"])
    return sorted(set(re.findall(r"--[a-z][a-z-]+", shown.getvalue())))


def keys(annotation, place=""):
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield f"{place}{name}"
            yield from keys(field.annotation, f"{place}{name}.")
    for part in get_args(annotation):
        yield from keys(part, place)


def study_keys():
    sections = (key for name in ANALYSES for key in keys(_settings(name), f"{name}."))
    return sorted({*keys(_Frame), *sections})


def describe(modules):
    public = {
        f"{module}:{name}": members(getattr(importlib.import_module(module), name))
        for module, names in modules.items()
        for name in names
    }
    return {"names": public, "flags": {c: flags(c) for c in _COMMANDS}, "keys": study_keys()}


@pytest.fixture(scope="module", params=RECORDS)
def released(request):
    return json.loads(Path(__file__).with_name(RECORDS[request.param]).read_text("utf-8"))


def accepts(now, then):
    """Whether every call that fitted the old arguments fits the new ones."""
    now, then = now.split(), then.split()
    by_place = [argument.rstrip("=") for argument in then if "*" not in argument]
    known = {argument.rstrip("*="): argument for argument in then}
    optional = all(
        "=" in argument or "=" not in known.get(argument.rstrip("*"), "=") for argument in now
    )
    kept = known.keys() <= {argument.rstrip("*=") for argument in now}
    return optional and kept and [a.rstrip("=") for a in now[: len(by_place)]] == by_place


def test_the_comparison_sees_each_kind_of_break():
    assert accepts("a b= c*= d*=", "a b c*=")
    assert not any(accepts(now, "a b=") for now in ("b= a", "a", "a b", "a b*=", "a b= c*"))


def test_names_and_arguments(released):
    broken = []
    for place, then in released["names"].items():
        module, name = place.split(":")
        now = members(getattr(importlib.import_module(module), name))
        broken += [(place, m) for m in then if m not in now or not accepts(now[m], then[m])]
    assert len(released["names"]) > 150
    assert not broken


def test_flags_and_study_keys(released, monkeypatch):
    monkeypatch.setenv("COLUMNS", "300")
    for command, then in released["flags"].items():
        assert set(then) <= set(flags(command))
    assert set(released["keys"]) <= set(study_keys())
