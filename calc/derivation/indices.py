"""Gives a formula over rows the indices of a textbook: ∑ᵢ gᵢ, xᵢ − xᵢ₋₁."""

import re
from dataclasses import dataclass
from functools import lru_cache

from calc.engine.result import Result
from calc.language import tree
from calc.language.functions import ALONG_ONE_AXIS
from calc.language.model import Method
from calc.language.tree import Node

_LETTERS = "ijklmpqrstuv"
_RUNNING = ""  # stands for an axis, to get the index of a running sum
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
    indexer = _Indexer(result)
    rows = {node.axes[0] for node in overs if node.function in ALONG_ONE_AXIS}
    return indexer.within(formula, {axis: indexer.letters[axis] for axis in sorted(rows)})


@lru_cache(maxsize=1)
def _letters_of(method: Method) -> dict[str, str]:
    """Each summed axis's index: its own symbol if that is a letter, else one that is free."""
    formulas = (formula for one in method.all_definitions() for formula in one.formulas())
    overs = (node for node in tree.nodes_of(tree.Over, *formulas) if node.function in _INDEXED)
    taken = {definition.notation for definition in method.all_definitions()}
    own = {axis: method.first(axis).notation for node in overs for axis in node.axes}
    # Where every letter names a value, one of them is still a better index than the axis's name.
    free = iter(
        sorted((one for one in _LETTERS if one not in own.values()), key=taken.__contains__)
    )
    letters = {axis: one if len(one) == 1 else next(free, one) for axis, one in own.items()}
    return letters | {_RUNNING: next(free, "κ")}


class _Indexer:
    def __init__(self, result: Result) -> None:
        self.result, self.letters = result, _letters_of(result.method)

    def within(self, node: Node, indices: dict[str, str]) -> Node:
        """The node under these indices, by axis."""
        if isinstance(node, tree.Name):
            own = [index for axis, index in indices.items() if self._varies(node.name, axis)]
            # The axis's own letter is the index, and s_i has it already.
            had = re.split("[_,]", self.result.method.first(node.name).notation) if own else []
            own = [index for index in own if index not in (had[1:] or had[: node.name in indices])]
            return IndexedName(node.name, ",".join(own)) if own else node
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
        axis, own = node.axes[0], {axis: self.letters[axis] for axis in node.axes}
        shown = tuple(own.values())
        if node.function in ALONG_ONE_AXIS and self._can_shift(node):
            row = outer.get(axis, own[axis])
            shifted = {"previous": f"{row}−1", "next": f"{row}+1"}
            own[axis] = shifted.get(node.function) or self.letters[_RUNNING]
            shown = own[axis], row
        elif node.function != "sum":
            return tree.with_args(node, self._args(node, outer | own))
        args = self._args(node, outer | own)
        return IndexedOver(node.function, node.axes, node.is_filtered, shown, args=args)

    def _can_shift(self, node: tree.Over) -> bool:
        """An index can't move the axis's own value, nor skip the rows that a filter does."""
        skips = node.is_filtered and node.function != "cumsum"
        return not skips and node.axes[0] not in tree.names_in(*node.args)
