"""A check: its condition, its numbers in each case, and its verdict in words."""

from functools import partial

from docutils import nodes as docutils

from calc.derivation.statements import worked_sides
from calc.derivation.workings import taken
from calc.engine.arrays import ABSENT, Cell
from calc.engine.ranking import worst_status
from calc.engine.values import Ref
from calc.language import model, tree
from calc.note import nodes
from calc.note.calculation.legend import legend_nodes
from calc.note.calculation.origins import provenance
from calc.note.calculation.reasons import condition_rows
from calc.note.calculation.variants import CaseGroup, case_groups, equation_node
from calc.note.note import Chapter, Note
from calc.note.shown import MOST_CASE_LINES
from calc.typeset.boxes import BREAK, Gap, Glyphs, Link, Row
from calc.typeset.layout import equation, relation
from calc.wording import abridged


def check_nodes(note: Note, check: model.Check, chapter: Chapter) -> list[docutils.Node]:
    """Returns a check's box, or nothing if it applies nowhere."""
    outcome, refs = note.result.checks.get(check.name), note.shown.refs_of(check)
    unperformed = _unperformed(note, check)
    if outcome is None or not (refs or unperformed):
        return []
    statuses = [outcome.status_at(ref.cell) for ref in refs] + (["open"] if unperformed else [])
    box = nodes.verdict_box("", _title(note, check), status=worst_status(statuses))
    box += _performed(note, check, refs, chapter) if refs else _in_symbols(note, check, chapter)
    if unperformed:
        box += _not_performed(note, check.name, unperformed, everywhere=not refs)
    return [box]


def _unperformed(note: Note, check: model.Check) -> list[Cell]:
    value = note.result.values[check.name]
    cells = [] if note.shown.is_excerpt else note.result.cells(check.name, ABSENT)
    return [cell for cell in cells if value.definition(cell) is check]


def _title(note: Note, check: model.Check) -> docutils.paragraph:
    kind = note.say(f"kind_{check.kind}") if check.kind else ""
    aside = nodes.aside(*provenance(note, check), kind)
    return nodes.paragraph(
        nodes.strong(note.words.title(check.name)), *aside, ".", classes=["lead"]
    )


def _performed(
    note: Note, check: model.Check, refs: list[Ref], chapter: Chapter
) -> list[docutils.Node]:
    worst = Ref(check.name, note.result.ranking.worst_of(check.name, [ref.cell for ref in refs]))
    variants = case_groups(note, refs, partial(_typeset, note))
    formula = note.lines.line(worst).formula
    assert formula
    return [
        equation_node(note, variants, note.links.anchors(check.name)[check]),
        *legend_nodes(note, [formula], [worst], chapter),
        _verdict(note, worst),
    ]


def _in_symbols(note: Note, check: model.Check, chapter: Chapter) -> list[docutils.Node]:
    assert check.expression
    formula, anchor = taken(check.expression, {}), note.links.anchors(check.name)[check]
    stated = equation_node(note, [CaseGroup(note.symbols.layout.row(formula), [])], anchor)
    return [stated, *legend_nodes(note, [formula], [], chapter)]


def _typeset(note: Note, ref: Ref) -> tuple[Row, list[Row]]:
    step, formula = note.steps[ref], note.lines.line(ref).formula
    assert formula
    head = note.symbols.layout.row(formula) if tree.names_in(formula) or not step.value else ()
    row = _compared(note, ref) if step.value else _compared(note, ref) + _failure(note, ref)
    return head, [*condition_rows(note, step), row]


def _compared(note: Note, ref: Ref) -> Row:
    """The numbers stand in the relation that they really have."""
    step = note.steps[ref]
    sides = worked_sides(step, note.steps)
    if not (sides and isinstance(step.formula, tree.Comparison)):
        return note.symbols.substitution(ref)
    operator = step.formula.operator if step.value else tree.OPPOSITE[step.formula.operator]
    left, right = (equation(*map(note.symbols.in_numbers, filter(None, pair))) for pair in sides)
    return (*left, relation(operator), *right)


def _failure(note: Note, ref: Ref) -> Row:
    words, target = Glyphs(note.say("status_fail")), note.links.target(ref)
    return (BREAK, Gap(0.5), Glyphs("—"), Gap(0.4), Link((words,), target) if target else words)


def _verdict(note: Note, ref: Ref) -> docutils.paragraph:
    status = note.result.checks[ref.name].status_at(ref.cell)
    words = note.say(f"check_{status}")
    content: list[nodes.Inline] = [words if status == "pass" else nodes.strong(words)]
    if ratio := note.words.utilisation(ref):
        content += [f", {note.say('utilisation_is')} ", nodes.linked(ratio, note.links.target(ref))]
    case = "" if note.shown.is_excerpt else note.cases.of(ref)
    ending = f" {note.say('governing_case_is', case=case)}" if case else ""
    return nodes.paragraph(*content, ".", ending)


def _not_performed(
    note: Note, name: str, cells: list[Cell], *, everywhere: bool
) -> docutils.paragraph:
    labels = [
        note.cases.label(note.result.varying(name), cell) for cell in cells[: MOST_CASE_LINES + 1]
    ]
    where = [] if everywhere else nodes.aside(*abridged(labels, MOST_CASE_LINES))
    missing = note.say(
        "not_given", inputs=note.words.mentions(note.result.absent_inputs(name, cells[0]))
    )
    return nodes.paragraph(nodes.strong(note.say("check_open")), *where, f". {missing}")
