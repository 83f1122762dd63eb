"""The greatest value of one input before the first failure, for each cell of the other axes."""

from dataclasses import dataclass

import numpy as np

from calc.engine.arrays import Array, last_before_failure
from calc.sweeps.rows import SweptRows, concatenated
from calc.sweeps.sweep import Progress, Sweep


@dataclass(frozen=True)
class Greatest:
    """Each run's last row before its first failure where one is `found`, else that failure."""

    rows: SweptRows
    found: Array
    stoppers: Array  # the first failure's index into `rows.causes`; 0 if the grid ended first


def greatest(sweep: Sweep, name: str, progress: Progress | None = None) -> Greatest:
    """Finds the greatest passing `name`. It must be the grid's last input, so its runs stay in order."""
    others = [axis for axis in sweep.axes if axis != name]
    kept = [_boundaries(rows, others, name) for rows in sweep.chunks(progress)]
    pairs = _boundaries(concatenated(kept), others, name)
    last, following = pairs.taken(slice(0, None, 2)), pairs.taken(slice(1, None, 2))
    failure = np.where(last.stops, last.cause, following.cause * following.stops)
    return Greatest(last, ~last.stops, failure)


def _boundaries(rows: SweptRows, others: list[str], name: str) -> SweptRows:
    """Two rows of each run along `name`: the last before the first failure, and that failure.

    Where one of them is missing, the other stands for it.
    """
    order = np.lexsort([rows.labels[axis] for axis in (name, *reversed(others))])
    in_first_run = np.ones(len(rows), bool)
    for axis in others:
        in_first_run &= rows.labels[axis] == rows.labels[axis][order[0]]
    runs = order.reshape(-1, in_first_run.sum())
    pair = last_before_failure(rows.stops[runs], 1) + np.array([0, 1])
    return rows.taken(np.take_along_axis(runs, pair.clip(0, runs.shape[1] - 1), 1).ravel())
