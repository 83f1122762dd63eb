"""Tables of values by case."""

import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from docutils import nodes as docutils

from calc.derivation.numbers import number_text, unit_text
from calc.engine.arrays import ABSENT, Cell, at, cells_where, first_cell, own_cell, projected
from calc.engine.space import CASE
from calc.engine.values import Ref
from calc.language import model, tree
from calc.note import nodes
from calc.note.cases import capitalised
from calc.note.nodes import Content
from calc.note.note import Note
from calc.note.shown import MOST_CASE_LINES, MOST_TABULATED

_MOST_COLUMNS = 8
_Item = TypeVar("_Item")
_Axes = tuple[int, ...]


def in_even_parts(items: list[_Item], most: int) -> list[list[_Item]]:
    """Splits the items into the fewest parts of nearly equal length."""
    parts = np.array_split(np.arange(len(items)), math.ceil(len(items) / most)) if items else []
    return [[items[index] for index in part] for part in parts]


def value_tables(
    note: Note, names: Sequence[str], title: str, *, together: bool = True
) -> list[docutils.table]:
    """Returns tables with a row a case. Unless `together`, values that vary differently stand apart."""
    names = [name for name in names if name in note.shown.refs]
    groups = [names] if together else _grouped(note, names)
    return [table for group in groups for table in _by_rows(note, group, title)]


def _grouped(note: Note, names: list[str]) -> list[list[str]]:
    groups: dict[frozenset[int], list[str]] = {}
    for name in names:
        groups.setdefault(frozenset(note.result.varying(name)), []).append(name)
    for axes in sorted(groups, key=len):  # a column or two rides along in a table that has its rows
        if len(groups[axes]) < 4 and (wider := [other for other in groups if other > axes]):
            host = min(wider, key=len)
            groups[host] = sorted(groups[host] + groups.pop(axes), key=names.index)
    return list(groups.values())


def envelope_tables(note: Note, names: Sequence[str], title: str) -> list[docutils.table]:
    """Returns tables of each project case's greatest values over the method's own axes."""
    names = [name for name in names if name in note.shown.refs]
    own = note.result.space.positions("method")
    cells = _cells(note, names, own) if names else []
    if len(cells) <= MOST_CASE_LINES:
        return [_by_columns(note, names, title, cells, own)] if cells else []
    differing = [name for name in names if set(note.result.varying(name)) - set(own)]
    constant = [name for name in names if name not in differing]
    by_case = _by_rows(note, differing, note.say("titled_by_case", title=title), own)
    return envelope_tables(note, constant, title) + by_case


def _cells(note: Note, names: Sequence[str], without: _Axes) -> list[Cell]:
    """The cases that the names tell apart; none if there are too many."""
    result, shape = note.result, note.cases.shape(names, without)
    present = np.logical_or.reduce(
        [projected(result.present(n) & result.domain, shape) for n in names]
    )
    return list(cells_where(present, result.space.rank)) if present.sum() <= MOST_TABULATED else []


def _by_rows(note: Note, names: list[str], title: str, without: _Axes = ()) -> list[docutils.table]:
    tables = []
    for part in in_even_parts(names, _MOST_COLUMNS):
        positions = note.cases.telling(*part, without=without)
        head = [*(_axis_heading(note, p) for p in positions), *(_heading(note, n) for n in part)]
        body = [
            [
                *(note.cases.text(position, cell[position], bare=True) for position in positions),
                *(_entry(note, name, cell, without) for name in part),
            ]
            for cell in _cells(note, part, without)
        ]
        if body:
            tables.append(nodes.table(title, [head], body, "l" * len(positions) + "c" * len(part)))
    return tables


def _by_columns(
    note: Note, names: list[str], title: str, cells: list[Cell], without: _Axes
) -> docutils.table:
    positions = note.cases.telling(*names, without=without)
    labels = (capitalised(note.cases.label(positions, cell)) for cell in cells)
    head = [note.say("column_quantity"), *(label or note.say("column_value") for label in labels)]
    body = [
        [_described(note, name), *(_entry(note, name, c, without, with_unit=True) for c in cells)]
        for name in names
    ]
    return nodes.table(title, [head], body, "l" + "c" * len(cells))


def _axis_heading(note: Note, position: int) -> str:
    name = note.cases.axes[position].name
    return note.say("column_case") if name == CASE else note.words.title(name)


def _heading(note: Note, name: str) -> Content:
    definition = note.shown.definition(name)
    if isinstance(definition, model.Check) or not note.symbols.is_symbolic(definition):
        return note.words.title(name)
    unit = unit_text(note.lines.digits.unit(name), note.language)
    return [nodes.math(note.symbols.symbol(name)), f", {unit}" if unit else ""]


def _described(note: Note, name: str) -> Content:
    definition = note.shown.definition(name)
    if not note.symbols.is_symbolic(definition):
        return note.words.title(name)
    return [
        definition.description and f"{note.words.title(name)} ",
        nodes.math(note.symbols.symbol(name)),
    ]


def _entry(
    note: Note, name: str, cell: Cell, without: _Axes, *, with_unit: bool = False
) -> Content:
    ref = _greatest(note, name, cell, without)
    if ref is None or ref not in note.links.keys:
        is_absent = at(note.result.values[name].state, cell) == ABSENT
        return note.say("is_not_given") if is_absent else "—"
    if name in note.result.checks:
        return _check_entry(note, ref)
    value, label = note.lines.value(ref), note.lines.label(name, note.steps[ref].value)
    if isinstance(value, tree.Number) and not (with_unit or label):
        return nodes.linked(number_text(value.digits, note.language), note.links.target(ref))
    return nodes.linked(note.lines.text(ref), note.links.target(ref))


def _check_entry(note: Note, ref: Ref) -> Content:
    status = note.result.checks[ref.name].status_at(ref.cell)
    text = nodes.linked(
        note.words.utilisation(ref) or note.say(f"status_{status}"), note.links.target(ref)
    )
    return text if status == "pass" else nodes.cell(nodes.strong(text, " !"), classes=[status])


def _greatest(note: Note, name: str, cell: Cell, over: _Axes) -> Ref | None:
    """The step at the cell, or the greatest one along some axes."""
    if not set(over) & set(note.result.varying(name)):
        return note.shown.known_at(name, cell)
    result = note.result
    if name in result.checks:
        cells = result.space.cells_along(tuple(note.cases.axes[p].name for p in over), cell)
        refs = filter(None, (note.shown.known_at(name, there) for there in cells))
        known = [ref.cell for ref in refs]
        return Ref(name, result.ranking.worst_of(name, known)) if known else None
    size = np.where(result.present(name) & result.domain, result.values[name].magnitude, -1)
    start = own_cell(size, cell)
    along = size[tuple(slice(None) if p in over else slice(i, i + 1) for p, i in enumerate(start))]
    best = first_cell(along == along.max(), len(cell))
    there = tuple(best[p] if p in over else index for p, index in enumerate(cell))
    return note.steps.ref(name, there) if along.max() >= 0 else None
