"""Turns each of our directives into nodes. Figures and sweeps are imported only if the note has some."""

from docutils import nodes as docutils

from calc.language.model import Block
from calc.note import nodes
from calc.note.chapter import Chapter
from calc.note.definitions import definition_nodes
from calc.note.note import Note
from calc.note.summaries.conclusion import conclusion_nodes
from calc.note.summaries.inputs import all_input_tables, input_tables
from calc.note.summaries.values import summary_tables


def block_nodes(note: Note, block: Block, chapter: Chapter) -> list[docutils.Node]:
    """Returns what a directive prints."""
    if note.shown.omits(block):
        return _omitted(note, block, chapter)
    match block.directive:
        case "input" if not note.shown.blocks("inputs"):
            for field in block.definitions:
                chapter.introduce(field.name)
            return input_tables(note, block.definitions) + definition_nodes(note, block, chapter)
        case "inputs":
            return all_input_tables(note, block.argument)
        case "conclusion":
            return conclusion_nodes(note, block)
        case "values":
            return [*summary_tables(note, block, block.argument or note.say("values_table"))]
        case "when":
            return [_only_for(note, block.argument)]
        case "drawing":
            from calc.note.drawings import drawing_nodes

            return drawing_nodes(note, block)
        case "plot":
            from calc.note.plots import plot_nodes

            return plot_nodes(note, block)
        case "sweep":
            from calc.note.sweeps import sweep_nodes

            return sweep_nodes(note, block)
    return definition_nodes(note, block, chapter)


def _omitted(note: Note, block: Block, chapter: Chapter) -> list[docutils.Node]:
    """The checks and remarks of a block that isn't printed, and the anchors that links need."""
    hidden = [d for d in block.definitions if d.name in note.shown.omitted_names]
    anchors = (note.links.anchors(d.name).get(d) for d in hidden)
    kept = [d for d in block.definitions if d not in hidden]
    return [
        *definition_nodes(note, block, chapter, kept),
        *(node for anchor in anchors if anchor for node in nodes.unseen(anchor)),
    ]


def _only_for(note: Note, cases: str) -> docutils.paragraph:
    names = [note.say("case_named", text=name) for name in cases.split("; ")]
    key = "only_for_several" if names[1:] else "only_for"
    text = note.say(key, cases="; ".join(names)) if cases else note.say("for_all_again")
    words = docutils.inline("", text, classes=["aside"])
    return nodes.paragraph(words, classes=["lead"], only_for=cases)
