"""Reads a table from CSV or a workbook, however it was saved."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from calc.files.text import read_bytes, read_text
from calc.limits import within
from calc.problems import Place, refusal

_Lines = list[tuple[int, list[str]]]
_HEADING = re.compile(r"([^\[(,]*?)\s*(?:\[(.*)\]|\((.*)\)|,(.*))", re.DOTALL)
_DECIMAL = re.compile(r"[-−]?[\d ]+([.,])\d")
_GROUPED = re.compile(r"[-−]?[1-9]\d{0,2}([.,])\d{3}(?![\d.,])")
# Headings of a column that people keep for themselves.
_ASIDES = re.compile("notes?|remarks?|comments?|примечани[ея]|комментарий", re.IGNORECASE)


class _Formatted(str):
    """A workbook's number with all its digits; `displayed` has those that its format shows."""

    displayed: str

    @classmethod
    def of(cls, value: float, pattern: str) -> "_Formatted":
        cell = cls(f"{value:.15g}")
        match = re.search(r"0(?:\.(0+))?(E[-+]|%)?", pattern.split(";")[0])
        places, style = len(match[1] or "") if match else 0, (match[2] or "") if match else ""
        fixed = match is not None and style != "%" and "0#" not in pattern and ".#" not in pattern
        cell.displayed = f"{value:.{places}{'e' if style else 'f'}}" if fixed else str(cell)
        return cell


@dataclass(frozen=True)
class Heading:
    name: str
    unit: str


@dataclass(frozen=True)
class Row:
    place: Place
    cells: dict[str, str]


@dataclass(frozen=True)
class Sheet:
    place: Place
    headings: list[Heading]
    rows: list[Row]
    comma_may_group: bool  # whether 1,200 may well be twelve hundred

    def without_asides(self, known: Collection[str]) -> "Sheet":
        kept = [h for h in self.headings if h.name in known or not _ASIDES.fullmatch(h.name)]
        rows = [Row(row.place, {h.name: row.cells[h.name] for h in kept}) for row in self.rows]
        return replace(self, headings=kept, rows=rows)


def as_text_cell(text: str) -> str:
    """A spreadsheet would run a CSV cell such as =1+1 as a formula."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t")) else text


def read_sheet(
    path: Path, is_header: Callable[[str], bool], named_at: Place | None
) -> Sheet | None:
    """The table under the first row that has a cell which `is_header` accepts."""
    found = [
        (lines, start, delimiter)
        for lines, delimiter in _readings(path, named_at)
        if (start := _header_row(lines, is_header)) is not None
    ]
    if not found:
        return None
    if len(found) > 1 and not found[0][2]:
        raise refusal("several_sheets", Place(path))
    lines, start, delimiter = max(found, key=lambda one: sum(map(bool, one[0][one[1]][1])))
    return _sheet(path, lines[start:], delimiter == ",")


def heading(cell: str) -> Heading:
    match = _HEADING.fullmatch(cell)
    if not match:
        return Heading(cell, "")
    unit = (match[2] or match[3] or match[4] or "").strip()
    return Heading(match[1], "" if unit in ("-", "—") else unit)


def _header_row(lines: _Lines, is_header: Callable[[str], bool]) -> int | None:
    starts = [
        index
        for index, (_, cells) in enumerate(lines[:30])
        if any(is_header(_name_if_whole(cell)) for cell in cells if cell)
    ]
    return starts[0] if starts else None


def _name_if_whole(cell: str) -> str:
    """A line split at the wrong delimiter is one long cell, not a heading with a unit."""
    return cell if re.search(r"[;\t]|,.*[,\[]", cell) else heading(cell).name


def _sheet(path: Path, lines: _Lines, parted_by_commas: bool) -> Sheet:
    (number, header), *body = lines
    place = Place(path, number)
    columns = {index: heading(cell) for index, cell in enumerate(header) if cell}
    names = [column.name for column in columns.values()]
    if repeated := next((name for name in names if names.count(name) > 1), None):
        raise refusal("repeated_column", place, name=repeated)
    rows = []
    for line, cells in body:
        if any(cell and index not in columns for index, cell in enumerate(cells)):
            raise refusal("cell_without_column", Place(path, line))
        padded = cells + [""] * len(header)
        rows.append(Row(Place(path, line), {c.name: padded[i] for i, c in columns.items()}))
    return Sheet(place, list(columns.values()), rows, _comma_may_group(rows, parted_by_commas))


def _comma_may_group(rows: list[Row], parted_by_commas: bool) -> bool:
    """1,200 and 1.200 are read by the decimal mark that the table's other numbers use."""
    cells = [
        (row.place, cell)
        for row in rows
        for cell in row.cells.values()
        if not isinstance(cell, _Formatted)
    ]
    marks = {
        match[1]
        for _, cell in cells
        if (match := _DECIMAL.match(cell)) and not _GROUPED.match(cell)
    }
    if marks != {","}:
        return parted_by_commas or marks == {"."}
    for place, cell in cells:
        if (match := _GROUPED.match(cell)) and match[1] == ".":
            fraction, whole = match[0].replace(".", ","), match[0].replace(".", "")
            raise refusal("ambiguous_comma", place, text=match[0], fraction=fraction, whole=whole)
    return False


def _readings(path: Path, named_at: Place | None) -> Iterator[tuple[_Lines, str]]:
    data = read_bytes(path, named_at)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise refusal("old_workbook", Place(path))
    if data.startswith(b"PK\x03\x04") or path.suffix.lower() == ".xlsx":
        yield from ((lines, "") for lines in _worksheets(data, path))
        return
    text = read_text(path, named_at)
    for delimiter in ";\t,|":
        yield _tidy(_csv_lines(text, delimiter, path)), delimiter


def _csv_lines(text: str, delimiter: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise refusal("unreadable", Place(path, reader.line_num), path=path, reason=error) from None


def _tidy(lines: Iterator[tuple[int, list[str]]]) -> _Lines:
    stripped = ((number, [_stripped(cell) for cell in cells]) for number, cells in lines)
    return [(number, cells) for number, cells in stripped if any(cells) and cells[0][:3] != "```"]


def _stripped(cell: str) -> str:
    return cell if isinstance(cell, _Formatted) else re.sub(r"[^\S\t]+", " ", cell).strip()


def _worksheets(data: bytes, path: Path) -> list[_Lines]:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            within("unpacked_bytes", sum(e.file_size for e in archive.infolist()), Place(path))
            books = [
                load_workbook(io.BytesIO(data), read_only=True, data_only=values)
                for values in (True, False)
            ]
            pairs = zip(books[0].worksheets, books[1].worksheets, strict=True)
            return [_tidy(_rows(*pair, path)) for pair in pairs if pair[0].sheet_state == "visible"]
    except (zipfile.BadZipFile, KeyError, ValueError, TypeError, SyntaxError, OSError) as error:
        raise refusal("unreadable", Place(path), path=path.name, reason=error) from None


def _rows(values: Any, formulas: Any, path: Path) -> Iterator[tuple[int, list[str]]]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs record a wrong size
    for number, (row, typed) in enumerate(zip(values.rows, formulas.rows, strict=True), start=1):
        pairs = zip(row, typed, strict=True)
        yield number, [_cell_text(cell, source, Place(path, number)) for cell, source in pairs]


def _cell_text(cell: Any, source: Any, place: Place) -> str:
    value = cell.value
    if value is None:
        if source.data_type == "f" and cell.data_type == "n":
            raise refusal("formula_without_value", place, cell=source.coordinate)
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return _Formatted.of(value, cell.number_format)
    if not isinstance(value, str):
        raise refusal("date_in_cell", place, cell=source.coordinate)
    return value
