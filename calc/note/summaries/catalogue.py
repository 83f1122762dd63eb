"""Many values of one catalogue's rows, as a table with a column for each row that was read."""

from collections.abc import Sequence

from docutils import nodes as docutils

from calc.derivation.step import TableCell
from calc.engine.values import Ref
from calc.language.model import Definition
from calc.note import nodes
from calc.note.calculation.origins import source_parts
from calc.note.nodes import Content
from calc.note.note import Note
from calc.note.shown import MOST_CASE_LINES
from calc.note.summaries.cells import entry
from calc.note.summaries.values import spanned

_FEWEST_TABULATED = 8  # values; fewer read well as a sentence


def catalogue_table(note: Note, definitions: Sequence[Definition]) -> docutils.table | None:
    """Returns the table, if the values are many and all are bare cells of a catalogue's few rows."""
    refs = [ref for definition in definitions for ref in note.shown.refs_of(definition)]
    cells = {ref: cell for ref in refs if isinstance(cell := note.steps[ref].formula, TableCell)}
    if len(definitions) < _FEWEST_TABULATED or len(cells) < len(refs):
        return None
    table = cells[refs[0]].table
    readers = {cells[ref].row: ref for ref in refs}
    is_one_table = all(cell.table is table for cell in cells.values())
    is_keyed_alike = len({tuple(note.result.varying(d.name)) for d in definitions}) == 1
    if not (table.catalogue and is_one_table and is_keyed_alike) or len(readers) > MOST_CASE_LINES:
        return None
    head: list[Content] = [note.say("column_quantity"), note.say("column_symbol")]
    names = [_row_name(note, cells[ref]) for ref in readers.values()]
    head += names if names[1:] else [note.say("column_value")]
    body = [_row(note, definition, list(readers.values())) for definition in definitions]
    origin = source_parts(note, table.source), note.say("extract") if names[1:] else names[0]
    title = [table.caption, *nodes.aside(*origin)]
    return nodes.table(title, [head], body, "l" + "c" * (len(head) - 1))


def _row_name(note: Note, cell: TableCell) -> str:
    own = note.say("own_row") if cell.table.rows[cell.row].own else ""
    return ", ".join(filter(None, [note.words.row_name(cell), own]))


def _row(note: Note, definition: Definition, readers: list[Ref]) -> list[Content]:
    name, is_symbolic = definition.name, note.symbols.is_symbolic(definition)
    values = [entry(note, note.shown.known_at(name, ref.cell), with_unit=True) for ref in readers]
    return [
        nodes.cell(note.words.title(name), ids=[note.links.anchors(name)[definition]]),
        nodes.math(note.symbols.plain(definition)) if is_symbolic else "",
        *spanned(values),
    ]
