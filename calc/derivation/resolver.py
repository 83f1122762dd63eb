"""Narrows a formula over all cases to one: names become operands, and choices are made."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import product

import numpy as np

from calc.derivation.step import Calculator, Operand, Solved, TableCell
from calc.engine.arrays import KNOWN, NOISE, Array, Cell, at
from calc.engine.evaluation.evaluator import Evaluator
from calc.engine.evaluation.shown_units import unit_near
from calc.engine.result import Result
from calc.engine.solvers import lookups
from calc.engine.values import Ref
from calc.language import model, tree
from calc.language.analysis.inference import Inference
from calc.language.functions import ALONG_ONE_AXIS
from calc.language.signatures import BEAM_RESULTS
from calc.language.tables import Table
from calc.language.tree import Node
from calc.units import PURE, Unit, parse_unit

_MOST_SPELT = 7  # terms of a running sum


@dataclass
class Resolver:
    """Narrows formulas to one case, and gathers for the `Step` what chose their branches."""

    result: Result
    arrays: dict[int, tuple[Node, Array]]  # shared by a result's resolvers, by the id of a node
    unknowns: dict[str, Node]
    conditions: list[Node] = field(default_factory=list)
    selectors: list[Node] = field(default_factory=list)
    branches: dict[int, Node] = field(default_factory=dict)
    presence: dict[str, bool] = field(default_factory=dict)
    unit: Unit | None = None
    bounds: list[Node] = field(default_factory=list)
    name: str = ""  # whose formula it is

    def resolved(self, node: Node, cell: Cell) -> Node:
        """Returns the formula as it stands in the cell."""
        if special := getattr(self, f"_resolve_{type(node).__name__}", None):
            resolved: Node = special(node, cell)
            return resolved
        return self._inside(node, cell)

    def select(self, names: list[str], beam: model.Beam, cell: Cell) -> None:
        """Notes every value that the beam's parts read."""
        read = set(tree.names_in(*beam.formulas()))
        axes = tuple({axis for part in beam.parts for axis in part.axes})
        for name, there in product(
            filter(read.__contains__, names), self.result.space.cells_along(axes, cell)
        ):
            if at(self.result.values[name].state, there) == KNOWN and name not in axes:
                self.selectors.append(self._resolve_Name(tree.Name(name), there))

    def _array(self, node: Node) -> Array:
        """The node's value in all cases."""
        if id(node) not in self.arrays:
            with np.errstate(all="ignore"):
                self.arrays[id(node)] = node, Evaluator(self.result.evaluation).value(node)
        return self.arrays[id(node)][1]

    def _inside(self, node: Node, cell: Cell) -> Node:
        args = tuple([self.resolved(arg, cell) for arg in node.args])
        return tree.with_args(node, args) if args else node

    def _resolve_Name(self, node: tree.Name, cell: Cell) -> Node:
        value = self.result.values[node.name]
        return Operand(Ref(node.name, value.cell(cell)), at(value.data, cell))

    def _resolve_Unknown(self, node: tree.Unknown, _cell: Cell) -> Node:
        return self.unknowns[node.name]

    def _resolve_Given(self, node: Node, cell: Cell) -> Node:
        holds = at(self._array(node), cell)
        if isinstance(node, tree.Given):
            self.presence[node.name] = holds
        return tree.Truth(holds)

    def _resolve_Logic(self, node: tree.Logic, cell: Cell) -> Node:
        args = []
        for arg in node.args:  # as far as the evaluation went
            args.append(self.resolved(arg, cell))
            if Calculator().number(args[-1]) != (node.operator == "and"):
                break
        is_single = len(args) == 1 and node.operator != "not"
        return args[0] if is_single else replace(node, args=tuple(args))

    def _resolve_Call(self, node: tree.Call, cell: Cell) -> Node:
        if node.function == "given":
            return self._resolve_Given(node, cell)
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
            operator = test.operator if holds else tree.OPPOSITE[test.operator]
            self.conditions.append(replace(test, operator=operator))
        elif not isinstance(test, tree.Truth):
            self.conditions.append(tree.Comparison("==", args=(test, tree.Truth(holds))))
        return holds

    def _resolve_Over(self, node: tree.Over, cell: Cell) -> Node:
        name, value, cells = node.function, node.args[0], self._counted(node, cell)
        if name == "at":
            there = next(c for c in cells if Calculator().number(self.resolved(node.args[1], c)))
            return self.resolved(value, there)
        if name == "governing":
            measures = [self.resolved(node.args[1], there) for there in cells]
            self.selectors += measures
            sizes = [Calculator().number(measure) for measure in measures]
            top = max(sizes) - NOISE * abs(max(sizes))
            return self.resolved(value, cells[[size >= top for size in sizes].index(True)])
        if name == "count":
            return Solved(node, float(len(cells)), PURE)
        if name in ALONG_ONE_AXIS:
            return self._along(node, cells, cell)
        terms = tuple(self.resolved(value, there) for there in cells)
        if name in ("mean", "stdev"):
            return self._statistic(node, terms)
        if name in ("any", "every") and len(terms) != 1:
            joined = tree.Logic("or" if name == "any" else "and", args=terms)
            return joined if terms else tree.Truth(name == "every")
        return tree.Call(name, args=terms) if name != "sum" and terms[1:] else _added(terms)

    def _counted(self, node: tree.Over, cell: Cell) -> list[Cell]:
        """The cell at each label that passes the filter."""
        cells = self.result.space.cells_along(node.axes, cell)
        if not node.condition:
            return cells
        tests = [self.resolved(node.condition, there) for there in cells]
        self.selectors += tests
        return [
            there for there, test in zip(cells, tests, strict=True) if Calculator().number(test)
        ]

    def _along(self, node: tree.Over, cells: list[Cell], cell: Cell) -> Node:
        position = self.result.space.position(node.axes[0])
        before = [there for there in cells if there[position] < cell[position]]
        if node.function == "previous":
            if before:
                return self.resolved(node.args[0], before[-1])
            self.branches[id(node)] = node.args[1]
            return self.resolved(node.args[1], cell)
        if node.function == "next":
            return self.resolved(
                node.args[0], next((c for c in cells if c[position] > cell[position]), cells[0])
            )
        terms = [self.resolved(node.args[0], there) for there in (*before, cell) if there in cells]
        if len(before) > _MOST_SPELT:  # the sum so far is one number, so that the line stays short
            self.selectors += terms[: len(before)]
            terms[: len(before)] = [self._so_far(node, _added(terms[: len(before)]), before[-1])]
        return _added(terms)

    def _so_far(self, node: tree.Over, earlier: Node, last: Cell) -> Solved:
        """If the running sum is the whole formula, this is the very figure of the row before."""
        total = Calculator().number(earlier)
        value = self.result.values[self.name] if self.name else None
        if value and value.definition(last).expression is node and at(value.state, last) == KNOWN:
            earlier = self._resolve_Name(tree.Name(value.name), last)
        return replace(self._as_solved(node, total, self._unit_of(node, total)), formula=earlier)

    def _statistic(self, node: tree.Over, terms: tuple[Node, ...]) -> Node:
        count, one, two = (tree.Number(Decimal(number)) for number in (len(terms), 1, 2))
        mean = float(np.mean([Calculator().number(term) for term in terms]))
        inner = replace(node, function="mean")
        quotient = tree.Product("/", args=(_added(terms), count))
        centre = Solved(inner, mean, self._unit_of(inner, mean), formula=quotient)
        if node.function == "mean":
            return centre if centre.unit.offset else quotient
        squares = [tree.Power(args=(tree.Sum("-", args=(term, centre)), two)) for term in terms]
        variance = tree.Product("/", args=(_added(squares), tree.Sum("-", args=(count, one))))
        return tree.Call("sqrt", args=(variance,))

    def _unit_of(self, node: Node, value: float) -> Unit:
        return unit_of_part(self.result, node, value, node)

    def _resolve_Pick(self, node: tree.Pick, cell: Cell) -> Node:
        self.selectors += self._inside(node, cell).args
        value, reason = self.result.evaluation.solutions[id(node)]
        return Solved(node, at(value, cell), self.result.values[node.name].unit, at(reason, cell))

    def _resolve_Quadrature(self, node: tree.Quadrature, cell: Cell) -> Node:
        """Inside a root it is taken at that root, where the solver left it."""
        value = at(self.result.evaluation.solutions[id(node)].value, cell)
        read = (
            name
            for name in tree.names_in(node)
            if at(self.result.values[name].state, cell) == KNOWN
        )
        self.selectors += [self._resolve_Name(tree.Name(name), cell) for name in read]
        known = tree.rewritten(node, self._as_number)
        return self._as_solved(node, value, self._unit_of(known, value))

    def _as_number(self, node: Node) -> Node:
        """An outer root's variable as a number in its unit."""
        root = self.unknowns.get(node.name) if isinstance(node, tree.Unknown) else None
        return tree.one(root.unit) if isinstance(root, Solved) else node

    def _resolve_Lookup(self, node: tree.Lookup, cell: Cell) -> Node:
        table = self.result.project.tables[node.table]
        keys = dict(zip(table.keys, (self.resolved(arg, cell) for arg in node.args), strict=True))
        self.selectors += keys.values()
        found = lookups.find(table, [np.asarray(Calculator().number(key)) for key in keys.values()])
        for key in (key for key in table.ranged if key not in table.interpolated):
            self.bounds += _step_bounds(table, key, keys[key])
        shape = (2,) * len(table.ranged)
        rows = np.where(found.weights > 0, found.rows, -1).reshape(shape)
        return _interpolated(table, node.column, rows, [(key, keys[key]) for key in table.ranged])

    def _as_solved(self, node: Node, value: float, usual: Unit) -> Solved:
        fits = self.unit is not None and self.unit.dimension == usual.dimension
        return Solved(node, value, self.unit if fits and self.unit else usual)

    def _resolve_BeamResult(self, node: tree.BeamResult, cell: Cell) -> Node:
        args = self._inside(node, cell).args
        self.selectors += [self._resolve_Name(tree.Name(node.beam), cell), *args]
        if self.unknowns:  # a drawing's counters have no arrays
            numbers = tuple(tree.Number(Decimal(Calculator().number(arg))) for arg in args)
            node = replace(node, args=numbers)
        unit = parse_unit(BEAM_RESULTS[node.result][0])
        return self._as_solved(node, at(self._array(node), cell), unit)

    def _resolve_Search(self, node: tree.Search, cell: Cell) -> Node:
        self.selectors += self._inside(node, cell).args
        result, stopper = self.result.evaluation.solutions[id(node)]
        return Solved(node, at(result, cell), self.result.values[node.name].unit, at(stopper, cell))

    def _resolve_Root(self, node: tree.Root, cell: Cell) -> Node:
        value = at(self.result.evaluation.solutions[id(node)].value, cell)
        unit = unit_of_part(self.result, node, value, node)
        root = self.unknowns[node.name] = self._as_solved(node, value, unit)
        self.selectors.append(tree.Comparison("==", args=self._inside(node, cell).args[:2]))
        return root

    def _resolve_Solutions(self, node: tree.Solutions, cell: Cell) -> Node:
        which = at(self.result.evaluation.solutions[id(node)].reason, cell)
        self.branches[id(node)] = node.args[2 + which]
        return self.resolved(node.args[2 + which], cell)

    def _resolve_Integral(self, node: tree.Integral, cell: Cell) -> Node:
        return self.resolved(node.args[0], cell)


def _added(terms: Sequence[Node]) -> Node:
    if len(terms) < 2:
        return terms[0] if terms else tree.Number(Decimal(0))
    return tree.Sum("+" * (len(terms) - 1), args=tuple(terms))


def unit_of_part(result: Result, part: Node, size: float, formula: Node) -> Unit:
    """Chooses a unit for a part of a formula, which has none declared."""
    checker = Inference(result.method)
    checker.of(formula)  # which tells it the kinds of the unknowns
    kind = checker.of(part)
    if kind.reading:
        return parse_unit("degC")
    return unit_near(result.evaluation, formula, kind.dimension, np.float64(size))


def _step_bounds(table: Table, key: str, x: Node) -> list[Node]:
    """Comparisons of a key with the ticks on either side, which its rounding must not cross."""
    rows = sorted(range(len(table.rows)), key=lambda row: table.rows[row].value(key) or 0)
    tests = [tree.Comparison(">=", args=(x, TableCell(table, row, key))) for row in rows]
    passed = bisect_left(tests, True, key=lambda test: not Calculator().number(test))
    return [*tests[max(passed - 1, 0) : passed + 1]]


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
    share = tree.Product("/", args=(run, span))
    return tree.Sum("+", args=(low, tree.Product("*", args=(rise, share))))
