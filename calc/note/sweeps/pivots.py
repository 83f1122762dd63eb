"""Arranges a sweep's cells in tables: some axes run down, some across, and the rest make a table each."""

from collections.abc import Iterator
from itertools import groupby

from docutils import nodes as docutils

from calc.engine.space import CASE
from calc.note import nodes
from calc.note.nodes import Content
from calc.note.summaries.values import in_even_parts
from calc.note.sweeps.cells import Cells
from calc.problems import refusal

_MOST_COLUMNS = 14
_Key = tuple[int, ...]
_Indices = dict[tuple[_Key, _Key], int]  # of the cells, by row and column


def pivot_tables(cells: Cells) -> list[docutils.Node]:
    """Returns the tables that hold the cells."""
    return list(_Pivot(cells).tables())


class _Pivot:
    def __init__(self, cells: Cells) -> None:
        self.cells, self.swept = cells, cells.swept
        axes = self._axes()
        self.across = self._named_in("columns", axes, otherwise=axes[1:2])
        self.down = self._named_in(
            "rows", axes, otherwise=[a for a in axes if a not in self.across]
        )
        if twice := set(self.down) & set(self.across):
            raise refusal("axis_twice", name=min(twice))
        self.pages = [axis for axis in axes if axis not in (*self.down, *self.across)]
        self.extras = self.swept.shown if self.swept.searched else self.swept.shown[1:]

    def _axes(self) -> list[str]:
        sweep = self.swept.sweep
        if self.cells.judges:
            return [axis for axis in sweep.axes if axis != self.swept.searched]
        # A list that the shown values don't depend on would only repeat them.
        wanted = {CASE, *sweep.grid, *sweep.project.method.upstream(*sweep.shown)}
        return [axis for axis in sweep.axes if axis in wanted]

    def _named_in(self, option: str, axes: list[str], otherwise: list[str]) -> list[str]:
        """A named input that the project fixes is no axis here, and needs no row."""
        if option not in self.swept.block.options:
            return otherwise
        return [axis for axis in self.swept.listed(option) if axis in axes]

    def tables(self) -> Iterator[docutils.table]:
        pages: dict[_Key, _Indices] = {}
        for index in range(len(self.cells.rows)):
            page, row, column = (
                self._key(axes, index) for axes in (self.pages, self.down, self.across)
            )
            pages.setdefault(page, {})[row, column] = index
        for page, indices in sorted(pages.items()):
            rows = sorted({row for row, _ in indices})
            for columns in in_even_parts(sorted({column for _, column in indices}), _MOST_COLUMNS):
                body = [self._row(row, [indices.get((row, c)) for c in columns]) for row in rows]
                align = "l" * len(self.down) + "c" * (len(columns) + len(self.extras))
                yield nodes.table(self._title(page), self._head(columns), body, align)

    def _key(self, axes: list[str], index: int) -> _Key:
        return tuple(int(self.cells.rows.labels[axis][index]) for axis in axes)

    def _title(self, page: _Key) -> Content:
        title = self.swept.block.argument or self.swept.title(self.cells.measure)
        return [title, *nodes.aside(*map(self.swept.named_label, self.pages, page), *self._fixed())]

    def _fixed(self) -> list[str]:
        """The rows' and columns' inputs to which the project gives one value."""
        note, named = self.swept.note, self.swept.listed("rows") + self.swept.listed("columns")
        refs = (
            note.shown.refs.get(name, []) for name in named if name not in self.swept.sweep.axes
        )
        return [
            f"{note.words.mention(r[0].name)} {note.lines.text(r[0])}" for r in refs if len(r) == 1
        ]

    def _head(self, columns: list[_Key]) -> list[list[docutils.entry]]:
        def tall(name: str) -> docutils.entry:
            return nodes.cell(self.swept.title(name), morerows=len(self.across))

        titles = "; ".join(map(self.swept.title, self.across or [self.cells.measure]))
        wide = nodes.cell(titles, morecols=len(columns) - 1)
        top = [*map(tall, self.down), wide, *map(tall, self.extras)]
        return [top, *(self._column_labels(columns, level) for level in range(len(self.across)))]

    def _column_labels(self, columns: list[_Key], level: int) -> list[docutils.entry]:
        return [
            nodes.cell(self.swept.label(self.across[level], key[-1]), morecols=len(list(run)) - 1)
            for key, run in groupby(columns, lambda column: column[: level + 1])
        ]

    def _row(self, row: _Key, indices: list[int | None]) -> list[Content]:
        present = [index for index in indices if index is not None]
        return [
            *map(self.swept.label, self.down, row),
            *("" if index is None else self.cells.entry(index) for index in indices),
            *(self.cells.of_row(name, present) for name in self.extras),
        ]
