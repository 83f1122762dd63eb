"""Reshapes the MathML of an author's LaTeX to look as TeX sets it, and to fit the page."""

import re
from copy import copy
from xml.etree.ElementTree import Element

from calc.typeset.boxes import text_width

_LINE = 36  # ems
_RELATIONS = "=<>≤≥≈≠"
_LEVELS = {**dict.fromkeys(_RELATIONS, 0), **dict.fromkeys("+−-±", 1), **dict.fromkeys("·⋅×*", 2)}
_OPENING = "([{|‖"


def respelt(latex: str) -> str:
    """Returns the LaTeX in the environments that the converter knows, with 0,5 as one number."""
    if re.search(r"(?<!\\)&|\\\\", latex) and "\\begin" not in latex:
        name = "aligned" if re.search(r"(?<!\\)&", latex) else "gathered"
        latex = f"\\begin{{{name}}}{latex}\\end{{{name}}}"
    latex = re.sub(r"(\\(?:begin|end))\{(?:aligned|align|split)\}", r"\1{align*}", latex)
    latex = re.sub(r"(\\(?:begin|end))\{gather(?:ed|\*)?\}", r"\1{matrix}", latex)
    return re.sub(r"(\\(?:text\w*|mbox)\{[^}]*\})|(?<=\d),(?=\d)", lambda m: m[1] or "{,}", latex)


def reshape(root: Element, *, breaks: bool) -> None:
    """Mends decimal commas and the brackets of matrices, and breaks a long formula if it may."""
    for element in list(root.iter()):
        if element.tag == "mrow" and [child.text for child in element] == [","]:
            element.clear()
            element.tag, element.text = "mn", ","
        _fence_tables(element)
    if breaks and len(root) == 1:
        _break(root[0])


def _fence_tables(parent: Element) -> None:
    for index in range(len(parent) - 2, 0, -1):
        before, table, after = [*parent[index - 1 : index + 2], *[Element("")] * 3][:3]
        is_bare = before.tag == after.tag == "mo" and not (before.attrib or after.attrib)
        if table.tag == "mtable" and is_bare and f"{before.text}" in _OPENING:
            for mark, form in ((before, "prefix"), (after, "postfix")):
                mark.attrib.update(stretchy="true", fence="true", form=form)
            parent[index - 1 : index + 2] = [_holding("mrow", [before, table, after])]


def _holding(tag: str, children: list[Element], **attributes: str) -> Element:
    element = Element(tag, attributes)
    element.extend(children)
    return element


def _break(formula: Element) -> None:
    if len(formula) == 1 and formula[0].tag == "mtable" and formula[0].get("displaystyle"):
        formula[0][:] = [piece for row in formula[0] for piece in _broken_row(row)]
    elif _width(formula) > _LINE:
        row = _holding("mtr", [_holding("mtd", list(formula), columnalign="left")])
        formula[:] = [_holding("mtable", _broken_row(row), displaystyle="true")]


def _broken_row(row: Element) -> list[Element]:
    """The last cell goes on in further rows, under itself."""
    *heads, last = list(row) or [Element("mtd")]
    first, *others = _lines(list(last), max(_LINE - sum(map(_width, heads)), _LINE / 2))
    blanks = [Element("mtd", head.attrib) for head in heads]
    return [
        _holding("mtr", [*before, _holding("mtd", line, **last.attrib)])
        for before, line in ((heads, first), *((blanks, line) for line in others))
    ]


def _lines(items: list[Element], limit: float) -> list[list[Element]]:
    """Breaks at the weakest operator near a line's end, and repeats it."""
    lines, start = [], 0
    while (end := _break_at(items, start, limit)) is not None:
        items[end] = sign = copy(items[end])
        sign.text = "×" if _LEVELS[sign.text or ""] == 2 else sign.text
        lines.append([*items[start : end + 1], Element("mi")])
        start = end
    lines.append(items[start:])
    return [lines[0], *([Element("mi"), *line] for line in lines[1:])]  # so a sign stays binary


def _break_at(items: list[Element], start: int, limit: float) -> int | None:
    best: tuple[float, int] | None = None
    used, depth = 0.0, 0
    for index, item in enumerate(items[start:], start):
        used += _width(item)
        if used > limit and best:
            return best[1]
        depth += (item.text in ("(", "[")) - (item.text in (")", "]"))
        if item.text in _LEVELS and index > start + 1:
            merit = used / limit - (_LEVELS[item.text] + 3 * depth) / 3 - (used < limit / 6)
            best = max(best or (merit, index), (merit, index))
    return None


def _width(element: Element) -> float:
    parts = list(map(_width, element))
    if element.tag in ("mfrac", "mtable", "mover", "munder", "munderover"):
        return max(parts, default=0) + 0.2
    if element.tag in ("msub", "msup", "msubsup"):
        return parts[0] + 0.75 * max(parts[1:])
    if element.text in _LEVELS:
        return 0.75 if _LEVELS[element.text] == 2 else 1.3
    return text_width(element.text or "") + sum(parts) + (element.tag in ("msqrt", "mroot"))
