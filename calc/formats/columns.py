"""Shares the page's width among a table's columns, for the formats that have pages."""

from dataclasses import dataclass
from functools import cached_property

from docutils import nodes as docutils

from calc.formats.frame import TEXT_WIDTH
from calc.note import nodes
from calc.typeset.boxes import text_width, width

_FONT_SIZE = 10  # points
_EM = _FONT_SIZE * 25.4 / 72
_PADDING = 3.4 / _EM
_GAUGE = 4.2
_HYPHENATED = 7  # ems: a longer word may break
_FEW_LINES = 4
_NOT_TEXT = (
    docutils.image,
    docutils.list_item,
    docutils.math_block,
    docutils.Admonition,
    docutils.table,
    docutils.line_block,
    docutils.definition_list,
    docutils.block_quote,
)
_Rows = list[list[tuple[int, docutils.entry]]]  # each row's cells, with their first columns


@dataclass(frozen=True)
class TableLayout:
    """A table's cells in their columns, with the widths and the type size that fit a page."""

    cells: _Rows
    head_rows: int
    widths: list[float]  # mm
    font_size: float
    alignments: str

    def width_of(self, column: int, entry: docutils.Element) -> float:
        """The width in mm of a cell that starts in this column."""
        return sum(self.widths[column : column + entry.get("morecols", 0) + 1])

    @cached_property
    def tall_rows(self) -> list[bool]:
        """For each row, whether it may hold more than a few lines of text."""
        return [any(_may_be_tall(e, self.width_of(c, e)) for c, e in row) for row in self.cells]


def _may_be_tall(entry: docutils.Element, room: float) -> bool:
    text = entry.astext()
    if len(entry.children) > 1 or any(entry.findall(lambda node: isinstance(node, _NOT_TEXT))):
        return True
    lines = text_width(text) / max(room / _EM - _PADDING, 1) + text.count("\n") + text.count("\\\\")
    return lines > _FEW_LINES


def grid_of(table: docutils.Element, *, measured: bool = True) -> TableLayout:
    """Lays a table out. Unless `measured`, the widths are even."""
    group = next(child for child in table.children if isinstance(child, docutils.tgroup))
    parts = [part for part in group.children if isinstance(part, docutils.thead | docutils.tbody)]
    rows = _placed([row for part in parts for row in part.children])
    count, head_rows = group["cols"], len(parts[0]) if isinstance(parts[0], docutils.thead) else 0
    least, most = _extents(rows if measured else [], count, head_rows)
    shrink = min(1, TEXT_WIDTH / _EM / sum(least))
    alignments = table.get("columns") or _alignments(rows, count)
    return TableLayout(rows, head_rows, _shared(least, most), _FONT_SIZE * shrink, alignments)


def _extents(rows: _Rows, count: int, head_rows: int) -> tuple[list[float], list[float]]:
    """The width that each column needs, and the one that it would like."""
    least = [1.0] * count
    wanted: list[list[float]] = [[] for _ in range(count)]
    for number, row in enumerate(rows):
        bold, wrapping = (1.08, 0.6) if number < head_rows else (1, 1)
        for column, entry in row:
            if not entry.get("morecols"):
                narrow, wide = _extent(entry)
                least[column] = max(least[column], narrow * bold + _PADDING)
                wanted[column].append(wide * wrapping + _PADDING)
    # One long cell doesn't set a column's width: it wraps.
    usual = (sorted(widths)[: len(widths) - len(widths) // 6] for widths in wanted)
    return least, [max([narrow, *widths]) for narrow, widths in zip(least, usual, strict=True)]


def _placed(rows: list[docutils.Node]) -> _Rows:
    taken: set[tuple[int, int]] = set()
    placed: _Rows = []
    for number, row in enumerate(rows):
        placed.append([])
        column = 0
        for entry in row.children:
            assert isinstance(entry, docutils.entry)
            while (number, column) in taken:
                column += 1
            placed[-1].append((column, entry))
            spans = range(entry.get("morerows", 0) + 1), range(entry.get("morecols", 0) + 1)
            taken |= {(number + down, column + across) for down in spans[0] for across in spans[1]}
    return placed


def _extent(entry: docutils.Element) -> tuple[float, float]:
    """In ems: the widest piece that can't break, and the whole on one line."""
    text = entry.astext()
    pieces = [width(node["row"]) for node in entry.findall(nodes.symbols)]
    pieces += [0.45 * len(node.astext()) for node in entry.findall(docutils.math)]
    bar = _GAUGE * any(True for _ in entry.findall(nodes.gauge))
    words = [
        min(text_width(w), _HYPHENATED) if w.isalpha() else min(text_width(w), 20)
        for w in text.replace("\n", " ").split(" ")
    ]
    first = text.partition("\n")[0]
    if pieces and first.startswith(", "):  # a symbol and its unit stay on one line
        words.append(text_width(first) + pieces[0])
    return max([*pieces, *words]) + bar, text_width(text) + sum(pieces) + bar


def _shared(least: list[float], most: list[float]) -> list[float]:
    room = TEXT_WIDTH / _EM
    if sum(most) <= room:
        return [(wide + (room - sum(most)) / len(most)) * _EM for wide in most]
    widths = list(least)
    for index in sorted(range(len(most)), key=lambda index: most[index] - least[index]):
        # A column that lacks little gets it all, so that only the long texts wrap.
        lacking = [wide - width for wide, width in zip(most, widths, strict=True) if wide > width]
        spare, lack = max(room - sum(widths), 0), most[index] - least[index]
        is_cheap = lack <= spare / (len(lacking) + 1)
        widths[index] += lack if is_cheap else spare * lack / (sum(lacking) or 1)
        most = [widths[index] if i == index else wide for i, wide in enumerate(most)]
    return [column / sum(widths) * TEXT_WIDTH for column in widths]


def _alignments(rows: _Rows, count: int) -> str:
    letters = {
        column: name[5]
        for column, entry in rows[0]
        for name in entry["classes"]
        if name.startswith("text-")
    }
    return "".join(letters.get(column, "l") for column in range(count))
