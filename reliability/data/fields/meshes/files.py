"""The files that make up a mesh: its pieces, the steps of its series, and its stores of numbers."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePosixPath, PureWindowsPath
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from nitinol.reliability.data.fields.meshes import through_meshio
from nitinol.reliability.data.fields.meshes.grid import INSTALL_VTK, Grid, NeedsVtkError, joined
from nitinol.reliability.data.fields.meshes.vtu import read_vtu
from nitinol.reliability.data.fields.meshes.vtu_arrays import component_names
from nitinol.reliability.errors import InputError

XDMF = (".xdmf", ".xmf")
# What each kind of list may name, which also rules out a list that names itself.
_MEMBERS = {".pvd": (".vtu", ".pvtu", ".vtk"), ".pvtu": (".vtu",)}


def is_mesh(path: Path) -> bool:
    return path.suffix.lower() in (".vtu", ".vtk", *XDMF, *_MEMBERS)


def companions(path: Path) -> list[str]:
    """The files that a mesh needs beside itself, by their paths from its folder."""
    suffix = path.suffix.lower()
    if suffix not in (*XDMF, *_MEMBERS) or not path.is_file():
        return []
    with _refusing(path):
        root = ElementTree.parse(path).getroot()
        if suffix in XDMF:
            stored = [i for i in root.iter("DataItem") if i.get("Format") in ("HDF", "Binary")]
            written = [((i.text or "").strip(), i.get("Format")) for i in stored]
            names = [t.rsplit(":", 1)[0] if form == "HDF" else t for t, form in written]
            return sorted({_within(path, name) for name in names if name})
        found = {name for name, _ in _members(path, root)}
    nested = {str(PurePosixPath(n).parent / c) for n in found for c in companions(path.parent / n)}
    return sorted(found | nested)


def read_grids(path: Path) -> list[Grid]:
    """A grid for each instant, all with the same cells."""
    for name in companions(path):
        if not (path.parent / name).is_file():
            problem, remedy = f"It needs the file '{name}'.", "Keep that file with it."
            raise InputError(problem, remedy, file=str(path))
    with _refusing(path):
        if path.suffix.lower() in XDMF:
            grids = through_meshio.read_xdmf(path)
        else:
            grids = _series(path) if path.suffix.lower() == ".pvd" else [_grid(path)]
    for grid in grids[1:]:
        if len(grid.points) != len(grids[0].points) or not grid.cells.same_as(grids[0].cells):
            problem = "The mesh changes from one instant to another."
            raise InputError(problem, "Export the same cells at each.", file=str(path))
    return grids


def _grid(path: Path) -> Grid:
    with _refusing(path):
        if path.suffix.lower() == ".pvtu":
            return _pieces(path)
        return read_vtu(path) if path.suffix.lower() == ".vtu" else through_meshio.read_legacy(path)


def _pieces(path: Path) -> Grid:
    root = ElementTree.parse(path).getroot()
    grid = joined(_grid(path.parent / name) for name, _ in _members(path, root))
    for tag, arrays in (("PPointData", grid.on_nodes), ("PCellData", grid.on_cells)):
        places = {array.name: place for place, array in enumerate(arrays)}
        for declared in root.iterfind(f".//{tag}/*"):
            if (name := declared.get("Name", "")) not in places:
                raise ValueError(f"its pieces lack the array '{name}'")
            if names := component_names(declared):
                array = arrays[places[name]]
                if array.components not in ((), names) or len(names) != array.values.shape[1]:
                    raise ValueError(f"its pieces have other components of '{name}'")
                arrays[places[name]] = replace(array, components=names)
    return grid


def _series(path: Path) -> list[Grid]:
    """Files with the same time are the parts of one instant."""
    steps: dict[float, dict[object, str]] = {}
    for name, entry in _members(path, ElementTree.parse(path).getroot()):
        time = entry.get("timestep")
        part = tuple(entry.get(key) for key in ("part", "group", "name")) if time else name
        if steps.setdefault(float(time or 0), {}).setdefault(part, name) != name:
            problem = f"Two files have the time {time}, and so could be two parts or two instants."
            remedy = 'Give each DataSet a "part" or a "timestep" of its own.'
            raise InputError(problem, remedy, file=str(path))
    return [joined(_grid(path.parent / n) for n in steps[time].values()) for time in sorted(steps)]


def _members(path: Path, root: Element) -> list[tuple[str, Element]]:
    suffix = path.suffix.lower()
    tag, key = ("DataSet", "file") if suffix == ".pvd" else ("Piece", "Source")
    found = [(_within(path, entry.attrib[key]), entry) for entry in root.iter(tag)]
    if not found:
        raise ValueError("it lists no files")
    if len({(name, entry.get("timestep")) for name, entry in found}) < len(found):
        raise ValueError("it lists a file twice")
    for name, _ in found:
        if PurePosixPath(name).suffix.lower() not in _MEMBERS[suffix]:
            raise ValueError(f"it lists '{name}', which is no {' or '.join(_MEMBERS[suffix])} file")
    return found


def _within(path: Path, name: str) -> str:
    """A mesh may come from anyone, and what it names is read and copied into the results."""
    written, folder = PureWindowsPath(name), path.parent.resolve()
    leaves = written.anchor or ".." in written.parts
    if leaves or not (folder / written.as_posix()).resolve().is_relative_to(folder):
        problem = f"It names '{name}', which is not a path within its own folder."
        remedy = "Put that file in its folder, and name it there by a relative path without '..'."
        raise InputError(problem, remedy, file=str(path))
    return written.as_posix()


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except NeedsVtkError as error:
        problem = f"The mesh cannot be read without VTK ({error})."
        raise InputError(problem, INSTALL_VTK, file=str(path)) from error
    # Parsers let every kind of exception through for a damaged file.
    except Exception as error:
        reason = f"{error} is missing or unknown" if isinstance(error, KeyError) else str(error)
        problem = f"The mesh cannot be read ({reason or type(error).__name__})."
        remedy = "Export it again, or save it from ParaView as a .vtu file or a .pvd series."
        raise InputError(problem, remedy, file=str(path)) from error
