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

from calc.problems import CalcError, refusal
from calc.units.dimension import Dimension
from calc.wording import Phrase, phrase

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
# Pint's units that an engineer means as Pint does. Any other draws a warning: kn is a knot.
_PLAIN_IN_PINT = """
    in inch inches ft foot feet yd yard mi mile nm ha hectare mL ml liter litre
    meter metre millimeter millimetre centimeter centimetre kilometer kilometre
    lb lbs pound mg gram tonne metric_ton lbf force_pound kip kips psi ksi atm mbar mmHg
    newton kilonewton meganewton GN force_kilogram force_metric_ton
    pascal kilopascal megapascal gigapascal joule kilojoule GJ Wh kWh MWh cal kcal Gcal Btu BTU
    watt kilowatt MW mW kelvin second sec ms minute hr d week month yr mph kph
    hertz kHz MHz radian radians mrad degrees arcmin arcsec ppm
    A mA kA ampere V mV kV volt ohm mol cd lm lx
"""
_NEW_TO_PINT = {
    "psf": "force_pound / foot ** 2",
    "ksf": "kip / foot ** 2",
    "plf": "force_pound / foot",
    "klf": "kip / foot",
    "pcf": "force_pound / foot ** 3",
}


@cache
def _rows() -> dict[str, dict[str, str]]:
    with Path(__file__).with_name("units.csv").open(encoding="utf-8", newline="") as file:
        return {row["symbol"]: row for row in csv.DictReader(file)}


@cache
def aliases() -> dict[str, str]:
    """Returns the symbol of each other spelling. Where two rows share one, the first has it."""
    return {
        word: symbol
        for symbol, row in reversed(_rows().items())
        for word in (*row["russian"].split(), *row["other spellings"].split())
    }


def symbol_in(symbol: str, language: str) -> str:
    """Returns a unit's symbol as a note in this language prints it."""
    russian = _rows()[symbol]["russian"] if symbol in _rows() else symbol
    if language == "ru" or russian in ("°", "°C", "°F", "‰"):
        return russian
    return {"hour": "h", "um": "μm"}.get(symbol, symbol)


@cache
def meaning(symbol: str) -> tuple[float, Dimension]:
    """Returns the unit's size in SI, and its dimension."""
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


def remark_on_symbol(symbol: str) -> Phrase | None:
    """Says how Pint read a symbol, unless it is one that nobody could mean otherwise."""
    if symbol in _rows() or symbol in _PLAIN_IN_PINT.split():
        return None
    size, base = _registry().get_base_units(symbol)
    meant = f"{_registry().get_name(symbol)}, {size:.6g} {base:~C}".strip()
    return phrase("unit_from_pint", text=symbol, meaning=meant)


def teach_pint() -> None:
    """Adds our units that Pint's application registry lacks. Its owner's own definitions stay."""
    from pint import application_registry

    registry: Any = application_registry
    for symbol, definition in _NEW_TO_PINT.items():
        if symbol not in registry:
            registry.define(f"{symbol} = {definition}")


def _is_pints_multiple(symbol: str) -> bool:
    """False for a scale with a zero of its own, such as Réaumur's."""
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
    # No guess at the nearest spelling: it is another unit, as kgf is for ksf.
    return refusal("unknown_unit", unit=symbol, hint=phrase("hint_spell_unit"))
