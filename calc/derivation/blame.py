"""Finds whose rounding moves a line most, and how much of a value is floating-point noise."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from calc.derivation.figures import Figure
from calc.derivation.step import Calculator
from calc.engine.arrays import EVERYWHERE, Array
from calc.language import tree
from calc.language.tree import Node

_ALL_DIGITS = 17
_FARTHEST = 12  # lines upstream in which one culprit is sought
_NOISE = 1e-13  # of one number, relative; above what the engine takes for a cancelled sum


class Reader(Calculator):
    """Evaluates a tree in which some nodes, known by their ids, stand for other values."""

    def __init__(self, values: Mapping[int, float]) -> None:
        super().__init__()
        self.values = dict(values)

    def value(self, node: Node, where: Array = EVERYWHERE) -> Array:
        known = self.values.get(id(node))
        return super().value(node, where) if known is None else np.float64(known)

    def shifts(self, formula: Node, others: Mapping[int, float]) -> Iterator[tuple[int, float]]:
        """Yields how far the formula falls as each node in turn takes its other value."""
        terms = [("+", formula)]
        if isinstance(formula, tree.Sum):  # term by term, or a long sum would take its square
            terms = [("+", formula.args[0]), *formula.signed()]
        for sign, term in terms:
            before = self.number(term)
            for key in {id(node) for node in tree.walk(term)} & others.keys():
                kept, self.values[key] = self.values[key], others[key]
                shift = (before - self.number(term)) * (1 if sign == "+" else -1)
                self.values[key] = kept
                yield key, shift if math.isfinite(shift) else 0.0


def as_printed(operands: dict[int, Figure]) -> Reader:
    """Returns a calculator that reads the operands' printed numbers."""
    return Reader({key: figure.printed.si for key, figure in operands.items()})


def can_grow(figure: Figure) -> bool:
    """Whether another digit would bring the figure nearer to what its line gives."""
    is_rounded = figure.worked is not None and figure.worked != figure.printed.digits
    return is_rounded and not figure.is_zero and figure.asked + figure.added < _ALL_DIGITS


def behind(*figures: Figure) -> list[Figure]:
    """Returns the figures and all that they rest on, less the exact ones."""
    found = [figure for figure in dict.fromkeys(figures) if not figure.is_exact]
    seen = set(found)
    for figure in found:
        for one in figure.operands.values():
            if one not in seen and not one.is_exact:
                seen.add(one)
                found.append(one)
    return found


def culprit(formula: Node, operands: dict[int, Figure]) -> Figure | None:
    """Returns the figure upstream whose own rounding adds most to the formula's error."""
    blamed: dict[Figure, float] = {}
    weight = 0.0  # of the current line's error in the first line's, signed so that harm is positive
    for _ in range(_FARTHEST):
        shares = _shares(formula, operands)
        weight = weight or math.copysign(1, sum(shares.values()))
        gains = {one: weight * share / _error(one) for one, share in shares.items() if share}
        for one, gain in gains.items():
            if can_grow(one) and one.worked is not None:
                own = float(one.printed.digits - one.worked) * one.unit.factor
                blamed[one] = blamed.get(one, 0) + gain * own
        inherited = {one: gain * _inherited(one) for one, gain in gains.items() if one.operands}
        worst = max(inherited, key=inherited.__getitem__, default=None)
        if not (worst and worst.formula and inherited[worst] > 0):
            break
        formula, operands, weight = worst.formula, worst.operands, gains[worst]
    chief = max(blamed, key=blamed.__getitem__, default=None)
    return chief if chief and blamed[chief] > 0 else None


def _error(figure: Figure) -> float:
    return figure.printed.si - figure.value


def _inherited(figure: Figure) -> float:
    return figure.unit.to_si(float(figure.worked or 0)) - figure.value


def _shares(formula: Node, operands: dict[int, Figure]) -> dict[Figure, float]:
    """How much each operand's error adds to the formula."""
    unrounded = {key: one.value for key, one in operands.items() if _error(one)}
    shares = dict.fromkeys(operands.values(), 0.0)
    for key, shift in as_printed(operands).shifts(formula, unrounded):
        shares[operands[key]] += shift
    return shares


def noise_of(figure: Figure, known: dict[Figure, float]) -> float:
    """Estimates, in SI, how far floating point may have taken the engine from the true value."""
    stack = [figure]
    while figure not in known:
        if missing := [one for one in stack[-1].operands.values() if one not in known]:
            stack += missing
        elif (one := stack.pop()) not in known:
            known[one] = _NOISE * abs(one.value) + _passed_on(one, known)
    return known[figure]


def _passed_on(figure: Figure, known: dict[Figure, float]) -> float:
    if figure.formula is None:
        return 0.0
    values = {id(number): number.si for number in tree.nodes_of(tree.Number, figure.formula)}
    nudged = {key: value * (1 - _NOISE) for key, value in values.items()}
    for key, one in figure.operands.items():
        values[key], nudged[key] = one.value, one.value - math.copysign(known[one], one.value)
    return sum(abs(shift) for _, shift in Reader(values).shifts(figure.formula, nudged))
