"""Writes reference.md from the docstrings of every name in an ``__all__``."""

import ast
import inspect
import re
from functools import cache, cached_property
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from textwrap import indent

from nitinol.reliability.released import ALIASES

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "reference.md"
LAYERS = ("reliability", "studies", "priors", "mechanics")
# The public modules that no package re-exports.
MODULES = ("mechanics.energy", "mechanics.mean_stress", "mechanics.murakami", "mechanics.tensors")
HEAD = """# Reference

Every public name, from its docstring. [The Python guide](python.md) shows them at work.
`python docs/make_reference.py` writes this page.
"""
# The NumPy sections that are lists, and the label that each of their items gets.
LABELS = {
    "Parameters": "",
    "Attributes": "",
    "Returns": "*Returns* ",
    "Yields": "*Yields* ",
    "Raises": "*Raises* ",
}


def packages():
    """Each package that has an ``__all__``, and then the public modules."""
    for layer in LAYERS:
        for file in sorted((ROOT / layer).rglob("__init__.py"), key=lambda f: f.parent.parts):
            package = import_module(".".join(("nitinol", *file.parent.relative_to(ROOT).parts)))
            if hasattr(package, "__all__"):
                yield package
    for name in MODULES:
        yield import_module(f"nitinol.{name}")


def prose(docstring):
    return " ".join(inspect.cleandoc(docstring).replace("``", "`").split())


def sections(docstring):
    """The text under each NumPy heading. The summary has an empty heading."""
    parts = re.split(r"^(\w[\w ]*)\n-{3,}$", inspect.cleandoc(docstring), flags=re.MULTILINE)
    return dict(zip(["", *parts[1::2]], (text.strip("\n") for text in parts[::2]), strict=True))


def items(section):
    """Each line of names, with the indented description below it."""
    for names, description in re.findall(r"^(\S.*)((?:\n+ .*)*)", section, flags=re.MULTILINE):
        yield names.split(" : ")[0].split(", "), prose(description)


def example(section):
    blocks = [
        f"```pycon\n{block}\n```" if block.startswith(">>>") else prose(block)
        for block in section.split("\n\n")
    ]
    gap = "\n\n" if section.startswith(">>>") else " "
    return "*Example.*" + gap + "\n\n".join(blocks)


def rendered(docstring):
    """A docstring as Markdown: its summary, the lines of one list, and the blocks that follow."""
    parts = sections(docstring)
    summary, listed, blocks = prose(parts.pop("")), [], []
    for heading, section in parts.items():
        if heading in LABELS:
            for names, description in items(section):
                quoted = ", ".join(f"`{name}`" for name in names)
                listed.append(f"- {LABELS[heading]}{quoted}: {description}")
        elif heading == "Examples":
            blocks.append(example(section))
        else:
            blocks.append(f"*{heading}.* {prose(section)}")
    return summary, listed, blocks


def bullet(title, docstring):
    """An item of a list, with its sections nested below it."""
    summary, listed, blocks = rendered(docstring)
    nested = "\n\n".join(["\n".join(["", *listed]), *blocks])
    return f"- `{title}`: {summary}{indent(nested, '  ')}"


def call(name, function):
    """Without annotations or long defaults, which differ between Python versions."""
    parts = []
    for p in inspect.signature(function).parameters.values():
        if p.kind is p.KEYWORD_ONLY and "*" not in parts:
            parts.append("*")
        plain = isinstance(p.default, str | int | float | None) or p.default == ()
        default = "" if p.default is p.empty else f"={p.default!r}" if plain else "=…"
        stars = {p.VAR_POSITIONAL: "*", p.VAR_KEYWORD: "**"}.get(p.kind, "")
        if p.name != "self":
            parts.append(f"{stars}{p.name}{default}")
    return f"{name}({', '.join(parts)})"


@cache
def constants():
    """The string that follows an assignment is its docstring."""
    found = {}
    for file in sorted(file for layer in LAYERS for file in (ROOT / layer).rglob("*.py")):
        body = ast.parse(file.read_text("utf-8")).body
        for node, after in pairwise(body):
            assigned = isinstance(node, ast.Assign | ast.AnnAssign)
            if assigned and isinstance(after, ast.Expr) and isinstance(after.value, ast.Constant):
                found[re.match(r"\w+", ast.unparse(node))[0]] = after.value.value
    return found


def members(kind):
    """Those with a docstring, except what a base class's own entry shows."""
    public = {
        getattr(package, name)
        for package in packages()
        for name in package.__all__
        if inspect.isclass(getattr(package, name))
    }
    shown = [base for base in kind.__mro__[1:] if base in public]
    for name in sorted(name for name in dir(kind) if not name.startswith("_")):
        owner = next(base for base in kind.__mro__ if name in vars(base))
        member = vars(owner)[name]
        if not owner.__module__.startswith("nitinol") or any(hasattr(b, name) for b in shown):
            continue
        if isinstance(member, property | cached_property) and member.__doc__:
            yield bullet(name, member.__doc__)
        elif inspect.isroutine(member) and (text := getattr(kind, name).__doc__):
            yield bullet(call(name, getattr(kind, name)), text)


def entry(name, thing):
    if inspect.ismodule(thing):
        return f"**`{name}`**: {prose(thing.__doc__)}"
    ours = inspect.isclass(thing) or inspect.isfunction(thing)
    text = thing.__doc__ if ours else constants().get(name)
    # A dataclass with no docstring is given its signature as one.
    if not text or text.startswith(f"{name}("):
        raise SystemExit(f"'{name}' needs a docstring.")
    is_error = inspect.isclass(thing) and issubclass(thing, Exception)
    title = call(name, thing) if ours and not is_error else name
    summary, listed, blocks = rendered(text)
    parts = [f"**`{title}`**: {summary}", "\n".join(listed), *blocks]
    if inspect.isclass(thing) and (own := "\n".join(members(thing))):
        if listed or blocks:
            parts.append("*Methods and properties:*")
        parts.append(own)
    return "\n\n".join(filter(None, parts))


def page():
    parts, seen = [HEAD.strip()], {}
    for package in packages():
        parts += [f"## `{package.__name__}`", prose(package.__doc__)]
        earlier = ALIASES.get(package.__name__.removeprefix("nitinol.reliability."), {})
        for name in sorted(set(package.__all__) - set(earlier)):
            thing = getattr(package, name)
            home = seen.setdefault((name, id(thing)), package.__name__)
            parts.append(
                entry(name, thing) if home == package.__name__ else f"**`{name}`**: see `{home}`."
            )
        if earlier:
            parts.append("These still work, but a posterior's `findings` and `judge` say the same:")
            parts.append(
                "\n".join(
                    bullet(call(n, getattr(package, n)), getattr(package, n).__doc__)
                    for n in earlier
                )
            )
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
