"""A number with its unit, as boxes."""

import re
from functools import lru_cache

from calc.language import tree
from calc.printing.boxes import MINUS, THIN, Glyphs, Row, Scripts
from calc.printing.numbers import split_power, unit_text, with_mark
from calc.units import Unit

_FRACTIONAL_POWER = re.compile(r"\^(\([^)]*\)|[0-9.,]*)")


def number_boxes(number: tree.Number, language: str) -> Row:
    digits, power = split_power(number.digits)
    row = _signed(with_mark(digits, language), number.digits < 0)
    if power:
        exponent = _signed(str(abs(power)), power < 0)
        row += (Glyphs("⋅", "upright"), Scripts((Glyphs("10", "number"),), above=exponent))
    return row + _unit_boxes(number.unit, language) if number.unit else row


def _signed(digits: str, is_negative: bool) -> Row:
    return (MINUS, Glyphs(digits, "number")) if is_negative else (Glyphs(digits, "number"),)


@lru_cache(maxsize=1024)
def _unit_boxes(unit: Unit, language: str) -> Row:
    """A whole power is a superscript character of the text; a fractional one has none."""
    text, *pieces = _FRACTIONAL_POWER.split(unit_text(unit, language))
    row: Row = (Glyphs(text),)
    for power, rest in zip(pieces[::2], pieces[1::2], strict=True):
        row = (*row[:-1], Scripts(row[-1:], above=(Glyphs(power.strip("()"), "number"),)))
        row += (Glyphs(rest),) if rest else ()
    return row if text == "°" else (THIN, *row)
