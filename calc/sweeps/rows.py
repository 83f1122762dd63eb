"""The cells of a sweep, as parallel columns."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from calc.engine.arrays import Array
from calc.engine.checks import FAIL
from calc.engine.ranking import VERDICTS
from calc.sweeps.caveats import Caveat, Reach
from calc.units import Unit

INVALID = FAIL + 1
VERDICT_NAMES = (*(VERDICTS.get(code, "") for code in range(INVALID)), "invalid")


@dataclass
class Tally:
    """What a sweep's chunks have shown so far. The dicts of None are sets that keep their order."""

    counted_checks: dict[str, None] = field(default_factory=dict)
    open_checks: dict[str, None] = field(default_factory=dict)
    units: dict[str, Unit] = field(default_factory=dict)  # the first found, so a column keeps one
    passing: Reach = field(default_factory=Reach)  # the rows that neither fail nor are invalid
    caveats: dict[Caveat, Reach] = field(default_factory=dict)  # among those rows
    causes: list[str] = field(default_factory=lambda: [""])
    _numbers: dict[str, int] = field(default_factory=lambda: {"": 0})

    def number_of(self, cause: str) -> int:
        """Returns a cause's index into `causes`, adding it if it is new."""
        if cause not in self._numbers:
            self._numbers[cause] = len(self.causes)
            self.causes.append(cause)
        return self._numbers[cause]


@dataclass(frozen=True)
class SweptRows:
    """Rows of a sweep, an array to a column. Texts are held as numbers, which are cheaper to move."""

    labels: dict[str, Array]  # by axis: indices into its keys
    values: dict[str, Array]  # in SI; NaN, or None, where there is none
    utilisation: Array
    verdict: Array  # an index into VERDICT_NAMES
    cause: Array  # an index into `causes`
    causes: Sequence[str]
    caveats: dict[Caveat, Array]  # whether each applies to the row

    def __len__(self) -> int:
        return len(self.verdict)

    @property
    def stops(self) -> Array:
        """Where a row fails or is invalid."""
        return self.verdict >= FAIL

    def cause_at(self, index: int) -> str:
        """Returns the governing check, or why the row is invalid."""
        return self.causes[int(self.cause[index])]

    def taken(self, index: Array) -> "SweptRows":
        """Returns the rows that a NumPy index picks."""
        return replace(
            self,
            labels={name: column[index] for name, column in self.labels.items()},
            values={name: column[index] for name, column in self.values.items()},
            utilisation=self.utilisation[index],
            verdict=self.verdict[index],
            cause=self.cause[index],
            caveats={caveat: column[index] for caveat, column in self.caveats.items()},
        )


def concatenated(parts: Sequence[SweptRows]) -> SweptRows:
    first = parts[0]
    return replace(
        first,
        labels={name: np.concatenate([p.labels[name] for p in parts]) for name in first.labels},
        values={name: np.concatenate([p.values[name] for p in parts]) for name in first.values},
        utilisation=np.concatenate([part.utilisation for part in parts]),
        verdict=np.concatenate([part.verdict for part in parts]),
        cause=np.concatenate([part.cause for part in parts]),
        caveats={c: np.concatenate([p.caveats[c] for p in parts]) for c in first.caveats},
    )
