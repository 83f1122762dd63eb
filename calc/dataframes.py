"""Takes a pandas DataFrame, or a list of dicts, as a project's rows or its cases."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from calc.files.sheets import typed_sheet
from calc.language.model import Rows
from calc.problems import Place, Problems, refusal
from calc.project.model import Project
from calc.project.rows import rows_in_sheet
from calc.project.tables import cases_in_sheet, is_name_heading


def with_frame_of_rows(project: Project, rows: Rows, frame: object) -> Project:
    """The project with the frame's rows in every case."""
    path, remarks = Path(f"<{rows.key}>"), Problems(project.remarks)
    find = partial(typed_sheet, path, _texts(frame, Place(rows.key)))
    found = rows_in_sheet(find, rows, project.method, Place(path), remarks)
    return replace(project.with_rows(rows.name, found), remarks=tuple(remarks))


def with_frame_of_cases(project: Project, frame: object) -> Project:
    """The project with a case for each of the frame's rows, in place of its own."""
    path, remarks = Path("<cases>"), Problems(project.remarks)
    lines = _texts(frame, Place("cases"))
    if not any(map(is_name_heading, lines[0][1])):
        lines = [(number, [str(number) if number else "name", *cells]) for number, cells in lines]
    sheet = typed_sheet(path, lines, is_name_heading)
    cases = cases_in_sheet(sheet, Place(path), project.method, project.inputs, remarks)
    if len({case.name for case in cases} - {""}) < len(cases):
        raise refusal("frame_names", Place("cases"))
    return replace(project, cases=tuple(cases), remarks=tuple(remarks))


def _texts(given: Any, place: Place) -> list[tuple[int, list[str]]]:
    """The header as line 0, and each row under its number. An index of texts gives the names."""
    from pandas import DataFrame, isna

    is_records = isinstance(given, list | tuple) and all(isinstance(row, dict) for row in given)
    if not (is_records or isinstance(given, DataFrame)):
        raise refusal("frame_expected", place)
    frame = DataFrame(given, dtype=object)
    if frame.index.inferred_type == "string" and "name" not in frame.columns:
        frame = frame.rename_axis("name").reset_index()

    def text(cell: Any) -> str:
        if hasattr(cell, "units"):
            return f"{cell.magnitude} {cell.units:~C}"
        return (
            "" if isna(cell) is True else str(cell).lower() if isinstance(cell, bool) else str(cell)
        )

    rows = frame.itertuples(index=False, name=None)
    return list(enumerate([list(map(str, frame.columns)), *(list(map(text, row)) for row in rows)]))
