"""A step's formula in terms of the inputs, which SymPy derives for the branches of one case."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import sympy

from calc.derivation.chain import Steps
from calc.derivation.indices import IndexedName
from calc.derivation.step import Operand, Solved, Step, TableCell
from calc.derivation.workings import taken
from calc.engine.values import Ref
from calc.language import model, tree
from calc.language.analysis.symbolic import Conversion, NoClosedFormError, Translator
from calc.language.tree import Node

READABLE = 60  # symbols and numbers in a formula that is shown
LONGEST = 300  # and in one that is derived at all, which bounds SymPy's work


@dataclass(frozen=True)
class Expansion:
    """A formula whose names are inputs, or values that a table or a solver gives."""

    formula: Node
    operands: dict[tree.Name, Ref]  # the step that each name stands for

    def spelt(self) -> Node:
        """Returns the formula with each index in its name: `t[2]`."""
        return tree.rewritten(
            self.formula,
            lambda n: tree.Name(f"{n.name}[{n.index}]") if isinstance(n, IndexedName) else n,
        )

    def in_sympy(self) -> Any:
        """Returns the formula as SymPy's, with the method's names, and its numbers in SI."""
        formula, convert = self.spelt(), _ForUsers().expression
        if isinstance(formula, tree.Comparison):
            return sympy.Rel(*map(convert, formula.args), formula.operator, evaluate=False)
        return convert(formula)


class Expander:
    """Derives the expansions of one result's steps, of at most `most` symbols and numbers each."""

    def __init__(self, steps: Steps, most: int = READABLE) -> None:
        self._steps, self._most = steps, most
        self._opener = _Opener(steps, 2 * most)  # collecting common factors may halve it

    def of(self, ref: Ref) -> Expansion | None:
        """Returns a value's or a check's expansion; None if it is too long, or has no closed form."""
        formula = self._steps[ref].formula
        try:
            if isinstance(formula, tree.Comparison):
                expanded = tree.with_args(formula, tuple(map(self._opener.tidied, formula.args)))
            else:
                expanded = self._opener.tidied(Operand(ref, self._steps[ref].value))
        except NoClosedFormError:
            return None
        return self._named(expanded, ref) if _length(expanded) <= self._most else None

    def goes_deeper(self, ref: Ref) -> bool:
        """Whether the expansion can say more than the step's own line does."""
        step = self._steps[ref]
        operands = tree.nodes_of(Operand, step.formula) if step.formula else []
        return any(_is_opened(self._steps[operand.ref]) for operand in operands)

    def _named(self, formula: Node, root: Ref) -> Expansion:
        """A name gets an index on each axis where its label is not the root's own."""
        result, refs = self._steps.result, [leaf.ref for leaf in tree.nodes_of(Operand, formula)]
        indexed = {
            (ref.name, position)
            for ref in refs
            for position in result.varying(ref.name)
            if position not in result.varying(root.name)
            or ref.cell[position] != root.cell[position]
        }

        def name(ref: Ref) -> tree.Name:
            index = ",".join(str(i + 1) for p, i in enumerate(ref.cell) if (ref.name, p) in indexed)
            return IndexedName(ref.name, index) if index else tree.Name(ref.name)

        named = tree.rewritten(formula, lambda n: name(n.ref) if isinstance(n, Operand) else n)
        return Expansion(named, {name(ref): ref for ref in refs})


class _Opener(Translator):
    """Puts each operand's own formula in its place."""

    def __init__(self, steps: Steps, most: int) -> None:
        super().__init__(tree.Unknown(""))
        self._steps, self._most = steps, most
        self._opened: dict[Ref, Any] = {}  # None where it can't be done
        self._lengths: dict[Ref, int] = {}

    def tidied(self, formula: Node) -> Node:
        """Returns the opened formula, with common factors taken out."""
        self._open_behind(formula)
        self._check_length(_leaves(formula))
        return self.node(_gathered(self.expression(formula)))

    def _open_behind(self, formula: Node) -> None:
        """With a stack of its own, since a chain of formulas may be thousands deep."""
        stack = self._unopened(_leaves(formula))
        leaves: dict[Ref, list[Node]] = {}  # none for a step that keeps its name
        while stack:
            step = self._steps[ref := stack[-1]]
            if ref not in leaves:
                leaves[ref] = _leaves(step.formula) if step.formula and _is_opened(step) else []
            if waiting := self._unopened(leaves[ref]):
                stack += waiting
            elif stack.pop() not in self._opened:
                self._open(step, leaves[ref])

    def _unopened(self, leaves: list[Node]) -> list[Ref]:
        refs = (leaf.ref for leaf in reversed(leaves) if isinstance(leaf, Operand))
        return [ref for ref in refs if ref not in self._opened]

    def _open(self, step: Step, leaves: list[Node]) -> None:
        try:
            if step.formula and leaves:
                self._check_length(leaves)
                opened = self.expression(step.formula)
            else:
                opened = self._symbol(Operand(step.ref, step.value))
        except NoClosedFormError:
            self._opened[step.ref] = None
            return
        atoms = (part for part in sympy.preorder_traversal(opened) if not part.args)
        self._lengths[step.ref] = sum(_length(self.nodes.get(atom, Node())) for atom in atoms)
        self._opened[step.ref] = opened

    def _check_length(self, leaves: list[Node]) -> None:
        lengths = (self._lengths.get(n.ref, 1) if isinstance(n, Operand) else 1 for n in leaves)
        if sum(lengths) > self._most:
            raise NoClosedFormError

    def _leaf(self, node: Node) -> Any:
        if isinstance(node, Operand):
            if self._opened[node.ref] is None or not isinstance(node.value, float):
                raise NoClosedFormError
            return self._opened[node.ref]
        if isinstance(node, TableCell | Solved):
            if (spelt := _spelt_out(node)) is node:
                raise NoClosedFormError
            return self.expression(spelt)
        if isinstance(node, tree.Call) and (node.function not in self.functions or _is_lg(node)):
            outer, self.in_exponent = self.in_exponent, False
            args = tuple(self.node(self.expression(arg)) for arg in node.args)
            self.in_exponent = outer
            return self._symbol(replace(node, args=args))
        return super()._leaf(node) if isinstance(node, tree.Number | tree.Pi) else None


def _gathered(expression: Any) -> Any:
    """In each sum, takes what they share out of the terms with the commonest factor: a·b + a·c + d."""
    if not (expression.is_Add or expression.is_Mul or expression.is_Pow):
        return expression
    if not expression.is_Add:
        return expression.func(*map(_gathered, expression.args))
    parts = expression.args
    factors = (f for part in parts for f in sympy.Mul.make_args(part) if not f.is_number)
    common, count = next(iter(Counter(factors).most_common(1)), (None, 0))
    if count < 2:
        return sympy.Add(*map(_gathered, parts))
    terms = list(map(sympy.Mul.make_args, parts))
    sharing = [term for term in terms if common in term]
    shared = [f for f in sharing[0] if all(f in term for term in sharing) and f != -1]
    inside = sympy.Add(*(sympy.Mul(*(f for f in term if f not in shared)) for term in sharing))
    others = sympy.Add(*(sympy.Mul(*term) for term in terms if common not in term))
    return sympy.Mul(*map(_gathered, (*shared, inside))) + _gathered(others)


def _is_lg(call: tree.Call) -> bool:
    """SymPy would make it a ratio of natural logarithms."""
    return call.function == "log10"


def _is_opened(step: Step) -> bool:
    """An input keeps its name, and so does what a table or a solver gives."""
    definition, formula = step.definition, step.formula
    if formula is None or definition.expression is None or not isinstance(step.value, float):
        return False
    if isinstance(definition, model.Input) and not definition.is_computed:
        return False
    is_read = isinstance(taken(definition.expression, step.branches), tree.Lookup)
    return not (is_read or tree.nodes_of(Solved, _spelt_out(formula)))


def _spelt_out(formula: Node) -> Node:
    """The formula with its table cells and counts as numbers, and its parts worked apart put back."""

    def rule(node: Node) -> Node:
        if isinstance(node, TableCell):
            return node.content
        if isinstance(node, Solved) and node.formula:
            return _spelt_out(node.formula)
        if isinstance(node, Solved) and getattr(node.node, "function", "") == "count":
            return tree.Number(Decimal(round(node.value)))
        return node

    return tree.rewritten(formula, rule)


def _leaves(formula: Node) -> list[Node]:
    return [node for node in tree.walk(_spelt_out(formula)) if not node.args]


def _length(formula: Node) -> int:
    return sum(not node.args for node in tree.walk(formula))


class _ForUsers(Conversion):
    _OTHERS: dict[str, Callable[..., Any]] = {  # noqa: RUF012
        "min": sympy.Min,
        "max": sympy.Max,
        "sign": sympy.sign,
        "floor": sympy.floor,
        "ceil": sympy.ceiling,
        "round": lambda x: sympy.sign(x) * sympy.floor(abs(x) + sympy.S.Half),
        "mod": sympy.Mod,
        "atan2": sympy.atan2,
        "cbrt": lambda x: sympy.sign(x) * sympy.cbrt(abs(x)),
        "hypot": lambda *sides: sympy.sqrt(sum(side**2 for side in sides)),
    }
    functions = {**Conversion.functions, **_OTHERS}  # noqa: RUF012

    def _leaf(self, node: Node) -> Any:
        if isinstance(node, tree.Name):
            return sympy.Symbol(node.name)
        if isinstance(node, tree.Number):
            amount = float(f"{node.si:.15g}")
            return sympy.Integer(amount) if amount.is_integer() else sympy.Float(amount)
        return sympy.pi if isinstance(node, tree.Pi) else None
