"""Evaluates every name of a method in order, each definition where its conditions hold."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace

import numpy as np

from calc.engine.arithmetic import compared
from calc.engine.arrays import (
    ABSENT,
    BROKEN,
    EVERYWHERE,
    INAPPLICABLE,
    KNOWN,
    NOWHERE,
    Array,
    anywhere,
    compact,
)
from calc.engine.axes import axis_value
from calc.engine.beam_solver import Beams
from calc.engine.beams import build_beams
from calc.engine.cases import Space
from calc.engine.expressions import Evaluator
from calc.engine.inputs import check_bounds, input_value
from calc.engine.lifetimes import Spent
from calc.engine.project import Project
from calc.engine.scope import check_assumption
from calc.engine.search import search
from calc.engine.shown_units import shown_unit
from calc.engine.values import Value, blank
from calc.language import model, tree
from calc.language.model import Condition, Definition

Adjustments = dict[str, Callable[[Array], Array]]


@dataclass
class _Branch:
    data: Array
    sides: tuple[Array, Array] | None = None
    beams: Beams | None = None


class Evaluation(Evaluator):
    def __init__(self, project: Project, space: Space, unreadable: Collection[str] = ()) -> None:
        super().__init__(project, space)
        self.method = project.method
        self.unreadable = unreadable
        self.forced: dict[str, Array] = {}
        self.adjusted: Adjustments = {}
        self.conditions: dict[Condition, tuple[Array, Array]] = {}

    def run(self, names: Iterable[str], spent: Spent | None = None) -> None:
        with np.errstate(all="ignore"):
            for name in names:
                self.values[name] = self._evaluate(name)
                for other in (spent or {}).get(name, ()):
                    del self.values[other]
        self.place = self.project.place  # an input's refers back to this evaluation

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
        other = Evaluation(self.project, self.space.copy(), self.unreadable)
        other.values, other.found = dict(self.values), dict(self.found)
        other.forced, other.adjusted = forced or {}, adjusted or {}
        changed = self.method.downstream(*other.forced, *other.adjusted)
        changed &= self.method.upstream(*wanted)
        other.run(name for name in self.method.uses if name in changed)
        return other

    def holds(self, conditions: tuple[Condition, ...]) -> tuple[Array, Array]:
        """Where all the conditions hold, and where a fault leaves that unknown."""
        holds, unknown = EVERYWHERE, NOWHERE
        for condition in conditions:
            if condition not in self.conditions:
                self.conditions[condition] = self._condition(condition, holds, unknown)
            holds, unknown = self.conditions[condition]
        return holds, unknown

    def _condition(self, condition: Condition, where: Array, unknown: Array) -> tuple[Array, Array]:
        if not anywhere(where):
            return where, unknown
        self.gap, self.place, self.name = KNOWN, condition.place, ""
        with np.errstate(all="ignore"):
            holds = self.value(condition.test, where)
        if anywhere(absent := self.gap == ABSENT):
            self.gap = np.where(absent, KNOWN, self.gap)
            self.fault(absent, where, "condition_on_absent")
        lacking = self.gap != KNOWN
        return compact(where & holds & ~lacking), compact(unknown | lacking)

    def _evaluate(self, name: str) -> Value:
        definitions, kind = self.method.definitions[name], self.method.kinds[name]
        value = Value(name, kind, definitions, blank(kind), INAPPLICABLE)
        if name in self.unreadable:
            return replace(value, state=BROKEN)
        covered = NOWHERE
        for index, definition in enumerate(definitions):
            where, unknown = self.holds(definition.conditions)
            self.gap, self.place, self.name = KNOWN, definition.place, name
            if anywhere(unknown):
                value = replace(value, state=np.where(unknown, BROKEN, value.state))
            if anywhere(where & self.space.domain() if where.ndim else where):
                first = definitions[0].place
                self.fault(covered & where, where, "branches_overlap", name=name, first=first)
                branch = self._branch(definition, where)
                value = self._merged(value, index, branch, where, first=not anywhere(covered))
                covered = covered | where
        if name in self.adjusted:
            value = replace(value, data=self.adjusted[name](value.data))
        return _whole(value)

    def _merged(
        self, value: Value, index: int, branch: _Branch, where: Array, *, first: bool
    ) -> Value:
        def merged(new: Array, old: Array) -> Array:
            return np.where(where, new, old) if where.ndim else new

        nothing = (np.float64("nan"),) * 2
        sides = None
        if branch.sides or value.sides:
            low, high = map(merged, branch.sides or nothing, value.sides or nothing)
            sides = low, high
        unit = shown_unit(self, value.definitions[index], branch.data) if first else value.unit
        return Value(
            value.name,
            value.kind,
            value.definitions,
            merged(branch.data, value.data),
            merged(self.gap, value.state),
            merged(np.int16(index), value.branch),
            unit,
            sides,
            value.beams | {index: branch.beams} if branch.beams else value.beams,
        )

    def _branch(self, definition: Definition, where: Array) -> _Branch:
        if definition.name in self.forced:
            data = self.forced[definition.name]
            if isinstance(definition, model.Input):
                check_bounds(self, definition, data, where)
            return _Branch(data)
        if isinstance(definition, model.Input):
            return _Branch(input_value(self, definition, where))
        if isinstance(definition, model.Axis):
            return _Branch(axis_value(self, definition, where))
        if isinstance(definition, model.Beam):
            beams = build_beams(self, definition, where)
            return _Branch(np.zeros(beams.shape), beams=beams)
        assert definition.expression
        if isinstance(definition, model.Check):
            return self._check(definition.expression, where)
        data = self.value(definition.expression, where)
        if isinstance(definition, model.Assumption):
            check_assumption(self, definition, data, where)
        elif data.dtype.kind == "f" and not np.isfinite(data.sum()):  # one pass, in the usual case
            self.fault(~np.isfinite(data), where, "not_finite")
        return _Branch(data)

    def _check(self, test: tree.Node, where: Array) -> _Branch:
        if not isinstance(test, tree.Comparison) or test.operator in ("==", "!="):
            return _Branch(self.value(test, where))
        left, right = self.sides(test, where)
        sides = (left, right) if "<" in test.operator else (right, left)
        return _Branch(compared(test.operator, left, right), sides)

    def _search(self, node: tree.Search, where: Array) -> Array:
        return search(self, node, where)


def _whole(value: Value) -> Value:
    """The value with data of its full shape, which tells what it varies over."""
    arrays = [value.data, value.state, value.branch, *(value.sides or ())]
    if not any(array.ndim for array in arrays[1:]):
        return value
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    return replace(value, data=np.broadcast_to(value.data, shape))
