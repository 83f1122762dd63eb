"""Translates a formula's tree into a spreadsheet's formula for one cell."""

from dataclasses import replace

import numpy as np

from calc.engine.arrays import ABSENT, KNOWN, Cell, at
from calc.engine.evaluation.arithmetic import Arithmetic
from calc.formats.xlsx import terms
from calc.formats.xlsx.cases import labels
from calc.formats.xlsx.frozen import Frozen
from calc.formats.xlsx.functions import FUNCTIONS, negated
from calc.formats.xlsx.grid import Scratch
from calc.formats.xlsx.layout import Layout
from calc.formats.xlsx.lookups import Reading
from calc.formats.xlsx.reductions import REDUCTIONS, Label, along, first_of
from calc.formats.xlsx.terms import FALSE, NO_VALUE, TRUE, ZERO, Term, call, chosen, infix, literal
from calc.language import model, tree
from calc.language.analysis.inference import Inference
from calc.language.functions import ALONG_ONE_AXIS

_RESIDUAL = 1e-7  # that a root may leave, as in the engine
_SMOOTH = ("sin", "cos", "exp", "abs", "atan", "sinh", "cosh", "tanh")


class Translator:
    """Translates formulas for one column. What a spreadsheet can't do, it hands to `Frozen`."""

    def __init__(self, layout: Layout, frozen: Frozen, scratch: Scratch) -> None:
        self.layout, self.frozen, self.scratch = layout, frozen, scratch
        self.owner: model.Definition | None = None  # whose formula is being translated
        self.may_lack: set[str] = set()  # the names that an optional input can leave absent
        self._unknowns: dict[str, Term] = {}
        self._labels: dict[tuple[int, Cell], list[Label]] = {}

    def term(self, node: tree.Node, cell: Cell) -> Term:
        """The formula in one cell of the result."""
        translate = getattr(self, f"_translate_{type(node).__name__}", self._frozen)
        return self.scratch.bounded(translate(node, cell))

    def _frozen(self, node: tree.Node, cell: Cell) -> Term:
        if self._unknowns and tree.nodes_of(tree.Unknown, node):
            return NO_VALUE
        return self.frozen.value(node, self.owner, self.scratch, cell)

    def _terms(self, node: tree.Node, cell: Cell) -> list[Term]:
        return [self.term(arg, cell) for arg in node.args]

    def _translate_Number(self, node: tree.Number, _cell: Cell) -> Term:
        return literal(float(node.digits)).measured_in(node.unit)

    def _translate_Text(self, node: tree.Text, _cell: Cell) -> Term:
        return literal(node.text)

    def _translate_Truth(self, node: tree.Truth, _cell: Cell) -> Term:
        return literal(node.holds)

    def _translate_Pi(self, _node: tree.Pi, _cell: Cell) -> Term:
        return call("PI")

    def _translate_Unknown(self, node: tree.Unknown, _cell: Cell) -> Term:
        return self._unknowns[node.name]

    def _translate_Name(self, node: tree.Name, cell: Cell) -> Term:
        value = self.layout.result.values[node.name]
        if (line := self.layout.line(node.name, cell)) is None:
            return NO_VALUE
        lacks = (f"{line.ref}={terms.ABSENT}",) if node.name in self.may_lack else ()
        if value.kind.sort == "number":
            return Term(line.ref, is_loose=True, lacks=lacks).measured_in(value.unit)
        return Term(line.ref, lacks=lacks, gates=(line.ref,))

    def _translate_Given(self, node: tree.Given, cell: Cell) -> Term:
        return self.layout.inputs.is_given(node.name, cell, self.scratch.column)

    def _translate_Negation(self, node: tree.Negation, cell: Cell) -> Term:
        return negated(self.term(node.args[0], cell))

    def _translate_Sum(self, node: tree.Chain, cell: Cell) -> Term:
        result = self.term(node.args[0], cell)
        for operator, arg in node.signed():
            join = terms.added if operator in "+-" else terms.multiplied
            result = self.scratch.bounded(join(result, operator, self.term(arg, cell)))
        return result

    _translate_Product = _translate_Sum

    def _translate_Power(self, node: tree.Power, cell: Cell) -> Term:
        base, exponent = self._terms(node, cell)
        exponent, power = terms.rescaled(exponent), _constant(node.args[1])
        base = terms.rescaled(base) if power is None else terms.fit_for_power(base, power)
        scale = base.scale ** (1 if power is None else power)
        if isinstance(node.args[0], tree.Number) or (power is not None and power.is_integer()):
            return infix(base, "^", exponent, scale)
        # LibreOffice takes an odd root of a negative number, which the language refuses.
        base, exponent = self.scratch.shared(base), self.scratch.shared(exponent)
        is_refused = infix(base, "<", ZERO)
        if power is None:
            is_refused = call("AND", is_refused, infix(exponent, "<>", call("INT", exponent)))
        return chosen(is_refused, NO_VALUE, infix(base, "^", exponent, scale))

    def _translate_Comparison(self, node: tree.Comparison, cell: Cell) -> Term:
        left, right = self._terms(node, cell)
        if node.operator not in ("==", "!=") or (sorts := self._sorts(node)) == {"number"}:
            return self._compared(node, left, right, cell)
        if sorts == {"truth"}:
            return infix(left, "=" if node.operator == "==" else "<>", right)
        # A numbered choice may be compared with its text, as in scheme == "1".
        left, right = (_as_text(side) if "number" in sorts else side for side in (left, right))
        same = call("EXACT", left, right)
        return same if node.operator == "==" else call("NOT", same)

    def _compared(self, node: tree.Comparison, left: Term, right: Term, cell: Cell) -> Term:
        first = node.args[0]
        if right == ZERO and isinstance(first, tree.Sum) and first.operators[-1] == "-":
            # What is left of a - b is noise only beside b.
            rest = tree.Sum(first.operators[:-1], args=first.args[:-1])
            left, right = self.term(rest, cell), self.term(first.args[-1], cell)
        return terms.compared(left, node.operator, self.scratch.shared(right))

    def _sorts(self, node: tree.Node) -> set[str]:
        if tree.nodes_of(tree.Unknown, node):
            return {"number"}
        kinds = Inference(self.layout.method)
        return {kinds.of(arg).sort for arg in node.args}

    def _translate_Logic(self, node: tree.Logic, cell: Cell) -> Term:
        """As nested `IF`s, since `AND` and `OR` would evaluate a side that isn't needed."""
        *tests, last = self._terms(node, cell)
        if node.operator == "not":
            return call("NOT", last)
        for test in reversed(tests):
            branches = (last, FALSE) if node.operator == "and" else (TRUE, last)
            last = self.scratch.bounded(chosen(test, *branches))
        return last

    def _translate_Call(self, node: tree.Call, cell: Cell) -> Term:
        if node.function == "given":
            lookup = node.args[0]
            assert isinstance(lookup, tree.Lookup)
            reading = self._reading(lookup, cell)
            return reading.is_given(lookup.column) if reading else FALSE
        if node.function == "if":
            *args, otherwise = self._terms(node, cell)
            return first_of(self.scratch, list(zip(args[::2], args[1::2], strict=True)), otherwise)
        if node.function not in FUNCTIONS:
            return self._frozen(node, cell)
        return FUNCTIONS[node.function](self.scratch, self._terms(node, cell))

    def _reading(self, node: tree.Lookup, cell: Cell) -> Reading | None:
        if (sheet := self.layout.tables.get(node.table)) is None:
            return None
        title = self.layout.say("workbook_look_up", table=sheet.table.caption)
        return Reading(self.scratch, sheet, self._terms(node, cell), title)

    def _translate_Lookup(self, node: tree.Lookup, cell: Cell) -> Term:
        reading = self._reading(node, cell)
        return reading.value(node.column, is_optional=node.is_optional) if reading else NO_VALUE

    def _translate_Over(self, node: tree.Over, cell: Cell) -> Term:
        result, space = self.layout.result, self.layout.result.space
        if node.function not in (*REDUCTIONS, *ALONG_ONE_AXIS):
            return self._frozen(node, cell)
        cells = space.cells_along(node.axes[::-1], cell)
        guards = (self.axis_gate(name, there) for name in node.axes for there in cells)
        same_labels = Term(
            "", gates=tuple(dict.fromkeys(gate for found in guards for gate in found))
        )
        states = {at(result.values[name].state, cell) for name in node.axes}
        if states != {KNOWN} or not cells:
            return replace(NO_VALUE, lacks=("TRUE",) if ABSENT in states else ()).needing(
                same_labels
            )
        found = self._labels_of(node, cells)
        if node.function in REDUCTIONS:
            return REDUCTIONS[node.function](self.scratch, found).needing(same_labels)
        first = self.term(node.args[1], cell) if node.function == "previous" else NO_VALUE
        here = cells.index(cell)
        return along(node.function, self.scratch, found, here, first).needing(same_labels)

    def _labels_of(self, node: tree.Over, cells: list[Cell]) -> list[Label]:
        key, count = (id(node), cells[0]), 1 if node.function == "previous" else None
        if key not in self._labels or self._unknowns:
            self._labels[key] = [
                Label(
                    self.scratch.shared(self.term(node.condition, cell))
                    if node.condition
                    else TRUE,
                    [self.term(arg, cell) for arg in node.operands[:count]],
                )
                for cell in cells
            ]
        return self._labels[key]

    def axis_gate(self, name: str, cell: Cell) -> tuple[str, ...]:
        """The cell that says to rebuild if the axis would now have other labels."""
        guard = self.layout.axis_guards.get(name, {}).get(
            labels(cell, self.layout.guard_axes(name))
        )
        return (guard.line.ref,) if guard else ()

    def _translate_Integral(self, node: tree.Integral, cell: Cell) -> Term:
        """The closed form is no integral once the limits take in a pole, which only the engine finds."""
        is_safe = not any(map(_may_have_pole, tree.walk(node.args[1])))
        return self.term(node.args[0], cell) if is_safe else self._frozen(node, cell)

    def _translate_Solutions(self, node: tree.Solutions, cell: Cell) -> Term:
        """The one closed form that satisfies the equation within the range."""
        if not all(
            map(self._is_live, (inner for side in node.args[:2] for inner in tree.walk(side)))
        ):
            return self._frozen(node, cell)
        forms = [self.scratch.kept(self.term(form, cell)) for form in node.args[2 : 2 + node.count]]
        options = [(self._fits(node, form, cell), form) for form in forms]
        root = self.scratch.shared(first_of(self.scratch, options, NO_VALUE))
        others = [
            (chosen(fits, terms.compared(x, "!=", root), FALSE), NO_VALUE)
            for fits, x in options[1:]
        ]
        return first_of(self.scratch, others, root).needing(*forms)

    def _is_live(self, node: tree.Node) -> bool:
        is_known = hasattr(self, f"_translate_{type(node).__name__}")
        return is_known and not isinstance(node, tree.Integral | tree.Solutions)

    def _fits(self, node: tree.Solutions, x: Term, cell: Cell) -> Term:
        def sides(share: float) -> list[Term]:
            self._unknowns[node.name] = (
                x if share == 1 else terms.multiplied(x, "*", literal(share))
            )
            found = [self.scratch.kept(terms.rescaled(self.term(s, cell))) for s in node.args[:2]]
            del self._unknowns[node.name]
            return found

        left, right = sides(1)
        changes = [
            call("IFERROR", call("ABS", infix(a, "-", b)), ZERO)
            for a, b in map(sides, (0.99, 1.01))
        ]
        size = call("MAX", call("ABS", left), call("ABS", right), *changes)
        tests = [
            infix(call("ABS", infix(left, "-", right)), "<=", infix(literal(_RESIDUAL), "*", size))
        ]
        ends = zip((">=", "<="), node.args[2 + node.count :], strict=False)
        tests += [terms.compared(x, operator, self.term(end, cell)) for operator, end in ends]
        return self.scratch.kept(call("IFERROR", call("AND", *tests), FALSE))


def _constant(node: tree.Node) -> float | None:
    """The value of a formula that has only typed numbers."""
    plain = tree.Number | tree.Negation | tree.Chain | tree.Power
    if not all(isinstance(inner, plain) for inner in tree.walk(node)):
        return None
    with np.errstate(all="ignore"):
        value = float(Arithmetic().value(node))
    return value if np.isfinite(value) else None


def _as_text(side: Term) -> Term:
    """A number with a decimal point, whatever the reader's locale."""
    if side.gates or side.text.startswith('"'):
        return side
    return call("SUBSTITUTE", terms.strict(terms.rescaled(side)), literal(","), literal("."))


def _may_have_pole(node: tree.Node) -> bool:
    if isinstance(node, tree.Product):
        return any(op == "/" and tree.nodes_of(tree.Unknown, arg) for op, arg in node.signed())
    if isinstance(node, tree.Power):
        power = _constant(node.args[1])
        is_whole = power is not None and power >= 0 and power.is_integer()
        return not is_whole and bool(tree.nodes_of(tree.Unknown, node.args[0]))
    is_rough = isinstance(node, tree.Call) and node.function not in _SMOOTH
    return is_rough and bool(tree.nodes_of(tree.Unknown, node))
