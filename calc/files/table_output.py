"""Writes tables as CSV and as workbooks, in which a user's text stays text."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from calc.files.sheets import as_text_cell

_NUMBER = re.compile(r"-?\d+\.\d+(e[-+]\d+)?")
_OPTIONS = {"constant_memory": True, "strings_to_formulas": False, "strings_to_urls": False}


def csv_line(texts: Iterable[str]) -> str:
    """Returns the texts as a line of CSV, without its end."""
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(as_text_cell, texts))
    return line.getvalue().removesuffix("\n")


def for_excel(parts: Iterable[str], language: str) -> Iterator[str]:
    """Rewrites whole lines of CSV as Excel opens them: with a BOM, and in Russian with `;` and 1,5."""
    yield "\ufeff"
    for part in parts:
        rows, output = csv.reader(io.StringIO(part)), io.StringIO()
        if language == "ru":
            marked = (
                [c.replace(".", ",") if _NUMBER.fullmatch(c) else c for c in row] for row in rows
            )
            csv.writer(output, delimiter=";").writerows(marked)
        yield output.getvalue() or part


def one_sheet_workbook(title: str, fill: Callable[[Any, Any], None]) -> bytes:
    """Returns an .xlsx file with a frozen header. `fill(book, sheet)` writes the rows, top to bottom."""
    from xlsxwriter import Workbook

    output = io.BytesIO()
    with Workbook(output, _OPTIONS) as book:
        sheet = book.add_worksheet(title)
        sheet.freeze_panes(1, 0)
        fill(book, sheet)
    return output.getvalue()
