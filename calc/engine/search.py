"""`search`: the last value on a grid before the first one at which something fails."""

from typing import TYPE_CHECKING

import numpy as np

from calc.engine.arrays import ABSENT, BROKEN, KNOWN, NOWHERE, Array, anywhere
from calc.engine.cases import SEARCH, Space
from calc.engine.checks import Outcome
from calc.language import model, tree
from calc.limits import within

if TYPE_CHECKING:
    from calc.engine.evaluation import Evaluation

CONDITION, SCOPE = "condition", "scope"  # what stops a search, if no check does
_BLOCK = 500_000


def search(evaluation: "Evaluation", node: tree.Search, where: Array) -> Array:
    """0 where the first value fails."""
    first, last, step = (evaluation.value(arg, where) for arg in node.args)
    evaluation.fault(~((step > 0) & (last >= first)), where, "bad_search_grid")
    _refuse_frozen(evaluation, node, where)
    steps = np.floor((last - first) / step + 1e-9)
    needed = where & (evaluation.gap == KNOWN)
    count = int(np.where(needed, steps, 0).max()) + 1
    within("cells", count * 100, None if callable(evaluation.place) else evaluation.place)
    stop, stopper = steps + 1, np.asarray("")
    position = evaluation.space.position(SEARCH)
    block = max(2, _BLOCK // evaluation.space.size())
    for start in range(0, count, block):
        indices = evaluation.space.spread(SEARCH, np.arange(start, min(start + block, count)))
        for cause, failing in _failures(
            evaluation, node, first + step * np.minimum(indices, steps), where
        ):
            earliest = np.where(failing, indices, np.inf).min(position, keepdims=True)
            stopper = np.where(earliest < stop, cause, stopper)
            stop = np.minimum(stop, earliest)
    result = np.where(stop > 0, first + step * (stop - 1), 0.0)
    evaluation.found[id(node)] = (result, stopper)
    return result


def frozen_by(evaluation: "Evaluation", name: str) -> list[str]:
    """Inputs that would follow `name`, had the project not entered them."""
    method = evaluation.method
    following = {name}
    for other in method.uses:
        formulas = [d.expression for d in method.definitions[other] if d.expression]
        if not following.isdisjoint(tree.names_in(*formulas)):
            following.add(other)
    settings = evaluation.space.settings
    return [
        n
        for n in method.inputs
        if n in following - {name} and n in settings and anywhere(settings[n].given)
    ]


def _refuse_frozen(evaluation: "Evaluation", node: tree.Search, where: Array) -> None:
    tested = evaluation.method.upstream(*tree.names_in(node))
    for name in frozen_by(evaluation, node.name):
        if name in tested:
            applies = evaluation.space.settings[name].given & (
                evaluation.values[name].state == KNOWN
            )
            evaluation.fault(applies, where, "frozen_input", name=name, varied=node.name)


def _failures(
    evaluation: "Evaluation", node: tree.Search, grid: Array, where: Array
) -> list[tuple[str, Array]]:
    trial = evaluation.variant(tree.names_in(node), forced={node.name: grid})
    failures = {SCOPE: NOWHERE}
    for name in node.checks:
        value = trial.values[name]
        failures[SCOPE] = failures[SCOPE] | (value.state == BROKEN)
        if isinstance(value.definitions[0], model.Check):
            advisory = Outcome(value, trial.space).of_kind("advisory")
            failures[name] = (value.state == KNOWN) & ~value.data & ~advisory
    if node.condition:
        trial.gap = KNOWN
        holds = trial.value(node.condition, where)
        failures[SCOPE] = failures[SCOPE] | (trial.gap != KNOWN)
        failures[CONDITION] = ~holds
    elif not any(
        anywhere(trial.values[name].state <= ABSENT) for name in failures if name != SCOPE
    ):
        evaluation.fault(where, where, "search_without_effect", name=node.name)
    return [(cause, _at_any_label(trial.space, failing)) for cause, failing in failures.items()]


def _at_any_label(space: Space, failing: Array) -> Array:
    """A step fails if it does at some label of the method's own axes."""
    own = space.positions("method")
    if not (failing.ndim and any(failing.shape[position] > 1 for position in own)):
        return failing
    masks = [axis.mask for axis in space.axes.values() if axis.role == "method"]
    return np.logical_and.reduce(np.broadcast_arrays(failing, *masks)).any(own, keepdims=True)
