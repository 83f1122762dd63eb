"""Picks the unit that a quantity is shown in."""

from collections.abc import Sequence
from fractions import Fraction

from calc.units.dimension import Dimension
from calc.units.spelling import Terms
from calc.units.symbols import BASES
from calc.units.unit import PURE, Unit, parse_unit, unit_of

_USUAL = (
    "kN",
    "kN/m",
    "kN*m",
    "kN/m^3",
    "kN*m^2",
    "1/kN",
    "m/kN",
    "W",
    "W/(m*K)",
    "W/(m^2*K)",
    "m^2*K/W",
    "W/m^2",
)
_SYSTEMS = {
    "kgf": {
        **dict.fromkeys(("N", "daN", "kN"), "kgf"),
        **dict.fromkeys(("Pa", "daPa", "hPa", "kPa"), "kgf/m^2"),
        **dict.fromkeys(("MPa", "GPa", "N/mm^2"), "kgf/cm^2"),
        "MN": "tf",
    },
    "SI": {
        **dict.fromkeys(("kgf", "tf"), "kN"),
        **dict.fromkeys(("kgf/m^2", "tf/m^2"), "kPa"),
        **dict.fromkeys(("kgf/cm^2", "kgf/mm^2"), "MPa"),
        "kgf*cm": "N*m",
    },
}
SYSTEMS = tuple(_SYSTEMS)


def sensible_unit(dimension: Dimension, near: Sequence[Unit] = (), size: float = 0) -> Unit:
    """Returns a unit for a result that declares none, from its operands' units and its size in SI."""
    if not dimension:
        return PURE
    if same := next((u for u in near if u.dimension == dimension and not u.offset), None):
        return same
    if dimension == parse_unit("Pa").dimension:
        return parse_unit("MPa" if size >= 1e6 else "kPa")
    for usual in map(parse_unit, _USUAL):
        if usual.dimension == dimension:
            return usual
    powers = dimension.powers
    if set(powers) == {"[length]"}:
        return unit_of(((_length_among(near, powers["[length]"], size), powers["[length]"]),))
    return unit_of(tuple((unit, powers[base]) for base, unit in BASES.items() if base in powers))


def _length_among(near: Sequence[Unit], power: Fraction, size: float) -> str:
    simple = (unit for unit in near if len(unit.terms) == 1)
    lengths = {unit.terms[0][0] for unit in simple if set(unit.dimension.powers) == {"[length]"}}
    if len(lengths) == 1 and lengths <= {"mm", "cm", "m"}:
        return lengths.pop()
    if power > 0 and 0 < size < 0.1 ** float(power):
        return "mm" if power == 1 else "cm"
    return "m"


def in_system(unit: Unit, system: str | None) -> Unit:
    """Returns the unit's counterpart in a note that asks for SI or kgf."""
    if system is None:
        return unit
    return _replaced(unit, _SYSTEMS[system])


def as_force(unit: Unit) -> Unit:
    """Returns the unit with кг and т read as кгс and тс."""
    return _replaced(unit, {"kg": "kgf", "t": "tf"})


def _replaced(unit: Unit, counterparts: dict[str, str]) -> Unit:
    if str(unit) in counterparts:
        return parse_unit(counterparts[str(unit)])
    terms: Terms = ()
    for name, power in unit.terms:
        parts = parse_unit(counterparts.get(name, name)).terms
        terms += tuple((part, part_power * power) for part, part_power in parts)
    return unit_of(terms)
