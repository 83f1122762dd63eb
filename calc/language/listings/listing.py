"""A table as named columns and rows of text, with a remark on all that may not be meant."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal

from calc.files.cells import Cell, SheetLine
from calc.files.sheets import Heading, Sheet, Test
from calc.language.listings.header import is_aside, is_unit, read_header
from calc.language.listings.strays import own_lines, without_summaries
from calc.problems import CalcError, Place, Problem, Problems, refusal

_DECIMAL = re.compile(r"[-−]?[\d ]+(?:[.,]\d{3}(?=[.,]))*([.,])\d")
_GROUPED = re.compile(r"[-−]?[1-9]\d{0,2}([.,])\d{3}(?![\d.,])")
_DITTO = re.compile(
    r"""[-–— ]*(["«»“”„〃″]{1,2}|''|//)[-–— ]*|то ?же\.?|ditto|same as above""", re.IGNORECASE
)


@dataclass(frozen=True)
class Row:
    """A row's cells by the names of their columns. It has none for an empty cell."""

    place: Place
    cells: dict[str, Cell] = field(default_factory=dict)

    def text(self, name: str) -> str:
        """Returns the cell as it would be typed: all its digits, and the unit that it shows."""
        if (cell := self.cells.get(name)) is None:
            return ""
        digits = f"{Decimal(cell.text).scaleb(2):f}" if cell.is_percentage else cell.text
        return f"{digits} {cell.suffix}".strip()

    def displayed(self, name: str) -> str:
        """Returns the cell with only the digits that it shows."""
        cell = self.cells.get(name)
        return (
            f"{cell.displayed} {cell.suffix}".strip()
            if cell and cell.displayed
            else self.text(name)
        )


@dataclass(frozen=True)
class Listing:
    """The columns and rows of a table."""

    place: Place
    headings: list[Heading]
    rows: list[Row]
    key: str = ""  # the name of the column that the header was found by
    comma_may_group: bool = False  # whether 1,200 may well be twelve hundred
    remarks: tuple[Problem, ...] = ()


def read_listing(
    sheet: Sheet, is_known: Test, *, is_read: Test | None = None, has_totals: bool = True
) -> Listing:
    """Returns the sheet's columns and rows, or refuses each cell that can't be read.

    `is_known` accepts the names of columns. `is_read` picks the columns to read besides the key's: by
    default, all but notes, dates and numbering. Without `has_totals`, «Итого» is a row like any other.
    """
    header, remarks = read_header(sheet, is_known), Problems(sheet.remarks)
    place = Place(sheet.path, sheet.lines[0].number)
    is_read = is_read or (lambda name: is_known(name) or not is_aside(name))
    headings = {c: h for c, h in header.headings.items() if c == sheet.key or is_read(h.name)}
    lines = list(own_lines(sheet, header, remarks))
    _check_repeats(headings, sheet.lines[0], place)
    for column in sheet.hidden_columns & headings.keys():
        remarks.add("column_is_hidden", place, name=headings[column].name)
    reader = _RowReader(sheet, headings, remarks)
    rows = reader.rows(without_summaries(lines, sheet, remarks) if has_totals else lines)
    return Listing(
        place,
        list({heading.name: heading for heading in headings.values()}.values()),
        rows,
        headings[sheet.key].name,
        _comma_may_group(rows, sheet.delimiter == ","),
        tuple(sorted(remarks, key=lambda remark: remark.place.line if remark.place else 0)),
    )


def _check_repeats(headings: dict[int, Heading], top: SheetLine, place: Place) -> None:
    """One heading may be merged over several columns."""
    first: dict[str, int] = {}
    for column, heading in headings.items():
        other = first.setdefault(heading.name, column)
        is_merged = heading == headings[other] and top.cells.get(column) is top.cells.get(other)
        if other != column and not is_merged:
            raise refusal("repeated_column", place, name=heading.name)


@dataclass
class _RowReader:
    sheet: Sheet
    headings: dict[int, Heading]
    remarks: Problems

    def rows(self, lines: Iterable[SheetLine]) -> list[Row]:
        problems, rows = Problems(), [Row(Place(self.sheet.path))]
        for line in lines:
            with problems.at(place := Place(self.sheet.path, line.number)):
                row = self._row(line, place, rows[-1])
                if row.cells:
                    self._remark_on(row, line)
                    rows.append(row)
        problems.stop()
        return rows[1:]

    def _row(self, line: SheetLine, place: Place, above: Row) -> Row:
        row = Row(place)
        for column, heading in self.headings.items():
            if cell := line.cells.get(column):
                cell = self._cell(cell, heading, place, above)
                if row.cells.setdefault(heading.name, cell) != cell:
                    raise refusal("repeated_column", name=heading.name)
        return row

    def _cell(self, cell: Cell, heading: Heading, place: Place, above: Row) -> Cell:
        if _DITTO.fullmatch(cell.text):
            if heading.name not in above.cells and not is_aside(heading.name):
                raise refusal("ditto_of_nothing", text=cell.text, name=heading.name)
            return above.cells.get(heading.name, cell)
        if cell.fault and not (cell.is_date and is_aside(heading.name)):
            raise CalcError(Problem(place, cell.fault))
        if cell.suffix and not (cell.is_percentage or is_unit(cell.suffix)):
            if heading.unit:
                self.remarks.add("suffix_ignored", place, text=cell.suffix, unit=heading.unit)
            return replace(cell, suffix="")
        return cell

    def _remark_on(self, row: Row, line: SheetLine) -> None:
        if line.is_hidden:
            self.remarks.add("row_is_hidden", row.place, text=line.text(self.sheet.key))
        if struck := [name for name, cell in row.cells.items() if cell.is_struck]:
            self.remarks.add("cells_are_struck", row.place, names=", ".join(struck))
        if hidden := [name for name, cell in row.cells.items() if cell.is_hidden]:
            self.remarks.add("cells_are_hidden", row.place, names=", ".join(hidden))


def _comma_may_group(rows: list[Row], parted_by_commas: bool) -> bool:
    """1,200 and 1.200 are read by the decimal mark that the table's other numbers use."""
    texts = [(row.place, c.text) for row in rows for c in row.cells.values() if not c.displayed]
    marks = {
        match[1]
        for _, text in texts
        if (match := _DECIMAL.match(text)) and not _GROUPED.match(text)
    }
    if marks != {","}:
        return parted_by_commas or marks == {"."}
    for place, text in texts:
        if (match := _GROUPED.match(text)) and match[1] == ".":
            fraction, whole = match[0].replace(".", ","), match[0].replace(".", "")
            raise refusal("ambiguous_comma", place, text=match[0], fraction=fraction, whole=whole)
    return False
