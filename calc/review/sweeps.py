"""A sweep as a flat table: columns, CSV and a workbook."""

import csv
import io
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from calc.engine.arrays import Array
from calc.engine.cases import CASE
from calc.engine.sweep import INVALID, VERDICT_NAMES, Progress, Rows, Sweep, greatest
from calc.files.sheets import as_text_cell
from calc.problems import refusal

Columns = dict[str, Array]
_MOST_ROWS = 1_048_575  # of a worksheet, under its header
_FILLS = {"fail": "#f6d9d6", "incomplete": "#fbefcf", "invalid": "#dddddd"}


def sweep_columns(
    sweep: Sweep, searched: str = "", progress: Progress | None = None
) -> Iterator[Columns]:
    """The table in parts. `searched` is the input of `--greatest`, which is the grid's last."""
    labels = {axis: _labels(sweep, axis) for axis in sweep.axes}
    if not searched:
        yield from (_columns(sweep, rows, labels) for rows in sweep.chunks(progress))
        return
    best = greatest(sweep, searched, progress)
    columns = _columns(sweep, best.rows, labels)
    heading = _heading(sweep, searched)
    columns[heading] = np.where(
        best.found, columns[heading], np.nan if columns[heading].dtype.kind == "f" else None
    )
    yield columns


def _labels(sweep: Sweep, axis: str) -> Array:
    keys = sweep.keys(axis)
    is_number = axis != CASE and sweep.project.method.kinds[axis].sort == "number"
    return np.array(keys, dtype=float if is_number else object)


def _heading(sweep: Sweep, name: str) -> str:
    unit = None if name == CASE else sweep.unit(name)
    return f"{name} [{unit}]" if unit else name


def _columns(sweep: Sweep, rows: Rows, labels: dict[str, Array]) -> Columns:
    columns = {_heading(sweep, axis): labels[axis][rows.labels[axis]] for axis in sweep.axes}
    for name in (name for name in sweep.shown if name not in sweep.axes):
        values = rows.values[name]
        columns[_heading(sweep, name)] = (
            sweep.unit(name).all_from_si(values) if values.dtype.kind == "f" else values
        )
    reasons = np.where(rows.verdict == INVALID, rows.cause, "")
    return columns | {
        "utilisation": rows.utilisation,
        "verdict": VERDICT_NAMES[rows.verdict],
        "reason": reasons,
    }


def csv_parts(parts: Iterable[Columns]) -> Iterator[str]:
    for number, columns in enumerate(parts):
        header = [",".join(map(_csv_cell, columns))] if number == 0 else []
        rows = map(",".join, zip(*map(_csv_column, columns.values()), strict=True))
        yield "\n".join(chain(header, rows)) + "\n"


def _csv_column(column: Array) -> list[str]:
    """Each distinct value is formatted once."""
    if column.dtype.kind != "f":
        values = column.tolist()
        texts = {value: _csv_cell(value) for value in set(values)}
        return list(map(texts.__getitem__, values))
    distinct, index = np.unique(column, return_inverse=True)
    numbers = np.array(
        [f"{x + 0.0:.15g}" if x == x else "" for x in distinct.tolist()], dtype=object
    )
    cells: list[str] = numbers[index].tolist()
    return cells


def _csv_cell(value: object) -> str:
    if value is None or value == "":
        return ""
    text = str(value).lower() if isinstance(value, bool) else str(value)
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow([as_text_cell(text)])
    return line.getvalue()


def workbook(parts: Iterable[Columns]) -> bytes:
    from xlsxwriter import Workbook

    output = io.BytesIO()
    with Workbook(
        output, {"constant_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    ) as book:
        sheet, done = book.add_worksheet("sweep"), 0
        bold = book.add_format({"bold": True, "bottom": 1, "bg_color": "#eeeeee"})
        ratio = book.add_format({"num_format": "0.000"})
        for columns in parts:
            if done + len(columns["verdict"]) > _MOST_ROWS:
                raise refusal("too_many_rows", most=_MOST_ROWS)
            for index, heading in enumerate(columns if not done else ()):
                sheet.set_column(
                    index,
                    index,
                    60 if heading == "reason" else max(14, len(heading) + 4),
                    ratio if heading == "utilisation" else None,
                )
                sheet.write_string(0, index, heading, bold)
            for row in zip(*(column.tolist() for column in columns.values()), strict=True):
                done += 1
                sheet.write_row(done, 0, [cell if cell == cell else None for cell in row])
        last = len(columns) - 1
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, done, last)
        for verdict, fill in _FILLS.items():
            rule = {
                "type": "cell",
                "criteria": "==",
                "value": f'"{verdict}"',
                "format": book.add_format({"bg_color": fill}),
            }
            sheet.conditional_format(1, last - 1, done, last - 1, rule)
    return output.getvalue()
