"""A unit keeps the shape that its author gave it; Pint supplies its size and dimension."""

import csv
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from pint.util import UnitsContainer

from calc.problems import nearest, refusal

if TYPE_CHECKING:
    from pint import UnitRegistry

Dimension = UnitsContainer
Terms = tuple[tuple[str, Fraction], ...]

_HERE = Path(__file__).parent
_ZERO_CELSIUS = 273.15
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--")
_TO_CYRILLIC = str.maketrans("aceopxyABCEHKMOPTXk", "асеорхуАВСЕНКМОРТХк")
_WORD = r"[^\W\d]+(?:\.[^\W\d]+)*\.?|[°º][CС]?|℃|%"
_POWER = r"\^\s*(?:\(\s*(-?\d{1,2}\s*/\s*[1-9]\d?)\s*\)|\(?(-?\d{1,2}(?:[.,]\d{1,6})?)\)?)"
_TOKEN = re.compile(rf"\s*(?:({_WORD})(?:\s*{_POWER}|(-?[1-9]))?|([*/()])|1(?=\s*/))")
# Valid units that nobody means: a slip of the Shift key would pass as a factor of 10^9.
_SLIPS_OF_CASE = {"mPa": "MPa", "Mm": "mm", "mN": "MN"}


@dataclass(frozen=True)
class Unit:
    terms: Terms
    factor: float
    dimension: Dimension
    offset: float = 0.0

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __str__(self) -> str:
        """A spelling that both Pint and the method language read."""
        above = "*".join(_powered(name, power) for name, power in self.terms if power > 0)
        below = [_powered(name, -power) for name, power in self.terms if power < 0]
        if not below:
            return above
        return f"{above or 1}/" + (below[0] if len(below) == 1 else f"({'*'.join(below)})")

    def to_si(self, amount: float) -> float:
        return amount * self.factor + self.offset

    def from_si(self, amount: float) -> float:
        return (amount - self.offset) / self.factor

    def all_from_si(self, amounts: np.ndarray) -> np.ndarray:
        return np.asarray((amounts - self.offset) / self.factor)


PURE = Unit((), 1.0, UnitsContainer())


def power_text(power: Fraction) -> str:
    decimal = f"{float(power):g}"
    return decimal if Fraction(decimal) == power else f"({power})"


def _powered(name: str, power: Fraction) -> str:
    return name if power == 1 else f"{name}^{power_text(power)}"


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    return unit_of(tuple(_terms(text)))


@lru_cache(maxsize=1024)
def unit_of(terms: Terms) -> Unit:
    if terms == (("degC", Fraction(1)),):
        return Unit(terms, 1.0, _atom("K")[1], _ZERO_CELSIUS)
    terms = tuple(("delta_degC" if name == "degC" else name, power) for name, power in terms)
    factor, dimension = 1.0, PURE.dimension
    for name, power in terms:
        size, base = _atom(name)
        factor *= float(np.float64(size) ** float(power))
        dimension *= raised(base, power)
    if not 1e-100 < factor < 1e100:
        raise refusal("unknown_unit", unit=Unit(terms, 1, dimension), hint="")
    return Unit(terms, factor, dimension)


def raised(dimension: Dimension, power: Fraction) -> Dimension:
    """Exact powers, so that a cube root cubed has the dimension that it began with."""
    exponents = {name: Fraction(old) * power for name, old in dimension.items()}  # type: ignore[arg-type]
    return UnitsContainer(
        {name: new for name, new in exponents.items() if new}, non_int_type=Fraction
    )


def _terms(text: str) -> list[tuple[str, Fraction]]:
    plain = re.sub("[⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda run: "^" + run[0], text).translate(_SUPERSCRIPTS)
    plain = re.sub("[·⋅∙•×]", "*", plain.replace("**", "^")).strip()
    terms: list[tuple[str, Fraction]] = []
    signs, sign, position, waiting = [1], 1, 0, False
    while position < len(plain):
        token = _TOKEN.match(plain, position)
        if not token or len(plain) > 100 or (token[5] == ")" and len(signs) == 1):
            raise refusal("unknown_unit", unit=text, hint="")
        position = token.end()
        if token[1]:
            power = Fraction(
                re.sub(r"\s", "", token[2] or token[3] or token[4] or "1").replace(",", ".")
            )
            terms += _spelled(token[1], power * sign * signs[-1])
        elif token[5] == "(":
            signs.append(sign * signs[-1])
        elif token[5] == ")":
            signs.pop()
        if waiting and token[5] in ("*", "/", ")"):
            raise refusal("unknown_unit", unit=text, hint="")
        sign, waiting = -1 if token[5] == "/" else 1, token[5] in ("*", "/", "(")
    if waiting or len(signs) > 1:
        raise refusal("unknown_unit", unit=text, hint="")
    return terms


def _spelled(word: str, power: Fraction) -> list[tuple[str, Fraction]]:
    if re.search("[а-яА-Я]", word) and word not in _aliases():
        word = word.translate(_TO_CYRILLIC)
    symbol = _aliases().get(word) or _aliases().get(word.rstrip("."), word)
    if not re.search(r"[*^]", symbol):
        return [(symbol, power)] if power else []
    *others, (last, last_power) = _terms(symbol)
    # In кНм2 the power belongs to the metre alone.
    return [
        *((name, old if power > 0 else -old) for name, old in others),
        (last, last_power * power),
    ]


@cache
def _spellings() -> list[list[str]]:
    with (_HERE / "spellings.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))[1:]


@cache
def _aliases() -> dict[str, str]:
    rows = reversed(_spellings())
    return {word: row[0] for row in rows for word in [row[1], *row[2].split()] if word}


@cache
def symbol_in(name: str, language: str) -> str:
    russian = next((row[1] for row in _spellings() if row[0] == name), name)
    if language == "ru" or russian in ("°", "°C"):
        return russian
    return {"hour": "h", "um": "μm"}.get(name, name)


@cache
def _atom(name: str) -> tuple[float, Dimension]:
    if name in _SLIPS_OF_CASE:
        raise refusal("unit_case", unit=name, meant=_SLIPS_OF_CASE[name])
    spelling = "percent" if name == "%" else name
    for whole in (False, True) if re.fullmatch("[A-Za-z][A-Za-z_]*", spelling) else ():
        registry = _registry(whole)
        if (
            _knows(registry, spelling)
            and registry.Quantity(0, spelling).to_base_units().magnitude == 0
        ):
            size, unit = registry.get_base_units(spelling)
            if unit.dimensionality and "radian" in str(unit):
                raise refusal("unit_of_turning", unit=name)
            return float(str(size)), raised(unit.dimensionality, Fraction(1))
    known = [*_aliases(), *(row[0] for row in _spellings())]
    meant = [word for word in known if word.casefold() == name.casefold()]
    if meant:
        raise refusal("unit_case", unit=name, meant=meant[0])
    raise refusal("unknown_unit", unit=name, hint=nearest(name, known))


def _knows(registry: "UnitRegistry[Any]", name: str) -> bool:
    from pint import PintError

    try:
        return bool(registry.get_name(name))
    except (PintError, ValueError):
        return False


@cache
def _registry(whole: bool) -> "UnitRegistry[Any]":
    """Pint's whole registry takes a third of a second to load, so common units have their own."""
    from pint import UnitRegistry

    return UnitRegistry() if whole else UnitRegistry(str(_HERE / "common.txt"), system="mks")
