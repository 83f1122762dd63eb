"""Infers how a pure number is measured: in degrees, radians, per cent, per mille or cycles.

These have no dimension, so the check of dimensions lets 25 stand for 25°. Here every formula gets a
`Scale`. What can't be right is refused, and what may be meant is warned of.

Read `scale` first. `formulas` walks a method, and takes its rules from `peers` and `products`.
"""
