"""A sweep's table as CSV, and as a workbook."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from calc.files.table_output import csv_line, one_sheet_workbook
from calc.problems import refusal
from calc.sweeps.columns import Columns, FlatColumn

_MOST_ROWS = 1_048_575  # of a worksheet, under its header
_FILLS = {"fail": "#f6d9d6", "incomplete": "#fbefcf", "invalid": "#dddddd"}


def csv_parts(parts: Iterable[Columns]) -> Iterator[str]:
    """Yields the table as CSV, part by part, the first with the header."""
    for number, columns in enumerate(parts):
        header = [",".join(map(_csv_text, columns))] if number == 0 else []
        rows = map(",".join, zip(*map(_csv_column, columns.values()), strict=True))
        yield "\n".join(chain(header, rows)) + "\n"


def _csv_column(column: FlatColumn) -> list[str]:
    """Each distinct value is formatted once."""
    values, index = column.values, column.index
    if values.dtype.kind == "f":
        if index is None:
            values, index = np.unique(values, return_inverse=True)
        texts = ["" if math.isnan(x) else f"{x + 0.0:.15g}" for x in values.tolist()]
    else:
        written = {value: _csv_text(value) for value in set(values.tolist())}
        texts = [written[value] for value in values.tolist()]
    if index is not None:
        texts = np.array(texts, dtype=object)[index].tolist()
    return texts


def _csv_text(value: object) -> str:
    if value is None or value == "":
        return ""
    return csv_line([str(value).lower() if isinstance(value, bool) else str(value)])


def workbook(parts: Iterable[Columns], remarks: Callable[[], list[str]]) -> bytes:
    """Returns the table as an .xlsx file with shaded verdicts. `remarks` is asked after the last row."""
    return one_sheet_workbook("sweep", partial(_fill, parts, remarks))


def _fill(
    parts: Iterable[Columns], remarks: Callable[[], list[str]], book: Any, sheet: Any
) -> None:
    done = 0
    for columns in parts:
        if not done:
            _write_header(book, sheet, list(columns))
        done = _write_rows(sheet, columns, done)
    sheet.autofilter(0, 0, done, len(columns) - 1)
    _shade_verdicts(book, sheet, list(columns).index("verdict"), done)
    if texts := remarks():
        page = book.add_worksheet("remarks")
        page.set_column(0, 0, 120, book.add_format({"text_wrap": True}))
        page.write_column(0, 0, texts)


def _write_header(book: Any, sheet: Any, headings: list[str]) -> None:
    bold = book.add_format({"bold": True, "bottom": 1, "bg_color": "#eeeeee"})
    ratio = book.add_format({"num_format": "0.000"})
    for index, heading in enumerate(headings):
        width = 60 if heading == "reason" else max(14, len(heading) + 4)
        sheet.set_column(index, index, width, ratio if heading == "utilisation" else None)
        sheet.write_string(0, index, heading, bold)


def _write_rows(sheet: Any, columns: Columns, done: int) -> int:
    cells = [column.cells().tolist() for column in columns.values()]
    if done + len(cells[0]) > _MOST_ROWS:
        raise refusal("too_many_rows", most=_MOST_ROWS)
    for number, row in enumerate(zip(*cells, strict=True), start=done + 1):
        sheet.write_row(number, 0, [None if _is_nan(cell) else cell for cell in row])
    return done + len(cells[0])


def _is_nan(cell: object) -> bool:
    return isinstance(cell, float) and math.isnan(cell)


def _shade_verdicts(book: Any, sheet: Any, column: int, rows: int) -> None:
    for verdict, fill in _FILLS.items():
        shade = book.add_format({"bg_color": fill})
        rule = {"type": "cell", "criteria": "==", "value": f'"{verdict}"', "format": shade}
        sheet.conditional_format(1, column, rows, column, rule)
