"""The rows of a `{rows}` table, from a project's own tables, a file, or the method."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from calc.files.names import name_meant
from calc.files.sheets import Sheet, Test, read_sheet, typed_sheet
from calc.language.listings.header import is_dash
from calc.language.listings.listing import Listing, Row, read_listing
from calc.language.model import Method, Rows
from calc.limits import within
from calc.problems import Place, Problems, nearest, refusal
from calc.project import keys
from calc.project.model import Typed, TypedRow
from calc.project.tables import is_name_heading
from calc.wording import phrase

TypedRows = tuple[TypedRow, ...]
SheetFinder = Callable[[Test], Sheet | None]  # takes the test for the header's key
_LABELS = ("name", "слой")


def rows_named(method: Method, key: str) -> Rows | None:
    """The table that a project calls by this key."""
    return next((rows for rows in method.rows.values() if rows.key == key), None)


def own_rows(method: Method, remarks: Problems) -> dict[str, TypedRows]:
    """The rows that the method itself has, for a project that gives none."""
    found = {}
    for name, rows in method.rows.items():
        if rows.file:
            found[name] = rows_in_file(rows.file, rows, method, rows.place, remarks)
        elif rows.typed:
            find = partial(typed_sheet, Path(rows.place.file), rows.typed)
            found[name] = rows_in_sheet(find, rows, method, rows.place, remarks)
    return found


def rows_in_tables(
    tables: object, rows: Rows, method: Method, place_of: Callable[..., Place]
) -> TypedRows:
    """Rows from a project's `[[rows.name]]`. `place_of` gives the line of a row's index and column."""
    tables = tables if isinstance(tables, list) else [tables]
    _check_count(len(tables), place_of())
    found, problems = [], Problems()
    for index, table in enumerate(tables):
        with problems.at(place_of(index)):
            if not isinstance(table, dict):
                raise refusal("wrong_type", name=rows.key, expected=phrase("type_dict"))
            found.append(_row_of_table(table, rows, method, partial(place_of, index)))
    problems.stop()
    return tuple(found)


def _row_of_table(
    table: Mapping[str, Any], rows: Rows, method: Method, place_of: Callable[..., Place]
) -> TypedRow:
    cells = {}
    for key, value in table.items():
        if key != "name":
            name = _column(key, rows, method, place_of(key))
            if name in cells:
                raise refusal("repeated_column", name=key)
            cells[name] = Typed((keys.text_of(key, value),), place_of(key))
    return TypedRow(keys.text_of("name", table.get("name", "")), cells, place_of())


def rows_in_file(path: Path, rows: Rows, method: Method, at: Place, remarks: Problems) -> TypedRows:
    """Rows from a CSV file or a workbook, read as forgivingly as a table of cases."""

    def find(is_key: Test) -> Sheet | None:
        return read_sheet(
            path, is_key, at, is_known=partial(_is_column, rows, method), limit="rows"
        )

    return rows_in_sheet(find, rows, method, Place(path), remarks)


def rows_in_sheet(
    find: SheetFinder, rows: Rows, method: Method, place: Place, remarks: Problems
) -> TypedRows:
    """Rows from a sheet. Its column of names is optional."""
    is_column = partial(_is_column, rows, method)

    def is_label(heading: str) -> bool:
        labels = (*_LABELS, rows.key.casefold(), rows.description.casefold())
        return not is_column(heading) and (is_name_heading(heading) or heading.casefold() in labels)

    if (sheet := find(is_label) or find(is_column)) is None:
        raise refusal("no_header", place, name=next(iter(_columns(rows, method)), "name"))
    listing = read_listing(sheet, is_column)
    remarks += listing.remarks
    label = listing.key if is_label(listing.key) else None
    headings = [heading.name for heading in listing.headings if heading.name != label]
    names = {heading: _column(heading, rows, method, listing.place) for heading in headings}
    if len(set(names.values())) < len(names):
        raise refusal("repeated_column", listing.place, name=", ".join(names))
    columns = (method.row_columns[name] for name in _columns(rows, method).values())
    is_name_enough = all(column.expression or column.optional for column in columns)
    kept = []
    for row in listing.rows:
        is_bare = bool(names) and list(row.cells) == [label]
        if is_bare:
            remark = "row_of_defaults" if is_name_enough else "row_passed_over"
            remarks.add(remark, row.place, text=row.text(listing.key))
        if is_name_enough or not is_bare:
            kept.append(row)
    _check_count(len(kept), listing.place)
    return tuple(
        TypedRow(row.text(label) if label else "", _cells(row, names, listing, method), row.place)
        for row in kept
    )


def _cells(row: Row, names: dict[str, str], listing: Listing, method: Method) -> dict[str, Typed]:
    units = {heading.name: heading.unit for heading in listing.headings}
    return {
        name: Typed((text,), row.place, units[heading], listing.comma_may_group)
        for heading, name in names.items()
        if (text := row.text(heading))
        and not (is_dash(text) and method.kinds[name].sort == "number")
    }


def _check_count(count: int, place: Place) -> None:
    within("rows", count, place)
    if not count:
        raise refusal("no_rows", place)


def _columns(rows: Rows, method: Method) -> dict[str, str]:
    """Each column's name, by the spelling that a project uses: without the prefix of a `{use}`."""
    own = (name for name, column in method.row_columns.items() if column.rows == rows.name)
    return {name.rpartition(".")[2]: name for name in own}


def _is_column(rows: Rows, method: Method, heading: str) -> bool:
    return name_meant(heading, columns := _columns(rows, method)) in columns


def _column(heading: str, rows: Rows, method: Method, place: Place) -> str:
    columns = _columns(rows, method)
    if (meant := name_meant(heading, columns)) not in columns:
        hint = nearest(heading, columns) or phrase("known_are", known=", ".join(columns))
        raise refusal("no_column", place, table=rows.key, name=heading, hint=hint)
    return columns[meant]
