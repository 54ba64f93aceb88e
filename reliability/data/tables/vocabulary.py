"""Words that tell a column's title from a table's title, whatever kind of table it is."""

import re

from nitinol.reliability.data.tables.headers import Header
from nitinol.reliability.units import ALL_UNITS, fold

LOADS = "strain strains stress force load displacement extension torque pressure angle"
COUNTS = "cycles cycle life lives reversals nf n"
QUANTITIES = f"{LOADS} {COUNTS} crack length size area volume diameter temperature time rate"
PARTS_OF_LOADS = "amplitude amp alternating range mean max maximum min minimum peak valley ratio"
PARTS_OF_COUNTS = "failure fracture initiation lower upper last intact broken"
_CHANGING = (
    "max maximum min minimum peak pk p2p ptp pp valley mean average range delta δ double half "
    "semi true log log10 ln logarithmic pre plastic inelastic elastic residual shear rms tens "
    "hundreds thousand thousands million millions billion billions kilo mega reversals predicted "
    "target planned not root sqrt 2a k twice"
)
LABELS = "specimen sample coupon id no nr"
OF_TITLES = "test tests testing study data results fatigue series programme program table report"
SETTINGS = (
    "operator author date comment comments note notes title description method project customer "
    "material machine control mode type units file standard label"
)
"""What the first cell of a row such as "Operator, JS" says."""

_QUALIFYING = f"{_CHANGING} amplitude amp alternating total engineering nominal applied principal"
_GLUE = "of to in at per the x p"
TITLE_WORDS = f"{_QUALIFYING} {QUANTITIES} {PARTS_OF_COUNTS} ratio"
_FAMILIAR = frozenset(f"{TITLE_WORDS} {_GLUE} {LABELS} number count mode".split()) | ALL_UNITS
_MULTIPLIER = re.compile(r"(?:[x×*] ?(?:1,?000[,0]*|1e\+?\d)|[x×*]? ?10\^-?\d+)(?: \D+)?")


def is_multiplier(text: str) -> bool:
    """Whether the cell is such as ``10^3``, ``x1000`` or ``10³ cycles``."""
    return "1" in text and bool(_MULTIPLIER.fullmatch(fold(text)))


def is_power(text: str) -> bool:
    """Whether the cell is a thousand, a million or a billion."""
    return bool(re.fullmatch(r"1(?:,?000)+(?:\.0)?|1e\+?0?[369]", fold(text)))


def is_unit(text: str) -> bool:
    """Whether the cell is a unit, or stands in brackets as one would."""
    bracketed = re.fullmatch(r"[(\[].*[)\]]", text)
    return bool(fold(text) in ALL_UNITS or bracketed or is_multiplier(text))


def is_familiar(text: str) -> bool:
    """Whether every word is one that columns' titles use."""
    return set() < Header(text).words <= _FAMILIAR or is_unit(text)


def only_qualifies(text: str) -> bool:
    """Whether the cell is such as "Peak-to-peak" or "Thousands of": nothing without a title."""
    header = Header(text)
    qualifies = header.has(_QUALIFYING) or header.key == "pp"
    return qualifies and header.words <= {*_QUALIFYING.split(), *_GLUE.split()}


def says_something(text: str) -> bool:
    """Whether any word is one that columns' titles use."""
    return not Header(text).words.isdisjoint(_FAMILIAR - {"of", "to", "in", "at", "the"})


def changing_words(text: str) -> set[str]:
    """The words that change what the numbers below them mean."""
    header = Header(re.sub(r"/ ?min\b", "", text))
    return {*header.words.intersection(_CHANGING.split()), *(["pp"] if header.key == "pp" else [])}
