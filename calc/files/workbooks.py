"""Reads the sheets of an .xlsx file into lines of cells.

openpyxl's read-only sheets don't tell what is merged or hidden, and its full ones load everything
before a limit can be tested. So this module drives the parser that both of them use.
"""

import io
import re
import warnings
import zipfile
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.rich_text import CellRichText
from openpyxl.reader.excel import ExcelReader
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from calc.files.cells import Cell, SheetLine, text_cell
from calc.files.number_formats import number_cell
from calc.files.text import without_invisible
from calc.limits import within
from calc.problems import Place, refusal
from calc.wording import phrase

# How a program that writes formulas, but can't calculate them, asks Excel to.
_NOT_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)|calcOnSave=["'](0|false)""")
_DAMAGE = (zipfile.BadZipFile, zlib.error, LookupError, ValueError, TypeError, SyntaxError, OSError)


class _Parser(WorkSheetParser):  # type: ignore[misc]
    def parse_cell(self, element: Any) -> tuple[dict[str, Any], bool]:
        """Adds whether the stored value is that of a formula."""
        return super().parse_cell(element), element.find(FORMULA_TAG) is not None


class Worksheet:
    """One sheet. What is merged and which columns are hidden is known once all its lines are read."""

    def __init__(self, sheet: Any, path: Path, is_calculated: bool) -> None:
        self.title: str = sheet.title
        self.is_hidden: bool = sheet.sheet_state != "visible"
        self._sheet, self._path, self._is_calculated = sheet, path, is_calculated
        book = sheet.parent
        self._parser = _Parser(
            sheet._get_source(),
            sheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            rich_text=True,
        )

    def lines(self) -> Iterator[SheetLine]:
        """Yields the lines that aren't empty, parsing no further than they are asked for."""
        rows = self._parser.parse()
        while True:
            with _reading(self._path):
                if (row := next(rows, None)) is None:
                    return
                line = self._line(*row)
            if line.cells:
                yield line

    def is_column_hidden(self, column: int) -> bool:
        """Tells whether the column of this index is hidden, or has no width."""
        with _reading(self._path):
            return any(
                int(span["min"]) <= column + 1 <= int(span["max"]) and _is_hidden(span, "width")
                for span in self._parser.column_dimensions.values()
            )

    def fill_merged(self, lines: list[SheetLine]) -> None:
        """Puts the first cell of each merged range in all its places within these lines."""
        numbers = [line.number for line in lines]
        used = sorted({column for line in lines for column in line.cells})
        for span in getattr(self._parser.merged_cells, "mergeCell", ()):
            covered = lines[
                bisect_left(numbers, span.min_row) : bisect_right(numbers, span.max_row)
            ]
            columns = used[bisect_left(used, span.min_col - 1) : bisect_left(used, span.max_col)]
            has_first = covered and covered[0].number == span.min_row
            first = covered[0].cells.get(span.min_col - 1) if has_first else None
            for line in covered:
                for column in columns:
                    line.cells.pop(column, None)
                    line.cells.update({column: first} if first else {})

    def _line(self, number: int, parsed: list[tuple[dict[str, Any], bool]]) -> SheetLine:
        cells = {
            facts["column"] - 1: cell
            for facts, is_formula in parsed
            if (cell := self._cell(ReadOnlyCell(self._sheet, **facts), is_formula))
        }
        is_hidden = _is_hidden(self._parser.row_dimensions.get(str(number), {}), "ht")
        return SheetLine(number, cells, is_hidden)

    def _cell(self, source: Any, is_formula: bool) -> Cell | None:
        lacks_value = source.value is None or (source.value == 0 and not self._is_calculated)
        if is_formula and source.data_type == "n" and lacks_value:
            return Cell("=", fault=phrase("formula_without_value", cell=source.coordinate))
        cell = None if source.value is None else _stored(source)
        return replace(cell, is_struck=True) if cell and source.font.strike else cell


def worksheets(data: bytes, path: Path) -> list[Worksheet]:
    """Opens a workbook, and returns its sheets unread."""
    with _reading(path):
        archive = zipfile.ZipFile(io.BytesIO(data))
        within("unpacked_bytes", sum(entry.file_size for entry in archive.infolist()), Place(path))
        if {"content.xml", "xl/workbook.bin", "Index/Document.iwa"} & set(archive.namelist()):
            raise refusal("other_workbook", Place(path))
        reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, rich_text=True)
        reader.read()
        is_calculated = not _NOT_CALCULATED.search(archive.read(reader.parser.workbook_part_name))
        return [Worksheet(sheet, path, is_calculated) for sheet in reader.wb.worksheets]


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except _DAMAGE as error:
        raise refusal("unreadable", Place(path), path=path.name, reason=error) from None


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return attributes.get("hidden") in ("1", "true") or float(attributes.get(size, 1)) == 0


def _stored(source: Any) -> Cell | None:
    value = source.value
    if source.data_type == "e":
        return Cell(value, fault=phrase("error_in_cell", text=value))
    if isinstance(value, bool):
        return Cell(str(value).lower())
    if isinstance(value, int | float):
        return number_cell(value, source.number_format)
    if isinstance(value, CellRichText):
        return _rich(value, source.coordinate)
    if isinstance(value, str):
        return text_cell(without_invisible(value))
    fault = phrase("date_in_cell", cell=source.coordinate)
    return Cell(str(value).removesuffix(" 00:00:00"), is_date=True, fault=fault)


def _rich(runs: Any, coordinate: str) -> Cell | None:
    """Joined as plain text, a struck 600 and its successor 800 are 600 800, and 10⁵ is 105."""
    text, struck = "", set()
    for run in runs:
        font = getattr(run, "font", None)
        is_power = font and font.vertAlign == "superscript" and re.match(r"[-−]?\d", str(run))
        text += f"^{run}" if is_power and text[-1:].isdigit() else str(run)
        struck |= {bool(font and font.strike)} if str(run).strip() else set()
    cell = text_cell(without_invisible(text))
    if cell and len(struck) > 1:
        return replace(cell, fault=phrase("partly_struck", cell=coordinate))
    return cell and replace(cell, is_struck=True in struck)
