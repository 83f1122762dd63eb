"""Tables of values by case."""

from collections.abc import Sequence

import numpy as np
from docutils import nodes as docutils

from calc.engine.arrays import ABSENT, Array, Cell, at, cells_where, projected
from calc.engine.cases import CASE
from calc.engine.checks import FAIL, VERDICTS
from calc.engine.steps import Ref
from calc.language import model, tree
from calc.printing.numbers import number_text, unit_text
from calc.sphinx import nodes
from calc.sphinx.content.checks import utilisation
from calc.sphinx.nodes import Content
from calc.sphinx.note import MOST_CASE_LINES, MOST_TABULATED, Note

_MOST_COLUMNS = 8


def value_tables(
    note: Note, names: Sequence[str], title: str, *, together: bool = True
) -> list[docutils.table]:
    """A row for each case. Unless `together`, values that vary differently get tables of their own."""
    groups: dict[frozenset[int], list[str]] = {}
    for name in (name for name in names if name in note.refs):
        groups.setdefault(frozenset(() if together else note.varying(name)), []).append(name)
    for axes in sorted(groups, key=len):  # a column or two rides along in a table that has its rows
        if len(groups[axes]) < 4 and (wider := [other for other in groups if other > axes]):
            host = min(wider, key=len)
            groups[host] = sorted(groups[host] + groups.pop(axes), key=names.index)
    tables = []
    for group in groups.values():
        count = -(-len(group) // _MOST_COLUMNS)
        for part in np.array_split(np.array(group), count):
            if table := _by_rows(note, part.tolist(), title):
                tables.append(table)
    return tables


def _cells(
    note: Note, names: Sequence[str], without: tuple[int, ...] = ()
) -> tuple[list[int], list[Cell]]:
    """The cases that the names tell apart, and the axes that name them."""
    shape = note.cases.shape(names, without)
    present = np.logical_or.reduce(
        [projected(note.result.present(n) & note.result.domain, shape) for n in names]
    )
    cells = (
        list(cells_where(present, note.result.space.rank))
        if present.sum() <= MOST_TABULATED
        else []
    )
    return note.cases.telling(*names, without=without), cells


def _by_rows(
    note: Note, names: list[str], title: str, without: tuple[int, ...] = ()
) -> docutils.table | None:
    positions, cells = _cells(note, names, without)
    head = [
        *(axis_heading(note, position) for position in positions),
        *(heading(note, name) for name in names),
    ]
    body = [
        [
            *(note.cases.text(p, cell[p], bare=True) for p in positions),
            *(_entry(note, name, cell, without) for name in names),
        ]
        for cell in cells
    ]
    return (
        nodes.table(title, [head], body, "l" * len(positions) + "c" * len(names)) if body else None
    )


def axis_heading(note: Note, position: int) -> str:
    name = note.cases.axes[position].name
    return note.say("column_case") if name == CASE else note.title(name)


def heading(note: Note, name: str) -> Content:
    definition = note.definition(name)
    if isinstance(definition, model.Check) or not note.is_symbolic(definition):
        return note.title(name)
    unit = unit_text(note.lines.digits.unit(name), note.language)
    return [nodes.math(note.symbol(name)), f", {unit}" if unit else ""]


def _entry(
    note: Note, name: str, cell: Cell, without: tuple[int, ...], *, with_unit: bool = False
) -> Content:
    ref = _greatest(note, name, cell, without)
    if ref is None or ref not in note.keys:
        return (
            note.say("is_not_given") if at(note.result.values[name].state, cell) == ABSENT else "—"
        )
    if name in note.result.checks:
        status = note.result.checks[name].status_at(ref.cell)
        text = nodes.linked(
            utilisation(note, ref) or note.say(f"status_{status}"), note.target(ref)
        )
        return text if status == "pass" else nodes.cell(nodes.strong(text, " !"), classes=[status])
    value = note.lines.value(ref)
    bare = (
        isinstance(value, tree.Number)
        and not with_unit
        and not note.lines.label(name, note.steps[ref].value)
    )
    text = (
        number_text(value.digits, note.language)
        if bare and isinstance(value, tree.Number)
        else note.lines.text(ref)
    )
    return nodes.linked(text, note.target(ref))


def _greatest(note: Note, name: str, cell: Cell, over: tuple[int, ...]) -> Ref | None:
    """The step at the cell, or the greatest one along some axes."""
    if not set(over) & set(note.varying(name)):
        return note.known_at(name, cell)
    value = note.result.values[name]
    size: Array = np.abs(value.data) if value.data.dtype.kind == "f" else 0
    if outcome := note.result.checks.get(name):
        size = outcome.codes * 1e6 + np.nan_to_num(outcome.utilisation)
    size = np.where(note.result.present(name) & note.result.domain, size, -1)
    own = size[
        tuple(
            slice(None) if p in over else slice(i, i + 1) if size.shape[p] > 1 else slice(1)
            for p, i in enumerate(cell)
        )
    ]
    best = np.unravel_index(own.argmax(), own.shape)
    there = tuple(int(best[p]) if p in over else index for p, index in enumerate(cell))
    return note.steps.ref(name, there) if own.max() >= 0 else None


def envelope_tables(note: Note, names: Sequence[str], title: str) -> list[docutils.table]:
    """One entry for each of the project's cases: the greatest over the method's own axes."""
    names = [name for name in names if name in note.refs]
    if not names:
        return []
    own = note.result.space.positions("method")
    positions, cells = _cells(note, names, own)
    if len(cells) > MOST_CASE_LINES:
        differing = [name for name in names if set(note.varying(name)) - set(own)]
        parts = np.array_split(np.array(differing), -(-len(differing) // _MOST_COLUMNS))
        by_case = [table for part in parts if (table := _by_rows(note, part.tolist(), title, own))]
        return (
            envelope_tables(note, [name for name in names if name not in differing], title)
            + by_case
        )
    labels = [note.cases.label(positions, cell) for cell in cells]
    head = [
        note.say("column_quantity"),
        *(label[:1].upper() + label[1:] or note.say("column_value") for label in labels),
    ]
    body = [
        [_described(note, name), *(_entry(note, name, c, own, with_unit=True) for c in cells)]
        for name in names
    ]
    return [nodes.table(title, [head], body, "l" + "c" * len(cells))] if cells else []


def _described(note: Note, name: str) -> Content:
    definition = note.definition(name)
    if not note.is_symbolic(definition):
        return note.title(name)
    return [definition.description and f"{note.title(name)} ", nodes.math(note.symbol(name))]


def worst_by_case(note: Note) -> list[docutils.table]:
    """For each of the project's cases, the check that is worst off."""
    checks = note.result.checks
    body: list[list[Content]] = []
    for index, case in enumerate(note.project.cases):
        here = note.result.domain & note.result.space.spread(
            CASE, np.arange(len(note.project.cases)) == index
        )
        cells = {name: outcome.governing_within(here) for name, outcome in checks.items()}
        codes = {
            name: at(checks[name].counted * projected(here, checks[name].codes.shape), cell)
            for name, cell in cells.items()
        }
        name = max(
            checks,
            key=lambda n: (
                codes[n] == FAIL,
                codes[n] > 0,
                np.nan_to_num(at(checks[n].load, cells[n])),
            ),
        )
        ref, verdict = note.steps.ref(name, cells[name]), VERDICTS[max(codes.values())]
        words = nodes.cell(
            note.say(f"case_{verdict}"), classes=[{"incomplete": "open"}.get(verdict, verdict)]
        )
        body.append(
            [
                case.name,
                note.title(name),
                nodes.linked(utilisation(note, ref) or "—", note.target(ref)),
                words,
            ]
        )
    head = [note.say(f"column_{key}") for key in ("case", "check", "utilisation", "verdict")]
    return [nodes.table(note.say("checks_by_case"), [head], body, "llcl")]
