"""A table over a grid: the grid's inputs are more axes of the same evaluation."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product

import numpy as np

from calc.engine.arrays import BROKEN, KNOWN, Array, Cell, anywhere, projected
from calc.engine.cases import CASE, Grid
from calc.engine.checks import FAIL, OPEN, VERDICTS
from calc.engine.entries import Entry, declared_unit
from calc.engine.project import Project
from calc.engine.result import Result, evaluate_grid
from calc.engine.search import frozen_by
from calc.limits import within
from calc.problems import CalcError, Problem, Problems
from calc.units import Unit

INVALID = FAIL + 1
VERDICT_NAMES = np.array(
    [VERDICTS.get(code, "") for code in range(INVALID)] + ["invalid"], dtype=object
)
_CHUNK = 130_000  # cells evaluated at once, the method's own axes included

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Rows:
    """Cells of a sweep. The method's own axes are reduced to the label that governs."""

    labels: dict[str, Array]  # by axis: indices into its keys
    values: dict[str, Array]  # in SI; NaN, or None, where there is none
    utilisation: Array
    verdict: Array  # an index into VERDICT_NAMES
    cause: Array  # the governing check, or why the cell is invalid

    def __len__(self) -> int:
        return len(self.verdict)

    def taken(self, index: Array) -> "Rows":
        labels, values = (
            {k: column[index] for k, column in d.items()} for d in (self.labels, self.values)
        )
        return Rows(labels, values, self.utilisation[index], self.verdict[index], self.cause[index])

    @property
    def stops(self) -> Array:
        return self.verdict >= FAIL


def concatenated(parts: Sequence[Rows]) -> Rows:
    def columns(pick: Callable[[Rows], dict[str, Array]]) -> dict[str, Array]:
        return {
            name: np.concatenate([pick(part)[name] for part in parts]) for name in pick(parts[0])
        }

    plain = (
        np.concatenate([getattr(p, name) for p in parts])
        for name in ("utilisation", "verdict", "cause")
    )
    return Rows(columns(lambda rows: rows.labels), columns(lambda rows: rows.values), *plain)


@dataclass
class Sweep:
    project: Project
    grid: Grid
    shown: Sequence[str] = ()
    language: str = "en"  # of the reasons
    counted_checks: dict[str, None] = field(default_factory=dict)
    open_checks: dict[str, None] = field(default_factory=dict)
    units: dict[str, Unit] = field(default_factory=dict)

    @cached_property
    def first(self) -> Result:
        """The first cell alone, which shows the axes."""
        result = evaluate_grid(
            self.project, {name: entries[:1] for name, entries in self.grid.items()}
        )
        for name in self.shown:
            result.known(name)
        for fault in result.evaluation.faults:
            problem = result.problem(fault)
            required = "input_missing" in (
                problem.cause.key,
                getattr(problem.cause.facts.get("cause"), "key", ""),
            )
            if (
                required
                and fault.name
                and not self.project.method.upstream(fault.name) & set(self.grid)
            ):
                raise CalcError(problem)
        return result

    @cached_property
    def axes(self) -> list[str]:
        """Those that tell the rows apart: the grid's, then the cases, then lists and `all` inputs."""
        listed = [name for name, axis in self.first.space.axes.items() if axis.role == "input"]
        return [*self.grid, *([CASE] if self.project.cases else []), *listed]

    def keys(self, axis: str) -> Sequence[str]:
        return self._grid_keys[axis] if axis in self.grid else self.first.space.axes[axis].keys

    @cached_property
    def _grid_keys(self) -> dict[str, list[str]]:
        return {name: [entry.key for entry in entries] for name, entries in self.grid.items()}

    def unit(self, name: str) -> Unit:
        """Fixed by the first chunk, so that a column keeps one."""
        own = None if name in self.axes else self.units.get(name)
        return self.units.setdefault(name, own or declared_unit(self.project.method, name))

    def size(self) -> int:
        return math.prod(map(len, self.grid.values()))

    def remarks(self) -> list[Problem]:
        remarks = Problems()
        for name in self.grid:
            for frozen in (n for n in frozen_by(self.first.evaluation, name) if n not in self.grid):
                remarks.add("frozen_input", self.project.place, name=frozen, varied=name)
        if self.open_checks:
            remarks.add("open_in_sweep", self.project.place, names=", ".join(self.open_checks))
        return remarks + [
            r
            for r in self.first.remarks()
            if r.cause.key == "uncovered" and r.cause.facts["name"] not in self.grid
        ]

    def chunks(self, progress: Progress | None = None) -> Iterator[Rows]:
        """In the grid's order, the last input running fastest."""
        within("cells", self.size(), self.project.place)
        within(
            "cells",
            self.size() * math.prod(len(self.keys(a)) for a in self.axes if a not in self.grid),
            self.project.place,
        )
        done = 0
        for slices in self._slices():
            grid = {
                name: entries[part]
                for (name, entries), part in zip(self.grid.items(), slices, strict=True)
            }
            result = evaluate_grid(self.project, grid)
            rows = _Reduction(result, self).rows()
            result.evaluation.faults.clear()  # they refer back to it, and would keep its arrays
            starts = dict(zip(self.grid, (part.start for part in slices), strict=True))
            yield replace(
                rows,
                labels={name: index + starts.get(name, 0) for name, index in rows.labels.items()},
            )
            done += math.prod(map(len, grid.values()))
            if progress:
                progress(done, self.size())

    def rows(self, progress: Progress | None = None) -> Rows:
        return concatenated(list(self.chunks(progress)))

    def _slices(self) -> Iterator[tuple[slice, ...]]:
        room = max(1, _CHUNK // self.first.space.size())
        parts = []
        for size in reversed([len(entries) for entries in self.grid.values()]):
            parts.append([slice(start, start + room) for start in range(0, size, room)])
            room = max(1, room // size)
        return product(*reversed(parts))

    def entries(self, rows: Rows, index: int) -> dict[str, Entry]:
        return {name: entries[int(rows.labels[name][index])] for name, entries in self.grid.items()}


class _Reduction:
    """Reduces one chunk's arrays to rows."""

    def __init__(self, result: Result, sweep: Sweep) -> None:
        self.result, self.sweep = result, sweep
        self.space = result.space
        self.own = self.space.positions("method", "spare")
        self.shape = tuple(
            1 if i in self.own else len(axis.keys)
            for i, axis in enumerate(self.space.axes.values())
        )
        self.exists = projected(result.domain, self.shape)

    def rows(self) -> Rows:
        verdict, utilisation, cause = self._checks()
        invalid, reasons = self._invalid()
        arrays = {name: self._value(name) for name in self.sweep.shown}
        cells = np.nonzero(self.exists)
        return Rows(
            {name: cells[self.space.position(name)].astype(np.int32) for name in self.sweep.axes},
            {name: self._flat(array) for name, array in arrays.items()},
            self._flat(np.where(invalid, np.nan, utilisation)),
            self._flat(np.where(invalid, np.int8(INVALID), verdict)),
            self._flat(np.where(invalid, reasons, cause) if anywhere(invalid) else cause),
        )

    def _flat(self, array: Array) -> Array:
        return np.broadcast_to(array, self.shape)[self.exists]

    def _over_own(self, function: Array, array: Array) -> Array:
        own = tuple(position for position in self.own if array.ndim and array.shape[position] > 1)
        return function.reduce(array, axis=own, keepdims=True) if own else array

    def _counted(self, array: Array, otherwise: Array) -> Array:
        """The array without the labels of the method's axes that don't apply."""
        return np.where(self.result.domain, array, otherwise) if self._own_in(array) else array

    def _greatest(self, array: Array) -> Array:
        array = self._counted(array, np.nan)
        high, low = self._over_own(np.fmax, array), self._over_own(np.fmin, array)
        return np.where(-low > high, low, high)

    def _checks(self) -> tuple[Array, Array, Array]:
        verdict, utilisation = np.int8(0), np.float64("nan")
        rank = np.float64(-1)
        governing: Array = np.int32(0)
        for number, outcome in enumerate(self.result.checks.values(), start=1):
            codes = self._over_own(np.maximum, self._counted(outcome.counted, 0))
            load = self._over_own(np.fmax, self._counted(outcome.load, np.nan))
            if anywhere(codes > 0):
                self.sweep.counted_checks[outcome.name] = None
            if anywhere(codes == OPEN):
                self.sweep.open_checks[outcome.name] = None
            # A failure governs before any utilisation, even if it has none itself.
            own_rank = np.where(codes == FAIL, np.fmax(load, 0) + 1e6, load)
            governing, rank = np.where(own_rank > rank, number, governing), np.fmax(rank, own_rank)
            verdict, utilisation = np.maximum(verdict, codes), np.fmax(utilisation, load)
        return verdict, utilisation, np.array(["", *self.result.checks], dtype=object)[governing]

    def _invalid(self) -> tuple[Array, Array]:
        invalid, reasons = np.False_, np.array("", dtype=object)
        for fault in self.result.evaluation.faults:
            mask = self._over_own(np.logical_or, fault.mask)
            if not anywhere(mask & ~invalid):
                continue
            # A reason is worded once for each value of its cause, not for each cell.
            distinct = projected(fault.mask, fault.shape)
            texts = np.full(distinct.shape, "", dtype=object)
            for cell in np.argwhere(distinct).tolist():
                there: Cell = tuple(cell) or (0,) * self.space.rank
                texts[tuple(cell)] = fault.describe(there).cause.text(self.sweep.language)
            texts = self._over_own(
                np.maximum, np.where(fault.mask, texts, "") if self._own_in(fault.mask) else texts
            )
            reasons, invalid = np.where(mask & ~invalid, texts, reasons), invalid | mask
        return invalid, reasons

    def _own_in(self, array: Array) -> bool:
        return bool(array.ndim) and any(array.shape[position] > 1 for position in self.own)

    def _value(self, name: str) -> Array:
        value = self.result.values[name]
        if anywhere(value.state < BROKEN):
            self.sweep.units.setdefault(name, value.unit)
        if value.kind.sort == "number":
            return self._greatest(np.where(value.state == KNOWN, value.data, np.nan))
        known = self._counted(np.broadcast_to(value.state == KNOWN, value.data.shape), False)
        if value.kind.sort == "truth":
            data = self._over_own(np.logical_and, value.data | ~known)
        else:
            data = self._over_own(np.maximum, np.where(known, value.data, "").astype(object))
        return np.where(
            self._over_own(np.logical_or, known), np.asarray(data).astype(object), np.array(None)
        )


@dataclass(frozen=True)
class Greatest:
    """For each cell of the other axes, the last row before the first failure, else that failure."""

    rows: Rows
    found: Array
    stoppers: Array  # the cause of the first failure; nothing if the grid ended first


def greatest(sweep: Sweep, name: str, progress: Progress | None = None) -> Greatest:
    """`name` is the grid's last input, so a chunk holds whole runs of it, or consecutive parts of one."""
    others = [axis for axis in sweep.axes if axis != name]
    kept = [_boundaries(rows, others, name) for rows in sweep.chunks(progress)]
    rows, last, first_stop = _runs(concatenated(kept), others, name)
    stopped = first_stop >= 0
    return Greatest(
        rows.taken(np.where(last >= 0, last, first_stop)),
        last >= 0,
        np.where(stopped, rows.cause[first_stop], ""),
    )


def _boundaries(rows: Rows, others: list[str], name: str) -> Rows:
    rows, last, first_stop = _runs(rows, others, name)
    return rows.taken(np.concatenate([last[last >= 0], first_stop[first_stop >= 0]]))


def _runs(rows: Rows, others: list[str], name: str) -> tuple[Rows, Array, Array]:
    """The rows sorted into runs along `name`; each run's last good row and first failure, or -1."""
    rows = rows.taken(np.lexsort([rows.labels[axis] for axis in (name, *reversed(others))]))
    numbers = np.arange(len(rows))
    opens = numbers == 0
    for axis in others:
        opens[1:] |= np.diff(rows.labels[axis]) != 0
    starts = numbers[opens]
    ends = np.append(starts[1:], len(rows))
    stop = np.minimum(np.minimum.reduceat(np.where(rows.stops, numbers, len(rows)), starts), ends)
    return rows, np.where(stop > starts, stop - 1, -1), np.where(stop < ends, stop, -1)
