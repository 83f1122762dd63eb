"""A definite integral that has no closed form, in every case at once."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations

import numpy as np

from calc.engine.arrays import Array, anywhere
from calc.engine.solvers.context import Context
from calc.language import tree
from calc.language.functions import role_of
from calc.units.reading import Reading

_SCAN = 64  # intervals in which a branch's condition is seen to change
_MOST_HALVINGS = 300
_TOLERANCE = 1e-10  # of the integral of the magnitude
_Function = Callable[[Array], Array]  # takes and gives one more axis, before those of the cases


def integral(context: Context, node: tree.Quadrature, where: Array) -> Array:
    """Splits the range where the integrand changes its branch, then halves the worst piece till it fits."""
    low, high = (context.value(end, where) for end in node.args[1:])
    outer = [context.value(unknown, where) for unknown in _free_unknowns(node)]
    outer += [context.values[name].data for name in tree.names_in(node)]
    shapes = (array.shape for array in (low, high, where, *outer))
    shape = np.broadcast_shapes((1,) * context.space.rank, *shapes)
    low, high = np.broadcast_to(low, shape), np.broadcast_to(high, shape)
    shares = [np.zeros((1, *shape)), np.ones((1, *shape))]
    for switch in _switches(node, context):
        shares += _crossings(_along(context, node, switch, where, low, high), shape)
    integrand = _along(context, node, node.args[0], where, low, high)
    marks = np.sort(np.concatenate(shares), axis=0)
    total, fits = _adaptive(integrand, marks[:-1], marks[1:], where & context.sound)
    for name in tree.names_in(node.args[0]):  # an absent operand is no divergence
        context.operand(name, where & np.isnan(total))
    context.fault(~fits, where, "integral_diverges")
    return total * (high - low)


def _along(
    context: Context,
    node: tree.Quadrature,
    formula: tree.Node,
    where: Array,
    low: Array,
    high: Array,
) -> _Function:
    """The formula as a function of the share of the range; NaN where it has no value."""

    def at(shares: Array) -> Array:
        context.bind(node.name, low + (high - low) * shares)
        value, sound = context.attempt(formula, where)
        return np.broadcast_to(np.where(sound, value, np.nan), shares.shape)

    if not tree.needs_own_axes(formula):
        return at
    return lambda shares: np.stack([at(share) for share in shares])


def _switches(node: tree.Quadrature, context: Context) -> Iterator[tree.Node]:
    """Formulas that change their sign where the integrand has a jump or a kink."""
    unknown = tree.Unknown(node.name)
    found: list[tree.Node] = []
    for inner in tree.walk(node.args[0]):
        if isinstance(inner, tree.Comparison):
            found.append(tree.Sum("-", args=inner.args))
        elif isinstance(inner, tree.Call) and role_of(inner.function) == "picks":
            pairs = combinations(inner.args, 2)
            found += [tree.Sum("-", args=pair) for pair in pairs] or [inner.args[0]]
        elif isinstance(inner, tree.Lookup):
            table = context.project.tables[inner.table]
            for key in table.ranged:
                cells = (row.entries[key] for row in table.rows)
                ticks = (tree.Number(c.number, c.unit) for c in cells if isinstance(c, Reading))
                found += [tree.Sum("-", args=(inner.args[table.keys.index(key)], t)) for t in ticks]
    known = {unknown, *_free_unknowns(node)}
    for switch in dict.fromkeys(found):
        if unknown in (inside := _free_unknowns(switch)) and inside <= known:
            yield switch


def _free_unknowns(node: tree.Node) -> set[tree.Node]:
    """The variables of the roots and integrals that stand around the formula."""
    if isinstance(node, tree.Unknown):
        return {node}
    inside: set[tree.Node] = set().union(*map(_free_unknowns, node.args))
    if isinstance(node, tree.Quadrature | tree.Integral | tree.Root | tree.Solutions):
        inside.discard(tree.Unknown(node.name))
    return inside


def _crossings(function: _Function, shape: tuple[int, ...]) -> list[Array]:
    """The shares at which the function changes its sign; 0 for a case that has fewer than another."""
    grid = np.broadcast_to(
        np.linspace(0, 1, _SCAN + 1).reshape(-1, *[1] * len(shape)), (_SCAN + 1, *shape)
    )
    positive = function(grid) > 0
    changes = positive[1:] != positive[:-1]
    if not changes.any():
        return []
    order = np.argsort(~changes, axis=0, kind="stable")[: changes.sum(0).max()]
    low, sign = order / _SCAN, np.take_along_axis(positive, order, 0)
    width, steps = 1 / _SCAN, np.arange(1, 16).reshape(-1, *[1] * low.ndim)
    for _ in range(11):  # each narrows the interval sixteen times
        width /= 16
        points = low + width * steps
        same = (function(points.reshape(-1, *shape)).reshape(points.shape) > 0) == sign
        low = low + width * np.logical_and.accumulate(same).sum(0)
    return [np.where(np.take_along_axis(changes, order, 0), low + width / 2, 0.0)]


def _adaptive(function: _Function, start: Array, end: Array, needed: Array) -> tuple[Array, Array]:
    """The integral over the pieces, and where it has converged."""
    pieces = np.stack([start, end, *_gauss(function, start, end)])
    for _ in range(_MOST_HALVINGS):
        error, size = pieces[3:]
        unfit = error.sum(0) > _TOLERANCE * size.sum(0)
        if not anywhere(unfit & needed):
            break
        worst = np.nan_to_num(error).argmax(0)[None, None]
        low, high = np.take_along_axis(pieces[:2], worst, 1)[:, 0]
        starts, ends = np.stack([low, (low + high) / 2]), np.stack([(low + high) / 2, high])
        halves = np.stack([starts, ends, *_gauss(function, starts, ends)])
        np.put_along_axis(pieces, worst, halves[:, :1], 1)
        pieces = np.concatenate([pieces, halves[:, 1:]], axis=1)
    total = pieces[2].sum(0)
    return np.where(np.abs(total) < 1e-13 * pieces[4].sum(0), 0.0, total), ~unfit & np.isfinite(
        total
    )


def _gauss(function: _Function, start: Array, end: Array) -> tuple[Array, Array, Array]:
    """Each piece's integral, its error against a coarser rule, and the integral of the magnitude."""
    points, fine, coarse = (row.reshape(-1, *[1] * start.ndim) for row in _rules())
    shares = start + (end - start) * points
    values = function(shares.reshape(-1, *start.shape[1:])).reshape(shares.shape)
    strips = np.where(end > start, values * (end - start), 0.0)
    value = (strips * fine).sum(0)
    return value, np.abs(value - (strips * coarse).sum(0)), (np.abs(strips) * fine).sum(0)


@cache
def _rules() -> Array:
    """The points of two Gauss rules on 0 … 1 together, with the weights of each."""
    (x, w), (rough_x, rough_w) = map(np.polynomial.legendre.leggauss, (12, 7))
    points = (np.concatenate([x, rough_x]) + 1) / 2
    return np.stack([points, np.append(w, 0 * rough_w) / 2, np.append(0 * w, rough_w) / 2])
