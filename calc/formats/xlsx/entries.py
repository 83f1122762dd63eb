"""The sheet of inputs, which has the only cells that are meant to be edited."""

from collections.abc import Iterator

from calc.engine.arrays import Cell, at
from calc.engine.evaluation.arithmetic import Arithmetic
from calc.engine.records import shown
from calc.formats.xlsx.captions import Captions
from calc.formats.xlsx.cases import Axes, Cases, labels
from calc.formats.xlsx.grid import Content, Filling, Grid, Line
from calc.formats.xlsx.terms import FALSE, Term, call, infix, literal
from calc.language import model
from calc.language.model import Definition, Input


class InputCells:
    """A cell for each input: the project's value, else a typed default, else empty."""

    def __init__(self, captions: Captions, cases: Cases, in_force: list[Definition]) -> None:
        self._captions, self._cases, self._result = captions, cases, cases.result
        self.grid = Grid(captions.say("sheet_inputs"), len(cases.columns))
        self._lines: dict[str, dict[Cell, Line]] = {}
        fields: dict[str, list[Input]] = {}
        for field in in_force:
            if isinstance(field, Input) and not isinstance(field, model.Parameter):
                fields.setdefault(field.name, []).append(field)
        for found in fields.values():
            self._place(found)

    def _axes(self, name: str) -> Axes:
        column = self._result.method.row_columns.get(name)
        return self._cases.of_list(column.rows if column else name)

    def _place(self, fields: list[Input]) -> None:
        field, name, axes = fields[0], fields[0].name, self._axes(fields[0].name)
        self._lines[name] = {}
        for key, cells in self._cases.rows(axes):
            cell = next(iter(cells.values()))
            line = self.grid.add(self._captions.title(field, axes, cell), field)
            line.key, line.unit = (
                self._captions.key(name, axes, cell),
                self._result.values[name].unit,
            )
            line.cells = {i: Filling("", self._content(fields, c)) for i, c in cells.items()}
            line.role = "label" if name in self._result.space.axes else "input"
            line.remark = "; ".join(self._hints(field, line))
            line.choices = [self._shown(name, choice.value) for choice in self._choices(field)]
            states = {(line.cells[i], self._was_given(name, c)) for i, c in cells.items()}
            line.is_shared = len(states) == 1 and len(cells) == self.grid.width
            self._lines[name][key] = line

    def _shown(self, name: str, value: Content) -> Content:
        content: Content = shown(value, self._result.values[name].unit)
        return content

    def _content(self, fields: list[Input], cell: Cell) -> Content | None:
        name, setting = fields[0].name, self._result.space.settings.get(fields[0].name)
        if setting and (entry := setting.entry(cell)):
            return self._shown(name, entry.value)
        default, *others = {field.expression for field in fields}
        if default is None or others or not model.is_constant(default):
            return None
        return self._shown(name, Arithmetic().value(default).item())

    def _choices(self, field: Input) -> tuple[model.Choice, ...]:
        listed = model.choices_of(field, self._result.project.tables)
        is_truth = self._result.values[field.name].kind.sort == "truth"
        return listed or tuple(model.Choice(one, "") for one in (True, False) if is_truth)

    def _hints(self, field: Input, line: Line) -> Iterator[str]:
        say = self._captions.say
        if line.role == "label":
            yield say("workbook_names_case")
            return
        if field.range:
            yield field.range_text
        if not field.table:
            for choice in field.choices:
                yield f"{choice.key} — {choice.label}" if choice.label else choice.key
        if field.optional or field.is_computed:
            kind = "optional" if field.optional else "picked" if field.is_picked else "computed"
            yield say(f"workbook_empty_{kind}")

    def _was_given(self, name: str, cell: Cell) -> bool:
        setting = self._result.space.settings.get(name)
        return bool(setting and at(setting.given, cell))

    def lines(self, name: str) -> list[Line]:
        """The input's rows; none if the name is no input, or no case needs it."""
        return list(self._lines.get(name, {}).values())

    def line(self, name: str, cell: Cell) -> Line | None:
        """The input's row for this cell."""
        return self._lines.get(name, {}).get(labels(cell, self._axes(name)))

    def is_given(self, name: str, cell: Cell, column: int) -> Term:
        """`given(name)`. A default that was written into its cell is given once it is changed."""
        line, was_given = self.line(name, cell), self._was_given(name, cell)
        if line is None or line.role == "label":
            return literal(was_given)
        filled = call("NOT", is_empty(line))
        if was_given or line.cells[column].value is None:
            return filled
        return call("AND", filled, call("NOT", is_unchanged(line, column)))


def is_empty(line: Line) -> Term:
    """Whether the input's cell is empty."""
    return call("ISBLANK", Term(line.ref))


def is_unchanged(line: Line, column: int) -> Term:
    """Whether the input's cell holds what it was built with."""
    content, cell = line.cells[column].value, Term(line.ref)
    if content is None:
        return is_empty(line)
    if isinstance(content, str):
        return call("EXACT", cell, literal(content))
    if isinstance(content, bool) or not content:
        return call("IF", is_empty(line), FALSE, infix(cell, "=", literal(content)))
    margin = literal(float(f"{abs(content) * 1e-14:.0e}"))  # Excel reads only 15 digits
    distance = call("ABS", infix(cell, "-", literal(content)))
    return call("IFERROR", infix(distance, "<=", margin), FALSE)
