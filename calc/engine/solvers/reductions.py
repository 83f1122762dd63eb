"""The functions along the method's own axes: sums, statistics, running sums and neighbours."""

from collections.abc import Callable
from typing import Any

import numpy as np

from calc.engine.arrays import NOISE, Array
from calc.engine.solvers.context import Context
from calc.language import tree

_Axes = tuple[int, ...]
_PLAIN: dict[str, tuple[Callable[..., Array], Any]] = {
    "max": (np.max, -np.inf),
    "min": (np.min, np.inf),
    "sum": (np.sum, 0.0),
    "count": (np.sum, 0.0),
    "any": (np.any, False),
    "every": (np.all, True),
}
_LEAST_LABELS = {"max": 1, "min": 1, "mean": 1, "stdev": 2, "at": 1, "governing": 1}


def along_axes(context: Context, node: tree.Over, where: Array) -> Array:
    """The value of `function(x over axes when condition)`."""
    name = node.function
    with context.across(node.axes, where) as (inner, taken, axes):
        if node.condition:
            taken = taken & context.value(node.condition, inner)
        if name in ("at", "governing"):
            taken = _chosen(name, context.value(node.args[1], inner & taken), taken, axes)
        values, taken = np.broadcast_arrays(context.value(node.args[0], inner & taken), taken)
    if least := _LEAST_LABELS.get(name):
        key = "no_label" if least == 1 else "too_few_labels"
        context.fault(taken.sum(axes, keepdims=True) < least, where, key, name=node.axes[0])
    if name in _PLAIN:
        reduction, neutral = _PLAIN[name]
        return reduction(np.where(taken, values, neutral), axis=axes, keepdims=True)
    if name in ("mean", "stdev"):
        return _statistic(name, values, taken, axes)
    if name == "cumsum":
        return np.where(taken, values, 0.0).cumsum(axes[0])
    if name in ("previous", "next"):
        return _neighbour(context, node, where, values, taken, axes[0])
    for axis in axes:
        first = taken.argmax(axis, keepdims=True)
        values, taken = (np.take_along_axis(array, first, axis) for array in (values, taken))
    return values


def _chosen(function: str, criterion: Array, taken: Array, axes: _Axes) -> Array:
    """The labels that `at` names, or at which the measure of `governing` is greatest."""
    if function == "at":
        return taken & criterion
    measure = np.where(taken, criterion, -np.inf)
    greatest = measure.max(axes, keepdims=True)
    return taken & (measure >= greatest - NOISE * np.abs(greatest))


def _statistic(function: str, values: Array, taken: Array, axes: _Axes) -> Array:
    count = taken.sum(axes, keepdims=True)
    mean = np.where(taken, values, 0.0).sum(axes, keepdims=True) / count
    if function == "mean":
        return mean
    deviations = np.where(taken & (np.abs(values - mean) > 1e-14 * np.abs(mean)), values - mean, 0)
    return np.sqrt((deviations**2).sum(axes, keepdims=True) / (count - 1))


def _neighbour(
    context: Context, node: tree.Over, where: Array, values: Array, taken: Array, axis: int
) -> Array:
    """`next` is `previous` on the axis turned round, with the first label after the last."""
    is_next = node.function == "next"
    if is_next:
        values, taken = np.flip(values, axis), np.flip(taken, axis)
    numbers = context.space.spread(node.axes[0], range(taken.shape[axis]))
    latest = np.maximum.accumulate(np.where(taken, numbers, -1), axis)
    before = np.roll(latest, 1, axis)  # the first label gets the last one taken
    if is_next:
        before = np.where(before < 0, latest.max(axis, keepdims=True), before)
        context.fault(latest.max(axis, keepdims=True) < 0, where, "no_label", name=node.axes[0])
        return np.flip(np.take_along_axis(values, before, axis), axis)
    is_first = (before < 0) | (numbers == 0)
    first = context.value(node.args[1], where & is_first)
    return np.where(is_first, first, np.take_along_axis(values, before, axis))
