"""Posteriors on disk, as NetCDF that ArviZ reads. Neither PyMC nor ArviZ is needed here."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.priors import Prior
from nitinol.reliability.errors import InputError
from nitinol.reliability.files import replacing
from nitinol.reliability.inference.diagnostics import Diagnostics, Sampling
from nitinol.reliability.inference.draws import Draws, Screening

FORMAT_VERSION = 2
_WHOLE = "unexcluded_"


@dataclass(frozen=True, eq=False)
class Stored:
    """A posterior as it is kept: its kind, its draws, what JSON can hold, and its numeric data.

    If specimens were excluded, ``whole`` is the posterior with them.
    """

    kind: str
    draws: Draws
    description: Mapping[str, Any]
    arrays: Mapping[str, NDArray[Any]]
    whole: "Stored | None" = None


def write(stored: Stored, path: Path) -> None:
    """Write the file whole, or not at all."""
    import io

    import h5netcdf

    # Built in memory, because HDF5 does not recover from a disk that fills under it.
    content = io.BytesIO()
    with h5netcdf.File(content, "w") as file:
        file.attrs["nitinol_format"] = FORMAT_VERSION
        _write_posterior(file, stored, "")
    with replacing(path) as temporary:
        temporary.write_bytes(content.getvalue())


def read(path: Path) -> Stored:
    """Read a file of this or any earlier format."""
    import h5netcdf

    if not path.is_file():
        remedy = "Give the folder that 'nitinol fit --out' or 'nitinol run' wrote."
        raise InputError("There is no saved posterior here.", remedy, file=str(path))
    try:
        with h5netcdf.File(path, "r") as file:
            if (version := int(file.attrs["nitinol_format"])) > FORMAT_VERSION:
                problem = f"The posterior has format {version}, from a later release."
                raise InputError(problem, "Upgrade nitinol-reliability.", file=str(path))
            return _read_posterior(file, "")
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        problem = "The file is damaged, or is not a posterior that nitinol saved."
        raise InputError(problem, "Restore it, or fit again.", file=str(path)) from error


def _write_posterior(file: Any, stored: Stored, prefix: str) -> None:
    draws = stored.draws
    file.attrs[f"{prefix}nitinol"] = json.dumps(
        {
            "kind": stored.kind,
            "description": stored.description,
            "priors": {name: asdict(prior) for name, prior in draws.priors.items()},
            "groups": draws.groups,
            "diagnostics": asdict(draws.diagnostics),
            "screening": draws.screening and asdict(draws.screening),
        }
    )
    _write_group(file, f"{prefix}posterior", draws.parameters, ("chain", "draw"))
    _write_group(file, f"{prefix}sample_stats", {"diverging": draws.diverging}, ("chain", "draw"))
    _write_group(file, f"{prefix}observed_data", stored.arrays, ())
    if stored.whole:
        _write_posterior(file, stored.whole, _WHOLE)


def _read_posterior(file: Any, prefix: str) -> Stored:
    about = json.loads(file.attrs[f"{prefix}nitinol"])
    parameters, stats, arrays = (
        _read_group(file[prefix + name]) for name in ("posterior", "sample_stats", "observed_data")
    )
    diagnostics, screening = about["diagnostics"], about.get("screening")
    draws = Draws(
        parameters,
        {name: Prior(**prior) for name, prior in about["priors"].items()},
        {name: tuple(levels) for name, levels in about["groups"].items()},
        stats["diverging"],
        Diagnostics(**diagnostics | {"sampling": Sampling(**diagnostics["sampling"])}),
        screening
        and Screening(tuple(map(tuple, screening["chances"])), tuple(screening["doubtful"])),
    )
    whole = _read_posterior(file, _WHOLE) if not prefix and f"{_WHOLE}posterior" in file else None
    return Stored(about["kind"], draws, about["description"], arrays, whole)


def _write_group(
    file: Any, name: str, arrays: Mapping[str, NDArray[Any]], shared: tuple[str, ...]
) -> None:
    group = file.create_group(name)
    for variable, array in arrays.items():
        own = (f"{variable}_dim_{axis}" for axis in range(array.ndim - len(shared)))
        dimensions = (*shared, *own)
        for dimension, length in zip(dimensions, array.shape, strict=True):
            if dimension not in group.dimensions:
                group.dimensions[dimension] = length
                if dimension in shared:
                    group.create_variable(dimension, (dimension,), data=np.arange(length))
        # NetCDF has no booleans; this is how xarray marks them.
        flags = array.dtype == bool
        data = array.astype(np.int8) if flags else array
        checked = {"fletcher32": True} if array.size > 1 else {}
        written = group.create_variable(variable, dimensions, data=data, **checked)
        if flags:
            written.attrs["dtype"] = "bool"


def _read_group(group: Any) -> dict[str, NDArray[Any]]:
    return {
        name: np.asarray(variable[...], dtype=variable.attrs.get("dtype"))
        for name, variable in group.variables.items()
        if name not in group.dimensions
    }
