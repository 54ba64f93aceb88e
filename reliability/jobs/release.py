"""What tells this release from another, since two clones can differ under one version number."""

import hashlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path


@cache
def release() -> str:
    """A digest of the source, which is the same on every system and however it is installed."""
    digest = hashlib.sha256()
    for name in ("mechanics", "priors", "reliability", "studies"):
        spec = find_spec(f"nitinol.{name}")
        for root in map(Path, (spec and spec.submodule_search_locations) or ()):
            modules = (p for p in root.rglob("*.py") if p.with_name("__init__.py").exists())
            for module in sorted(path.relative_to(root).as_posix() for path in modules):
                digest.update((root / module).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]
