"""Stops a project that lies outside the method's assumptions."""

from functools import partial

from calc.engine.arrays import KNOWN, Array, Cell, at
from calc.engine.expressions import Evaluator, quoted
from calc.language import tree
from calc.language.model import Assumption


def check_assumption(
    evaluator: Evaluator, assumption: Assumption, holds: Array, where: Array
) -> None:
    if assumption.stops:
        values = partial(values_behind, evaluator, assumption)
        evaluator.fault(
            ~holds, where, "assumption_fails", message=assumption.message, values=values
        )


def values_behind(evaluator: Evaluator, assumption: Assumption, cell: Cell) -> str:
    values = (evaluator.values[name] for name in tree.names_in(*assumption.formulas()))
    known = [v for v in values if at(v.state, cell) == KNOWN and v.kind.sort != "beam"]
    pairs = "; ".join(
        f"{value.name} = {quoted(at(value.data, cell), value.unit)}" for value in known
    )
    return f" ({assumption.text}; {pairs})" if pairs else ""
