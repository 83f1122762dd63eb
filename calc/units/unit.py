"""A unit keeps the shape that its author gave it, and knows its size and dimension."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache

import numpy as np

from calc.problems import refusal
from calc.units.dimension import Dimension
from calc.units.spelling import Terms, split_unit
from calc.units.symbols import meaning, remark_on_symbol
from calc.wording import Phrase, phrase

SHARES = ("%", "‰")
_ZEROS = {"degC": 273.15, "degF": 459.67 / 1.8}  # of the temperature scales, in kelvins
_MEASURES = {
    **dict.fromkeys(("deg", "degrees", "grad", "arcmin", "arcsec"), "deg"),
    **dict.fromkeys(("rad", "radian", "radians", "mrad"), "rad"),
    **dict.fromkeys(("Hz", "hertz", "kHz", "MHz"), "Hz"),
}


@dataclass(frozen=True)
class Unit:
    """A product of symbols with powers, and what it is in SI. A pure number's unit is false."""

    terms: Terms
    factor: float
    dimension: Dimension
    offset: float = 0.0
    doubt: Phrase | None = field(default=None, compare=False)  # a warning of how it was read
    text: str = field(default="", compare=False)  # as it was typed, where that left a doubt

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __hash__(self) -> int:
        """Units key many caches, and their fractions are slow to hash."""
        return hash(self.factor)

    def __str__(self) -> str:
        """A spelling that the method language reads."""
        return self.spelt(
            lambda symbol, power: symbol if power == "1" else f"{symbol}^{power}", "*"
        )

    @property
    def for_pint(self) -> str:
        """A spelling that Pint reads, in which a hyphen would be a minus."""
        return re.sub(r"(\w+)-(\w+)", r"(\1*\2)", str(self)).replace("‰", "permille")

    @property
    def difference(self) -> "Unit":
        """The unit of a difference of two such values: itself, unless it is a temperature's."""
        return parse_unit(f"delta_{self}") if self.offset else self

    def spelt(self, term: Callable[[str, str], str], times: str) -> str:
        """Returns the unit as a fraction on one line; `term` spells a symbol with its power."""
        above = times.join(
            term(name, _power_text(power)) for name, power in self.terms if power > 0
        )
        below = [term(name, _power_text(-power)) for name, power in self.terms if power < 0]
        if not below:
            return above
        return f"{above or 1}/" + (below[0] if len(below) == 1 else f"({times.join(below)})")

    def to_si(self, amount: float) -> float:
        return amount * self.factor + self.offset

    def from_si(self, amount: float) -> float:
        return (amount - self.offset) / self.factor

    def all_from_si(self, amounts: np.ndarray) -> np.ndarray:
        """Returns an array of SI amounts as numbers of this unit."""
        return np.asarray((amounts - self.offset if self.offset else amounts) / self.factor)


PURE = Unit((), 1.0, Dimension())


def _power_text(power: Fraction) -> str:
    decimal = f"{float(power):g}"
    return decimal if Fraction(decimal) == power else f"({power})"


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    """Returns the unit that a text spells. A product after a slash multiplies, as in a formula."""
    unit = unit_of(tuple(split_unit(text)))
    doubt = _doubt(text, unit)
    return replace(unit, doubt=doubt, text=text) if doubt else unit


def _doubt(text: str, unit: Unit) -> Phrase | None:
    if (other := tuple(split_unit(text, divides_all=True))) != tuple(split_unit(text)):
        return phrase("unit_after_slash", text=text, unit=unit, other=unit_of(other))
    is_stiffness = "[mass]" in unit.dimension.powers and unit.dimension.powers.get("[time]") == -2
    if "град" in text and dict(unit.terms).get("deg", 0) < 0 and not is_stiffness:
        return phrase("unit_is_angle", text=text)
    return next(filter(None, (remark_on_symbol(name) for name, _ in unit.terms)), None)


@lru_cache(maxsize=1024)
def unit_of(terms: Terms) -> Unit:
    """Returns the unit of these symbols and powers. °C and °F are temperatures only when alone."""
    if len(terms) == 1 and terms[0][0] in _ZEROS and terms[0][1] == 1:
        return Unit(terms, *meaning(f"delta_{terms[0][0]}"), _ZEROS[terms[0][0]])
    terms = tuple((f"delta_{name}" if name in _ZEROS else name, power) for name, power in terms)
    factor, dimension = 1.0, PURE.dimension
    for name, power in terms:
        size, base = meaning(name)
        factor *= float(np.float64(size) ** float(power))
        dimension *= base**power
    if not 1e-100 < factor < 1e100:
        raise refusal("unknown_unit", unit=Unit(terms, 1, dimension), hint="")
    return Unit(terms, factor, dimension)


def measure_of(unit: Unit) -> tuple[str, Fraction | int]:
    """Returns what the dimension hides, with its power: `deg`, `rad` (also of rad/s), `Hz`, `%` or `‰`."""
    if str(unit) in SHARES:
        return str(unit), 1
    return next(
        ((_MEASURES[name], power) for name, power in unit.terms if name in _MEASURES), ("", 1)
    )
