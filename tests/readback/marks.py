"""What a reader sees of a formula, in any format: rows of marks, with no meaning given to them yet."""

import re
from typing import NamedTuple


class Mark(NamedTuple):
    """A number, sign, letter, name, words, thin or space has a text; a fraction, scripts or root has rows."""

    kind: str
    text: str = ""
    rows: tuple = ()


class Line(NamedTuple):
    """A line of a displayed formula, rejoined. `formula` counts the note's formulas; `case` is its label."""

    formula: int
    case: str
    marks: tuple


def glyphs(text, kind):
    """A run of characters. Digits are a number, and a dot is a product, in whatever font."""
    if re.fullmatch(r"\d+([.,/]\d+)?", text):
        return Mark("number", text)
    return Mark("sign" if text == "⋅" else kind, text)


def gap(ems):
    """A thin gap binds a unit to its number; a wider one parts words."""
    return Mark("thin" if ems < 0.25 else "space")


def fraction(above, below):
    """One row over another."""
    return Mark("fraction", rows=(above, below))


def scripts(base, below=(), above=()):
    """A base with its subscript and superscript."""
    return Mark("scripts", rows=(base, below, above))


def root(body):
    """A row under a radical."""
    return Mark("root", rows=(body,))


def rejoined(rows):
    """Joins each broken row to the next. A break repeats its operator, or follows a comma or a word."""
    lines = []
    for row in rows:
        last = lines[-1][-1] if lines else Mark("")
        if last.kind == "sign" and last.text in "+−×⋅/^=<>≤≥≠≈":
            assert row[0] == last, f"{spelt(lines[-1])} goes on as {spelt(row)}"
            lines[-1] += row[1:]
        elif lines and (last in _SEPARATORS or row[0].kind in ("thin", "space")):
            lines[-1] += row
        else:
            lines.append(row)
    return lines


_SEPARATORS = (Mark("sign", ","), Mark("sign", ";"))
_PATTERNS = {"fraction": "{{{}|{}}}", "root": "√{{{}}}", "thin": " ", "space": "  "}


def spelt(marks):
    """The marks as text: a fraction is {above|below}, and scripts are _{...} and ^{...}."""
    return "".join(map(_spelt, marks))


def _spelt(mark):
    rows = [spelt(row) for row in mark.rows]
    if mark.kind == "scripts":
        return rows[0] + "".join(
            f"{s}{{{row}}}" for s, row in zip("_^", rows[1:], strict=True) if row
        )
    return mark.text + _PATTERNS.get(mark.kind, "").format(*rows)
