"""The figures of a note as a graph: each is worked from the printed figures of its operands."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from calc.derivation.chain import Steps
from calc.derivation.numbers import USUAL_DIGITS, rounded, rounded_half_up, zero_near
from calc.derivation.step import Operand, Solved, Step, TableCell
from calc.engine.arrays import NOISE
from calc.engine.values import Ref
from calc.language import tree
from calc.language.tree import Node
from calc.units import Unit
from calc.units.choice import in_system

Leaf = Operand | Solved
# Works a formula out in a unit, given the number that each leaf prints; None if it has no value.
Worker = Callable[[Node, Callable[[Node], tree.Number], Unit], Decimal | None]
_LONGEST_LABEL = 8  # digits of a grid's value that are taken as meant
_SURE_DIGITS = 10  # of a solver's result; past them its noise would decide a tie


@dataclass(eq=False, slots=True)
class Figure:
    """One printed number. Cases whose lines are the same share it."""

    value: float  # the engine's, in SI
    unit: Unit
    asked: int  # significant digits, before any is added
    formula: Node | None = None  # None if no line works it out
    operands: dict[int, "Figure"] = field(default_factory=dict)  # by the id of their leaves
    owner: str = ""
    given: Decimal | None = None  # as it was typed
    added: int = 0
    ceiling: Decimal | None = None  # that it should not pass: it then drops digits
    is_zero: bool = False  # in truth, whatever rounding leaves of it
    readers: list[Any] = field(default_factory=list)  # figures, and tests of them
    worked: Decimal | None = None  # what a calculator shows
    number: tree.Number | None = None  # what is printed; None until it is worked out
    is_exact: bool = False  # nothing was rounded, in it or behind it

    @property
    def amount(self) -> float:
        """The unrounded value in the printed unit."""
        amount = self.unit.from_si(self.value)
        return round(amount, 11) if self.unit.offset else amount  # kelvins leave their noise

    @property
    def printed(self) -> tree.Number:
        """The number, which must have been worked out."""
        assert self.number
        return self.number


class Figures:
    """Finds the figure of each leaf, and works it out."""

    def __init__(self, steps: Steps, worker: Worker) -> None:
        self.steps, self.worker = steps, worker
        self._project = steps.result.project
        self._of_refs: dict[Ref, Figure] = {}
        self._shared: dict[Hashable, Figure] = {}
        self._units: dict[str, Unit] = {}

    def __iter__(self) -> Iterator[Figure]:
        """Yields the figures found so far, each after its operands."""
        return iter(self._shared.values())

    def unit(self, name: str) -> Unit:
        """Returns the unit in which the note prints a name."""
        if name not in self._units:
            self._units[name] = in_system(self.steps.result.values[name].unit, self._project.units)
        return self._units[name]

    def of(self, leaf: Leaf) -> Figure:
        """Returns the leaf's figure."""
        if isinstance(leaf, Solved):
            return self._of_solved(leaf)
        stack = [leaf.ref]  # a chain of formulas may be too long for recursion
        while leaf.ref not in self._of_refs:
            step = self.steps[stack[-1]]
            nodes = list(tree.walk(step.formula)) if step.formula else []
            parts = [n.formula for n in nodes if isinstance(n, Solved) and n.formula]
            leaves = [*nodes, *tree.nodes_of(Operand, *parts)]
            read = (n.ref for n in leaves if isinstance(n, Operand) and is_figure(n))
            if missing := [ref for ref in read if ref not in self._of_refs]:
                stack += missing
            else:
                self._of_refs[stack.pop()] = self._of_step(step, nodes)
        return self._of_refs[leaf.ref]

    def operands(self, formula: Node) -> dict[int, Figure]:
        """Returns the figures of a formula's leaves, by the leaves' ids."""
        leaves = (node for node in tree.walk(formula) if isinstance(node, Leaf))
        return {id(leaf): self.of(leaf) for leaf in leaves if is_figure(leaf)}

    def _of_step(self, step: Step, nodes: list[Node]) -> Figure:
        name, formula, own = step.ref.name, step.formula, step.definition.digits
        figure = Figure(float(step.value), self.unit(name), own or self._project.digits, owner=name)
        if typed := given_number(step):
            figure.asked = own or max(figure.asked, USUAL_DIGITS)
            figure.given = typed.digits if typed.unit == figure.unit else None
            formula, nodes = typed, [typed]
        elif formula is None:
            figure.given = _as_label(figure)
        elif isinstance(formula, Leaf):
            source = self.of(formula)
            if source.unit == figure.unit and not own:
                return source  # with N = P, the two are one number
            if isinstance(formula, Solved):  # which is not printed beside its name's figure
                formula = formula.formula
                nodes = list(tree.walk(formula)) if formula else []
        return self._kept(figure, formula, nodes)

    def _of_solved(self, leaf: Solved) -> Figure:
        if isinstance(leaf.formula, Operand):
            return self.of(leaf.formula)
        figure = Figure(leaf.value, in_system(leaf.unit, self._project.units), self._project.digits)
        if isinstance(leaf.node, tree.Search | tree.Pick):
            figure.given = _as_label(figure)
        return self._kept(figure, leaf.formula, [*tree.walk(leaf.formula)] if leaf.formula else [])

    def _kept(self, figure: Figure, formula: Node | None, nodes: list[Node]) -> Figure:
        """The figure with its formula, or an earlier one that has the very same line."""
        operands = {id(n): self.of(n) for n in nodes if isinstance(n, Leaf) and is_figure(n)}
        line = tuple([operands.get(id(node)) or _shape(node) for node in nodes])
        key = figure.owner, figure.value, figure.unit, figure.given, line
        if (known := self._shared.setdefault(key, figure)) is figure:
            figure.formula, figure.operands = formula, operands
            figure.is_zero = not figure.amount
            for operand in set(operands.values()):
                operand.readers.append(figure)
        return known

    def work(self, *figures: Figure) -> None:
        """Works out those of the figures, and of all behind them, that have no number."""
        stack = [figure for figure in figures if figure.number is None]
        while stack:
            if missing := [one for one in stack[-1].operands.values() if one.number is None]:
                stack += missing
            elif (figure := stack.pop()).number is None:
                self._work(figure)

    def worked(self, formula: Node, operands: dict[int, Figure], unit: Unit) -> Decimal | None:
        """Returns what a calculator shows for the formula with its printed operands."""

        def number(leaf: Node) -> tree.Number:
            content = leaf.content if isinstance(leaf, TableCell) else operands[id(leaf)].printed
            assert isinstance(content, tree.Number)
            return content

        return self.worker(formula, number, unit)

    def _work(self, figure: Figure) -> None:
        amount, count = figure.amount, figure.asked + figure.added
        if figure.given is not None:
            figure.number, figure.is_exact = tree.Number(figure.given, figure.unit), True
            figure.worked = figure.given
            return
        plain = Decimal(f"{amount:.15g}" if count < 15 else repr(amount))
        formula = figure.formula
        is_denoised = not formula and count <= _SURE_DIGITS - USUAL_DIGITS
        plain = Decimal(f"{amount:.{_SURE_DIGITS}g}") if is_denoised else plain
        figure.worked = self.worked(formula, figure.operands, figure.unit) if formula else plain
        worked = plain if figure.worked is None else figure.worked
        digits = zero_near(worked) if figure.is_zero else rounded_half_up(worked, count)
        if figure.ceiling is not None and digits > figure.ceiling:
            shorter = (rounded_half_up(worked, fewer) for fewer in range(count - 1, 1, -1))
            digits = next((one for one in shorter if one <= figure.ceiling), digits)
        is_whole = abs(float(digits) - amount) <= NOISE / 100 * abs(amount) and digits == worked
        figure.is_exact = is_whole and all(one.is_exact for one in figure.operands.values())
        # Zeros at the end say that digits were rounded away: 1.330, but 4.5.
        is_short = is_whole or (is_denoised and digits == worked)
        figure.number = tree.Number(digits.normalize() if is_short else digits, figure.unit)


def is_figure(leaf: Leaf) -> bool:
    """Whether the leaf is a number, and not a text or a truth."""
    return isinstance(leaf.value, float)


def given_number(step: Step) -> tree.Number | None:
    """Returns the number as it was typed in a project, a formula or a table, if it was."""
    if step.entry and step.entry.reading:
        return tree.Number(step.entry.reading.number, step.entry.reading.unit)
    formula = step.formula.content if isinstance(step.formula, TableCell) else step.formula
    return tree.literal(formula) if formula else None


def _shape(node: Node) -> Hashable:
    if not node.args:
        return node
    fields: tuple[str, ...] = node.__match_args__
    return type(node), len(node.args), *[getattr(node, name) for name in fields]


def _as_label(figure: Figure) -> Decimal | None:
    """A value of an axis or of a grid keeps its digits, unless a conversion has made them many."""
    digits = rounded(figure.amount, 13)
    return digits if len(digits.as_tuple().digits) <= _LONGEST_LABEL else None
