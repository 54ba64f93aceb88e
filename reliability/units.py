"""Units at the edges. Inside, strain is a fraction, stress is MPa, size is mm, life is cycles."""

import math
import re
import unicodedata
from typing import Any, Literal

from nitinol.reliability.errors import InputError

# "strain", "stress", or a test's own load with its unit, such as "force (N)".
LoadKind = str


def _spellings(*groups: tuple[float, str]) -> dict[str, float]:
    return {word: factor for factor, words in groups for word in words.split("|")}


STRAIN = _spellings(
    (1e-2, "%|pct|percent|per cent|perc"),
    (1.0, "fraction|mm/mm|m/m|in/in|-"),
    (1e-3, "millistrain|‰|mm/m|permille|per mille"),
    (1e-6, "microstrain|microstrains|ustrain|μstrain|με|ue|μe|μm/m|um/m|μin/in|uin/in"),
)
STRESS = _spellings(
    (1.0, "mpa|n/mm2|n/mm^2|mn/m2|mn/m^2"),
    (1e3, "gpa"),
    (1e-3, "kpa"),
    (1e-6, "pa"),
    (6.894757293168, "ksi"),
    (6.894757293168e-3, "psi"),
)
LENGTH = _spellings(
    (1.0, "mm"),
    (1e-3, "um|μm|micron|microns"),
    (10.0, "cm"),
    (1e3, "m"),
    (25.4, "in|inch|inches"),
)
LIFE = _spellings(
    (1.0, "cycles|cycle|cyc|revolutions"),
    (0.5, "reversals|reversal|2nf|2n"),
    (1e3, "kilocycles|kilocycle|kcycles|kcycle|kcyc|kc|thousand|thousands"),
    (1e6, "megacycles|megacycle|mcycles|mcycle|mcyc|million|millions"),
    (1e9, "gigacycles|billion|billions"),
)
_PER_YEAR = _spellings(
    (1.0, "year"), (365.25, "day"), (525_960.0, "bpm|min|minute"), (31_557_600.0, "hz|s|second")
)
# Loads that stay in the unit of their file. Each unit has its symbol, its size and its spellings.
_LENGTHS = (
    *(("mm", 1.0, "mm"), ("µm", 1e-3, "um|μm|micron|microns"), ("cm", 10.0, "cm")),
    *(("m", 1e3, "m"), ("in", 25.4, "in|inch|inches")),
)
_OWN_UNITS: dict[str, tuple[tuple[str, float, str], ...]] = {
    "displacement": _LENGTHS,
    "force": (
        *(("N", 1.0, "n|newton|newtons"), ("kN", 1e3, "kn"), ("mN", 1e-3, "mn")),
        *(("lbf", 4.4482216152605, "lbf|lb|lbs"), ("kip", 4448.2216152605, "kip|kips")),
        *(("gf", 0.00980665, "gf"), ("kgf", 9.80665, "kgf")),
    ),
    "torque": tuple(
        (symbol, size, "|".join(mark.join(p.split()) for p in parts for mark in ("", *" ·⋅.-*")))
        for symbol, size, *parts in (
            *(("N·mm", 1.0, "n mm"), ("mN·m", 1.0, "mn m"), ("N·cm", 10.0, "n cm")),
            *(("N·m", 1e3, "n m"), ("lbf·in", 112.984829, "lbf in", "in lbf", "lb in", "in lb")),
            ("ozf·in", 7.0615518, "ozf in", "oz in", "in oz"),
        )
    ),
    "pressure": (
        *(("mmHg", 0.133322387, "mmhg|mm hg|torr"), ("kPa", 1.0, "kpa"), ("Pa", 1e-3, "pa")),
        *(("MPa", 1e3, "mpa"), ("bar", 100.0, "bar"), ("psi", 6.894757293168, "psi")),
        ("atm", 101.325, "atm"),
    ),
    "angle": (("deg", 1.0, "deg|degree|degrees|°"), ("rad", 180 / math.pi, "rad|radian|radians")),
    # A share of the diameter has no size in mm.
    "diameter change": (*_LENGTHS, ("%", math.nan, "%|pct|percent")),
}
OWN_LOADS = {
    name: {word: symbol for symbol, _, words in units for word in words.split("|")}
    for name, units in _OWN_UNITS.items()
}
"""For each such load, the symbol that each spelling of a unit stands for."""
ALL_UNITS = frozenset(
    {*STRAIN, *STRESS, *LENGTH, *LIFE, *(word for units in OWN_LOADS.values() for word in units)}
    - {"n", "nm"}
)

# About the strength of the strongest steel wire, and three times nitinol's.
STRONGEST_MPA = 5000.0
# Above this a bare number is far likelier a percentage with its sign forgotten.
# A crimp can pass 10 %, and must read back as the fraction that it is stored as.
LARGEST_BARE_AMPLITUDE, _LARGEST_BARE_STRAIN = 0.1, 0.2
_LARGEST_SCATTER = 0.5
_LOOK_ALIKES = str.maketrans("−–∆⁄", "--δ/")
_QUANTITY = re.compile(r"([-+]?(?:\d{1,3}(?:,\d{3})+|\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(.*)")


def fold(text: str) -> str:
    """Text without the differences of case, spacing and typography that carry no meaning."""
    if text.isascii():
        return " ".join(text.lower().split())
    # Normalising alone would turn 10⁹ into 109.
    marked = re.sub("(?<=10)(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹])", "^", text)
    plain = unicodedata.normalize("NFKC", marked).casefold().translate(_LOOK_ALIKES)
    return " ".join("".join(c for c in plain if unicodedata.category(c) != "Cf").split())


def with_exponent(text: str) -> str:
    """Folded text with ``10^9`` and ``4 x 10^8`` written as ``1e9`` and ``4e8``."""
    text = re.sub(r"(?<=\d) ?[x×*·] ?10(?:\^|\*\*)", "e", fold(text))
    return re.sub(r"^10(?:\^|\*\*)", "1e", text)


def split_quantity(value: float | str, what: str) -> tuple[float, str]:
    """The number and the unit of text such as ``0.4%``, ``270 MPa`` or ``4e8``."""
    text = with_exponent(str(value))
    match = None if text.startswith("0,") else _QUANTITY.fullmatch(text)
    number = float(match[1].replace(",", "")) if match else math.nan
    if match is None or not math.isfinite(number):
        raise InputError(f"The {what} '{value}' is not a number.", "Write it like 0.4% or 4e8.")
    return number, match[2]


def parse_quantity(value: float | str, units: dict[str, float], what: str) -> float:
    """A quantity in the internal unit, which a bare number is taken to be in already."""
    number, unit = split_quantity(value, what)
    if unit and unit not in units:
        usual = {factor: word for word, factor in reversed(units.items())}
        raise InputError(
            f"The {what} '{value}' has a unit that does not fit.",
            "Use one of: " + ", ".join(reversed(usual.values())) + "." if units else "Give none.",
        )
    # Rounding makes 0.45% the same float as 0.0045.
    return float(f"{number * units.get(unit, 1.0):.15g}")


def parse_strain(
    value: float | str, what: str = "strain", largest_bare: float = _LARGEST_BARE_STRAIN
) -> float:
    """A strain of either sign, as a fraction. Above ``largest_bare``, it needs its unit."""
    strain = parse_quantity(value, STRAIN, what)
    if not split_quantity(value, what)[1] and abs(strain) > largest_bare:
        raise InputError(
            f"The {what} {value} has no unit, and as a fraction it would be {100 * strain:g} %.",
            f"Write {value}% if you mean percent.",
        )
    return strain


def load_name(kind: LoadKind) -> str:
    """What the load is, as in "force"."""
    return kind.partition(" (")[0]


def load_unit(kind: LoadKind) -> str:
    """The unit in which the load is printed."""
    return {"strain": "%", "stress": "MPa"}.get(kind) or kind.partition(" (")[2].removesuffix(")")


def load_units(kind: LoadKind) -> dict[str, float]:
    """The factor from each unit that such a load may be written in, to the one that it has."""
    if kind in ("strain", "stress"):
        return STRAIN if kind == "strain" else STRESS
    units = _OWN_UNITS.get(load_name(kind), ())
    own = next((unit for unit in units if unit[0] == load_unit(kind)), None)
    if own is None:
        remedy = f"Write strain, stress, or one of {', '.join(OWN_LOADS)} as in 'force (N)'."
        raise InputError(f"There is no kind of load '{kind}'.", remedy)
    others = ((size / own[1], words) for _, size, words in units if not math.isnan(size / own[1]))
    return _spellings((1.0, own[2]), *others)


def require_strain_or_stress(kind: LoadKind, needing: str) -> None:
    """Refuse lives against a test's own load, which says nothing of the material's strain."""
    if kind not in ("strain", "stress"):
        raise InputError(
            f"These lives are given against {load_name(kind)}, which holds only for parts of the "
            f"tested shape. {needing} needs the strains in the material.",
            "Convert the lives with --strain-table, from a finite-element model of the specimen.",
        )


def parse_load(value: float | str, kind: LoadKind, what: str = "load") -> float:
    """A strain amplitude as a fraction, a stress amplitude in MPa, or another in its own unit."""
    name, units = load_name(kind), load_units(kind)
    what = f"{what} (a{'n' if name == 'angle' else ''} {name} amplitude)"
    if kind == "strain":
        load = parse_strain(value, what, LARGEST_BARE_AMPLITUDE)
    else:
        load = parse_quantity(value, units, what)
    if load <= 0:
        raise InputError(f"The {what} must be above zero, not {value}.")
    # Numbers also come from searches, which may go further than any user would.
    if isinstance(value, str) and load > {"stress": STRONGEST_MPA, "strain": 0.2}.get(kind, load):
        raise InputError(f"No metal could bear the {what} of {value}.", "Check its unit.")
    return load


def parse_loads(values: Any, kind: LoadKind) -> Any:
    """An array of loads, from numbers as they are or from text as ``parse_load`` reads it."""
    import numpy as np

    if np.asarray(values).dtype.kind in "iuf":
        return np.atleast_1d(np.asarray(values, dtype=float))
    return np.array([parse_load(value, kind) for value in np.ravel(np.array(values, dtype=object))])


def parse_cycles(value: float | str, what: str = "number of cycles") -> float:
    """A life in cycles, which may be written as a time at a rate: ``10 years at 72 bpm``."""
    if span := re.fullmatch(r"(.+?) ?years? at (.+?) ?(?:per |/ ?)?([a-z]+)", fold(str(value))):
        if span[3] not in _PER_YEAR:
            raise InputError(f"The rate in '{value}' has no known unit.", "Use bpm, Hz or per day.")
        years, rate = (parse_quantity(part, LIFE, what) for part in (span[1], span[2]))
        cycles = max(years, 0) * rate * _PER_YEAR[span[3]]
    else:
        cycles = parse_quantity(value, LIFE, what)
    if not 1 <= cycles <= 1e15:
        raise InputError(f"The {what} must lie between 1 and 1e15, not {value}.")
    return cycles


def parse_probability(value: float | str, what: str) -> float:
    """A probability strictly between 0 and 1, from ``0.99`` or ``99%``."""
    probability = parse_quantity(value, {"%": 0.01}, what)
    if not 0 < probability < 1:
        raise InputError(f"The {what} must lie between 0 and 1, not {value}.", "Write 0.95 or 95%.")
    return probability


def parse_scatter(value: float | str, what: str) -> float:
    """The standard deviation of the log of a factor on the load, from ``0.1`` or ``10%``."""
    scatter = parse_quantity(value, {"%": 0.01}, what)
    if not 0 <= scatter <= _LARGEST_SCATTER:
        problem = f"The {what} must lie between 0 and 0.5, not {value}."
        raise InputError(problem, "Write 0.1 or 10% for a tenth.")
    return scatter


def format_load(load: float, kind: LoadKind, digits: int = 3) -> str:
    """A load as engineers read it: strain in percent, and any other in its unit."""
    return f"{format_number(100 * load if kind == 'strain' else load, digits)} {load_unit(kind)}"


def format_number(value: float, digits: int = 3) -> str:
    """Significant digits, with an exponent (``4e8``, ``2.1e-5``) only where it reads better."""
    if not math.isfinite(value):
        return str(value)
    rounded = float(f"{value:.{digits}g}")
    if rounded == 0 or 1e-3 <= abs(rounded) < 1e5:
        return f"{rounded:.12g}"
    mantissa, exponent = f"{rounded:.{digits - 1}e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"


def round_toward(value: float, side: Literal["up", "down"], digits: int = 3) -> float:
    """A positive bound cut to significant digits without moving it to the unsafe side."""
    if value <= 0 or not math.isfinite(value):
        return value
    step = 10.0 ** (math.floor(math.log10(max(value, 1e-300))) - digits + 1)
    steps = round(value / step, 9)
    return step * (math.ceil(steps) if side == "up" else math.floor(steps))
