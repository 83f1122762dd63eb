"""The «где» list, which explains each symbol where a chapter first uses it."""

from collections.abc import Sequence

from docutils import nodes as docutils

from calc.derivation.numbers import unit_text
from calc.derivation.step import TableCell
from calc.engine.values import Ref
from calc.language import model, tree
from calc.language.model import Definition
from calc.note import nodes
from calc.note.calculation.origins import table_reference
from calc.note.cases import in_sentence
from calc.note.note import Chapter, Note


def legend_nodes(
    note: Note, formulas: Sequence[tree.Node], refs: Sequence[Ref], chapter: Chapter
) -> list[docutils.Node]:
    """Returns the list of the formulas' symbols that the chapter hasn't explained yet."""
    operands = {operand.name: operand for ref in refs for operand in note.steps[ref].operands()}
    names = [node.name for node in tree.nodes_of(tree.Name, *formulas)]
    items = []
    for name in names:
        ref = operands.get(name)
        definition = note.steps[ref].definition if ref else note.shown.definition(name)
        if (
            note.symbols.is_symbolic(definition)
            and note.links.anchors(name)
            and chapter.introduce(name)
        ):
            items += [_item(note, definition, ref)] if definition.description else []
    for item in items:
        item += docutils.Text("." if item is items[-1] else ";")
    return [nodes.symbol_list("", *items, opening=note.say("where"))] if items else []


def _item(note: Note, definition: Definition, ref: Ref | None) -> docutils.paragraph:
    meaning = in_sentence(definition.description).rstrip(".")
    unit = unit_text(note.lines.digits.unit(definition.name), note.language)
    if unit not in ("", "°"):
        meaning += f", {unit}"
    origin = nodes.aside(_origin(note, definition, ref))
    return nodes.paragraph(meaning, *origin, row=note.symbols.symbol(definition.name))


def _origin(note: Note, definition: Definition, ref: Ref | None) -> list[nodes.Inline]:
    number = nodes.number_of(anchor=note.links.anchors(definition.name)[definition], form="worded")
    if isinstance(definition, model.Input) and not definition.is_computed:
        return [note.say("input_data") + ", ", number]
    if ref and isinstance(cell := note.steps[ref].formula, TableCell):
        return [table_reference(note, cell)]
    return [number]
