"""A look-up table's sheet, and the formulas that read it."""

from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import product

from xlsxwriter.utility import xl_range_abs

from calc.formats.xlsx.grid import FIRST_ROW, Scratch
from calc.formats.xlsx.terms import (
    ABSENT,
    COMPARISON,
    FALSE,
    NO_VALUE,
    ONE,
    ZERO,
    Term,
    call,
    chosen,
    in_unit,
    infix,
    slack,
    strict,
)
from calc.language.tables import Table

_Corner = tuple[Term, list[Term]]  # a row's number, and the shares that multiply its cell


@dataclass(frozen=True)
class TableSheet:
    """Where a table stands, and where its copy does, which shows whether it was edited."""

    table: Table
    name: str
    copy_sheet: str
    copy_row: int

    def column(self, name: str) -> Term:
        """The address of a column's cells."""
        index = list(self.table.columns).index(name)
        return self._area(self.name, FIRST_ROW, index, index)

    def whole(self, *, copy: bool = False) -> Term:
        """The address of all the cells, or of their copy."""
        sheet, top = (self.copy_sheet, self.copy_row) if copy else (self.name, FIRST_ROW)
        return self._area(sheet, top, 0, len(self.table.columns) - 1)

    def _area(self, sheet: str, top: int, left: int, right: int) -> Term:
        area = xl_range_abs(top, left, top + len(self.table.rows) - 1, right)
        return Term(f"'{sheet}'!{area}" if ":" in area else f"'{sheet}'!{area}:{area}")

    def is_unchanged(self) -> Term:
        """Whether every cell is as it was built."""
        return _all_same(self.whole(), self.whole(copy=True))

    def is_intact(self) -> Term:
        """Whether no cell was emptied, which would read as 0, and the keys are as they were built."""
        size = len(self.table.rows) * len(self.table.columns)
        tests = [Term(f"COUNTA({self.whole().text})={size}")]
        for index in map(list(self.table.columns).index, self.table.keys):
            own = self._area(self.name, FIRST_ROW, index, index)
            tests.append(_all_same(own, self._area(self.copy_sheet, self.copy_row, index, index)))
        return call("AND", *tests)


def _all_same(one: Term, other: Term) -> Term:
    """`=` ignores case, and LibreOffice's EXACT takes no range of numbers."""
    a, b = one.text, other.text
    return Term(f'SUMPRODUCT(1-({a}={b})*EXACT({a}&"",{b}&""))=0', COMPARISON)


class Reading:
    """A table at some keys. The rows around them are found on the sheet of intermediate steps."""

    def __init__(self, scratch: Scratch, sheet: TableSheet, keys: list[Term], title: str) -> None:
        self._scratch, self._sheet, self._table = scratch, sheet, sheet.table
        self._kept = partial(scratch.kept, title=title, array=True)
        self._keys = dict(
            zip(self._table.keys, map(self._key, self._table.keys, keys), strict=True)
        )
        exact = [self._matches(key) for key in self._table.keys if key not in self._table.ranged]
        spans = [self._span(key, exact) for key in self._table.ranged]
        self._corners: list[_Corner] = []
        for ends in product(*spans):
            found = _all([*exact, *(test for test, _ in ends)])
            row = self._kept(call("MATCH", ONE, found, ZERO))
            self._corners.append((row, [share for _, share in ends if share != ONE]))

    def _key(self, name: str, key: Term) -> Term:
        column = self._table.columns[name]
        return self._scratch.shared(in_unit(key, column.unit)) if column.sort == "number" else key

    def _matches(self, name: str) -> Term:
        cells, key, sort = (
            self._sheet.column(name),
            self._keys[name],
            self._table.columns[name].sort,
        )
        if sort == "number":
            return infix(call("ABS", infix(cells, "-", key)), "<=", slack(key))
        return call("EXACT", cells, key) if sort == "text" else infix(cells, "=", key)

    def _span(self, name: str, exact: list[Term]) -> list[tuple[Term, Term]]:
        """The test that picks the row on each side of the key, with that side's share."""
        table, ticks, x = self._table, self._sheet.column(name), self._keys[name]

        def extreme(function: str, *tests: Term) -> Term:
            return call(
                function, call("IF", _all([*exact, *tests]), ticks) if exact or tests else ticks
            )

        least, greatest = extreme("MIN"), extreme("MAX")
        is_below = FALSE if table.holds_below else infix(infix(x, "+", slack(x)), "<", least)
        is_above = FALSE if table.holds_above else infix(infix(x, "-", slack(x)), ">", greatest)
        held = call("MIN", call("MAX", strict(x), least), greatest)
        x = self._kept(chosen(is_below, NO_VALUE, chosen(is_above, NO_VALUE, held))).measured_in(x)
        low = self._kept(extreme("MAX", infix(ticks, "<=", infix(x, "+", slack(x)))))
        if name not in table.interpolated:
            return [(infix(ticks, "=", low), ONE)]
        high = self._kept(extreme("MIN", infix(ticks, ">=", infix(x, "-", slack(x)))))
        ratio = infix(infix(x, "-", low), "/", infix(high, "-", low))
        share = self._kept(chosen(infix(high, ">", low), ratio, ZERO))
        return [(infix(ticks, "=", low), infix(ONE, "-", share)), (infix(ticks, "=", high), share)]

    def _cells(self, column: str) -> list[Term]:
        return [call("INDEX", self._sheet.column(column), row) for row, _ in self._corners]

    def _is_empty(self, column: str) -> Term:
        tests = (infix(cell, "=", Term(ABSENT)) for cell in self._cells(column))
        return self._scratch.gathered("OR", tests)

    def value(self, name: str, *, is_optional: bool) -> Term:
        """The column's value. An empty cell is an error, unless the value is optional."""
        column, cells = self._table.columns[name], self._cells(name)
        if column.sort != "number":
            value = chosen(self._is_empty(name), NO_VALUE, cells[0])
        elif cells[1:]:
            pairs = zip(cells, self._corners, strict=True)
            parts = (reduce(_times, shares, cell) for cell, (_, shares) in pairs)
            value = reduce(lambda a, b: self._scratch.bounded(infix(a, "+", b)), parts)
        else:
            value = strict(replace(cells[0], is_loose=True))
        if is_optional:
            value = value.needing(
                Term("", lacks=(call("IFERROR", self._is_empty(name), FALSE).text,))
            )
        return value.measured_in(column.unit)

    def is_given(self, name: str) -> Term:
        """Whether the cell exists and is filled. A key with no value is still an error."""
        keys = (call("ISERROR", strict(key)) for key in self._keys.values())
        filled = call("IFERROR", call("NOT", self._is_empty(name)), FALSE)
        return chosen(self._scratch.gathered("OR", keys), NO_VALUE, filled)


def _times(left: Term, right: Term) -> Term:
    return infix(left, "*", right)


def _all(tests: list[Term]) -> Term:
    """A column with 1 in the rows where all the tests hold, and 0 elsewhere."""
    return reduce(_times, tests if tests[1:] else [ONE, *tests])
