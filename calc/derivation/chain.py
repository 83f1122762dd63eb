"""The steps of a result, derived as they are asked for."""

from functools import cached_property

from calc.derivation.resolver import Resolver
from calc.derivation.step import Step
from calc.derivation.tabulated import MOST_TABULATED, tabulated, tabulated_cases
from calc.engine.arrays import Array, Cell, at, cells_where
from calc.engine.result import Result
from calc.engine.values import Ref
from calc.language import model
from calc.language.tree import Node
from calc.project.entries import Entry


class Steps:
    """A result's steps, by `Ref`."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self._steps: dict[Ref, Step] = {}
        self._arrays: dict[int, tuple[Node, Array]] = {}

    def ref(self, name: str, cell: Cell) -> Ref:
        """Refers to a name's value in a cell, ignoring the axes that it doesn't vary along."""
        return Ref(name, self.result.values[name].cell(cell))

    def __getitem__(self, ref: Ref) -> Step:
        if ref not in self._steps:
            self._steps[ref] = self._derive(ref)
        return self._steps[ref]

    def of(self, name: str) -> list[Step]:
        """Returns the name's step in each of its cases."""
        return [self[Ref(name, cell)] for cell in self.result.cells(name)]

    @cached_property
    def cases(self) -> Array:
        """The cases that a note tabulates."""
        return tabulated_cases(self.result)

    def tabulated(self, name: str) -> Array:
        """Returns where a note may print the name."""
        return tabulated(self.result, name, self.cases)

    def printable(self) -> list[Ref]:
        """Refers to every printed name in its tabulated cases; of very many, in the governing one."""
        result, refs = self.result, []
        for name in result.method.printed_names():
            where = self.tabulated(name)
            is_few = where.sum() <= MOST_TABULATED
            cells = cells_where(where, result.space.rank) if is_few else [result.governing(name)]
            refs += [Ref(name, cell) for cell in cells]
        return refs

    def behind(self, *refs: Ref) -> list[Ref]:
        """Returns the references and all that they rest on."""
        found, stack = dict.fromkeys(refs), list(refs)
        while stack:
            fresh = [ref for ref in self[stack.pop()].operands() if ref not in found]
            found.update(dict.fromkeys(fresh))
            stack += fresh
        return list(found)

    def resolved(self, node: Node, cell: Cell, unknowns: dict[str, Node] | None = None) -> Node:
        """Narrows any formula to one case, as a step's own is."""
        return Resolver(self.result, self._arrays, unknowns or {}).resolved(node, cell)

    def _derive(self, ref: Ref) -> Step:
        value = self.result.values[ref.name]
        definition = value.definition(ref.cell)
        step = Step(ref, definition, at(value.data, ref.cell), entry=self._entry(ref, definition))
        notes = step.conditions, step.selectors, step.branches, step.presence
        resolver = Resolver(self.result, self._arrays, {}, *notes, value.unit, name=ref.name)
        if isinstance(definition, model.Beam):
            resolver.select(self.result.method.uses[ref.name], definition, ref.cell)
        elif definition.expression and not (step.entry or isinstance(definition, model.Rows)):
            step.formula = resolver.resolved(definition.expression, ref.cell)
        step.bounds = resolver.bounds
        return step

    def _entry(self, ref: Ref, field: model.Definition) -> Entry | None:
        """What the project, or an `all`, gave; a plain default is the input's formula."""
        setting = self.result.space.settings.get(ref.name)
        if not (setting and isinstance(field, model.Input)):
            return None
        entry = setting.entry(ref.cell)
        return entry if entry and (entry.place or field.every) else None
