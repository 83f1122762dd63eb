"""A value's derivation in one case: its formula with the branch taken and each operand's origin."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from calc.engine.arrays import Array
from calc.engine.evaluation.arithmetic import Arithmetic
from calc.engine.values import Ref
from calc.language import model, tree
from calc.language.tables import Table
from calc.language.tree import Node
from calc.project.entries import Entry, Scalar
from calc.units import Unit
from calc.units.reading import Reading


@dataclass(frozen=True, slots=True)
class Operand(Node):
    """A name in a formula, with its value in one case."""

    ref: Ref
    value: Scalar


@dataclass(frozen=True, slots=True)
class TableCell(Node):
    """A cell that a formula reads from a table."""

    table: Table
    row: int
    column: str

    @property
    def content(self) -> Node:
        """The cell as a literal: a number, a truth or a text."""
        entry = self.table.rows[self.row].entries[self.column]
        if isinstance(entry, Reading):
            return tree.Number(entry.number, entry.unit)
        return tree.Truth(entry) if isinstance(entry, bool) else tree.Text(entry or "")


@dataclass(frozen=True, slots=True)
class Solved(Node):
    """A number that no line can show being worked: a beam's result, a search's, a numeric root."""

    node: Node
    value: float
    unit: Unit
    stopper: str = ""  # what ended a search
    formula: Node | None = field(default=None, compare=False)  # of a part that is worked apart


@dataclass
class Step:
    """How one name gets its value in one case."""

    ref: Ref
    definition: model.Definition
    value: Scalar
    formula: Node | None = None  # None for a value that was entered or is an axis's label
    conditions: list[Node] = field(default_factory=list)  # each as it held
    selectors: list[Node] = field(default_factory=list)  # keys and measures that chose an operand
    branches: dict[int, Node] = field(default_factory=dict)  # the one taken, by its `if` or `solve`
    presence: dict[str, bool] = field(default_factory=dict)  # what `given` found
    entry: Entry | None = None
    bounds: list[Node] = field(default_factory=list)  # of each key, in a table read by steps

    @cached_property
    def leaves(self) -> list[Node]:
        trees = [*filter(None, [self.formula]), *self.conditions, *self.selectors]
        return [node for root in trees for node in tree.walk(root) if not node.args]

    def operands(self) -> list[Ref]:
        """Returns the values that the step reads, each once."""
        return list(dict.fromkeys(node.ref for node in self.leaves if isinstance(node, Operand)))

    def table_cells(self) -> list[TableCell]:
        """Returns the cells that the step reads, less the keys that it interpolates between."""
        cells = (node for node in self.leaves if isinstance(node, TableCell))
        return list(dict.fromkeys(cell for cell in cells if cell.column not in cell.table.ranged))


class Calculator(Arithmetic):
    """Evaluates a step's tree, as a checker would."""

    def number(self, node: Node) -> Any:
        """Returns the tree's value in SI, or its truth or text."""
        with np.errstate(all="ignore"):
            return self.value(node).item()

    def _evaluate_Operand(self, node: Operand | Solved, _where: Array) -> Array:
        return np.float64(node.value) if isinstance(node.value, float) else np.asarray(node.value)

    _evaluate_Solved = _evaluate_Operand

    def _evaluate_TableCell(self, node: TableCell, where: Array) -> Array:
        return self.value(node.content, where)
