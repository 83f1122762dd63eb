"""Splits a unit as somebody typed it, such as `кН·м²`, into symbols and their powers."""

import re
from fractions import Fraction

from calc.problems import refusal
from calc.units.symbols import aliases

Terms = tuple[tuple[str, Fraction], ...]

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--")
_TO_CYRILLIC = str.maketrans("aceopxyABCEHKMOPTXk", "асеорхуАВСЕНКМОРТХк")
_WORD = r"[A-Za-z]+-[a-z]+|[^\W\d]+(?:\.[^\W\d]+)*\.?|[°º][CСF]?|[℃℉%‰]"
_SPACE_IN_ABBREVIATION = re.compile(r"\b(кв|куб|пог|п|м(?=\.\s+п))\.?\s+(?=[а-я])")
_POWER = r"\^\s*(?:\(\s*(-?\d{1,2}\s*/\s*[1-9]\d?)\s*\)|\(?(-?\d{1,2}(?:[.,]\d{1,6})?)\)?)"
_TOKEN = re.compile(rf"\s*(?:({_WORD})(?:\s*{_POWER}|(-?[1-9]))?|([*/()])|1(?=\s*/))")


def in_cyrillic(text: str) -> str:
    """Returns the text with each Latin letter that looks Cyrillic, such as H, replaced by its twin."""
    return text.translate(_TO_CYRILLIC)


def split_unit(text: str, *, divides_all: bool = False) -> list[tuple[str, Fraction]]:
    """Returns the symbols with their powers. With `divides_all`, `Вт/м·К` is Вт/(м·К)."""
    plain = re.sub("[⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda run: "^" + run[0], text).translate(_SUPERSCRIPTS)
    plain = re.sub("[·⋅∙•×]", "*", plain.replace("**", "^")).strip()
    plain = _SPACE_IN_ABBREVIATION.sub(r"\1.", plain)
    terms: list[tuple[str, Fraction]] = []
    signs, sign, position, waiting = [1], 1, 0, False
    while position < len(plain):
        token = _TOKEN.match(plain, position)
        if not token or len(plain) > 100 or (token[5] == ")" and len(signs) == 1):
            raise refusal("unknown_unit", unit=text, hint="")
        position = token.end()
        if token[1]:
            terms += _spelled(token[1], _power(token) * sign * signs[-1])
        elif token[5] == "(":
            signs.append(sign * signs[-1])
        elif token[5] == ")":
            signs.pop()
        if waiting and token[5] in ("*", "/", ")"):
            raise refusal("unknown_unit", unit=text, hint="")
        keeps_sign = divides_all and token[5] not in ("(", ")")
        sign = -1 if token[5] == "/" else sign if keeps_sign else 1
        waiting = token[5] in ("*", "/", "(")
    if waiting or len(signs) > 1:
        raise refusal("unknown_unit", unit=text, hint="")
    return terms


def _power(token: re.Match[str]) -> Fraction:
    typed = token[2] or token[3] or token[4] or "1"
    return Fraction(re.sub(r"\s", "", typed).replace(",", "."))


def _spelled(word: str, power: Fraction) -> list[tuple[str, Fraction]]:
    if re.search("[а-яА-Я]", word) and word not in aliases():
        word = in_cyrillic(word)
    symbol = aliases().get(word) or aliases().get(word.rstrip("."), word)
    parts = symbol.split(".")
    if parts[1:] and all(part in aliases() or part in aliases().values() for part in parts):
        symbol = "*".join(parts)  # кН.м
    if abs(power) != 1:
        symbol = symbol.replace("-", "*")  # kip-in^2
    if not re.search(r"[*^]", symbol):
        return [(symbol, power)] if power else []
    *others, (last, last_power) = split_unit(symbol)
    # In кНм2 the power belongs to the metre alone.
    return [
        *((name, old if power > 0 else -old) for name, old in others),
        (last, last_power * power),
    ]
