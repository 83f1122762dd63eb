"""Decides, for every printer, which operands need brackets."""

from calc.derivation.numbers import PrintedNumber, split_power
from calc.language import tree
from calc.language.tree import Node

_OR, _AND, _NOT, _COMPARISON, _SUM, _NEGATIVE, _PRODUCT, _QUANTITY, _POWER, _ATOM = range(10)
_LOGIC = {"or": _OR, "and": _AND, "not": _NOT}
_RANKS: dict[type, int] = {
    tree.Comparison: _COMPARISON,
    tree.Sum: _SUM,
    tree.Negation: _NEGATIVE,
    tree.Product: _PRODUCT,
    tree.Power: _POWER,
}


def is_compound_number(node: Node) -> bool:
    """Whether it is a number with a unit or a power of ten, which a slash or an exponent would split."""
    return isinstance(node, tree.Number) and bool(node.unit or split_power(node.digits)[1])


def _rank(node: Node) -> int:
    if isinstance(node, tree.Number):
        if node.digits < 0:
            return _NEGATIVE
        return _QUANTITY if is_compound_number(node) else _ATOM
    return _LOGIC[node.operator] if isinstance(node, tree.Logic) else _RANKS.get(type(node), _ATOM)


def needs_brackets(parent: Node, index: int) -> bool:
    """Whether an operand needs brackets on one line. Typeset, a bar or an exponent may stand in."""
    child = parent.args[index]
    rank = _rank(child)
    if isinstance(parent, tree.Power):
        return rank < _ATOM
    if isinstance(parent, tree.Comparison | tree.Logic):
        return rank <= _rank(parent)
    if not isinstance(parent, tree.Sum | tree.Product | tree.Negation):
        return False
    if isinstance(parent, tree.Negation) and isinstance(child, PrintedNumber) and not child.digits:
        return True
    follows_sign = index > 0 or isinstance(parent, tree.Negation)
    if _opens_with_minus(child) and (follows_sign or isinstance(child, PrintedNumber)):
        return True
    return rank <= _SUM or (rank == _PRODUCT and not isinstance(parent, tree.Sum))


def _opens_with_minus(node: Node) -> bool:
    if isinstance(node, tree.Product):
        return not needs_brackets(node, 0) and _opens_with_minus(node.args[0])
    return _rank(node) == _NEGATIVE
