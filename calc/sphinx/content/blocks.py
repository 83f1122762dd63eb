"""Turns each of our directives into nodes."""

from docutils import nodes as docutils

from calc.engine.cases import CASE
from calc.engine.result import evaluate_grid
from calc.engine.steps import Ref
from calc.language import model
from calc.language.model import Block
from calc.sphinx import nodes
from calc.sphinx.content.beams import beam_nodes
from calc.sphinx.content.checks import check_nodes
from calc.sphinx.content.conclusion import conclusion_nodes
from calc.sphinx.content.drawings import drawing_nodes
from calc.sphinx.content.formulas import formula_nodes
from calc.sphinx.content.inputs import axis_nodes, input_tables, remark_on
from calc.sphinx.content.lookups import lookup_nodes
from calc.sphinx.content.pivots import Pivot
from calc.sphinx.content.sweeps import chart_nodes, read_sweep
from calc.sphinx.content.values import value_tables
from calc.sphinx.note import Note


def block_nodes(note: Note, block: Block, chapter: object) -> list[docutils.Node]:
    """`chapter` tells one chapter from another: each explains its symbols anew."""
    match block.directive:
        case "input":
            gathered = any(
                b.directive == "inputs" and note.result.applies(b.conditions)
                for b in note.method.blocks
            )
            tables = [] if gathered else input_tables(note, block.definitions)
            return tables + _definition_nodes(note, block, chapter)
        case "inputs":
            return input_tables(note, _all_inputs(note), block.argument)
        case "conclusion":
            return conclusion_nodes(note, block.names)
        case "values":
            return [*value_tables(note, block.names, block.argument or note.say("values_table"))]
        case "when":
            cases = docutils.inline(
                "", note.say("only_for", cases=block.argument), classes=["aside"]
            )
            return [nodes.paragraph(cases, classes=["lead"])]
        case "drawing":
            return drawing_nodes(note, block)
        case "sweep":
            return _sweep_nodes(note, block)
    return _definition_nodes(note, block, chapter)


def _all_inputs(note: Note) -> list[model.Definition]:
    return [
        d for block in note.method.blocks if block.directive == "input" for d in block.definitions
    ]


def _definition_nodes(note: Note, block: Block, chapter: object) -> list[docutils.Node]:
    if block.directive == "lookup":
        return lookup_nodes(note, block)
    content: list[docutils.Node] = []
    for definition in block.definitions:
        if note.is_excerpt and definition not in note.anchors(definition.name):
            continue
        match definition:
            case model.Check():
                content += check_nodes(note, definition, chapter)
            case model.Axis():
                content += axis_nodes(note, definition)
            case model.Assumption():
                content += remark_on(note, definition)
            case model.Beam():
                content += beam_nodes(note, block)
            case _ if not isinstance(definition, model.Input) or definition.is_computed:
                content += formula_nodes(note, definition, chapter)
    return content


def _sweep_nodes(note: Note, block: Block) -> list[docutils.Node]:
    swept = read_sweep(note, block)
    if block.options.get("as") == "chart":
        return chart_nodes(swept)
    pivot = Pivot.of(swept)
    index = pivot.boundary() if block.options.get("worked") != "false" else None
    return pivot.nodes() + ([] if index is None else _boundary_cell(note, pivot, index))


def _boundary_cell(note: Note, pivot: Pivot, index: int) -> list[docutils.Node]:
    """The governing check of one cell, from its inputs on, so that the table can be checked."""
    sweep, rows = pivot.swept.sweep, pivot.rows
    result = evaluate_grid(
        sweep.project, {name: [entry] for name, entry in sweep.entries(rows, index).items()}
    )
    others = {
        axis: sweep.keys(axis)[rows.labels[axis][index]]
        for axis in sweep.axes
        if axis not in sweep.grid
    }
    ref = Ref(rows.cause[index], result.governing(rows.cause[index], result.selection(others)))
    excerpt = Note(result, only=[ref], prefix=f"e{len(note.excerpts) + 1}-")
    note.excerpts.append(excerpt)
    labels = (
        ("" if axis == CASE else f"{note.title(axis).lower()} ")
        + pivot.swept.label(axis, rows.labels[axis][index], with_unit=True)
        for axis in sweep.axes
    )
    content: list[docutils.Node] = [
        docutils.rubric("", note.say("boundary_title")),
        nodes.paragraph(note.say("boundary_cell", cell="; ".join(labels))),
        *input_tables(excerpt, _all_inputs(excerpt), note.say("boundary_inputs")),
    ]
    for block in result.method.blocks:
        if block.definitions or block.directive == "lookup":
            content += _definition_nodes(excerpt, block, None)
    return content
