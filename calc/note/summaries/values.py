"""The tables that an author asks for: values by case, or their greatest over some axes."""

import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from docutils import nodes as docutils

from calc.derivation.tabulated import MOST_TABULATED, is_typed
from calc.engine.arrays import Array, Cell, cells_where, first_cell, own_cell, projected
from calc.engine.space import CASE
from calc.engine.values import Ref
from calc.language.model import Axis, Block
from calc.language.syntax.directives import listed
from calc.note import nodes
from calc.note.cases import capitalised
from calc.note.nodes import Content
from calc.note.note import Note
from calc.note.shown import MOST_CASE_LINES
from calc.note.summaries.cells import axis_heading, described, entry, heading, labelled_rows
from calc.problems import nearest, refusal

_MOST_COLUMNS = 8
_MOST_IN_ONE = 10  # where the author names the rows, and so asks for one table
_Item = TypeVar("_Item")
_Axes = tuple[int, ...]


def in_even_parts(items: list[_Item], most: int) -> list[list[_Item]]:
    """Splits the items into the fewest parts of nearly equal length."""
    parts = np.array_split(np.arange(len(items)), math.ceil(len(items) / most)) if items else []
    return [[items[index] for index in part] for part in parts]


def summary_tables(note: Note, block: Block, title: str) -> list[docutils.table]:
    """Returns the tables of a `{conclusion}` or a `{values}`, with the axes that `:rows:` keeps."""
    if "rows" not in block.options:
        tables = envelope_tables if block.directive == "conclusion" else value_tables
        return tables(note, block.names, title)
    axes = [name for name, axis in note.result.space.axes.items() if axis.role != "spare"]
    kept = {CASE, *listed(block.options["rows"])}
    for name in sorted(kept - {CASE, *axes}):
        if name not in note.method.inputs and not isinstance(note.method.first(name), Axis):
            raise refusal("unknown_name", name=name, hint=nearest(name, axes))
    over = tuple(note.result.space.position(name) for name in axes if name not in kept)
    names = [name for name in block.names if name in note.shown.refs]
    if not (names and cases_of(note, names, over)[1:]):
        return envelope_tables(note, names, title, over)
    if block.directive == "conclusion":
        title = note.say("titled_by_case", title=title)
    return _by_rows(note, names, title, over, _MOST_IN_ONE)


def value_tables(note: Note, names: Sequence[str], title: str) -> list[docutils.table]:
    """Returns tables with a row a case."""
    return _by_rows(note, [name for name in names if name in note.shown.refs], title)


def envelope_tables(
    note: Note, names: Sequence[str], title: str, over: _Axes | None = None
) -> list[docutils.table]:
    """Returns tables of the greatest values `over` some axes; by default, over the method's own."""
    names = [name for name in names if name in note.shown.refs]
    over = note.result.space.positions("method") if over is None else over
    cells = cases_of(note, names, over) if names else []
    if len(cells) <= MOST_CASE_LINES:
        return [_by_columns(note, names, title, cells, over)] if cells else []
    differing = [name for name in names if set(note.result.varying(name)) - set(over)]
    constant = [name for name in names if name not in differing]
    by_case = _by_rows(note, differing, note.say("titled_by_case", title=title), over)
    return envelope_tables(note, constant, title, over) + by_case


def cases_of(note: Note, names: Sequence[str], without: _Axes) -> list[Cell]:
    """Returns the cases that the names tell apart; none if there are too many."""
    result, shape = note.result, note.cases.shape(names, without)
    present = tabulated_together(note, names, shape)
    return list(cells_where(present, result.space.rank)) if present.sum() <= MOST_TABULATED else []


def tabulated_together(note: Note, names: Sequence[str], shape: tuple[int, ...]) -> Array:
    """Returns the rows of a table of these names: typed inputs alone may list every case."""
    result = note.result
    is_all_typed = all(is_typed(result, name) for name in names)
    cases = result.domain if is_all_typed else result.domain & note.steps.cases
    return np.logical_or.reduce([projected(result.present(n) & cases, shape) for n in names])


def _by_rows(
    note: Note, names: list[str], title: str, over: _Axes = (), most: int = _MOST_COLUMNS
) -> list[docutils.table]:
    tables = []
    for part in in_even_parts(names, most):
        positions, cells = note.cases.telling(*part, without=over), cases_of(note, part, over)
        is_roomy = len(part) + len(positions) <= _MOST_COLUMNS
        head: list[Content] = [axis_heading(note, position) for position in positions]
        head += [described(note, n, with_unit=True) if is_roomy else heading(note, n) for n in part]
        body = [[entry(note, _greatest(note, n, cell, over)) for n in part] for cell in cells]
        if rows := _rows(note, positions, cells, body):
            tables.append(nodes.table(title, [head], rows, "l" * len(positions) + "c" * len(part)))
    return tables


def _rows(
    note: Note, positions: list[int], cells: list[Cell], body: list[list[Content]]
) -> list[list[Content]]:
    """Numbered labels of the first of several axes share their rows, where those read the same."""
    labels = [[note.cases.at(p, cell, bare=True) for p in positions] for cell in cells]
    is_own = positions[1:] and note.cases.axes[positions[0]].role == "method"
    if not (is_own and all(row[0].isdigit() for row in labels)):
        return labelled_rows(note, positions, cells, body)
    texts: dict[str, list[str]] = {}
    for (first, *others), entries in zip(labels, body, strict=True):
        texts.setdefault(first, []).extend([*others, *map(nodes.wording, entries)])
    twins = {first: [one for one in texts if texts[one] == texts[first]] for first in texts}
    kept = [index for index, row in enumerate(labels) if twins[row[0]][0] == row[0]]

    def named(position: int, cell: Cell) -> str:
        label = note.cases.at(position, cell, bare=True)
        return ", ".join(twins[label]) if position == positions[0] else label

    return labelled_rows(note, positions, [cells[i] for i in kept], [body[i] for i in kept], named)


def _by_columns(
    note: Note, names: list[str], title: str, cells: list[Cell], over: _Axes
) -> docutils.table:
    positions = note.cases.telling(*names, without=over)
    labels = (capitalised(note.cases.label(positions, cell)) for cell in cells)
    head = [note.say("column_quantity"), *(label or note.say("column_value") for label in labels)]
    body = []
    for name in names:
        values = [entry(note, _greatest(note, name, c, over), with_unit=True) for c in cells]
        body.append([described(note, name), *spanned(values)])
    return nodes.table(title, [head], body, "l" + "c" * len(cells))


def spanned(values: list[Content]) -> list[Content]:
    """Returns a row's entries, as one wide cell if they all read the same."""
    is_alike = len(values) > 1 and len(set(map(nodes.wording, values))) == 1
    if not is_alike or isinstance(values[0], docutils.entry):
        return values
    return [nodes.cell(values[0], morecols=len(values) - 1)]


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
