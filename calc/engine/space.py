"""The axes that every array has, and what a project says of each input along them."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

import numpy as np

from calc.engine.arrays import EVERYWHERE, Array, Cell, along, at, compact, moved, projected
from calc.limits import within
from calc.problems import Place
from calc.project.entries import Entry

CASE = "case"
SEARCH, TRIAL = "search step", "what if"  # spare axes, for a search and for a variant
_SPARSENESS = 40  # the whole space is only ever a mask, which costs far less than a value


@dataclass(frozen=True)
class Extent:
    """The labels of one axis of the arrays."""

    name: str
    keys: Sequence[str]
    role: str  # case, input, grid, method or spare
    mask: Array = EVERYWHERE  # the labels that count, which may differ from case to case
    keys_by_case: Array | None = None  # of rows whose names differ from case to case

    def key(self, cell: Cell, position: int) -> str:
        """The cell's label; `position` is the axis's place in it."""
        by_case = self.keys_by_case
        return self.keys[cell[position]] if by_case is None else str(at(by_case, cell))


@dataclass(frozen=True)
class Setting:
    """What the project says of one input: an entry for each cell, or -1 for none."""

    entries: Sequence[Entry]
    index: Array
    data: Array
    given: Array

    def entry(self, cell: Cell) -> Entry | None:
        index = at(self.index, cell)
        return self.entries[index] if index >= 0 else None


@dataclass
class Space:
    """The axes that every array has, and what the project says of each input along them."""

    axes: dict[str, Extent] = field(default_factory=dict)
    settings: dict[str, Setting] = field(default_factory=dict)

    @property
    def rank(self) -> int:
        return len(self.axes)

    def position(self, name: str) -> int:
        """The axis's place in an array's shape."""
        return list(self.axes).index(name)

    def positions(self, *roles: str) -> tuple[int, ...]:
        """The places of the axes that have these roles."""
        return tuple(index for index, axis in enumerate(self.axes.values()) if axis.role in roles)

    def spread(self, name: str, values: object) -> Array:
        """The values, one for each label, as an array along the axis."""
        return along(values, self.position(name), self.rank)

    def domain(self) -> Array:
        """The cells that exist."""
        mask = EVERYWHERE
        for axis in self.axes.values():
            mask = mask & axis.mask
        return mask

    def existing(self, mask: Array) -> Array:
        """The cells of the mask that exist, in its own shape.

        Every axis has a label in every case, so those that the mask doesn't vary over can be left out.
        """
        if not mask.ndim:
            return mask
        exists, masks = mask, [axis.mask for axis in self.axes.values()]
        left = [position for position, own in enumerate(masks) if own.ndim]
        while met := [position for position in left if exists.shape[position] > 1]:
            exists = reduce(np.logical_and, (masks[position] for position in met), exists)
            left = [position for position in left if position not in met]
        return exists if exists.shape == mask.shape else projected(exists, mask.shape)

    def labels(self, shape: tuple[int, ...], cell: Cell) -> dict[str, str]:
        """A cell's labels on the axes that an array of this shape varies over."""
        axes = enumerate(zip(self.axes.values(), shape, strict=False))
        return {axis.name: axis.key(cell, position) for position, (axis, size) in axes if size > 1}

    def cells_along(self, axes: tuple[str, ...], cell: Cell) -> list[Cell]:
        """The cell at each label of the axes that counts there."""
        cells = [cell]
        for name in axes:
            indices = range(len(self.axes[name].keys))
            cells = [moved(there, self.position(name), i) for there in cells for i in indices]
        return [there for there in cells if all(at(self.axes[name].mask, there) for name in axes)]

    def size(self) -> int:
        return math.prod(len(axis.keys) for axis in self.axes.values())

    def weight(self, positions: Collection[int] = ()) -> int:
        """The cells that count towards memory, if values vary along only these of the method's axes."""
        axes = enumerate(self.axes.values())
        sizes = [len(axis.keys) for p, axis in axes if axis.role != "method" or p in positions]
        return max(math.prod(sizes), self.size() // _SPARSENESS)

    def limit_size(self, place: Place) -> None:
        """Refuses too many cells. A value needn't vary over all of the method's own axes at once."""
        within("cells", self.weight(), place)

    def relabel(self, name: str, **changes: Any) -> None:
        """Gives an axis other `keys` or another `mask`."""
        self.axes[name] = replace(self.axes[name], **changes)

    def widen(self, name: str, size: int) -> None:
        """Adds numbered labels to an axis of rows, with no entries at them."""
        axis, position = self.axes[name], self.position(name)
        numbers = [str(number) for number in range(len(axis.keys) + 1, size + 1)]

        def padded(array: Array, filler: Array) -> Array:
            shape = [len(numbers) if p == position else own for p, own in enumerate(array.shape)]
            return np.concatenate([array, np.broadcast_to(filler, shape)], position)

        by_case = axis.keys_by_case
        by_case = (
            None if by_case is None else padded(by_case, self.spread(name, np.array(numbers, str)))
        )
        self.relabel(name, keys=[*axis.keys, *numbers], keys_by_case=by_case)
        for column, setting in self.settings.items():
            if setting.index.ndim and setting.index.shape[position] > 1:
                self.settings[column] = setting_of(setting.entries, padded(setting.index, -1))

    def copy(self) -> "Space":
        return Space(dict(self.axes), dict(self.settings))


def setting_of(entries: Sequence[Entry], index: Array) -> Setting:
    """The setting in which each cell has the entry of its index."""
    values = np.array([entry.value for entry in entries])
    given = np.array([entry.place is not None for entry in entries])
    return Setting(entries, index, values[index], compact(given[index] & (index >= 0)))


def pick_axis(name: str) -> str:
    """The spare axis along which a picked input tries its values."""
    return f"pick of {name}"
