"""The data behind the HTML note's trace panel and its switch of cases; `trace.js` reads it."""

import json
from typing import Any

from calc.derivation.step import TableCell
from calc.derivation.tabulated import MOST_TABULATED
from calc.engine.arrays import cells_where, projected
from calc.engine.values import Ref
from calc.formats.html.expansions import panel_expansions
from calc.language import model
from calc.note.cases import capitalised
from calc.note.note import Note
from calc.typeset.boxes import plain_text
from calc.typeset.mathml import MathMLPrinter

_MOST_OPTIONS = 50  # in a switch that lists every axis


def panel_data(notes: list[Note]) -> str:
    """Returns the notes' steps and their expansions as JSON."""
    steps = {key: data for one in notes for key, data in _steps(one).items()}
    return script_json({"steps": steps, "expansions": panel_expansions(notes[0]) if notes else {}})


def script_json(data: object) -> str:
    """Returns JSON that is safe inside a script element."""
    return json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")


def case_options(note: Note) -> list[tuple[str, str]]:
    """Returns the cell and the label of each case in the switch. A cell is null on an axis left out."""
    names, result = list(note.shown.refs), note.result
    cases = result.domain & note.steps.cases
    is_long = projected(cases, note.cases.shape(names)).sum() > _MOST_OPTIONS
    left_out = _inner_axes(note) if is_long else set()
    exists = projected(cases, note.cases.shape(names, left_out))
    if not 1 < exists.sum() <= MOST_TABULATED:
        return []
    positions = note.cases.telling(*names, without=left_out)
    return [
        (
            json.dumps([None if p in left_out else index for p, index in enumerate(cell)]),
            capitalised(note.cases.label(positions, cell)),
        )
        for cell in cells_where(exists, result.space.rank)
    ]


def _inner_axes(note: Note) -> set[int]:
    """The method's own axes that are gone by the time of the checks, such as the parts of a section."""
    checks = note.result.checks
    checked = {position for name in checks for position in note.result.varying(name)}
    return set(note.result.space.positions("method")) - checked if checks else set()


def _steps(note: Note) -> dict[str, dict[str, Any]]:
    steps = {}
    for ref, key in note.links.keys.items():
        cells = {
            t.step: cell for cell in note.steps[ref].table_cells() if (t := note.links.target(cell))
        }
        steps[key] = _step(note, ref, list(cells))
        steps |= {k: _table_cell(note, cell) for k, cell in cells.items() if k not in steps}
    return steps


def _step(note: Note, ref: Ref, cells: list[str]) -> dict[str, Any]:
    step = note.steps[ref]
    definition = step.definition
    symbol = note.symbols.plain(definition) if note.symbols.is_symbolic(definition) else ()
    data = {
        "anchor": note.links.anchors(ref.name)[definition],
        "title": capitalised(definition.description),
        "symbol": MathMLPrinter("#{}".format).math(symbol) if symbol else "",
        "value": _value(note, ref),
        "full": note.words.full_value(ref),
        "line": plain_text(note.symbols.substitution(ref))
        if step.formula and step.formula.args
        else "",
        "case": note.cases.of(ref),
        "origin": note.words.origin(ref),
        "cell": {position: ref.cell[position] for position in note.result.varying(ref.name)},
        "uses": [*(note.links.keys[operand] for operand in step.operands()), *cells],
    }
    return {name: fact for name, fact in data.items() if fact}


def _value(note: Note, ref: Ref) -> str:
    if not isinstance(note.steps[ref].definition, model.Check | model.Beam):
        return note.lines.text(ref)
    ratio = note.words.utilisation(ref) if ref.name in note.result.checks else ""
    return f"{note.words.full_value(ref)} ({ratio})" if ratio else note.words.full_value(ref)


def _table_cell(note: Note, cell: TableCell) -> dict[str, Any]:
    title, target = cell.table.caption, note.links.target(cell)
    value = note.lines.node_text(cell.content)
    return {
        "anchor": target and target.anchor,
        "title": title,
        "value": value,
        "case": note.words.row_name(cell),
        "origin": note.say("origin_cell"),
    }
