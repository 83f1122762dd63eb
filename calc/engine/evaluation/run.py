"""Evaluates every name of a method in order, each definition where its conditions hold."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from calc.engine.arrays import (
    BROKEN,
    EVERYWHERE,
    INAPPLICABLE,
    KNOWN,
    NOWHERE,
    Array,
    Cell,
    anywhere,
    at,
    compact,
)
from calc.engine.beam_mechanics import Beams
from calc.engine.evaluation.arithmetic import compared
from calc.engine.evaluation.axes import axis_value
from calc.engine.evaluation.evaluator import Evaluator, quoted
from calc.engine.evaluation.inputs import check_bounds, input_value
from calc.engine.evaluation.lifetimes import Spent
from calc.engine.evaluation.shown_units import shown_unit
from calc.engine.solvers.beams import build_beams
from calc.engine.solvers.context import Solution
from calc.engine.space import Space
from calc.engine.values import Fault, Value, blank
from calc.language import model, tree
from calc.language.model import Condition, Definition
from calc.limits import within
from calc.project.model import Project
from calc.units import Unit

Adjustments = dict[str, Callable[[Array], Array]]


@dataclass
class _Branch:
    data: Array
    sides: tuple[Array, Array] | None = None
    beams: Beams | None = None


class Evaluation:
    """The values of a method's names in all cases, with the faults that were met."""

    def __init__(
        self,
        project: Project,
        space: Space,
        unreadable: Collection[str] = (),
        *,
        start: "Evaluation | None" = None,
        forced: dict[str, Array] | None = None,
        adjusted: Adjustments | None = None,
    ) -> None:
        self.project, self.space, self.method = project, space, project.method
        self.values: dict[str, Value] = dict(start.values) if start else {}
        self.solutions: dict[int, Solution] = dict(start.solutions) if start else {}
        self.faults: list[Fault] = []
        self._unreadable, self._forced, self._adjusted = unreadable, forced or {}, adjusted or {}
        self._conditions: dict[Condition, tuple[Array, Array]] = {}

    def run(self, names: Iterable[str], spent: Spent | None = None) -> None:
        """Evaluates the names in turn, and forgets each value that is `spent` by then."""
        with np.errstate(all="ignore"):
            for name in names:
                self.values[name] = self._value(name)
                for other in (spent or {}).get(name, ()):
                    del self.values[other]

    def variant(
        self,
        wanted: Collection[str],
        *,
        forced: dict[str, Array] | None = None,
        adjusted: Adjustments | None = None,
    ) -> "Evaluation":
        """A copy with other values for some names, recalculated as far as `wanted` needs.

        `forced` values stand in for a project's, range and all; `adjusted` ones are changed once calculated.
        """
        other = Evaluation(
            self.project,
            self.space.copy(),
            self._unreadable,
            start=self,
            forced=forced,
            adjusted=adjusted,
        )
        changed = self.method.downstream(*forced or (), *adjusted or ())
        changed &= self.method.upstream(*wanted)
        other.run(name for name in self.method.uses if name in changed)
        return other

    def holds(self, conditions: tuple[Condition, ...]) -> tuple[Array, Array]:
        """Where all the conditions hold, and where a fault leaves that unknown."""
        holds, unknown = EVERYWHERE, NOWHERE
        for condition in conditions:
            if condition not in self._conditions:
                self._conditions[condition] = self._condition(condition, holds, unknown)
            holds, unknown = self._conditions[condition]
        return holds, unknown

    def _condition(self, condition: Condition, where: Array, unknown: Array) -> tuple[Array, Array]:
        if not anywhere(where):
            return where, unknown
        evaluator = Evaluator(self, "", condition.place)
        with np.errstate(all="ignore"):
            holds = evaluator.value(condition.test, where)
        evaluator.refuse_absent(where, "condition_on_absent")
        self._keep(evaluator)
        return compact(where & holds & evaluator.sound), compact(unknown | ~evaluator.sound)

    def _keep(self, evaluator: Evaluator) -> None:
        self.faults += evaluator.faults
        self.solutions |= evaluator.solutions

    def _value(self, name: str) -> Value:
        definitions, kind = self.method.definitions[name], self.method.kinds[name]
        value = Value(name, kind, definitions, blank(kind), INAPPLICABLE)
        if name in self._unreadable:
            return replace(value, state=BROKEN)
        covered = NOWHERE
        self._limit_size(name)
        for index, definition in enumerate(definitions):
            where, unknown = self.holds(definition.conditions)
            if anywhere(unknown):
                value = replace(value, state=np.where(unknown, BROKEN, value.state))
            if anywhere(self.space.existing(where)):
                evaluator, first = Evaluator(self, name, definition.place), definitions[0].place
                evaluator.fault(covered & where, where, "branches_overlap", name=name, first=first)
                branch = self._branch(evaluator, definition, where)
                self._keep(evaluator)
                unit = (
                    value.unit if anywhere(covered) else shown_unit(self, definition, branch.data)
                )
                value = _merged(value, index, branch, evaluator.gap, where, unit)
                covered = covered | where
        if name in self._adjusted:
            value = replace(value, data=self._adjusted[name](value.data))
        return _whole(value)

    def _limit_size(self, name: str) -> None:
        """Refuses a formula whose operands together vary over too many cells."""
        if any(isinstance(d.expression, tree.Pick) for d in self.method.definitions[name]):
            return  # it only reads its operands through other formulas
        used = (self.values[other].data for other in self.method.uses[name] if other in self.values)
        if len(shapes := {data.shape for data in used if data.ndim}) > 1:
            spare = self.space.positions("spare")  # whose solvers work in blocks
            sizes = (size for p, size in enumerate(map(max, *shapes)) if p not in spare)
            within("cells", math.prod(sizes), self.method.first(name).place)

    def _branch(self, evaluator: Evaluator, definition: Definition, where: Array) -> _Branch:
        if definition.name in self._forced:
            data = self._forced[definition.name]
            if isinstance(definition, model.Input):
                check_bounds(evaluator, definition, data, where)
            return _Branch(data)
        if isinstance(definition, model.Input):
            return _Branch(input_value(evaluator, definition, where))
        if isinstance(definition, model.Axis):
            return _Branch(axis_value(evaluator, definition, where))
        if isinstance(definition, model.Beam):
            beams = build_beams(evaluator, definition, where)
            return _Branch(np.zeros(beams.shape), beams=beams)
        assert definition.expression
        if isinstance(definition, model.Check):
            return _check(evaluator, definition.expression, where)
        data = evaluator.value(definition.expression, where)
        if isinstance(definition, model.Assumption) and definition.stops:
            values = partial(values_behind, self.values, definition)
            evaluator.fault(
                ~data, where, "assumption_fails", message=definition.message, values=values
            )
        elif data.dtype.kind == "f" and not np.isfinite(data.sum()):  # one pass, in the usual case
            evaluator.fault(~np.isfinite(data), where, "not_finite")
        return _Branch(data)


def _check(evaluator: Evaluator, test: tree.Node, where: Array) -> _Branch:
    if not isinstance(test, tree.Comparison) or test.operator in ("==", "!="):
        return _Branch(evaluator.value(test, where))
    left, right = evaluator.sides(test, where)
    sides = (left, right) if "<" in test.operator else (right, left)
    return _Branch(compared(test.operator, left, right), sides)


def _merged(
    value: Value, index: int, branch: _Branch, state: Array, where: Array, unit: Unit
) -> Value:
    """The value with one more of its definitions filled in, where that holds."""

    def merged(new: Array, old: Array) -> Array:
        return np.where(where, new, old) if where.ndim else new

    nothing, sides = (np.float64("nan"),) * 2, None
    if branch.sides or value.sides:
        low, high = map(merged, branch.sides or nothing, value.sides or nothing)
        sides = low, high
    data, state = merged(branch.data, value.data), merged(state, value.state)
    beams = value.beams | {index: branch.beams} if branch.beams else value.beams
    number = merged(np.int16(index), value.branch)
    return Value(value.name, value.kind, value.definitions, data, state, number, unit, sides, beams)


def values_behind(values: dict[str, Value], assumption: model.Assumption, cell: Cell) -> str:
    """An assumption with its operands in one case, as a message quotes them."""
    used = (values[name] for name in tree.names_in(*assumption.formulas()))
    known = [v for v in used if at(v.state, cell) == KNOWN and v.kind.sort != "beam"]
    pairs = "; ".join(f"{v.name} = {quoted(at(v.data, cell), v.unit)}" for v in known)
    return f" ({assumption.text}; {pairs})" if pairs else ""


def _whole(value: Value) -> Value:
    """The value with data of its full shape, which tells what it varies over."""
    arrays = [value.data, value.state, value.branch, *(value.sides or ())]
    if not any(array.ndim for array in arrays[1:]):
        return value
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    return replace(value, data=np.broadcast_to(value.data, shape))
