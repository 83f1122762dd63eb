"""Turns a `{beam}` into arrays for the solver, and reads its results back."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from calc.engine.arrays import BROKEN, EVERYWHERE, NOWHERE, Array, anywhere
from calc.engine.beam_mechanics import Action, Beams
from calc.engine.solvers.context import Context
from calc.language import model, tree
from calc.language.signatures import BEAM_PROPERTIES
from calc.limits import within

_ARRAYS = ("active", "start", "end", "size")
_SAME_PLACE = 1e-6  # of the beam's length
_Labels = tuple[tuple[int, int], ...]


class _Placed(NamedTuple):
    """One instance of a part that may be repeated."""

    part: model.Part
    present: Array
    args: list[Array]
    labels: _Labels


def build_beams(context: Context, beam: model.Beam, where: Array) -> Beams:
    """The beam in every case, with a fault where it can't be solved."""
    placed = [one for part in beam.parts for one in _instances(context, part, where, part.repeats)]
    single = {one.part.kind: one.args[0] for one in placed if one.part.kind in BEAM_PROPERTIES}
    length, stiffness = single["length"], single.get("stiffness", np.float64(1))
    actions = [_action(*one, length) for one in placed if one.part.kind not in single]
    within("supports", sum(action.kind in ("pin", "clamp") for action in actions), beam.place)
    within("repeats", len(actions), beam.place)
    bad = _faults(context, actions, length, stiffness, where)
    return _flattened(actions, length, stiffness, ~bad & context.sound)


def _flattened(actions: list[Action], length: Array, stiffness: Array, sound: Array) -> Beams:
    shapes = [getattr(a, field).shape for a in actions for field in _ARRAYS]
    shape = np.broadcast_shapes(sound.shape, length.shape, stiffness.shape, *shapes)

    def flat(array: Array) -> Array:
        return np.broadcast_to(array, shape).reshape(-1)

    # The solver needs a support even where every beam is faulty.
    actions.append(Action("pin", NOWHERE, length, length, length))
    flattened = [
        replace(a, **{field: flat(getattr(a, field)) for field in _ARRAYS}) for a in actions
    ]
    return Beams(
        shape, flat(np.where(length > 0, length, 1.0)), flat(stiffness), flattened, flat(sound)
    )


def _instances(
    context: Context,
    part: model.Part,
    where: Array,
    repeats: tuple[tuple[str, tree.Node, tree.Node], ...],
    present: Array = EVERYWHERE,
    outer: int = 1,
) -> Iterator[_Placed]:
    if not repeats:
        yield from _over_axes(context, part, where, present)
        return
    name, *ends = repeats[0]
    first, last = (context.value(end, where & present) for end in ends)
    counts = context.whole_numbers(first, last, where & present)
    within("repeats", outer * len(counts), part.place)
    for count in counts:
        context.bind(name, np.float64(count))
        reached = present & (first <= count + 1e-9) & (count - 1e-9 <= last)
        yield from _instances(context, part, where, repeats[1:], reached, outer * len(counts))


def _over_axes(
    context: Context, part: model.Part, where: Array, present: Array
) -> Iterator[_Placed]:
    with context.across(part.axes, where & present) as (inner, valid, positions):
        holds = context.value(part.condition, inner) if part.condition else EVERYWHERE
        if not anywhere(inner & holds) and part.kind not in BEAM_PROPERTIES:
            return
        args = [context.value(arg, inner & holds) for arg in part.args]
    sizes = [len(context.space.axes[name].keys) for name in part.axes]
    for indices in product(*map(range, sizes)):
        picked = [present & valid & holds, *args]
        for position, index in zip(positions, indices, strict=True):
            picked = [
                a.take([index], position) if a.ndim and a.shape[position] > 1 else a for a in picked
            ]
        yield _Placed(part, picked[0], picked[1:], tuple(zip(positions, indices, strict=True)))


def _action(
    part: model.Part, active: Array, args: list[Array], labels: _Labels, length: Array
) -> Action:
    name = part.args[0].name if isinstance(part.args[0], tree.Name) else ""
    if part.kind == "load":
        size, start, end = args if args[1:] else (args[0], np.float64(0), length)
        return Action("load", active, start, end, size, name, labels)
    return Action(part.kind, active, args[-1], args[-1], args[0], name, labels)


def _faults(
    context: Context, actions: list[Action], length: Array, stiffness: Array, where: Array
) -> Array:
    slack = 1e-9 * length
    off, doubled, restraints = NOWHERE, NOWHERE, np.int64(0)
    for action in actions:
        fits = (
            (action.start >= -slack) & (action.end <= length + slack) & (action.start <= action.end)
        )
        off = off | (action.active & ~(fits & np.isfinite(action.size)))
        restraints = restraints + action.active * {"pin": 1, "clamp": 2}.get(action.kind, 0)
    for one, other in combinations([a for a in actions if a.kind in ("pin", "clamp")], 2):
        close = np.abs(one.start - other.start) < _SAME_PLACE * length
        doubled = doubled | (one.active & other.active & close)
    faults = {
        "beam_not_positive": ~((length > 0) & (stiffness > 0)),
        "beam_part_outside": off,
        "beam_supports_coincide": doubled,
        "beam_is_mechanism": restraints < 2,
    }
    bad = NOWHERE
    for key, mask in faults.items():
        context.fault(mask, where, key)
        bad = bad | mask
    return bad


def beam_result(context: Context, node: tree.BeamResult, where: Array) -> Array:
    """The value of `beam.M_max`, `beam.R(2)` and the like."""
    value = context.operand(node.beam, where)
    args = [context.value(arg, where) for arg in node.args]
    result = np.full(value.data.shape, np.nan)
    for branch, beams in value.beams.items():
        here = value.branch == branch
        if args:
            part = _at_argument(
                context, node, beams, args[0], where & here & (value.state < BROKEN)
            )
        else:
            part = beams.extreme(node.result).reshape(beams.shape)
        result = np.where(here, part, result)
    return result


def _at_argument(
    context: Context, node: tree.BeamResult, beams: Beams, argument: Array, where: Array
) -> Array:
    numbers, x = np.broadcast_arrays(np.arange(beams.length.size).reshape(beams.shape), argument)
    if node.result == "R":
        count = (~np.isnan(beams.support_places())).sum(axis=1)[numbers]
        exists = (x == np.round(x)) & (x >= 1) & (x <= count)
        context.fault(~exists, where, "no_such_support", name=node.beam)
        return beams.reactions()[0][numbers, np.where(exists, x, 1).astype(int) - 1]
    ratio = x / beams.length[numbers]
    context.fault((ratio < -1e-9) | (ratio > 1 + 1e-9), where, "beam_part_outside")
    inside = np.clip(np.nan_to_num(ratio), 0, 1) * beams.length[numbers]
    left = node.result.endswith("_left")
    return beams.at(node.result[0], numbers.reshape(-1), inside.reshape(-1), left=left).reshape(
        x.shape
    )
