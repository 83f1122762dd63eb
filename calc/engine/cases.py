"""Lays a project's cases, lists and grids out as the axes of its arrays."""

from collections.abc import Mapping, Sequence

import numpy as np

from calc.engine.arrays import compact
from calc.engine.rows import lay_out_rows
from calc.engine.space import CASE, SEARCH, TRIAL, Extent, Setting, Space, pick_axis, setting_of
from calc.language import model
from calc.limits import within
from calc.problems import Problems, located, refusal
from calc.project.entries import Entry, all_choices, default_entry, read_entries
from calc.project.model import Project, Typed

Grid = Mapping[str, Sequence[Entry]]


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
    picked = (
        name for name, found in project.method.inputs.items() if any(f.is_picked for f in found)
    )
    space.axes |= {
        name: Extent(name, [""], "spare") for name in (SEARCH, TRIAL, *map(pick_axis, picked))
    }
    within("axes", space.rank - 10, project.place)
    for name in project.method.rows:
        unreadable |= lay_out_rows(project, name, space, problems)
    space.limit_size(project.place)
    for name, entries in grid.items():
        space.settings[name] = setting_of(entries, space.spread(name, np.arange(len(entries))))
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
                found = read_entries(project, name, typed)
                whys = [f.single for f in project.method.inputs[name] if f.single is not None]
                if whys and len(typed.texts) > 1:
                    raise refusal("list_refused", name=name, why=whys[0] and f"; {whys[0]}")
                entries[name] = found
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
    return setting_of(entries, compact(index.reshape(shape)))
