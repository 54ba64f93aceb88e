"""Which components of a mesh's array are which of a tensor."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nitinol.reliability.data.fields import titles
from nitinol.reliability.data.fields.meshes.grid import Array
from nitinol.reliability.data.tables import Header, Table
from nitinol.reliability.errors import InputError
from nitinol.reliability.units import fold

VTK_ORDER = ("11", "22", "33", "12", "23", "13")
XDMF_ORDER = ("11", "12", "13", "22", "23", "33")
_FULL = tuple(row + column for row in "123" for column in "123")
_IN_PLANE = {"11", "22", "12"}
_AXES = re.compile(r"(.*?)[ _.(\[]*([123][ ,_]?[123]|[xyz][ ,_]?[xyz]|[xyz])[)\]]?")
_UNIT = re.compile(r" *[(\[][^xyz\d]+[)\]]$")
_ELASTIC_OR_PLASTIC = re.compile(r"(?:ee|pe|ie|ce|the|ep(?:el|pl|th|cr))\b")
# Beyond the rounding of five printed digits.
_ASYMMETRY = 1e-3
_EXAMPLES = {3: "11,22,12", 4: "11,22,33,12", 6: "11,22,33,12,13,23", 9: ",".join(_FULL)}


def stated_order(text: str) -> tuple[str, ...]:
    """The components in ``11,22,33,12,13,23`` or ``xx yy xy``."""
    order = tuple(_parted(word)[1] for word in re.findall(r"[^\s,;]+", text))
    if not _is_tensor(order) or "" in order:
        remedy = "Name each component once, as in --tensor-order 11,22,33,12,13,23."
        raise InputError(f"'{text}' is no order of a tensor's components.", remedy)
    return order


@dataclass(frozen=True)
class Tensors:
    """Names in the file come first, then the ``stated`` order, then the format's ``usual`` one."""

    table: Table
    usual: tuple[str, ...]
    stated: tuple[str, ...] = ()

    def components(self, array: Array) -> dict[str, NDArray[Any]]:
        """The array's columns by title, if it is a total strain or a stress; otherwise none."""
        if not (title := _title(array)):
            return {}
        named = tuple(axes for _, axes in _named(array))
        order = named if _is_tensor(named) else self._unnamed(array, named)
        if order is named and self.stated not in ((), tuple(filter(None, named))):
            self.note("The file names the components, so --tensor-order is not used for them.")
        columns = {axes: array.values[:, place] for place, axes in enumerate(order) if axes}
        if full := set(columns) == set(_FULL):
            skew = max(np.abs(columns[axes] - columns[axes[::-1]]).max() for axes in columns)
            if skew > _ASYMMETRY * np.abs(array.values).max():
                problem = f"The nine components of '{array.name}' are not a symmetric tensor."
                raise self.table.error(problem, "Export the strain itself, or rename the array.")
            columns = {axes: columns[axes] for axes in VTK_ORDER}
        before, after = title
        return {
            f"{before}{axes} {after}".strip() + (f" {titles.TENSORIAL}" if full else ""): values
            for axes, values in columns.items()
        }

    def _unnamed(self, array: Array, named: tuple[str, ...]) -> tuple[str, ...]:
        width = array.values.shape[1]
        if width < 3 or Header(array.name).has("principal invariants direction directions"):
            return ()
        # Writers number the components that nobody named.
        numbered = len({re.sub(r"\d+", "", name) for name in array.components}) <= 1
        known = [axes for axes in named if axes]
        if width == len(self.stated) and (numbered or len(known) < 3):
            self.note(f"An array of {width} components is read as {', '.join(self.stated)}.")
            return self.stated
        if numbered and len(known) < 3:
            if width == len(_FULL):
                return _FULL
            if width == len(self.usual) and not self.stated:
                self.note(f"An array of six components is read as {', '.join(self.usual)}.")
                return self.usual
        remedy = "Export it with six components, named as in XX and XY."
        if len(known) < 3 and width in _EXAMPLES:
            remedy = f"State it, as in --tensor-order {_EXAMPLES[width]}."
        listed = f" ({', '.join(array.components)})" if array.components else ""
        problem = f"The order of the {width} components of '{array.name}'{listed} is not known."
        raise self.table.error(problem, remedy)

    def note(self, note: str) -> None:
        if note not in self.table.notes:
            self.table.notes.append(note)


def _named(array: Array) -> list[tuple[str, str]]:
    """Each component's prefix and axes. Programmers count the axes from 0."""
    names = [_UNIT.sub("", fold(name)) for name in array.components]
    if any(re.search(r"(?<!\d)0[ ,_]?0[)\]]?$", name) for name in names):
        names = [name.translate(str.maketrans("012", "123")) for name in names]
    return [_parted(name) for name in names]


def _parted(name: str) -> tuple[str, str]:
    """``LE13`` as ("le", "13"), and ``X`` as ("", "11"). ``Max`` and ``RZ`` name no axes."""
    found = _AXES.fullmatch(fold(name))
    if found is None or found[1][-1:].isdigit():
        return "", ""
    is_one_word = len(found[2]) == 1 and found[0][-2:-1].isalpha()
    if is_one_word and not (titles.QUANTITY.fullmatch(found[1]) or found[1].startswith("ep")):
        return "", ""
    axes = re.sub(r"\W|_", "", found[2]).translate(str.maketrans("xyz", "123"))
    return found[1], (2 * axes)[:2]


def _is_tensor(order: tuple[str, ...]) -> bool:
    """Plane and shell results may lack 33, and 13 together with 23."""
    named = ["".join(sorted(axes)) for axes in order if axes]
    whole = set(named) >= _IN_PLANE and ("13" in named) == ("23" in named)
    return sorted(filter(None, order)) == list(_FULL) or (whole and len(set(named)) == len(named))


def first_component(array: Array) -> Header:
    """The title that the array's component 11 has, or would have if its order were known."""
    return Header("11 ".join(_title(array) or ()))


def _title(array: Array) -> tuple[str, str] | None:
    """What stands before and after the axes. A component's own prefix, as in LE12, decides."""
    prefix = next((prefix for prefix, axes in _named(array) if axes in ("12", "21")), "")
    if array.values.dtype.kind == "U":
        return None
    if not titles.component(Header(f"e11 {prefix}")):
        return None  # It is only a part of the strain, as in "plastic xy".
    unit = _UNIT.search(fold(array.components[0])) if array.components else None
    title = titles.spaced(array.name) + (unit[0] if unit else "")
    found = titles.QUANTITY.search(title)
    if _ELASTIC_OR_PLASTIC.match(prefix) or _ELASTIC_OR_PLASTIC.match(title.replace("_", " ")):
        return None
    before, after = (title[: found.start()], title[found.end() :]) if found else ("", title)
    own = titles.QUANTITY.fullmatch(prefix)
    # EXY says less than an array's name LE, and SXY may mean a strain.
    if own and not (found and prefix in ("e", "s")):
        before += prefix
    elif found:
        before += found[0]
    return (before, after) if titles.component(Header(f"{before}11 {after}")) else None
