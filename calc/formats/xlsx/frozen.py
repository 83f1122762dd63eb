"""Values that a spreadsheet can't calculate. Each stands only while all that it rests on does."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from calc.engine.arrays import ABSENT, Array, Cell, at
from calc.engine.evaluation.evaluator import Evaluator
from calc.formats.xlsx.entries import is_unchanged
from calc.formats.xlsx.grid import Content, Scratch
from calc.formats.xlsx.layout import Layout
from calc.formats.xlsx.terms import (
    COMPARISON,
    FALSE,
    NO_VALUE,
    REBUILD,
    TRUE,
    Term,
    call,
    chosen,
    infix,
    literal,
)
from calc.language import model, tree
from calc.language.analysis.ordering import names_used
from calc.units import PURE

_SAME = 1e-10  # of a quantity's greatest size: more than two programs' noise, less than any edit


class Frozen:
    """Writes the engine's values into formulas, behind a test that their operands are unchanged."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._result, self._method = layout, layout.result, layout.method
        self._values: dict[int, tuple[Array, Array]] = {}  # with their states, by the node's id
        self._tests: dict[tuple[object, int], Term] = {}

    def value(
        self, node: tree.Node, owner: model.Definition | None, scratch: Scratch, cell: Cell
    ) -> Term:
        """The node's value in the cell. It is an error once something that it rests on has changed."""
        is_whole = owner is not None and owner.expression is node
        data, state = self._evaluated(node, owner if is_whole else None)
        unchanged = self._is_unchanged(node, scratch)
        if at(state, cell) or (is_whole and self._is_overridden(owner, cell)):
            return replace(NO_VALUE, lacks=(unchanged.text,) if at(state, cell) == ABSENT else ())
        unit = self._result.values[owner.name].unit if owner and is_whole else PURE
        value = at(data, cell)
        number = literal(unit.from_si(value) if isinstance(value, float) else value)
        return chosen(unchanged, number, NO_VALUE).measured_in(unit)

    def _is_overridden(self, owner: model.Definition | None, cell: Cell) -> bool:
        setting = self._result.space.settings.get(owner.name) if owner else None
        return bool(isinstance(owner, model.Input) and setting and at(setting.given, cell))

    def _evaluated(self, node: tree.Node, owner: model.Definition | None) -> tuple[Array, Array]:
        if owner and not isinstance(owner, model.Check | model.Assumption):
            value = self._result.values[owner.name]
            return value.data, value.state
        if id(node) not in self._values:
            evaluator = Evaluator(self._result.evaluation)
            with np.errstate(all="ignore"):
                self._values[id(node)] = evaluator.value(node), evaluator.gap
        return self._values[id(node)]

    def beam(self, beam: model.Beam, scratch: Scratch) -> Term:
        """Whether all that the beam is made of is unchanged."""
        names = names_used([replace(beam, conditions=())], self._method)
        return self._all(id(beam), self._rests(names, beam.formulas(), scratch), scratch)

    def values(self, names: Iterable[str], scratch: Scratch) -> Term:
        """Whether the names' values are unchanged."""
        return scratch.gathered("AND", [TRUE, *self._rests(names, [], scratch)])

    def _is_unchanged(self, node: tree.Node, scratch: Scratch) -> Term:
        if (id(node), scratch.column) in self._tests:
            return self._tests[id(node), scratch.column]
        names, formulas = set(tree.names_in(node)), [node]
        trials = [one for one in tree.walk(node) if isinstance(one, tree.Search | tree.Pick)]
        tried: set[str] = set()
        for trial in trials:
            # It recalculates the checks at other values, where an edit may matter that doesn't here.
            reached = self._method.upstream(*trial.checks, *tree.names_in(trial))
            tried |= reached
            follows = self._method.downstream(trial.name) if isinstance(trial, tree.Pick) else set()
            names |= reached - follows
            formulas += (
                [trial.condition] if isinstance(trial, tree.Search) and trial.condition else []
            )
        for definition in (d for name in tried for d in self._method.definitions[name]):
            formulas += [*definition.formulas(), *(one.test for one in definition.conditions)]
        return self._all(id(node), self._rests(names, formulas, scratch, tried), scratch)

    def _rests(
        self,
        names: Iterable[str],
        formulas: list[tree.Node],
        scratch: Scratch,
        inputs: Iterable[str] = (),
    ) -> Iterator[Term]:
        """The tests of the names' values, and of the cells of inputs and tables that are read."""
        order = self._method.order.__getitem__
        for name in sorted(names, key=order):
            yield self._all(name, self._cells(name, scratch), scratch, name)
        asked = {given.name for given in tree.nodes_of(tree.Given, *formulas)}
        for name in sorted(asked.union(inputs), key=order):
            lines = (
                line for line in self._layout.inputs.lines(name) if scratch.column in line.cells
            )
            yield from (is_unchanged(line, scratch.column) for line in lines)
        read = {lookup.table for lookup in tree.nodes_of(tree.Lookup, *formulas)}
        for name, sheet in self._layout.tables.items():
            if name in read:
                yield self._all(
                    sheet.name + "!", [sheet.is_unchanged()], scratch, sheet.table.caption
                )

    def _cells(self, name: str, scratch: Scratch) -> Iterator[Term]:
        for definition in self._method.definitions[name]:
            yield from self._branches(definition, scratch.column)
        placed = [one for one in self._layout.values[name].values() if scratch.column in one.cells]
        built = [
            (one.line, self._layout.stored(name, cell))
            for one in placed
            if self._layout.line(name, cell := one.cells[scratch.column]) is one.line
        ]
        size = max((abs(value) for _, value in built if isinstance(value, float)), default=0)
        yield from (_is_still(Term(line.ref), value, size) for line, value in built)

    def _branches(self, definition: model.Definition, column: int) -> Iterator[Term]:
        """A name that has no row may be defined after an edit."""
        for end in range(len(definition.conditions)):
            for placed in self._layout.nests[definition.conditions[: end + 1]].values():
                if column in placed.cells:
                    yield Term(f"{placed.line.ref}<>{REBUILD}", COMPARISON)

    def _all(self, key: object, tests: Iterable[Term], scratch: Scratch, name: str = "") -> Term:
        if (key, scratch.column) not in self._tests:
            found = list(dict.fromkeys(test for test in tests if test != TRUE))
            title = self._layout.say(
                "workbook_same" if name else "workbook_all_same", name=name or scratch.subject
            )
            self._tests[key, scratch.column] = (
                scratch.kept(
                    call("IFERROR", scratch.gathered("AND", found), FALSE), title, ("same", key)
                )
                if found
                else TRUE
            )
        return self._tests[key, scratch.column]


def _is_still(cell: Term, value: Content, size: float) -> Term:
    if isinstance(value, str):
        return call("EXACT", cell, literal(value))
    if isinstance(value, bool):
        return infix(cell, "=", literal(value))
    margin = literal(float(f"{_SAME * size or 1e-14:.0e}"))
    return infix(call("ABS", infix(cell, "-", literal(value))), "<=", margin)
