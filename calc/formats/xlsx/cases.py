"""Spreads a result's axes over a sheet: the project's across it, and the method's own down it."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from calc.engine.arrays import Array, Cell, at, cells_where, projected
from calc.engine.result import Result
from calc.language import model, tree
from calc.language.functions import ALONG_ONE_AXIS
from calc.limits import within

Axes = tuple[int, ...]  # positions of axes
_WIDE = 100  # columns


class Cases:
    """The columns of a result, and the axes that each name has rows for."""

    def __init__(self, result: Result) -> None:
        self.result, self.space = result, result.space
        self.across = self._across()
        self.down = tuple(
            p for p in self.space.positions("input", "method") if p not in self.across
        )
        self._present: dict[Axes, Array] = {}
        within("workbook_cases", int(self._where(()).sum()), result.project.place)
        self.columns = list(cells_where(self._where(()), self.space.rank))
        self.axes: dict[str, Axes] = {}
        for name in result.method.uses:
            self.axes[name] = self._of_name(name)

    def _across(self) -> Axes:
        """On a sheet that would be too wide, the lists that no check varies over run down it."""
        across, extents = self.space.positions("case", "input"), list(self.space.axes.values())
        if math.prod(len(extents[position].keys) for position in across) <= _WIDE:
            return across
        checked = {
            position for name in self.result.checks for position in self.result.varying(name)
        }
        return tuple(p for p in across if p in checked or extents[p].role == "case")

    def of_list(self, name: str) -> Axes:
        """The name's own axis, if it has one and that runs down the sheet."""
        is_down = name in self.space.axes and self.space.position(name) in self.down
        return (self.space.position(name),) if is_down else ()

    def _of_name(self, name: str) -> Axes:
        """A formula that is edited may take another branch, so the value's own shape isn't enough."""
        found = set(self.result.varying(name)) & set(self.down)
        for definition in self.result.method.definitions[name]:
            formulas = [] if isinstance(definition, model.Beam) else definition.formulas()
            found.update(self.of_formulas(*formulas, *(c.test for c in definition.conditions)))
            if isinstance(definition, model.RowColumn):
                found.update(self.axes[definition.rows])
            if isinstance(definition, model.Axis):
                found.add(self.space.position(name))
        return tuple(sorted(found))

    def of_formulas(self, *nodes: tree.Node) -> Axes:
        """The axes down the sheet that the formulas may vary over."""
        return tuple(sorted({position for node in nodes for position in self._of_node(node)}))

    def _of_node(self, node: tree.Node) -> set[int]:
        if isinstance(node, tree.Name):
            return set(self.axes[node.name])
        found = set(self.of_formulas(*node.args))
        if isinstance(node, tree.BeamResult):
            return found.union(self.axes[node.beam])
        if isinstance(node, tree.Search | tree.Pick | tree.Given):
            names = {node.name, *self.result.method.upstream(*tree.names_in(node))}
            lists = (name for name in names if name in self.result.method.inputs)
            return found.union(*map(self.of_list, lists))
        if isinstance(node, tree.Over):
            found = found.union(*(self.axes[name] for name in node.axes))
            if node.function not in ALONG_ONE_AXIS:
                return found - set(map(self.space.position, node.axes))
        return found

    def _where(self, axes: Axes) -> Array:
        if axes not in self._present:
            sizes = enumerate(len(axis.keys) for axis in self.space.axes.values())
            shape = tuple(size if p in (*self.across, *axes) else 1 for p, size in sizes)
            self._present[axes] = projected(self.result.domain, shape)
        return self._present[axes]

    def rows(self, axes: Axes) -> Iterator[tuple[Cell, dict[int, Cell]]]:
        """Each combination of labels on the axes, with its cell in each column where it counts."""
        where = self._where(axes)
        within("workbook_cells", int(where.sum()), self.result.project.place)
        for row in cells_where(np.any(where, self.across, keepdims=True), self.space.rank):
            cells = (tuple(map(max, row, column)) for column in self.columns)
            yield labels(row, axes), {i: cell for i, cell in enumerate(cells) if at(where, cell)}


def labels(cell: Cell, axes: Iterable[int]) -> Cell:
    """The cell's indices on these axes."""
    return tuple(cell[position] for position in axes)
