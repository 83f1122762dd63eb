"""Picks or finds the one root of an equation, and verifies a derived integral."""

from collections.abc import Callable, Iterator

import numpy as np

from calc.engine.arrays import INAPPLICABLE, NOISE, NOWHERE, Array, equal
from calc.engine.solvers.context import Context, Solution
from calc.language import tree

_SCAN = 400  # intervals in which sign changes are counted
_BLOCK = 1_000_000  # numbers in the largest working array
_RESIDUAL = 1e-7  # relative to how much the two sides are, or change


def _sides(
    context: Context, node: tree.Root | tree.Solutions, where: Array
) -> Callable[[Array], list[Array]]:
    def at(x: Array) -> list[Array]:
        context.bind(node.name, x)
        return [_or_nan(context, side, where) for side in node.args[:2]]

    for name in tree.names_in(*node.args[:2]):
        context.operand(name, where & (context.values[name].state < INAPPLICABLE))
    return at


def _or_nan(context: Context, formula: tree.Node, where: Array) -> Array:
    value, sound = context.attempt(formula, where)
    return np.where(sound, value, np.nan)


def _is_root(sides: Callable[[Array], list[Array]], x: Array, reach: Array) -> Array:
    """False for a pole, a jump, or a root that squaring brought in."""
    left, right = sides(x)
    change = np.fmax(*(np.abs(np.subtract(*sides(x + step))) for step in (reach, -reach)))
    scale = np.fmax(np.maximum(np.abs(left), np.abs(right)), change)
    return np.abs(left - right) <= _RESIDUAL * scale


def _require_one(context: Context, count: Array, name: str, where: Array) -> None:
    context.fault(count == 0, where, "no_root", name=name)
    context.fault(count > 1, where, "several_roots", name=name)


def chosen_solution(context: Context, node: tree.Solutions, where: Array) -> Solution:
    """The one closed form that is a true root within the range."""
    sides = _sides(context, node, where)
    ends = [context.value(end, where) for end in node.args[2 + node.count :]]
    result: Array = np.float64("nan")
    which: Array = np.int64(0)
    count = np.int64(0)
    for index, form in enumerate(node.args[2 : 2 + node.count]):
        x = _or_nan(context, form, where)
        fits = _is_root(sides, x, np.abs(x) / 100) & ~equal(x, result)
        if ends:
            fits = fits & (x >= ends[0] - NOISE * np.abs(x)) & (x <= ends[1] + NOISE * np.abs(x))
        result, which, count = np.where(fits, x, result), np.where(fits, index, which), count + fits
    _require_one(context, count, node.name, where)
    return Solution(result, which)


def numeric_root(context: Context, node: tree.Root, where: Array) -> Solution:
    """The one root in the range: a scan for changes of sign, then bisection."""
    context.limit("nested_roots", _depth(node))
    sides = _sides(context, node, where)
    start, end = (context.value(arg, where) for arg in node.args[2:])
    step = (end - start) / _SCAN

    def sign(x: Array) -> Array:
        return np.sign(np.subtract(*sides(x)))

    before = sign(start)
    count, low, high = (before == 0).astype(int), start, start
    for indices in _scanned(node, np.broadcast(before, step), context.space.rank):
        x = start + step * indices
        signs, x = np.broadcast_arrays(sign(x), x, before)[:2]
        if not indices.ndim:
            signs, x = signs[None], x[None]
        earlier = np.concatenate([np.broadcast_to(before, signs[:1].shape), signs[:-1]])
        crossed = (earlier * signs < 0) | (signs == 0)
        at_crossing = [np.where(crossed, ends, 0).sum(0) for ends in (x - step * (signs != 0), x)]
        low, high = (
            np.where(crossed.any(0), *pair) for pair in zip(at_crossing, (low, high), strict=True)
        )
        count, before = count + crossed.sum(0), signs[-1]
    low_sign = sign(low)
    for _ in range(70):
        middle = (low + high) / 2
        same = sign(middle) == low_sign
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    genuine = _is_root(sides, high, step) & (end > start)
    _require_one(context, np.where(genuine | (count > 1), count, 0), node.name, where)
    sides(high)  # so that a root inside this one is remembered as it is at the answer
    return Solution(high, NOWHERE)


def _scanned(node: tree.Root, cells: np.broadcast, rank: int) -> Iterator[Array]:
    """The numbers of the scan's points: many along one more axis, where the formula allows one."""
    indices = np.arange(1, _SCAN + 1)
    if tree.needs_own_axes(node):
        return iter(indices)
    size = cells.size * _SCAN ** _depth(node) * (100 if tree.nodes_of(tree.Quadrature, node) else 1)
    blocks = np.array_split(indices, min(_SCAN, 1 + size // _BLOCK))
    return (block.reshape(-1, *[1] * max(cells.ndim, rank)) for block in blocks)


def _depth(node: tree.Node) -> int:
    """How many numeric roots stand inside each other. One that scans point by point counts twice."""
    own = isinstance(node, tree.Root) and 1 + tree.needs_own_axes(node)
    return own + max(map(_depth, node.args), default=0)


def verified_integral(context: Context, node: tree.Integral, where: Array) -> Array:
    """The closed form, held against quadrature, which a pole between the limits would upset."""
    closed, low, high = (context.value(arg, where) for arg in (node.args[0], *node.args[2:]))
    total, size = np.float64(0), np.float64(0)
    for point, weight in zip(*np.polynomial.legendre.leggauss(96), strict=True):
        # The sine crowds the points towards the limits, where a root is steep.
        context.bind(node.name, low + (high - low) * (1 + np.sin(point * np.pi / 2)) / 2)
        width = weight * (high - low) * np.cos(point * np.pi / 2) * np.pi / 4
        strip = context.value(node.args[1], where) * width
        total, size = total + strip, size + np.abs(strip)
    context.fault(~(np.abs(total - closed) <= 1e-4 * size), where, "integral_diverges")
    return closed
