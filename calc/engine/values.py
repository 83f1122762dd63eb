"""What the evaluation holds for each name."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from calc.engine.arrays import KNOWN, Array, Cell, at, own_cell
from calc.engine.beam_mechanics import Beams
from calc.language.model import Definition, Kind
from calc.problems import Problem
from calc.units import PURE, Unit


@dataclass(frozen=True)
class Value:
    """A name's value in all cases. `data` is in SI, and means nothing where `state` isn't KNOWN."""

    name: str
    kind: Kind
    definitions: list[Definition]
    data: Array
    state: Array = KNOWN
    branch: Array = field(default_factory=lambda: np.int16(0))  # the definition in force
    unit: Unit = PURE
    sides: tuple[Array, Array] | None = None  # a check's demand and capacity
    beams: dict[int, Beams] = field(default_factory=dict)  # by branch

    @property
    def magnitude(self) -> Array:
        return np.abs(self.data) if self.data.dtype.kind == "f" else np.float64(0)

    def definition(self, cell: Cell) -> Definition:
        """The definition in force in the cell."""
        return self.definitions[int(at(self.branch, cell))]

    def cell(self, cell: Cell) -> Cell:
        """The cell with 0 on the axes that the value doesn't vary over."""
        return own_cell(self.data, cell)


@dataclass(frozen=True)
class Fault:
    """Cells that can't be calculated. It stops a build, but only marks a sweep's cell."""

    name: str
    mask: Array
    describe: Callable[[Cell], Problem]
    shape: tuple[int, ...] = ()  # of the cause, which is coarser than the mask's

    def reworded(self, reword: Callable[[Problem, Cell], Problem]) -> "Fault":
        """The same fault with another description."""
        return replace(self, describe=lambda cell: reword(self.describe(cell), cell))


def blank(kind: Kind) -> Array:
    """What stands in an array where there is no value."""
    return {"text": np.asarray(""), "truth": np.False_}.get(kind.sort, np.float64("nan"))


class Ref(NamedTuple):
    """One name in one case."""

    name: str
    cell: Cell
