"""Gives a formula over rows the indices of a textbook: ∑ᵢ gᵢ, xᵢ − xᵢ₋₁."""

from dataclasses import dataclass

from calc.engine.result import Result
from calc.language import tree
from calc.language.functions import ALONG_ONE_AXIS
from calc.language.tree import Node

_LETTERS = "ijklmpqrstuv"
_INDEXED = ("sum", "count", "mean", "stdev", *ALONG_ONE_AXIS)


@dataclass(frozen=True, slots=True)
class IndexedName(tree.Name):
    """A name that takes a value at each label of a sum."""

    index: str


@dataclass(frozen=True, slots=True)
class IndexedOver(tree.Over):
    """A sum with its indices (a running sum's own, then the row's), or a neighbouring row's value."""

    indices: tuple[str, ...] = ()


def indexed(formula: Node, result: Result) -> Node:
    """Returns the formula with an index on each name that varies under a sum or between rows."""
    overs = [node for node in tree.nodes_of(tree.Over, formula) if node.function in _INDEXED]
    if not overs:
        return formula
    indexer = _Indexer(result, formula)
    rows = {node.axes[0] for node in overs if node.function in ALONG_ONE_AXIS}
    return indexer.within(formula, {axis: indexer.letter(axis) for axis in sorted(rows)})


class _Indexer:
    def __init__(self, result: Result, formula: Node) -> None:
        self.result, self._letters = result, dict[str, str]()
        self._taken = {self._symbol(name) for name in tree.names_in(formula)}

    def _symbol(self, name: str) -> str:
        known = name in self.result.method.definitions
        return self.result.method.first(name).notation if known else name

    def letter(self, axis: str) -> str:
        """The axis's own symbol if that is one letter, else a letter that the formula leaves free."""
        if axis not in self._letters:
            free = (letter for letter in _LETTERS if letter not in self._taken)
            own = self._symbol(axis)
            self._letters[axis] = own if len(own) == 1 else next(free, own)
            self._taken.add(self._letters[axis])
        return self._letters[axis]

    def within(self, node: Node, indices: dict[str, str]) -> Node:
        """The node under these indices, by axis."""
        if isinstance(node, tree.Name):
            own = [index for axis, index in indices.items() if self._varies(node.name, axis)]
            is_index = node.name in indices and len(self._symbol(node.name)) == 1
            return IndexedName(node.name, ",".join(own)) if own and not is_index else node
        if isinstance(node, tree.Over):
            return self._over(node, indices)
        return tree.with_args(node, self._args(node, indices)) if node.args else node

    def _args(self, node: Node, indices: dict[str, str]) -> tuple[Node, ...]:
        return tuple(self.within(arg, indices) for arg in node.args)

    def _varies(self, name: str, axis: str) -> bool:
        is_value = name in self.result.values
        return is_value and self.result.space.position(axis) in self.result.varying(name)

    def _over(self, node: tree.Over, outer: dict[str, str]) -> Node:
        if node.function not in _INDEXED:
            others = {axis: index for axis, index in outer.items() if axis not in node.axes}
            return tree.with_args(node, self._args(node, others))
        axis, own = node.axes[0], {axis: self.letter(axis) for axis in node.axes}
        shown = tuple(own.values())
        if node.function in ALONG_ONE_AXIS and self._can_shift(node):
            row = outer.get(axis, own[axis])
            shifted = {"previous": f"{row}−1", "next": f"{row}+1"}
            own[axis] = shifted.get(node.function) or self.letter(f"{axis} so far")
            shown = own[axis], row
        elif node.function != "sum":
            return tree.with_args(node, self._args(node, outer | own))
        args = self._args(node, outer | own)
        return IndexedOver(node.function, node.axes, node.is_filtered, shown, args=args)

    def _can_shift(self, node: tree.Over) -> bool:
        """An index can't move the axis's own value, nor skip the rows that a filter does."""
        skips = node.is_filtered and node.function != "cumsum"
        return not skips and node.axes[0] not in tree.names_in(*node.args)
