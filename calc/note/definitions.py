"""The nodes of what a directive defines, in the note itself or in an excerpt."""

from docutils import nodes as docutils

from calc.language import model
from calc.language.model import Block, Definition
from calc.note.calculation.checks import check_nodes
from calc.note.calculation.formulas import formula_nodes
from calc.note.note import Chapter, Note
from calc.note.summaries.inputs import axis_nodes, remark_on
from calc.note.summaries.lookups import lookup_nodes


def definition_nodes(note: Note, block: Block, chapter: Chapter) -> list[docutils.Node]:
    """Returns the nodes of the block's table, or of each of its definitions."""
    if block.directive == "lookup":
        return lookup_nodes(note, block)
    shown = (
        d for d in block.definitions if not note.shown.is_excerpt or d in note.links.anchors(d.name)
    )
    return [node for definition in shown for node in _nodes(note, block, definition, chapter)]


def _nodes(
    note: Note, block: Block, definition: Definition, chapter: Chapter
) -> list[docutils.Node]:
    match definition:
        case model.Check():
            return check_nodes(note, definition, chapter)
        case model.Axis():
            return axis_nodes(note, definition)
        case model.Assumption():
            return remark_on(note, definition)
        case model.Beam():
            from calc.note.calculation.beams import beam_nodes

            return beam_nodes(note, block)
        case model.Input(is_computed=False):
            return []
    return formula_nodes(note, definition, chapter)
