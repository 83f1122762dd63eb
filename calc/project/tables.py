"""A project's table of cases, and its own rows of a catalogue."""

from pathlib import Path

from calc.engine.entries import known_input
from calc.engine.project import Case, Typed
from calc.files.sheets import Heading, Row, Sheet, read_sheet
from calc.language.model import Method
from calc.language.tables import Table, extended
from calc.limits import within
from calc.problems import Place, Problems, refusal

_NAME_HEADINGS = ("name", "имя", "название", "наименование", "участок")


def read_cases(path: Path, method: Method, named_at: Place) -> list[Case]:
    sheet = read_sheet(path, lambda cell: cell.casefold() in _NAME_HEADINGS, named_at)
    if sheet is None:
        raise refusal("no_header", Place(path), name="name")
    sheet = sheet.without_asides(method.inputs)
    if not sheet.rows:
        raise refusal("no_rows", sheet.place)
    within("cases", len(sheet.rows), sheet.place)
    title = next(h for h in sheet.headings if h.name.casefold() in _NAME_HEADINGS)
    problems = Problems()
    columns: dict[str, Heading] = {}
    for heading in (h for h in sheet.headings if h is not title):
        with problems.at(sheet.place):
            name = _input_named(heading.name, method)
            if columns.setdefault(name, heading) is not heading:
                raise refusal("repeated_column", name=name)
    problems.stop()
    return [_case(row, title, columns, sheet) for row in sheet.rows]


def _input_named(heading: str, method: Method) -> str:
    """`Zone` and `GAMMA_F` are words in other letters, but `W` is not the quantity w."""
    alike = [name for name in method.definitions if name.casefold() == heading.casefold()]
    if len(alike) == 1 and len(heading) > 3 and alike[0] in method.inputs:
        field = method.inputs[alike[0]][0]
        is_shouted = heading.isupper() and len(heading.partition("_")[0]) > 3
        if is_shouted or ((field.choices or field.table) and not field.symbol):
            return alike[0]
    known_input(method, heading)
    return heading


def _case(row: Row, title: Heading, columns: dict[str, Heading], sheet: Sheet) -> Case:
    inputs = {
        name: Typed((str(row.cells[heading.name]),), row.place, heading.unit, sheet.comma_may_group)
        for name, heading in columns.items()
        if row.cells[heading.name]
    }
    return Case(str(row.cells[title.name]), inputs, row.place)


def with_file(table: Table, path: Path, named_at: Place) -> Table:
    key = table.keys[0]
    sheet = read_sheet(path, lambda cell: cell.casefold() == key.casefold(), named_at)
    if sheet is None:
        raise refusal("no_header", Place(path), name=key)
    return extended(table, sheet.without_asides(table.columns))


def with_row(table: Table, row: Row) -> Table:
    return extended(
        table, Sheet(row.place, [Heading(name, "") for name in row.cells], [row], False)
    )
