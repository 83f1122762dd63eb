"""Units: their spellings, sizes and dimensions."""

from calc.units.unit import PURE, Dimension, Unit, parse_unit

__all__ = ["PURE", "Dimension", "Unit", "parse_unit"]
