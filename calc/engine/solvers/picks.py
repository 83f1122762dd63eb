"""A picked input: the first value of a grid at which the checks hold."""

import math
from collections.abc import Callable

import numpy as np

from calc.engine.arrays import BROKEN, Array, anywhere, last_before_failure
from calc.engine.checks import FAIL, Outcome
from calc.engine.ranking import precedence
from calc.engine.solvers.context import Context, Solution
from calc.engine.solvers.search import SCOPE
from calc.engine.space import pick_axis
from calc.language import model, tree

NONE_HOLDS = "none: "  # opens the reason where the grid ran out
_BLOCK = 2_000_000


def pick(context: Context, node: tree.Pick, where: Array) -> Solution:
    """The value, with the check that stopped the one before; if none holds, the last and its check."""
    last, value_at = _grid(context, node, where)
    needed, axis = where & context.sound, pick_axis(node.name)
    count, position = int(np.where(needed, last, 0).max()) + 1, context.space.position(axis)
    context.limit("repeats", count)
    outer = _outer_trials(context)
    context.limit("cells", count * outer)
    block, tried = max(2, _BLOCK // (context.space.size() * outer)), []
    for start in range(0, count, block):
        indices = context.space.spread(axis, np.arange(start, min(start + block, count)))
        trial = context.varied(node.name, value_at(np.minimum(indices, last)), node.checks)
        tried.append(np.broadcast_arrays(_stoppers(trial, node), indices)[0])
        shape = list(np.broadcast_shapes(*(np.take(one, [0], position).shape for one in tried)))
        shape[position] = -1
        stoppers = np.concatenate([_widened(one, shape) for one in tried], position)
        first = last_before_failure(stoppers == "", position) + 1
        if not anywhere(needed & (first == stoppers.shape[position])):
            break
    is_found = first < stoppers.shape[position]
    stopper = np.take_along_axis(stoppers, np.maximum(first - 1, 0), position)
    reason = np.where(is_found, stopper, np.char.add(NONE_HOLDS, stopper))
    return Solution(value_at(np.minimum(first, last)), reason)


def _outer_trials(context: Context) -> int:
    """How many values the picks and roots around this one are trying at once."""
    shapes = {value.data.shape for value in context.values.values() if value.data.ndim}
    spare = context.space.positions("spare")
    return math.prod(max((shape[p] for shape in shapes), default=1) for p in spare)


def _widened(array: Array, shape: list[int]) -> Array:
    return np.broadcast_to(
        array, [own if size < 0 else size for own, size in zip(array.shape, shape, strict=True)]
    )


def _grid(
    context: Context, node: tree.Pick, where: Array
) -> tuple[Array, Callable[[Array], Array]]:
    """The index of the grid's last value, and the value at each index."""
    if not node.args:
        fields = context.project.method.inputs[node.name]
        field = next(field for field in fields if field.expression is node)
        choices = np.array([c.value for c in model.choices_of(field, context.project.tables)])
        context.fault(np.bool_(not choices.size), where, "bad_pick_grid")
        values = choices if choices.size else np.array([""])
        return np.int64(values.size - 1), lambda index: values[index]
    first, last, step = (context.value(arg, where) for arg in node.args)
    steps = np.floor((last - first) / step + 1e-9)
    context.fault(~(np.isfinite(steps) & (steps >= 0)), where, "bad_pick_grid")
    return np.where(
        context.sound & where, np.nan_to_num(steps), 0
    ), lambda index: first + step * index


def _stoppers(trial: Context, node: tree.Pick) -> Array:
    """For each value tried, the check that fails worst at any label; "" where none does."""
    space = trial.space
    kept = set(map(space.position, node.each))
    own = [position for position in space.positions("method") if position not in kept]
    stopper, worst = np.asarray(""), np.float64(0)
    for name in node.checks:
        value = trial.values[name]
        ranks = {SCOPE: (value.state == BROKEN) * 1.0}
        if isinstance(value.definitions[0], model.Check):
            outcome = Outcome(value, space)
            ranks[name] = np.where(outcome.counted == FAIL, precedence(outcome), 0)
        for cause, rank in ranks.items():
            if anywhere(rank > 0):
                varying = tuple(p for p in own if rank.ndim and rank.shape[p] > 1)
                for axis in (list(space.axes.values())[position] for position in varying):
                    rank = rank * axis.mask
                rank = rank.max(tuple(own), keepdims=True) if rank.ndim else rank
                stopper, worst = np.where(rank > worst, cause, stopper), np.maximum(worst, rank)
    return stopper
