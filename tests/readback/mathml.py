"""Reads the displayed formulas of an HTML note."""

import re
from xml.etree import ElementTree

from readback.marks import Line, Mark, fraction, gap, glyphs, rejoined, root, scripts

_PARTS = re.compile(
    r'(?P<formula><div class="lines">)|<span class="case(?: unsaid)?">(?P<case>.*?)</span>'
    r'|<div class="row">(?P<row><math displaystyle="true">.*?)</div>',
    re.DOTALL,
)
_ACCENTS = {"¯": "\u0304"}
_SHAPES = {
    "mfrac": fraction,
    "msub": scripts,
    "munder": scripts,
    "msubsup": scripts,
    "msup": lambda base, above: scripts(base, above=above),
}


def mathml_lines(html):
    """Every line that the note calculates, those of hidden cases too. An author's LaTeX is left out."""
    lines, formula, case, rows = [], 0, "", []

    def close():
        lines.extend(Line(formula, case, marks) for marks in rejoined(rows))
        rows.clear()

    for part in _PARTS.finditer(html):
        if part["row"]:
            rows.append(_marks(ElementTree.fromstring(part["row"])))
        else:
            close()
            formula, case = formula + bool(part["formula"]), part["case"] or ""
    close()
    return lines


def _marks(element):
    tag, text = element.tag, element.text or ""
    inner = [_marks(child) for child in element]
    if tag in _SHAPES:
        return (_SHAPES[tag](*inner),)
    if tag == "msqrt":
        return (root(sum(inner, ())),)
    if tag == "mroot":
        return (root(inner[0])._replace(text=element[1].text),)
    if tag == "mover":
        return (inner[0][0]._replace(text=inner[0][0].text + _ACCENTS[element[1].text]),)
    if tag == "mspace":
        return (gap(float(element.get("width").removesuffix("em"))),)
    if tag == "mo":
        return (Mark("sign", text),)
    if tag == "mi":
        return (glyphs(text, "name" if element.get("mathvariant") == "normal" else "letter"),)
    if tag in ("mn", "mtext") and not inner:
        return (glyphs(text, "words"),)
    assert tag in ("math", "mrow", "mtext", "a"), f"unknown element {tag}"
    return sum(inner, ())
