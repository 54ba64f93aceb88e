"""Imports run downward only and never in a circle, and the mechanics stay free of the heavy
libraries.
"""

import ast
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ["mechanics", "priors", "reliability", "studies"]
BARRED = {
    "mechanics": {"pymc", "pytensor", "pandas", "matplotlib", "pathlib", "csv"},
    "priors": {"pymc", "pytensor", "matplotlib"},
    "reliability": {"rich", "cyclopts"},
    "studies": set(),
}


def imported(source):
    """Every import, including those inside functions and those for type checking."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    return names


def in_order(sources):
    """Modules from the lowest up; raises CycleError if some import each other."""
    graph = {
        module: {name if name in sources else name.rpartition(".")[0] for name in imported(source)}
        for module, source in sources.items()
    }
    return list(TopologicalSorter(graph).static_order())


def breaches(source, layer):
    names = imported(source)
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


def test_no_modules_import_each_other():
    sources = {
        ".".join(("nitinol", *file.relative_to(ROOT).with_suffix("").parts)).removesuffix(
            ".__init__"
        ): file.read_text("utf-8")
        for layer in LAYERS
        for file in (ROOT / layer).rglob("*.py")
    }
    order = in_order(sources)
    assert order.index("nitinol.reliability.life.fitted") < order.index("nitinol.studies")


def test_a_circle_is_seen_inside_a_function():
    with pytest.raises(CycleError):
        in_order({"p.a": "from p import b", "p.b": "def f():\n    from p.a import x"})


def test_the_library_loads_no_plotting_or_sampling_until_it_is_used():
    packages = ", ".join(
        f"nitinol.reliability.{name}" for name in ("device", "planning", "crack", "joint")
    )
    script = f"import sys, {packages}; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert "nitinol.reliability.life.plots" in loaded.stdout.split()
    assert not {"matplotlib", "pymc", "arviz", "pandas"} & set(loaded.stdout.split())
