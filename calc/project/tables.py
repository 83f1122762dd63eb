"""A project's table of cases, and its own rows of a catalogue."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from pathlib import Path

from calc.files.names import name_meant
from calc.files.sheets import Heading, Sheet, read_sheet
from calc.language.listings.header import is_dash
from calc.language.listings.listing import Listing, Row, read_listing
from calc.language.model import Method, choices_of
from calc.language.tables import Table, column_meant, extended
from calc.limits import within
from calc.problems import Place, Problems, refusal
from calc.project.entries import input_meant, known_input
from calc.project.model import Case, Typed

_NAME_HEADING = re.compile(
    r"(case )?name|участок|(имя|название|наименование)( [а-яё/ ]+)?", re.IGNORECASE
)


def is_name_heading(heading: str) -> bool:
    """Whether the column holds the names of cases or rows."""
    return bool(_NAME_HEADING.fullmatch(heading))


def read_cases(
    path: Path, method: Method, named_at: Place, shared: Collection[str], remarks: Problems
) -> list[Case]:
    """Returns a case for each row of the table. `shared` are the inputs that every case has."""
    is_input = partial(_is_input, method)
    sheet = read_sheet(path, is_name_heading, named_at, is_known=is_input, limit="cases")
    return cases_in_sheet(sheet, Place(path), method, shared, remarks)


def cases_in_sheet(
    sheet: Sheet | None, place: Place, method: Method, shared: Collection[str], remarks: Problems
) -> list[Case]:
    """The same for a sheet that was looked for at `place`."""
    if sheet is None:
        raise refusal("no_header", place, name="name")
    listing = read_listing(sheet, partial(_is_input, method))
    remarks += listing.remarks
    columns = _input_columns(listing, method)
    is_name_enough = not any(_is_required(method, name) for name in columns.keys() - set(shared))
    rows = []
    for row in listing.rows:
        is_bare = bool(columns) and list(row.cells) == [listing.key]
        if is_bare:
            remark = "row_has_only_a_name" if is_name_enough else "row_passed_over"
            remarks.add(remark, row.place, text=row.text(listing.key))
        if is_name_enough or not is_bare:
            rows.append(row)
    if not rows:
        raise refusal("no_rows", listing.place)
    within("cases", len(rows), listing.place)
    return [
        Case(name, _inputs(row, columns, listing, method), row.place)
        for name, row in zip(_names(rows, listing.key), rows, strict=True)
    ]


def _is_input(method: Method, heading: str) -> bool:
    return _input_named(heading, method) in method.inputs


def _input_columns(listing: Listing, method: Method) -> dict[str, Heading]:
    problems = Problems()
    columns: dict[str, Heading] = {}
    for heading in (h for h in listing.headings if h.name != listing.key):
        with problems.at(listing.place):
            name = _input_named(heading.name, method)
            _refuse_rows(name, method)
            known_input(method, name)
            if columns.setdefault(name, heading) is not heading:
                raise refusal("repeated_column", name=name)
    problems.stop()
    return columns


def _refuse_rows(heading: str, method: Method) -> None:
    """A case's row has no place for a `{rows}` table, or for a column of one."""
    column = method.row_columns.get(heading)
    for rows in method.rows.values() if heading not in method.inputs else ():
        is_table = heading.removeprefix("rows.") in (rows.name, rows.key, "rows")
        if is_table or (column and column.rows == rows.name):
            raise refusal("rows_in_cases", name=heading, rows=rows.key)


def _input_named(heading: str, method: Method) -> str:
    """`Zone` and `GAMMA_F` are words in other letters, but `W` is not the quantity w."""
    alike = [name for name in method.definitions if name.casefold() == heading.casefold()]
    if len(alike) == 1 and len(heading) > 3 and alike[0] in method.inputs:
        field = method.inputs[alike[0]][0]
        is_shouted = heading.isupper() and len(heading.partition("_")[0]) > 3
        if is_shouted or ((field.choices or field.table) and not field.symbol):
            return alike[0]
    return input_meant(method, heading)


def _is_required(method: Method, name: str) -> bool:
    return any(
        field.expression is None and not (field.optional or field.every or field.conditions)
        for field in method.inputs[name]
    )


def _names(rows: list[Row], key: str) -> list[str]:
    """The rows that share a name through a merged cell or a ditto mark are numbered."""
    cells = [row.cells.get(key) for row in rows]
    sharers, seen = Counter(map(id, cells)), Counter[int]()
    names = []
    for cell in cells:
        seen[id(cell)] += 1
        number = f" ({seen[id(cell)]})" if sharers[id(cell)] > 1 else ""
        names.append(cell.text + number if cell else "")
    return names


def _inputs(
    row: Row, columns: dict[str, Heading], listing: Listing, method: Method
) -> dict[str, Typed]:
    texts = {name: row.text(heading.name) for name, heading in columns.items()}
    return {
        name: Typed((text,), row.place, columns[name].unit, listing.comma_may_group)
        for name, text in texts.items()
        if text and not (is_dash(text) and _is_no_value(text, name, method))
    }


def _is_no_value(dash: str, name: str, method: Method) -> bool:
    """A dash may be a text or a choice; and for a truth it may mean "no", so it isn't guessed."""
    choices = [c for field in method.inputs[name] for c in choices_of(field, method.tables)]
    if choices and method.kinds[name].sort != "truth":
        return all(dash not in (c.key, c.label, *c.spellings) for c in choices)
    return method.kinds[name].sort == "number"


def with_file(table: Table, path: Path, named_at: Place) -> Table:
    """Returns the catalogue with the rows of this file added."""

    def is_column(heading: str) -> bool:
        return column_meant(table, heading) in table.columns

    def is_key(heading: str) -> bool:
        return name_meant(heading, table.keys).casefold() == table.keys[0].casefold()

    sheet = read_sheet(path, is_key, named_at, is_known=is_column)
    if sheet is None:
        raise refusal("no_header", Place(path), name=table.keys[0])
    listing = read_listing(sheet, is_column)
    remarks = Problems(listing.remarks)
    if not listing.rows:
        remarks.add("no_own_rows", listing.place, name=table.name)
    for row in listing.rows:
        if len(listing.headings) > 1 and list(row.cells) == [listing.key]:
            remarks.add("row_has_only_a_key", row.place, text=row.text(listing.key))
    return extended(table, replace(listing, remarks=tuple(remarks)))


def with_row(table: Table, row: Row) -> Table:
    """Returns the catalogue with this row added."""
    return extended(table, Listing(row.place, [Heading(name, "") for name in row.cells], [row]))
