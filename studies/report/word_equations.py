"""An equation as Word's own, which can be edited there: from TeX, through MathML."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element, fromstring
from xml.sax.saxutils import escape

from latex2mathml.converter import convert

_NAMESPACE = "http://schemas.openxmlformats.org/officeDocument/2006/math"
# Word's element, and its parts in MathML's order.
_LAYOUTS = {
    "mfrac": ("f", "num", "den"),
    "msub": ("sSub", "e", "sub"),
    "msup": ("sSup", "e", "sup"),
    "msubsup": ("sSubSup", "e", "sub", "sup"),
    "munder": ("limLow", "e", "lim"),
    "mover": ("limUpp", "e", "lim"),
    "munderover": ("sSubSup", "e", "sub", "sup"),
}
_LARGE_OPERATORS = ("∑", "∫", "∏")
_BRACKETS = {"(": ")", "[": "]", "|": "|"}


def word_equation(tex: str) -> str:
    """The XML of one ``m:oMath``."""
    return f'<m:oMath xmlns:m="{_NAMESPACE}">{_row(fromstring(convert(tex)))}</m:oMath>'


def _tag(node: Element) -> str:
    return node.tag.rpartition("}")[2]


def _base(node: Element) -> Element:
    """What a subscript or a superscript belongs to."""
    return node[0] if _tag(node) in _LAYOUTS and _tag(node) != "mfrac" else node


def _row(nodes: Iterable[Element]) -> str:
    """A bracket takes in all up to its partner, and a sum or integral the rest of its row."""
    nodes, parts = list(nodes), []
    while nodes:
        node = nodes.pop(0)
        base = _base(node)
        if base.text in _LARGE_OPERATORS:
            end = next((i for i, other in enumerate(nodes) if other.text == "="), len(nodes))
            parts.append(_large(base.text, list(node)[1:], nodes[:end]))
            nodes = nodes[end:]
        elif (end := _partner(node, nodes)) >= 0:
            ends = zip(("beg", "end"), (node.text, _base(nodes[end]).text), strict=True)
            marks = "".join(f'<m:{side}Chr m:val="{mark}"/>' for side, mark in ends)
            enclosed = _within("d", _within("dPr", marks) + _within("e", _row(nodes[:end])))
            # TeX hangs a power on the closing bracket, and Word on the whole.
            parts.append(_single(nodes[end], enclosed) if len(nodes[end]) else enclosed)
            nodes = nodes[end + 1 :]
        else:
            parts.append(_single(node))
    return "".join(parts)


def _partner(opening: Element, rest: list[Element]) -> int:
    """The place of the bracket that closes this one; −1 if there is none."""
    depth, closing = 0, _BRACKETS.get(opening.text or "")
    for place, node in enumerate(rest if closing else ()):
        if _base(node).text == closing and not depth:
            return place
        depth += (node.text == opening.text) - (_base(node).text == closing)
    return -1


def _large(symbol: str, limits: list[Element], operand: list[Element]) -> str:
    lower, upper = (_row(limits[place : place + 1]) for place in (0, 1))
    hidden = "".join(
        f'<m:{name}Hide m:val="1"/>' for name, part in (("sub", lower), ("sup", upper)) if not part
    )
    parts = {
        "naryPr": f'<m:chr m:val="{symbol}"/>{hidden}',
        "sub": lower,
        "sup": upper,
        "e": _row(operand),
    }
    return _within("nary", "".join(_within(*part) for part in parts.items()))


def _single(node: Element, base: str = "") -> str:
    tag = _tag(node)
    if tag in _LAYOUTS:
        (name, *parts), contents = _LAYOUTS[tag], [_row([child]) for child in node]
        return _within(name, "".join(map(_within, parts, [base or contents[0], *contents[1:]])))
    if tag == "msqrt":
        return _within(
            "rad", '<m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>' + _within("e", _row(node))
        )
    if tag == "mspace":
        return _run(
            "\N{EM SPACE}" if node.get("width", "").startswith(("1", "2")) else "\N{THIN SPACE}",
            True,
        )
    if not node.text:
        word = len(node) > 1 and all(each.get("mathvariant") == "normal" for each in node)
        return _run("".join(node.itertext()), True) if word else _row(node)
    named = len(node.text) > 1 and tag in ("mi", "mo")
    plain = (
        named or tag == "mtext" or node.text in "()[]|*{}" or node.get("mathvariant") == "normal"
    )
    return _run(node.text + ("\N{THIN SPACE}" if named else ""), plain)


def _run(text: str, plain: bool) -> str:
    style = "<m:rPr><m:nor/></m:rPr>" if plain else ""
    return _within("r", f'{style}<m:t xml:space="preserve">{escape(text)}</m:t>')


def _within(name: str, content: str) -> str:
    return f"<m:{name}>{content}</m:{name}>"
