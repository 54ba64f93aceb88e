"""What tells this release from another: its number, and a digest of its source."""

import hashlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path

# The build reads it from here. Installed metadata would go stale in an editable install.
VERSION = "0.3.0"
_PACKAGES = ("mechanics", "priors", "reliability", "studies")


def release() -> str:
    """The version with the source's digest, since two clones can differ under one number."""
    return f"{VERSION}+{source_digest()}"


@cache
def source_digest() -> str:
    """The same on every system, however the package is installed."""
    specs = (find_spec(f"nitinol.{name}") for name in _PACKAGES)
    return digest_of([Path(spec.origin).parent for spec in specs if spec and spec.origin])


def digest_of(packages: list[Path]) -> str:
    """A digest of the names and the text of these packages' modules, whatever their line ends."""
    digest = hashlib.sha256()
    for root in packages:
        # The table of findings shapes the results as a module does.
        modules = (
            path.relative_to(root).as_posix()
            for path in (*root.rglob("*.py"), *root.glob("*.toml"))
            if path.stem.isidentifier() and path.with_name("__init__.py").exists()
        )
        for module in sorted(modules):
            text = (root / module).read_bytes().replace(b"\r\n", b"\n")
            digest.update(module.encode() + b"\0" + text + b"\0")
    return digest.hexdigest()[:12]
