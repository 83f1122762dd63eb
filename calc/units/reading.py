"""Reads a quantity that somebody typed, such as `7,5 м`."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from functools import lru_cache
from itertools import product

from calc.files.numbers import split_number
from calc.problems import CalcError, refusal
from calc.units.choice import as_force
from calc.units.spelling import in_cyrillic, split_unit
from calc.units.unit import PURE, SHARES, Unit, measure_of, parse_unit, unit_of
from calc.wording import phrase

DIAMETER_SIGNS = "Øø⌀∅Фф "
_RATIO = re.compile(r"([1-9][0-9]{0,5})\s*/\s*([1-9][0-9]{0,8})")
_DEGREES_AND_MINUTES = re.compile(
    r"""([-+−–]?)\s*([0-9]{1,4})\s*[°º]\s*([0-5]?[0-9](?:[.,][0-9]+)?)\s*['′’]
    (?:\s*([0-5]?[0-9](?:[.,][0-9]+)?)\s*(?:["″”]|['′’]{2}))?""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Reading:
    """A typed number with all its digits, and its unit."""

    number: Decimal
    unit: Unit
    mass_as_force: bool = False

    @property
    def si(self) -> float:
        """The amount in SI."""
        return self.unit.to_si(float(self.number))


def read_quantity(
    text: str, expected: Unit, implied: Unit = PURE, *, comma_may_group: bool = False
) -> Reading:
    """Reads a value that must have the expected dimension. `implied` is the unit of a bare number."""
    if ratio := _ratio(text, expected, implied):
        return ratio
    is_length = expected.dimension == parse_unit("m").dimension
    parts = _in_degrees(text) or split_number(
        text.lstrip(DIAMETER_SIGNS) if is_length else text, comma_may_group=comma_may_group
    )
    if parts is None or (parts[1][:1].isdigit() and not parts[1].startswith("1/")):
        raise refusal("not_a_number", text=text)
    number, rest = parts
    if rest.startswith("[") and rest.endswith("]"):
        rest = rest[1:-1]
    unit = _unit(rest or implied.text or str(implied), expected) if rest or implied else PURE
    if expected and not unit:
        raise refusal("unit_missing", text=text, example=f"{number:f} {expected}")
    if unit.dimension != expected.dimension:
        if as_force(unit).dimension == expected.dimension:
            return Reading(number, as_force(unit), mass_as_force=True)
        if not expected:
            raise refusal("unit_not_expected", text=text)
        raise refusal("unit_mismatch", text=text, unit=unit, expected=expected)
    return Reading(number, _measured_alike(text, unit, expected))


def _ratio(text: str, expected: Unit, implied: Unit) -> Reading | None:
    """A proper fraction such as 1/200, where a plain number or a per cent is expected."""
    match = _RATIO.fullmatch(text.strip())
    if not match or int(match[1]) >= int(match[2]) or implied or str(expected) not in ("", *SHARES):
        return None
    return Reading(Context(12).divide(Decimal(match[1]), Decimal(match[2])), PURE)


def _in_degrees(text: str) -> tuple[Decimal, str] | None:
    """An angle such as 30°15′ as a number of degrees, with that unit."""
    if not (match := _DEGREES_AND_MINUTES.fullmatch(text.strip())):
        return None
    degrees, minutes, seconds = (Decimal(x.replace(",", ".")) for x in match.groups("0")[1:])
    amount = Context(12).divide(3600 * degrees + 60 * minutes + seconds, 3600)
    return amount if match[1] in "+" else -amount, "deg"


@lru_cache(maxsize=1024)
def _unit(text: str, expected: Unit) -> Unit:
    """Of the ways to read the text, the one that has the expected dimension, else the plain one."""
    for spelling, divides_all in product((text, in_cyrillic(text)), (False, True)):
        with suppress(CalcError):
            unit = unit_of(tuple(split_unit(spelling, divides_all=divides_all)))
            if unit.dimension == expected.dimension:
                is_plain = spelling == text and not divides_all
                return parse_unit(text) if is_plain else unit
            if "град" in text and _per_kelvin(unit).dimension == expected.dimension:
                return _per_kelvin(unit)
    return parse_unit(text)


def _per_kelvin(unit: Unit) -> Unit:
    """Older Russian books write 1/град for 1/K. Above the line it would be a doubtful temperature."""
    terms = (("K" if name == "deg" and power < 0 else name, power) for name, power in unit.terms)
    return unit_of(tuple(terms))


def _measured_alike(text: str, unit: Unit, expected: Unit) -> Unit:
    """Holds a unit to what its dimension doesn't show: a scale's zero, an angle, a share, cycles."""
    if unit.offset and not expected.offset:
        if str(expected) not in ("delta_degC", "delta_degF"):
            raise refusal("reading_for_difference", text=text, expected=expected)
        return unit.difference
    if expected.offset and str(unit).startswith("delta_"):
        raise refusal("difference_for_reading", text=text)
    measures = {measure_of(unit)[0], measure_of(expected)[0]}
    if measures & {"deg", "rad"} and "Hz" in measures:
        raise refusal("cycles_against_radians")
    if measures & {"deg", "rad"} and measures & {*SHARES}:
        amount = f"{expected.from_si(unit.factor):.4g} {expected}"
        return replace(unit, doubt=phrase("unit_other_measure", unit=unit, amount=amount))
    return unit
