"""Lays a project's cases, lists and grids out as the axes of its arrays."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from calc.engine.arrays import EVERYWHERE, Array, Cell, along, at, compact, moved
from calc.language import model
from calc.limits import within
from calc.problems import Problems, located
from calc.project.entries import Entry, all_choices, default_entry, read_entries
from calc.project.model import Project, Typed

CASE = "case"
SEARCH, TRIAL = "search step", "what if"  # spare axes, for a search and for a variant
Grid = Mapping[str, Sequence[Entry]]


@dataclass(frozen=True)
class Extent:
    """The labels of one axis of the arrays."""

    name: str
    keys: Sequence[str]
    role: str  # case, input, grid, method or spare
    mask: Array = EVERYWHERE  # the labels that count, which may differ from case to case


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

    def labels(self, shape: tuple[int, ...], cell: Cell) -> dict[str, str]:
        """A cell's labels on the axes that an array of this shape varies over."""
        axes = zip(self.axes.values(), shape, cell, strict=False)
        return {axis.name: axis.keys[index] for axis, size, index in axes if size > 1}

    def cells_along(self, axes: tuple[str, ...], cell: Cell) -> list[Cell]:
        """The cell at each label of the axes that counts there."""
        cells = [cell]
        for name in axes:
            indices = range(len(self.axes[name].keys))
            cells = [moved(there, self.position(name), i) for there in cells for i in indices]
        return [there for there in cells if all(at(self.axes[name].mask, there) for name in axes)]

    def size(self) -> int:
        return math.prod(len(axis.keys) for axis in self.axes.values())

    def relabel(self, name: str, **changes: Any) -> None:
        """Gives an axis other `keys` or another `mask`."""
        self.axes[name] = replace(self.axes[name], **changes)

    def copy(self) -> "Space":
        return Space(dict(self.axes), dict(self.settings))


def lay_out(project: Project, grid: Grid, problems: Problems) -> tuple[Space, set[str]]:
    """The space of the project's cases, and the names of the inputs that couldn't be read."""
    columns, unreadable = _entries_by_case(project.without(*grid), problems)
    columns = {name: column for name, column in columns.items() if name not in grid}
    space = Space(
        {name: Extent(name, [e.key for e in entries], "grid") for name, entries in grid.items()}
    )
    space.axes[CASE] = Extent(CASE, [case.name for case in project.cases] or [""], "case")
    for name, column in columns.items():
        _fill_defaults(project, name, column)
        if keys := _listed_keys(project, name, column):
            space.axes[name] = Extent(name, keys, "input")
    for name in project.method.named(model.Axis):
        space.axes[name] = Extent(name, [""], "method")
    within("axes", space.rank, project.place)
    space.axes |= {name: Extent(name, [""], "spare") for name in (SEARCH, TRIAL)}
    within("cells", space.size(), project.place)
    for name, entries in grid.items():
        space.settings[name] = _setting(entries, space.spread(name, np.arange(len(entries))))
    for name, column in columns.items():
        space.settings[name] = _laid_out(space, name, column)
    return space, unreadable


def _fill_defaults(project: Project, name: str, column: list[list[Entry]]) -> None:
    """Where one case lists values, every other needs a label on that axis."""
    if any(len(entries) > 1 for entries in column) and not all(column):
        with located(project.cases[column.index([])].place):
            column[:] = [entries or [default_entry(project.method, name)] for entries in column]


def _listed_keys(project: Project, name: str, column: list[list[Entry]]) -> list[str]:
    """The labels of the input's own axis; none if it needs no axis."""
    keys = list(dict.fromkeys(entry.key for entries in column for entry in entries))
    every = any(field.every for field in project.method.inputs[name])
    return keys if len(keys) > 1 and (every or any(len(entries) > 1 for entries in column)) else []


def _entries_by_case(
    project: Project, problems: Problems
) -> tuple[dict[str, list[list[Entry]]], set[str]]:
    unreadable = set()

    def read(inputs: Mapping[str, Typed]) -> dict[str, list[Entry]]:
        entries = {}
        for name, typed in inputs.items():
            with problems.at(typed.place):
                entries[name] = read_entries(project, name, typed)
        unreadable.update(inputs.keys() - entries.keys())
        return entries

    shared = {
        name: [Entry(choice.value, choice.key) for choice in all_choices(project, name, every=True)]
        for name, fields in project.method.inputs.items()
        if any(field.every for field in fields)
    } | read(project.inputs)
    cases = [read(case.inputs) for case in project.cases] or [{}]
    named = set(shared).union(*cases)
    names = [name for name in project.method.inputs if name in named]
    columns = {name: [case.get(name, shared.get(name, [])) for case in cases] for name in names}
    return columns, unreadable


def _laid_out(space: Space, name: str, column: list[list[Entry]]) -> Setting:
    keys = {key: i for i, key in enumerate(space.axes[name].keys)} if name in space.axes else {}
    entries: list[Entry] = []
    numbers: dict[object, int] = {}
    index = np.full((len(column), len(keys) or 1), -1)
    for row, case_entries in enumerate(column):
        for entry in case_entries:
            # Cases that repeat one value share an entry, so that the value doesn't vary.
            number = numbers.setdefault((entry.key, entry.place is None), len(entries))
            entries += [entry] if number == len(entries) else []
            index[row, keys.get(entry.key, 0)] = number
    shape = [1] * space.rank
    shape[space.position(CASE)] = len(column)
    if keys:
        shape[space.position(name)] = len(keys)
        space.relabel(name, mask=compact(index.reshape(shape) >= 0))
    return _setting(entries, compact(index.reshape(shape)))


def _setting(entries: Sequence[Entry], index: Array) -> Setting:
    values = np.array([entry.value for entry in entries])
    given = np.array([entry.place is not None for entry in entries])
    return Setting(entries, index, values[index], compact(given[index] & (index >= 0)))
