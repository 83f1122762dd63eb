"""Writes the formula and the stored value of every cell in one case's column."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import replace

from calc.engine.arrays import ABSENT, KNOWN, Cell, at, moved
from calc.engine.evaluation.evaluator import Evaluator
from calc.engine.records import shown
from calc.formats.xlsx import terms
from calc.formats.xlsx.entries import is_empty, is_unchanged
from calc.formats.xlsx.frozen import Frozen
from calc.formats.xlsx.grid import Filling, Line, Scratch
from calc.formats.xlsx.layout import Layout, Nest, Placed
from calc.formats.xlsx.terms import (
    FALSE,
    NO_VALUE,
    REBUILD,
    TRUE,
    ZERO,
    Term,
    call,
    chosen,
    compared,
    finished,
    infix,
    literal,
)
from calc.formats.xlsx.translation import Translator
from calc.language import model, tree
from calc.problems import located

_NOTHING = Term('""')


def fill(layout: Layout) -> None:
    """Fills all columns of the layout's sheets."""
    frozen = Frozen(layout)
    steps: dict[Hashable, Line] = {}
    tables = {
        layout.scope.add(layout.say("workbook_table_intact", table=sheet.table.caption)): sheet
        for sheet in layout.tables.values()
    }
    for column in range(len(layout.cases.columns)):
        _Column(Translator(layout, frozen, Scratch(layout.steps, steps, column))).fill()
    for line, sheet in tables.items():
        line.cells[0] = Filling(finished(_required(sheet.is_intact())), True)
        line.is_shared = True


def _required(test: Term, value: Term = TRUE) -> Term:
    """The value where the test holds, and else the words that say to rebuild."""
    return value if test == TRUE else call("IF", test, value, Term(REBUILD)).measured_in(value)


class _Column:
    """Fills one column."""

    def __init__(self, translator: Translator) -> None:
        self._translator, self._term = translator, translator.term
        self._layout, self._scratch = translator.layout, translator.scratch
        self._result, self._say = self._layout.result, self._layout.say
        self._column = self._scratch.column

    def fill(self) -> None:
        for name in self._layout.method.uses:
            for (definition, key), placed in self._layout.values[name].items():
                self._translator.owner, self._scratch.subject = definition, placed.line.title
                if (cell := placed.cells.get(self._column)) is not None:
                    with located(definition.place):
                        self._fill_value(definition, key, placed.line, cell)
            for line, cell in self._own(self._layout.axis_guards.get(name, {})):
                self._fill_axis_guard(name, line, cell)
        self._translator.owner = None
        for nest, rows in self._layout.nests.items():
            for line, cell in self._own(rows):
                self._scratch.subject = line.title
                self._fill_condition(nest, line, cell)
        quoted = {name for block in self._layout.provisos for name in block.names}
        same = self._translator.frozen.values(quoted, self._scratch)
        self._layout.same_provisos.cells[self._column] = Filling(same.text, True)

    def _own(self, rows: dict[Cell, Placed]) -> Iterator[tuple[Line, Cell]]:
        return ((r.line, r.cells[self._column]) for r in rows.values() if self._column in r.cells)

    def _branch(self, nest: Nest, cell: Cell) -> Term:
        return Term("", gates=self._layout.gates(nest, cell))

    def _fill_condition(self, nest: Nest, line: Line, cell: Cell) -> None:
        test, held = self._term(nest[-1].test, cell), self._layout.nest_holds(nest, cell)
        same = _required(test if held else call("NOT", test), literal(held))
        same = same.needing(self._branch(nest[:-1], cell))
        line.cells[self._column] = Filling(finished(same, REBUILD), held)

    def _fill_value(self, definition: model.Definition, key: Cell, line: Line, cell: Cell) -> None:
        branch, name = self._branch(definition.conditions, cell), definition.name
        own = (self._layout.utilisations.get(definition), self._layout.statuses.get(definition))
        if not self._layout.holds(definition, cell):
            for other in (line, *(lines[key] for lines in own if lines)):
                other.cells[self._column] = Filling(
                    terms.gated(_NOTHING.needing(branch), REBUILD), ""
                )
            return
        term = self._scratch.bounded(self._value(definition, cell).needing(branch))
        if term.lacks:
            self._translator.may_lack.add(name)
        line.cells[self._column] = Filling(finished(term), self._layout.stored(name, cell))
        if isinstance(definition, model.Check):
            self._fill_check(definition, key, term, cell)

    def _value(self, definition: model.Definition, cell: Cell) -> Term:
        if isinstance(definition, model.Input):
            return self._input(definition, cell)
        if isinstance(definition, model.Axis):
            return self._label(definition, cell)
        if isinstance(definition, model.Beam):
            solved = literal(self._layout.stored(definition.name, cell))
            return _required(self._translator.frozen.beam(definition, self._scratch), solved)
        term = self._formula(definition, cell)
        is_binding = isinstance(definition, model.Assumption) and definition.stops
        return _required(term) if is_binding else term

    def _formula(self, definition: model.Definition, cell: Cell) -> Term:
        assert definition.expression
        term, value = self._term(definition.expression, cell), self._result.values[definition.name]
        return terms.in_unit(term, value.unit) if value.kind.sort == "number" else term

    def _input(self, field: model.Input, cell: Cell) -> Term:
        """The typed value, else the default, if the method allows it."""
        value, inputs = self._result.values[field.name], self._layout.inputs
        if isinstance(field, model.RowColumn) and at(self._result.values[field.rows].state, cell):
            return replace(NO_VALUE, lacks=(TRUE.text,))
        entry = None if isinstance(field, model.Parameter) else inputs.line(field.name, cell)
        term, tests = self._typed(field, entry, cell) if entry else (self._formula(field, cell), [])
        term = self._scratch.shared(term) if field.range or field.choices or field.table else term
        is_typed = bool(tests)
        tests += self._bounds(field, term, cell, is_typed=is_typed)
        return _required(self._scratch.gathered("AND", tests or [TRUE]), term).measured_in(
            value.unit
        )

    def _typed(self, field: model.Input, entry: Line, cell: Cell) -> tuple[Term, list[Term]]:
        """The input's value, and the tests that its cell holds one of the right kind."""
        value, ref = self._result.values[field.name], Term(entry.ref)
        typed = ref.measured_in(value.unit)
        if value.kind.sort == "number":
            is_valid = call("ISNUMBER", ref)
        elif value.kind.sort == "truth":
            is_valid = call("AND", call("NOT", is_empty(entry)), _is_among(ref, [TRUE, FALSE]))
        else:
            typed, is_valid = Term(f'{entry.ref}&""', terms.SUM), call("NOT", is_empty(entry))
        if entry.role == "label":
            return typed, [is_unchanged(entry, self._column)]
        if field.optional:
            return replace(typed, lacks=(is_empty(entry).text,)), [is_valid]
        is_filled = entry.cells[self._column].value is not None
        if field.expression is None or (is_filled and not field.is_computed):
            return typed, [is_valid]
        default = self._formula(field, cell)
        # A default that rests on an absent input asks for a value.
        default = chosen(Term(terms.any_of(default.lacks)), NO_VALUE, replace(default, lacks=()))
        return chosen(is_empty(entry), default, chosen(is_valid, typed, NO_VALUE)), []

    def _bounds(
        self, field: model.Input, term: Term, cell: Cell, *, is_typed: bool
    ) -> Iterator[Term]:
        """The tests of the input's choices and range. A typed number has no noise to forgive."""
        value = self._result.values[field.name]
        choices = model.choices_of(field, self._result.project.tables)
        options = [literal(shown(one.value, value.unit)).measured_in(term) for one in choices]
        if options and value.kind.sort == "text":
            yield self._scratch.gathered("OR", (call("EXACT", term, one) for one in options))
        elif options and value.kind.sort == "number":
            yield self._scratch.gathered("OR", (compared(term, "==", one) for one in options))
        elif options:
            yield _is_among(term, options)
        if field.range and field.range.whole:
            number = terms.rescaled(term)
            yield compared(number, "==", call("ROUND", number, ZERO))
        for operator, end in _ends(field.range):
            bound, plain = self._scratch.shared(self._term(end, cell)), tree.literal(end)
            if plain and is_typed and plain.unit == value.unit:
                yield infix(term, operator, bound)
            else:  # as in the engine, a bound that can't be calculated doesn't bind
                is_void = FALSE if plain else call("ISERROR", terms.strict(bound))
                test = chosen(is_void, TRUE, compared(term, operator, bound))
                yield replace(test, lacks=())

    def _label(self, axis: model.Axis, cell: Cell) -> Term:
        is_absent = at(self._result.values[axis.name].state, cell) == ABSENT
        label = literal(self._layout.stored(axis.name, cell))
        gates = self._translator.axis_gate(axis.name, cell)
        return replace(label, lacks=(TRUE.text,) if is_absent else (), gates=gates)

    def _fill_axis_guard(self, name: str, line: Line, cell: Cell) -> None:
        axis = self._result.method.first(name)
        assert isinstance(axis, model.Axis)
        state = at(self._result.values[name].state, cell)
        tests = list(self._same_labels(axis, cell)) if state <= ABSENT else []
        same = self._scratch.gathered("AND", tests or [TRUE])
        if state != KNOWN and same.lacks:
            same = Term(terms.any_of(same.lacks))
        same = _required(same).needing(self._branch(axis.conditions, cell))
        line.cells[self._column] = Filling(finished(same, REBUILD), True)

    def _same_labels(self, axis: model.Axis, cell: Cell) -> Iterator[Term]:
        space, evaluator = self._result.space, Evaluator(self._result.evaluation)
        ends = list(zip((-1, 1), axis.range.ends, strict=True)) if axis.range else []
        if isinstance(axis, model.Rows) and axis.expression:
            ends = [] if at(space.settings[axis.name].given, cell) else [(1, axis.expression)]
        for sign, end in ends:
            built = sign * at(evaluator.value(end), cell) + 1e-9
            now = infix(literal(sign), "*", terms.rescaled(self._term(end, cell)))
            whole = call("INT", infix(now, "+", literal(1e-9)))
            yield infix(whole, "=", literal(math.floor(built) if math.isfinite(built) else 0))
        for index, choice in enumerate(axis.choices):
            if choice.condition:
                test = self._term(choice.condition, cell)
                counts = at(
                    space.axes[axis.name].mask, moved(cell, space.position(axis.name), index)
                )
                yield test if counts else call("NOT", test)

    def _fill_check(self, check: model.Check, key: Cell, test: Term, cell: Cell) -> None:
        """A check says nothing of a case that has left the method's scope, or its branches."""
        outcome = self._result.checks[check.name]
        words = {s: literal(self._say(f"status_{s}")) for s in ("pass", "fail", "warning", "open")}
        failed = words["warning" if check.kind == "advisory" else "fail"]
        status = chosen(test, words["pass"], failed)
        outside = f"COUNTIF({self._layout.scope.column()},{REBUILD})"
        self._layout.statuses[check][key].cells[self._column] = Filling(
            f"IF({outside},{REBUILD},{finished(status, words['open'].text)})",
            self._say(f"status_{outcome.status_at(cell)}"),
        )
        if lines := self._layout.utilisations.get(check):
            ratio = outcome.utilisation_at(cell)
            lines[key].cells[self._column] = Filling(
                finished(self._utilisation(check, cell).needing(test)),
                self._say("workbook_absent") if ratio is None else ratio,
            )

    def _utilisation(self, check: model.Check, cell: Cell) -> Term:
        test = check.expression
        assert isinstance(test, tree.Comparison)
        sides = terms.alike(*(terms.absolute(self._term(side, cell)) for side in test.args))
        demand, capacity = map(self._scratch.shared, sides if "<" in test.operator else sides[::-1])
        is_meant = call("AND", compared(demand, ">=", ZERO), compared(capacity, ">", ZERO))
        return call("IF", is_meant, infix(demand, "/", capacity), Term(terms.ABSENT))


def _is_among(truth: Term, options: list[Term]) -> Term:
    return call("OR", *(infix(truth, "=", one) for one in options))


def _ends(limits: model.Range | None) -> Iterator[tuple[str, tree.Node]]:
    if limits and limits.low:
        yield ">" if limits.low_open else ">=", limits.low
    if limits and limits.high:
        yield "<" if limits.high_open else "<=", limits.high
