"""An author's LaTeX as Word's equations, by way of the MathML that the HTML gets."""

from xml.etree.ElementTree import Element, fromstring

from calc.formats.docx import omml
from calc.formats.latex import latex_as_mathml

_ACCENTS = dict(zip("¯^~˙¨→", "\u0305\u0302\u0303\u0307\u0308\u20d7", strict=True))
_OPENING, _CLOSING = tuple("([{|‖⟨⌊⌈"), tuple(")]}|‖⟩⌋⌉")
_SCRIPTS = {
    "msub": ("below",),
    "msup": ("above",),
    "msubsup": ("below", "above"),
    "munder": ("below",),
    "mover": ("above",),
    "munderover": ("below", "above"),
}


def latex_as_omml(latex: str, *, display: bool) -> str:
    """Returns the formula as an equation."""
    tree = fromstring(latex_as_mathml(latex, display=display))
    for element in tree.iter("mfrac"):
        element.set("full", "1" * display)
    return omml.equation(_row(list(tree)))


def _row(elements: list[Element]) -> str:
    pieces: list[str] = []
    elements = list(elements)
    while elements:
        element = elements.pop()
        sign = (element[0] if element.tag in _SCRIPTS else element).text or ""
        if sign in omml.LARGE:
            limits = {"below": "", "above": ""} | _indices(element)
            pieces[-1:] = [omml.large_operator(sign, **limits, body=omml.sequence(pieces[-1:]))]
        elif element.tag == "mtable" and elements and elements[-1].text in _OPENING:
            closing = next((c for c in _CLOSING if pieces[-1:] == [omml.words(c)]), "")
            matrix = omml.fenced(elements.pop().text or "", closing, _matrix(element))
            pieces[len(pieces) - bool(closing) :] = [matrix]
        else:
            pieces.append(_piece(element))
    return omml.sequence(pieces[::-1])


def _indices(element: Element) -> dict[str, str]:
    parts = (_row([child]) for child in element[1:])
    return dict(zip(_SCRIPTS.get(element.tag, ()), parts, strict=True))


def _piece(element: Element) -> str:
    match element.tag:
        case "mi" | "mn" | "mo" | "mtext":
            return _token(element)
        case "mspace":
            size = element.get("width", "").removesuffix("em")
            return (
                omml.words(omml.spaces(float(size))) if size.replace(".", "", 1).isdecimal() else ""
            )
        case "mfrac" if element.get("linethickness") == "0":
            above, below = (_row([child]) for child in element)
            return omml.shape("f", {"type": "noBar"}, num=above, den=below)
        case "mfrac":
            above, below = (_row([child]) for child in element)
            return omml.fraction(above, below, is_full_size=bool(element.get("full")))
        case "msqrt":
            return omml.radical(_row(list(element)))
        case "mroot":
            return omml.radical(_row([element[0]]), _row([element[1]]))
        case "mtable":
            return _matrix(element)
    return _scripted(element) if element.tag in _SCRIPTS else _group(list(element))


def _token(element: Element) -> str:
    text, variant = element.text or "", element.get("mathvariant", "")
    if element.tag != "mtext" and (text in omml.OPERATORS or omml.NUMBER.fullmatch(text)):
        return omml.bare(text)
    is_letter = len(text) == 1 and text.isalpha() and not ("Α" <= text <= "Ω" or "Ѐ" <= text <= "џ")
    if element.tag == "mi" and is_letter and variant not in ("normal", "bold"):
        return omml.bare(text)
    is_function = element.tag != "mtext" and len(text) > 1 and text.isalpha()
    return omml.words(text + "\u2009" * is_function, "<w:b/>" * (variant == "bold")) if text else ""


def _group(children: list[Element]) -> str:
    """`\\left` and `\\right` give a row that opens and closes with fences."""
    if len(children) < 2 or not (children[0].get("fence") and children[-1].get("fence")):
        return _row(children)
    opening, closing = ((end.text or "").strip(".") for end in (children[0], children[-1]))
    return omml.fenced(opening, closing, _row(children[1:-1]))


def _scripted(element: Element) -> str:
    base, mark, indices = _row([element[0]]), element[1].text or "", _indices(element)
    if element.tag.startswith("msu"):
        return omml.scripts(base, **indices)
    if element.tag == "mover" and mark in _ACCENTS:
        return omml.accented(base, _ACCENTS[mark])
    if mark in ("⏟", "⏞"):
        side = "top" if element.tag == "mover" else "bot"
        return omml.shape("groupChr", {"chr": mark, "pos": side}, e=base)
    if mark == "―":
        return omml.shape("bar", {"pos": "top" if element.tag == "mover" else "bot"}, e=base)
    for place, limit in indices.items():
        base = omml.shape("limLow" if place == "below" else "limUpp", e=base, lim=limit)
    return base


def _matrix(table: Element) -> str:
    widest = max(table, key=len, default=Element("mtr"))
    columns = "".join(
        '<m:mc><m:mcPr><m:count m:val="1"/>'
        f'<m:mcJc m:val="{side if side in ("left", "right") else "center"}"/></m:mcPr></m:mc>'
        for side in (cell.get("columnalign") for cell in widest)
    )
    rows = (
        [_row(list(cell)) for cell in row] + [omml.NOTHING] * (len(widest) - len(row))
        for row in table
    )
    body = "".join(f"<m:mr><m:e>{'</m:e><m:e>'.join(cells)}</m:e></m:mr>" for cells in rows)
    return f"<m:m><m:mPr><m:mcs>{columns}</m:mcs></m:mPr>{body}</m:m>" if columns else ""
