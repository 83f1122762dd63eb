"""What each unit symbol means, and how it is spelt.

Pint knows every unit, but takes half a second to start. So the common ones stand in `units.csv`
with their sizes, which a test compares with Pint's.
"""

import csv
import re
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from calc.problems import CalcError, nearest, refusal
from calc.units.dimension import Dimension

if TYPE_CHECKING:
    from pint import UnitRegistry

BASES = {
    "[mass]": "kg",
    "[length]": "m",
    "[time]": "s",
    "[temperature]": "K",
    "[current]": "A",
    "[substance]": "mol",
    "[luminosity]": "cd",
}
# Valid units that nobody means: a slip of the Shift key would pass as a factor of 10^9.
_SLIPS_OF_CASE = {"mPa": "MPa", "Mm": "mm", "mN": "MN"}


@cache
def _rows() -> dict[str, dict[str, str]]:
    with Path(__file__).with_name("units.csv").open(encoding="utf-8", newline="") as file:
        return {row["symbol"]: row for row in csv.DictReader(file)}


@cache
def aliases() -> dict[str, str]:
    """The symbol of each other spelling. Where two rows share one, the first has it."""
    return {
        word: symbol
        for symbol, row in reversed(_rows().items())
        for word in (*row["russian"].split(), *row["other spellings"].split())
    }


def symbol_in(symbol: str, language: str) -> str:
    russian = _rows()[symbol]["russian"] if symbol in _rows() else symbol
    if language == "ru" or russian in ("°", "°C"):
        return russian
    return {"hour": "h", "um": "μm"}.get(symbol, symbol)


@cache
def meaning(symbol: str) -> tuple[float, Dimension]:
    """The unit's size in SI, and its dimension."""
    if symbol in _SLIPS_OF_CASE:
        raise refusal("unit_case", unit=symbol, meant=_SLIPS_OF_CASE[symbol])
    row = _rows().get(symbol, {})
    if row.get("size in SI"):
        powers = {base: Fraction(row.get(unit) or 0) for base, unit in BASES.items()}
        return float(row["size in SI"]), Dimension.of(powers)
    if not (re.fullmatch("[A-Za-z][A-Za-z_]*", symbol) and _is_pints_multiple(symbol)):
        raise _unknown(symbol)
    size, unit = _registry().get_base_units(symbol)
    if unit.dimensionality and "radian" in str(unit):
        raise refusal("unit_of_turning", unit=symbol)
    powers = {base: Fraction(str(power)) for base, power in unit.dimensionality.items()}
    return float(str(size)), Dimension.of(powers)


def _is_pints_multiple(symbol: str) -> bool:
    """False for a scale with a zero of its own, such as Fahrenheit's."""
    from pint import PintError

    registry = _registry()
    try:
        is_known = bool(registry.get_name(symbol))
    except (PintError, ValueError):
        return False
    return is_known and bool(registry.Quantity(0, symbol).to_base_units().magnitude == 0)


@cache
def _registry() -> "UnitRegistry[Any]":
    from pint import UnitRegistry

    return UnitRegistry()


def _unknown(symbol: str) -> CalcError:
    known = [*aliases(), *_rows()]
    if meant := next((word for word in known if word.casefold() == symbol.casefold()), None):
        return refusal("unit_case", unit=symbol, meant=meant)
    return refusal("unknown_unit", unit=symbol, hint=nearest(symbol, known))
