"""Writes cells through XlsxWriter, so that a text never becomes a formula."""

import math
from collections.abc import Iterator
from typing import Any

from calc.formats.xlsx.grid import Content, Filling
from calc.formats.xlsx.terms import REBUILD
from calc.typeset.boxes import Fenced, Row, Scripts, plain_text
from calc.typeset.symbols import symbol_boxes

Look = dict[str, object]
PLAIN: Look = {"valign": "vcenter"}
WORDS: Look = PLAIN | {"text_wrap": True}
RULED: Look = {"bottom": 1, "bottom_color": "#D9D9D9"}
TITLE: Look = PLAIN | {"bold": True, "font_size": 14}
HEADING: Look = WORDS | {"bold": True, "bg_color": "#DDE3EA", "bottom": 1}
CENTRED: Look = WORDS | {"align": "center"}
ASIDE: Look = PLAIN | {"font_color": "#595959", "font_size": 9}
INPUT: Look = {
    "bg_color": "#FFF2CC",
    "font_color": "#0000C0",
    "border": 1,
    "border_color": "#BFBFBF",
}
_STALE: Look = {"bg_color": "#FFC000", "font_color": "#000000", "bold": True}
_FAILED: Look = {"bg_color": "#FFC7CE", "font_color": "#9C0006", "bold": True}


def digits(value: Content | None) -> Look:
    """A format with at least four significant digits; the cell keeps them all."""
    if not isinstance(value, float) or value == round(value, 2):
        return {}
    places = 3 - math.floor(math.log10(abs(value)))
    return {"num_format": "0.000E+00" if places > 7 else "0." + "0" * max(places, 1)}


def height(text: str, width: float) -> float:
    """The height of a row in which the text wraps to a column of this width."""
    return 15 * sum(math.ceil(len(line) * 1.1 / width) or 1 for line in text.split("\n"))


class Pen:
    """Writes on one sheet. Its `looks` are shared by the whole workbook."""

    def __init__(self, book: Any, name: str, looks: dict[object, Any]) -> None:
        self._book, self._looks, self.sheet = book, looks, book.add_worksheet(name)
        self.sheet.set_paper(9)  # A4
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        self.sheet.hide_gridlines(2)

    def _format(self, look: Look) -> Any:
        if (key := tuple(look.items())) not in self._looks:
            self._looks[key] = self._book.add_format(look)
        return self._looks[key]

    def put(
        self, row: int, column: int, content: Filling | Content, look: Look, span: int = 1
    ) -> None:
        """Writes a value or a formula, across `span` columns."""
        formula, value, is_array = content if isinstance(content, Filling) else ("", content, False)
        style, stored = self._format(look), "" if value is None else value
        if span > 1:
            self.sheet.merge_range(row, column, row, column + span - 1, "", style)
        if formula and is_array:
            self.sheet.write_array_formula(row, column, row, column, formula, style, stored)
        elif formula:
            self.sheet.write_formula(row, column, formula, style, stored)
        elif stored == "":
            self.sheet.write_blank(row, column, None, style)
        elif isinstance(value, str):
            self._put_text(row, column, value, style)
        elif isinstance(value, bool):
            self.sheet.write_boolean(row, column, value, style)
        else:
            self.sheet.write_number(row, column, value, style)

    def _put_text(self, row: int, column: int, text: str, style: Any) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would pass it on as XML
            self.sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
        else:
            self.sheet.write_string(row, column, text, style)

    def put_symbol(self, row: int, column: int, symbol: str, look: Look) -> None:
        """Writes a symbol with its indices lowered and raised."""
        runs = [(text, script) for text, script in _runs(symbol_boxes(symbol), 0) if text]
        if len(runs) < 2:
            self.put(row, column, "".join(text for text, _ in runs), look)
            return
        parts = (
            part for text, script in runs for part in (self._format({"font_script": script}), text)
        )
        self.sheet.write_rich_string(row, column, *parts, self._format(look))

    def alarm(self, area: tuple[int, int, int, int], stale: list[str], failed: list[str]) -> None:
        """Colours the cells that say to rebuild, or that something fails. The lists hold formulas."""
        for texts, look in (([REBUILD, *stale], _STALE), (failed, _FAILED)):
            for text in texts:
                rule = {
                    "type": "cell",
                    "criteria": "==",
                    "value": text,
                    "format": self._format(look),
                }
                self.sheet.conditional_format(*area, rule)


def _runs(row: Row, script: int) -> Iterator[tuple[str, int]]:
    """Each piece of text, with 1 if it is raised and 2 if it is lowered."""
    for box in row:
        if isinstance(box, Scripts):
            for part, level in ((box.base, script), (box.below, 2), (box.above, 1)):
                yield from _runs(part, level)
        elif isinstance(box, Fenced):
            yield from ((box.marks[0], script), *_runs(box.body, script), (box.marks[1], script))
        else:
            yield plain_text((box,)), script
