"""A `{plot}`: curves and points of formulas, worked out with the values of one case."""

import cmath
from collections.abc import Iterator

import numpy as np
from docutils import nodes as docutils

from calc.derivation.numbers import number_text, rounded, unit_text
from calc.engine.arrays import Array, Cell, at, moved
from calc.engine.evaluation.evaluator import Evaluator
from calc.engine.evaluation.shown_units import unit_near
from calc.engine.space import TRIAL
from calc.figures.chart import MOST_SERIES, Series, chart_sheet
from calc.language import tree
from calc.language.analysis.plots import Graph, axis_of, graph_of, kinds_of_axes
from calc.language.model import Block, Kind
from calc.language.signatures import NAME_IN_LABEL
from calc.note import nodes
from calc.note.figures import drawn_cell, figure_node
from calc.note.note import Note
from calc.problems import located, refusal
from calc.typeset.boxes import Glyphs, Row
from calc.typeset.symbols import symbol_boxes
from calc.units import Unit, parse_unit
from calc.units.choice import in_system

_SHARES = np.linspace(0, 1, 241)  # of a curve's range


def plot_nodes(note: Note, block: Block) -> list[docutils.Node]:
    """Returns the figure of a `{plot}`."""
    cell, graphs = drawn_cell(note, block), list(map(graph_of, block.parts))
    traced = list(_traced(note, block, graphs, cell))
    if not traced:
        raise refusal("empty_drawing")
    points, kinds = np.concatenate([p for _, p in traced]), kinds_of_axes(block, note.method)
    x_unit, x_title = _axis(note, block, "x", traced[0][0].x, kinds[0], points.real)
    y_unit, y_title = _axis(note, block, "y", traced[0][0].y, kinds[1], points.imag)
    lines, marks = [], []
    for graph, found in traced:
        label = _label(note, graph.label)
        shown = list(x_unit.all_from_si(found.real) + 1j * y_unit.all_from_si(found.imag))
        if graph.kind == "point":
            marks += [
                Series(() if i else label, [p]) for i, p in enumerate(filter(cmath.isfinite, shown))
            ]
        else:
            lines.append(Series(label, shown))
    if len(lines) > MOST_SERIES:
        raise refusal("too_many_curves", most=MOST_SERIES)
    sketch = chart_sheet(
        lines,
        marks,
        (x_title, y_title),
        lambda x: number_text(rounded(x, 8).normalize() + 0, note.language),
    )
    return [figure_node(sketch, [block.argument, *nodes.aside(_case(note, block, cell))])]


def _traced(
    note: Note, block: Block, graphs: list[Graph], cell: Cell
) -> Iterator[tuple[Graph, Array]]:
    """Each graph that applies, with its points in SI as x + iy; NaN where a formula has no value."""
    for graph in graphs:
        with located(graph.part.place), np.errstate(all="ignore"):
            evaluator, cells = _prepared(note, block, graph, cell)
            test = graph.part.condition or tree.Truth(True)
            (x, y, holds), sound = zip(
                *(evaluator.attempt(f, np.True_) for f in (graph.x, graph.y, test)), strict=True
            )
            points = np.where(
                sound[0] & sound[1] & sound[2] & holds, x + 1j * y, complex("nan+nanj")
            )
            found = np.array([at(points, there) for there in cells])
            if np.isfinite(found).any():
                yield graph, found
            elif any(at(holds, there) for there in cells):
                raise refusal("bad_coordinate")


def _prepared(note: Note, block: Block, graph: Graph, cell: Cell) -> tuple[Evaluator, list[Cell]]:
    """An evaluator in which a curve's variable runs along a spare axis, and the cells to read."""
    evaluator, space = Evaluator(note.result.evaluation), note.result.space
    if not graph.part.repeats:
        return evaluator, space.cells_along(graph.part.axes, cell)
    name, *ends = graph.part.repeats[0]
    first, last = (at(evaluator.value(end), cell) for end in ends)
    grid = space.spread(TRIAL, first + (last - first) * _SHARES)
    if (own := block.scope.prefix + name) in note.method.definitions:  # what rests on it follows it
        evaluator = evaluator.varied(own, grid, tree.names_in(*graph.part.formulas()))
    evaluator.bind(name, grid)
    return evaluator, [moved(cell, space.position(TRIAL), index) for index in range(grid.size)]


def _axis(
    note: Note, block: Block, letter: str, formula: tree.Node, kind: Kind, data: Array
) -> tuple[Unit, Row]:
    """An axis's unit and title: the author's, else those of the first graph's value."""
    symbol, unit = axis_of(block, letter)
    name = formula.name if isinstance(formula, tree.Name | tree.Unknown) else ""
    value = note.result.values.get(name)
    if unit is None and value:
        unit = in_system(value.unit, note.project.units)
    elif unit is None:
        whole = tree.Point(args=(formula, *block.parts[0].formulas()))
        near = unit_near(note.result.evaluation, whole, kind.dimension, data)
        unit = parse_unit("degC") if kind.reading else in_system(near, note.project.units)
    symbol = symbol or (value.definitions[0].notation if value else name)
    words = f"{', ' * bool(symbol)}{unit_text(unit, note.language)}"
    return unit, (*symbol_boxes(symbol), *([Glyphs(words)] if unit else []))


def _label(note: Note, text: str) -> Row:
    """In a label, {name} gives the symbol."""
    pieces = enumerate(NAME_IN_LABEL.split(text))
    rows = (
        symbol_boxes(note.method.first(p).notation) if i % 2 else (Glyphs(p),)
        for i, p in pieces
        if p
    )
    return tuple(box for row in rows for box in row)


def _case(note: Note, block: Block, cell: Cell) -> str:
    names = tree.names_in(*(formula for part in block.parts for formula in part.formulas()))
    spanned = [note.result.space.position(axis) for part in block.parts for axis in part.axes]
    return note.cases.label(note.cases.telling(*names, without=spanned), cell)
