"""A sweep as a flat table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from calc.engine.arrays import Array
from calc.engine.space import CASE
from calc.sweeps.greatest import greatest
from calc.sweeps.rows import INVALID, VERDICT_NAMES, SweptRows
from calc.sweeps.sweep import Progress, Sweep

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class FlatColumn:
    """A column of the table. With an `index`, its cells repeat a few `values`, each converted once."""

    values: Array
    index: Array | None = None

    def cells(self) -> Array:
        return self.values if self.index is None else self.values[self.index]


Columns = dict[str, FlatColumn]


def sweep_columns(
    sweep: Sweep, searched: str = "", progress: Progress | None = None
) -> Iterator[Columns]:
    """Yields the table in parts. `searched` is the input of `--greatest`, which is the grid's last."""
    if searched:
        yield _greatest_columns(sweep, searched, progress)
    else:
        yield from (_columns(sweep, rows) for rows in sweep.chunks(progress))


def sweep_frame(sweep: Sweep, searched: str = "") -> "DataFrame":
    """Returns the whole table as a DataFrame, with the provisos in its `attrs`."""
    from pandas import DataFrame, Series

    def series(column: FlatColumn) -> Array:
        if column.index is None or column.values.dtype.kind == "f":
            return column.cells()
        texts = Series(column.values).array
        return texts.repeat(len(column.index)) if len(texts) == 1 else texts[column.index]

    columns = _greatest_columns(sweep, searched) if searched else _columns(sweep, sweep.rows())
    frame = DataFrame({heading: series(column) for heading, column in columns.items()}, copy=False)
    frame.attrs["provisos"] = sweep.provisos()
    return frame


def _greatest_columns(sweep: Sweep, searched: str, progress: Progress | None = None) -> Columns:
    best = greatest(sweep, searched, progress)
    columns, heading = _columns(sweep, best.rows), _heading(sweep, searched)
    cells = columns[heading].cells()
    empty: Array = np.nan if cells.dtype.kind == "f" else None
    return columns | {heading: FlatColumn(np.where(best.found, cells, empty))}


def _columns(sweep: Sweep, rows: SweptRows) -> Columns:
    columns = {
        _heading(sweep, axis): _labels(sweep, axis, rows.labels[axis]) for axis in sweep.axes
    }
    for name, values in rows.values.items():
        if name not in sweep.axes:
            shown = sweep.unit(name).all_from_si(values) if values.dtype.kind == "f" else values
            columns[_heading(sweep, name)] = FlatColumn(shown)
    return columns | {
        "utilisation": FlatColumn(rows.utilisation),
        "verdict": FlatColumn(np.array(VERDICT_NAMES, dtype=object), rows.verdict),
        "reason": _used(rows.causes, rows.cause * (rows.verdict == INVALID), object),
    }


def _labels(sweep: Sweep, axis: str, index: Array) -> FlatColumn:
    is_number = axis != CASE and sweep.project.method.kinds[axis].sort == "number"
    return _used(sweep.keys(axis), index, float if is_number else object)


def _used(texts: Sequence[str], index: Array, dtype: type) -> FlatColumn:
    """Only the run of texts that the rows reach, since a chunk may be a small part of a long grid."""
    first, last = int(index.min()), int(index.max())
    values: Array = np.array(texts[first : last + 1], dtype=dtype)
    return FlatColumn(values, index - first if first else index)


def _heading(sweep: Sweep, name: str) -> str:
    unit = None if name == CASE else sweep.unit(name)
    return f"{name} [{unit}]" if unit else name
