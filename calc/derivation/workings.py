"""What is printed for a step: the formula, its substitution and its result."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from operator import is_

from calc.derivation.chain import Steps
from calc.derivation.digits import Digits
from calc.derivation.indices import indexed
from calc.derivation.numbers import PrintedNumber, quantity_text, word_text
from calc.derivation.step import Operand, Solved, TableCell
from calc.engine.checks import utilisation_text
from calc.engine.result import Result
from calc.engine.values import Ref
from calc.language import tree
from calc.language.tables import comparable
from calc.language.tree import Node
from calc.problems import Problem, Problems, speaking
from calc.project.entries import all_choices
from calc.units import Unit


@dataclass(frozen=True)
class Working:
    """The three sides of a printed line."""

    formula: Node | None  # in symbols, with only the branch that was taken
    substituted: Node | None
    result: Node
    in_full: Node | None = None  # the substitution with its terms of zero


class Workings:
    """The workings of the steps `refs` and of those behind them, with digits that make each true."""

    def __init__(self, steps: Steps, refs: Iterable[Ref]) -> None:
        self.steps, self.result = steps, steps.result
        self.language = self.result.project.language
        order = self.result.method.order
        self.refs = sorted(steps.behind(*refs), key=lambda ref: order[ref.name])
        self.digits = Digits(steps, _worked_exactly, self.refs)
        if self.refs:  # now, so that a fault of ours stops the build before anything is laid out
            with speaking(self.language):
                self.digits.settle()
        self._workings: dict[Ref, Working] = {}
        self._labels: dict[str, dict[object, str]] = {}

    @classmethod
    def of_all(cls, result: Result) -> "Workings":
        """Works every printed name in every case."""
        return cls(Steps(result), all_refs(result))

    def line(self, ref: Ref) -> Working:
        """Returns the step's working."""
        if ref not in self._workings:
            self._workings[ref] = self._working(ref)
        return self._workings[ref]

    def _working(self, ref: Ref) -> Working:
        step = self.steps[ref]
        if step.formula is None or step.definition.expression is None:
            return Working(None, None, self.value(ref))
        result = self.value(ref)
        is_bare = isinstance(step.formula, Solved) or step.formula == tree.Number(Decimal(0))
        substituted = result if is_bare else self.printed(step.formula)
        formula = indexed(taken(step.definition.expression, step.branches), self.result)
        return Working(formula, tree.rewritten(substituted, _without_zeros), result, substituted)

    def value(self, ref: Ref) -> Node:
        """Returns the step's value as it is printed."""
        return self.printed(Operand(ref, self.steps[ref].value))

    def printed(self, formula: Node) -> Node:
        """Returns the tree with each operand as its printed number."""
        return tree.rewritten(formula, self._leaf)

    def _leaf(self, node: Node) -> Node:
        if isinstance(node, TableCell):
            content = node.content
            if isinstance(content, tree.Number):
                return PrintedNumber(content.digits, content.unit, node)
            return content
        if not isinstance(node, Operand | Solved):
            return node
        if isinstance(node.value, float):
            return self.digits.figure(node)
        return tree.Truth(node.value) if isinstance(node.value, bool) else tree.Text(node.value)

    def label(self, name: str, value: object) -> str:
        """Returns a choice's wording in the note, or nothing."""
        return self._labels_of(name).get(comparable(value), "")

    def _labels_of(self, name: str) -> dict[object, str]:
        if name not in self._labels:
            method, project = self.result.method, self.result.project
            own = getattr(method.first(name), "choices", ())
            choices = all_choices(project, name) if name in method.inputs else own
            labels = self._labels[name] = {comparable(one.value): one.label for one in choices}
            if not choices and method.kinds[name].sort == "text":
                for used in method.uses[name]:  # the formula picks one of another name's labels
                    labels |= self._labels_of(used)
                labels |= self._rows_named_by(method.first(name).expression)
        return self._labels[name]

    def _rows_named_by(self, formula: Node | None) -> dict[object, str]:
        """A column that has the name of another table's key takes the labels of that table's rows."""
        keys = (formula.column,) if isinstance(formula, tree.Lookup) else None
        return {
            comparable(row.value(table.keys[0])): row.text(table.label)
            for table in self.result.project.tables.values()
            if table.label and tuple(table.keys) == keys
            for row in table.rows
        }

    def text(self, ref: Ref) -> str:
        """Returns the value as it reads in a sentence or a table."""
        return self.label(ref.name, self.steps[ref].value) or self.node_text(self.value(ref))

    def node_text(self, node: Node) -> str:
        """Writes a printed number, a text or a truth in the note's language."""
        if isinstance(node, tree.Number):
            return quantity_text(node, self.language)
        word = node.text if isinstance(node, tree.Text) else node == tree.Truth(True)
        return word_text(word, self.language)

    def utilisation(self, ref: Ref) -> str | None:
        """Returns a check's utilisation as it is printed, if it has one."""
        outcome = self.result.checks[ref.name]
        holds = outcome.status_at(ref.cell) == "pass"
        return utilisation_text(outcome.utilisation_at(ref.cell), holds)

    def warnings(self) -> list[Problem]:
        """Warns of the lines that needed unusually many digits to come true."""
        warnings = Problems()
        for name in self.digits.ill_conditioned():
            warnings.add("ill_conditioned", self.result.method.first(name).place, name=name)
        return warnings


def _worked_exactly(
    formula: Node, number: Callable[[Node], tree.Number], unit: Unit
) -> Decimal | None:
    """Loads SymPy only when a line is worked, since `check` needs just the labels."""
    from calc.derivation.exact import worked_exactly

    return worked_exactly(formula, number, unit)


def _without_zeros(node: Node) -> Node:
    """A sum without the operands that are zero; a first one stays before a minus."""
    if not (isinstance(node, tree.Sum) and any(map(_is_zero, node.args))):
        return node
    kept = [pair for pair in (("+", node.args[0]), *node.signed()) if not _is_zero(pair[1])]
    if not kept or kept[0][0] == "-":
        kept.insert(0, ("+", node.args[0]))
    signs, terms = zip(*kept, strict=True)
    return tree.Sum("".join(signs[1:]), args=terms) if signs[1:] else terms[0]


def _is_zero(node: Node) -> bool:
    return isinstance(node, PrintedNumber) and not node.digits and not node.unit.offset


def all_refs(result: Result) -> list[Ref]:
    """Refers to every printed name in each of its cases."""
    names = result.method.printed_names()
    return [Ref(name, cell) for name in names for cell in result.cells(name)]


def taken(formula: Node, branches: dict[int, Node]) -> Node:
    """Returns the formula without the branches that were not taken."""
    if id(formula) in branches:
        return taken(branches[id(formula)], branches)
    if isinstance(formula, tree.Solutions | tree.Integral):
        return taken(formula.args[0 if isinstance(formula, tree.Integral) else 2], branches)
    if not formula.args:
        return formula
    may_differ_by_label = isinstance(formula, tree.Over | tree.Root)
    inner = {} if may_differ_by_label else branches
    args = tuple([taken(arg, inner) for arg in formula.args])
    return formula if all(map(is_, args, formula.args)) else tree.with_args(formula, args)
