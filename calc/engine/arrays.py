"""A value is a scalar, or an array with a dimension for every axis and size 1 where it is constant."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from calc.language.functions import NOISE as NOISE

Array = Any  # an ndarray or a NumPy scalar; NumPy's own types can't say "either"
Cell = tuple[int, ...]

EVERYWHERE, NOWHERE = np.True_, np.False_

# The state of a value in a cell.
KNOWN, ABSENT, BROKEN, INAPPLICABLE = map(np.int8, range(4))


def anywhere(mask: Array) -> bool:
    """Whether the mask holds in some cell."""
    return bool(mask.any() if mask.ndim else mask)


def own_cell(array: Array, cell: Cell) -> Cell:
    """The cell with 0 on each axis that the array doesn't vary over."""
    if not array.ndim:
        return (0,) * len(cell)
    return tuple(index if size > 1 else 0 for index, size in zip(cell, array.shape, strict=True))


def at(array: Array, cell: Cell) -> Any:
    """The array's element in a cell, as a Python value."""
    return (array[own_cell(array, cell)] if array.ndim else array).item()


def along(values: Any, position: int, rank: int) -> Array:
    """The values as an array that varies over one axis."""
    array = np.asarray(values)
    return array.reshape([-1 if index == position else 1 for index in range(rank)])


def moved(cell: Cell, position: int, index: int) -> Cell:
    """The cell with another index on one axis."""
    return (*cell[:position], index, *cell[position + 1 :])


def compact(array: Array) -> Array:
    """The array without the axes that it is constant along."""
    for position in range(array.ndim):
        if array.shape[position] > 1 and (array == (first := array.take([0], position))).all():
            array = first
    return array.reshape(())[()] if array.size == 1 else array


def projected(mask: Array, shape: tuple[int, ...]) -> Array:
    """Whether the mask holds anywhere within each cell of a coarser shape."""
    if mask.ndim:
        coarse = tuple(i for i in range(mask.ndim) if not shape or shape[i] == 1)
        mask = mask.any(axis=coarse, keepdims=bool(shape))
    return np.broadcast_to(mask, shape)


def cells_where(mask: Array, rank: int) -> Iterator[Cell]:
    """The cells in which the mask holds, in order."""
    if not mask.ndim:
        return iter([(0,) * rank] if mask else [])
    return map(tuple, np.argwhere(mask).tolist())


def first_cell(mask: Array, rank: int) -> Cell:
    """The first cell in which the mask holds."""
    return (
        tuple(map(int, np.unravel_index(mask.argmax(), mask.shape))) if mask.ndim else (0,) * rank
    )


def equal(left: Array, right: Array) -> Array:
    """Where the two differ only by noise."""
    return np.abs(left - right) <= NOISE * np.abs(right)


def last_before_failure(failing: Array, position: int) -> Array:
    """Along one axis, the index of the last step before the first that fails; -1 if that is the first."""
    first = failing.argmax(position, keepdims=True)
    return np.where(failing.any(position, keepdims=True), first, failing.shape[position]) - 1
