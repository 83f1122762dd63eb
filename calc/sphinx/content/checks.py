"""A check: its condition, its numbers in each case, and its verdict in words."""

from functools import partial

from docutils import nodes as docutils

from calc.engine.arrays import ABSENT, Cell, at
from calc.engine.checks import STATUSES
from calc.engine.steps import Ref
from calc.language import model, tree
from calc.printing.boxes import Gap, Glyphs, Link, Row, Sign
from calc.printing.digits import worked_sides
from calc.printing.layout import equation, relation
from calc.printing.lines import taken
from calc.printing.numbers import with_mark
from calc.sphinx import nodes
from calc.sphinx.content import equations
from calc.sphinx.content.equations import Variant
from calc.sphinx.note import Note


def check_nodes(note: Note, check: model.Definition, chapter: object) -> list[docutils.Node]:
    assert check.expression
    outcome, refs = note.result.checks.get(check.name), note.refs_of(check)
    value = note.result.values[check.name]
    unperformed = (
        []
        if note.is_excerpt
        else [c for c in note.result.cells(check.name, ABSENT) if value.definition(c) is check]
    )
    if outcome is None or not (refs or unperformed):
        return []
    worst = _worst(note, refs)
    status = max(
        [*(outcome.status_at(r.cell) for r in refs), *["open"] * bool(unperformed)],
        key=STATUSES.index,
    )
    formula = (note.lines.line(worst).formula if worst else None) or taken(check.expression, {})
    variants = equations.variants_of(note, refs, partial(_typeset, note)) or [
        Variant(note.layout.row(formula), [])
    ]
    box = nodes.verdict_box(status=status)
    box += nodes.paragraph(
        nodes.strong(note.title(check.name)),
        *nodes.aside(*equations.provenance(note, check), _kind(note, check)),
        ".",
        classes=["lead"],
    )
    box += equations.equation_node(note, variants, note.anchors(check.name)[check])
    box += equations.legend_of(note, [formula], [worst] if worst else [], chapter)
    box += [_verdict(note, worst)] if worst else []
    box += (
        [_not_performed(note, check.name, unperformed, everywhere=not refs)] if unperformed else []
    )
    return [box]


def _worst(note: Note, refs: list[Ref]) -> Ref | None:
    if not refs:
        return None
    outcome = note.result.checks[refs[0].name]
    governing = Ref(outcome.name, outcome.governing)
    return (
        governing
        if governing in refs
        else max(
            refs, key=lambda r: (at(outcome.codes, r.cell), outcome.utilisation_at(r.cell) or 0)
        )
    )


def _kind(note: Note, check: model.Definition) -> str:
    return note.say(f"kind_{check.kind}") if isinstance(check, model.Check) and check.kind else ""


def _typeset(note: Note, ref: Ref) -> tuple[Row, list[Row]]:
    """The numbers stand in the relation that they really have."""
    step, line, layout = note.steps[ref], note.lines.line(ref), note.layout
    assert line.formula and line.substituted
    row = layout.row(line.substituted)
    if (sides := worked_sides(step, note.steps)) and isinstance(step.formula, tree.Comparison):
        operator = step.formula.operator if step.value else tree.OPPOSITE[step.formula.operator]
        left, right = (
            equation(*(layout.row(note.lines.printed(n)) for n in pair if n)) for pair in sides
        )
        row = (*left, relation(operator), *right)
    if not step.value:
        target = note.target(ref)
        words: Row = (Glyphs(note.say("status_fail")),)
        row += (
            Sign("", "separator"),
            Gap(0.5),
            Glyphs("—"),
            Gap(0.4),
            *((Link(words, target),) if target else words),
        )
    head = layout.row(line.formula) if tree.names_in(line.formula) or not step.value else ()
    return head, [*equations.condition_rows(note, step), row]


def utilisation(note: Note, ref: Ref) -> str:
    return with_mark(note.lines.utilisation(ref) or "", note.language)


def _verdict(note: Note, ref: Ref) -> docutils.paragraph:
    status = note.result.checks[ref.name].status_at(ref.cell)
    words = note.say(f"check_{status}")
    content: list[nodes.Inline] = [words if status == "pass" else nodes.strong(words)]
    if ratio := utilisation(note, ref):
        content += [f", {note.say('utilisation_is')} ", nodes.linked(ratio, note.target(ref))]
    case = "" if note.is_excerpt else note.cases.of(ref)
    return nodes.paragraph(
        *content, ".", f" {note.say('governing_case_is', case=case)}" if case else ""
    )


def _not_performed(
    note: Note, name: str, cells: list[Cell], *, everywhere: bool
) -> docutils.paragraph:
    positions = note.varying(name)
    labels = (
        []
        if everywhere
        else [note.cases.label(positions, cell) for cell in cells[:4]] + ["…"] * (len(cells) > 4)
    )
    inputs = equations.missing_inputs(note, name, cells[0])
    return nodes.paragraph(
        nodes.strong(note.say("check_open")),
        *nodes.aside(*labels),
        f". {note.say('not_given', inputs=inputs)}",
    )
