"""Picks the unit that a quantity is shown in."""

from collections.abc import Sequence
from fractions import Fraction

from calc.units.unit import PURE, Dimension, Terms, Unit, parse_unit, unit_of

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
_BASES = {
    "[mass]": "kg",
    "[length]": "m",
    "[time]": "s",
    "[temperature]": "K",
    "[current]": "A",
    "[substance]": "mol",
    "[luminosity]": "cd",
}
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
    """A unit for a result that declares none, from its operands' units and its size in SI."""
    if not dimension:
        return PURE
    if same := next((u for u in near if u.dimension == dimension and not u.offset), None):
        return same
    if dimension == parse_unit("Pa").dimension:
        return parse_unit("MPa" if size >= 1e6 else "kPa")
    for usual in map(parse_unit, _USUAL):
        if usual.dimension == dimension:
            return usual
    if set(dimension) == {"[length]"}:
        return unit_of(((_length_among(near, dimension, size), _power(dimension, "[length]")),))
    bases = (base for base in _BASES if base in dimension)
    return unit_of(tuple((_BASES[base], _power(dimension, base)) for base in bases))


def _power(dimension: Dimension, base: str) -> Fraction:
    return Fraction(dimension[base])  # type: ignore[arg-type]


def _length_among(near: Sequence[Unit], dimension: Dimension, size: float) -> str:
    lengths = {
        u.terms[0][0] for u in near if len(u.terms) == 1 and set(u.dimension) == {"[length]"}
    }
    if len(lengths) == 1 and lengths <= {"mm", "cm", "m"}:
        return lengths.pop()
    power = _power(dimension, "[length]")
    if power > 0 and 0 < size < 0.1 ** float(power):
        return "mm" if power == 1 else "cm"
    return "m"


def in_system(unit: Unit, system: str | None) -> Unit:
    """The unit's counterpart in a note that asks for SI or kgf."""
    if system is None:
        return unit
    return _replaced(unit, _SYSTEMS[system])


def as_force(unit: Unit) -> Unit:
    """кг and т read as кгс and тс."""
    return _replaced(unit, {"kg": "kgf", "t": "tf"})


def _replaced(unit: Unit, counterparts: dict[str, str]) -> Unit:
    if str(unit) in counterparts:
        return parse_unit(counterparts[str(unit)])
    terms: Terms = ()
    for name, power in unit.terms:
        parts = parse_unit(counterparts.get(name, name)).terms
        terms += tuple((part, part_power * power) for part, part_power in parts)
    return unit_of(terms)
