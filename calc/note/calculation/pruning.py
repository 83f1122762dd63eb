"""Leaves out of a line the terms that are zero in every case."""

from functools import partial

from calc.derivation.numbers import PrintedNumber
from calc.engine.values import Ref
from calc.language import tree
from calc.language.tree import Node
from calc.note.note import Note


def pruned(note: Note, formula: Node | None) -> Node | None:
    """Returns a formula, in symbols or in numbers, without those terms."""
    return tree.rewritten(formula, partial(_pruned, note)) if formula else None


def _pruned(note: Note, node: Node) -> Node:
    if not isinstance(node, tree.Sum):
        return node
    signed = zip("+" + node.operators, node.args, strict=True)
    kept = [(sign, term) for sign, term in signed if not _is_zero(note, term)]
    if not kept or kept[0][0] == "-" or len(kept) == len(node.args):
        return node
    signs, terms = zip(*kept, strict=True)
    return tree.Sum("".join(signs[1:]), args=terms) if kept[1:] else kept[0][1]


def _is_zero(note: Note, term: Node) -> bool:
    if isinstance(term, tree.Product):
        factors = (term.args[0], *(factor for sign, factor in term.signed() if sign == "*"))
        return any(_is_zero(note, factor) for factor in factors)
    if isinstance(term, PrintedNumber):
        return isinstance(term.origin, Ref) and note.relevance.is_zero(term.origin.name)
    if isinstance(term, tree.Number):
        return term.si == 0
    return isinstance(term, tree.Name) and note.relevance.is_zero(term.name)
