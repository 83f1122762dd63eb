"""The tables of rows: which axes have one, and which values stand in it."""

from dataclasses import dataclass

from calc.derivation.workings import taken
from calc.engine.space import CASE
from calc.language import model, tree
from calc.language.functions import ALONG_ONE_AXIS
from calc.language.syntax.directives import listed
from calc.note.relevance import Relevance
from calc.note.shown import MOST_CASE_LINES, Shown

_MOST_COLUMNS = 11


@dataclass(frozen=True)
class Series:
    """A `{rows}`, or a method's numbered axis with many labels, as the note tabulates it."""

    axis: model.Axis
    block: model.Block
    inputs: list[str]
    results: list[str]
    totals: list[str]
    apart: list[int]  # the other axes, whose labels get a table each

    @property
    def anchor(self) -> str:
        """The anchor of its first table."""
        return f"rows-{self.axis.name}"

    @property
    def last_anchor(self) -> str:
        """The anchor of its last table, if it has several."""
        return f"last-{self.anchor}"


def series_of(shown: Shown, relevance: Relevance) -> list[Series]:
    """Returns the note's tables of rows."""
    found = []
    for block in (*shown.blocks("rows"), *shown.blocks("axis")):
        for axis in block.definitions:
            if isinstance(axis, model.Axis) and _is_series(shown, axis):
                found.append(_series(shown, relevance, block, axis))
    # A column or two, in a table for each case, are shorter in the chapter's own table.
    return [s for s in found if isinstance(s.axis, model.Rows) or s.results[2 if s.apart else 0 :]]


def _is_series(shown: Shown, axis: model.Axis) -> bool:
    count = len(shown.result.space.axes[axis.name].keys)
    is_long = axis.range is not None and count > MOST_CASE_LINES
    return not shown.is_excerpt and (isinstance(axis, model.Rows) or is_long)


def _series(shown: Shown, relevance: Relevance, block: model.Block, axis: model.Axis) -> Series:
    result, space = shown.result, shown.result.space
    along = [name for name in _along(shown, axis.name) if name in shown.refs]
    inputs = [name for name in along if name in result.method.row_columns]
    totals = [name for name in listed(block.options.get("total", "")) if name in along]
    apart = {p for name in (axis.name, *inputs, *totals) for p in result.varying(name)}
    if 1 < len(result.project.cases) <= MOST_CASE_LINES:
        apart.add(space.position(CASE))
    if space.axes[axis.name].keys_by_case is not None:
        apart.add(space.position(CASE))
    apart.add(own := space.position(axis.name))
    fitting = [
        name
        for name in along
        if name not in inputs and relevance.is_printed(name) and set(result.varying(name)) <= apart
    ]
    room = max(_MOST_COLUMNS - len(inputs), 0)
    results = [name for index, name in enumerate(fitting) if index < room or name in totals]
    return Series(axis, block, inputs, results, totals, sorted(apart - {own}))


def _formulas(shown: Shown, name: str) -> list[tree.Node]:
    """What this project calculates the name by: no branch that it leaves, no formula that it replaces."""
    if name not in shown.refs:
        return [d.expression for d in shown.definitions(name) if d.expression]
    steps = (shown.steps[ref] for ref in shown.refs[name])
    forms = {(s.definition, *map(id, s.branches.values())): s for s in steps if s.formula}
    return [taken(f, s.branches) for s in forms.values() if (f := s.definition.expression)]


def _along(shown: Shown, axis: str) -> list[str]:
    """The names with a value at each label. Shapes can't tell: a table may have one row."""
    method = shown.result.method

    def reads(node: tree.Node) -> bool:
        if isinstance(node, tree.Over) and axis in node.axes:
            return node.function in ALONG_ONE_AXIS
        if isinstance(node, tree.Pick):
            return axis in node.each
        return node.name in found if isinstance(node, tree.Name) else any(map(reads, node.args))

    found = {axis} | {name for name, column in method.row_columns.items() if column.rows == axis}
    for name in method.uses:
        if any(map(reads, _formulas(shown, name))):
            found.add(name)
    names = (name for name in method.printed_names() if name in found - {axis})
    return [name for name in names if not isinstance(method.first(name), model.Axis | model.Beam)]
