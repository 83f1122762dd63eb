"""Leaves out of a line what says nothing: zero terms, a table's signs, a long list's other values."""

import math
from dataclasses import replace
from functools import partial

from calc.derivation.numbers import PrintedNumber, changes_digits
from calc.derivation.step import TableCell
from calc.engine.values import Ref
from calc.language import tree
from calc.language.tree import Node
from calc.note.note import Note
from calc.units import Unit

MOST_TERMS = 12  # of a sum or a maximum over an axis


def pruned_line(note: Note, ref: Ref) -> tuple[Node | None, Node | None]:
    """Returns a step's formula in symbols and in numbers, as both are printed."""
    line = note.lines.line(ref)
    symbols, numbers = line.formula, line.substituted
    if isinstance(symbols, tree.Sum) and isinstance(numbers, tree.Sum):
        factors = [_table_factor(term) for term in numbers.args]
        is_code = sum(factor is not None for factor in factors) > 1 and {0, -1} & set(factors)
        if is_code and len(symbols.args) == len(factors):
            symbols, numbers = _decoded(symbols, factors), _decoded(numbers, factors)
    if isinstance(numbers, tree.Call) and numbers.function in ("max", "min"):
        numbers = _in_unit(numbers, note.lines.digits.unit(ref.name))
    prune = partial(_pruned, note)
    return symbols and tree.rewritten(symbols, prune), numbers and tree.rewritten(numbers, prune)


def _table_factor(term: Node) -> float | None:
    """The plain number from a table that a term begins with."""
    first = term.args[0] if isinstance(term, tree.Product) and term.operators == "*" else None
    is_cell = isinstance(first, PrintedNumber) and isinstance(first.origin, TableCell)
    return first.si if isinstance(first, PrintedNumber) and is_cell and not first.unit else None


def _decoded(total: tree.Sum, factors: list[float | None]) -> Node:
    """Writes `a + 0·b + (−1)·c` as `a − c`."""
    kept = []
    for sign, term, factor in zip("+" + total.operators, total.args, factors, strict=True):
        if factor in (1, -1) and isinstance(term, tree.Product):
            kept.append(("+" if (sign == "+") == (factor == 1) else "-", term.args[1]))
        elif factor != 0:
            kept.append((sign, term))
    return _added(kept) or total


def _added(signed: list[tuple[str, Node]]) -> Node | None:
    if not signed or signed[0][0] == "-":
        return None
    signs, terms = zip(*signed, strict=True)
    return tree.Sum("".join(signs[1:]), args=terms) if signed[1:] else signed[0][1]


def _extreme(call: tree.Call) -> Node:
    """Of a long `max` or `min` of plain numbers, only the one that decides."""
    numbers = [arg for arg in call.args if isinstance(arg, PrintedNumber)]
    if len(numbers) < len(call.args) or len(numbers) <= MOST_TERMS:
        return call
    return (max if call.function == "max" else min)(numbers, key=lambda number: number.si)


def _in_unit(call: tree.Call, unit: Unit) -> tree.Call:
    """Numbers that a line only compares take its unit, where just the decimal mark moves."""
    numbers = [arg for arg in call.args if isinstance(arg, PrintedNumber)]
    if len(numbers) < len(call.args) or all(number.unit != unit for number in numbers):
        return call

    def converted(number: PrintedNumber) -> PrintedNumber:
        if number.unit == unit or changes_digits(number.unit, unit):
            return number
        power = round(math.log10(number.unit.factor / unit.factor))
        return replace(number, digits=number.digits.scaleb(power), unit=unit)

    return replace(call, args=tuple(map(converted, numbers)))


def _pruned(note: Note, node: Node) -> Node:
    if isinstance(node, tree.Call) and node.function in ("max", "min"):
        return _extreme(node)
    if not isinstance(node, tree.Sum):
        return node
    signed = zip("+" + node.operators, node.args, strict=True)
    kept = [(sign, term) for sign, term in signed if not _is_zero(note, term)]
    return node if len(kept) == len(node.args) else _added(kept) or node


def _is_zero(note: Note, term: Node) -> bool:
    if isinstance(term, tree.Product):
        factors = (term.args[0], *(factor for sign, factor in term.signed() if sign == "*"))
        return any(_is_zero(note, factor) for factor in factors)
    if isinstance(term, PrintedNumber):
        return isinstance(term.origin, Ref) and note.relevance.is_zero(term.origin.name)
    if isinstance(term, tree.Number):
        return term.si == 0
    return isinstance(term, tree.Name) and note.relevance.is_zero(term.name)
