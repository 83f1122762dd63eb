"""Finds a table's rows for arrays of keys, and interpolates between them."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from calc.engine.arrays import NOISE, Array
from calc.language.tables import Table, comparable

_BLANKS = {"number": np.nan, "text": "", "truth": False}


@dataclass(frozen=True)
class Corners:
    """For each cell, the rows at the corners around it (-1 for none) and their weights."""

    rows: Array
    weights: Array
    outside: dict[str, Array]  # by key: below or above the table, where that is an error

    def missing(self) -> Array:
        """Where the table has no row for the keys."""
        return ((self.rows < 0) & (self.weights > 0)).any(axis=0)


@dataclass(frozen=True)
class _Group:
    """The rows that share their exact keys, as a grid over the ranged ones."""

    ticks: list[Array]
    rows: Array


def find(table: Table, arguments: list[Array]) -> Corners:
    """The rows around the keys in each cell."""
    keys = dict(zip(table.keys, arguments, strict=True))
    shape = np.broadcast_shapes(*(argument.shape for argument in arguments))
    corners = 2 ** len(table.ranged)
    rows, weights = np.full((corners, *shape), -1), np.zeros((corners, *shape))
    weights[0] = 1
    outside = {key: np.zeros(shape, bool) for key in table.ranged}
    for mask, group in _groups_met(table, keys):
        mask = np.broadcast_to(mask, shape)
        spans = []
        for key, ticks in zip(table.ranged, group.ticks, strict=True):
            *span, outside[key][mask] = _span(
                table, key, ticks, np.broadcast_to(keys[key], shape)[mask]
            )
            spans.append(span)
        for corner, sides in enumerate(product((0, 1), repeat=len(spans))):
            ends = list(zip(spans, sides, strict=True))
            rows[corner, ...][mask] = group.rows[tuple(span[side] for span, side in ends)]
            shares = [span[2] if side else 1 - span[2] for span, side in ends]
            weights[corner, ...][mask] = np.prod(shares, axis=0)
    return Corners(rows, weights, outside)


def read(table: Table, column: str, found: Corners) -> tuple[Array, Array]:
    """The column's values, and where a cell that they need is empty."""
    cells, filled = _column(table, column)
    empty = (~filled[found.rows] & (found.weights > 0)).any(axis=0)
    if not table.interpolated:
        return np.asarray(cells[found.rows[0]]), empty
    return np.where(found.weights > 0, cells[found.rows] * found.weights, 0).sum(axis=0), empty


def _groups_met(table: Table, keys: dict[str, Array]) -> list[tuple[Array, _Group]]:
    met: list[tuple[tuple[object, ...], Array]] = [((), np.True_)]
    groups = _groups(table)
    for depth, key in enumerate(k for k in table.keys if k not in table.ranged):
        known = {identity[: depth + 1] for identity in groups}
        met = [
            (longer, mask & (keys[key] == value))
            for identity, mask in met
            for value in np.unique(keys[key]).tolist()
            if (longer := (*identity, comparable(value))) in known
        ]
    return [(mask, groups[identity]) for identity, mask in met]


def _span(table: Table, key: str, ticks: Array, x: Array) -> tuple[Array, Array, Array, Array]:
    """The ticks below and above, the share of the upper one, and where `x` is out of range."""
    slack = NOISE * np.abs(x)
    low = np.clip(np.searchsorted(ticks, x + slack, side="right") - 1, 0, len(ticks) - 1)
    high = np.minimum(low + 1, len(ticks) - 1)
    between = (high > low) & (x - slack > ticks[low]) & (key in table.interpolated)
    share = np.where(between, (x - ticks[low]) / np.where(between, ticks[high] - ticks[low], 1), 0)
    below = (x + slack < ticks[0]) & (not table.holds_below)
    above = (x - slack > ticks[-1]) & (not table.holds_above)
    return low, high, share, below | above


@lru_cache(maxsize=256)
def _groups(table: Table) -> dict[tuple[object, ...], _Group]:
    members: dict[tuple[object, ...], list[int]] = {}
    for index, row in enumerate(table.rows):
        exact = tuple(comparable(row.value(key)) for key in table.keys if key not in table.ranged)
        members.setdefault(exact, []).append(index)
    return {exact: _group(table, indices) for exact, indices in members.items()}


def _group(table: Table, indices: list[int]) -> _Group:
    columns = [_column(table, key)[0][indices] for key in table.ranged]
    ticks = [np.unique(column) for column in columns]
    rows = np.full([len(marks) for marks in ticks], -1)
    rows[tuple(map(np.searchsorted, ticks, columns))] = indices if ticks else indices[0]
    return _Group(ticks, rows)


@lru_cache(maxsize=1024)
def _column(table: Table, column: str) -> tuple[Array, Array]:
    """The cells, and which are filled. One blank more answers for the row -1."""
    values = [row.value(column) for row in table.rows] + [None]
    blank = _BLANKS[table.columns[column].sort]
    filled = np.array([value is not None for value in values])
    return np.array([blank if value is None else value for value in values]), filled
