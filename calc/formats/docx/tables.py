"""A table's rows and merged cells, with its head repeated on every page."""

from collections.abc import Callable

from docutils import nodes as docutils

from calc.formats.columns import TableLayout
from calc.formats.docx.markup import fixed_table, paragraph, table_cell
from calc.formats.docx.styles import shading

_FILLS = {
    "used": "EAEAEA",
    "fail": "F6D9D6",
    "open": "FBEFCF",
    "warning": "FBEFCF",
    "invalid": "DEDEDE",
}
_MOST_KEPT = 8  # rows that stay on one page
CellWriter = Callable[[docutils.entry, int, int, float], str]  # of a row, a column and a width


def data_table(grid: TableLayout, room: float, content: CellWriter) -> str:
    """Returns the table, `room` mm wide."""
    widths = [width * room / sum(grid.widths) for width in grid.widths]
    merged: dict[tuple[int, int], str] = {}  # the lower parts of cells that span rows
    rows = []
    for number, entries in enumerate(grid.cells):
        cells = {column: cell for (row, column), cell in merged.items() if row == number}
        for column, entry in entries:
            spanned = widths[column : column + entry.get("morecols", 0) + 1]
            fill = next((shading(_FILLS[name]) for name in entry["classes"] if name in _FILLS), "")
            text, more = content(entry, number, column, sum(spanned)), entry.get("morerows", 0)
            cells[column] = table_cell(spanned, text, "restart" if more else "", fill)
            for row in range(number + 1, number + more + 1):
                merged[row, column] = table_cell(spanned, paragraph("Table Text"), "continue", fill)
        whole = "<w:cantSplit/>" * (not grid.tall_rows[number])
        repeated = "<w:tblHeader/>" * (number < grid.head_rows)
        in_order = "".join(cells[column] for column in sorted(cells))
        rows.append(f"<w:tr><w:trPr>{whole}{repeated}</w:trPr>{in_order}</w:tr>")
    return fixed_table("Note Table", widths, "".join(rows))


def kept_rows(grid: TableLayout) -> set[int]:
    """Returns the rows that stay with the next: a short table's, the head's and a merged cell's."""
    last = len(grid.cells) - 1
    spans = [range(last), range(grid.head_rows), range(max(last - 1, 0), last)] + [
        range(number, number + entry.get("morerows", 0))
        for number, entries in enumerate(grid.cells)
        for _, entry in entries
    ]
    short = (span for span in spans if len(span) < _MOST_KEPT)
    return {row for span in short if not any(grid.tall_rows[n] for n in span) for row in span}
