"""Tells what a unit measures where its dimension doesn't: an angle, a share or cycles."""

from fractions import Fraction

from calc.units.unit import Unit

_MEASURES = {
    **dict.fromkeys(("deg", "degrees", "grad", "arcmin", "arcsec"), "deg"),
    **dict.fromkeys(("rad", "radian", "radians", "mrad"), "rad"),
    **dict.fromkeys(("Hz", "hertz", "kHz", "MHz"), "Hz"),
}


def measure_of(unit: Unit) -> tuple[str, Fraction | int]:
    """`deg`, `rad`, `Hz` or `%`, with its power; `rad/s` has `rad`. Other units have none."""
    if str(unit) == "%":
        return "%", 1
    return next(
        ((_MEASURES[name], power) for name, power in unit.terms if name in _MEASURES), ("", 1)
    )
