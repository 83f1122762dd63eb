"""Finds, for each case, the cheapest variant on a grid that passes. Every cell is calculated."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from calc.engine.arrays import NOISE, Array
from calc.engine.cases import Grid
from calc.engine.checks import FAIL, OPEN
from calc.engine.records import shown
from calc.language.reader import with_formula
from calc.problems import Place, refusal
from calc.project.model import Project
from calc.sweeps.caveats import Caveat, Scalar, quoted_names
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
    caveats: tuple[Caveat, ...]  # of one that passes
    quoted: dict[str, Scalar]  # its values of the names that provisos quote, in SI

    @property
    def doubts(self) -> frozenset[Caveat | str]:
        """What qualifies its pass: its caveats, and its verdict if a check is open."""
        return frozenset([*self.caveats, *([self.verdict] if self.verdict != "pass" else [])])


@dataclass
class Sizing:
    """One case's cheapest passing variants, the best first."""

    case: dict[str, str]
    passing: list[Variant] = field(default_factory=list)
    next_cheaper: Variant | None = None  # or, when nothing passes, the one nearest to it
    leaders: list[Variant] = field(default_factory=list)  # the cheapest for each set of doubts

    @property
    def fewer_provisos(self) -> Variant | None:
        """The cheapest of the variants that are rid of most of the best one's doubts, and add none."""
        surer = (v for v in self.leaders if v.doubts < self.passing[0].doubts)
        return min(surer, key=lambda variant: len(variant.doubts), default=None)


class Sizer:
    """Sweeps a grid for the least of the formula `cost`."""

    def __init__(self, project: Project, grid: Grid, cost: str, language: str) -> None:
        self.place = Place(f"--least {cost}")
        method = with_formula(project.method, _COST, cost, self.place)
        self.quoted = list(dict.fromkeys(quoted_names(method)))
        self.sweep = Sweep(replace(project, method=method), grid, [_COST, *self.quoted], language)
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

    def provisos(self, variant: Variant) -> list[str]:
        """Returns the sentences that qualify a passing variant, with its own values in them."""
        wording, tally = self.sweep.caveat_wording(), self.sweep.tally
        single = {name: [v] for name, v in variant.quoted.items() if self._is_single(name, v)}
        return [wording.sentence(c, tally.caveats[c].values | single) for c in variant.caveats]

    def _is_single(self, name: str, value: Scalar | None) -> bool:
        """Whether a variant has this one value, and not one for each label of the method's axes."""
        first = self.sweep.first
        is_known = not (value is None or (isinstance(value, float) and np.isnan(value)))
        return is_known and set(first.varying(name)).isdisjoint(first.space.positions("method"))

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
        ranked = passing[np.lexsort([rows.utilisation[passing], _levelled(cost[passing])])]
        found = [*sizing.passing, *(self._variant(rows, index) for index in ranked[:_KEPT])]
        sizing.passing = sorted(found, key=_rank)[:_KEPT]
        found = [*sizing.leaders, *(self._variant(rows, i) for i in _first_of_kinds(rows, ranked))]
        leaders: dict[frozenset[Caveat | str], Variant] = {}
        for variant in sorted(found, key=_rank):
            leaders.setdefault(variant.doubts, variant)
        sizing.leaders = list(leaders.values())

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
        cause, passes = rows.cause_at(index) or None, rows.verdict[index] < FAIL
        entries, is_invalid = sweep.entries(rows, index), rows.verdict[index] == INVALID
        return Variant(
            inputs={name: f"{e.key} {sweep.unit(name)}".strip() for name, e in entries.items()},
            cost=shown(float(rows.values[_COST][index]), sweep.unit(_COST)),
            utilisation=None if np.isnan(ratio) else ratio,
            verdict=VERDICT_NAMES[rows.verdict[index]],
            check=None if is_invalid else cause,
            reason=cause if is_invalid else None,
            caveats=tuple(c for c, where in rows.caveats.items() if where[index] and passes),
            quoted={name: rows.values[name][index : index + 1].tolist()[0] for name in self.quoted},
        )

    @property
    def unit(self) -> str:
        return str(self.sweep.unit(_COST))


def _rank(variant: Variant) -> tuple[Array, float]:
    return _levelled(variant.cost), variant.utilisation or 0


def _first_of_kinds(rows: SweptRows, ranked: Array) -> Iterator[int]:
    """Yields the first of the `ranked` rows for each set of doubts that they have."""
    marks = np.array([mark[ranked] for mark in (rows.verdict == OPEN, *rows.caveats.values())])
    while len(ranked):
        yield int(ranked[0])
        differs = (marks != marks[:, :1]).any(axis=0)
        ranked, marks = ranked[differs], marks[:, differs]


def _levelled(cost: Array) -> Array:
    """Costs that differ only by floating-point noise tie, and the lower utilisation wins."""
    mantissa, exponent = np.frexp(cost)
    return np.ldexp(np.round(mantissa, 11), exponent)
