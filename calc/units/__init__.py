"""Units: their spellings, sizes and dimensions."""

from calc.units.dimension import Dimension
from calc.units.unit import PURE, Unit, parse_unit

__all__ = ["PURE", "Dimension", "Unit", "parse_unit"]
