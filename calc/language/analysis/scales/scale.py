"""What is known of how a value is measured, and the doubts that this raises."""

import math
from dataclasses import dataclass
from fractions import Fraction

from calc.problems import Place, Problem
from calc.units import Unit
from calc.units.unit import measure_of
from calc.wording import phrase

ANGLES = ("deg", "rad")
TURN = 2 * math.pi


@dataclass(frozen=True)
class Scale:
    """What is known of a value besides its dimension."""

    unit: str = ""  # deg, rad, %, ‰ or Hz; a rate in rad/s has rad
    power: Fraction | int = 1
    is_direct: bool = True  # nothing but literal numbers has multiplied it
    counts: str = ""  # it is a plain number of these units, as 100 * ratio is of per cent
    is_typed: bool = False  # somebody typed it with no unit
    value: float | None = None  # of a plain constant, or of an input's default
    has_pi: bool = False
    doubts: frozenset[int] = frozenset()  # dropped if the value turns out to serve in its unit

    def is_in(self, *units: str) -> bool:
        """Tells whether it is measured in one of the units, to the first power."""
        return self.unit in units and self.power == 1


COMPUTED, TYPED = Scale(), Scale(is_typed=True)


def of_unit(unit: Unit) -> Scale:
    """Returns the scale of a value in this unit."""
    name, power = measure_of(unit)
    return Scale(name, power) if name else COMPUTED


def raised(base: Scale, exponent: float | None) -> Scale:
    """Returns the scale of a power; an exponent that isn't constant is None."""
    if not (base.unit and exponent):
        return COMPUTED
    power = base.power * Fraction(exponent).limit_denominator(1000)
    return Scale(base.unit, power, is_direct=False)


class Doubts:
    """A method's warnings, some of which a later line may take back."""

    def __init__(self) -> None:
        self.place: Place | None = None  # of the line that is being checked
        self._warnings: list[Problem | None] = []

    @property
    def standing(self) -> list[Problem]:
        """The warnings that nothing has cleared."""
        return list(filter(None, self._warnings))

    def warn(self, key: str, place: Place | None = None, /, **facts: object) -> int:
        """Adds a warning, and returns its number for `Scale.doubts`."""
        self._warnings.append(Problem(place or self.place, phrase(key, **facts)))
        return len(self._warnings) - 1

    def clear(self, scale: Scale) -> None:
        """Takes back the warnings that hang on this value."""
        for doubt in scale.doubts:
            self._warnings[doubt] = None
