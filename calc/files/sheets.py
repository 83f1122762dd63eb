"""Finds a table in a CSV file or a workbook, however it was saved."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from calc.files.cells import SheetLine, text_cell
from calc.files.delimited import DELIMITERS, delimited_lines
from calc.files.text import read_bytes, read_text
from calc.limits import within
from calc.problems import Place, Problem, Problems, refusal

_HEADING = re.compile(r"([^\[(,]*?)\s*(?:\[(.*)\]|\((.*)\)|,(.*))", re.DOTALL)
_MOST_LINES_ABOVE = 30
_MOST_STOREYS = 3

Test = Callable[[str], bool]


@dataclass(frozen=True)
class Heading:
    """What a column holds, and the unit of its bare numbers."""

    name: str
    unit: str


@dataclass(frozen=True)
class Sheet:
    """A table as its file holds it: the header's line, and all the lines below."""

    path: Path
    lines: list[SheetLine]
    key: int  # the column that the header was found by
    delimiter: str = ""  # none in a workbook
    above: SheetLine | None = None  # the line just over the header
    hidden_columns: frozenset[int] = frozenset()
    remarks: tuple[Problem, ...] = ()


@dataclass(frozen=True, eq=False)
class _HeaderRow:
    """A line that may be the header, among the first lines of a sheet or of a CSV file."""

    lines: list[SheetLine]
    index: int
    key: int
    is_known: bool  # whether it has a heading that the caller knows, besides the key

    @property
    def line(self) -> SheetLine:
        return self.lines[self.index]

    @property
    def merit(self) -> tuple[bool, int]:
        return self.is_known, len(self.line.cells)

    @property
    def heads_numbers(self) -> bool:
        below = self.lines[self.index + 1 : self.index + 2]
        return any(cell.displayed for line in below for cell in line.cells.values())


def as_text_cell(text: str) -> str:
    """Returns the text so that a spreadsheet won't run a CSV cell such as =1+1 as a formula."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t")) else text


def heading(text: str) -> Heading:
    """Splits `L, mm`, `L [mm]` or `L (mm)` into the name and the unit."""
    match = _HEADING.fullmatch(text)
    if not match:
        return Heading(text, "")
    unit = (match[2] or match[3] or match[4] or "").strip()
    return Heading(match[1], "" if unit in ("-", "–", "—") else unit)


def typed_sheet(path: Path, rows: Sequence[tuple[int, list[str]]], is_key: Test) -> Sheet | None:
    """Returns a table of texts, by line number, if its first row has a heading that `is_key` accepts."""
    cells = ((number, enumerate(map(text_cell, texts))) for number, texts in rows)
    lines = [SheetLine(number, {i: cell for i, cell in row if cell}) for number, row in cells]
    keys = (
        [i for i, cell in lines[0].cells.items() if is_key(heading(cell.text).name)]
        if lines
        else []
    )
    return Sheet(path, [line for line in lines if line.cells], keys[0], "|") if keys else None


def read_sheet(
    path: Path,
    is_key: Test,
    named_at: Place | None,
    *,
    is_known: Test = lambda _: False,
    limit: str | None = None,
) -> Sheet | None:
    """Returns the table whose header has a heading that `is_key` accepts, if there is one.

    `is_known` accepts its other headings, which tells the header from a title that has the same
    word. Reading stops as soon as there are too many rows for the `limit` of this name.
    """
    data = read_bytes(path, named_at)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise refusal("old_workbook", Place(path))
    search = _HeaderSearch(path, is_key, is_known, limit)
    if data.startswith(b"PK\x03\x04") or path.suffix.lower() == ".xlsx":
        return search.in_workbook(data)
    return search.in_text(read_text(path, named_at))


@dataclass(frozen=True)
class _HeaderSearch:
    path: Path
    is_key: Test
    is_known: Test
    limit: str | None

    def in_text(self, text: str) -> Sheet | None:
        readings = {mark: delimited_lines(text, mark) for mark in DELIMITERS}
        found = {mark: h for mark, lines in readings.items() if (h := self._header(lines))}
        if not found:
            return None
        mark = max(found, key=lambda mark: found[mark].merit)
        lines = self._all_lines(found[mark], readings[mark])
        return replace(self._sheet(found[mark], lines), delimiter=mark)

    def in_workbook(self, data: bytes) -> Sheet | None:
        from calc.files.workbooks import worksheets

        readings = {page: page.lines() for page in worksheets(data, self.path)}
        found = {page: h for page, lines in readings.items() if (h := self._header(lines))}
        if not found:
            return None
        visible = [page for page in found if not page.is_hidden]
        if not visible:
            raise refusal("table_is_hidden", Place(self.path), sheet=next(iter(found)).title)
        page, *rivals = [page for page in visible if found[page].is_known] or visible
        if rivals:
            raise refusal("several_sheets", Place(self.path))
        lines = self._all_lines(found[page], readings[page])
        page.fill_merged(lines)
        sheet = self._sheet(found[page], lines)
        remarks = Problems(sheet.remarks)
        for other, header in found.items():
            if other is not page and (header.is_known or header.heads_numbers):
                remarks.add(
                    "sheet_not_read", Place(self.path, header.line.number), sheet=other.title
                )
        columns = {column for line in lines for column in line.cells}
        hidden = frozenset(filter(page.is_column_hidden, columns))
        return replace(sheet, hidden_columns=hidden, remarks=tuple(remarks))

    def _header(self, reading: Iterator[SheetLine]) -> _HeaderRow | None:
        """The first line with the key and a known heading; failing that, the widest with the key."""
        lines = list(islice(reading, _MOST_LINES_ABOVE))
        headers = [
            _HeaderRow(lines, index, key, self._has_known(lines[index:], key))
            for index, line in enumerate(lines)
            if (key := self._key(line)) is not None
        ]
        known = (header for header in headers if header.is_known)
        return next(known, None) or max(headers, key=lambda header: header.merit, default=None)

    def _key(self, line: SheetLine) -> int | None:
        keys = (column for column in line.cells if self.is_key(_name_if_whole(line.text(column))))
        return next(keys, None)

    def _has_known(self, lines: list[SheetLine], key: int) -> bool:
        """A header may go on in the next line, with nothing under the key."""
        lower = [line for line in lines[1:2] if key not in line.cells and self._key(line) is None]
        texts = (cell.text for line in [lines[0], *lower] for cell in line.cells.values())
        names = (_name_if_whole(text) for text in texts)
        return any(self.is_known(name.partition(" ")[0]) for name in names if not self.is_key(name))

    def _all_lines(self, header: _HeaderRow, rest: Iterator[SheetLine]) -> list[SheetLine]:
        lines = list(header.lines)
        for line in rest:
            lines.append(line)
            if self.limit:
                rows = len(lines) - header.index - _MOST_STOREYS
                within(self.limit, rows, Place(self.path, header.line.number))
        return lines

    def _sheet(self, header: _HeaderRow, lines: list[SheetLine]) -> Sheet:
        above, remarks = lines[: header.index], Problems()
        for line in above:
            if line.cells.keys() == header.line.cells.keys() and _is_like_a_row(line):
                remarks.add("row_above_header", Place(self.path, line.number))
        over = next((line for line in above if line.number == header.line.number - 1), None)
        body = [line for line in lines[header.index :] if line.cells or line is header.line]
        return Sheet(self.path, body, header.key, above=over, remarks=tuple(remarks))


def _is_like_a_row(line: SheetLine) -> bool:
    _, *others = line.cells.values()
    return bool(others) and all(re.fullmatch(r"-?\d+([.,]\d+)?", cell.text) for cell in others)


def _name_if_whole(text: str) -> str:
    """A line split at the wrong delimiter is one long cell, not a heading with a unit."""
    return text if re.search(r"[;\t]|,.*[,\[]", text) else heading(text).name
