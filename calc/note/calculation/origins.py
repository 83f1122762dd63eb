"""Where a formula or a value comes from: its source, its table's row, its beam, the project."""

from calc.derivation.step import Solved, Step, TableCell
from calc.engine.values import Ref
from calc.language import model, tree
from calc.language.model import Definition
from calc.note import nodes
from calc.note.nodes import Content, Inline
from calc.note.note import Note
from calc.note.shown import MOST_CASE_LINES
from calc.typeset.layout import equation


def source_parts(note: Note, source: str) -> list[Inline]:
    """Returns a source as citations, like `sp20, п. 11.2`; any other text stands as it is."""
    keys = {entry.key for entry in note.method.sources}

    def cited(text: str) -> list[Inline]:
        key, comma, rest = text.partition(",")
        return [nodes.citation_of(key=key.strip()), comma + rest] if key.strip() in keys else [text]

    return nodes.separated((cited(text.strip()) for text in source.split(";")), "; ")


def provenance(note: Note, definition: Definition) -> list[Content]:
    """Returns a definition's source and its mark."""
    source = source_parts(note, definition.source) if definition.source else ""
    return [source, note.say(f"mark_{definition.mark}") if definition.mark else ""]


def table_reference(note: Note, cell: TableCell) -> Inline:
    """Returns the number of the cell's table, or its caption if it isn't printed."""
    if anchor := note.links.table_anchor(cell.table.name):
        return nodes.number_of(anchor=anchor, form="worded")
    return f"«{cell.table.caption}»"


def origins(note: Note, definition: Definition, refs: list[Ref]) -> list[Content]:
    """Returns the asides that say where the steps' values come from."""
    steps = [note.steps[ref] for ref in refs]
    entered = [step.ref for step in steps if step.formula is None]
    parts: list[Content] = []
    if len(entered) < len(steps):
        parts += [*provenance(note, definition), *_tables(note, steps)]
        parts += [*_derivation(note, definition), *_beams(note, steps)]
    if entered:
        named = entered[:MOST_CASE_LINES] if len(entered) < len(steps) else []
        cases = ", ".join(map(note.cases.of, named))
        parts.append(nodes.strong(note.say("entered_instead") + (f": {cases}" if cases else "")))
        parts.append(note.project.origins.get(definition.name, ""))
    return parts


def _tables(note: Note, steps: list[Step]) -> list[Content]:
    by_table: dict[str, list[list[TableCell]]] = {}
    for cells in (step.table_cells() for step in steps):
        for name in dict.fromkeys(cell.table.name for cell in cells):
            by_table.setdefault(name, []).append([c for c in cells if c.table.name == name])
    return [_table(note, by_step) for by_step in by_table.values()]


def _table(note: Note, by_step: list[list[TableCell]]) -> Content:
    cells = [cell for read in by_step for cell in read]
    table, details = cells[0].table, [table_reference(note, cells[0])]
    rows = list(dict.fromkeys(f"«{note.words.row_name(cell)}»" for cell in cells))
    if table.interpolated and any(len({cell.row for cell in read}) > 1 for read in by_step):
        details.append(note.say("interpolation"))
    elif len(rows) <= MOST_CASE_LINES:
        details.append(note.say("row" if len(rows) == 1 else "rows", names=", ".join(rows)))
    if any(table.rows[cell.row].own for cell in cells):
        details.append(note.say("own_row"))
    return nodes.separated(details, ", ")


def _beams(note: Note, steps: list[Step]) -> list[Content]:
    """Names the beam that a result comes from, if the method has several."""
    if not any(isinstance(leaf, Solved) for leaf in steps[0].leaves):
        return []
    beams = [name for name in note.method.named(model.Beam) if note.links.anchors(name)]
    used = {operand.name for step in steps for operand in step.operands()}
    return [note.words.mention(name) for name in beams if name in used and len(beams) > 1]


def solved_equations(definition: Definition) -> list[tree.Node]:
    """The first argument of each `solve` that the author wrote."""
    calls = tree.nodes_of(tree.Call, definition.written) if definition.written else []
    return [call.args[0] for call in calls if call.function == "solve"]


def _derivation(note: Note, definition: Definition) -> list[Content]:
    parts: list[Content] = []
    for subject in solved_equations(definition):
        solved = (
            note.method.first(subject.name).expression
            if isinstance(subject, tree.Name)
            else subject
        )
        assert solved
        sides = equation(*map(note.symbols.layout.row, solved.args))
        parts.append([note.say("solved_from") + " ", nodes.math(sides)])
    return parts
