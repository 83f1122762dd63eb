"""The run-in «где», which explains each symbol where a chapter first uses it."""

from collections.abc import Sequence

from calc.derivation.step import TableCell
from calc.engine.values import Ref
from calc.language import model, tree
from calc.language.model import Definition
from calc.note import nodes
from calc.note.cases import in_sentence
from calc.note.chapter import Chapter
from calc.note.nodes import Inline
from calc.note.note import Note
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
    by_origin: dict[str, tuple[list[list[Inline]], list[Inline]]] = {}
    for name, ref in chapter.unexplained.items():
        definition = note.steps[ref].definition if ref else note.shown.definition(name)
        if meaning := _meaning(note, definition):
            origin = _origin(note, definition, ref)
            key = "input" if _is_entered(note, definition) else nodes.wording(origin)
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
    symbols = equation(*map(note.symbols.symbol, dict.fromkeys([names[0], names[-1]])))
    words = in_sentence(definition.description).rstrip(".") if definition.description else ""
    return [nodes.math(symbols), f"\u00a0— {words}" if words else ""]


def _is_entered(note: Note, definition: Definition) -> bool:
    """Whether it stands in the one table of all inputs."""
    is_plain = type(definition) is model.Input and not definition.is_computed
    return is_plain and bool(note.shown.blocks("inputs") and note.shown.refs_of(definition))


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
