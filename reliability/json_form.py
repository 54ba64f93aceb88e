"""Results as strict JSON."""

import json
import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

# On its way out as JSON. Nothing may be read back from it without a check of its type.
JsonObject = dict[str, object]


def plain(value: Any) -> Any:
    """Dataclasses and arrays as dicts and lists, with null for what is not a finite number."""
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, np.ndarray | np.generic):
        finite = value.dtype.kind in "biuf" and np.isfinite(value).all()
        return value.tolist() if finite else plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def dumps(value: Any) -> str:
    """ASCII text, which survives any console's encoding."""
    return json.dumps(plain(value), indent=2, allow_nan=False) + "\n"
