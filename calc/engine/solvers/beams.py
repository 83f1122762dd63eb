"""Turns a `{beam}` into arrays for the solver, and reads its results back."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import reduce
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from calc.engine.arrays import BROKEN, EVERYWHERE, NOWHERE, Array, anywhere
from calc.engine.beam_mechanics import RESTRAINTS, Action, Beams
from calc.engine.solvers.context import Context
from calc.language import model, tree
from calc.language.signatures import BEAM_PROPERTIES
from calc.limits import within

_ARRAYS = ("active", "start", "end", "size", "end_size")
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
    for kinds in (RESTRAINTS, ["hinge"]):
        within("supports", sum(action.kind in kinds for action in actions), beam.place)
    within("repeats", len(actions), beam.place)
    bad = _faults(context, actions, length, stiffness, where)
    return _flattened(actions, length, stiffness, ~bad & context.sound)


def _flattened(actions: list[Action], length: Array, stiffness: Array, sound: Array) -> Beams:
    shapes = [getattr(a, field).shape for a in actions for field in _ARRAYS]
    shape = np.broadcast_shapes(sound.shape, length.shape, stiffness.shape, *shapes)

    def flat(array: Array) -> Array:
        return np.broadcast_to(array, shape).reshape(-1)

    # The solver needs a support even where every beam is faulty.
    actions.append(Action("pin", NOWHERE, length, length, length, length))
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
    names = [arg.name if isinstance(arg, tree.Name) else "" for arg in part.args]
    if part.kind == "spring":
        return Action("spring", active, args[0], args[0], args[1], args[1], (names[1],), labels)
    if part.kind != "load":
        return Action(part.kind, active, args[-1], args[-1], args[0], args[0], (names[0],), labels)
    *sizes, start, end = args if args[1:] else (args[0], np.float64(0), length)
    return Action(
        "load", active, start, end, sizes[0], sizes[-1], tuple(names[: len(sizes)]), labels
    )


def _faults(
    context: Context, actions: list[Action], length: Array, stiffness: Array, where: Array
) -> Array:
    def of(*kinds: str) -> list[Action]:
        return [action for action in actions if action.kind in kinds]

    supports, hinges, near = of(*RESTRAINTS), of("hinge"), _SAME_PLACE * length
    faults = {
        "beam_not_positive": ~((length > 0) & (stiffness > 0)),
        "beam_part_outside": _any(a.active & ~_fits(a, length) for a in actions),
        "beam_spring_not_positive": _any(a.active & (a.size <= 0) for a in of("spring")),
        "beam_supports_coincide": _coincide(combinations(supports, 2), near),
        "beam_hinge_at_end": _any(
            a.active & ((a.start < near) | (a.start > length - near)) for a in hinges
        ),
        "beam_hinges_coincide": _coincide(combinations(hinges, 2), near),
        "beam_hinge_has_no_side": _coincide(product(hinges, of("clamp", "couple")), near),
        "beam_is_mechanism": sum((a.active * RESTRAINTS[a.kind] for a in supports), np.int64(0))
        < 2,
        "beam_hinged_mechanism": _can_fold(supports, hinges, near),
    }
    bad = NOWHERE
    for key, mask in faults.items():
        context.fault(mask & ~bad, where, key)
        bad = bad | mask
    return bad


def _any(masks: Iterable[Array]) -> Array:
    return reduce(np.logical_or, masks, NOWHERE)


def _fits(action: Action, length: Array) -> Array:
    slack, start, end = 1e-9 * length, action.start, action.end
    is_finite = np.isfinite(action.size) & np.isfinite(action.end_size)
    return (start >= -slack) & (end <= length + slack) & (start <= end) & is_finite


def _coincide(pairs: Iterable[tuple[Action, Action]], near: Array) -> Array:
    return _any(a.active & b.active & (np.abs(a.start - b.start) < near) for a, b in pairs)


def _can_fold(supports: list[Action], hinges: list[Action], near: Array) -> Array:
    """Whether some stretch between hinges has fewer restraints than joints that are free to move.

    The joints are the hinges and the beam's two ends. This is the Schoenberg–Whitney condition for
    a broken line, so it is exact where a determinant would only be small.
    """

    def surplus(x: Array) -> Array:
        restraints = sum((a.active & (a.start < x)) * RESTRAINTS[a.kind] for a in supports)
        return restraints - 1 - sum(a.active & (a.start < x) for a in hinges)

    if not hinges:
        return NOWHERE
    lefts = [(a.active, a.start, surplus(a.start + near / 2)) for a in hinges]
    rights = [(a.active, a.start, surplus(a.start - near / 2)) for a in hinges]
    lefts.append((EVERYWHERE, -np.inf, 0))
    rights.append((EVERYWHERE, np.inf, surplus(np.inf) - 1))
    return _any(
        has_left & has_right & (start < end) & (up_to_end < up_to_start)
        for (has_left, start, up_to_start), (has_right, end, up_to_end) in product(lefts, rights)
    )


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
    quantity = node.result.removesuffix("_left")
    values = beams.at(quantity, numbers.ravel(), inside.ravel(), left=quantity != node.result)
    return values.reshape(x.shape)
