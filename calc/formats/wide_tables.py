"""Parts a table that is too wide for the page into several, which each repeat its first column."""

from docutils import nodes as docutils

from calc.formats.columns import TableLayout, grid_of
from calc.note.manuscript import Manuscript

_SMALLEST_TYPE = 8  # points


def table_parts(table: docutils.Element, manuscript: Manuscript) -> list[docutils.Element]:
    """Returns the table itself if it can be read on one page's width, or else its parts."""
    grid = grid_of(table)
    others = range(1, len(grid.widths))
    parts, count = [table], 1
    fits = grid.font_size >= _SMALLEST_TYPE
    while not fits and count < len(others):
        count = min(max(count + 1, int(_SMALLEST_TYPE / grid.font_size)), len(others))
        size = -(-len(others) // count)
        groups = (others[start : start + size] for start in range(0, len(others), size))
        parts = [_part(table, grid, [0, *group], manuscript) for group in groups]
        fits = all(grid_of(part).font_size >= _SMALLEST_TYPE for part in parts)
    return parts


def _part(
    table: docutils.Element, grid: TableLayout, columns: list[int], manuscript: Manuscript
) -> docutils.Element:
    rows = [
        docutils.row("", *(cell for placed in row for cell in _cells(*placed, columns)))
        for row in grid.cells
    ]
    group = docutils.tgroup(cols=len(columns))
    if grid.head_rows:
        group += docutils.thead("", *rows[: grid.head_rows])
    group += docutils.tbody("", *rows[grid.head_rows :])
    part = table.copy()
    part.parent, part["columns"] = table.parent, "".join(grid.alignments[c] for c in columns)
    if columns[1] == 1:
        part += [title.deepcopy() for title in table.children if isinstance(title, docutils.title)]
    else:
        part["ids"], part["is_continued"] = [], True
        if "number" in table:
            part += docutils.title("", manuscript.say("table_continued", number=table["number"]))
    part += group
    return part


def _cells(column: int, entry: docutils.entry, columns: list[int]) -> list[docutils.entry]:
    """The cell as far as it lies in these columns. Only its first copy can be linked to."""
    spanned = [c for c in columns if column <= c <= column + entry.get("morecols", 0)]
    if not spanned:
        return []
    copy = entry.deepcopy()
    copy["morecols"] = len(spanned) - 1
    if max(column, 1) < columns[1]:
        for node in copy.findall(docutils.Element):
            node["ids"] = []
    return [copy]
