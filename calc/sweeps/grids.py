"""Reads a grid: `A,B,C`, `from:to:step`, or a bare name for all of an input's choices."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import overload

import numpy as np

from calc.engine.arrays import Array
from calc.limits import within
from calc.problems import Place, located, refusal
from calc.project.entries import (
    Entry,
    all_choices,
    declared_unit,
    input_meant,
    known_input,
    read_entries,
)
from calc.project.model import Project, Typed
from calc.units import Unit
from calc.units.reading import Reading, read_quantity


@dataclass(frozen=True)
class _SteppedGrid(Sequence[Entry]):
    """Made as they are asked for, so that a long grid costs no memory."""

    first: Decimal
    step: Decimal
    indices: range
    unit: Unit
    place: Place

    def __len__(self) -> int:
        return len(self.indices)

    def __iter__(self) -> Iterator[Entry]:
        return map(self._entry, self.indices)

    @overload
    def __getitem__(self, index: int) -> Entry: ...
    @overload
    def __getitem__(self, index: slice) -> list[Entry]: ...
    def __getitem__(self, index: int | slice) -> Entry | list[Entry]:
        picked = self.indices[index]
        return self._entry(picked) if isinstance(picked, int) else list(map(self._entry, picked))

    def _entry(self, index: int) -> Entry:
        return _entry((self.first + self.step * index).normalize() + 0, self.unit, self.place)


def _entry(number: Decimal, unit: Unit, place: Place) -> Entry:
    amount = float(number)
    return Entry(unit.to_si(amount), f"{amount:.12g}", place, Reading(number, unit))


def read_grid(project: Project, text: str, place: Place) -> tuple[str, Sequence[Entry]]:
    """Reads `name=values` into the input's name, as the method spells it, and its entries."""
    name, equals, values = (part.strip() for part in text.partition("="))
    name = input_meant(project.method, name)
    with located(place):
        known_input(project.method, name)
        if not equals and not all_choices(project, name):
            raise refusal("grid_needs_values", name=name)
        if ":" in values and project.method.kinds[name].sort == "number":
            return name, _stepped(project, name, values, place)
        texts = list(filter(None, map(str.strip, values.split(";" if ";" in values else ","))))
        return name, listed_grid(project, name, texts if equals else ["all"], place)


def listed_grid(project: Project, name: str, texts: Sequence[str], place: Place) -> list[Entry]:
    """Reads an input's entries from texts; a bare number is in the input's unit."""
    with located(place):
        known_input(project.method, name)
    unit = declared_unit(project.method, name)
    return read_entries(project, name, Typed(tuple(texts), place, str(unit)))


def numeric_grid(project: Project, name: str, numbers: Array, place: Place) -> list[Entry]:
    """Makes entries of numbers in the input's unit. As texts they would be slower to read than to sweep."""
    with located(place):
        known_input(project.method, name)
    is_plain = project.method.kinds[name].sort == "number" and not all_choices(project, name)
    if not (is_plain and numbers.size and np.isfinite(numbers).all()):
        return listed_grid(project, name, list(map(str, numbers.flat)), place)
    unit = declared_unit(project.method, name)
    entries = (_entry(Decimal(str(number)), unit, place) for number in numbers.flat)
    return list({entry.key: entry for entry in entries}.values())


def _stepped(project: Project, name: str, text: str, place: Place) -> Sequence[Entry]:
    unit = declared_unit(project.method, name)
    readings = [read_quantity(part, unit, unit) for part in text.split(":")]
    if len(readings) != 3:
        raise refusal("bad_grid", text=text)
    first, last = (_number_in(unit, reading) for reading in readings[:2])
    step = _number_in(unit, readings[2], is_step=True)
    if not step or (last - first) / step < 0:
        raise refusal("bad_grid", text=text)
    within("cells", count := math.floor((last - first) / step) + 1)
    return _SteppedGrid(first, step, range(count), unit, place)


def _number_in(unit: Unit, reading: Reading, *, is_step: bool = False) -> Decimal:
    """A step of temperatures is a difference, which knows nothing of a scale's zero."""
    if reading.unit == unit:
        return reading.number
    shift = 0 if is_step else (reading.unit.offset - unit.offset) / unit.factor
    amount = float(reading.number) * reading.unit.factor / unit.factor + shift
    return Decimal(f"{round(amount, 10) if shift else amount:.14g}")
