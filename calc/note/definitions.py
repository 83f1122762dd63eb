"""The nodes of what a directive defines, in the note itself or in an excerpt."""

from collections.abc import Iterable, Iterator
from itertools import dropwhile, groupby

from docutils import nodes as docutils

from calc.derivation.step import TableCell
from calc.language import model
from calc.language.model import Block, Definition
from calc.note import nodes
from calc.note.calculation.checks import check_nodes
from calc.note.calculation.entered import is_in_input_table
from calc.note.calculation.formulas import formula_nodes
from calc.note.calculation.legend import legend
from calc.note.calculation.phrases import Phrase, is_stated, phrase_of, sentences
from calc.note.chapter import Chapter
from calc.note.note import Note
from calc.note.summaries.catalogue import catalogue_table
from calc.note.summaries.inputs import axis_nodes, remark_on
from calc.note.summaries.lookups import lookup_nodes
from calc.note.summaries.rows import series_after

_MOST_UNEXPLAINED = 6  # symbols; neighbouring formulas share a «где» up to that
_Part = docutils.Node | Phrase


def definition_nodes(
    note: Note, block: Block, chapter: Chapter, only: Iterable[Definition] | None = None
) -> list[docutils.Node]:
    """Returns the nodes of the block's table and definitions, or of `only` some of these."""
    shown = [
        definition
        for definition in (block.definitions if only is None else only)
        if not note.shown.is_excerpt or definition in note.links.anchors(definition.name)
    ]
    parts = list(_parts(note, block, shown, chapter))
    content = lookup_nodes(note, block) if block.directive == "lookup" and only is None else []
    unseen = [part for part in parts if isinstance(part, docutils.target)]
    seen = (part for part in parts if not isinstance(part, docutils.target))
    for _, run in groupby(seen, lambda part: isinstance(part, Phrase)):
        group = list(run)
        phrases = [part for part in group if isinstance(part, Phrase)]
        content += [_stated(note, phrases)] if phrases else []
        content += [part for part in group if not isinstance(part, Phrase)]
    return [*content, *unseen]


def _stated(note: Note, phrases: list[Phrase]) -> docutils.Node:
    table = catalogue_table(note, [phrase.definition for phrase in phrases])
    return sentences(phrases) if table is None else table


def _parts(note: Note, block: Block, shown: list[Definition], chapter: Chapter) -> Iterator[_Part]:
    for definition in shown:
        parts = _own_parts(note, block, definition, chapter)
        if any(isinstance(part, Phrase) for part in parts):
            yield from _legend(note, chapter)
        yield from parts
        tables = series_after(note, definition, chapter)
        if tables or len(chapter.unexplained) >= _MOST_UNEXPLAINED:
            yield from _legend(note, chapter)
        yield from tables
    yield from _legend(note, chapter)


def _legend(note: Note, chapter: Chapter) -> list[docutils.Node]:
    words = legend(note, chapter)
    return [nodes.paragraph(*words, classes=["lead-value"])] if words else []


def _own_parts(note: Note, block: Block, definition: Definition, chapter: Chapter) -> list[_Part]:
    match definition:
        case model.Check():
            return [*check_nodes(note, definition, chapter)]
        case model.Axis():
            return [*axis_nodes(note, definition)]
        case model.Assumption():
            return [] if _is_just_before_conclusion(note, block) else [*remark_on(note, definition)]
        case model.Beam():
            from calc.note.calculation.beams import beam_nodes

            return [*beam_nodes(note, block, chapter)]
        case model.Function():
            return [*formula_nodes(note, definition, chapter)]
        case model.RowColumn() if not definition.is_computed and not note.shown.is_excerpt:
            return []
        case model.Input() if is_in_input_table(note, definition):
            return []
    return [] if definition in chapter.merged.values() else _value(note, block, definition, chapter)


def _is_just_before_conclusion(note: Note, block: Block) -> bool:
    """Whether the conclusion, which has every remark, comes before any more calculation."""
    later = dropwhile(lambda one: one is not block, note.method.blocks)
    ends = (b for b in later if b.directive in ("conclusion", "calc", "check"))
    return not note.shown.is_excerpt and next(ends, None) in note.shown.blocks("conclusion")


def _value(note: Note, block: Block, definition: Definition, chapter: Chapter) -> list[_Part]:
    name, refs = definition.name, note.shown.refs_of(definition)
    is_asked_for = name in chapter.cited_formulas or (
        chapter.case is None and not note.links.prefix
    )
    if not is_asked_for and (not note.relevance.is_printed(name) or _is_shown(note, definition)):
        return [*nodes.unseen(note.links.anchors(name)[definition])]
    if definition.description:
        chapter.introduce(name)
    is_phrase = refs and all(is_stated(note, note.steps[ref]) for ref in refs)
    if is_phrase and name not in chapter.cited_formulas:
        varying = [d for d in block.definitions if len(note.shown.refs_of(d)) > 1]
        is_picked = isinstance(definition, model.Input) and definition.is_picked
        return [phrase_of(note, definition, chapter, len(varying) > 2 and not is_picked)]
    return [*formula_nodes(note, definition, chapter)]


def _is_shown(note: Note, definition: Definition) -> bool:
    """Whether it is the one cell, under its own name, that a printed table marks."""
    steps = [note.steps[ref] for ref in note.shown.refs_of(definition)]
    return len(steps) == 1 and (
        isinstance(cell := steps[0].formula, TableCell)
        and cell.column == definition.name
        and cell.table.name in note.shown.printed_tables
    )
