"""Reads the cells that were copied from a spreadsheet."""

from pathlib import Path

from pydantic import BaseModel

from calc.engine.records import Record
from calc.files.delimited import delimited_lines
from calc.files.names import name_meant
from calc.files.numbers import split_number
from calc.files.sheets import heading, typed_sheet
from calc.files.text import without_invisible
from calc.language.listings.header import is_dash
from calc.language.listings.listing import Listing, read_listing
from calc.limits import within
from calc.problems import CalcError, Problem, nearest, refusal
from calc.project.model import Typed
from calc.project.tables import is_name_heading
from calc.serve.edits import Texts
from calc.serve.tables import typed_text

_Lines = list[list[str]]


class Paste(BaseModel):
    """The clipboard's text, and the title of each column that it may fill."""

    text: str
    columns: dict[str, str]

    def read(self, language: str) -> Record:
        """Returns `rows` by column if the cells have a header, else their `lines` as they stand."""
        lines = _lines(self.text)
        within("cases", len(lines))
        header = [self._renamed(text) for text in lines[0]] if lines else []
        numbered = list(enumerate([header, *lines[1:]], start=1))
        is_header = len(lines) > 1 and not any(text[:1].isdigit() for text in header)
        sheet = typed_sheet(Path(), numbered, self._is_column) if is_header else None
        if sheet is None:
            return {"lines": lines}
        try:
            listing = read_listing(sheet, self._is_column)
            rows = self._rows(listing)
        except CalcError as error:  # the clipboard has no file to name
            raise CalcError(*(Problem(None, one.cause) for one in error.problems)) from None
        return {"rows": rows, "remarks": [one.cause.text(language) for one in listing.remarks]}

    def _is_column(self, name: str) -> bool:
        return name in self.columns

    def _renamed(self, text: str) -> str:
        """A heading may be the column's name or its title, with a unit."""
        titles = {title.casefold(): name for name, title in self.columns.items() if title}
        if text.casefold() in titles:
            return titles[text.casefold()]
        typed = heading(text)
        name = titles.get(typed.name.casefold()) or name_meant(typed.name, self.columns)
        name = "name" if name not in self.columns and is_name_heading(typed.name) else name
        if name not in self.columns:
            return text
        return f"{name} [{typed.unit}]" if typed.unit else name

    def _rows(self, listing: Listing) -> list[Texts]:
        units = {one.name: one.unit for one in listing.headings}
        for name in units.keys() - self.columns.keys():
            raise refusal("paste_unknown_column", name=name, hint=nearest(name, self.columns))
        rows = []
        for row in listing.rows:
            texts = {name: row.text(name) for name in row.cells if not is_dash(row.text(name))}
            for text in texts.values() if listing.comma_may_group else ():
                split_number(text, comma_may_group=True)  # refuses 1,200 beside 7.5
            rows.append({n: typed_text(Typed((t,), row.place, units[n])) for n, t in texts.items()})
        return rows


def _lines(text: str) -> _Lines:
    """An empty line stays, or the cells below it would land in the wrong rows."""
    text = without_invisible(text).replace("\r\n", "\n").replace("\r", "\n")
    written, below = text.split("\n"), 0
    lines: _Lines = []
    for line in delimited_lines(text, "\t"):
        lines += [[] for skipped in written[below : line.number - 1] if not skipped.strip()]
        lines.append([line.text(column) for column in range(max(line.cells) + 1)])
        below = line.number
    return lines
