"""The cells of a table's file, with what a spreadsheet shows of them besides their text."""

import re
from dataclasses import dataclass

from calc.wording import Phrase, phrase

_ERROR = re.compile(r"#(?:[A-ZА-Я/0]{3,}[!?]|N/A|Н/Д|#{2,})|Err:\d{3}")


@dataclass(frozen=True, slots=True)
class Cell:
    """A cell that isn't empty. All the places of a merged range hold the same object."""

    text: str
    displayed: str = ""  # a workbook's number, with the digits that its format shows
    suffix: str = ""  # what the format writes after that number
    is_percentage: bool = False  # then `text` is a hundredth of what is shown
    is_date: bool = False
    is_struck: bool = False
    is_hidden: bool = False  # by its format
    fault: Phrase | None = None  # why it can't be read, which matters only if it is needed


@dataclass(frozen=True, slots=True)
class SheetLine:
    """A row of the file, with its cells by the index of their column."""

    number: int
    cells: dict[int, Cell]
    is_hidden: bool = False

    def text(self, column: int) -> str:
        """Returns the text in this column, which is empty if there is no cell."""
        return self.cells[column].text if column in self.cells else ""


def text_cell(text: str) -> Cell | None:
    """Returns the cell without stray spaces, or None if nothing else is in it."""
    text = re.sub(r"[^\S\t]+", " ", text).strip()
    if _ERROR.fullmatch(text):
        return Cell(text, fault=phrase("error_in_cell", text=text))
    return Cell(text) if text else None
