"""Leaves out of a line the terms that are zero in every case."""

from dataclasses import replace

from calc.engine.values import Ref
from calc.language import tree
from calc.language.tree import Node
from calc.note.note import Note


def pruned_line(note: Note, ref: Ref) -> tuple[Node | None, Node | None]:
    """Returns a step's formula in symbols and in numbers, without its zero terms."""
    line = note.lines.line(ref)
    if line.formula is None or line.substituted is None:
        return line.formula, line.substituted
    return _pruned(note, line.formula, line.substituted)


def _pruned(note: Note, symbols: Node, numbers: Node) -> tuple[Node, Node]:
    is_alike = type(symbols) is type(numbers) and len(symbols.args) == len(numbers.args)
    if not (is_alike and symbols.args):
        return symbols, numbers
    pairs = [_pruned(note, *pair) for pair in zip(symbols.args, numbers.args, strict=True)]
    if isinstance(symbols, tree.Sum):
        signed = zip("+" + symbols.operators, pairs, strict=True)
        kept = [(sign, pair) for sign, pair in signed if not _is_zero(note, pair[0])]
        if kept and kept[0][0] == "+":
            signs, pairs = "".join(sign for sign, _ in kept[1:]), [pair for _, pair in kept]
            if not signs:
                return pairs[0]
            symbols = numbers = replace(symbols, operators=signs)
    left, right = zip(*pairs, strict=True)
    return tree.with_args(symbols, left), tree.with_args(numbers, right)


def _is_zero(note: Note, term: Node) -> bool:
    if isinstance(term, tree.Product):
        factors = (term.args[0], *(factor for sign, factor in term.signed() if sign == "*"))
        return any(_is_zero(note, factor) for factor in factors)
    if isinstance(term, tree.Number):
        return term.si == 0
    return isinstance(term, tree.Name) and note.relevance.is_zero(term.name)
