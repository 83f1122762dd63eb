"""A product of powers of the base quantities, which have Pint's names: `[length]`, `[mass]`."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache


@dataclass(frozen=True, slots=True)
class Dimension:
    """The powers of the base quantities, kept exact so that a cube root cubed is what it began with."""

    _powers: frozenset[tuple[str, Fraction]] = frozenset()

    @classmethod
    def of(cls, powers: Mapping[str, Fraction]) -> "Dimension":
        """Returns the dimension with these powers of the base quantities."""
        return cls(frozenset((base, power) for base, power in powers.items() if power))

    @property
    def powers(self) -> dict[str, Fraction]:
        """The power of each base quantity that it has."""
        return dict(self._powers)

    def __bool__(self) -> bool:
        return bool(self._powers)

    def __mul__(self, other: "Dimension") -> "Dimension":
        return _product(self, other, 1)

    def __truediv__(self, other: "Dimension") -> "Dimension":
        return _product(self, other, -1)

    def __pow__(self, exponent: Fraction) -> "Dimension":
        return _product(Dimension(), self, exponent)

    def __str__(self) -> str:
        powers = sorted(self._powers, key=lambda pair: (-pair[1], pair[0]))
        return "*".join(base if power == 1 else f"{base}^{power}" for base, power in powers)


@lru_cache(maxsize=1024)
def _product(first: Dimension, second: Dimension, exponent: Fraction | int) -> Dimension:
    """The first times a power of the second."""
    powers = first.powers
    for base, power in second.powers.items():
        powers[base] = powers.get(base, 0) + power * exponent
    return Dimension.of(powers)
