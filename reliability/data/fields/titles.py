"""The titles under which solvers and people export a field's columns."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from nitinol.reliability.data.fields.field import SIZE_UNITS
from nitinol.reliability.data.tables import Header
from nitinol.reliability.units import LENGTH, STRAIN, STRESS, LoadKind, fold

Shear = Literal["engineering", "tensor"]
_AMPLITUDE = "amplitude amp ampl alternating alt"
# One part of the strain would understate a transforming point, or pass for an instant.
_PARTS = "elastic inelastic plastic thermal creep transformation"
_STRAIN_NAMES = "le|ne|e|eps|ε|strain|epto|gamma|γ"
_STRESS_NAMES = "s|sig|sigma|σ|stress"
QUANTITY = re.compile(rf"(?<![^\W\d_])(?:{_STRAIN_NAMES}|(?P<stress>{_STRESS_NAMES}))(?![^\W\d_])")
_COMPONENT = re.compile(
    rf"(?<![^\W\d_])(?P<name>{_STRAIN_NAMES}|(?P<stress>{_STRESS_NAMES}))[ _.]?"
    r"(?P<axes>[123]{2}(?!\d)|[xyz]{2}(?![a-z])|(?:(?<=epto)|(?<=s))[xyz](?![a-z]))"
)
# Abaqus and Ansys write engineering shear strains under these names.
_ENGINEERING = ("le", "ne", "epto", "gamma", "γ")
# In a title, this word says that a shear is a component of the tensor, whatever its name.
TENSORIAL = "tensorial"
SECTION = Header("section point")
_FACES = r"sneg|spos|top|bottom|bot|inner|outer|(?:section[ _]?point|sp|layer|@loc)[ _=]*\d+"
_POSITIONS = {"11": 0, "22": 1, "33": 2, "12": 3, "13": 4, "23": 5}

_PLACE = "(?:coord(?:inate)?s?|coor|cent(?:roid|er|re)?|loc(?:ation)?|pos(?:ition)?|node|global)"
# Abaqus counts its axes from 1, and ParaView from 0.
_AXIS = re.compile(
    rf"(?:{_PLACE}*([xyz]){_PLACE}*|(?:coord|coor)+([123])|points([012]))(?:{'|'.join(LENGTH)})?"
)


def _names_range(header: Header) -> bool:
    return header.has("range delta") or "δ" in header.key or "peaktopeak" in header.key


def is_range(header: Header) -> bool:
    """Whether it holds twice the amplitude, unlike ``Δε/2`` or ``half range``."""
    halved = header.has(f"{_AMPLITUDE} half semi") or re.search(r"/ ?2|½", header.text)
    return _names_range(header) and not halved


def _is_cyclic(header: Header) -> bool:
    cyclic = header.has(_AMPLITUDE) or _names_range(header)
    return cyclic and not header.has(f"mean shear {_PARTS}") and component(header) is None


def _is_stress(header: Header) -> bool:
    return header.has("stress") or bool(header.factors(STRESS)) or "σ" in header.key


def _is_size(header: Header, words: str, units: dict[str, float]) -> bool:
    by_unit = header.has("size") and bool(header.factors(units))
    return (header.has(words) or by_unit) and not header.has("fraction martensite total")


AMPLITUDES: dict[LoadKind, Callable[[Header], bool]] = {
    "strain": lambda h: (
        h.key.removesuffix("pct") in ("cycea", "ea", "εa", "epsa", "epsilona")
        or (_is_cyclic(h) and not _is_stress(h) and not h.has("force displacement"))
    ),
    "stress": lambda h: (
        h.key in ("cycsa", "sa", "σa", "sigmaa") or (_is_cyclic(h) and _is_stress(h))
    ),
}
# The short keys are those of Confluent's ivolResults.py.
TITLES: dict[str, Callable[[Header], bool]] = {
    "mean_strain": lambda h: (
        h.key.removesuffix("pct") in ("cycem", "em", "εm", "epsm", "mean", "meanstrain")
        or (h.has("mean") and h.has("strain eps ε") and not h.has(_AMPLITUDE))
    ),
    "pre_strain": lambda h: (
        h.key == "pree" or h.has("prestrain") or (h.has("pre crimp") and h.has("strain"))
    ),
    "volume": lambda h: (
        h.key == "ldv" or _is_size(h, "volume vol volu ivol evol", SIZE_UNITS["volume"])
    ),
    "area": lambda h: _is_size(h, "area", SIZE_UNITS["area"]),
    "region": lambda h: (
        h.has("region zone") or h.key in ("set", "elset", "part", "partinstancename", "component")
    ),
    "instant": lambda h: h.key in ("instant", "frame", "time", "increment"),
}
_NUMBERS = {
    "element": "el elem element elementlabel elementnumber elementid eid",
    "node": "node nodelabel nodenumber nodeid nid",
    "point": "ip int intpt integrationpoint point pointid id",
}


def is_martensite(header: Header) -> bool:
    return header.has("martensite") or header.key in ("ldm", "ulm")


def is_step(header: Header) -> bool:
    """Solvers count frames anew in each step."""
    return header.key in ("step", "loadstep")


def number_name(header: Header) -> str | None:
    """What a column of identifying numbers counts."""
    return next((name for name, keys in _NUMBERS.items() if header.key in keys.split()), None)


def axis(header: Header) -> int | None:
    """0, 1 or 2 for a coordinate, as in ``x (mm)``, ``Y Location`` or ``COORD.COOR3``."""
    if (found := _AXIS.fullmatch(header.key)) is None:
        return None
    return "xyz".index(found[1]) if found[1] else int(found[2]) - 1 if found[2] else int(found[3])


@dataclass(frozen=True)
class Component:
    """One component of a tensor, at the instant that the rest of its title names."""

    kind: LoadKind
    position: int
    instant: str
    shear: Shear | None


def spaced(title: str) -> str:
    """A title folded, with ``ldE11`` parted into ``ld e11``."""
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])(?!Pa(?![a-z]))", " ", title))


def component(header: Header) -> Component | None:
    """The tensor component in titles such as ``LE11_systole``, ``ldS33`` or ``strain_xy (2)``."""
    title = spaced(header.text)
    if (found := _COMPONENT.search(title)) is None:
        return None
    axes = sorted((2 * found["axes"])[:2].translate(str.maketrans("xyz", "123")))
    rest = re.findall(r"[^\W_]+(?:/[^\W_]+)?", f"{title[: found.start()]} {title[found.end() :]}")
    words = [w for w in rest if w not in STRAIN and w not in STRESS and w != found["name"]]
    if set(words) & {*_PARTS.split(), *_AMPLITUDE.split(), "mean", "range"}:
        return None
    return Component(
        "stress" if found["stress"] else "strain",
        _POSITIONS["".join(axes)],
        " ".join(word for word in words if word != TENSORIAL),
        "tensor"
        if TENSORIAL in words
        else "engineering"
        if found["name"] in _ENGINEERING
        else None,
    )


def is_size(header: Header) -> bool:
    return TITLES["volume"](header) or TITLES["area"](header)


def is_section(header: Header) -> bool:
    """Whether the column says where in a shell's thickness each row lies."""
    return header.key in ("sectionpoint", "sectionpt", "secpt", "sectpt")


def section(header: Header, middle: bool = False) -> tuple[str, Header] | None:
    """The section point in a title such as ``LE11 SNEG``, and the title without it."""
    title = spaced(header.text)
    found = re.search(rf"(?<![^\W_])(?:{'mid|middle' if middle else _FACES})(?![^\W_])", title)
    if found is None:
        return None
    rest = re.sub(r"[(\[] *[)\]]", "", f"{title[: found.start()]} {title[found.end() :]}")
    stem = Header(" ".join(rest.split()).strip("_-:@ "), header.unit_row)
    loads = (*AMPLITUDES.values(), TITLES["mean_strain"], TITLES["pre_strain"])
    is_load = component(stem) or any(test(stem) for test in loads)
    return (found[0], stem) if is_load or is_size(stem) or is_martensite(stem) else None


def recognises(header: Header) -> bool:
    """Whether a field could use this column."""
    tests = (*AMPLITUDES.values(), *TITLES.values(), is_martensite, is_step, number_name, component)
    placed = is_section(header) or section(header) or section(header, middle=True)
    return any(test(header) for test in tests) or bool(placed) or axis(header) is not None
