"""A number's printed form."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from calc.derivation.step import TableCell
from calc.engine.values import Ref
from calc.language import tree
from calc.units import Unit
from calc.units.symbols import symbol_in
from calc.wording import say

USUAL_DIGITS = 4
_SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


@dataclass(frozen=True, slots=True)
class PrintedNumber(tree.Number):
    """A substituted number, and where it comes from."""

    origin: Ref | TableCell | None = None


def _kept_digits(amount: float, digits: int) -> int:
    """Zeros in 12340 would suggest digits that were rounded away, so such a number keeps them all."""
    return max(digits, 5) if 9999.5 <= abs(amount) < 99999.5 else digits


def rounded(amount: float, digits: int = USUAL_DIGITS) -> Decimal:
    """Rounds half away from zero to significant digits, and drops trailing zeros."""
    clean = Decimal(f"{amount:.15g}" if digits < 15 else repr(amount))
    context = Context(_kept_digits(amount, digits), ROUND_HALF_UP)
    return context.normalize(clean) if amount else Decimal(0)


def last_place(amount: float, digits: int) -> float:
    """Returns the size of one unit of the last digit."""
    return 10.0 ** (rounded(amount, digits).adjusted() + 1 - _kept_digits(amount, digits))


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
    """Writes a unit for a reader: кН/м²."""

    def term(symbol: str, power: str) -> str:
        if power.isdigit():
            return symbol_in(symbol, language) + ("" if power == "1" else _superscript(power))
        return f"{symbol_in(symbol, language)}^{with_mark(power, language)}"

    return unit.spelt(term, "·")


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
