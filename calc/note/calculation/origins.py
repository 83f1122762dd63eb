"""Where a formula or a value comes from: its source, its table's row, its beam, the project."""

import re

from calc.derivation.step import Operand, Solved, Step, TableCell
from calc.engine.values import Ref
from calc.language import model, tree
from calc.language.model import Definition
from calc.language.tables import Table
from calc.note import nodes
from calc.note.nodes import Content, Inline
from calc.note.note import Note
from calc.note.shown import MOST_CASE_LINES
from calc.typeset.layout import equation

_SHORT_KEY = 4  # characters: a label such as «II» needs its input's name
_BEFORE_NUMBER = re.compile(r"(?<=\w\.) (?=\d)")  # the space in «п. 8.1», where no line may break


def source_parts(note: Note, source: str) -> list[Inline]:
    """Returns a source as citations, like `sp20, п. 11.2`; any other text stands as it is."""
    keys = {entry.key for entry in note.method.sources}

    def cited(text: str) -> list[Inline]:
        text = _BEFORE_NUMBER.sub("\u00a0", text)
        key, comma, rest = text.partition(",")
        return [nodes.citation_of(key=key.strip()), comma + rest] if key.strip() in keys else [text]

    return nodes.separated((cited(text.strip()) for text in source.split(";")), "; ")


def provenance(note: Note, definition: Definition) -> list[Content]:
    """Returns a definition's source. Its mark goes to the list of departures."""
    return [source_parts(note, definition.source)] if definition.source else []


def origins(note: Note, definition: Definition, refs: list[Ref]) -> list[Content]:
    """Returns the asides that say where the steps' values come from."""
    steps = [note.steps[ref] for ref in refs]
    entered = [step.ref for step in steps if step.formula is None]
    parts: list[Content] = []
    if len(entered) < len(steps):
        tables = _tables(note, steps)
        cited = "".join(map(nodes.wording, tables))
        parts += [one for one in provenance(note, definition) if nodes.wording(one) not in cited]
        parts += [*tables, *_derivation(note, definition), *_beams(note, steps)]
        parts += _other_case(note, steps)
        parts += _choices(note, steps) if len(steps) == 1 else []
    if entered:
        named = entered[:MOST_CASE_LINES] if len(entered) < len(steps) else []
        cases = ", ".join(map(note.cases.of, named))
        is_picked = isinstance(definition, model.Input) and definition.is_picked
        words = note.say("origin_project" if is_picked else "entered_instead")
        words += f": {cases}" if cases else ""
        parts += [words if is_picked else nodes.strong(words)]
        parts.append(note.project.origins.get(definition.name, ""))
    return parts


def picked_case(note: Note, step: Step) -> Ref | None:
    """Returns the value that a step only takes from one label of an axis, by `at`."""
    written = note.lines.line(step.ref).formula
    if not (isinstance(written, tree.Over) and written.function == "at"):
        return None
    is_bare = isinstance(written.args[0], tree.Name)
    return step.formula.ref if is_bare and isinstance(step.formula, Operand) else None


def _other_case(note: Note, steps: list[Step]) -> list[Content]:
    """«формула 4.5, отсос»."""
    if not (ref := picked_case(note, steps[0])):
        return []
    own = note.result.varying(steps[0].ref.name)
    label = note.cases.label([p for p in note.result.varying(ref.name) if p not in own], ref.cell)
    anchor = note.links.anchors(ref.name)[note.steps[ref].definition]
    return [nodes.separated([nodes.number_of(anchor=anchor, form="worded"), label], ", ")]


def _choices(note: Note, steps: list[Step]) -> list[Content]:
    """The project's choices that picked a branch; a case's own are in its name."""
    tests = (
        t for t in steps[0].conditions if isinstance(t, tree.Comparison) and t.operator == "=="
    )
    refs = dict.fromkeys(t.args[0].ref for t in tests if isinstance(t.args[0], Operand))
    fixed = (r for r in refs if r.name in note.method.inputs and not note.result.varying(r.name))
    return [_key(note, ref) for ref in fixed]


def _key(note: Note, ref: Ref) -> Content:
    """A value that chose a row or a branch, in words that stand on their own."""
    step = note.steps[ref]
    if isinstance(step.value, bool):  # what is absent goes without saying
        return note.words.mention(ref.name) if step.value else ""
    label, text = note.lines.label(ref.name, step.value), note.lines.text(ref)
    if len(label) > _SHORT_KEY or (label and not step.definition.description):
        return label
    if note.symbols.is_symbolic(step.definition):
        return [nodes.math(note.symbols.symbol(ref.name)), f"\u00a0=\u00a0{text}"]
    return f"{note.words.mention(ref.name)} {text}"


def _tables(note: Note, steps: list[Step]) -> list[Content]:
    by_table: dict[str, list[TableCell]] = {}
    for cell in (cell for step in steps for cell in step.table_cells()):
        by_table.setdefault(cell.table.name, []).append(cell)
    return [_table(note, cells, steps) for cells in by_table.values()]


def _table(note: Note, cells: list[TableCell], steps: list[Step]) -> Content:
    """The table, and the keys that it was read at."""
    table = cells[0].table
    own = [table.rows[cell.row].own for cell in cells]
    # The source must not seem to vouch for a row that the project added.
    details = [] if all(own) else [_table_name(note, table)]
    details += [*_keys(note, cells, steps), note.say("own_row") if any(own) else ""]
    return nodes.separated(details, ", ")


def _table_name(note: Note, table: Table) -> Content:
    if anchor := note.links.table_anchor(table.name):
        return nodes.number_of(anchor=anchor, form="worded")
    source = source_parts(note, table.source) if table.source else []
    if any(map(str.isdigit, table.source.partition(",")[2])):  # it has the source's own number
        return source
    return nodes.separated([source, note.say("origin_table", title=table.caption)], ", ")


def _keys(note: Note, cells: list[TableCell], steps: list[Step]) -> list[Content]:
    table = cells[0].table
    rows = list(dict.fromkeys(note.words.row_name(cell) for cell in cells))
    written = note.lines.line(steps[0].ref).formula
    is_bare = isinstance(written, tree.Lookup) and len(steps[0].selectors) == len(table.keys)
    keys = [key.ref for key in steps[0].selectors if isinstance(key, Operand)]
    if is_bare and len(steps) == 1 and len(keys) == len(table.keys):
        is_between = any(
            table.rows[cells[0].row].value(column) != note.steps[ref].value
            for column, ref in zip(table.keys, keys, strict=True)
            if column in table.ranged
        )
        row = note.say("row", names=note.say("quoted", text=rows[0]))
        return [*(_key(note, ref) for ref in keys), row if is_between and not rows[1:] else ""]
    if table.interpolated and any(len({c.row for c in s.table_cells()}) > 1 for s in steps):
        fixed = (ref for ref in keys if all(ref in step.operands() for step in steps))
        return [*(_key(note, ref) for ref in dict.fromkeys(fixed)), note.say("interpolation")]
    if is_bare and len(keys) == len(table.keys) and not table.ranged and _are_keyed_alike(steps):
        return _keys_by_case(note, steps)
    names = ", ".join(note.say("quoted", text=row) for row in rows)
    is_short = len(rows) <= MOST_CASE_LINES
    return [note.say("row" if len(rows) == 1 else "rows", names=names)] if is_short else []


def _key_refs(step: Step) -> list[Ref]:
    return [key.ref for key in step.selectors if isinstance(key, Operand)]


def _are_keyed_alike(steps: list[Step]) -> bool:
    return len({tuple(ref.name for ref in _key_refs(step)) for step in steps}) == 1


def _keys_by_case(note: Note, steps: list[Step]) -> list[Content]:
    """A key that the cases share stands once; one that their own names tell, not at all."""
    parts: list[Content] = []
    cases = [note.cases.of(step.ref).lower() for step in steps]
    for refs in zip(*map(_key_refs, steps), strict=True):
        texts = [note.lines.text(ref) for ref in refs]
        if len(set(texts)) == 1:
            parts.append(_key(note, refs[0]))
        elif [text.lower() for text in texts] != cases:
            *others, last = (note.say("quoted", text=text) for text in texts)
            names = f"{', '.join(others)} {note.say('logic_and')} {last}"
            parts.append(note.say("respectively", names=names))
    return parts


def _beams(note: Note, steps: list[Step]) -> list[Content]:
    """Names the beam that a result comes from, if the method has several."""
    if not any(isinstance(leaf, Solved) for leaf in steps[0].leaves):
        return []
    beams = [name for name in note.method.named(model.Beam) if note.links.anchors(name)]
    used = {operand.name for step in steps for operand in step.operands()}
    if len(beams) == 1 and beams[0] in used and isinstance(steps[0].formula, Solved):
        return [note.say("from_solution")]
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
