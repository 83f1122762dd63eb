"""A number's printed form."""

import math
import re
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from calc.derivation.step import TableCell
from calc.engine.values import Ref
from calc.language import tree
from calc.project.model import USUAL_DIGITS as USUAL_DIGITS
from calc.units import Unit
from calc.units.symbols import symbol_in
from calc.wording import say

_LEAST_WITH_POWER = Decimal("99999.5")
_SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


@dataclass(frozen=True, slots=True)
class PrintedNumber(tree.Number):
    """A substituted number, and where it comes from."""

    origin: Ref | TableCell | None = None


def rounded_half_up(amount: Decimal, digits: int) -> Decimal:
    """Rounds half away from zero to significant digits, and keeps trailing zeros.

    Zeros in 12340 would hide that digits were rounded away, so such a number keeps its whole part.
    """
    if not amount:
        return Decimal(0)
    short = Context(digits, ROUND_HALF_UP).plus(amount)
    last = short.adjusted() + 1 - digits
    if last > 0 and abs(amount) < _LEAST_WITH_POWER:
        return amount.quantize(1, ROUND_HALF_UP)
    return short.quantize(Decimal(1).scaleb(last))


def rounded(amount: float, digits: int = USUAL_DIGITS) -> Decimal:
    """Rounds a number that no line works out, and drops trailing zeros."""
    clean = Decimal(f"{amount:.15g}" if digits < 15 else repr(amount))
    return rounded_half_up(clean, digits).normalize()


def changes_digits(unit: Unit, other: Unit) -> bool:
    """Whether a conversion between two units does more than move the decimal mark."""
    power = math.log10(unit.factor / other.factor)
    return unit.offset != other.offset or abs(power - round(power)) > 1e-9


def zero_near(residue: Decimal) -> Decimal:
    """Returns zero with the decimals, three at most, to which the residue rounds to it: 0.00."""
    places = -(2 * abs(residue)).adjusted() - 1 if residue else 0
    return Decimal(0).scaleb(-min(max(places, 0), 3))


def split_power(number: Decimal) -> tuple[str, int]:
    """Splits a number into its unsigned digits and a power of ten, 0 unless it is huge or tiny."""
    size = number.copy_abs()
    power, exponent = size.adjusted(), size.as_tuple().exponent
    assert isinstance(exponent, int)
    if size and (power < -4 or power > 8 or (power > 4 and exponent > 0)):
        return f"{size.scaleb(-power):f}", power
    return f"{size:f}", 0


def with_mark(digits: str, language: str) -> str:
    """Gives digits the language's decimal mark."""
    return digits.replace(".", ",") if language == "ru" else digits


def _superscript(text: object) -> str:
    return str(text).translate(_SUPERSCRIPTS)


def number_text(number: Decimal, language: str) -> str:
    """Writes a number for a reader: −1,5·10⁶."""
    digits, power = split_power(number)
    text = ("−" if number < 0 else "") + with_mark(digits, language)
    return f"{text}·10{_superscript(power)}" if power else text


@lru_cache(maxsize=1024)
def unit_text(unit: Unit, language: str) -> str:
    """Writes a unit for a reader: кН/м², and м⁻¹, since 6 1/м would read as 61/м."""

    def term(symbol: str, power: str) -> str:
        if power.lstrip("-").isdigit():
            return symbol_in(symbol, language) + ("" if power == "1" else _superscript(power))
        return f"{symbol_in(symbol, language)}^{with_mark(power, language).replace('-', '−')}"

    if any(power > 0 for _, power in unit.terms):
        return unit.spelt(term, "·")
    inverse = replace(unit, terms=tuple((symbol, -power) for symbol, power in unit.terms))
    return inverse.spelt(lambda symbol, power: term(symbol, re.sub(r"^\(?", r"\g<0>-", power)), "·")


def quantity_text(number: tree.Number, language: str) -> str:
    """Writes a number with its unit, joined by a space that doesn't break."""
    unit = unit_text(number.unit, language)
    return number_text(number.digits, language) + (unit if unit in ("", "°") else f"\u00a0{unit}")


def amount_text(amount: float, unit: Unit, digits: int, language: str) -> str:
    """Rounds an amount that is already in `unit`, and writes it with that unit."""
    return quantity_text(tree.Number(rounded(amount, digits), unit), language)


def word_text(value: bool | str, language: str) -> str:
    """Writes a value that is no number: a truth as yes or no, a text as it is."""
    return value if isinstance(value, str) else say("yes" if value else "no", language)
