"""Titles of columns that count cycles, and the scale that they state."""

import math
import re

from nitinol.reliability.data.tables import Header
from nitinol.reliability.units import LIFE

_SCALE_WORDS = {"thousand", "thousands", "million", "millions", "billion", "billions"}
_PREFIXES = {"k": 1e3, "kilo": 1e3, "m": 1e6, "mega": 1e6, "giga": 1e9, "hundreds": 1e2}
_NOT_A_LIFE = (
    "rate per hz rpm speed frequency limit target planned log log10 lg ln mode stress strain "
    "predicted expected required since"
)
_TIME_WORDS = (
    "h hr hrs hour hours s sec secs second seconds min minutes day days weeks years blocks"
)
_SCALE = re.compile(
    r"(?:[x×*/] ?|(?<![\w.,^]))(?:(?:10\^|1e\+?)(\d{1,2})|1((?:,?000)+))(?![\d.,])"
    r"|(?<= )x?e\+?(\d)\b"
)
# As in "Cycles (runout at 10 million)", which states no scale.
_RUNOUT_CLAUSE = re.compile(
    r"(?:run.?outs?|stopped|max|up to)[ .:=@>]*(?:at )?\d[\d.,e+^x× ]*(?:[mb]illion|[km]\b)?"
)
_HARMLESS = {"n", "nf", "f", "no", "nr", "of", "to", "at", "or", "in", "end", "max", "x", "l", "u"}


def is_life_title(header: Header) -> bool:
    """Whether a column with this title counts cycles."""
    counts = header.words & LIFE.keys() - _SCALE_WORDS
    named = counts or header.has("life lives lifetime nf") or header.key in ("n", "nf", "2nf")
    forces = header.key == "load" or (header.has("force load") and "n" in header.bracketed)
    rate = re.search(r"/ ?(?:min|s|sec|h|hr|day)\b", header.spelt)
    other = header.has(_NOT_A_LIFE) or header.key.startswith("runout")
    return bool(named) and not (other or forces or rate)


def is_start_title(header: Header) -> bool:
    """Whether the title is that of the last inspection that found the specimen whole."""
    inspected = header.has("last previous") and header.has("inspection inspected check checked")
    counted = is_life_title(header) and (header.has("lower l intact") or inspected)
    return counted or header.key in ("lastintact", "intactat")


def cycles_per_unit(header: Header) -> float | None:
    """How many cycles a 1 under this title stands for; None if the title is unclear."""
    title = _RUNOUT_CLAUSE.sub("", header.spelt.replace("_", " "))
    scales = {
        10.0 ** (zeros.count("0") or int(power or short))
        for power, zeros, short in _SCALE.findall(re.sub(r"[(\[]", " ", title))
    }
    title = _SCALE.sub(" ", re.sub(r"[(\[]", "( ", title))
    rest = Header(title)
    words = rest.words | (header.words & LIFE.keys() - _SCALE_WORDS)
    factors = {LIFE[word] for word in words if word in LIFE}
    scales |= {factor for factor in factors if factor > 1}
    scales |= {factor for word, factor in _PREFIXES.items() if word in words}
    halved = 0.5 in factors or header.key == "2nf" or header.has("half")
    inside = {w for part in (*rest.bracketed, header.unit_row) for w in Header(part).words}
    unknown = {w for w in inside & words if len(w) <= 3} - {*LIFE, *_HARMLESS, *_PREFIXES}
    timed = rest.has(_TIME_WORDS) and not factors
    numbered = re.search(r"\b10|\d{3}|\de-?\d|\d ?[kmb]\b|\d ?(?:thou|[mb]illion)", title)
    if (
        unknown
        or timed
        or numbered
        or rest.has("mio mil mln bn ten tens hundred tausend")
        or len(scales) > 1
    ):
        return None
    return math.prod(scales) * (0.5 if halved else 1.0)
