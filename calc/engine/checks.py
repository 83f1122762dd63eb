"""A check's status and utilisation in each case, its governing case, and the verdict."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calc.engine.arrays import (
    ABSENT,
    EVERYWHERE,
    KNOWN,
    NOISE,
    Array,
    Cell,
    at,
    first_cell,
    own_cell,
    projected,
)
from calc.engine.cases import Space
from calc.engine.values import Value
from calc.language.model import Check

STATUSES = ("", "pass", "warning", "open", "fail")  # from the mildest; "" where it doesn't apply
PASS, WARNING, OPEN, FAIL = range(1, 5)


@dataclass(frozen=True)
class Outcome:
    value: Value
    space: Space
    reads_temperature: bool = False
    preferred: Callable[[], Cell | None] = lambda: None  # the case that wins a tie

    @property
    def name(self) -> str:
        return self.value.name

    def of_kind(self, kind: str) -> Array:
        kinds = [isinstance(d, Check) and d.kind == kind for d in self.value.definitions]
        return np.array(kinds)[self.value.branch]

    @cached_property
    def codes(self) -> Array:
        value = self.value
        failed = np.where(self.of_kind("advisory"), WARNING, FAIL).astype(np.int8)
        codes = np.where(value.data, np.int8(PASS), failed) * (value.state == KNOWN)
        codes = np.where(value.state == ABSENT, np.int8(OPEN), codes)
        return codes * projected(self.space.domain(), codes.shape)

    @cached_property
    def utilisation(self) -> Array:
        """NaN where the signs, or a temperature's arbitrary zero, leave the ratio no meaning."""
        if self.value.sides is None or self.reads_temperature:
            return np.full(self.codes.shape, np.nan)
        demand, capacity = self.value.sides
        meant = (demand >= 0) & (capacity > 0) & (self.codes > 0) & (self.codes != OPEN)
        with np.errstate(all="ignore"):
            return np.where(meant, demand / capacity, np.nan)

    @cached_property
    def governing(self) -> Cell:
        worst, preferred = self._worst(EVERYWHERE), self.preferred()
        return (
            own_cell(worst, preferred)
            if preferred and at(worst, preferred)
            else self.governing_within(EVERYWHERE)
        )

    def governing_within(self, cases: Array) -> Cell:
        return first_cell(self._worst(cases), self.space.rank)

    def _worst(self, cases: Array) -> Array:
        codes = self.codes * cases
        worst = codes == codes.max()
        measure = np.broadcast_to(self.utilisation, codes.shape)
        if np.isnan(measure[worst]).any() and self.value.sides:
            measure = self.value.sides[0] - self.value.sides[1]
        measure = np.where(worst & ~np.isnan(measure), measure, -np.inf)
        greatest = measure.max()
        return worst & (measure >= greatest - NOISE * np.abs(greatest))

    @property
    def status(self) -> str:
        return STATUSES[self.codes.max()]

    def status_at(self, cell: Cell) -> str:
        return STATUSES[at(self.codes, cell)]

    def utilisation_at(self, cell: Cell) -> float | None:
        ratio: float = at(self.utilisation, cell)
        return ratio if np.isfinite(ratio) else None

    @property
    def counted(self) -> Array:
        """The codes that bear on the verdict."""
        return self.codes * ~self.of_kind("advisory")

    @property
    def severity(self) -> Array:
        """Orders the cases by status, then by utilisation."""
        return self.codes * 1e6 + np.nan_to_num(self.utilisation)

    @property
    def load(self) -> Array:
        """The utilisation that may choose the governing case."""
        return np.where(self.of_kind(""), self.utilisation, np.nan)


VERDICTS = {0: "none", PASS: "pass", OPEN: "incomplete", FAIL: "fail"}


def verdict_of(outcomes: Iterable[Outcome]) -> str:
    return VERDICTS[max((int(outcome.counted.max()) for outcome in outcomes), default=0)]


def leading(outcomes: Iterable[Outcome]) -> tuple[Outcome, Cell] | None:
    """The check that governs the project, and its case."""

    def severity(pair: tuple[Outcome, Cell]) -> tuple[bool, float]:
        return pair[0].status == "fail", pair[0].utilisation_at(pair[1]) or 0

    pairs = ((o, o.governing_within(o.of_kind(""))) for o in outcomes if o.status != "open")
    return max(
        ((o, cell) for o, cell in pairs if at(o.of_kind("") & (o.codes > 0), cell)),
        key=severity,
        default=None,
    )


def utilisation_text(ratio: float | None, holds: bool) -> str | None:
    """Rounded up; a failure never shows 1.00, nor a pass more."""
    if ratio is None or (not holds and ratio <= 1 + 1e-13):
        return None
    if ratio > 1e12:
        return f"{ratio:.2e}"
    hundredths = math.ceil(ratio * 100 - 1e-9)
    return f"{(min(hundredths, 100) if holds else max(hundredths, 101)) / 100:.2f}"


def ratio_text(ratio: float | None) -> str | None:
    """For the greatest utilisation of several checks, which has no status of its own."""
    if ratio is None or math.isnan(ratio):
        return None
    return utilisation_text(ratio, holds=ratio <= 1 + NOISE)
