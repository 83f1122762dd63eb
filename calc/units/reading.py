"""Reads a quantity that somebody typed, such as `7,5 м`."""

from dataclasses import dataclass
from decimal import Decimal

from calc.files.numbers import split_number
from calc.problems import refusal
from calc.units.choice import as_force
from calc.units.unit import PURE, Unit, parse_unit


@dataclass(frozen=True)
class Reading:
    number: Decimal
    unit: Unit
    mass_as_force: bool = False

    @property
    def si(self) -> float:
        return self.unit.to_si(float(self.number))


def read_quantity(
    text: str, expected: Unit, implied: Unit = PURE, *, comma_may_group: bool = False
) -> Reading:
    """`implied` is the unit of a bare number: the one in its column's heading, say."""
    parts = split_number(text, comma_may_group=comma_may_group)
    if parts is None or (parts[1][:1].isdigit() and not parts[1].startswith("1/")):
        raise refusal("not_a_number", text=text)
    number, rest = parts
    if rest.startswith("[") and rest.endswith("]"):
        rest = rest[1:-1]
    unit = parse_unit(rest) if rest else implied
    if expected and not unit:
        raise refusal("unit_missing", text=text, example=f"{number:f} {expected}")
    if unit.dimension != expected.dimension:
        if as_force(unit).dimension == expected.dimension:
            return Reading(number, as_force(unit), mass_as_force=True)
        if not expected:
            raise refusal("unit_not_expected", text=text)
        raise refusal("unit_mismatch", text=text, unit=unit, expected=expected)
    if unit.offset and not expected.offset:
        if str(expected) != "delta_degC":
            raise refusal("reading_for_difference", text=text, expected=expected)
        unit = expected
    return Reading(number, unit)
