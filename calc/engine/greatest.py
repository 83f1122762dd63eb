"""The greatest value of one input before the first failure, for each cell of the other axes."""

from dataclasses import dataclass

import numpy as np

from calc.engine.arrays import Array
from calc.engine.rows import Rows, concatenated
from calc.engine.sweep import Progress, Sweep


@dataclass(frozen=True)
class Greatest:
    """`rows` has the last row before the first failure where one is `found`, else that failure."""

    rows: Rows
    found: Array
    stoppers: Array  # the first failure's index into `rows.causes`; 0 if the grid ended first


def greatest(sweep: Sweep, name: str, progress: Progress | None = None) -> Greatest:
    """`name` is the grid's last input, so a chunk holds whole runs of it, or consecutive parts of one."""
    others = [axis for axis in sweep.axes if axis != name]
    kept = [_boundaries(rows, others, name) for rows in sweep.chunks(progress)]
    rows, last, first_stop = _runs(concatenated(kept), others, name)
    stopped = first_stop >= 0
    return Greatest(
        rows.taken(np.where(last >= 0, last, first_stop)),
        last >= 0,
        np.where(stopped, rows.cause[first_stop], 0),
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
