"""Names, symbols and quantities as boxes."""

import re
import unicodedata
from functools import lru_cache

from calc.derivation.numbers import split_power, unit_text, with_mark
from calc.language import tree
from calc.typeset.boxes import ACCENTS, MINUS, THIN, Fenced, Glyphs, Row, Scripts
from calc.units import Unit

_LETTERS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu "
    "nu xi omicron pi rho sigma tau upsilon phi chi psi omega"
)
_GREEK = {
    spelling: unicodedata.lookup(f"GREEK {size} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}")
    for name in _LETTERS.split()
    for size, spelling in (("SMALL", name), ("CAPITAL", name.capitalize()))
}
# A Greek name counts at the start, before a capital or a digit: DeltaT, but not metal or phil.
_GREEK_START = re.compile(rf"({'|'.join(sorted(_GREEK, key=len, reverse=True))})(?![a-zа-яё])")
_FUNCTION = re.compile(r"([a-z]{2,6}) (.+)")  # as in "tg α"
_OPERATOR = re.compile(r"[/·⋅](?=[^_^]+[_^])|(?<=[0-9])[/·⋅](?=[^\W\d])")
_PRIMES = {"'": "′", "’": "′", "′": "′", "″": "′′"}
_PRIME = re.compile(f"[{''.join(_PRIMES)}]")
_MARK = f"[{''.join(ACCENTS)}]"
_RUN = re.compile(
    rf"\w{_MARK}|(?:[A-Za-z](?!{_MARK}))+|(?:[α-ωϑϕ](?!{_MARK}))+|[0-9]+"
    rf"|(?:[^A-Za-z0-9α-ωϑϕ](?!{_MARK}))+|."
)
_ARGUMENT = re.compile(r"([^()]+)\((.+)\)")


@lru_cache(maxsize=65536)
def symbol_boxes(symbol: str) -> Row:
    """Typesets a symbol: `M_x_max` has the subscript "x,max", `N^н_дл` two indices, `k(z)` an argument."""
    if call := _ARGUMENT.fullmatch(symbol):
        return (*symbol_boxes(call[1]), Fenced(symbol_boxes(call[2])))
    if function := _FUNCTION.fullmatch(symbol):
        return (Glyphs(function[1], "upright"), THIN, *symbol_boxes(function[2]))
    if (sign := _OPERATOR.search(symbol)) and re.search(r"[_^]", symbol[: sign.start()]):
        before, after = symbol[: sign.start()], symbol[sign.end() :]  # l_0/h is no l with "0/h"
        return (*symbol_boxes(before), Glyphs(sign[0]), *symbol_boxes(after))
    primes = "".join(_PRIMES[mark] for mark in _PRIME.findall(symbol))
    base, *indices = re.split(r"([_^])", _PRIME.sub("", symbol))
    pairs = list(zip(indices[::2], indices[1::2], strict=True))
    below, above = (
        _index(",".join(text for mark, text in pairs if mark == wanted)) for wanted in "_^"
    )
    row, above = _word(base, is_base=True), (Glyphs(primes, "upright"),) * bool(primes) + above
    return (Scripts(row, below, above),) if below or above else row


def _index(text: str) -> Row:
    words = [_word(word) for word in text.split(",") if word]
    return tuple(box for word in words for box in (Glyphs(",", "upright"), *word))[1:]


def _word(text: str, *, is_base: bool = False) -> Row:
    if greek := _GREEK_START.match(text):
        text = _GREEK[greek[1]] + text[greek.end() :]
    runs = _RUN.findall("".join(map(_decomposed, text)))
    return tuple(Glyphs(run, _style(run.rstrip("".join(ACCENTS)), is_base)) for run in runs)


def _decomposed(letter: str) -> str:
    """ā as a with a bar; ё and й are letters of their own."""
    parts = unicodedata.normalize("NFD", letter)
    return parts if parts[1:] in ACCENTS and not "А" <= parts[0] <= "я" else letter


def _style(run: str, is_base: bool) -> str:
    if not run:
        return "text"
    if run.isascii() and run.isalpha():
        return "italic" if is_base or len(run) == 1 else "upright"
    if run.isdigit():
        return "number"
    return "italic" if "α" <= run[0] <= "ϕ" else "text"


_FRACTIONAL_POWER = re.compile(r"\^(\([^)]*\)|−?[0-9.,]*)")


def number_boxes(number: tree.Number, language: str) -> Row:
    """Typesets a number with its power of ten and its unit."""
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
