"""Which of a project's cases a note tabulates, so that its size has a bound."""

from collections.abc import Iterator

import numpy as np

from calc.engine.arrays import EVERYWHERE, Array, projected
from calc.engine.ranking import precedence
from calc.engine.result import Result
from calc.engine.space import CASE

MOST_TABULATED = 2000  # cases of one value; past that only the governing one is printed
MOST_LISTED = 300  # cases of a project whose inputs and verdicts are all listed
_MOST_VALUES = 6000  # over all names and cases
_KEPT_VALUES = 2500  # of a project that has more
_FEWEST_CASES = 24


def tabulated_cases(result: Result) -> Array:
    """Returns all cases if their values are few. Else the worst, and those that a line may quote."""
    count, names = len(result.project.cases), result.method.printed_names()
    if count <= _FEWEST_CASES or result.project.detail == "all":
        return EVERYWHERE
    position = result.space.position(CASE)
    varying = [name for name in names if position in result.varying(name)]
    values = sum(int(result.present(name).sum()) for name in varying)
    if values <= _MOST_VALUES:
        return EVERYWHERE
    room = max(_FEWEST_CASES, count * _KEPT_VALUES // values)
    kept = np.zeros(count, bool)
    kept[np.argsort(-_severity(result, position), kind="stable")[:room]] = True
    for name in varying:
        kept[list(_telling_cases(result, name, position))] = True
    return EVERYWHERE if kept.all() else result.space.spread(CASE, kept)


def is_typed(result: Result, name: str) -> bool:
    """Whether the name is an input that is listed for every case, tabulated or not."""
    return name in result.space.settings and len(result.project.cases) <= MOST_LISTED


def tabulated(result: Result, name: str, cases: Array) -> Array:
    """Returns where a note may print the name, given the tabulated `cases`."""
    present = result.present(name)
    return present if is_typed(result, name) else present & projected(cases, present.shape)


def _severity(result: Result, position: int) -> Array:
    """Each case's worst check."""
    worst = np.full(len(result.project.cases), -1.0)
    for outcome in result.checks.values():
        ranks = np.nan_to_num(precedence(outcome), nan=-1)
        others = tuple(axis for axis in range(ranks.ndim) if axis != position)
        worst = np.maximum(worst, ranks.max(others))
    return worst


def _telling_cases(result: Result, name: str, position: int) -> Iterator[int]:
    """Where the name governs, and where each of its formulas gives least and most."""
    value, present = result.values[name], result.present(name)
    if not present.any():
        return
    yield result.governing(name)[position]
    branches = np.broadcast_to(value.branch, present.shape)
    for branch in np.unique(branches[present]):
        here = present & (branches == branch)
        cases, found = np.nonzero(here)[position], value.data[here]
        if name in result.checks:
            yield result.ranking.worst_case(name, here)[position]
        elif found.dtype.kind == "f":
            yield from (cases[found.argmin()], cases[found.argmax()])
        else:
            yield cases[0]
