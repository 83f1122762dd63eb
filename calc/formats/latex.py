"""LaTeX in prose, by way of MathML. Only known elements pass, so no markup can ride along."""

import html
import re
from xml.etree.ElementTree import Element

from calc.formats.latex_shapes import reshape, respelt
from calc.problems import refusal

_TOKENS = ("mi", "mn", "mo", "mtext")
_GROUPS = ("math", "mrow", "mstyle", "mpadded", "mtd")
_SCRIPTS = {
    "msub": ("br",),
    "msup": ("tr",),
    "msubsup": ("br", "tr"),
    "munder": ("b",),
    "mover": ("t",),
    "munderover": ("b", "t"),
}
_COUNTS = {"mfrac": 2, "mroot": 2, **{tag: len(places) + 1 for tag, places in _SCRIPTS.items()}}
_OTHERS = ("msqrt", "mspace", "mtable", "mtr")
_ATTRIBUTES = (
    "mathvariant",
    "stretchy",
    "fence",
    "form",
    "accent",
    "width",
    "linethickness",
    "displaystyle",
    "columnalign",
    "movablelimits",
)
ACCENT_NAMES = {
    "¯": "macron",
    "^": "hat",
    "~": "tilde",
    "˙": "dot",
    "¨": "dot.double",
    "→": "arrow",
}


def _parsed(latex: str, *, breaks: bool) -> Element:
    from latex2mathml.converter import convert_to_element

    balanced = len(re.findall(r"(?<!\\)\{", latex)) == len(re.findall(r"(?<!\\)\}", latex))
    try:
        root = convert_to_element(respelt(latex), display="block")
    except Exception:  # the converter has a dozen kinds, with no common base
        raise refusal("bad_latex", text=latex) from None
    for element in root.iter():
        element.text = html.unescape(element.text or "")
    if not (balanced and all(map(_is_allowed, root.iter()))):
        raise refusal("bad_latex", text=latex)
    reshape(root, breaks=breaks)
    return root


def _is_allowed(element: Element) -> bool:
    is_known = element.tag in (*_TOKENS, *_GROUPS, *_OTHERS) or len(element) == _COUNTS.get(
        element.tag
    )
    is_unconverted = element.tag != "mtext" and re.match(r"\\\w", element.text or "")
    return is_known and not is_unconverted and "href" not in element.attrib


def latex_as_mathml(latex: str, *, display: bool) -> str:
    """Returns the formula as a `<math>` element."""
    body = "".join(map(_mathml, _parsed(latex, breaks=display)))
    return f'<math display="block">{body}</math>' if display else f"<math>{body}</math>"


def _mathml(element: Element, is_aligned: bool = False) -> str:
    kept = "".join(
        f' {name}="{html.escape(value)}"'
        for name, value in element.attrib.items()
        if name in _ATTRIBUTES
    )
    if (side := element.get("columnalign")) in ("left", "right"):  # Chromium knows only the style
        gap = f";padding-{'left' if side == 'left' else 'right'}:0" if is_aligned else ""
        kept += f' style="text-align:{side};text-align:-webkit-{side}{gap}"'
    if element.tag == "mtable":
        is_aligned = bool(element.get("displaystyle"))
    content = html.escape(element.text or "") + "".join(_mathml(e, is_aligned) for e in element)
    return f"<{element.tag}{kept}>{content}</{element.tag}>"


def latex_as_typst(latex: str) -> str:
    """Returns the formula as Typst math, without the dollar signs."""
    return _typst(_parsed(latex, breaks=True))


def _typst(element: Element) -> str:
    if element.tag == "mtable":
        return _table(element)
    tag, parts = element.tag, [_typst(child) for child in element]
    match tag:
        case _ if tag in _TOKENS:
            return _token(element)
        case _ if tag in _SCRIPTS:
            return _scripts(element, parts)
        case "mfrac" if element.get("linethickness") == "0":
            return f"mat(delim:#none,{parts[0]};{parts[1]})"
        case "mfrac":
            return f"frac({parts[0]},{parts[1]})"
        case "mroot":
            return f"root({parts[1]},{parts[0]})"
        case "mspace":
            size = re.fullmatch(r"-?\d*\.?\d+em", element.get("width", ""))
            return f"#h({size[0] if size else '0.2em'});"
    return _group(element, "".join(parts) or '""')


def _table(table: Element) -> str:
    """An `&` in a cell is where Typst aligns its column."""
    if table.get("displaystyle"):  # aligned equations: one column, with an `&` between the parts
        rows = [
            "&" * (len(row) == 1 and row[0].get("columnalign") == "left")
            + "&".join(
                f"{'#h(2em);' * (i > 1 > i % 2)}display({_typst(c)})" for i, c in enumerate(row)
            )
            for row in table
        ]
        return f"mat(delim:#none,row-gap:#0.6em,{';'.join(rows)})"
    forms = {"left": "&{}", "right": "{}&"}
    rows = [
        ",".join(forms.get(cell.get("columnalign", ""), "{}").format(_typst(cell)) for cell in row)
        for row in table
    ]
    return f"mat(delim:#none,column-gap:#1em,{';'.join(rows)})"


def _group(element: Element, body: str) -> str:
    if element.tag == "msqrt":
        return f"sqrt({body})"
    opens_with_sign = len(element) > 1 and element[0].tag == "mo"
    is_fenced = opens_with_sign and (element[0].get("fence") or element.find("mtable") is not None)
    return f"lr({body})" if is_fenced else body


def _token(element: Element) -> str:
    text = element.text or ""
    if not text:  # it stands before or after a sign, which is then spaced as between operands
        return 'class("normal",#box())'
    if element.tag == "mn" and text == ",":
        return 'class("normal",\\,)'
    if element.tag == "mtext" or re.search("[а-яА-ЯёЁ]", text):
        return f"words({string(text)})"
    if len(text) != 1 or text.isspace():
        return f"op({string(text)})" if text.isalpha() else f"upright({string(text)})"
    if text.isalnum():
        style = {"normal": "upright", "bold": "bold"}.get(
            element.get("mathvariant", ""),
            "upright" if text.isdigit() or "Α" <= text <= "Ω" else "italic",
        )
        return f"{style}({text})"
    return f"\\u{{{ord(text):x}}}"


def _scripts(element: Element, parts: list[str]) -> str:
    mark = element[1].text or ""
    if element.tag == "mover" and mark in ACCENT_NAMES:
        return f"accent({parts[0]},{ACCENT_NAMES[mark]})"
    if element.tag in ("mover", "munder") and mark == "―":
        return f"{'overline' if element.tag == 'mover' else 'underline'}({parts[0]})"
    places = _SCRIPTS[element.tag]
    base = f"limits({parts[0]})" if len(places[0]) == 1 else parts[0]
    return f"attach({base},{','.join(f'{p}:{part}' for p, part in zip(places, parts[1:], strict=True))})"


def string(text: str) -> str:
    """Returns the text as a Typst string literal."""
    escaped = re.sub(r'["\\]', r"\\\g<0>", text)
    return '"' + re.sub(r"[\x00-\x1f]", lambda char: f"\\u{{{ord(char[0]):x}}}", escaped) + '"'
