"""A table with a row for each of the calculation's numbers, for a checker to type the claims into."""

from functools import partial
from typing import Any

from calc.engine.records import check_records, value_records
from calc.engine.result import Result
from calc.engine.selection import case_text
from calc.files.table_output import csv_line, one_sheet_workbook
from calc.language import model
from calc.units.choice import in_system
from calc.wording import say


def blank_claims(result: Result, suffix: str) -> bytes:
    """Returns the table to fill in, as a workbook if `suffix` is .xlsx, else as CSV."""
    rows = [["name", "value", "unit", "case", "description"]]
    for ref, record in value_records(result):
        value = result.values[ref.name]
        definition = value.definition(ref.cell)
        if value.kind.sort == "number" and not isinstance(definition, model.Axis):
            unit = str(in_system(value.unit, result.project.units))
            rows.append([ref.name, "", unit, case_text(record["case"]), definition.description])
    for ref, record in check_records(result):
        if record["utilisation"] is not None:
            title = result.values[ref.name].definition(ref.cell).description or ref.name
            about = say("audit_utilisation", result.project.language, name=title)
            rows.append([ref.name, "", "", case_text(record["case"]), about])
    if suffix == ".xlsx":
        return one_sheet_workbook("claims", partial(_fill, rows))
    return "".join(f"{csv_line(row)}\n" for row in rows).encode()


def _fill(rows: list[list[str]], book: Any, sheet: Any) -> None:
    bold = book.add_format({"bold": True})
    # As text, a typed 2,50 keeps its last zero, and with it its precision.
    as_text = book.add_format({"num_format": "@"})
    for column, width in enumerate((18, 14, 12, 50, 70)):
        sheet.set_column(column, column, width, as_text)
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            if cell:
                sheet.write_string(number, column, cell, as_text if number else bold)
