"""Sheets that have a column for each case, before they are written."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from calc.formats.xlsx import terms
from calc.formats.xlsx.terms import Term
from calc.language.model import Definition
from calc.limits import within
from calc.units import PURE, Unit

Content = float | str | bool
FIRST_ROW, FIRST_COLUMN = 3, 4  # under the headings, and right of the row's own words
# Marks in a formula's text, which `Grid.spelt` resolves.
_COLUMN, _SHEET = "\0", "\1"
# A longer piece moves to a cell of its own: Excel takes 8192 characters and 64 levels.
_LONG, _BRACKETS, _SHORT = 1200, 40, 60


class Filling(NamedTuple):
    """What a cell holds: a formula with its stored value, or a plain value."""

    formula: str
    value: Content | None = None
    is_array: bool = False


@dataclass(eq=False)
class Line:
    """A row of a grid."""

    grid: "Grid"
    index: int
    title: str
    definition: Definition | None = None
    key: str = ""  # its name in the method, with its labels
    unit: Unit = PURE
    role: str = "value"  # or heading, utilisation, status
    remark: str = ""
    is_shared: bool = False  # one cell stands for all cases
    choices: list[Content] = field(default_factory=list)  # of an input
    cells: dict[int, Filling] = field(default_factory=dict)

    @property
    def ref(self) -> str:
        """The address of its cell in the case at hand."""
        column = f"${xl_col_to_name(FIRST_COLUMN)}" if self.is_shared else _COLUMN
        return f"{self.grid.prefix}{column}{self.index + 1}"


class Grid:
    """A sheet with a row for each quantity and a column for each case."""

    def __init__(self, name: str, width: int) -> None:
        self.name, self.width = name, width
        self.prefix = f"{_SHEET}'{name}'!"
        self.lines: list[Line] = []

    def add(self, title: str, definition: Definition | None = None, role: str = "value") -> Line:
        """Adds a row at the end."""
        within("workbook_cells", (len(self.lines) + 1) * self.width)
        self.lines.append(Line(self, FIRST_ROW + len(self.lines), title, definition, role=role))
        return self.lines[-1]

    def area(self, first: Line | None = None, last: Line | None = None) -> str:
        """The address of all cases in these rows; by default, in all rows."""
        left, right = (xl_col_to_name(FIRST_COLUMN + i) for i in (0, self.width - 1))
        top, bottom = (first.index + 1, (last or first).index + 1) if first else self._rows()
        return f"'{self.name}'!${left}${top}:${right}${bottom}"

    def column(self) -> str:
        """The address of all rows in the case at hand."""
        top, bottom = self._rows()
        return f"{self.prefix}{_COLUMN}{top}:{_COLUMN}{bottom}"

    def _rows(self) -> tuple[int, int]:
        return FIRST_ROW + 1, FIRST_ROW + max(len(self.lines), 1)

    def spelt(self, formula: str, column: int) -> str:
        """A formula as it stands in one of this sheet's columns."""
        text = formula.replace(self.prefix, "").replace(_SHEET, "")
        text = text.replace(_COLUMN, xl_col_to_name(FIRST_COLUMN + column))
        within("workbook_formula", len(text) + 1)
        return f"={text}"


class Scratch:
    """One case's column on the sheet of intermediate steps, which keeps other formulas short."""

    def __init__(self, grid: Grid, lines: dict[Hashable, Line], column: int) -> None:
        self._grid, self._lines, self.column = grid, lines, column
        self.subject = ""  # the name that is being translated

    def kept(self, term: Term, title: str = "", key: Hashable = None, array: bool = False) -> Term:
        """Moves the term to a cell. Cases share a row if they have one text, or one `key`."""
        formula = terms.gated(terms.strict(term), terms.NO_VALUE.text)
        if (line := self._lines.get(key or formula)) is None:
            line = self._lines[key or formula] = self._grid.add(title or self.subject)
        line.cells[self.column] = Filling(formula, is_array=array)
        return Term(line.ref, lacks=term.lacks).measured_in(term)

    def shared(self, term: Term) -> Term:
        """The term in a form that may be repeated."""
        return self.kept(term) if len(term.text) > _SHORT else term

    def bounded(self, term: Term) -> Term:
        """The term in a form that may be built upon."""
        if _is_long(lacks := terms.any_of(term.lacks)):
            term = replace(term, lacks=(self.kept(Term(lacks)).text,))
        return self.kept(term) if _is_long(term.text + "".join(term.gates)) else term

    def gathered(self, function: str, items: Iterable[Term]) -> Term:
        """`AND`, `MAX` or the like, of any number of terms."""
        args: list[Term] = []
        for item in items:
            if len(args) > 30 or _is_long("".join(arg.text for arg in args)):
                args = [self.bounded(self.kept(terms.call(function, *args)))]
            args.append(self.bounded(terms.strict(item)))
        return self.bounded(terms.call(function, *args) if args[1:] else args[0])


def _is_long(text: str) -> bool:
    return len(text) > _LONG or text.count("(") > _BRACKETS
