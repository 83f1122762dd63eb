"""Describes the tables that a project fills, and the catalogues that it may add to."""

from collections.abc import Iterator

from calc.engine.records import Record
from calc.files.numbers import split_number
from calc.language.model import Rows
from calc.language.tables import Column, Table, TableRow
from calc.note.cases import capitalised
from calc.project.model import Typed, TypedRow
from calc.serve.edits import Texts
from calc.serve.form import Form, symbol, truths, unit_of
from calc.units.reading import Reading
from calc.wording import say


def row_tables(form: Form) -> list[Record]:
    """Describes each `{rows}` table, with the rows in force if the form doesn't hold them itself."""
    return [_row_table(form, rows) for rows in form.project.method.rows.values()]


def _row_table(form: Form, rows: Rows) -> Record:
    project = form.project
    columns = [c for c in project.method.row_columns.values() if c.rows == rows.name]
    own = project.cases[form.case].rows if form.case is not None else {}
    return {
        "name": rows.key,
        "title": capitalised(rows.description) or rows.key,
        "group": form.groups.get(rows, ""),
        "applies": form.applies(rows),
        "required": not (rows.optional or rows.expression or rows.file or rows.typed),
        "folds": bool(rows.expression),
        "hasOwn": bool(rows.file or rows.typed),
        "columns": [
            form.box(column, _typed(form, rows.key, column.own_name)) | {"name": column.own_name}
            for column in columns
        ],
        "inForce": list(map(_row_texts, own.get(rows.name) or project.rows.get(rows.name, ()))),
    }


def _row_texts(row: TypedRow) -> Texts:
    cells = {name.rpartition(".")[2]: typed_text(cell) for name, cell in row.cells.items()}
    return ({"name": row.name} if row.name else {}) | cells


def typed_text(typed: Typed) -> str:
    """Returns a table's cell as a box would hold it. Only a bare number takes its heading's unit."""
    return str(typed) if _is_bare(typed.texts[0]) else typed.texts[0]


def _is_bare(text: str) -> bool:
    parts = split_number(text)
    return parts is not None and not parts[1]


def _typed(form: Form, table: str, column: str) -> Iterator[str]:
    for tables in (form.saved.rows, *(case.rows for case in form.saved.cases)):
        rows = (tables or {}).get(table, [])
        yield from () if isinstance(rows, str) else (row.cells.get(column, "") for row in rows)


def catalogues(form: Form) -> list[Record]:
    """Describes each catalogue, with its built-in rows as samples."""
    return [
        {
            "name": table.name,
            "title": table.caption,
            "columns": [_column(form, table, column) for column in table.columns.values()],
            "samples": [_sample(row) for row in table.rows if not row.own],
            "inForce": [_sample(row) for row in table.rows if row.own],
            "key": table.keys[0],
            "label": table.label,
            "naming": [table.label, table.spellings],
        }
        for table in form.project.tables.values()
        if table.catalogue
    ]


def _column(form: Form, table: Table, column: Column) -> Record:
    method, language = form.project.method, form.project.language
    named = method.definitions.get(column.name, [column])[0]
    roles = {
        table.label: "page_label",
        table.spellings: "page_spellings",
        table.keys[0]: "page_key",
    }
    title = say(roles[column.name], language) if column.name in roles else ""
    notation = column.symbol or named.symbol or column.name
    return {
        "name": column.name,
        "title": title or capitalised(column.description or named.description),
        "symbol": symbol(notation) if column.sort == "number" else "",
        **unit_of(column.unit, _typed(form, table.name, column.name), language),
        "choices": truths(language) if column.sort == "truth" else [],
        "isText": column.sort == "text",
        "hints": list(dict.fromkeys(row.text(column.name) for row in table.rows))
        if column.sort == "text" and not title
        else [],
        "default": "",
    }


def _sample(row: TableRow) -> Texts:
    return {
        name: f"{row.text(name)} {entry.unit if isinstance(entry, Reading) else ''}".strip()
        for name, entry in row.entries.items()
        if entry is not None
    }
