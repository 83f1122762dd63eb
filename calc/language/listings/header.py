"""Reads a table's header, which may have several storeys."""

import re
from dataclasses import dataclass

from calc.files.cells import Cell, SheetLine
from calc.files.sheets import Heading, Sheet, Test, heading
from calc.problems import CalcError
from calc.units import parse_unit

_ASIDE = re.compile(
    r"notes?|remarks?|comments?|примечани[ея]|прим\.|комментари[йи]|date|дата( .*)?"
    r"|(№+|#|no\.?|nr\.?|номер|поз\.?)|(№+|n|no\.?|номер)? ?п[/.\\]? ?п\.?",
    re.IGNORECASE,
)
_UNITS_ROW = re.compile(r"ед\.? ?изм\.?|единиц[аы]( измерения)?|units?", re.IGNORECASE)
_NUMERIC = re.compile(r"[-+−]?\d")


@dataclass(frozen=True)
class Header:
    """The heading of each column that has one, and the lines left below."""

    headings: dict[int, Heading]
    body: list[SheetLine]


def is_aside(name: str) -> bool:
    """Tells whether this heads a column that people keep for themselves: notes, dates, numbering."""
    return bool(_ASIDE.fullmatch(name))


def is_dash(text: str) -> bool:
    """Tells whether this is the dash that people put in a cell with nothing to say."""
    return bool(re.fullmatch(r"[-‐‑‒–—―−]{1,3}", text))


def is_unit(text: str) -> bool:
    """Tells whether the text spells a unit."""
    try:
        return bool(text) and parse_unit(text) is not None
    except CalcError:
        return False


def read_header(sheet: Sheet, is_known: Test) -> Header:
    """Returns the headings. `is_known` tells a column's name from a caption over or under it."""
    storeys, body = sheet.lines[:1], sheet.lines[1:]
    while body and _is_storey(body, storeys, sheet.key, is_known):
        storeys.append(body.pop(0))
    headings = {sheet.key: heading(storeys[0].text(sheet.key))}
    for column in {column for line in storeys for column in line.cells} - {sheet.key}:
        headings[column] = _heading(_stack(storeys, column), _group(sheet, column), is_known)
    return Header(dict(sorted(headings.items())), body)


def _is_storey(body: list[SheetLine], storeys: list[SheetLine], key: int, is_known: Test) -> bool:
    line, top = body[0], storeys[0]
    if key in line.cells and line.cells[key] is top.cells.get(key):
        return True
    if len(storeys) > 2 or (key in line.cells and not _UNITS_ROW.fullmatch(line.text(key))):
        return False

    def fits(column: int) -> bool:
        text = line.text(column)
        if line.cells[column] is top.cells.get(column) or is_dash(text):
            return True
        if not is_known(_split(storeys[-1].text(column)).name):
            return is_known(_split(text).name)
        # Terrain A in a row that lacks its name is no ampere.
        return is_unit(_bare(text)) and any(_NUMERIC.match(row.text(column)) for row in body)

    others = line.cells.keys() - {key}
    return bool(others) and all(map(fits, others))


def _stack(storeys: list[SheetLine], column: int) -> list[str]:
    """The column's texts from the top down, each once."""
    cells = {id(line.cells[column]): line.cells[column] for line in storeys if column in line.cells}
    return [cell.text for cell in cells.values()]


def _group(sheet: Sheet, column: int) -> list[str]:
    """The caption merged over this column and its neighbours, just above the header."""
    cells: dict[int, Cell] = sheet.above.cells if sheet.above else {}
    cell = cells.get(column)
    is_merged = cell is cells.get(column - 1) or cell is cells.get(column + 1)
    return [cell.text] if cell and is_merged and cell is not cells.get(sheet.key) else []


def _heading(stack: list[str], group: list[str], is_known: Test) -> Heading:
    """The unit stands with the name, else under it, else in a caption over it."""
    parts = list(map(_split, stack))
    names = [index for index, part in enumerate(parts) if is_known(part.name)]
    # Of two names, the lower is the column's, unless it can be the upper one's unit.
    names = names[:1] + [index for index in names[1:] if not is_unit(_bare(stack[index]))]
    index = names[-1] if names else 0 if is_aside(parts[0].name) else len(parts) - 1
    under = [_bare(text) for text in stack[index + 1 :] if not is_dash(text)]
    around = [heading(text).unit for text in reversed([*group, *stack])]
    unit = parts[index].unit or next(filter(is_unit, [*under, *around]), "".join(under[:1]))
    return Heading(parts[index].name, unit)


def _split(text: str) -> Heading:
    """Reads `L мм` too."""
    whole = heading(text)
    name, _, rest = whole.name.partition(" ")
    if not whole.unit and name.isidentifier() and not is_aside(text) and is_unit(rest):
        return Heading(name, rest)
    return whole


def _bare(text: str) -> str:
    return text[1:-1].strip() if text[0] + text[-1] in ("[]", "()") else text
