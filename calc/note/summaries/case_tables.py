"""A chapter's table of cases: the values of the lines that were worked in only one."""

import math
from collections.abc import Sequence
from functools import reduce
from itertools import groupby
from operator import itemgetter

import numpy as np
from docutils import nodes as docutils

from calc.engine.arrays import Array, Cell, cells_where, first_cell, own_cell, projected
from calc.engine.ranking import precedence
from calc.engine.space import CASE
from calc.engine.values import Ref
from calc.note import nodes
from calc.note.nodes import Content, Inline
from calc.note.note import Note
from calc.note.summaries.cells import (
    axis_heading,
    citing,
    entry_at,
    formula_numbers,
    heading,
    labelled_rows,
)
from calc.note.summaries.values import in_even_parts, tabulated_together

_MOST_COLUMNS = 12  # with the labels'
_MOST_ROWS = 24  # past that, a row is the governing one of several cases
_MOST_TURNED = 8  # cases, which may then be the columns
_LABEL_LINE = 30  # characters; a longer label wraps in a wide table
_IN_BANNER = 2  # outer axes
_MOST_UNDER_BANNERS = 13  # columns, with the inner labels'


def case_tables(note: Note, names: Sequence[str], title: str) -> list[docutils.table]:
    """Returns one table, unless the values vary too differently or are too many for it."""
    telling = [n for n in names if note.relevance.original(n) not in names and _differs(note, n)]
    return [table for group in _grouped(note, telling) for table in _tables(note, group, title)]


def _differs(note: Note, name: str) -> bool:
    """A value that is the same in every case is told by its worked line."""
    value, present = note.result.values[name], note.result.present(name)
    is_amount = value.kind.sort == "number" and name not in note.result.checks
    return not (is_amount and present.all() and np.ptp(value.data) == 0)


def _present(note: Note, names: Sequence[str]) -> Array:
    return tabulated_together(note, names, note.cases.shape(names))


def _grouped(note: Note, names: list[str]) -> list[list[str]]:
    """Values that vary alike stand together; two groups join where that makes the page shorter."""
    by_axes: dict[frozenset[int], list[str]] = {}
    for name in names:
        by_axes.setdefault(frozenset(note.result.varying(name)), []).append(name)
    groups: list[list[str]] = []
    for axes in sorted(by_axes, key=len, reverse=True):
        own = by_axes[axes]
        savings = [_height(note, g) + _height(note, own) - _height(note, g + own) for g in groups]
        if savings and max(savings) >= 0:
            groups[savings.index(max(savings))] += own
        else:
            groups.append(own)
    ordered = (sorted(group, key=names.index) for group in groups)
    return sorted(ordered, key=lambda group: names.index(group[0]))


def _height(note: Note, names: list[str]) -> float:
    """In rows; a caption and a head take about five."""
    count = len(_listed(note, names, _present(note, names)))
    upright = math.ceil(len(names) / _room(note, names)) * (count + 5)
    return min(upright, len(names) + 6) if count <= _MOST_TURNED else upright


def _room(note: Note, names: list[str]) -> int:
    return max(_MOST_COLUMNS - sum(size > 1 for size in note.cases.shape(names)) - 1, 4)


def _tables(note: Note, names: list[str], title: str) -> list[docutils.table]:
    present = _present(note, names)
    cells = _listed(note, names, present)
    if len(cells) < present.sum() or not projected(note.steps.cases, present.shape).all():
        title = note.say("governing_only", title=title)
    cases = _Cases(note, names, cells)
    parts, count = in_even_parts(names, _room(note, names)), len(cases.cells)
    if (
        count <= _MOST_TURNED
        and len(names) + 6 < len(parts) * (count * cases.lines_in_row() + 5)
        and parts[1:]
        and cases.positions
    ):
        return [_turned(note, names, title, cases)]
    if parts[1:] and cases.positions[_IN_BANNER:] and count > _MOST_TURNED:
        room = _MOST_UNDER_BANNERS - len(cases.positions[_IN_BANNER:])
        if len(wider := in_even_parts(names, room)) < len(parts):
            return [_under_banners(note, part, title, cases) for part in wider]
    return [_upright(note, part, title, cases) for part in parts]


class _Cases:
    """A table's cases. Those of the project that have the same values share their rows."""

    def __init__(self, note: Note, names: list[str], cells: list[Cell]) -> None:
        self._note, self.positions, self.cells = note, note.cases.telling(*names), cells
        self._twins: dict[int, list[int]] = {}
        own = next((p for p in self.positions if note.cases.axes[p].name == CASE), None)
        if own is not None and len(note.project.cases) <= _MOST_TURNED:
            by_content: dict[str, list[int]] = {}
            others = [position for position in self.positions if position != own]
            for index in sorted({cell[own] for cell in cells}):
                rows = [_content(note, names, cell, others) for cell in cells if cell[own] == index]
                by_content.setdefault(repr(rows), []).append(index)
            self._twins = {indices[0]: indices for indices in by_content.values()}
            self.cells = [cell for cell in cells if cell[own] in self._twins]

    def lines_in_row(self) -> int:
        labels = (self.label(position, cell) for position in self.positions for cell in self.cells)
        return 1 + max(map(len, labels), default=0) // _LABEL_LINE

    def label(self, position: int, cell: Cell, *, bare: bool = True) -> str:
        cases = self._note.cases
        if cases.axes[position].name == CASE and self._twins:
            twins = self._twins[cell[position]]
            if len(twins) == len(self._note.project.cases) > 2:
                return self._note.say("every_case")
            return "; ".join(cases.text(position, index) for index in twins)
        return cases.at(position, cell, bare=bare)


def _upright(note: Note, names: list[str], title: str, cases: _Cases) -> docutils.table:
    head: list[Content] = [axis_heading(note, position) for position in cases.positions]
    head += [citing(note, name, _heading(note, name)) for name in names]
    body = [[entry_at(note, name, cell) for name in names] for cell in cases.cells]
    rows = labelled_rows(note, cases.positions, cases.cells, body, cases.label)
    return nodes.table(title, [head], rows, "l" * len(cases.positions) + "c" * len(names))


def _under_banners(note: Note, names: list[str], title: str, cases: _Cases) -> docutils.table:
    """The outer labels leave their columns for a row across the table; equal runs share it."""
    outer, inner = cases.positions[:_IN_BANNER], cases.positions[_IN_BANNER:]
    runs: dict[str, list[list[Cell]]] = {}
    for _, group in groupby(cases.cells, itemgetter(*outer)):
        run = list(group)
        runs.setdefault(repr([_content(note, names, cell, inner) for cell in run]), []).append(run)
    rows: list[list[Content]] = []
    for alike in runs.values():
        labels = (", ".join(cases.label(p, run[0], bare=False) for p in outer) for run in alike)
        banner = docutils.emphasis("", "; ".join(labels))
        rows.append([nodes.cell(banner, morecols=len(inner) + len(names) - 1)])
        cells = max(alike, key=lambda run: _count_worked(note, names, run))
        body = [[entry_at(note, name, cell) for name in names] for cell in cells]
        rows += labelled_rows(note, inner, cells, body)
    head: list[Content] = [axis_heading(note, position) for position in inner]
    head += [citing(note, name, _heading(note, name)) for name in names]
    return nodes.table(title, [head], rows, "l" * len(inner) + "c" * len(names))


def _content(note: Note, names: list[str], cell: Cell, positions: list[int]) -> list[str]:
    labels = (note.cases.at(position, cell) for position in positions)
    return [*labels, *(nodes.wording(entry_at(note, name, cell)) for name in names)]


def _count_worked(note: Note, names: list[str], cells: list[Cell]) -> int:
    refs = (note.shown.known_at(name, cell) for name in names for cell in cells)
    return sum(map(note.worked.is_worked, filter(None, refs)))


def _turned(note: Note, names: list[str], title: str, cases: _Cases) -> docutils.table:
    """The head has a row for each axis."""
    head: list[list[Content]] = []
    for depth, position in enumerate(cases.positions, start=1):
        outer = itemgetter(*cases.positions[:depth])
        runs = [list(run) for _, run in groupby(cases.cells, outer)]
        labels = (nodes.cell(cases.label(position, run[0]), morecols=len(run) - 1) for run in runs)
        head.append([nodes.cell(axis_heading(note, position), morecols=1), *labels])
    body = [
        [_heading(note, n), formula_numbers(note, n), *(entry_at(note, n, c) for c in cases.cells)]
        for n in names
    ]
    return nodes.table(title, head, body, "lc" + "c" * len(cases.cells))


def _heading(note: Note, name: str) -> list[Inline]:
    return [note.say("column_used")] if name in note.result.checks else heading(note, name)


def _listed(note: Note, names: list[str], present: Array) -> list[Cell]:
    """All cases if they are few. Else those that printed lines read, and each project case's worst."""
    rank = note.result.space.rank
    own = [
        p for p, size in enumerate(present.shape) if size > 1 and note.cases.axes[p].name != CASE
    ]
    if present.sum() <= _MOST_ROWS or not set(own) & set(note.result.space.positions("method")):
        return list(cells_where(present, rank))
    dropped = _dropped_axes(note, present, own, is_wide=len(names) > _room(note, names))
    severity = np.where(present, _severity(note, names), -np.inf)
    worst = np.isclose(severity, severity.max(tuple(dropped), keepdims=True)) & present
    chosen: dict[Cell, Cell] = {}
    for cell in cells_where(worst, rank):
        chosen.setdefault(tuple(0 if p in dropped else i for p, i in enumerate(cell)), cell)
    cells = set(chosen.values())
    listed = {note.steps.ref(name, cell) for name in names for cell in cells}
    for ref in note.worked.quoted:
        if ref.name in names and ref not in listed:
            cells.add(cell := _widened(note, ref, present))
            listed.update(note.steps.ref(name, cell) for name in names)
    return sorted(cells)


def _dropped_axes(note: Note, present: Array, own: list[int], *, is_wide: bool) -> list[int]:
    """The method's axes from the last declared, until the cases are few; a wide table's rows too."""
    axes, dropped = note.cases.axes, list[int]()
    droppable = [p for p in reversed(own) if axes[p].role == "method"]
    droppable += [p for p in reversed(own) if is_wide and axes[p].name in note.method.rows]
    for position in dict.fromkeys(droppable):
        dropped.append(position)
        if present.any(tuple(dropped)).sum() <= (_MOST_TURNED if is_wide else _MOST_ROWS // 2):
            break
    return dropped


def _severity(note: Note, names: list[str]) -> Array:
    """The checks' greatest utilisation, with failures first; without checks, the last value's size."""
    outcomes = [note.result.checks[name] for name in names if name in note.result.checks]
    ranks = [np.nan_to_num(precedence(outcome), nan=-1) for outcome in outcomes]
    if ranks:
        return reduce(np.maximum, ranks)
    return np.nan_to_num(note.result.values[names[-1]].magnitude)


def _widened(note: Note, ref: Ref, present: Array) -> Cell:
    """A row of the table that has this step."""
    own = np.zeros(note.result.values[ref.name].data.shape, bool)
    own[ref.cell] = True
    return own_cell(present, first_cell(own & present, len(ref.cell)))
