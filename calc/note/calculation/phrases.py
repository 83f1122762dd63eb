"""Values that are only stated, read from a table or picked: they stand in a sentence."""

from dataclasses import dataclass
from itertools import groupby

from docutils import nodes as docutils

from calc.derivation.digits import given_number
from calc.derivation.numbers import amount_text, changes_digits, quantity_text
from calc.derivation.step import Calculator, Solved, Step, TableCell
from calc.engine.solvers.picks import NONE_HOLDS
from calc.engine.solvers.search import SCOPE
from calc.engine.values import Ref
from calc.language import model, tree
from calc.language.model import Definition
from calc.note import nodes
from calc.note.calculation.origins import origins, picked_case
from calc.note.calculation.reasons import GRID_DIGITS, comparisons, own_symbol
from calc.note.calculation.variants import CaseGroup, case_groups, tabulated, work_one_case
from calc.note.cases import capitalised, in_sentence
from calc.note.chapter import Chapter
from calc.note.nodes import Content, Inline
from calc.note.note import Note
from calc.typeset.boxes import Glyphs, Row
from calc.typeset.layout import equation


@dataclass
class Phrase:
    """One value of a sentence."""

    description: str
    values: list[Inline]
    details: list[Content]  # of a single value: they join its origin's brackets if they can
    origin: list[Content]
    anchor: str
    tabulated: list[str]
    definition: Definition
    is_by_case: bool  # each value is followed by its case


def is_stated(note: Note, step: Step) -> bool:
    """Whether a step has no arithmetic to show."""
    formula = step.formula
    if isinstance(formula, Solved):
        node = formula.node
        return isinstance(node, tree.Pick) or _is_read_off(node) or _counts_all(node)
    if picked_case(note, step):
        return True
    if formula is None or given_number(step) is not None or isinstance(step.value, str):
        return True
    written = note.lines.line(step.ref).formula
    if isinstance(written, tree.Lookup):
        return len(step.table_cells()) <= 2 and not any(key.args for key in written.args)
    return not (formula.args or (written and tree.names_in(written)))


def _is_read_off(node: tree.Node) -> bool:
    """A beam's result, unless its line has to say at which place; the start needs no saying."""
    places = map(tree.literal, node.args)
    return isinstance(node, tree.BeamResult) and all(x and not x.digits for x in places)


def _counts_all(node: tree.Node) -> bool:
    return isinstance(node, tree.Over) and node.function == "count" and not node.is_filtered


def phrase_of(note: Note, definition: Definition, chapter: Chapter, is_crowded: bool) -> Phrase:
    """Returns a stated value in both its cases; with more, or among many, in the worked one."""
    refs = note.shown.refs_of(definition)
    variants = case_groups(note, refs, lambda ref: ((), [_stated(note, ref), _key(note, ref)]))
    in_rows = any(definition.name in series.results for series in note.series)
    is_wordy = variants[2:] or any(variant.is_cut or ";" in variant.label for variant in variants)
    if in_rows or is_crowded or is_wordy:
        work_one_case(note, variants, chapter, lambda _ref: None)
    printed = [variant for variant in variants if variant.printed]
    details = [_details(note, variant) for variant in printed]
    values = [[_value(note, v, with_symbol=v is printed[0])] for v in printed]
    if printed[1:]:
        values = [[*value, *nodes.aside(*own)] for value, own in zip(values, details, strict=True)]
    shown = [variant.refs[0] for variant in printed]
    origin = [*origins(note, definition, shown), _grid(note, note.steps[shown[0]])]
    anchor = note.links.anchors(definition.name)[definition]
    colon = "" if note.symbols.is_symbolic(definition) else ":"
    description = definition.description and definition.description.rstrip(".") + colon
    listed = nodes.separated(values, f" {note.say('logic_and')} " if len(values) == 2 else ", ")
    own = [] if printed[1:] else details[0]
    cut, is_by_case = tabulated(note, variants), len(printed) > 1
    return Phrase(description, listed, own, origin, anchor, cut, definition, is_by_case)


def sentences(phrases: list[Phrase]) -> docutils.paragraph:
    """Joins phrases in one paragraph; neighbours of one origin make a sentence, and cite it once."""
    parts = []
    for _, run in groupby(phrases, lambda phrase: [*map(nodes.wording, phrase.origin)]):
        first, *others = run
        described = [(capitalised(first.description), first)]
        if first.is_by_case and first.description and not others:
            parts.append(_with_origin_first(first))
            continue
        described += [(p.description and in_sentence(p.description), p) for p in others]
        clauses = (
            [words and f"{words} ", *phrase.values, *nodes.aside(*phrase.details if others else ())]
            for words, phrase in described
        )
        origin = nodes.aside(*first.origin, *(() if others else first.details))
        parts.append([*nodes.separated(clauses, "; "), *origin, "."])
    return nodes.paragraph(
        *nodes.separated(parts, " "),
        ids=[phrase.anchor for phrase in phrases],
        classes=["lead-value"],
        tabulated=[name for phrase in phrases for name in phrase.tabulated],
    )


def _with_origin_first(phrase: Phrase) -> list[Inline]:
    """Keeps the origin's brackets from following those of the last case."""
    words = capitalised(phrase.description)
    colon = ":" if words.endswith(":") else ""
    return [words.removesuffix(":"), *nodes.aside(*phrase.origin), f"{colon} ", *phrase.values, "."]


def _stated(note: Note, ref: Ref) -> Row:
    step = note.steps[ref]
    is_number = isinstance(step.value, float)
    value = note.symbols.layout.row(note.lines.value(ref)) if is_number else ()
    read = [note.symbols.layout.row(cell)] if (cell := _as_tabulated(note, step)) else []
    return equation(own_symbol(note, ref), *read, value or (Glyphs(note.lines.text(ref)),))


def _key(note: Note, ref: Ref) -> Row:
    """Equal values are one group unless they were picked for different reasons."""
    return (Glyphs(nodes.wording(_stopper(note, note.steps[ref]))),)


def _value(note: Note, variant: CaseGroup, *, with_symbol: bool) -> Inline:
    ref = variant.refs[0]
    definition = note.steps[ref].definition
    if with_symbol and (note.symbols.is_symbolic(definition) or not definition.description):
        return nodes.math(variant.rows[0])
    cell = _as_tabulated(note, note.steps[ref])
    read = f"{quantity_text(cell, note.language)} = " if cell else ""
    return nodes.linked(read + note.lines.text(ref), note.links.target(ref))


def _details(note: Note, variant: CaseGroup) -> list[Content]:
    step = note.steps[variant.refs[0]]
    reasons = nodes.separated(map(nodes.math, comparisons(note, step)), ", ")
    since = [f"{note.say('since')} ", *reasons] if reasons else []
    return [variant.label, since, _neighbours(note, step), _stopper(note, step)]


def _as_tabulated(note: Note, step: Step) -> tree.Number | None:
    """A cell that the note converts, as the reader will find it in its table."""
    number = given_number(step) if isinstance(step.formula, TableCell) else None
    unit = note.lines.digits.unit(step.ref.name)
    return number if number and changes_digits(number.unit, unit) else None


def _neighbours(note: Note, step: Step) -> Content:
    """«между 1,10 при 40 м и 1,30 при 60 м»."""
    cells = step.table_cells()
    if len(cells) != 2 or not (step.formula and step.formula.args):
        return ""
    table = cells[0].table
    low, high = (table.rows[cell.row] for cell in cells)
    if not (keys := [key for key in table.ranged if low.value(key) != high.value(key)]):
        return ""

    def point(cell: TableCell) -> list[Inline]:
        place = note.lines.node_text(TableCell(table, cell.row, keys[0]).content)
        value = nodes.linked(note.lines.node_text(cell.content), note.links.target(cell))
        return [value, f" {note.say('at')} {place}"]

    words = note.say("between"), note.say("logic_and")
    return [f"{words[0]} ", *point(cells[0]), f" {words[1]} ", *point(cells[1])]


def pick_words(note: Note, step: Step) -> list[Content]:
    """Says what a picked value was chosen from, and what rejected the one before."""
    return [_grid(note, step), _stopper(note, step)]


def _pick(step: Step) -> Solved | None:
    found = step.formula
    return found if isinstance(found, Solved) and isinstance(found.node, tree.Pick) else None


def _grid(note: Note, step: Step) -> str:
    if not (found := _pick(step)):
        return ""
    if not found.node.args:
        return note.say("picked_in_order")
    first, last, size = (_amount(note, step, bound) for bound in found.node.args)
    return note.say("picked_from", first=first, last=last, step=size.lstrip("−-"))


def _amount(note: Note, step: Step, bound: tree.Node) -> str:
    size = Calculator().number(note.steps.resolved(bound, step.ref.cell))
    return _in_own_unit(note, step, size)


def _in_own_unit(note: Note, step: Step, size: float) -> str:
    unit = note.lines.digits.unit(step.ref.name)
    return amount_text(unit.from_si(size), unit, GRID_DIGITS, note.language)


def _stopper(note: Note, step: Step) -> Content:
    """What rejected the value before the picked one, or every value."""
    if not (found := _pick(step)):
        return ""
    cause = found.stopper.removeprefix(NONE_HOLDS)
    if not cause:
        return note.say("picked_first")
    is_scope = cause == SCOPE
    why = note.say("pick_scope") if is_scope else note.words.mention(cause)
    if found.stopper.startswith(NONE_HOLDS):
        return nodes.strong(note.say("picked_none", check=why))
    return note.say("picked_after", value=_value_before(note, step, found), check=why)


def _value_before(note: Note, step: Step, found: Solved) -> str:
    if found.node.args:
        size = Calculator().number(note.steps.resolved(found.node.args[2], step.ref.cell))
        return _in_own_unit(note, step, found.value - size)
    assert isinstance(step.definition, model.Input)
    choices = model.choices_of(step.definition, note.project.tables)
    before = choices[[choice.value for choice in choices].index(step.value) - 1]
    if isinstance(before.value, float) and not before.label:
        return _in_own_unit(note, step, before.value)
    return before.label or before.key
