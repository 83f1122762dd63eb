"""Finds, for each case, the cheapest variant on a grid that passes. Every cell is calculated."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from calc.engine.arrays import NOISE, Array
from calc.engine.cases import Grid
from calc.engine.records import shown
from calc.language.reader import with_formula
from calc.problems import Place, refusal
from calc.project.model import Project
from calc.sweeps.rows import INVALID, VERDICT_NAMES, SweptRows
from calc.sweeps.sweep import Progress, Sweep

_COST = "least of"  # no method can have this name
_KEPT = 4  # the best and its runners-up


@dataclass(frozen=True)
class Variant:
    """One cell of the grid, with its cost and its verdict."""

    inputs: dict[str, str]  # as a project would give them
    cost: float
    utilisation: float | None
    verdict: str
    check: str | None  # that governs or stops it
    reason: str | None  # why it is invalid


@dataclass
class Sizing:
    """One case's cheapest passing variants, the best first."""

    case: dict[str, str]
    passing: list[Variant] = field(default_factory=list)
    next_cheaper: Variant | None = None  # or, when nothing passes, the one nearest to it


class Sizer:
    """Sweeps a grid for the least of the formula `cost`."""

    def __init__(self, project: Project, grid: Grid, cost: str, language: str) -> None:
        self.place = Place(f"--least {cost}")
        method = with_formula(project.method, _COST, cost, self.place)
        self.sweep = Sweep(replace(project, method=method), grid, [_COST], language)
        self.cost = cost
        self.case_axes = [axis for axis in self.sweep.axes if axis not in grid]

    def run(self, progress: Progress | None = None) -> list[Sizing]:
        """Sizes each case. What is next cheaper depends on the best, so two passes keep memory bounded."""
        sizings: dict[int, Sizing] = {}
        for keep in (self._keep_passing, self._keep_cheaper):
            for chunk in self.sweep.chunks(progress):
                for number, rows in self._by_case(chunk):
                    keep(sizings.setdefault(number, Sizing(self._case_of(rows))), rows)
        if not any(s.passing or s.next_cheaper for s in sizings.values()):
            raise refusal("cost_has_no_value", self.place)
        return [sizings[number] for number in sorted(sizings)]

    def _by_case(self, rows: SweptRows) -> Iterator[tuple[int, SweptRows]]:
        cases = np.zeros(len(rows), int)
        for axis in self.case_axes:
            cases = cases * len(self.sweep.keys(axis)) + rows.labels[axis]
        order = np.argsort(cases, kind="stable")
        for members in np.split(order, np.flatnonzero(np.diff(cases[order])) + 1):
            yield int(cases[members[0]]), rows.taken(members)

    def _case_of(self, rows: SweptRows) -> dict[str, str]:
        return {axis: self.sweep.keys(axis)[rows.labels[axis][0]] for axis in self.case_axes}

    def _keep_passing(self, sizing: Sizing, rows: SweptRows) -> None:
        cost = rows.values[_COST]
        passing = np.flatnonzero(~rows.stops & ~np.isnan(cost))
        best = passing[np.lexsort([rows.utilisation[passing], _levelled(cost[passing])])][:_KEPT]
        found = [*sizing.passing, *(self._variant(rows, index) for index in best)]
        found.sort(key=lambda variant: (_levelled(variant.cost), variant.utilisation or 0))
        sizing.passing = found[:_KEPT]

    def _keep_cheaper(self, sizing: Sizing, rows: SweptRows) -> None:
        """The dearest failure below the best; without a best, the one with the least utilisation."""
        cost, utilisation = rows.values[_COST], np.nan_to_num(rows.utilisation, nan=np.inf)
        best = self.sweep.unit(_COST).to_si(sizing.passing[0].cost) if sizing.passing else None
        is_cheaper = ~np.isnan(cost) if best is None else cost < best - NOISE * abs(best)
        cheaper = np.flatnonzero(rows.stops & is_cheaper)
        if not len(cheaper):
            return

        def saving(amount: Array) -> Array:
            return np.zeros_like(amount) if best is None else -_levelled(amount)

        nearest = cheaper[np.lexsort([utilisation[cheaper], saving(cost[cheaper])])[0]]
        found = filter(None, [sizing.next_cheaper, self._variant(rows, nearest)])
        sizing.next_cheaper = min(
            found, key=lambda v: (float(saving(v.cost)), v.utilisation or np.inf)
        )

    def _variant(self, rows: SweptRows, index: int) -> Variant:
        sweep, ratio = self.sweep, float(rows.utilisation[index])
        cause = rows.cause_at(index) or None
        entries, is_invalid = sweep.entries(rows, index), rows.verdict[index] == INVALID
        return Variant(
            inputs={name: f"{e.key} {sweep.unit(name)}".strip() for name, e in entries.items()},
            cost=shown(float(rows.values[_COST][index]), sweep.unit(_COST)),
            utilisation=None if np.isnan(ratio) else ratio,
            verdict=VERDICT_NAMES[rows.verdict[index]],
            check=None if is_invalid else cause,
            reason=cause if is_invalid else None,
        )

    @property
    def unit(self) -> str:
        return str(self.sweep.unit(_COST))


def _levelled(cost: Array) -> Array:
    """Costs that differ only by floating-point noise tie, and the lower utilisation wins."""
    mantissa, exponent = np.frexp(cost)
    return np.ldexp(np.round(mantissa, 11), exponent)
