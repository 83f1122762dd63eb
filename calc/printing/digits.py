"""Chooses digits so that every printed line gives its printed result."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from calc.engine.entries import Scalar
from calc.engine.steps import Calculator, Operand, Ref, Solved, Step, Steps, TableCell
from calc.language import tree
from calc.language.tree import Node
from calc.printing.numbers import USUAL_DIGITS, Figure, last_place, rounded
from calc.units import Unit
from calc.units.choice import in_system

ILL_CONDITIONED = 8
_ALL_DIGITS = 17
_Leaf = Operand | Solved


@dataclass(frozen=True)
class Claim:
    """What a checker will test: that `formula` gives `result`, or, without one, that it holds."""

    formula: Node
    result: _Leaf | bool
    owner: str


class Digits(Calculator):
    """One quantity with one value has the same digits wherever it is printed."""

    def __init__(self, steps: Steps) -> None:
        super().__init__()
        self.steps = steps
        self.system = steps.result.project.units
        self.counts: dict[Hashable, int] = {}
        self.ill_conditioned: set[str] = set()
        self._originals: dict[Ref, Operand] = {}
        self._figures: dict[Hashable, tree.Number] = {}
        self._fixed: set[Hashable] = set()
        self._unrounded: Hashable = None

    def unit(self, name: str) -> Unit:
        return in_system(self.steps.result.values[name].unit, self.system)

    def figure(self, leaf: _Leaf) -> Figure:
        number = self._number_of(leaf)
        return Figure(number.digits, number.unit, leaf.ref if isinstance(leaf, Operand) else None)

    def settle(self, claims: Iterable[Claim]) -> None:
        """Walks back from the last claim, adding a digit to the operand that errs most."""
        pending = list(claims)
        for claim in pending:  # originals first, so that a chain of copies needs no recursion
            if isinstance(claim.result, Operand):
                self._original(claim.result)
        readers: dict[Hashable, list[Claim]] = defaultdict(list)
        settled: set[int] = set()
        while pending:
            claim = pending.pop()
            leaves = {
                self._key(n): n
                for n in tree.walk(claim.formula)
                if _is_rounded(n) and isinstance(n, _Leaf)
            }
            if id(claim) not in settled:
                settled.add(id(claim))
                for key in (
                    *leaves,
                    *([] if isinstance(claim.result, bool) else [self._key(claim.result)]),
                ):
                    readers[key].append(claim)
            for key in self._mend(claim, leaves):
                pending += [other for other in readers[key] if other is not claim]

    def leaf(self, node: _Leaf) -> Scalar:
        if not isinstance(node.value, float) or self._key(node) == self._unrounded:
            return node.value
        return self._number_of(node).si

    def _key(self, leaf: _Leaf) -> Hashable:
        return (
            self._original(leaf).ref.name if isinstance(leaf, Operand) else leaf.unit.terms
        ), leaf.value

    def _original(self, operand: Operand) -> Operand:
        """With N = P, the two are one number and share their digits."""
        if (original := self._originals.get(operand.ref)) is None:
            formula = self.steps[operand.ref].formula
            is_copy = isinstance(formula, Operand) and self.unit(formula.ref.name) == self.unit(
                operand.ref.name
            )
            original = (
                self._originals.get(formula.ref, formula)
                if is_copy and isinstance(formula, Operand)
                else operand
            )
            self._originals[operand.ref] = original
        return original

    def _mend(self, claim: Claim, leaves: dict[Hashable, _Leaf]) -> set[Hashable]:
        changed = set()
        while not self._is_true(claim):
            loose = [key for key, leaf in leaves.items() if self._can_grow(key, leaf)]
            if not loose:
                break
            key = max(loose, key=lambda key: self._blame(claim, key, leaves[key]))
            self.counts[key] += 1
            del self._figures[key]
            changed.add(key)
            if self.counts[key] > ILL_CONDITIONED:
                self.ill_conditioned.add(claim.owner)
        return changed

    def _can_grow(self, key: Hashable, leaf: _Leaf) -> bool:
        inexact = self.leaf(leaf) != leaf.value
        return inexact and key not in self._fixed and self.counts[key] < _ALL_DIGITS

    def _is_true(self, claim: Claim) -> bool:
        worked = self.number(claim.formula)
        if isinstance(claim.result, bool):
            return bool(worked == claim.result)
        printed = self._number_of(claim.result)
        amount = float(printed.digits)
        place = last_place(amount, self.counts[self._key(claim.result)]) if amount else 1e-6
        return bool(abs(printed.unit.from_si(worked) - amount) <= place * 0.9999)

    def _blame(self, claim: Claim, key: Hashable, leaf: _Leaf) -> tuple[float, float]:
        """How far the operand's rounding moves the line; for a comparison, how coarse it is."""
        exact, printed = float(leaf.value), float(self.leaf(leaf))
        coarseness = abs(printed - exact) / (abs(exact) or 1)
        if isinstance(claim.result, bool):
            return 0, coarseness
        before = self.number(claim.formula)
        self._unrounded = key
        shift = abs(self.number(claim.formula) - before)
        self._unrounded = None
        return shift if math.isfinite(shift) else 0, coarseness

    def _number_of(self, leaf: _Leaf) -> tree.Number:
        key = self._key(leaf)
        if key not in self._figures:
            unit = (
                self.unit(leaf.ref.name)
                if isinstance(leaf, Operand)
                else in_system(leaf.unit, self.system)
            )
            self._figures[key] = tree.Number(self._digits(leaf, key, unit), unit)
        return self._figures[key]

    def _digits(self, leaf: _Leaf, key: Hashable, unit: Unit) -> Decimal:
        amount = unit.from_si(float(leaf.value))
        if unit.offset:  # Kelvin leaves its noise on a reading near zero
            amount = round(amount, 11)
        given = (
            given_number(self.steps[self._original(leaf).ref])
            if isinstance(leaf, Operand)
            else None
        )
        if key not in self.counts:
            self.counts[key] = max(
                USUAL_DIGITS, len(given.digits.normalize().as_tuple().digits) if given else 0
            )
        if given and given.unit == unit:
            self._fixed.add(key)
            return given.digits
        return rounded(amount, self.counts[key])


def _is_rounded(node: Node) -> bool:
    return isinstance(node, _Leaf) and isinstance(node.value, float)


def given_number(step: Step) -> tree.Number | None:
    """The number as it was typed, in a project, a formula or a table."""
    if step.entry and step.entry.reading:
        return tree.Number(step.entry.reading.number, step.entry.reading.unit)
    formula = step.formula.content if isinstance(step.formula, TableCell) else step.formula
    return tree.literal(formula) if formula else None


def claims_of(step: Step, steps: Steps) -> list[Claim]:
    name, formula = step.ref.name, step.formula
    claims = [Claim(condition, True, name) for condition in step.conditions]
    if formula is None or isinstance(formula, Solved) or isinstance(step.value, str):
        return claims
    if not isinstance(step.value, bool):
        return [*claims, Claim(formula, Operand(step.ref, step.value), name)]
    sides = [Claim(side, value, name) for side, value in worked_sides(step, steps) if value]
    return [*claims, *sides, Claim(formula, step.value, name), *_compared_sides(step, steps)]


def worked_sides(step: Step, steps: Steps) -> list[tuple[Node, Solved | None]]:
    """The two sides of a comparison, each with its value if it has to be worked out."""
    written = step.definition.expression
    if not (isinstance(step.formula, tree.Comparison) and isinstance(written, tree.Comparison)):
        return []
    sides: list[tuple[Node, Solved | None]] = []
    for side, source in zip(step.formula.args, written.args, strict=True):
        value: Any = Calculator().number(side) if side.args and not tree.literal(side) else None
        is_worked = isinstance(value, float)
        sides.append(
            (
                side,
                Solved(source, value, steps.unit_of(source, value, written)) if is_worked else None,
            )
        )
    return sides


def _compared_sides(step: Step, steps: Steps) -> list[Claim]:
    sides = worked_sides(step, steps)
    if not any(value for _, value in sides):
        return []
    assert isinstance(step.formula, tree.Comparison)
    comparison = tree.Comparison(step.formula.operator, args=tuple(v or side for side, v in sides))
    return [Claim(comparison, bool(step.value), step.ref.name)]


def in_order(refs: Iterable[Ref], steps: Steps) -> list[Ref]:
    """Operands before what uses them."""
    rank = {name: index for index, name in enumerate(steps.result.method.uses)}
    return sorted(refs, key=lambda ref: rank[ref.name])
