"""A sweep in a note: its grid, and its table or chart."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from docutils import nodes as docutils

from calc.engine.arrays import at
from calc.engine.cases import CASE
from calc.engine.entries import Entry, declared_unit
from calc.engine.grids import read_grid
from calc.engine.project import Typed
from calc.engine.result import parse_case
from calc.engine.sweep import Rows, Sweep
from calc.figures.chart import Series, chart_sheet
from calc.language import tree
from calc.language.blocks import listed
from calc.language.model import Block
from calc.language.review import NAME_IN_LABEL
from calc.printing.boxes import Glyphs, Row
from calc.printing.numbers import number_text, quantity_text, rounded, unit_text
from calc.problems import Place, refusal
from calc.sphinx import nodes
from calc.sphinx.content.drawings import figure_node
from calc.sphinx.note import Note
from calc.units import PURE, Unit
from calc.units.choice import in_system

BUILT_IN_MEASURES = ("verdict", "utilisation")
_MOST_CELLS = 200_000
_MOST_SERIES = 6  # as many as there are dashes


@dataclass(frozen=True)
class NoteSweep:
    note: Note
    block: Block
    sweep: Sweep
    shown: tuple[str, ...]
    searched: str  # the input of `:greatest:`

    def unit(self, name: str) -> Unit:
        if name in BUILT_IN_MEASURES or name == CASE:
            return PURE
        return in_system(self.sweep.unit(name), self.note.project.units)

    def label(self, axis: str, index: int, *, with_unit: bool = False) -> str:
        key = self.keys(axis)[index]
        if axis == CASE:
            return key
        sort = self.note.method.kinds[axis].sort
        value = declared_unit(self.note.method, axis).to_si(float(key)) if sort == "number" else key
        if label := self.note.lines.label(axis, value):
            return label
        if not isinstance(value, float):
            return self.note.lines.node_text(tree.Truth(key == "true")) if sort == "truth" else key
        unit = self.unit(axis)
        return quantity_text(
            tree.Number(rounded(unit.from_si(value), 6), unit if with_unit else PURE),
            self.note.language,
        )

    def keys(self, axis: str) -> Sequence[str]:
        return self.sweep.keys(axis)

    def title(self, name: str) -> str:
        if name == CASE or name in BUILT_IN_MEASURES:
            return self.note.say(f"column_{name}")
        unit = unit_text(self.unit(name), self.note.language)
        return self.note.title(name) + (f", {unit}" if unit else "")

    def symbol(self, name: str) -> Row:
        if name in BUILT_IN_MEASURES:
            return (Glyphs(self.title(name)),)
        return self.note.plain_symbol(self.note.definition(name))

    def column(self, rows: Rows, name: str) -> np.ndarray:
        return np.asarray(rows.utilisation if name in BUILT_IN_MEASURES else rows.values[name])


def read_sweep(note: Note, block: Block) -> NoteSweep:
    options = block.options
    settings = {
        name: Typed((text,), block.place)
        for name, text in parse_case(options.get("set", "")).items()
    }
    project = note.project.with_inputs(settings)
    texts = [*block.grids, *([(options["greatest"], block.place)] if "greatest" in options else [])]
    grid: dict[str, Sequence[Entry]] = dict(
        read_grid(project, _filled(note, text, place), place) for text, place in texts
    )
    searched = list(grid)[-1] if "greatest" in options else ""
    shown = listed(options.get("show", "")) or (() if searched else ("verdict",))
    names = [
        name for name in (*shown, *listed(options.get("flag", ""))) if name not in BUILT_IN_MEASURES
    ]
    sweep = Sweep(project, grid, names, language=note.language)
    if sweep.size() > _MOST_CELLS:
        raise refusal("sweep_too_large", most=_MOST_CELLS)
    return NoteSweep(note, block, sweep, shown, searched)


def _filled(note: Note, text: str, place: Place) -> str:
    """`{name}` in a grid stands for the project's value."""

    def value(name: str) -> str:
        cells = note.result.cells(name)
        found = {at(note.result.values[name].data, cell) for cell in cells}
        if len(found) != 1:
            raise refusal("grid_value_varies", place, name=name)
        unit, only = note.result.values[name].unit, found.pop()
        return f"{unit.from_si(only):.12g} {unit}" if isinstance(only, float) else str(only)

    return NAME_IN_LABEL.sub(lambda match: value(match[1]), text)


def frozen_remarks(swept: NoteSweep) -> list[docutils.Node]:
    note = swept.note
    frozen = [r.cause.facts for r in swept.sweep.remarks() if r.cause.key == "frozen_input"]
    texts = (
        note.say(
            "frozen_in_note", name=note.title(str(f["name"])), varied=note.title(str(f["varied"]))
        )
        for f in frozen
    )
    return [nodes.paragraph(nodes.strong(text)) for text in texts]


def chart_nodes(swept: NoteSweep) -> list[docutils.Node]:
    """The first grid runs along the horizontal axis; each other label gets a line."""
    note, sweep = swept.note, swept.sweep
    along = next(iter(sweep.grid), "")
    names = swept.shown
    if (
        not along
        or swept.searched
        or any(
            n not in BUILT_IN_MEASURES and note.method.kinds[n].sort != "number"
            for n in (along, *names)
        )
    ):
        raise refusal("bad_chart")
    if len({swept.unit(name).dimension for name in names}) > 1:
        raise refusal("bad_chart")
    rows = sweep.rows()
    xs = np.array([swept.unit(along).from_si(float(entry.value)) for entry in sweep.grid[along]])
    series = [one for name in names for one in _series(swept, rows, name, along, xs)]
    omitted = (
        note.say("chart_greatest", shown=_MOST_SERIES, count=len(series))
        if series[_MOST_SERIES:]
        else ""
    )
    series = sorted(series, key=lambda one: -np.nanmax([0, *np.abs(np.imag(one.points))]))[
        :_MOST_SERIES
    ]
    titles = [(*swept.symbol(name), *_unit_suffix(swept, name)) for name in (along, names[0])]
    marks = _project_points(swept, along, names[0])
    sheet = chart_sheet(
        series, marks, (titles[0], titles[1]), lambda x: number_text(rounded(x, 8), note.language)
    )
    caption = [
        swept.block.argument,
        *nodes.aside(note.say("chart_points") if marks else "", omitted),
    ]
    return [figure_node(sheet, caption), *frozen_remarks(swept)]


def _unit_suffix(swept: NoteSweep, name: str) -> Row:
    unit = unit_text(swept.unit(name), swept.note.language)
    return (Glyphs(f", {unit}"),) if unit else ()


def _series(swept: NoteSweep, rows: Rows, name: str, along: str, xs: np.ndarray) -> list[Series]:
    others = [axis for axis in swept.sweep.axes if axis != along]
    ys = swept.unit(swept.shown[0]).all_from_si(swept.column(rows, name).astype(float))
    lines: dict[tuple[int, ...], list[complex]] = {}
    for index in range(len(rows)):
        key = tuple(int(rows.labels[axis][index]) for axis in others)
        lines.setdefault(key, []).append(complex(xs[rows.labels[along][index]], ys[index]))
    groups = {key: repr(points) for key, points in lines.items()}
    telling = swept.note.cases.distinguishing(groups, range(len(others)))
    distinct = {groups[key]: key for key in reversed(lines)}
    symbol = (*swept.symbol(name), Glyphs(" ")) if len(swept.shown) > 1 else ()
    return [
        Series(
            (
                *symbol,
                Glyphs(", ".join(swept.label(others[p], key[p], with_unit=True) for p in telling)),
            ),
            lines[key],
        )
        for key in sorted(distinct.values())
    ]


def _project_points(swept: NoteSweep, along: str, name: str) -> list[Series]:
    note = swept.note
    if "set" in swept.block.options or name not in note.refs or len(swept.sweep.grid) > 1:
        return []
    points: dict[complex, Row] = {}
    for ref in note.refs[name]:
        if x := note.known_at(along, ref.cell):
            values = (swept.unit(r.name).from_si(float(note.steps[r].value)) for r in (x, ref))
            points[complex(*values)] = (Glyphs(note.lines.text(ref)),)
    return [Series(label if len(points) <= 4 else (), [point]) for point, label in points.items()]
