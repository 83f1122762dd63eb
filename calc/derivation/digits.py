"""Chooses digits so that every printed line gives its printed result."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from decimal import Decimal

from calc.derivation.chain import Steps
from calc.derivation.numbers import USUAL_DIGITS, PrintedNumber, last_place, rounded
from calc.derivation.statements import Statement
from calc.derivation.step import Calculator, Operand, Solved, Step, TableCell
from calc.engine.values import Ref
from calc.language import tree
from calc.language.tree import Node
from calc.project.entries import Scalar
from calc.units import Unit
from calc.units.choice import in_system

_ILL_CONDITIONED = 8
_ALL_DIGITS = 17
_Leaf = Operand | Solved


class Digits(Calculator):
    """Chooses each number's digits. One quantity with one value has the same ones everywhere."""

    def __init__(self, steps: Steps) -> None:
        super().__init__()
        self.steps = steps
        self.system = steps.result.project.units
        self.counts: dict[Hashable, int] = {}
        self.ill_conditioned: set[str] = set()
        self._originals: dict[Ref, Operand] = {}
        self._numbers: dict[Hashable, tree.Number] = {}
        self._fixed: set[Hashable] = set()
        self._unrounded: Hashable = None

    def unit(self, name: str) -> Unit:
        """Returns the unit in which the note prints a name."""
        return in_system(self.steps.result.values[name].unit, self.system)

    def figure(self, leaf: _Leaf) -> PrintedNumber:
        """Returns the leaf as it is printed."""
        number = self._number_of(leaf)
        origin = leaf.ref if isinstance(leaf, Operand) else None
        return PrintedNumber(number.digits, number.unit, origin)

    def settle(self, statements: Iterable[Statement]) -> None:
        """Makes the statements true, from the last back, adding digits to the operand that errs most."""
        pending = list(statements)
        for statement in pending:  # originals first, so that a chain of copies needs no recursion
            if isinstance(statement.result, Operand):
                self._original(statement.result)
        readers: dict[Hashable, list[Statement]] = defaultdict(list)
        settled: set[int] = set()
        while pending:
            statement = pending.pop()
            leaves = self._rounded_leaves(statement.formula)
            if id(statement) not in settled:
                settled.add(id(statement))
                for key in leaves:
                    readers[key].append(statement)
                if not isinstance(statement.result, bool):
                    readers[self._key(statement.result)].append(statement)
            for key in self._mend(statement, leaves):
                pending += [other for other in readers[key] if other is not statement]

    def leaf(self, node: _Leaf) -> Scalar:
        """Returns the value that a checker reads: the printed one."""
        if not isinstance(node.value, float) or self._key(node) == self._unrounded:
            return node.value
        return self._number_of(node).si

    def _rounded_leaves(self, formula: Node) -> dict[Hashable, _Leaf]:
        leaves = (node for node in tree.walk(formula) if isinstance(node, _Leaf))
        return {self._key(leaf): leaf for leaf in leaves if isinstance(leaf.value, float)}

    def _key(self, leaf: _Leaf) -> Hashable:
        owner = self._original(leaf).ref.name if isinstance(leaf, Operand) else leaf.unit
        return owner, leaf.value

    def _original(self, operand: Operand) -> Operand:
        """With N = P, the two are one number and share their digits."""
        ref = operand.ref
        if ref not in self._originals:
            source = self.steps[ref].formula
            if isinstance(source, Operand) and self.unit(source.ref.name) == self.unit(ref.name):
                operand = self._originals.get(source.ref, source)
            self._originals[ref] = operand
        return self._originals[ref]

    def _mend(self, statement: Statement, leaves: dict[Hashable, _Leaf]) -> set[Hashable]:
        changed = set()
        while not self._is_true(statement):
            loose = [key for key, leaf in leaves.items() if self._can_grow(key, leaf)]
            if not loose:
                break
            key = max(loose, key=lambda key: self._blame(statement, key, leaves[key]))
            self.counts[key] += 1
            del self._numbers[key]
            changed.add(key)
            if self.counts[key] > _ILL_CONDITIONED:
                self.ill_conditioned.add(statement.owner)
        return changed

    def _can_grow(self, key: Hashable, leaf: _Leaf) -> bool:
        inexact = self.leaf(leaf) != leaf.value
        return inexact and key not in self._fixed and self.counts[key] < _ALL_DIGITS

    def _is_true(self, statement: Statement) -> bool:
        worked = self.number(statement.formula)
        if isinstance(statement.result, bool):
            return bool(worked == statement.result)
        printed = self._number_of(statement.result)
        amount = float(printed.digits)
        place = last_place(amount, self.counts[self._key(statement.result)]) if amount else 1e-6
        return bool(abs(printed.unit.from_si(worked) - amount) <= place * 0.9999)

    def _blame(self, statement: Statement, key: Hashable, leaf: _Leaf) -> tuple[float, float]:
        """How far the operand's rounding moves the line; for a comparison, how coarse it is."""
        exact, printed = float(leaf.value), float(self.leaf(leaf))
        coarseness = abs(printed - exact) / (abs(exact) or 1)
        if isinstance(statement.result, bool):
            return 0, coarseness
        before = self.number(statement.formula)
        self._unrounded = key
        shift = abs(self.number(statement.formula) - before)
        self._unrounded = None
        return shift if math.isfinite(shift) else 0, coarseness

    def _number_of(self, leaf: _Leaf) -> tree.Number:
        key = self._key(leaf)
        if key not in self._numbers:
            own = self.steps.result.values[leaf.ref.name] if isinstance(leaf, Operand) else leaf
            unit = in_system(own.unit, self.system)
            self._numbers[key] = tree.Number(self._digits(leaf, key, unit), unit)
        return self._numbers[key]

    def _digits(self, leaf: _Leaf, key: Hashable, unit: Unit) -> Decimal:
        amount = unit.from_si(float(leaf.value))
        if unit.offset:  # Kelvin leaves its noise on a reading near zero
            amount = round(amount, 11)
        given = None
        if isinstance(leaf, Operand):
            given = given_number(self.steps[self._original(leaf).ref])
        typed_digits = len(given.digits.normalize().as_tuple().digits) if given else 0
        self.counts.setdefault(key, max(USUAL_DIGITS, typed_digits))
        if given and given.unit == unit:
            self._fixed.add(key)
            return given.digits
        return rounded(amount, self.counts[key])


def given_number(step: Step) -> tree.Number | None:
    """Returns the number as it was typed in a project, a formula or a table, if it was."""
    if step.entry and step.entry.reading:
        return tree.Number(step.entry.reading.number, step.entry.reading.unit)
    formula = step.formula.content if isinstance(step.formula, TableCell) else step.formula
    return tree.literal(formula) if formula else None
