"""By how many per cent a value moves for one per cent of an input; for a check, its utilisation."""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from calc.engine.arrays import KNOWN, at, moved
from calc.engine.evaluation.run import Adjustments, Evaluation
from calc.engine.result import Result
from calc.engine.space import TRIAL
from calc.engine.values import Ref
from calc.language import model

_NUDGE = 1e-4
_AT_ONCE = 50  # inputs; each adds two trials to every array


def elasticities(result: Result, root: Ref, behind: Iterable[Ref]) -> list[tuple[str, float]]:
    """Returns the root's elasticity to each continuous input among `behind`, the strongest first."""
    inputs = (ref.name for ref in behind if ref != root and _is_continuous_input(result, ref))
    names = list(dict.fromkeys(inputs))
    if not _measure(result.evaluation, root, 0):
        return []
    groups = (names[start : start + _AT_ONCE] for start in range(0, len(names), _AT_ONCE))
    pairs = (pair for group in groups for pair in _nudged(result, root, group))
    felt = [(name, round(ratio, 4)) for name, ratio in pairs if abs(ratio) >= 5e-5]
    return sorted(felt, key=lambda pair: -abs(pair[1]))


def _is_continuous_input(result: Result, ref: Ref) -> bool:
    value = result.values[ref.name]
    field = value.definition(ref.cell)
    if not isinstance(field, model.Input) or value.kind.sort != "number" or value.kind.reading:
        return False
    return not (field.choices or field.table or (field.range and field.range.whole))


def _nudged(result: Result, root: Ref, names: list[str]) -> Iterator[tuple[str, float]]:
    """Trial 2i + 1 raises the i-th input, and the next one lowers it."""
    trials = result.space.spread(TRIAL, range(2 * len(names) + 1))
    adjusted: Adjustments = {}
    for index, name in enumerate(names):
        factor = 1 + _NUDGE * (trials == 2 * index + 1) - _NUDGE * (trials == 2 * index + 2)
        adjusted[name] = partial(np.multiply, factor)
    variant = result.evaluation.variant([root.name], adjusted=adjusted)
    base, *others = (_measure(variant, root, trial) for trial in range(trials.size))
    for name, up, down in zip(names, others[::2], others[1::2], strict=True):
        sides = [(sign, side) for sign, side in ((1, up), (-1, down)) if side is not None]
        if base and sides:
            yield name, float(np.mean([s * (side - base) / base / _NUDGE for s, side in sides]))


def _measure(evaluation: Evaluation, root: Ref, trial: int) -> float | None:
    value = evaluation.values[root.name]
    cell = moved(root.cell, evaluation.space.position(TRIAL), trial)
    if at(value.state, cell) != KNOWN:
        return None
    if value.sides and (capacity := at(value.sides[1], cell)) > 0:
        return float(at(value.sides[0], cell) / capacity)
    return float(at(value.data, cell)) if value.kind.sort == "number" else None
