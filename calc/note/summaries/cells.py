"""The headings and the entries of tables of values."""

from collections.abc import Callable

from docutils import nodes as docutils

from calc.derivation.numbers import number_text, unit_text
from calc.derivation.step import Solved
from calc.engine.arrays import Cell
from calc.engine.space import CASE
from calc.engine.values import Ref
from calc.language import model, tree
from calc.note import nodes
from calc.note.calculation.origins import picked_case
from calc.note.calculation.phrases import is_stated
from calc.note.nodes import Content, Inline
from calc.note.note import Note
from calc.typeset.boxes import Target

Naming = Callable[[int, Cell], str]  # gives a cell's label on the axis at a position


def axis_heading(note: Note, position: int) -> str:
    """Returns the heading over an axis's labels."""
    name = note.cases.axes[position].name
    return note.say("column_case") if name == CASE else note.words.title(name)


def heading(note: Note, name: str) -> list[Inline]:
    """Returns a column's symbol and unit; a check or a choice gives its title."""
    definition = note.shown.definition(name)
    if isinstance(definition, model.Check) or not note.symbols.is_symbolic(definition):
        return [note.words.title(name)]
    unit = unit_text(note.lines.digits.unit(name), note.language)
    return [nodes.math(note.symbols.symbol(name)), f", {unit}" if unit else ""]


def described(note: Note, name: str, *, with_unit: bool = False) -> list[Inline]:
    """Returns a name's description, then its symbol."""
    definition = note.shown.definition(name)
    if not note.symbols.is_symbolic(definition):
        return [note.words.title(name)]
    symbol = heading(note, name) if with_unit else [nodes.math(note.symbols.symbol(name))]
    return [definition.description and f"{note.words.title(name)} ", *symbol]


def formula_numbers(note: Note, name: str) -> list[Inline]:
    """Returns the numbers of the formulas that give a name."""
    anchors = note.links.anchors(name).items()
    places = (_place(note, refs, a) for d, a in anchors if (refs := note.shown.refs_of(d)))
    numbers = nodes.separated(places, ", ")
    return [docutils.inline("", "", *nodes.inlines(numbers), classes=["aside"])]


def _place(note: Note, refs: list[Ref], anchor: str) -> Inline:
    """A value that stands in a sentence has no number, so its kind of origin is named."""
    step = note.steps[refs[0]]
    if all(is_stated(note, note.steps[ref]) for ref in refs):
        if original := picked_case(note, step):
            anchor = note.links.anchors(original.name)[note.steps[original].definition]
        elif isinstance(step.formula, Solved) and isinstance(step.formula.node, tree.BeamResult):
            return nodes.linked(note.say("from_beam"), Target(anchor))
    return nodes.number_of(anchor=anchor, form="bare")


def citing(note: Note, name: str, words: list[Inline]) -> list[Inline]:
    """Returns a heading with the number of its formula below."""
    return [*words, docutils.inline("", "\n", classes=["line-break"]), *formula_numbers(note, name)]


def entry(note: Note, ref: Ref | None, *, with_unit: bool = False, bold: bool = False) -> Content:
    """Returns a value or a check's utilisation as a table's cell; a dash if there is none."""
    if ref is None:
        return "—"
    target, status = note.links.target(ref), "pass"
    if ref.name in note.result.checks:
        status = note.result.checks[ref.name].status_at(ref.cell)
        text = note.words.utilisation(ref) or note.say(f"status_{status}")
    else:
        value, label = note.lines.value(ref), note.lines.label(ref.name, note.steps[ref].value)
        text = note.lines.text(ref)
        if isinstance(value, tree.Number) and not (with_unit or label):
            text = number_text(value.digits, note.language)
    if status != "pass":
        return nodes.cell(nodes.strong(nodes.linked(text, target), " !"), classes=[status])
    return nodes.strong(nodes.linked(text, target)) if bold else nodes.linked(text, target)


def entry_at(note: Note, name: str, cell: Cell) -> Content:
    """Returns the name's entry in one case, in bold if it is worked there."""
    ref = note.shown.known_at(name, cell)
    if ref is None and name in note.result.checks:
        is_open = note.result.checks[name].status_at(cell) == "open"
        return nodes.cell(note.say("status_open"), classes=["open"]) if is_open else "—"
    return entry(note, ref, bold=ref is not None and note.worked.is_worked(ref))


def labelled_rows(
    note: Note,
    positions: list[int],
    cells: list[Cell],
    body: list[list[Content]],
    named: Naming | None = None,
) -> list[list[Content]]:
    """Opens each row with its case's labels; a label that repeats spans its rows."""
    rows, above = [], dict[int, tuple[Cell, docutils.entry]]()
    for cell, entries in zip(cells, body, strict=True):
        labels: list[Content] = []
        for column, position in enumerate(positions):
            label = named(position, cell) if named else note.cases.at(position, cell, bare=True)
            key = tuple(cell[p] for p in positions[: column + 1])
            if column in above and above[column][0] == key and position != positions[-1]:
                above[column][1]["morerows"] = above[column][1].get("morerows", 0) + 1
            else:
                above[column] = key, nodes.cell(label)
                labels.append(above[column][1])
        rows.append([*labels, *entries])
    return rows
