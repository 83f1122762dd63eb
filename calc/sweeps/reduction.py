"""Turns a result over a grid into rows. The method's own axes are reduced to the label that governs."""

from collections.abc import Sequence

import numpy as np

from calc.engine.arrays import BROKEN, KNOWN, NOISE, NOWHERE, Array, anywhere, projected
from calc.engine.checks import FAIL, OPEN
from calc.engine.ranking import precedence
from calc.engine.result import Result
from calc.engine.values import Fault
from calc.sweeps.caveats import Caveat, Reach, caveats_of
from calc.sweeps.rows import INVALID, SweptRows, Tally


class Reduction:
    """Reduces one chunk's result to rows, and adds what it sees to the tally."""

    def __init__(self, result: Result, tally: Tally, language: str) -> None:
        self.result, self.space = result, result.space
        self.tally, self.language = tally, language
        self.own = self.space.positions("method", "spare")
        self.shape = tuple(
            1 if position in self.own else len(axis.keys)
            for position, axis in enumerate(self.space.axes.values())
        )
        self.exists = projected(result.domain, self.shape)
        self.kept = slice(None) if self.exists.all() else np.flatnonzero(self.exists)

    def rows(self, starts: dict[str, int], shown: Sequence[str]) -> SweptRows:
        """Returns the rows. `starts` has, for each axis, the index of the chunk's first label."""
        verdict, utilisation, cause = self._checks()
        invalid, reason = self._invalid()
        return SweptRows(
            {axis: self._flat(self._indices(axis) + start) for axis, start in starts.items()},
            {name: self._flat(self._value(name)) for name in shown},
            self._flat(np.where(invalid, np.nan, utilisation)),
            self._flat(np.where(invalid, np.int8(INVALID), verdict)),
            self._flat(np.where(invalid, reason, cause)),
            self.tally.causes,
            self._caveats(self.exists & (verdict < FAIL) & ~invalid, starts),
        )

    def _caveats(self, passes: Array, starts: dict[str, int]) -> dict[Caveat, Array]:
        """A row that fails needs no caveat, so only the passing ones are tallied."""
        self.tally.passing.add_rows(self.result, passes, starts)
        columns = {}
        for caveat, where in caveats_of(self.result).items():
            cells = self._counted(where, False)
            rows = self._over_own(np.logical_or, cells)
            columns[caveat] = self._flat(rows)
            if anywhere(rows) and anywhere(reached := rows & passes):
                reach = self.tally.caveats.setdefault(caveat, Reach())
                reach.add_rows(self.result, reached, starts)
                for name in caveat.quotes:
                    self.tally.units.setdefault(name, self.result.values[name].unit)
                    reach.add_values(self.result, name, cells & passes)
        return columns

    def _indices(self, axis: str) -> Array:
        return self.space.spread(axis, np.arange(len(self.space.axes[axis].keys), dtype=np.int32))

    def _flat(self, array: Array) -> Array:
        return np.broadcast_to(array, self.shape).reshape(-1)[self.kept]

    def _own_in(self, array: Array) -> tuple[int, ...]:
        return tuple(position for position in self.own if array.ndim and array.shape[position] > 1)

    def _over_own(self, function: np.ufunc, array: Array) -> Array:
        own = self._own_in(array)
        return function.reduce(array, axis=own, keepdims=True) if own else array

    def _counted(self, array: Array, otherwise: Array) -> Array:
        """The array without the labels of the method's axes that don't apply."""
        return np.where(self.result.domain, array, otherwise) if self._own_in(array) else array

    def _checks(self) -> tuple[Array, Array, Array]:
        verdict, utilisation, rank = np.int8(0), np.float64("nan"), np.float64(-NOISE)
        governing: Array = np.int32(0)
        for name, outcome in self.result.checks.items():
            codes = self._over_own(np.maximum, self._counted(outcome.counted, 0))
            ratio = self._over_own(np.fmax, self._counted(outcome.ordinary_utilisation, np.nan))
            if anywhere(codes > 0):
                self.tally.counted_checks[name] = None
            if anywhere(codes == OPEN):
                self.tally.open_checks[name] = None
            own_rank = self._over_own(np.fmax, self._counted(precedence(outcome), np.nan))
            governing = np.where(own_rank > rank, self.tally.number_of(name), governing)
            rank = np.fmax(rank, own_rank)
            verdict, utilisation = np.maximum(verdict, codes), np.fmax(utilisation, ratio)
        return verdict, utilisation, governing

    def _invalid(self) -> tuple[Array, Array]:
        invalid = NOWHERE
        reason: Array = np.int32(0)
        for fault in self.result.evaluation.faults:
            if anywhere(fresh := self._over_own(np.logical_or, fault.mask) & ~invalid):
                reason, invalid = np.where(fresh, self._reasons(fault), reason), invalid | fresh
        return invalid, reason

    def _reasons(self, fault: Fault) -> Array:
        """A reason is worded once for each value of its cause, not for each cell."""
        distinct = projected(fault.mask, fault.shape)
        reasons = np.zeros(distinct.shape, np.int32)
        for cell in map(tuple, np.argwhere(distinct).tolist()):
            cause = fault.describe(cell or (0,) * self.space.rank).cause
            reasons[cell] = self.tally.number_of(cause.text(self.language))
        return self._over_own(np.maximum, reasons * fault.mask)

    def _value(self, name: str) -> Array:
        value = self.result.values[name]
        if anywhere(value.state < BROKEN):
            self.tally.units.setdefault(name, value.unit)
        if value.kind.sort == "number":
            has_gaps = anywhere(value.state != KNOWN)
            data = np.where(value.state == KNOWN, value.data, np.nan) if has_gaps else value.data
            return self._greatest(data) if self._own_in(data) else data
        known = self._counted(np.broadcast_to(value.state == KNOWN, value.data.shape), False)
        if value.kind.sort == "truth":
            data = self._over_own(np.logical_and, value.data | ~known)
        else:
            data = self._over_own(np.maximum, np.where(known, value.data, "").astype(object))
        present = self._over_own(np.logical_or, known)
        return np.where(present, np.asarray(data).astype(object), np.array(None))

    def _greatest(self, array: Array) -> Array:
        """By magnitude, with its sign."""
        array = self._counted(array, np.nan)
        high, low = self._over_own(np.fmax, array), self._over_own(np.fmin, array)
        return np.where(-low > high, low, high)
