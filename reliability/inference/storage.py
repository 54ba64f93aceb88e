"""Posteriors on disk, as NetCDF that ArviZ reads. Neither PyMC nor ArviZ is needed here."""

import io
import json
import re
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
from nitinol.reliability.inference.values import effect_name
from nitinol.reliability.version import release

FORMAT_VERSION = 3
# The further posteriors that a file may hold, and the prefix of each one's groups.
_BESIDE = {"whole": "unexcluded_", "alone": "unborrowed_"}
_BY_DRAW = ("chain", "draw")
# A variable's name, to the name and the labels of its last axis.
Axes = Mapping[str, tuple[str, NDArray[Any]]]


@dataclass(frozen=True, eq=False)
class Stored:
    """A posterior as it is kept: its kind, its draws, what JSON can hold, and its numeric data.

    If specimens were excluded, ``whole`` is the posterior with them. If it borrows from earlier
    tests, ``alone`` is the one without.
    """

    kind: str
    draws: Draws
    description: Mapping[str, Any]
    arrays: Mapping[str, NDArray[Any]]
    whole: "Stored | None" = None
    alone: "Stored | None" = None


def write(stored: Stored, path: Path, log_likelihood: NDArray[Any] | None = None) -> None:
    """Write the file whole, or not at all."""
    # Built in memory, because HDF5 does not recover from a disk that fills under it.
    content = encoded(stored, log_likelihood)
    with replacing(path) as temporary:
        temporary.write_bytes(content)


def encoded(stored: Stored, log_likelihood: NDArray[Any] | None) -> bytes:
    """The file's content. The log-likelihood, (draws, observations), is only for ArviZ."""
    import h5netcdf

    content = io.BytesIO()
    with h5netcdf.File(content, "w") as file:
        file.attrs["nitinol_format"] = FORMAT_VERSION
        file.attrs["nitinol_release"] = release()
        _write_posterior(file, stored, "")
        if log_likelihood is not None:
            terms = stored.draws.by_chain(log_likelihood)
            rows = {"observed": ("observation", np.arange(terms.shape[-1]))}
            _write_group(file, "log_likelihood", {"observed": terms}, _BY_DRAW, rows)
    return content.getvalue()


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
            "compiler_failure": draws.compiler_failure,
        }
    )
    _write_group(file, f"{prefix}posterior", draws.parameters, _BY_DRAW, _group_axes(draws))
    _write_group(
        file,
        f"{prefix}sample_stats",
        {"diverging": draws.diverging, **draws.statistics},
        _BY_DRAW,
        {},
    )
    _write_group(file, f"{prefix}observed_data", stored.arrays, (), {})
    for name, own in _BESIDE.items():
        if beside := getattr(stored, name):
            _write_posterior(file, beside, prefix + own)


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
        stats.pop("diverging"),
        Diagnostics(**diagnostics | {"sampling": Sampling(**diagnostics["sampling"])}),
        screening
        and Screening(tuple(map(tuple, screening["chances"])), tuple(screening["doubtful"])),
        stats,
        about.get("compiler_failure"),
    )
    beside = {
        name: _read_posterior(file, prefix + own)
        for name, own in _BESIDE.items()
        if f"{prefix}{own}posterior" in file
    }
    return Stored(about["kind"], draws, about["description"], arrays, **beside)


def _group_axes(draws: Draws) -> Axes:
    """Each group effect lies along its column's levels, and then a new group."""
    axes: dict[str, tuple[str, NDArray[Any]]] = {}
    taken = {*_BY_DRAW, *draws.parameters}
    for factor, (column, levels) in enumerate(draws.groups.items()):
        name, new = re.sub(r"\W", "_", column) or "group", "(new)"
        while name in taken:
            name += "_"
        while new in levels:
            new = f"({new})"
        taken.add(name)
        # HDF5 holds neither a null character nor half of a surrogate pair.
        texts = [x.encode(errors="replace").decode().replace("\0", " ") for x in (*levels, new)]
        axes |= {effect_name(n, factor): (name, np.array(texts, object)) for n in draws.priors}
    return axes


def _write_group(
    file: Any, name: str, arrays: Mapping[str, NDArray[Any]], shared: tuple[str, ...], axes: Axes
) -> None:
    import h5py

    group = file.create_group(name)
    for variable, array in arrays.items():
        own = (f"{variable}_dim_{axis}" for axis in range(array.ndim - len(shared)))
        axis, labels = axes.get(variable, ("", np.array([])))
        dimensions = (*shared, *([axis] if axis else own))
        for dimension, length in zip(dimensions, array.shape, strict=True):
            if dimension not in group.dimensions:
                group.dimensions[dimension] = length
                if dimension in shared:
                    group.create_variable(dimension, (dimension,), data=np.arange(length))
                elif dimension == axis:
                    kind = h5py.string_dtype() if labels.dtype == object else labels.dtype
                    group.create_variable(axis, (axis,), kind)[:] = labels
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
