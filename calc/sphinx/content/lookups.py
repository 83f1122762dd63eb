"""A look-up table, with the cells that the calculation read."""

from docutils import nodes as docutils

from calc.engine.steps import TableCell
from calc.language import tree
from calc.language.model import Block
from calc.language.tables import Column, Table
from calc.printing.cases import capitalised
from calc.printing.numbers import number_text, quantity_text, unit_text
from calc.printing.symbols import symbol_boxes
from calc.sphinx import nodes
from calc.sphinx.content.equations import source_parts
from calc.sphinx.note import Note


def lookup_nodes(note: Note, block: Block) -> list[docutils.Node]:
    table = note.project.tables[block.argument]
    used = note.used_cells.get(table.name, set())
    is_cited = any(m.role == "numref" and m.name == table.name for m in note.method.mentions)
    whole = (block.options.get("show") == "all" or (is_cited and not used)) and not note.is_excerpt
    rows = range(len(table.rows)) if whole else sorted({row for row, _ in used})
    if not rows:
        return []
    wanted = {*table.keys, *block.names, *(column for _, column in used)}
    columns = [
        column
        for column in table.columns.values()
        if column.name in wanted
        or (whole and not block.names and column.name not in (table.label, table.spellings))
    ]
    body = [[_cell(note, TableCell(table, row, c.name), used) for c in columns] for row in rows]
    extract = note.say("extract") if len(rows) < len(table.rows) else ""
    title = [table.title or table.name, *nodes.aside(source_parts(note, table.source), extract)]
    anchor = note.table_anchor(table.name)
    assert anchor
    head = [_heading(note, column) for column in columns]
    return [nodes.table(title, [head], body, "c" * len(columns), [anchor])]


def _heading(note: Note, column: Column) -> nodes.Content:
    unit = unit_text(column.unit, note.language)
    known = column.name in note.method.definitions
    namesake = note.definition(column.name)
    symbolic = column.symbol or (
        column.sort == "number"
        and not column.description
        and (not known or note.is_symbolic(namesake))
    )
    words = column.description or ("" if symbolic else namesake.description or column.name)
    symbol = (
        nodes.math(symbol_boxes(column.symbol or namesake.symbol or column.name))
        if symbolic
        else ""
    )
    return [*nodes.separated([capitalised(words), symbol], " "), f", {unit}" if unit else ""]


def _cell(note: Note, cell: TableCell, used: set[tuple[int, str]]) -> docutils.entry:
    table: Table = cell.table
    row, column, content = table.rows[cell.row], table.columns[cell.column], cell.content
    if row.entries[cell.column] is None:
        text = "—"
    elif isinstance(content, tree.Number):
        same = content.unit == column.unit
        text = (
            number_text(content.digits, note.language)
            if same
            else quantity_text(content, note.language)
        )
    else:
        text = note.key_text(cell.column, content)
    if cell.column == table.keys[0]:
        text = ((table.label and row.text(table.label)) or text) + (
            f" ({note.say('own_row')})" if row.own else ""
        )
    target = note.target(cell) if (cell.row, cell.column) in used else None
    is_result = target and cell.column not in table.keys
    return nodes.cell(
        text, ids=[target.anchor] if target else [], classes=["used"] if is_result else []
    )
