"""Evaluates one formula over all cases: its names, look-ups and functions along axes."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from calc.engine import lookups, roots
from calc.engine.arithmetic import Arithmetic
from calc.engine.arrays import (
    BROKEN,
    EVERYWHERE,
    INAPPLICABLE,
    KNOWN,
    NOISE,
    NOWHERE,
    Array,
    Cell,
    anywhere,
    at,
)
from calc.engine.beams import beam_result
from calc.engine.cases import Space
from calc.engine.project import Project
from calc.engine.values import Fault, Value
from calc.language import tree
from calc.language.tables import Table
from calc.limits import within
from calc.problems import Place, Problem
from calc.units import Unit
from calc.wording import Phrase

_REDUCTIONS: dict[str, tuple[Callable[..., Array], Any]] = {
    "max": (np.max, -np.inf),
    "min": (np.min, np.inf),
    "sum": (np.sum, 0.0),
    "any": (np.any, False),
    "every": (np.all, True),
}


def quoted(value: object, unit: Unit) -> str:
    """A value as a message shows it."""
    return f"{unit.from_si(value):.6g} {unit}".strip() if isinstance(value, float) else str(value)


class Evaluator(Arithmetic):
    """`gap` gathers the cells in which the current formula lacks an operand or has a fault."""

    def __init__(self, project: Project, space: Space) -> None:
        super().__init__()
        self.project = project
        self.space = space
        self.values: dict[str, Value] = {}
        self.faults: list[Fault] = []
        self.found: dict[int, tuple[Array, Array]] = {}  # a search's or a root's, by node
        self.gap: Array = KNOWN
        self.name = ""
        self.place: Place | Callable[[Cell], Place] = project.place

    def fault(self, bad: Array, where: Array, key: str, /, **facts: Any) -> None:
        """A fact, like the place, may be a function of the cell."""
        if not anywhere(bad):
            return
        fresh = bad & where & (self.gap == KNOWN)
        self.gap = np.where(fresh, BROKEN, self.gap) if anywhere(fresh) else self.gap
        place = self.place
        facts["subject"] = self.name if self.name.isidentifier() else Phrase("this_condition")

        def describe(cell: Cell) -> Problem:
            known = {name: fact(cell) if callable(fact) else fact for name, fact in facts.items()}
            return Problem(place(cell) if callable(place) else place, Phrase(key, known))

        if anywhere(real := fresh & self.space.domain()):
            self.faults.append(Fault(self.name, real, describe, bad.shape))

    @contextmanager
    def trying(self) -> Iterator[None]:
        """Forgets the faults and gaps of what is evaluated inside."""
        gap, count = self.gap, len(self.faults)
        self.gap = KNOWN
        yield
        self.gap = gap
        del self.faults[count:]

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
        needed = where & (self.gap == KNOWN)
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
        first, last, needed = np.broadcast_arrays(
            first, last, where & (self.gap == KNOWN) & self.space.domain()
        )
        needed = needed & np.isfinite(first) & np.isfinite(last)
        if not needed.any():
            return range(0)
        low, high = math.ceil(first[needed].min() - 1e-9), math.floor(last[needed].max() + 1e-9)
        within("repeats", high - low + 1, None if callable(self.place) else self.place)
        return range(low, high + 1)

    def operand(self, name: str, where: Array) -> Value:
        value = self.values[name]
        if anywhere(value.state) and anywhere(lacking := where & (value.state != KNOWN)):
            self.fault(value.state == INAPPLICABLE, where, "not_defined_here", name=name)
            self.gap = np.maximum(self.gap, lacking * np.minimum(value.state, BROKEN))
        return value

    def _name(self, node: tree.Name, where: Array) -> Array:
        return self.operand(node.name, where).data

    def _given(self, node: tree.Given, _where: Array) -> Array:
        setting = self.space.settings.get(node.name)
        return setting.given if setting else NOWHERE

    def _call(self, node: tree.Call, where: Array) -> Array:
        if node.function != "given":
            return super()._call(node, where)
        lookup = node.args[0]
        assert isinstance(lookup, tree.Lookup)
        table = self.project.tables[lookup.table]
        found = lookups.find(table, [self.value(arg, where) for arg in lookup.args])
        lacking = [lookups.read(table, lookup.column, found)[1], *found.outside.values()]
        return ~np.logical_or.reduce(lacking)

    def _lookup(self, node: tree.Lookup, where: Array) -> Array:
        table = self.project.tables[node.table]
        keys = [self.value(arg, where) for arg in node.args]
        found = lookups.find(table, keys)
        data, empty = lookups.read(table, node.column, found)
        facts = {"table": table.name, "keys": lambda cell: _keys_text(table, keys, cell)}
        for key, outside in found.outside.items():
            self.fault(outside, where, "outside_table", **facts, span=_span_text(table, key))
        self.fault(found.missing(), where, "no_row", **facts)
        place, first_row = self.place, found.rows[0]
        if any(row.own for row in table.rows):  # the project's own row is the line to mend
            self.place = lambda cell: table.rows[int(at(first_row, cell))].place
        self.fault(empty, where, "empty_cell", **facts, column=node.column)
        self.place = place
        return data

    def _over(self, node: tree.Over, where: Array) -> Array:
        with self.across(node.axes, where) as (inner, valid, positions):
            if node.function in _REDUCTIONS:
                reduction, neutral = _REDUCTIONS[node.function]
                values = np.where(valid, self.value(node.args[0], inner), neutral)
                return reduction(values, axis=positions, keepdims=True)
            picked = self._picked(node, inner, valid, positions)
            values = self.value(node.args[0], inner & picked)
        self.fault(~picked.any(positions, keepdims=True), where, "no_label", name=node.axes[0])
        values, picked = np.broadcast_arrays(values, picked)
        for position in positions:
            first = picked.argmax(position, keepdims=True)
            values, picked = (np.take_along_axis(a, first, position) for a in (values, picked))
        return values

    def _picked(
        self, node: tree.Over, inner: Array, valid: Array, positions: tuple[int, ...]
    ) -> Array:
        """The labels that `at` names, or at which the measure of `governing` is greatest."""
        criterion = self.value(node.args[1], inner)
        if node.function == "at":
            return valid & criterion
        measure = np.where(valid, criterion, -np.inf)
        greatest = measure.max(positions, keepdims=True)
        return valid & (measure >= greatest - NOISE * np.abs(greatest))

    def _beamresult(self, node: tree.BeamResult, where: Array) -> Array:
        return beam_result(self, node, where)

    def _solutions(self, node: tree.Solutions, where: Array) -> Array:
        return roots.chosen_solution(self, node, where)

    def _root(self, node: tree.Root, where: Array) -> Array:
        return roots.numeric_root(self, node, where)

    def _integral(self, node: tree.Integral, where: Array) -> Array:
        return roots.verified_integral(self, node, where)


def _keys_text(table: Table, keys: list[Array], cell: Cell) -> str:
    pairs = zip(table.keys, keys, strict=True)
    return ", ".join(
        f"{name} = {quoted(at(key, cell), table.columns[name].unit)}" for name, key in pairs
    )


def _span_text(table: Table, key: str) -> str:
    ticks = sorted(value for row in table.rows if isinstance(value := row.value(key), float))
    return " … ".join(quoted(tick, table.columns[key].unit) for tick in (ticks[0], ticks[-1]))
