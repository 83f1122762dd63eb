"""Prints boxes as Word's equations."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from calc.formats.docx import omml
from calc.typeset import boxes
from calc.typeset.boxes import BREAK, Box, Row
from calc.typeset.printer import TreePrinter
from calc.typeset.wrapping import wrapped


@dataclass(frozen=True)
class _Bracketed:
    """A row in brackets. One that goes on in another line lacks the bracket on that side."""

    opening: str
    closing: str
    body: list["Box | _Bracketed"]


class OmmlPrinter(TreePrinter[str]):
    """Prints rows as OMML, for a formula on its own line if `is_displayed`."""

    def __init__(self, *, is_displayed: bool) -> None:
        super().__init__()
        self.is_displayed = is_displayed

    def math(self, row: Row) -> str:
        """Returns the row as an equation."""
        return omml.equation(self._row(row))

    def _row(self, row: Row) -> str:
        return self._sequence(_paired(row))

    def _sequence(self, items: list[Box | _Bracketed]) -> str:
        pieces: list[str] = []
        for following, item in pairwise([BREAK, *reversed(items)]):
            limited = item if isinstance(item, boxes.Scripts) else None
            sign = limited.base[0] if limited and limited.base else item
            if isinstance(sign, boxes.Sign) and sign.role == "large":
                limits = self._indices(limited) if limited else ("", "")
                body = omml.sequence(pieces[-1:])
                pieces[-1:] = [omml.large_operator(sign.text, *limits, body)]
            elif isinstance(item, boxes.Gap) and getattr(following, "style", "") == "text":
                # LibreOffice adds a gap of its own round every run.
                pieces[-1] = omml.words(omml.spaces(item.em) + getattr(following, "text", ""))
            else:
                pieces.append(self._print(item))
        return omml.sequence(pieces[::-1])

    def _indices(self, box: boxes.Scripts) -> tuple[str, str]:
        below, above = (self._row(row) if row else "" for row in (box.below, box.above))
        return below, above

    def _print_Glyphs(self, box: boxes.Glyphs) -> str:
        if len(box.text) == 2 and unicodedata.combining(box.text[1]):
            return omml.accented(self._print(boxes.Glyphs(box.text[0], box.style)), box.text[1])
        if box.style == "number" and omml.NUMBER.fullmatch(box.text):
            return omml.bare(box.text)
        if box.style != "italic":
            return omml.words(box.text, omml.MATH_FONT * (box.style == "upright"))
        return omml.bare(box.text) if len(box.text) == 1 else omml.words(box.text, "<w:i/>")

    def _print_Sign(self, box: boxes.Sign) -> str:
        if box.text in omml.OPERATORS:
            return omml.bare(box.text)
        return omml.words(box.text + "\u200a" * (box.role == "separator")) if box.text else ""

    def _print_Gap(self, box: boxes.Gap) -> str:
        return omml.words(omml.spaces(box.em))

    def _print_Stacked(self, box: boxes.Stacked) -> str:
        parts = self._row(box.above), self._row(box.below)
        return omml.fraction(*parts, is_full_size=self.is_displayed)

    def _print_Scripts(self, box: boxes.Scripts) -> str:
        return omml.scripts(self._row(box.base), *self._indices(box))

    def _print_Radical(self, box: boxes.Radical) -> str:
        return omml.radical(self._row(box.body), box.degree and omml.words(box.degree))

    def _print_Fenced(self, box: boxes.Fenced) -> str:
        return omml.fenced(box.marks[0], box.marks[1], self._row(box.body))

    def _print__Bracketed(self, box: _Bracketed) -> str:
        return omml.fenced(box.opening, box.closing, self._sequence(box.body))


def rewrapped(rows: Sequence[Row], limit: float) -> list[Row]:
    """Returns a formula's rows, joined and broken anew if one is too wide."""
    if all(boxes.width(row) <= limit for row in rows):
        return list(rows)
    whole: list[Row] = []
    for row in rows:
        last = whole[-1][-1] if whole else None
        if isinstance(last, boxes.Sign) and last.role == "separator":
            whole[-1] += row
        elif isinstance(last, boxes.Sign) and last == row[0]:
            whole[-1] = (*whole[-1][:-1], replace(last, text=last.text.replace("×", "⋅")), *row[1:])
        else:
            whole.append(row)
    return [part for row in whole for part in wrapped(row, limit)]


def _unlinked(row: Row) -> Iterator[Box]:
    """LibreOffice drops whatever a link holds inside an equation."""
    for box in row:
        yield from _unlinked(box.body) if isinstance(box, boxes.Link) else (box,)


def _paired(row: Row) -> list[Box | _Bracketed]:
    """Groups the loose brackets of a long formula, so that each line is a whole equation."""
    levels: list[tuple[str, list[Box | _Bracketed]]] = [("", [])]
    for box in _unlinked(row):
        mark = box.text if isinstance(box, boxes.Sign) and box.role in ("bracket", "tall") else ""
        items = levels[-1][1]
        follows_operand = bool(items) and not isinstance(items[-1], boxes.Sign | boxes.Gap)
        if mark in ("", "/"):
            items.append(box)
        elif mark in "([{⌊⌈" or (mark == "|" and not follows_operand):
            levels.append((mark, []))
        else:
            opening, body = levels.pop()
            levels = levels or [("", [])]
            levels[-1][1].append(_Bracketed(opening, mark, body))
    while levels[1:]:
        opening, body = levels.pop()
        levels[-1][1].append(_Bracketed(opening, "", body))
    return levels[0][1]
