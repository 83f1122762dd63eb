"""The run-in «где», which explains each symbol where a chapter first uses it."""

from collections.abc import Sequence

from calc.derivation.step import TableCell
from calc.engine.values import Ref
from calc.language import model, tree
from calc.language.model import Definition
from calc.note import nodes
from calc.note.calculation.entered import differs_by_case, is_in_input_table
from calc.note.calculation.phrases import is_stated
from calc.note.cases import in_sentence
from calc.note.chapter import Chapter
from calc.note.nodes import Inline
from calc.note.note import Note
from calc.typeset.boxes import plain_text
from calc.typeset.layout import equation


def meet_symbols(
    note: Note, formulas: Sequence[tree.Node], refs: Sequence[Ref], chapter: Chapter
) -> None:
    """Puts the formulas' new symbols on the chapter's list of those to explain."""
    operands = {operand.name: operand for ref in refs for operand in note.steps[ref].operands()}
    for name in (node.name for node in tree.nodes_of(tree.Name, *formulas)):
        if note.links.anchors(name) and chapter.introduce(name):
            chapter.unexplained[name] = operands.get(name)


def legend(note: Note, chapter: Chapter) -> list[Inline]:
    """Explains the symbols on that list in one sentence, and empties it."""
    by_origin: dict[object, tuple[list[list[Inline]], list[Inline]]] = {}
    for name, ref in chapter.unexplained.items():
        definition = note.steps[ref].definition if ref else note.shown.definition(name)
        if meaning := _meaning(note, definition):
            origin = _origin(note, definition, ref)
            key = _shared_place(note, definition, chapter) or nodes.wording(origin)
            by_origin.setdefault(key, ([], origin))[0].append(meaning)
    chapter.unexplained.clear()
    groups = [[*nodes.separated(items, ", "), *origin] for items, origin in by_origin.values()]
    return [note.say("where"), " ", *nodes.separated(groups, "; "), "."] if groups else []


def _copied(note: Note, name: str) -> list[str]:
    """The name, and those that it repeats without a line of its own."""
    original = None if note.relevance.is_printed(name) else note.relevance.original(name)
    return [name, *_copied(note, original)] if original else [name]


def _meaning(note: Note, definition: Definition) -> list[Inline]:
    names = _copied(note, definition.name)
    if not (note.symbols.is_symbolic(definition) and (definition.description or names[1:])):
        return []
    own, original = (note.symbols.symbol(name) for name in (names[0], names[-1]))
    symbols = own if plain_text(own) == plain_text(original) else equation(own, original)
    words = in_sentence(definition.description).rstrip(".") if definition.description else ""
    return [nodes.math(symbols), f"\u00a0— {words}" if words else ""]


def _shared_place(note: Note, definition: Definition, chapter: Chapter) -> object:
    """A key of the table or the sentence that a value stands in with others, if it does."""
    refs, name = note.shown.refs_of(definition), definition.name
    if not refs or not note.relevance.is_printed(name) or name in chapter.cited_formulas:
        return None
    block = next(block for block in note.method.blocks if definition in block.definitions)
    if isinstance(definition, model.RowColumn):
        return None if definition.is_computed else block
    if isinstance(definition, model.Input) and is_in_input_table(note, definition):
        return (note.shown.blocks("inputs") or [block])[0], differs_by_case(note, definition, refs)
    steps = [note.steps[ref] for ref in refs]
    tables = {cell.table.name for step in steps for cell in step.table_cells()}
    is_phrase = all(is_stated(note, step) for step in steps) and not isinstance(
        definition, model.Axis
    )
    return block if is_phrase and tables.isdisjoint(note.shown.printed_tables) else None


def _origin(note: Note, definition: Definition, ref: Ref | None) -> list[Inline]:
    if (name := _copied(note, definition.name)[-1]) != definition.name:
        ref = note.shown.known_at(name, ref.cell) if ref else None
        definition = note.steps[ref].definition if ref else note.shown.definition(name)
    is_absent = isinstance(definition, model.Input) and not note.shown.refs_of(definition)
    if is_absent or isinstance(definition, model.Axis):
        return []
    anchor = note.links.anchors(name).get(definition)
    if ref and isinstance(cell := note.steps[ref].formula, TableCell):
        anchor = note.links.table_anchor(cell.table.name) or anchor
    return nodes.aside(nodes.number_of(anchor=anchor, form="worded")) if anchor else []
