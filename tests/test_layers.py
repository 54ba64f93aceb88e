"""Imports run downward only, and the mechanics stay free of the heavy libraries."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ["mechanics", "priors", "reliability", "studies"]
BARRED = {
    "mechanics": {"pymc", "pytensor", "pandas", "matplotlib", "pathlib", "csv"},
    "priors": {"pymc", "pytensor", "matplotlib"},
    "reliability": {"matplotlib", "rich", "cyclopts"},
    "studies": set(),
}


def breaches(source, layer):
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    above = LAYERS[LAYERS.index(layer) + 1 :]
    barred = {*BARRED[layer], *(f"nitinol.{name}" for name in above)}
    return [name for name in names if any(f"{name}.".startswith(f"{b}.") for b in barred)]


@pytest.mark.parametrize("layer", LAYERS)
def test_no_layer_imports_from_above(layer):
    files = list((ROOT / layer).rglob("*.py"))
    found = {str(f): bad for f in files if (bad := breaches(f.read_text("utf-8"), layer))}
    assert files
    assert not found


def test_the_rule_sees_every_form_of_import():
    source = "from nitinol import studies\ndef f():\n    import nitinol.priors.life, pandas"
    assert breaches(source, "mechanics") == ["nitinol.studies", "nitinol.priors.life", "pandas"]
