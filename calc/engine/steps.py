"""The steps of a result, derived as they are asked for."""

import numpy as np

from calc.engine.arrays import Array, Cell, at, moved
from calc.engine.entries import Entry
from calc.engine.resolver import Resolver
from calc.engine.result import Result
from calc.engine.shown_units import unit_near
from calc.engine.step import Ref, Step
from calc.language import model
from calc.language.inference import Inference
from calc.language.tree import Node
from calc.units import Unit, parse_unit


class Steps:
    def __init__(self, result: Result) -> None:
        self.result = result
        self._steps: dict[Ref, Step] = {}
        self._arrays: dict[int, Array] = {}

    def ref(self, name: str, cell: Cell) -> Ref:
        return Ref(name, self.result.values[name].cell(cell))

    def __getitem__(self, ref: Ref) -> Step:
        if ref not in self._steps:
            self._steps[ref] = self._derive(ref)
        return self._steps[ref]

    def of(self, name: str) -> list[Step]:
        return [self[Ref(name, cell)] for cell in self.result.cells(name)]

    def behind(self, *refs: Ref) -> list[Ref]:
        """The references and all that they rest on."""
        found, stack = dict.fromkeys(refs), list(refs)
        while stack:
            fresh = [ref for ref in self[stack.pop()].operands() if ref not in found]
            found.update(dict.fromkeys(fresh))
            stack += fresh
        return list(found)

    def resolved(self, node: Node, cell: Cell, unknowns: dict[str, Node] | None = None) -> Node:
        return Resolver(self, unknowns or {}).resolved(node, cell)

    def labels(self, axes: tuple[str, ...], cell: Cell) -> list[Cell]:
        """The cell at each label of the axes that counts there."""
        space = self.result.space
        cells = [cell]
        for name in axes:
            indices = range(len(space.axes[name].keys))
            cells = [
                moved(there, space.position(name), index) for there in cells for index in indices
            ]
        return [there for there in cells if all(at(space.axes[name].mask, there) for name in axes)]

    def unit_of(self, part: Node, size: float, formula: Node) -> Unit:
        """A unit for a part of a formula, which has none declared."""
        checker = Inference(self.result.method)
        checker.of(formula)  # which tells it the kinds of the unknowns
        kind = checker.of(part)
        if kind.reading:
            return parse_unit("degC")
        return unit_near(self.result.evaluation, formula, kind.dimension, np.float64(size))

    def array(self, node: Node) -> Array:
        """The node's value in all cases."""
        if id(node) not in self._arrays:
            evaluation = self.result.evaluation
            with np.errstate(all="ignore"), evaluation.trying():
                self._arrays[id(node)] = (node, evaluation.value(node))
        return self._arrays[id(node)][1]

    def _derive(self, ref: Ref) -> Step:
        value = self.result.values[ref.name]
        definition = value.definition(ref.cell)
        step = Step(ref, definition, at(value.data, ref.cell), entry=self._entry(ref, definition))
        notes = step.conditions, step.selectors, step.branches, step.presence
        resolver = Resolver(self, {}, *notes, value.unit)
        if isinstance(definition, model.Beam):
            resolver.select(self.result.method.uses[ref.name], definition, ref.cell)
        elif definition.expression and not step.entry:
            step.formula = resolver.resolved(definition.expression, ref.cell)
        return step

    def _entry(self, ref: Ref, field: model.Definition) -> Entry | None:
        """What the project, or an `all`, gave; a plain default is the input's formula."""
        setting = self.result.space.settings.get(ref.name)
        if not (setting and isinstance(field, model.Input)):
            return None
        entry = setting.entry(ref.cell)
        return entry if entry and (entry.place or field.every) else None
