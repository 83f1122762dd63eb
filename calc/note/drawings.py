"""A method's drawing, worked out with the values of one case."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np
from docutils import nodes as docutils

from calc.derivation.step import Calculator, Operand, Solved
from calc.engine.arrays import Array, Cell
from calc.figures.canvas import Sketch
from calc.figures.drawing import Mark, compose
from calc.language import tree
from calc.language.model import Block, Part
from calc.language.signatures import CURVE_PARAMETER, DRAWING_PARTS, NAME_IN_LABEL
from calc.limits import within
from calc.note import nodes
from calc.note.figures import drawn_cell, figure_node
from calc.note.note import Note
from calc.problems import located, refusal
from calc.typeset.boxes import Glyphs, Row
from calc.typeset.layout import equation
from calc.typeset.symbols import symbol_boxes
from calc.units import Unit, parse_unit

_Counters = dict[str, tree.Node]
_ALONG_CURVE = [{CURVE_PARAMETER: tree.Number(Decimal(index) / 32)} for index in range(33)]


def drawing_nodes(note: Note, block: Block) -> list[docutils.Node]:
    """Returns the figure of a `{drawing}`."""
    sketch, case = note.once(block, _composed)
    return [figure_node(sketch, [block.argument, *nodes.aside(case)])]


def _composed(note: Note, block: Block) -> tuple[Sketch, str]:
    """The drawing, and the name of the case that it shows."""
    height = block.options.get("height", "60").removesuffix("mm").strip()
    if not (height.isdecimal() and 10 <= int(height) <= 200):
        raise refusal("bad_option", name="height", value=height, known="10 … 200")
    drawing = _Drawing(note, drawn_cell(note, block))
    marks = []
    for part in block.parts:
        with located(part.place):
            marks += [drawing.mark(part, *instance) for instance in drawing.instances(part)]
        within("repeats", len(marks), part.place)
    if not any(mark.points for mark in marks):
        raise refusal("empty_drawing")
    positions = note.cases.telling(*sorted(drawing.shown), without=drawing.spanned)
    return compose(marks, int(height)), note.cases.label(positions, drawing.cell)


class _Millimetres(Calculator):
    """On a drawing a length is a number of millimetres, and any other value is in its own unit."""

    def __init__(self, note: Note) -> None:
        super().__init__()
        self.note = note

    def _evaluate_Operand(self, node: Operand | Solved, _where: Array) -> Array:
        unit = (
            self.note.result.values[node.ref.name].unit if isinstance(node, Operand) else node.unit
        )
        is_number = isinstance(node.value, float)
        return np.float64(_drawn(float(node.value), unit)) if is_number else np.asarray(node.value)

    _evaluate_Solved = _evaluate_Operand

    def _evaluate_Number(self, node: tree.Number, _where: Array) -> Array:
        return np.float64(_drawn(node.si, node.unit))


def _drawn(value: float, unit: Unit) -> float:
    if unit.dimension == parse_unit("m").dimension:
        return value * 1000
    return unit.from_si(value) if unit.dimension else value


class _Drawing:
    def __init__(self, note: Note, cell: Cell) -> None:
        self.note, self.cell = note, cell
        self.shown: set[str] = set()
        self.spanned: set[int] = set()

    def instances(self, part: Part) -> Iterator[tuple[Cell, _Counters]]:
        self.spanned.update(map(self.note.result.space.position, part.axes))
        for cell in self.note.result.space.cells_along(part.axes, self.cell):
            for counters in self._counted(part.repeats, cell, {}):
                test = part.condition and self._resolved(part.condition, cell, counters)
                if not test or Calculator().number(test):
                    yield cell, counters

    def _counted(
        self, repeats: Sequence[tuple[str, tree.Node, tree.Node]], cell: Cell, counters: _Counters
    ) -> Iterator[_Counters]:
        if not repeats:
            yield counters
            return
        name, *ends = repeats[0]
        first, last = (self._number(end, cell, counters) for end in ends)
        within("repeats", (last - first + 1) ** len(repeats) if last > first else 0)
        for count in range(math.ceil(first - 1e-9), math.floor(last + 1e-9) + 1):
            yield from self._counted(
                repeats[1:], cell, counters | {name: tree.Number(Decimal(count))}
            )

    def mark(self, part: Part, cell: Cell, counters: _Counters) -> Mark:
        shape = DRAWING_PARTS[part.kind]
        places = [arg for arg in part.args if isinstance(arg, tree.Point)]
        values = dict(zip(shape.values, part.args[len(places) :], strict=False))
        runs = [counters | share for share in _ALONG_CURVE] if part.kind == "curve" else [counters]
        points = tuple(self._point(place, cell, run) for place in places for run in runs)
        options = part.options.items()
        words = {name: value.text for name, value in options if isinstance(value, tree.Text)}
        sizes = {
            n: self._number(value, cell, counters) for n, value in options if not shape.options[n]
        }
        number = self._number(values["number"], cell, counters) if "number" in values else 0
        return Mark(part.kind, points, number, self._label(values.get("label"), cell), words, sizes)

    def _point(self, place: tree.Point, cell: Cell, counters: _Counters) -> complex:
        return complex(*(self._number(coordinate, cell, counters) for coordinate in place.args))

    def _resolved(self, node: tree.Node, cell: Cell, counters: _Counters) -> tree.Node:
        resolved = self.note.steps.resolved(node, cell, counters)
        for operand in tree.nodes_of(Operand, resolved):
            if self.note.shown.known_at(*operand.ref) is None:
                raise refusal("not_defined_here", name=operand.ref.name)
            self.shown.add(operand.ref.name)
        return resolved

    def _number(self, node: tree.Node, cell: Cell, counters: _Counters) -> float:
        try:  # coordinates have no static check
            number = float(_Millimetres(self.note).number(self._resolved(node, cell, counters)))
        except (TypeError, ValueError, LookupError, AttributeError):
            number = math.nan
        if not abs(number) < 1e9:
            raise refusal("bad_coordinate")
        return number

    def _label(self, label: tree.Node | None, cell: Cell) -> Row:
        """A name gives "symbol = value"; in a text, {name} gives the symbol alone."""
        note = self.note
        if isinstance(label, tree.Name):
            operand = self._resolved(label, cell, {})
            assert isinstance(operand, Operand)
            definition = note.steps[operand.ref].definition
            symbol = note.symbols.plain(definition) if note.symbols.is_symbolic(definition) else ()
            return equation(symbol, (Glyphs(note.lines.text(operand.ref)),))
        pieces = NAME_IN_LABEL.split(label.text) if isinstance(label, tree.Text) else []
        rows = (
            symbol_boxes(note.shown.definition(p).notation) if i % 2 else (Glyphs(p),)
            for i, p in enumerate(pieces)
            if p
        )
        return tuple(box for row in rows for box in row)
