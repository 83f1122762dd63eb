"""The one ranking of cases and of checks, and the verdict that follows from it."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from calc.engine.arrays import (
    EVERYWHERE,
    NOISE,
    Array,
    Cell,
    at,
    first_cell,
    own_cell,
    projected,
)
from calc.engine.checks import FAIL, OPEN, PASS, STATUSES, Outcome

VERDICTS = {0: "none", PASS: "pass", OPEN: "incomplete", FAIL: "fail"}  # by the worst status
STATUS_OF_VERDICT = {"pass": "pass", "fail": "fail", "incomplete": "open", "none": "open"}
_FAILURE = 2  # more than any utilisation that passes


def worst_cells(outcome: Outcome, within: Array = EVERYWHERE) -> Array:
    """Where a check is worst off: by its status, then by utilisation, else by its excess."""
    codes = np.where(within, outcome.codes, -1)
    worst = codes == codes.max()
    measure = np.broadcast_to(outcome.utilisation, codes.shape)
    if np.isnan(measure[worst]).any() and outcome.value.sides:
        measure = outcome.value.sides[0] - outcome.value.sides[1]
    measure = np.where(worst & ~np.isnan(measure), measure, -np.inf)
    greatest = measure.max()
    return worst & (measure >= greatest - NOISE * np.abs(greatest))


def precedence(outcome: Outcome) -> Array:
    """Ranks a check against others in each cell: a failure first, then an ordinary check's utilisation.

    It is negative for a pass with no such utilisation, and NaN where the check doesn't count.
    """
    counted, utilisation = outcome.counted, outcome.ordinary_utilisation
    passing = np.where(counted > 0, np.fmax(utilisation, -NOISE), np.nan)
    return np.where(counted == FAIL, _FAILURE + np.fmax(utilisation, 0), passing)


def worst_verdict(verdicts: Iterable[str]) -> str:
    """The verdict of several projects together."""
    return max(verdicts, key=list(VERDICTS.values()).index, default="none")


def worst_status(statuses: Iterable[str]) -> str:
    """Returns the status of several cases of a check together."""
    return max(statuses, key=STATUSES.index)


class Ranking:
    """Says which case governs a check, which check governs a case, and what the verdict is."""

    def __init__(self, checks: dict[str, Outcome], rank: int) -> None:
        self._checks, self._rank = checks, rank
        self._governing: dict[str, Cell] = {}

    def verdict(self, within: Array = EVERYWHERE) -> str:
        """`pass`, `fail`, `incomplete` or `none`, of the whole project or of some cases."""
        codes = (o.counted * projected(within, o.counted.shape) for o in self._checks.values())
        return VERDICTS[max((int(code.max()) for code in codes), default=0)]

    def worst_case(self, name: str, within: Array) -> Cell:
        """The first of some cases in which the check is worst off."""
        return first_cell(worst_cells(self._checks[name], within), self._rank)

    def governing(self, name: str) -> Cell:
        """The check's worst case. Of equal ones it is the leader's, so that the note works few cases."""
        if name not in self._governing:
            worst = worst_cells(self._checks[name])
            is_shared = self._leader and at(worst, self._leader[1])
            cell = self._leader[1] if self._leader and is_shared else first_cell(worst, self._rank)
            self._governing[name] = own_cell(worst, cell)
        return self._governing[name]

    def worst_of(self, name: str, cells: list[Cell]) -> Cell:
        """The worst of a few of the check's own cases."""
        if self.governing(name) in cells:
            return self.governing(name)
        within = np.zeros(self._checks[name].codes.shape, bool)
        within[tuple(np.transpose(cells))] = True
        return self.worst_case(name, within)

    def worst_check(self, within: Array) -> tuple[str, Cell]:
        """The check that governs some cases, with its worst one among them."""
        found = [(name, self.worst_case(name, within)) for name in self._checks]
        return self._first_in_precedence(found) or found[0]

    @property
    def leader(self) -> str | None:
        """The ordinary check that governs the project."""
        return self._leader[0] if self._leader else None

    @cached_property
    def _leader(self) -> tuple[str, Cell] | None:
        closed = {name: o.of_kind("") for name, o in self._checks.items() if o.status != "open"}
        found = [(name, self.worst_case(name, ordinary)) for name, ordinary in closed.items()]
        return self._first_in_precedence([(n, cell) for n, cell in found if at(closed[n], cell)])

    def _first_in_precedence(self, found: list[tuple[str, Cell]]) -> tuple[str, Cell] | None:
        ranks = {pair: at(precedence(self._checks[pair[0]]), pair[1]) for pair in found}
        counted = (pair for pair in found if not np.isnan(ranks[pair]))
        return max(counted, key=ranks.__getitem__, default=None)
