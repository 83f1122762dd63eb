"""The shapes of Word's equations.

LibreOffice parses an equation's characters as its own formula language, and shows ¿ where that fails.
So only letters, numbers and operators are bare; all else is marked as text, and no operator lacks an operand.
"""

import re
from collections.abc import Sequence

from calc.formats.docx.markup import escaped

MATH_FONT = '<w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/>'
OPERATORS = frozenset("+−-±∓×⋅/=<>≤≥≠≈")
NUMBER = re.compile(r"[0-9]+([.,][0-9]+)?")
LARGE = frozenset("∑∏∫∬∭∮")


def bare(text: str) -> str:
    """Returns a letter, a number or an operator, which Word slants or spaces by itself."""
    return f"<m:r><w:rPr>{MATH_FONT}</w:rPr><m:t>{escaped(text)}</m:t></m:r>"


def words(text: str, look: str = "") -> str:
    """Returns text that stands as it is. A straight quote would end it in LibreOffice."""
    text = re.sub(r'"(?=\w)', "“", text).replace('"', "”")
    content = f'<m:t xml:space="preserve">{escaped(text)}</m:t>'
    return f"<m:r><m:rPr><m:nor/></m:rPr>{f'<w:rPr>{look}</w:rPr>' if look else ''}{content}</m:r>"


NOTHING = words("\u200b")
_BARE_OPERATORS = frozenset(map(bare, OPERATORS))


def spaces(ems: float) -> str:
    """Returns the characters of a gap of about this width."""
    return "\u2009" * (ems > 0) if ems < 0.25 else " " * round(ems / 0.25)


def sequence(pieces: Sequence[str]) -> str:
    """Joins the pieces of a row, with an unseen operand wherever an operator has none."""
    joined, wants_operand = [], True
    for piece in filter(None, pieces):
        is_operator = piece in _BARE_OPERATORS
        is_minus = piece == bare("−")
        joined += [NOTHING, piece] if is_operator and wants_operand and not is_minus else [piece]
        wants_operand = is_operator
    return "".join(joined) + (NOTHING if wants_operand else "")


def shape(name: str, settings: dict[str, str] | None = None, /, **parts: str) -> str:
    """Returns the element `name` with its properties and its arguments."""
    values = "".join(f'<m:{key} m:val="{escaped(v)}"/>' for key, v in (settings or {}).items())
    properties = f"<m:{name}Pr>{values}</m:{name}Pr>" if values else ""
    arguments = "".join(f"<m:{key}>{part}</m:{key}>" for key, part in parts.items())
    return f"<m:{name}>{properties}{arguments}</m:{name}>"


def fraction(above: str, below: str, *, is_full_size: bool) -> str:
    """Returns a fraction. Word shrinks one that shares its line with text, unless told otherwise."""
    if is_full_size:
        larger = '<m:argPr><m:argSz m:val="1"/></m:argPr>'
        above, below = (shape("box", e=larger + part) for part in (above, below))
    return shape("f", num=above, den=below)


def scripts(base: str, below: str = "", above: str = "") -> str:
    """Returns a base with a subscript, a superscript or both."""
    parts = {name: part for name, part in (("sub", below), ("sup", above)) if part}
    return shape("s" + "".join(map(str.title, parts)), e=base, **parts) if parts else base


def radical(body: str, degree: str = "") -> str:
    """Returns a root."""
    return shape("rad", None if degree else {"degHide": "1"}, deg=degree, e=body)


def fenced(opening: str, closing: str, body: str) -> str:
    """Returns a row between brackets that grow with it. Either may be absent."""
    return shape("d", {"begChr": opening, "endChr": closing}, e=body)


def accented(base: str, mark: str) -> str:
    """Returns a base under a combining mark."""
    return shape("acc", {"chr": "\u0305" if mark == "\u0304" else mark}, e=base)


def large_operator(sign: str, below: str, above: str, body: str) -> str:
    """Returns a sum or an integral."""
    hidden = {f"{name}Hide": "1" for name, part in (("sub", below), ("sup", above)) if not part}
    limits = "undOvr" if sign in "∑∏" else "subSup"
    return shape("nary", {"chr": sign, "limLoc": limits, **hidden}, sub=below, sup=above, e=body)


def equation(body: str) -> str:
    """Returns a whole equation, which stands in a line of text."""
    return f"<m:oMath>{body}</m:oMath>"
