"""A mesh's results as a table, with a row for each of its cells or nodes."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.fields import titles
from nitinol.reliability.data.fields.meshes.files import XDMF, read_grids
from nitinol.reliability.data.fields.meshes.grid import Array, Grid
from nitinol.reliability.data.fields.meshes.mesh import Mesh
from nitinol.reliability.data.fields.meshes.tensors import (
    VTK_ORDER,
    XDMF_ORDER,
    Tensors,
    first_component,
    stated_order,
)
from nitinol.reliability.data.tables import Column, Header, Table
from nitinol.reliability.errors import InputError

Test = Callable[[Header], bool]
Results = dict[Header, NDArray[Any]]
_DUPLICATE_CELL = 1
_SEPARATE = "Save each kind of cell as a field of its own, with ParaView's Extract Cells By Type."


def read_mesh(
    path: Path, is_load: Test, is_needed: Test, varies: Test, order: str | None
) -> tuple[Table, Mesh]:
    """The results on the cells if the load is among them, and otherwise those on the nodes.

    What ``is_needed`` may not be passed over. What ``varies`` is kept at every instant.
    """
    grids, table = read_grids(path), Table(str(path), [], ())
    usual = XDMF_ORDER if path.suffix.lower() in XDMF else VTK_ORDER
    tensors = Tensors(table, usual, () if order is None else stated_order(order))
    at_cells = [_results(grid.on_cells, tensors, is_load, is_needed) for grid in grids]
    at_nodes = [_results(grid.on_nodes, tensors, is_load, is_needed) for grid in grids]
    on_nodes = not any(is_load(header) for step in at_cells for header in step)
    steps, others = (at_nodes, at_cells) if on_nodes else (at_cells, at_nodes)
    results = _over_the_cycle(steps, table, is_load, is_needed, varies)
    unread = list(dict.fromkeys(header for step in others for header in step))
    loads = {header: values for header, values in results.items() if is_load(header)}
    kept = _kept_cells(grids[0], table, loads, on_nodes)
    mesh = Mesh(grids[0].points, grids[0].cells.select(kept), on_nodes, grids[0].version)
    rows = slice(None) if on_nodes else kept
    table.columns = [Column(header, values[rows]) for header, values in results.items()]  # type: ignore[arg-type]
    table.row_numbers = range(len(mesh))
    if loads:
        _account_for(unread, table, on_nodes, is_load, is_needed)
    else:
        # So that the refusal lists them.
        table.columns += [Column(h, np.zeros(len(mesh))) for h in unread if h not in results]  # type: ignore[arg-type]
    return table, mesh


def _results(arrays: list[Array], tensors: Tensors, is_load: Test, is_needed: Test) -> Results:
    found = {Header(a.name): a.values[:, 0] for a in arrays if a.values.shape[1] == 1}
    has_amplitude = any(is_load(header) and not titles.component(header) for header in found)
    vectors: Results = {}
    for array in (array for array in arrays if array.values.shape[1] > 1):
        try:
            columns = tensors.components(array)
        except InputError as error:
            if is_load(first_component(array)) and not has_amplitude:
                raise
            tensors.note(f"{error.problem} It is not read.")
            continue
        for title, values in columns.items():
            if found.setdefault(Header(title), values) is not values:
                raise tensors.table.error(f"Two arrays give '{title}'.", "Keep one of them.")
        for index, values in enumerate(() if columns else array.values.T):
            name = array.components[index] if array.components else ""
            vectors[Header(f"{array.name}: {name or index}")] = values
    # The components of any other array are offered as the load only if there is no other.
    offered = not any(map(is_load, found))
    return found | {
        header: values
        for header, values in vectors.items()
        if (offered or is_needed(header) or titles.section(header)) and not titles.component(header)
    }


def _over_the_cycle(
    steps: list[Results], table: Table, is_load: Test, is_needed: Test, varies: Test
) -> Results:
    """What varies is kept at every step; anything else at its first."""
    if len(steps) == 1:
        return steps[0]
    found: Results = {}
    cyclic = [any(is_load(header) and varies(header) for header in step) for step in steps]
    if any(cyclic) and not all(cyclic):
        problem = f"Instant {cyclic.index(False) + 1} of {len(steps)} has no tensor."
        raise table.error(problem, "Export it at every instant, or leave that instant out.")
    for number, step in enumerate(steps):
        for header, values in step.items():
            if varies(header):
                found[Header(f"{header.text} t{number}")] = values
            elif found.setdefault(header, values) is not values:
                matters = (is_load(header) or is_needed(header)) and values.dtype.kind != "U"
                if matters and not np.array_equal(found[header], values, equal_nan=True):
                    problem = f"'{header.text}' describes a cycle, but differs between instants."
                    raise table.error(problem, "Give the file of the stable cycle alone.")
    return found


def _kept_cells(grid: Grid, table: Table, loads: Results, on_nodes: bool) -> NDArray[np.bool_]:
    """Those of the highest dimension, if the others only mark their faces, edges and corners."""
    own = np.ones(len(grid.cells), dtype=bool)
    for array in grid.on_cells:
        if array.name == "vtkGhostType":
            own = array.values[:, 0].astype(int) & _DUPLICATE_CELL == 0
    if not own.all():
        table.notes.append(f"Ghost cells, which repeat another piece's, are not read: {sum(~own)}.")
    dimensions = grid.cells.dimensions()
    highest = dimensions[own].max(initial=0)
    kept, lower = own & (dimensions == highest), own & (dimensions < highest)
    cells = grid.cells.select(kept)
    if (unsized := cells.unsized()) or not len(cells):
        kinds = ", ".join(f"VTK type {kind}" for kind in unsized) or "none"
        problem = f"The size of these cells cannot be computed: {kinds}."
        raise table.error(problem, "Export a table of points with their sizes.")
    sized = np.bincount(cells.nodes, minlength=len(grid.points)) > 0
    # A beam or a shell has nodes of its own, unlike a face that marks a boundary.
    apart = ~sized[grid.cells.nodes] & np.repeat(lower, grid.cells.counts)
    owners = np.repeat(np.arange(len(lower)), grid.cells.counts)
    lost = grid.cells.nodes[apart] if on_nodes else owners[apart]
    for load in _with_swings(loads) if lower.any() else ():
        size = np.nan_to_num(np.abs(load))
        if size[lost].any() or (not on_nodes and size[lower].max() > size[kept].max()):
            problem = f"Cells of fewer than {highest} dimensions carry a load that would be lost."
            raise table.error(problem, _SEPARATE)
    if lower.any():
        table.notes.append(f"Cells of fewer than {highest} dimensions are not read.")
    if on_nodes and (loose := len(grid.points) - len(np.unique(grid.cells.nodes))):
        table.notes.append(f"Nodes that are in no cell have no size: {loose}.")
    return np.asarray(kept)


def _with_swings(loads: Results) -> list[NDArray[Any]]:
    """Each load, and the range of each of a tensor's components over the instants."""
    numeric = {header: values for header, values in loads.items() if values.dtype.kind != "U"}
    instants: dict[int, list[NDArray[Any]]] = {}
    for header, values in numeric.items():
        if part := titles.component(header):
            instants.setdefault(part.position, []).append(values)
    return [*numeric.values(), *(np.ptp(values, axis=0) for values in instants.values())]


def _account_for(
    unread: list[Header], table: Table, on_nodes: bool, is_load: Test, is_needed: Test
) -> None:
    """Results on the cells where the load is on the nodes, or the other way round."""
    here, there = ("nodes", "cells") if on_nodes else ("cells", "nodes")
    present = {column.header for column in table.columns}
    for header in unread:
        if is_needed(header) and header not in present:
            problem = f"The load is on the {here}, but '{header.text}' is on the {there}."
            remedy = "Export both at the same place, as ParaView's Point Data to Cell Data does."
            raise table.error(problem, remedy)
    passed = [h for h in unread if is_load(h) or titles.recognises(h)]
    if listed := ", ".join(f"'{header.text}'" for header in passed[:12]):
        more = " and others" if len(passed) > 12 else ""
        table.notes.append(
            f"The results on the {here} are read, not {listed}{more} on the {there}."
        )
