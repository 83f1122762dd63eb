"""A look-up table, with the cells that the calculation read."""

from docutils import nodes as docutils

from calc.derivation.numbers import number_text, quantity_text, unit_text
from calc.derivation.step import TableCell
from calc.language import tree
from calc.language.model import Block
from calc.language.tables import Column
from calc.note import nodes
from calc.note.calculation.origins import source_parts
from calc.note.cases import capitalised
from calc.note.note import Note
from calc.typeset.symbols import symbol_boxes


def lookup_nodes(note: Note, block: Block) -> list[docutils.Node]:
    """Returns a table that the author shows, or the rows read from one that the text refers to."""
    if "keys" not in block.options or block.argument not in note.shown.printed_tables:
        return []
    table = note.project.tables[block.argument]
    used = note.shown.used_cells.get(table.name, set())
    whole = block.options.get("show") == "all" or not used
    rows = range(len(table.rows)) if whole else sorted({row for row, _ in used})
    wanted = {*table.keys, *block.names, *(column for _, column in used)}
    if whole and not block.names:
        wanted |= table.columns.keys() - {table.label, table.spellings}
    columns = [column for column in table.columns.values() if column.name in wanted]
    body = [[_cell(note, TableCell(table, row, c.name), used) for c in columns] for row in rows]
    extract = note.say("extract") if len(rows) < len(table.rows) else ""
    title = [table.caption, *nodes.aside(source_parts(note, table.source), extract)]
    anchor = note.links.table_anchor(table.name)
    assert anchor
    head = [_heading(note, column) for column in columns]
    return [nodes.table(title, [head], body, "c" * len(columns), [anchor])]


def _heading(note: Note, column: Column) -> nodes.Content:
    unit = unit_text(column.unit, note.language)
    namesake = note.shown.definition(column.name)
    is_choice = column.name in note.method.definitions and not note.symbols.is_symbolic(namesake)
    if column.symbol or not (column.sort != "number" or column.description or is_choice):
        symbol = nodes.math(symbol_boxes(column.symbol or namesake.symbol or column.name))
        name = nodes.separated([capitalised(column.description), symbol], " ")
    else:
        name = [capitalised(column.description or namesake.description or column.name)]
    return [*name, f", {unit}" if unit else ""]


def _cell(note: Note, cell: TableCell, used: set[tuple[int, str]]) -> docutils.entry:
    table, text = cell.table, _text(note, cell)
    row = table.rows[cell.row]
    if cell.column == table.keys[0]:
        text = (table.label and row.text(table.label)) or text
        text += f" ({note.say('own_row')})" if row.own else ""
    if (cell.row, cell.column) not in used or not (target := note.links.target(cell)):
        return nodes.cell(text)
    return nodes.cell(
        text, ids=[target.anchor], classes=[] if cell.column in table.keys else ["used"]
    )


def _text(note: Note, cell: TableCell) -> str:
    content = cell.content
    if cell.table.rows[cell.row].entries[cell.column] is None:
        return "—"
    if not isinstance(content, tree.Number):
        return note.words.key_text(cell.column, content)
    if content.unit == cell.table.columns[cell.column].unit:
        return number_text(content.digits, note.language)
    return quantity_text(content, note.language)
