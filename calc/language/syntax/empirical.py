"""Rewrites an empirical formula, whose numbers are in stated units, as one with right dimensions."""

import math
from decimal import Decimal
from itertools import combinations

import numpy as np

from calc.language import tree
from calc.language.functions import role_of
from calc.language.tree import Node
from calc.units import PURE, Unit, parse_unit
from calc.units.symbols import BASES
from calc.wording import Phrase, phrase

_CONVERSIONS = (180, 360, math.pi, math.pi / 180, 180 / math.pi)


def in_stated_units(body: Node, stated: dict[str, Unit], result: Unit | None) -> Node:
    """Returns the formula with each stated name divided by its unit, times the result's unit."""
    pure = _in_numbers(body, stated)
    if not result:
        return pure
    operators, factors = (
        (pure.operators, pure.args) if isinstance(pure, tree.Product) else ("", (pure,))
    )
    amount = tree.Product(operators + "*", args=(*factors, _step(result)))
    return tree.Sum("+", args=(_zero(result), amount)) if result.offset else amount


def _step(unit: Unit) -> Node:
    return tree.one(unit.difference)


def _zero(unit: Unit) -> Node:
    return tree.Number(Decimal(0), unit)


def _in_numbers(node: Node, stated: dict[str, Unit]) -> Node:
    if isinstance(node, tree.Name) and node.name in stated:
        unit = stated[node.name]
        amount = tree.Sum("-", args=(node, _zero(unit))) if unit.offset else node
        return tree.Product("/", args=(amount, _step(unit)))
    args = tuple(_in_numbers(arg, stated) for arg in node.args)
    if isinstance(node, tree.Call) and role_of(node.function) == "takes angle":
        angle, degree = node.args[0], tree.one(parse_unit("deg"))
        if _is_in_degrees(angle, stated):
            is_name = isinstance(angle, tree.Name)
            args = (angle if is_name else tree.Product("*", args=(args[0], degree)), *args[1:])
    return tree.with_args(node, args) if args else node


def _is_in_degrees(angle: Node, stated: dict[str, Unit]) -> bool:
    """Whether it is made of numbers of degrees, which the author hasn't converted to radians."""
    names = tree.names_in(angle)
    factors = [arg for product in tree.nodes_of(tree.Product, angle) for arg in product.args]
    numbers = [number.si for number in factors if isinstance(number, tree.Number)]
    return (
        bool(names)
        and all(str(stated.get(name)) == "deg" for name in names)
        and not tree.nodes_of(tree.Pi, angle)
        and not tree.nodes_of(tree.Call, angle)
        and not any(number.unit for number in tree.nodes_of(tree.Number, angle))
        and not any(math.isclose(n, c, rel_tol=0.03) for n in numbers for c in _CONVERSIONS)
    )


def doubts_of(body: Node, stated: dict[str, Unit], assumed: Unit | None) -> list[Phrase]:
    """Returns what looks wrong in the clause. `assumed` is the line's own unit, where `gives` is missing."""
    used = tree.names_in(body)
    doubts = [phrase("stated_but_unused", name=name) for name in stated if name not in used]
    natural = _natural_sizes(assumed or PURE, list(dict.fromkeys(stated.values())))
    if assumed and natural and not any(math.isclose(size, assumed.factor) for size in natural):
        doubts.append(phrase("gives_missing", unit=assumed))
    return doubts


def _natural_sizes(result: Unit, stated: list[Unit]) -> list[float]:
    """The sizes of the units of the result's dimension that the stated ones make: MPa and mm make N."""
    sizes = []
    for count in (1, 2, 3) if result.dimension else ():
        for units in combinations([unit for unit in stated[:12] if unit.dimension], count):
            bases, wanted = np.array(list(map(_exponents, units))).T, _exponents(result)
            powers, _, rank, _ = np.linalg.lstsq(bases, wanted)
            if rank == count and np.allclose(bases @ powers, wanted):
                sizes.append(float(np.prod([unit.factor for unit in units] ** powers)))
    return sizes


def _exponents(unit: Unit) -> list[float]:
    return [float(unit.dimension.powers.get(base, 0)) for base in BASES]
