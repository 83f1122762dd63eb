"""Splits CSV text into lines of cells.

The `csv` module takes a ditto mark for an opening quote, and joins the rows up to the next one.
Here a quoted text that both begins and ends with the delimiter, as `";"` does, is two ditto marks.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from calc.files.cells import Cell, SheetLine, text_cell
from calc.wording import phrase

DELIMITERS = ";\t,|"


def delimited_lines(text: str, delimiter: str) -> Iterator[SheetLine]:
    """Yields the lines that aren't empty, splitting no further than they are asked for."""
    field, position, number = _field_pattern(delimiter), 0, 1
    while position < len(text):
        start, fields = position, []
        while match := field.match(text, position):
            fields.append(_unquoted(match))
            position = match.end()
            if match["end"] != delimiter:
                break
        cells = {i: c for i, one in enumerate(fields) if (c := _cell(one, delimiter, len(fields)))}
        if cells and not fields[0].startswith("```"):
            yield SheetLine(number, cells)
        number += text.count("\n", start, position)


def _field_pattern(delimiter: str) -> re.Pattern[str]:
    mark = re.escape(delimiter)
    end = rf"(?:{mark}|\n|\Z)"
    inside = r'(?:[^"]++|"")*+'
    two_dittos = rf'"\ *(?=[{mark}\n])[^"]*[{mark}\n]\ *"\ *{end}'
    return re.compile(
        rf"""\ *+(?:
            (?!{two_dittos}) "(?P<quoted>{inside})"[^\S\t\n]*
          | "(?P<opening>[^"{mark}\n]+)"(?P<rest>[^{mark}\n]*)
          | (?P<plain>[^{mark}\n]*)
        )(?P<end>{end})""",
        re.VERBOSE,
    )


def _unquoted(match: re.Match[str]) -> str:
    if match["quoted"] is not None:
        return match["quoted"].replace('""', '"')
    return match["plain"] if match["opening"] is None else match["opening"] + match["rest"]


def _cell(field: str, delimiter: str, width: int) -> Cell | None:
    cell = text_cell(field)
    if cell and "\n" in field and _holds_a_row(field, delimiter, width):
        return replace(cell, fault=phrase("quote_joins_rows"))
    return cell


def _holds_a_row(field: str, delimiter: str, width: int) -> bool:
    """Tells rows that a stray quote has joined from a long note, whose commas come before words."""
    parts = field.split(delimiter)[1:]
    tight = [part for part in parts if not part.startswith(" ")]
    has_number = any(re.fullmatch(r" ?-?\d[\d.,]*", part.partition("\n")[0]) for part in parts)
    return len(parts if has_number else tight) >= max(width - 1, 1)
