"""Tells the rows of a table from what else people put under its header, and says what it passed over."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress

from calc.files.cells import SheetLine
from calc.files.numbers import split_number
from calc.files.sheets import Sheet
from calc.language.listings.header import Header, is_aside, is_dash
from calc.problems import CalcError, Place, Problems, refusal

_TOTAL = re.compile(r"(итого|подытог)\b.*|(всего|(общий )?итог)( по .*|\W*)", re.IGNORECASE)
# These may name a case too.
_MAYBE_TOTAL = re.compile(r"((grand |sub)?totals?|sum|сумма|среднее|average|σ|∑)\W*", re.IGNORECASE)
_SIGNATURE = re.compile(
    r"((состав|провер|выполн|утверд)ила?|разработала?|исполнитель|(prepared|checked) by)\b.*"
    r"|(дата|date)\W*",
    re.IGNORECASE,
)


def own_lines(sheet: Sheet, header: Header, remarks: Problems) -> Iterator[SheetLine]:
    """Yields the lines without the cells beside the table, and without captions or repeated headers."""
    counters = {c for c in range(min(header.headings)) if _counts_rows(header.body, c)}
    last = sheet.lines[0]
    for line in header.body:
        place = Place(sheet.path, line.number)
        _check_quotes(line, place)
        if _is_caption(line, sheet, header) or _is_dateline(line, last):
            remarks.add("row_passed_over", place, text=next(iter(line.cells.values())).text)
        elif _texts(line) != _texts(sheet.lines[0]) and not _repeats(line, last):
            headed = {id(line.cells[c]) for c in header.headings if c in line.cells}
            for column, cell in line.cells.items():
                if id(cell) not in headed and column not in counters:
                    _check_beside(line, column, sheet, header)
                    remarks.add("cell_beside_table", place, text=cell.text)
            if headed:
                yield line
        last = line


def without_summaries(lines: list[SheetLine], sheet: Sheet, remarks: Problems) -> list[SheetLine]:
    """Returns the lines without totals, signatures, and the line that numbers the columns."""
    kept: list[SheetLine] = []
    for line in lines:
        label = line.text(sheet.key) or line.text(min(line.cells))
        place, may_be_total = Place(sheet.path, line.number), _MAYBE_TOTAL.fullmatch(label)
        if line is lines[0] and _numbers_columns(lines, sheet.key):
            continue
        if _TOTAL.fullmatch(label) or _is_signature(label, line, sheet.key):
            remarks.add("row_passed_over", place, text=label)
        elif may_be_total and _adds_up(line, kept):
            remarks.add("total_passed_over", place, text=label)
        else:
            if may_be_total:
                remarks.add("row_like_a_total", place, text=label)
            kept.append(line)
    return kept


def _texts(line: SheetLine) -> dict[int, str]:
    return {column: cell.text for column, cell in line.cells.items()}


def _check_quotes(line: SheetLine, place: Place) -> None:
    """Rows are lost even if the quote stands in a column that nobody reads."""
    if any(cell.fault and cell.fault.key == "quote_joins_rows" for cell in line.cells.values()):
        raise refusal("quote_joins_rows", place)


def _check_beside(line: SheetLine, column: int, sheet: Sheet, header: Header) -> None:
    """A cell that touches the table is more likely a value that has lost its heading."""
    place, cell = Place(sheet.path, line.number), line.cells[column]
    if sheet.delimiter:
        raise refusal("cell_without_column", place)
    if {column - 1, column + 1} & header.headings.keys() and not cell.is_date:
        raise refusal("cell_without_heading", place, text=cell.text)


def _counts_rows(lines: list[SheetLine], column: int) -> bool:
    texts = [line.text(column) for line in lines if column in line.cells]
    return any(texts == [str(n + first) for n in range(len(texts))] for first in (0, 1))


def _repeats(line: SheetLine, last: SheetLine) -> bool:
    """All its cells are merged with those above."""
    return all(cell is last.cells.get(column) for column, cell in line.cells.items())


def _is_caption(line: SheetLine, sheet: Sheet, header: Header) -> bool:
    """One text, merged across the key and the values, or standing among the asides."""
    first, *others = line.cells.values()
    if any(cell is not first for cell in others):
        return False
    names = [h.name for c, h in header.headings.items() if c in line.cells and c != sheet.key]
    if sheet.key in line.cells:
        key_name = header.headings[sheet.key].name
        return any(name != key_name and not is_aside(name) for name in names)
    return bool(names) and all(map(is_aside, names)) and not first.text.isdigit()


def _is_dateline(line: SheetLine, last: SheetLine) -> bool:
    return line.number > last.number + 1 and all(cell.is_date for cell in line.cells.values())


def _is_signature(label: str, line: SheetLine, key: int) -> bool:
    values = (cell for column, cell in line.cells.items() if column != key and not cell.is_date)
    return bool(_SIGNATURE.fullmatch(label)) and all(_amount(c.text) is None for c in values)


def _numbers_columns(lines: list[SheetLine], key: int) -> bool:
    """1, 2, 3 under the headings, unless the rows are themselves called 1, 2, 3."""
    texts = [text for _, text in sorted(_texts(lines[0]).items())]
    counts = len(texts) > 2 and texts == [str(n + 1) for n in range(len(texts))]
    return counts and len(lines) > 1 and _amount(lines[1].text(key)) is None


def _adds_up(line: SheetLine, above: list[SheetLine]) -> bool:
    amounts = {c: _amount(line.text(c)) for c in line.cells if not is_dash(line.text(c))}
    sums = [
        math.isclose(amount, sum(_amount(row.text(column)) or 0 for row in above))
        for column, amount in amounts.items()
        if amount is not None
    ]
    return len(above) > 1 and bool(sums) and all(sums)


def _amount(text: str) -> float | None:
    with suppress(CalcError):
        if parts := split_number(text):
            return float(parts[0])
    return None
