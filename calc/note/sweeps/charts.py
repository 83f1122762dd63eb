"""A sweep as a chart. The first grid runs along the horizontal axis; each other label gets a line."""

import numpy as np
from docutils import nodes as docutils

from calc.derivation.numbers import number_text, rounded
from calc.figures.chart import MOST_SERIES, Series, chart_sheet
from calc.language.signatures import SWEEP_MEASURES
from calc.note import nodes
from calc.note.figures import figure_node
from calc.note.shown import MOST_CASE_LINES
from calc.note.sweeps.swept import Swept
from calc.problems import refusal
from calc.sweeps.rows import SweptRows
from calc.typeset.boxes import Glyphs, Row


def chart_nodes(swept: Swept) -> list[docutils.Node]:
    """Returns the chart's figure, or refuses a sweep that can't be drawn."""
    note, along = swept.note, next(iter(swept.sweep.grid), "")
    if not along or swept.searched or not _can_be_drawn(swept, along):
        raise refusal("bad_chart")
    rows, first = swept.sweep.rows(), swept.shown[0]
    series = [one for name in swept.shown for one in _series(swept, rows, name, along)]
    series.sort(key=lambda one: -np.nanmax([0, *np.abs(np.imag(one.points))]))
    marks = _project_points(swept, along, first)
    titles = _title(swept, along), _title(swept, first)
    sheet = chart_sheet(
        series[:MOST_SERIES], marks, titles, lambda x: number_text(rounded(x, 8), note.language)
    )
    asides = [note.say("chart_points")] if marks else []
    if len(series) > MOST_SERIES:
        asides.append(note.say("chart_greatest", shown=MOST_SERIES, count=len(series)))
    return [figure_node(sheet, [swept.block.argument, *nodes.aside(*asides)])]


def _can_be_drawn(swept: Swept, along: str) -> bool:
    names = (name for name in (along, *swept.shown) if name not in SWEEP_MEASURES)
    are_numbers = all(swept.note.method.kinds[name].sort == "number" for name in names)
    return are_numbers and len({swept.unit(name).dimension for name in swept.shown}) == 1


def _symbol(swept: Swept, name: str) -> Row:
    if name in SWEEP_MEASURES:
        return (Glyphs(swept.title(name)),)
    return swept.note.symbols.plain(swept.note.shown.definition(name))


def _title(swept: Swept, name: str) -> Row:
    suffix = swept.unit_suffix(name)
    return (*_symbol(swept, name), Glyphs(suffix)) if suffix else _symbol(swept, name)


def _series(swept: Swept, rows: SweptRows, name: str, along: str) -> list[Series]:
    """Lines that coincide are drawn once, and named by the axes that tell the others apart."""
    others = [axis for axis in swept.sweep.axes if axis != along]
    lines = _lines(swept, rows, name, along, others)
    shapes = {key: repr(points) for key, points in lines.items()}
    telling = swept.note.cases.distinguishing(shapes, range(len(others)))
    distinct = {shapes[key]: key for key in reversed(lines)}
    symbol = (*_symbol(swept, name), Glyphs(" ")) if len(swept.shown) > 1 else ()

    def label(key: tuple[int, ...]) -> Row:
        words = (
            swept.label(others[position], key[position], with_unit=True) for position in telling
        )
        return (*symbol, Glyphs(", ".join(words)))

    return [Series(label(key), lines[key]) for key in sorted(distinct.values())]


def _lines(
    swept: Swept, rows: SweptRows, name: str, along: str, others: list[str]
) -> dict[tuple[int, ...], list[complex]]:
    xs = [swept.unit(along).from_si(float(entry.value)) for entry in swept.sweep.grid[along]]
    values = rows.utilisation if name in SWEEP_MEASURES else rows.values[name]
    lines: dict[tuple[int, ...], list[complex]] = {}
    for index, y in enumerate(swept.unit(swept.shown[0]).all_from_si(values)):
        key = tuple(int(rows.labels[axis][index]) for axis in others)
        lines.setdefault(key, []).append(complex(xs[rows.labels[along][index]], y))
    return lines


def _project_points(swept: Swept, along: str, name: str) -> list[Series]:
    note = swept.note
    if "set" in swept.block.options or name not in note.shown.refs or len(swept.sweep.grid) > 1:
        return []
    points: dict[complex, Row] = {}
    for ref in note.shown.refs[name]:
        if x := note.shown.known_at(along, ref.cell):
            values = (swept.unit(r.name).from_si(float(note.steps[r].value)) for r in (x, ref))
            points[complex(*values)] = (Glyphs(note.lines.text(ref)),)
    is_lettered = len(points) <= MOST_CASE_LINES
    return [Series(label if is_lettered else (), [point]) for point, label in points.items()]
