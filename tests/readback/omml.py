"""Reads the displayed formulas of a Word note."""

import io
import re
import zipfile
from xml.etree import ElementTree

from readback.marks import Line, Mark, fraction, gap, glyphs, rejoined, root, scripts

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
M = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
_SIGNS = ",;^"


def omml_lines(data):
    """Every line of the paragraphs in a formula's style. An author's LaTeX is among them."""
    body = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(data)).read("word/document.xml"))
    cases, formula, is_inside = [], 0, False
    for paragraph in body.iter(f"{W}p"):
        is_formula = paragraph.find(f"{W}pPr/{W}pStyle").get(f"{W}val").endswith("Formula")
        if is_formula:
            formula += not is_inside
            label = paragraph.findtext(f"{W}r/{W}rPr/{W}rStyle[@{W}val='CaseLabel']/../../{W}t")
            if label or not is_inside:
                cases.append((formula, label or "", []))
            cases[-1][2].extend(_row(row) for row in paragraph.findall(f"{M}oMath"))
        is_inside = is_formula and paragraph.find(f"{W}pPr/{W}keepNext") is not None
    return [Line(number, case, marks) for number, case, rows in cases for marks in rejoined(rows)]


def _row(element):
    if element is None:
        return ()
    return tuple(m for child in element if not child.tag.endswith("Pr") for m in _marks(child))


def _marks(element):
    tag = element.tag.removeprefix(M)

    def part(name):
        return _row(element.find(M + name))

    def sign(name):
        text = element.find(f"{M}{tag}Pr/{M}{name}").get(f"{M}val")
        return (Mark("sign", text),) if text else ()

    match tag:
        case "r":
            return _run(element)
        case "box":
            return part("e")
        case "f":
            return (fraction(part("num"), part("den")),)
        case "sSub" | "sSup" | "sSubSup":
            return (scripts(part("e"), part("sub"), part("sup")),)
        case "rad":
            return (root(part("e"))._replace(text="".join(mark.text for mark in part("deg"))),)
        case "d":
            return (*sign("begChr"), *part("e"), *sign("endChr"))
        case "acc":
            (letter,), (accent,) = part("e"), sign("chr")
            return (letter._replace(text=letter.text + accent.text.replace("\u0305", "\u0304")),)
        case "nary":
            limits = part("sub"), part("sup")
            return (scripts(sign("chr"), *limits) if any(limits) else sign("chr")[0], *part("e"))
    raise AssertionError(f"unknown element {tag}")


def _run(element):
    text = element.findtext(f"{M}t").strip("\u200b\u200a")
    if element.find(f"{M}rPr/{M}nor") is None:
        return (glyphs(text, "letter" if text.isalpha() else "sign"),)
    if element.find(f"{W}rPr/{W}i") is not None:
        return tuple(Mark("letter", letter) for letter in text)
    space, text = re.fullmatch(r"([\u2009 ]*)(.*)", text).groups()
    kind = "words" if element.find(f"{W}rPr/{W}rFonts") is None else "name"
    before = (gap(0.17 if space == "\u2009" else 0.3),) if space else ()
    return (*before, glyphs(text, "sign" if text in _SIGNS else kind)) if text else before
