"""A value's derivation in one case: its formula with the branch taken and each operand's origin."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from calc.engine import lookups
from calc.engine.arithmetic import Arithmetic
from calc.engine.arrays import KNOWN, NOISE, Array, Cell, at, moved
from calc.engine.entries import Entry, Scalar
from calc.engine.result import Result
from calc.engine.shown_units import unit_near
from calc.language import model, tree
from calc.language.inference import Inference
from calc.language.signatures import BEAM_RESULTS
from calc.language.tables import Table
from calc.language.tree import Node
from calc.units import Unit, parse_unit
from calc.units.reading import Reading


class Ref(NamedTuple):
    name: str
    cell: Cell


@dataclass(frozen=True, slots=True)
class Operand(Node):
    ref: Ref
    value: Scalar


@dataclass(frozen=True, slots=True)
class TableCell(Node):
    table: Table
    row: int
    column: str

    @property
    def content(self) -> Node:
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


@dataclass
class Step:
    ref: Ref
    definition: model.Definition
    value: Scalar
    formula: Node | None = None  # None for a value that was entered or is an axis's label
    conditions: list[Node] = field(default_factory=list)  # each as it held
    selectors: list[Node] = field(default_factory=list)  # keys and measures that chose an operand
    branches: dict[int, Node] = field(default_factory=dict)  # the one taken, by its `if` or `solve`
    presence: dict[str, bool] = field(default_factory=dict)  # what `given` found
    entry: Entry | None = None

    @cached_property
    def leaves(self) -> list[Node]:
        trees = [*filter(None, [self.formula]), *self.conditions, *self.selectors]
        return [node for root in trees for node in tree.walk(root) if not node.args]

    def operands(self) -> list[Ref]:
        return list(dict.fromkeys(node.ref for node in self.leaves if isinstance(node, Operand)))

    def table_cells(self) -> list[TableCell]:
        cells = (node for node in self.leaves if isinstance(node, TableCell))
        return list(dict.fromkeys(cell for cell in cells if cell.column not in cell.table.ranged))


class Calculator(Arithmetic):
    """Evaluates a step's tree, as a checker would."""

    def number(self, node: Node) -> Any:
        with np.errstate(all="ignore"):
            return self.value(node).item()

    def leaf(self, node: Operand | Solved) -> Scalar:
        return node.value

    def _operand(self, node: Operand | Solved, _where: Array) -> Array:
        value = self.leaf(node)
        return np.float64(value) if isinstance(value, float) else np.asarray(value)

    _solved = _operand

    def _tablecell(self, node: TableCell, where: Array) -> Array:
        return self.value(node.content, where)


class Steps:
    """The steps of a result, derived as they are asked for."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self._steps: dict[Ref, Step] = {}
        self._arrays: dict[int, Array] = {}

    def ref(self, name: str, cell: Cell) -> Ref:
        return Ref(name, self.result.values[name].cell(cell))

    def __getitem__(self, ref: Ref) -> Step:
        if ref not in self._steps:
            self._steps[ref] = self._derive(ref)
        return self._steps[ref]

    def of(self, name: str) -> list[Step]:
        return [self[Ref(name, cell)] for cell in self.result.cells(name)]

    def behind(self, *refs: Ref) -> list[Ref]:
        """The references and all that they rest on."""
        found, stack = dict.fromkeys(refs), list(refs)
        while stack:
            fresh = [ref for ref in self[stack.pop()].operands() if ref not in found]
            found.update(dict.fromkeys(fresh))
            stack += fresh
        return list(found)

    def resolved(self, node: Node, cell: Cell, unknowns: dict[str, Node] | None = None) -> Node:
        return _Resolver(self, unknowns or {}).resolved(node, cell)

    def labels(self, axes: tuple[str, ...], cell: Cell) -> list[Cell]:
        """The cell at each label of the axes that counts there."""
        space = self.result.space
        cells = [cell]
        for name in axes:
            indices = range(len(space.axes[name].keys))
            cells = [
                moved(there, space.position(name), index) for there in cells for index in indices
            ]
        return [there for there in cells if all(at(space.axes[name].mask, there) for name in axes)]

    def unit_of(self, part: Node, size: float, formula: Node) -> Unit:
        """A unit for a part of a formula, which has none declared."""
        checker = Inference(self.result.method)
        checker.of(formula)  # which tells it the kinds of the unknowns
        kind = checker.of(part)
        if kind.reading:
            return parse_unit("degC")
        return unit_near(self.result.evaluation, formula, kind.dimension, np.float64(size))

    def array(self, node: Node) -> Array:
        """The node's value in all cases."""
        if id(node) not in self._arrays:
            evaluation = self.result.evaluation
            with np.errstate(all="ignore"), evaluation.trying():
                self._arrays[id(node)] = (node, evaluation.value(node))
        return self._arrays[id(node)][1]

    def _derive(self, ref: Ref) -> Step:
        value = self.result.values[ref.name]
        definition = value.definition(ref.cell)
        step = Step(ref, definition, at(value.data, ref.cell))
        setting = self.result.space.settings.get(ref.name)
        if isinstance(definition, model.Input) and setting:
            step.entry = setting.entry(ref.cell)
            step.entry = (
                step.entry if step.entry and (step.entry.place or definition.every) else None
            )
        resolver = _Resolver(
            self, {}, step.conditions, step.selectors, step.branches, step.presence, value.unit
        )
        if isinstance(definition, model.Beam):
            resolver.select(self.result.method.uses[ref.name], definition, ref.cell)
        elif definition.expression and not step.entry:
            step.formula = resolver.resolved(definition.expression, ref.cell)
        return step


@dataclass
class _Resolver:
    steps: Steps
    unknowns: dict[str, Node]
    conditions: list[Node] = field(default_factory=list)
    selectors: list[Node] = field(default_factory=list)
    branches: dict[int, Node] = field(default_factory=dict)
    presence: dict[str, bool] = field(default_factory=dict)
    unit: Unit | None = None

    def resolved(self, node: Node, cell: Cell) -> Node:
        if special := getattr(self, f"_{type(node).__name__.lower()}", None):
            resolved: Node = special(node, cell)
            return resolved
        return self._inside(node, cell)

    def select(self, names: list[str], beam: model.Beam, cell: Cell) -> None:
        """Notes every value that the beam's parts read."""
        read = set(tree.names_in(*beam.formulas()))
        axes = tuple({axis for part in beam.parts for axis in part.axes})
        for name, there in product(filter(read.__contains__, names), self.steps.labels(axes, cell)):
            if at(self.steps.result.values[name].state, there) == KNOWN and name not in axes:
                self.selectors.append(self._name(tree.Name(name), there))

    def _inside(self, node: Node, cell: Cell) -> Node:
        return (
            tree.with_args(node, tuple([self.resolved(arg, cell) for arg in node.args]))
            if node.args
            else node
        )

    def _name(self, node: tree.Name, cell: Cell) -> Node:
        value = self.steps.result.values[node.name]
        return Operand(Ref(node.name, value.cell(cell)), at(value.data, cell))

    def _unknown(self, node: tree.Unknown, _cell: Cell) -> Node:
        return self.unknowns[node.name]

    def _given(self, node: Node, cell: Cell) -> Node:
        holds = at(self.steps.array(node), cell)
        if isinstance(node, tree.Given):
            self.presence[node.name] = holds
        return tree.Truth(holds)

    def _logic(self, node: tree.Logic, cell: Cell) -> Node:
        args = []
        for arg in node.args:  # as far as the evaluation went
            args.append(self.resolved(arg, cell))
            if Calculator().number(args[-1]) != (node.operator == "and"):
                break
        return (
            args[0]
            if len(args) == 1 and node.operator != "not"
            else replace(node, args=tuple(args))
        )

    def _call(self, node: tree.Call, cell: Cell) -> Node:
        if node.function == "given":
            return self._given(node, cell)
        if node.function != "if":
            return self._inside(node, cell)
        pairs = zip(node.args[:-1:2], node.args[1::2], strict=True)
        taken = (value for test, value in pairs if self._holds(self.resolved(test, cell)))
        self.branches[id(node)] = next(taken, node.args[-1])
        return self.resolved(self.branches[id(node)], cell)

    def _holds(self, test: Node) -> bool:
        """Evaluates the test, and notes the comparisons in it the way they came out."""
        holds: bool = Calculator().number(test)
        if isinstance(test, tree.Logic):
            for arg in test.args:
                self._holds(arg)
        elif isinstance(test, tree.Comparison):
            self.conditions.append(
                test if holds else replace(test, operator=tree.OPPOSITE[test.operator])
            )
        elif not isinstance(test, tree.Truth):
            self.conditions.append(tree.Comparison("==", args=(test, tree.Truth(holds))))
        return holds

    def _over(self, node: tree.Over, cell: Cell) -> Node:
        cells = self.steps.labels(node.axes, cell)
        if node.function == "at":
            there = next(c for c in cells if Calculator().number(self.resolved(node.args[1], c)))
            return self.resolved(node.args[0], there)
        terms = tuple(self.resolved(node.args[-1], there) for there in cells)
        if node.function == "governing":
            self.selectors += terms
            sizes = [Calculator().number(term) for term in terms]
            top = max(sizes) - NOISE * abs(max(sizes))
            return self.resolved(
                node.args[0], next(c for c, s in zip(cells, sizes, strict=True) if s >= top)
            )
        if len(terms) == 1:
            return terms[0]
        if node.function == "sum":
            return tree.Sum("+" * (len(terms) - 1), args=terms)
        if node.function in ("any", "every"):
            return tree.Logic("or" if node.function == "any" else "and", args=terms)
        return tree.Call(node.function, args=terms)

    def _lookup(self, node: tree.Lookup, cell: Cell) -> Node:
        table = self.steps.result.project.tables[node.table]
        keys = dict(zip(table.keys, (self.resolved(arg, cell) for arg in node.args), strict=True))
        self.selectors += keys.values()
        found = lookups.find(table, [np.asarray(Calculator().number(key)) for key in keys.values()])
        shape = (2,) * len(table.ranged)
        rows = np.where(found.weights > 0, found.rows, -1).reshape(shape)
        return _interpolated(table, node.column, rows, [(key, keys[key]) for key in table.ranged])

    def _solved(self, node: Node, value: float, usual: Unit) -> Solved:
        fits = self.unit is not None and self.unit.dimension == usual.dimension
        return Solved(node, value, self.unit if fits and self.unit else usual)

    def _beamresult(self, node: tree.BeamResult, cell: Cell) -> Node:
        args = self._inside(node, cell).args
        self.selectors += [self._name(tree.Name(node.beam), cell), *args]
        if self.unknowns:  # a drawing's counters have no arrays
            node = replace(
                node, args=tuple(tree.Number(Decimal(Calculator().number(arg))) for arg in args)
            )
        return self._solved(
            node, at(self.steps.array(node), cell), parse_unit(BEAM_RESULTS[node.result][0])
        )

    def _search(self, node: tree.Search, cell: Cell) -> Node:
        self.selectors += self._inside(node, cell).args
        result, stopper = self.steps.result.evaluation.found[id(node)]
        return Solved(
            node, at(result, cell), self.steps.result.values[node.name].unit, at(stopper, cell)
        )

    def _root(self, node: tree.Root, cell: Cell) -> Node:
        value = at(self.steps.result.evaluation.found[id(node)][0], cell)
        root = self.unknowns[node.name] = self._solved(
            node, value, self.steps.unit_of(node, value, node)
        )
        self.selectors.append(tree.Comparison("==", args=self._inside(node, cell).args[:2]))
        return root

    def _solutions(self, node: tree.Solutions, cell: Cell) -> Node:
        which = at(self.steps.result.evaluation.found[id(node)][1], cell)
        self.branches[id(node)] = node.args[2 + which]
        return self.resolved(node.args[2 + which], cell)

    def _integral(self, node: tree.Integral, cell: Cell) -> Node:
        return self.resolved(node.args[0], cell)


def _interpolated(table: Table, column: str, rows: Array, keys: list[tuple[str, Node]]) -> Node:
    """y₁ + (y₂ - y₁)·(x - x₁)/(x₂ - x₁), for one key after another."""
    if not keys:
        return TableCell(table, int(rows), column)
    (key, x), others = keys[0], keys[1:]
    low = _interpolated(table, column, rows[0], others)
    if rows[1].max() < 0:
        return low
    high = _interpolated(table, column, rows[1], others)
    start, end = (TableCell(table, int(side.max()), key) for side in rows)
    rise, run, span = (tree.Sum("-", args=pair) for pair in ((high, low), (x, start), (end, start)))
    return tree.Sum(
        "+", args=(low, tree.Product("*", args=(rise, tree.Product("/", args=(run, span)))))
    )
