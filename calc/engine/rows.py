"""Lays a `{rows}` table out as an axis, with each column as an input along it."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from calc.engine.arrays import Array
from calc.engine.space import CASE, Extent, Setting, Space, setting_of
from calc.problems import CalcError, Problem, Problems
from calc.project.entries import Entry, read_cell
from calc.project.model import Project, TypedRow
from calc.wording import phrase

_Tables = list[Sequence[TypedRow]]  # one for each case, or one for all


def lay_out_rows(project: Project, name: str, space: Space, problems: Problems) -> set[str]:
    """Gives the axis its labels and the columns their settings. Returns the columns that can't be read."""
    shared = project.rows.get(name, ())
    tables: _Tables = [case.rows.get(name, shared) for case in project.cases] or [shared]
    tables = tables[:1] if all(table is tables[0] for table in tables) else tables
    size = max(2, *map(len, tables))  # an array can't show that it varies over a single label
    shape = [1] * space.rank
    shape[space.position(CASE)] = len(tables)
    counts = np.reshape([len(table) for table in tables], shape)
    space.settings[name] = Setting([], np.full(shape, -1), counts, counts > 0)
    shape[space.position(name)] = size
    labels = np.reshape([_labels(table, size) for table in tables], shape)
    is_shared = len(tables) == 1
    keys = labels.ravel().tolist() if is_shared else _labels((), size)
    space.axes[name] = Extent(name, keys, "method", keys_by_case=None if is_shared else labels)
    unreadable = set()
    for column in (n for n, found in project.method.row_columns.items() if found.rows == name):
        before = len(problems)
        entries, index = _entries(project, column, tables, size, problems)
        unreadable |= {column} if len(problems) > before else set()
        if entries:
            space.settings[column] = setting_of(entries, index.reshape(shape))
    return unreadable


def _labels(table: Sequence[TypedRow], size: int) -> list[str]:
    """A row's name, else its number. A repeated name gets the number too."""
    names = [row.name for row in table] + [""] * (size - len(table))
    counts = Counter(name or str(number) for number, name in enumerate(names, 1))
    return [
        (name if counts[name] == 1 else f"{name} ({number})") if name else str(number)
        for number, name in enumerate(names, 1)
    ]


def _entries(
    project: Project, column: str, tables: _Tables, size: int, problems: Problems
) -> tuple[list[Entry], Array]:
    entries: list[Entry] = []
    index = np.full((len(tables), size), -1)
    for case, table in enumerate(tables):
        for number, row in enumerate(table):
            try:
                entries += (
                    [read_cell(project, column, row.cells[column])] if column in row.cells else []
                )
            except CalcError as error:
                facts = {"row": row.name or number + 1, "column": column}
                problems += [
                    Problem(problem.place, phrase("in_cell", cause=problem.cause, **facts))
                    for problem in error.problems
                ]
            else:
                index[case, number] = len(entries) - 1 if column in row.cells else -1
    return entries, index
