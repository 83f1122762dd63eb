"""A check's status and utilisation in each case."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calc.engine.arrays import (
    ABSENT,
    KNOWN,
    NOISE,
    Array,
    Cell,
    at,
)
from calc.engine.space import Space
from calc.engine.values import Value
from calc.language.model import Check

STATUSES = ("", "pass", "warning", "open", "fail")  # from the mildest; "" where it doesn't apply
PASS, WARNING, OPEN, FAIL = range(1, 5)


@dataclass(frozen=True)
class Outcome:
    """A check's status and utilisation in every case."""

    value: Value
    space: Space
    reads_temperature: bool = False

    @property
    def name(self) -> str:
        return self.value.name

    def of_kind(self, kind: str) -> Array:
        """Where the check is `advisory`, `detailing`, or ordinary for an empty kind."""
        kinds = [isinstance(d, Check) and d.kind == kind for d in self.value.definitions]
        return np.array(kinds)[self.value.branch]

    @cached_property
    def codes(self) -> Array:
        """The status in each case, as an index into `STATUSES`."""
        value = self.value
        failed = np.where(self.of_kind("advisory"), WARNING, FAIL).astype(np.int8)
        codes = np.where(value.data, np.int8(PASS), failed) * (value.state == KNOWN)
        codes = np.where(value.state == ABSENT, np.int8(OPEN), codes)
        return codes * self.space.existing(codes > 0)

    @cached_property
    def utilisation(self) -> Array:
        """Demand over capacity; NaN where the signs, or a temperature's zero, leave it no meaning."""
        if self.value.sides is None or self.reads_temperature:
            return np.full(self.codes.shape, np.nan)
        demand, capacity = self.value.sides
        meant = (demand >= 0) & (capacity > 0) & (self.codes > 0) & (self.codes != OPEN)
        with np.errstate(all="ignore"):
            return np.where(meant, demand / capacity, np.nan)

    @property
    def status(self) -> str:
        """The worst status of any case."""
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
    def ordinary_utilisation(self) -> Array:
        """The utilisation that may choose the governing case."""
        return np.where(self.of_kind(""), self.utilisation, np.nan)


def utilisation_text(ratio: float | None, holds: bool) -> str | None:
    """A utilisation rounded up to hundredths; a failure never shows 1.00, nor a pass more."""
    if ratio is None or (not holds and ratio <= 1 + 1e-13):
        return None
    if ratio > 1e12:
        return f"{ratio:.2e}"
    hundredths = math.ceil(ratio * 100 - 1e-9)
    return f"{(min(hundredths, 100) if holds else max(hundredths, 101)) / 100:.2f}"


def ratio_text(ratio: float | None) -> str | None:
    """The same for the greatest utilisation of several checks, which has no status of its own."""
    if ratio is None or math.isnan(ratio):
        return None
    return utilisation_text(ratio, holds=ratio <= 1 + NOISE)
