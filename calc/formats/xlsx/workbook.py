"""Writes a note's calculation as a workbook."""

import datetime
import io
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_range_abs

from calc.derivation.numbers import unit_text
from calc.engine.arrays import NOISE
from calc.engine.records import shown
from calc.formats.xlsx import summary, terms
from calc.formats.xlsx.captions import Captions
from calc.formats.xlsx.filling import fill
from calc.formats.xlsx.grid import FIRST_COLUMN, FIRST_ROW, Filling, Grid, Line
from calc.formats.xlsx.layout import Layout
from calc.formats.xlsx.lookups import TableSheet
from calc.formats.xlsx.pen import (
    ASIDE,
    CENTRED,
    HEADING,
    INPUT,
    PLAIN,
    RULED,
    TITLE,
    WORDS,
    Look,
    Pen,
    digits,
    height,
)
from calc.language import model
from calc.language.tables import Column
from calc.limits import within
from calc.note.manuscript import Manuscript
from calc.problems import located
from calc.version import VERSION

_TITLE_WIDTH, _CASE_WIDTH, _SUMMARY_WIDTH = 62, 24, 120
_VERDICT_ROW = 3
_RATIO: Look = {"num_format": "0.000"}


def xlsx_of(manuscript: Manuscript) -> bytes:
    """Returns the workbook, with live formulas and their stored values."""
    captions, output = Captions(manuscript), io.BytesIO()
    with located(captions.result.project.place):
        layout = Layout(captions)
        fill(layout)
        book = xlsxwriter.Workbook(output, {"in_memory": True})
        _Writer(book, layout, manuscript).write()
    created = datetime.datetime.combine(manuscript.date(), datetime.time())
    book.set_properties({"title": layout.method.title, "created": created})
    book.close()
    return output.getvalue()


def _formula(filling: Filling) -> Filling:
    within("workbook_formula", len(filling.formula) + 1)
    return filling._replace(formula=filling.formula and f"={filling.formula}")


class _Writer:
    """Writes the sheets, in the order in which a checker needs them."""

    def __init__(self, book: Any, layout: Layout, manuscript: Manuscript) -> None:
        self._book, self._layout, self._manuscript = book, layout, manuscript
        self._say, self._captions = layout.say, layout.captions
        self._looks: dict[object, Any] = {}
        self._lists: dict[tuple[object, ...], str] = {}  # where each input's choices stand

    def write(self) -> None:
        layout = self._layout
        self._book.define_name(terms.REBUILD, f"={self._quoted('workbook_rebuild')}")
        self._book.define_name(terms.ABSENT, f"={self._quoted('workbook_absent')}")
        self._book.define_name(terms.NOISE, f"={terms.literal(NOISE).text}")
        self._write_summary(self._pen(self._say("sheet_summary")))
        for grid in (layout.inputs.grid, layout.calculation, layout.scope):
            self._write_grid(grid)
        for sheet in layout.tables.values():
            self._write_table(sheet)
        self._write_grid(layout.steps)
        self._write_built(self._pen(self._say("sheet_built")))

    def _pen(self, name: str) -> Pen:
        return Pen(self._book, name, self._looks)

    def _quoted(self, key: str) -> str:
        return terms.literal(self._say(key)).text

    def _alarm(self, pen: Pen, area: tuple[int, int, int, int]) -> None:
        failed = [self._quoted(key) for key in ("status_fail", "verdict_fail")]
        pen.alarm(
            area,
            [self._quoted(f"workbook_verdict_{why}") for why in ("rebuild", "typed_over")],
            failed,
        )

    def _write_summary(self, pen: Pen) -> None:
        layout, title = self._layout, self._manuscript.title
        for column, width in enumerate((_TITLE_WIDTH, 9, 24, 24, 16)):
            pen.sheet.set_column(column, column, width)
        pen.put(0, 0, layout.method.title or layout.method.name, TITLE)
        self._paragraph(pen, 1, ". ".join(filter(None, map(title.get, ("object", "code")))), WORDS)
        remarks, checks = summary.remarks(layout), summary.check_lines(layout)
        top = _VERDICT_ROW + 4
        bottom = top + max(len(checks), 1) - 1
        verdict = summary.verdict(layout, *(xl_range_abs(top, c, bottom, c) for c in (3, 4)))
        pen.put(_VERDICT_ROW, 0, _formula(verdict), WORDS | {"bold": True, "border": 1}, span=5)
        pen.sheet.set_row(_VERDICT_ROW, 36)
        self._write_remarks(pen, _VERDICT_ROW + 1, bottom + 2, remarks)
        self._write_checks(pen, top, checks)
        self._alarm(pen, (_VERDICT_ROW, 0, bottom, 4))
        notes = self._say("workbook_legend", version=VERSION).split("\n")
        sources = (s for s in layout.method.sources if layout.result.applies(s.conditions))
        notes += ["", *dict.fromkeys(f"[{source.key}] {source.text}" for source in sources)]
        for row, text in enumerate(notes, bottom + 3 + len(remarks)):
            self._paragraph(pen, row, text, WORDS | {"font_color": "#595959"})

    def _paragraph(self, pen: Pen, row: int, text: str, look: Look) -> None:
        pen.put(row, 0, text, look, span=5)
        pen.sheet.set_row(row, height(text, _SUMMARY_WIDTH))

    def _write_remarks(self, pen: Pen, row: int, spare: int, remarks: list[Filling]) -> None:
        """Each remark has a hidden row, and one cell under the verdict joins those that apply."""
        for index, remark in enumerate(remarks, spare):
            pen.put(index, 0, _formula(remark), PLAIN)
            pen.sheet.set_row(index, None, None, {"hidden": True})
        cells = (f"A{index + 1}" for index in range(spare, spare + len(remarks)))
        formula = "&".join(f'IF({cell}="","",{cell}&CHAR(10))' for cell in cells)
        text = "".join(f"{remark.value}\n" for remark in remarks if remark.value)
        pen.put(row, 0, _formula(Filling(formula, text)), WORDS | {"valign": "top"}, span=5)
        pen.sheet.set_row(row, min(height(text, _SUMMARY_WIDTH) + 30 * bool(remarks), 400))

    def _write_checks(self, pen: Pen, top: int, checks: list[summary.CheckLine]) -> None:
        keys = (
            "column_check",
            "workbook_number",
            "column_utilisation",
            "column_verdict",
            "workbook_kind",
        )
        for column, key in enumerate(keys if checks else ()):
            pen.put(top - 1, column, self._say(key), HEADING | (CENTRED if column else {}))
        for row, line in enumerate(checks, top):
            check = line.check
            assert isinstance(check, model.Check)
            pen.put(row, 0, title := self._captions.title(check), WORDS | RULED)
            pen.sheet.set_row(row, height(title, _TITLE_WIDTH))
            pen.put(row, 1, self._captions.number(check), CENTRED | RULED)
            pen.put(row, 2, _formula(line.utilisation), CENTRED | RULED | _RATIO)
            pen.put(row, 3, _formula(line.status), CENTRED | RULED)
            pen.put(row, 4, check.kind and self._say(f"workbook_{check.kind}"), CENTRED | RULED)

    def _write_grid(self, grid: Grid) -> None:
        pen, end = self._pen(grid.name), FIRST_COLUMN + grid.width
        for column, width in enumerate((_TITLE_WIDTH, 11, 8, 10)):
            pen.sheet.set_column(column, column, width)
        pen.sheet.set_column(FIRST_COLUMN, end - 1, _CASE_WIDTH)
        pen.sheet.set_column(end, end, 36)
        pen.sheet.set_column(end + 1, end + 2, 44)
        pen.sheet.freeze_panes(FIRST_ROW, 2)
        pen.sheet.repeat_rows(FIRST_ROW - 1)
        pen.put(0, 0, grid.name, TITLE)
        verdict = f"='{self._say('sheet_summary')}'!A{_VERDICT_ROW + 1}"
        built = self._say(f"verdict_{self._layout.result.verdict}")
        pen.put(1, 0, Filling(verdict, built), WORDS | {"bold": True}, span=2)
        pen.sheet.set_row(1, 32)
        self._write_headings(pen, grid)
        for line in grid.lines:
            self._write_line(pen, line)
        self._alarm(pen, (1, 0, FIRST_ROW + len(grid.lines), end - 1))

    def _write_headings(self, pen: Pen, grid: Grid) -> None:
        cases, say = self._layout.cases, self._say
        extents = list(cases.space.axes.values())
        axes = tuple(p for p in cases.across if len(extents[p].keys) > 1)
        if len(cases.columns) == len(cases.result.project.cases):  # their own names tell them apart
            axes = cases.space.positions("case")
        names = [self._captions.case(axes, cell) or say("column_value") for cell in cases.columns]
        last = "workbook_allowed" if grid is self._layout.inputs.grid else "column_formula"
        before = map(say, ("column_quantity", "column_symbol", "workbook_number", "workbook_unit"))
        for column, text in enumerate([*before, *names]):
            pen.put(FIRST_ROW - 1, column, text, HEADING | (CENTRED if column else {}))
        for column, key in enumerate(
            ("column_source", last, "workbook_name"), FIRST_COLUMN + grid.width
        ):
            pen.put(FIRST_ROW - 1, column, say(key), HEADING)
        pen.sheet.set_row(FIRST_ROW - 1, max(height(name, _CASE_WIDTH - 8) for name in names))

    def _write_line(self, pen: Pen, line: Line) -> None:
        row, definition, end = line.index, line.definition, FIRST_COLUMN + line.grid.width
        if line.role == "heading":
            pen.put(row, 0, line.title, PLAIN | {"bold": True, "font_size": 12, "valign": "bottom"})
            pen.sheet.set_row(row, 28)
            return
        look = RULED | ({"bold": True} if line.role == "status" else {})
        pen.put(row, 0, line.title, WORDS | look)
        pen.sheet.set_row(row, min(height(line.title, _TITLE_WIDTH) + 3, 400))
        is_symbolic = definition and not isinstance(
            definition, model.Check | model.Assumption | model.Beam
        )
        is_number = definition and self._layout.method.kinds[definition.name].sort == "number"
        symbol = (
            definition.notation
            if definition and is_symbolic and (is_number or definition.symbol)
            else ""
        )
        pen.put_symbol(row, 1, symbol, CENTRED | look)
        pen.put(row, 2, self._captions.number(definition) if definition else "", CENTRED | look)
        pen.put(row, 3, unit_text(line.unit, self._manuscript.language), CENTRED | look)
        for column in range(1 if line.is_shared else line.grid.width):
            self._write_cell(pen, line, column, CENTRED | look)
        for column, text in enumerate(
            (self._source(line), " ".join(line.remark.split()), line.key), end
        ):
            pen.put(row, column, text, ASIDE | RULED)

    def _write_cell(self, pen: Pen, line: Line, column: int, look: Look) -> None:
        filling, span = line.cells.get(column), line.grid.width if line.is_shared else 1
        if filling and filling.formula:
            filling = filling._replace(formula=line.grid.spelt(filling.formula, column))
            look = look | (_RATIO if line.role == "utilisation" else digits(filling.value))
        elif filling and line.role == "input":
            look = look | INPUT | ({"num_format": "@"} if isinstance(filling.value, str) else {})
            self._offer_choices(pen, line, FIRST_COLUMN + column)
        pen.put(line.index, FIRST_COLUMN + column, filling or "", look, span)

    def _offer_choices(self, pen: Pen, line: Line, column: int) -> None:
        if choices := tuple(line.choices):
            row = self._copied_rows() + len(self._lists)
            area = f"='{self._say('sheet_built')}'!{xl_range_abs(row, 0, row, len(choices) - 1)}"
            rule = {"validate": "list", "source": self._lists.setdefault(choices, area)}
            pen.sheet.data_validation(line.index, column, line.index, column, rule)

    def _copied_rows(self) -> int:
        return sum(len(sheet.table.rows) for sheet in self._layout.tables.values())

    def _source(self, line: Line) -> str:
        if not (definition := line.definition):
            return ""
        origin = self._layout.result.project.origins.get(definition.name, "")
        mark = definition.mark and self._say(f"mark_{definition.mark}")
        return "; ".join(filter(None, (origin, self._cited(definition.source), mark)))

    def _cited(self, source: str) -> str:
        """The source, with each key of the list of references in brackets."""
        keys = {one.key for one in self._layout.method.sources}
        parts = (part.strip().partition(",") for part in source.split(";"))
        return "; ".join(
            (f"[{key}]" if key in keys else key) + comma + rest for key, comma, rest in parts
        )

    def _write_table(self, sheet: TableSheet) -> None:
        pen, table = self._pen(sheet.name), sheet.table
        pen.put(0, 0, table.caption, TITLE)
        pen.put(1, 0, self._cited(table.source), ASIDE)
        pen.sheet.set_row(FIRST_ROW - 1, 64)
        pen.sheet.freeze_panes(FIRST_ROW, 0)
        for index, column in enumerate(table.columns.values()):
            pen.put(FIRST_ROW - 1, index, self._column_title(column), HEADING | CENTRED)
            longest = max(len(row.text(column.name)) for row in table.rows)
            pen.sheet.set_column(index, index, min(max(longest + 2, 22), 60))
        self._write_rows(pen, sheet, FIRST_ROW)

    def _column_title(self, column: Column) -> str:
        """Its own description, else that of the method's name that it shares."""
        namesakes = self._layout.method.definitions.get(column.name, ())
        words = column.description or next((d.description for d in namesakes), "")
        name = ", ".join(
            filter(None, (column.name, unit_text(column.unit, self._manuscript.language)))
        )
        return f"{words}\n{name}".strip()

    def _write_rows(self, pen: Pen, sheet: TableSheet, top: int) -> None:
        for row, cells in enumerate(sheet.table.rows, top):
            for index, column in enumerate(sheet.table.columns.values()):
                value = cells.value(column.name)
                content = (
                    self._say("workbook_absent") if value is None else shown(value, column.unit)
                )
                pen.put(row, index, content, CENTRED | RULED)

    def _write_built(self, pen: Pen) -> None:
        """The hidden sheet: the tables as they were built, and the inputs' choices."""
        pen.sheet.hide()
        for sheet in self._layout.tables.values():
            self._write_rows(pen, sheet, sheet.copy_row)
        for row, choices in enumerate(self._lists, self._copied_rows()):
            for column, choice in enumerate(choices):
                assert isinstance(choice, float | str | bool)
                pen.put(row, column, choice, PLAIN)
