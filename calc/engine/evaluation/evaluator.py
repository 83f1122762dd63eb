"""Evaluates one formula over all cases: its names, look-ups and functions along axes."""

import math
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import Any, Protocol

import numpy as np

from calc.engine.arrays import (
    ABSENT,
    BROKEN,
    EVERYWHERE,
    INAPPLICABLE,
    KNOWN,
    NOWHERE,
    Array,
    Cell,
    anywhere,
    at,
)
from calc.engine.evaluation.arithmetic import Arithmetic
from calc.engine.solvers import lookups, roots
from calc.engine.solvers.beams import beam_result
from calc.engine.solvers.context import Solution
from calc.engine.solvers.picks import pick
from calc.engine.solvers.quadrature import integral
from calc.engine.solvers.reductions import along_axes
from calc.engine.solvers.search import search
from calc.engine.space import Space
from calc.engine.values import Fault, Value
from calc.language import tree
from calc.language.tables import Table
from calc.limits import within
from calc.problems import Place, Problem
from calc.project.model import Project
from calc.units import Unit
from calc.wording import Phrase

Placing = Place | Callable[[Cell], Place]


def quoted(value: object, unit: Unit) -> str:
    """A value as a message shows it: with six digits, or more if those would make it look round."""
    if not isinstance(value, float):
        return str(value)
    amount = unit.from_si(value)
    looks_round = float(f"{amount:.4g}")
    texts = (f"{amount:.{digits}g}" for digits in range(6, 14))
    text = next((text for text in texts if float(text) != looks_round), f"{amount:.6g}")
    return f"{text} {unit}".strip()


class Store(Protocol):
    """The values so far, which an `Evaluator` reads. An `Evaluation` is one."""

    project: Project
    space: Space
    values: dict[str, Value]

    def variant(self, wanted: Collection[str], *, forced: dict[str, Array]) -> "Store": ...


class Evaluator(Arithmetic):
    """Evaluates the formulas of one definition, and gathers what goes wrong in them."""

    def __init__(self, store: Store, name: str = "", place: Placing | None = None) -> None:
        super().__init__()
        self.project, self.space, self.values = store.project, store.space, store.values
        self._store, self._name, self._place = store, name, place or store.project.place
        self.gap: Array = KNOWN  # the state of the result: an operand is absent, or it has a fault
        self.faults: list[Fault] = []
        self.solutions: dict[int, Solution] = {}  # of each search and root, by its node's id

    @property
    def sound(self) -> Array:
        """Where nothing has gone wrong so far."""
        return self.gap == KNOWN

    def fault(self, bad: Array, where: Array, key: str, /, **facts: Any) -> None:
        """Marks the cells where something is `bad`. A fact, or `place`, may be a function of the cell."""
        if not anywhere(bad):
            return
        fresh = bad & where & self.sound
        self.gap = np.where(fresh, BROKEN, self.gap) if anywhere(fresh) else self.gap
        facts["subject"] = (
            self._name if self._name and " " not in self._name else Phrase("this_condition")
        )
        facts["place"] = facts.get("place") or self._place

        def describe(cell: Cell) -> Problem:
            known = {name: fact(cell) if callable(fact) else fact for name, fact in facts.items()}
            return Problem(known.pop("place"), Phrase(key, known))

        if anywhere(real := self.space.existing(fresh)):
            self.faults.append(Fault(self._name, real, describe, bad.shape))

    def mark_absent(self, where: Array) -> None:
        """Says that the result has no value there, which is no fault."""
        self.gap = np.maximum(self.gap, where * ABSENT)

    def refuse_absent(self, where: Array, key: str, /, **facts: Any) -> None:
        """Makes a fault of a missing operand, where the result can't be done without."""
        if anywhere(absent := self.gap == ABSENT):
            self.gap = np.where(absent, KNOWN, self.gap)
            self.fault(absent, where, key, **facts)

    def limit(self, limit: str, size: float) -> None:
        """Refuses a size past one of the product's limits, at this definition's line."""
        within(limit, size, None if callable(self._place) else self._place)

    def attempt(self, node: tree.Node, where: Array) -> tuple[Array, Array]:
        """A formula's value and where it is sound; what goes wrong in it is forgotten."""
        gap, count, self.gap = self.gap, len(self.faults), KNOWN
        found = self.value(node, where), self.sound
        self.gap, self.faults = gap, self.faults[:count]
        return found

    @contextmanager
    def rewording(self, reword: Callable[[Problem, Cell], Problem]) -> Iterator[None]:
        """Passes the description of each fault met inside through `reword`."""
        count = len(self.faults)
        yield
        self.faults[count:] = [fault.reworded(reword) for fault in self.faults[count:]]

    def varied(self, name: str, values: Array, wanted: Collection[str]) -> "Evaluator":
        """An evaluator for which `name` has other values, and the `wanted` names follow from them."""
        return Evaluator(self._store.variant(wanted, forced={name: values}))

    @contextmanager
    def across(
        self, axes: tuple[str, ...], where: Array
    ) -> Iterator[tuple[Array, Array, tuple[int, ...]]]:
        """Evaluates at every label. Yields where it is needed, the valid labels, their positions."""
        positions = tuple(map(self.space.position, axes))
        valid = EVERYWHERE
        for name in axes:
            self.operand(name, where)
            axis = self.space.axes[name]
            valid = valid & axis.mask & self.space.spread(name, [True] * len(axis.keys))
        if not axes:
            yield where, valid, positions
            return
        needed = where & self.sound
        outer, self.gap = self.gap, KNOWN
        try:
            yield (
                (needed.any(positions, keepdims=True) if needed.ndim else needed) & valid,
                valid,
                positions,
            )
        finally:
            if anywhere(self.gap):
                outer = np.maximum(outer, (self.gap * valid).max(positions, keepdims=True) * where)
            self.gap = outer

    def whole_numbers(self, first: Array, last: Array, where: Array) -> range:
        """Every whole number that lies between the two in some case."""
        first, last, needed = np.broadcast_arrays(first, last, where & self.sound)
        needed = self.space.existing(needed & np.isfinite(first) & np.isfinite(last))
        if not needed.any():
            return range(0)
        low, high = math.ceil(first[needed].min() - 1e-9), math.floor(last[needed].max() + 1e-9)
        self.limit("repeats", high - low + 1)
        return range(low, high + 1)

    def operand(self, name: str, where: Array) -> Value:
        """A name's value. Where it has none, neither has the result."""
        value = self.values[name]
        if anywhere(value.state) and anywhere(lacking := where & (value.state != KNOWN)):
            self.fault(value.state == INAPPLICABLE, where, "not_defined_here", name=name)
            self.gap = np.maximum(self.gap, lacking * np.minimum(value.state, BROKEN))
        return value

    def _evaluate_Name(self, node: tree.Name, where: Array) -> Array:
        return self.operand(node.name, where).data

    def _evaluate_Given(self, node: tree.Given, _where: Array) -> Array:
        setting = self.space.settings.get(node.name)
        return setting.given if setting else NOWHERE

    def _evaluate_Call(self, node: tree.Call, where: Array) -> Array:
        if node.function != "given":
            return super()._evaluate_Call(node, where)
        lookup = node.args[0]
        assert isinstance(lookup, tree.Lookup)
        table = self.project.tables[lookup.table]
        found = lookups.find(table, [self.value(arg, where) for arg in lookup.args])
        lacking = [lookups.read(table, lookup.column, found)[1], *found.outside.values()]
        return ~np.logical_or.reduce(lacking)

    def _evaluate_Lookup(self, node: tree.Lookup, where: Array) -> Array:
        table = self.project.tables[node.table]
        keys = [self.value(arg, where) for arg in node.args]
        found = lookups.find(table, keys)
        data, empty = lookups.read(table, node.column, found)
        facts = {"table": table.name, "keys": lambda cell: _keys_text(table, keys, cell)}
        for key, outside in found.outside.items():
            self.fault(outside, where, "outside_table", **facts, span=_span_text(table, key))
        self.fault(found.missing(), where, "no_row", **facts)
        if node.is_optional:
            self.mark_absent(empty & where & self.sound)
            return data
        # The project's own row is the line to mend.
        is_own = any(row.own for row in table.rows)
        place = (lambda cell: table.rows[int(at(found.rows[0], cell))].place) if is_own else None
        self.fault(empty, where, "empty_cell", **facts, column=node.column, place=place)
        return data

    def _evaluate_Over(self, node: tree.Over, where: Array) -> Array:
        return along_axes(self, node, where)

    def _evaluate_BeamResult(self, node: tree.BeamResult, where: Array) -> Array:
        return beam_result(self, node, where)

    def _evaluate_Solutions(self, node: tree.Solutions, where: Array) -> Array:
        return self._kept(node, roots.chosen_solution(self, node, where))

    def _evaluate_Root(self, node: tree.Root, where: Array) -> Array:
        return self._kept(node, roots.numeric_root(self, node, where))

    def _evaluate_Search(self, node: tree.Search, where: Array) -> Array:
        return self._kept(node, search(self, node, where))

    def _evaluate_Pick(self, node: tree.Pick, where: Array) -> Array:
        return self._kept(node, pick(self, node, where))

    def _evaluate_Quadrature(self, node: tree.Quadrature, where: Array) -> Array:
        return self._kept(node, Solution(integral(self, node, where), NOWHERE))

    def _kept(self, node: tree.Node, solution: Solution) -> Array:
        self.solutions[id(node)] = solution
        return solution.value

    def _evaluate_Integral(self, node: tree.Integral, where: Array) -> Array:
        return roots.verified_integral(self, node, where)


def _keys_text(table: Table, keys: list[Array], cell: Cell) -> str:
    pairs = zip(table.keys, keys, strict=True)
    return ", ".join(
        f"{name} = {quoted(at(key, cell), table.columns[name].unit)}" for name, key in pairs
    )


def _span_text(table: Table, key: str) -> str:
    ticks = sorted(value for row in table.rows if isinstance(value := row.value(key), float))
    return " … ".join(quoted(tick, table.columns[key].unit) for tick in (ticks[0], ticks[-1]))
