"""Finds, for each case, the cheapest variant on a grid that passes. Every cell is calculated."""

import json
from dataclasses import dataclass, field, replace

import numpy as np

from calc.engine.arrays import NOISE, Array
from calc.engine.cases import CASE, Grid
from calc.engine.project import Project
from calc.engine.records import FORMAT, Record, shown
from calc.engine.sweep import INVALID, VERDICT_NAMES, Progress, Rows, Sweep
from calc.language.reader import with_formula
from calc.problems import Place, refusal

_COST = "least of"  # no method can have this name
_KEPT = 4  # the best and its runners-up


@dataclass(frozen=True)
class Variant:
    inputs: dict[str, str]  # as a project would give them
    cost: float
    utilisation: float | None
    verdict: str
    check: str | None  # that governs or stops it
    reason: str | None  # why it is invalid


@dataclass
class Sizing:
    case: dict[str, str]
    passing: list[Variant] = field(default_factory=list)
    next_cheaper: Variant | None = None  # or, when nothing passes, the one nearest to it


class Sizer:
    def __init__(self, project: Project, grid: Grid, cost: str, language: str) -> None:
        self.place = Place(f"--least {cost}")
        method = with_formula(project.method, _COST, cost, self.place)
        self.sweep = Sweep(replace(project, method=method), grid, [_COST], language)
        self.cost = cost
        self.case_axes = [axis for axis in self.sweep.axes if axis not in grid]

    def run(self, progress: Progress | None = None) -> list[Sizing]:
        """Two passes, so that memory stays bounded: what is next cheaper depends on the best."""
        sizings: dict[int, Sizing] = {}
        for step in (self._keep_passing, self._keep_cheaper):
            for rows in self.sweep.chunks(progress):
                cases = np.ravel_multi_index(
                    [np.zeros(len(rows), int), *(rows.labels[axis] for axis in self.case_axes)],
                    [1, *(len(self.sweep.keys(axis)) for axis in self.case_axes)],
                )
                order = np.argsort(cases, kind="stable")
                for members in np.split(order, np.flatnonzero(np.diff(cases[order])) + 1):
                    case = {
                        axis: self.sweep.keys(axis)[rows.labels[axis][members[0]]]
                        for axis in self.case_axes
                    }
                    step(
                        sizings.setdefault(int(cases[members[0]]), Sizing(case)),
                        rows.taken(members),
                    )
        if not any(s.passing or s.next_cheaper for s in sizings.values()):
            raise refusal("cost_has_no_value", self.place)
        return [sizings[number] for number in sorted(sizings)]

    def _keep_passing(self, sizing: Sizing, rows: Rows) -> None:
        cost = rows.values[_COST]
        passing = np.flatnonzero(~rows.stops & ~np.isnan(cost))
        best = passing[np.lexsort([rows.utilisation[passing], _levelled(cost[passing])])][:_KEPT]
        found = [*sizing.passing, *(self._variant(rows, index) for index in best)]
        sizing.passing = sorted(
            found, key=lambda v: (float(_levelled(v.cost)), v.utilisation or 0)
        )[:_KEPT]

    def _keep_cheaper(self, sizing: Sizing, rows: Rows) -> None:
        cost, load = rows.values[_COST], np.nan_to_num(rows.utilisation, nan=np.inf)
        best = self.sweep.unit(_COST).to_si(sizing.passing[0].cost) if sizing.passing else None
        cheaper = np.flatnonzero(
            rows.stops & (~np.isnan(cost) if best is None else cost < best - NOISE * abs(best))
        )
        if len(cheaper):
            order = np.lexsort(
                [load[cheaper]] if best is None else [load[cheaper], -_levelled(cost[cheaper])]
            )
            found = filter(None, [sizing.next_cheaper, self._variant(rows, cheaper[order[0]])])
            sizing.next_cheaper = min(
                found,
                key=lambda v: (
                    0 if best is None else -float(_levelled(v.cost)),
                    v.utilisation or np.inf,
                ),
            )

    def _variant(self, rows: Rows, index: int) -> Variant:
        sweep, ratio, cause = self.sweep, float(rows.utilisation[index]), rows.cause[index] or None
        invalid = rows.verdict[index] == INVALID
        return Variant(
            {
                name: f"{entry.key} {sweep.unit(name)}".strip()
                for name, entry in sweep.entries(rows, index).items()
            },
            shown(float(rows.values[_COST][index]), sweep.unit(_COST)),
            None if np.isnan(ratio) else ratio,
            VERDICT_NAMES[rows.verdict[index]],
            None if invalid else cause,
            cause if invalid else None,
        )

    @property
    def unit(self) -> str:
        return str(self.sweep.unit(_COST))

    def record(self, sizings: list[Sizing]) -> Record:
        cases = [
            {
                "case": sizing.case,
                "best": vars(sizing.passing[0]) if sizing.passing else None,
                "runners_up": [vars(variant) for variant in sizing.passing[1:]],
                "next_cheaper": sizing.next_cheaper and vars(sizing.next_cheaper),
            }
            for sizing in sizings
        ]
        open_checks = list(self.sweep.open_checks)
        return {
            "format": FORMAT,
            "least": self.cost,
            "unit": self.unit,
            "open_checks": open_checks,
            "cases": cases,
        }

    def project_lines(self, sizings: list[Sizing]) -> list[str]:
        """A case that was sized zone by zone becomes a case for each, with the rest of its inputs."""
        own = {case.name: case.inputs for case in self.sweep.project.cases}
        names = [sizing.case.get(CASE, "") for sizing in sizings]
        lines = []
        for sizing, name in zip(sizings, names, strict=True):
            labels = {
                axis: f"{key} {self.sweep.unit(axis)}".strip()
                for axis, key in sizing.case.items()
                if axis != CASE
            }
            kept = {
                key: f"{typed.texts[0]} {typed.unit}".strip()
                for key, typed in own.get(name, {}).items()
            }
            title = (
                name
                if name and names.count(name) == 1
                else ", ".join(filter(None, [name, *labels.values()]))
            )
            opening = {"name": title, **kept, **labels} if sizing.case else {}
            if sizing.passing:
                pairs = (opening | sizing.passing[0].inputs).items()
                lines += [
                    "[[case]]" if sizing.case else "[inputs]",
                    *(f"{k if k.isascii() else _quoted(k)} = {_quoted(v)}" for k, v in pairs),
                    "",
                ]
        return lines


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _levelled(cost: Array) -> Array:
    """Costs that differ only by floating-point noise tie, and the lower utilisation wins."""
    mantissa, exponent = np.frexp(cost)
    return np.ldexp(np.round(mantissa, 11), exponent)
