"""Gives one of the method's own axes its labels, and says in which cases each of them counts."""

from collections.abc import Sequence

import numpy as np

from calc.engine.arrays import EVERYWHERE, Array, anywhere, compact
from calc.engine.evaluation.evaluator import Evaluator
from calc.language.model import Axis, Choice, Rows


def axis_value(evaluator: Evaluator, axis: Axis, where: Array) -> Array:
    """Lays the axis out, and returns its labels as a value."""
    if isinstance(axis, Rows):
        return _row_numbers(evaluator, axis, where)
    ends = [evaluator.value(end, where) for end in axis.range.ends] if axis.range else []
    numbers = evaluator.whole_numbers(ends[0], ends[1], where) if ends else ()
    choices = axis.choices or [Choice(float(number), str(number)) for number in numbers or [1]]
    labels, indices = _laid_out(evaluator, axis, choices)
    counts = indices < len(choices)
    if ends:
        counts = counts & (labels >= ends[0] - 1e-9) & (labels <= ends[1] + 1e-9)
    for index, choice in enumerate(choices):
        if choice.condition:
            counts = counts & ((indices != index) | evaluator.value(choice.condition, where))
    _set_mask(evaluator, axis.name, counts & where & evaluator.sound, indices, where)
    return labels


def _row_numbers(evaluator: Evaluator, rows: Rows, where: Array) -> Array:
    """The project's rows have their labels already; where it gives none, the method may count its own."""
    space, setting = evaluator.space, evaluator.space.settings[rows.name]
    count, lacking = setting.data, where & compact(~setting.given)
    if rows.expression and anywhere(lacking):
        own = evaluator.value(rows.expression, lacking)
        is_count = (np.abs(own - np.round(own)) <= 1e-9) & (own > 0.5)
        evaluator.fault(~is_count, lacking, "bad_row_count", name=rows.key)
        space.widen(rows.name, evaluator.whole_numbers(np.float64(1), own, lacking).stop - 1)
        count = np.where(setting.given, count, own)
    elif rows.optional:
        evaluator.mark_absent(lacking)
    else:
        about = f" ({rows.description})" if rows.description else ""
        place = evaluator.project.place
        evaluator.fault(lacking, lacking, "rows_missing", name=rows.key, about=about, place=place)
    space.limit_size(rows.place)
    indices = space.spread(rows.name, range(len(space.axes[rows.name].keys)))
    _set_mask(evaluator, rows.name, (indices + 1 <= count + 1e-9) & where, indices, where)
    return indices + 1.0 + 0 * setting.data


def _laid_out(evaluator: Evaluator, axis: Axis, choices: Sequence[Choice]) -> tuple[Array, Array]:
    """An array can't show that it varies over a single label, so a second, unused one follows."""
    space, padded = evaluator.space, choices if len(choices) > 1 else [choices[0], choices[0]]
    keys = [choice.key for choice in padded]
    space.relabel(axis.name, keys=keys, mask=EVERYWHERE)
    space.limit_size(axis.place)
    values = [choice.value for choice in padded]
    return space.spread(axis.name, values), space.spread(axis.name, range(len(padded)))


def _set_mask(evaluator: Evaluator, name: str, counts: Array, indices: Array, where: Array) -> None:
    """Where the axis doesn't apply, one label stays, so that the case itself does."""
    space = evaluator.space
    none = ~counts.any(space.position(name), keepdims=True)
    evaluator.fault(none, where, "no_label", name=name)
    space.relabel(name, mask=compact(counts | (none & (indices == 0))))
