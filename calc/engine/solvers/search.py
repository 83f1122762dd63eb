"""`search`: the last value on a grid before the first one at which something fails."""

import numpy as np

from calc.engine.arrays import ABSENT, BROKEN, KNOWN, NOWHERE, Array, anywhere, last_before_failure
from calc.engine.checks import Outcome
from calc.engine.solvers.context import Context, Solution
from calc.engine.space import SEARCH, Space
from calc.language import model, tree

CONDITION, SCOPE = "condition", "scope"  # what stops a search, if no check does
_BLOCK = 500_000


def search(context: Context, node: tree.Search, where: Array) -> Solution:
    """The last value before the first failure, or 0, with what failed."""
    first, last, step = (context.value(arg, where) for arg in node.args)
    context.fault(~((step > 0) & (last >= first)), where, "bad_search_grid")
    _refuse_frozen(context, node, where)
    steps = np.floor((last - first) / step + 1e-9)
    needed = where & context.sound
    count = int(np.where(needed, steps, 0).max()) + 1
    context.limit("cells", count * 100)
    stop, stopper = steps + 1, np.asarray("")
    position = context.space.position(SEARCH)
    block = max(2, _BLOCK // context.space.size())
    for start in range(0, count, block):
        indices = context.space.spread(SEARCH, np.arange(start, min(start + block, count)))
        grid = first + step * np.minimum(indices, steps)
        for cause, failing in _failures(context, node, grid, where):
            passed = last_before_failure(np.broadcast_arrays(failing, indices)[0], position) + 1
            earliest = np.where(passed < indices.size, start + passed, np.inf)
            stopper, stop = np.where(earliest < stop, cause, stopper), np.minimum(stop, earliest)
    return Solution(np.where(stop > 0, first + step * (stop - 1), 0.0), stopper)


def frozen_by(method: model.Method, space: Space, name: str) -> list[str]:
    """Inputs that would follow `name`, had the project not entered them."""
    following = {name}
    for other in method.uses:
        formulas = [d.expression for d in method.definitions[other] if d.expression]
        formulas = [formula for formula in formulas if not isinstance(formula, tree.Pick)]
        if not following.isdisjoint(tree.names_in(*formulas)):
            following.add(other)
    settings = space.settings
    return [
        n
        for n in method.inputs
        if n in following - {name} and n in settings and anywhere(settings[n].given)
    ]


def _refuse_frozen(context: Context, node: tree.Search, where: Array) -> None:
    method = context.project.method
    tested = method.upstream(*tree.names_in(node))
    for name in frozen_by(method, context.space, node.name):
        if name in tested:
            applies = context.space.settings[name].given & (context.values[name].state == KNOWN)
            context.fault(applies, where, "frozen_input", name=name, varied=node.name)


def _failures(
    context: Context, node: tree.Search, grid: Array, where: Array
) -> list[tuple[str, Array]]:
    trial = context.varied(node.name, grid, tree.names_in(node))
    failures = {SCOPE: NOWHERE}
    for name in node.checks:
        value = trial.values[name]
        failures[SCOPE] = failures[SCOPE] | (value.state == BROKEN)
        if isinstance(value.definitions[0], model.Check):
            advisory = Outcome(value, trial.space).of_kind("advisory")
            failures[name] = (value.state == KNOWN) & ~value.data & ~advisory
    if node.condition:
        holds, sound = trial.attempt(node.condition, where)
        failures[SCOPE] = failures[SCOPE] | ~sound
        failures[CONDITION] = ~holds
    elif not any(
        anywhere(trial.values[name].state <= ABSENT) for name in failures if name != SCOPE
    ):
        context.fault(where, where, "search_without_effect", name=node.name)
    return [(cause, _at_any_label(trial.space, failing)) for cause, failing in failures.items()]


def _at_any_label(space: Space, failing: Array) -> Array:
    """A step fails if it does at some label of the method's own axes."""
    own = space.positions("method")
    if not (failing.ndim and any(failing.shape[position] > 1 for position in own)):
        return failing
    masks = [axis.mask for axis in space.axes.values() if axis.role == "method"]
    return np.logical_and.reduce(np.broadcast_arrays(failing, *masks)).any(own, keepdims=True)
