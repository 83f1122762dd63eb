"""A formula: its description, its symbols, its substitution and its result."""

from functools import partial

from docutils import nodes as docutils

from calc.derivation.digits import given_number
from calc.derivation.step import Solved, Step
from calc.derivation.workings import taken
from calc.engine.arrays import ABSENT
from calc.engine.values import Ref
from calc.language import model, tree
from calc.language.model import Definition
from calc.note import nodes
from calc.note.calculation.legend import legend_nodes
from calc.note.calculation.origins import origins, provenance, solved_equations
from calc.note.calculation.reasons import condition_rows, solving_rows
from calc.note.calculation.variants import (
    LINE_WIDTH,
    CaseGroup,
    case_groups,
    distinct,
    equation_node,
    on_one_line,
)
from calc.note.cases import capitalised
from calc.note.nodes import Content, Inline
from calc.note.note import Chapter, Note
from calc.typeset.boxes import Fenced, Glyphs, Link, Row, width
from calc.typeset.layout import equation, joined
from calc.typeset.symbols import symbol_boxes


def formula_nodes(note: Note, definition: Definition, chapter: Chapter) -> list[docutils.Node]:
    """Returns a formula with its lead and legend, or one sentence for a stated value."""
    if isinstance(definition, model.Function):
        return _function(note, definition)
    anchor, refs = note.links.anchors(definition.name)[definition], note.shown.refs_of(definition)
    if not refs:
        return _not_calculated(note, definition, anchor, chapter)
    variants = case_groups(note, refs, partial(_typeset, note))
    words = _described(definition, origins(note, definition, refs))
    is_worked = any(variant.head or _is_worked(note.steps[variant.refs[0]]) for variant in variants)
    numbered = is_worked or definition.name in chapter.cited_formulas
    if not numbered and all(map(_fits_a_sentence, variants)):
        return [_sentence(words, variants, anchor)]
    if len(variants) == 1 and not variants[0].label:
        _join_lines(variants[0])
    displayed = equation_node(note, variants, anchor, numbered=numbered)
    return [*_lead(words), displayed, *_legend(note, variants, chapter)]


def _described(definition: Definition, asides: list[Content]) -> list[Inline]:
    aside = nodes.aside(*asides)
    return [capitalised(definition.description), *aside] if definition.description else aside[1:]


def _lead(words: list[Inline]) -> list[docutils.Node]:
    return [nodes.paragraph(*words, ":", classes=["lead"])] if words else []


def _is_worked(step: Step) -> bool:
    if isinstance(step.formula, Solved):
        return True
    return step.formula is not None and given_number(step) is None and bool(step.formula.args)


def _fits_a_sentence(variant: CaseGroup) -> bool:
    return not variant.is_cut and len(variant.rows) == 1 and width(variant.rows[0]) < LINE_WIDTH


def _sentence(words: list[Inline], variants: list[CaseGroup], anchor: str) -> docutils.Node:
    """A value that is only read or stated needs no displayed formula."""
    values = nodes.separated(
        ([nodes.math(v.rows[0]), *nodes.aside(v.label)] for v in variants), "; "
    )
    content = [*words, ": ", *values, "."] if words else values
    return nodes.paragraph(*content, ids=[anchor], classes=["lead-value"])


def _join_lines(variant: CaseGroup) -> None:
    rows = on_one_line(variant.head, variant.rows[-1], LINE_WIDTH)
    if len(rows) == 1:
        variant.head, variant.rows = (), [*variant.rows[:-1], *rows]


def _legend(note: Note, variants: list[CaseGroup], chapter: Chapter) -> list[docutils.Node]:
    printed = [variant.refs[0] for variant in variants if variant.printed]
    formulas = (note.lines.line(ref).formula for ref in printed)
    shown = [formula for formula in formulas if formula and not isinstance(formula, tree.Lookup)]
    return legend_nodes(note, shown, printed, chapter)


def _typeset(note: Note, ref: Ref) -> tuple[Row, list[Row]]:
    step, line = note.steps[ref], note.lines.line(ref)
    symbol = _own_symbol(note, step.definition, ref)
    head: Row = ()
    if line.formula and _is_worth_symbols(line.formula):
        head = equation(
            symbol, _as_written(note, step.definition), note.symbols.layout.row(line.formula)
        )
    is_number = isinstance(step.value, float)
    result = note.symbols.layout.row(line.result) if is_number else (Glyphs(note.lines.text(ref)),)
    substituted = () if isinstance(line.substituted, tree.Text) else note.symbols.substitution(ref)
    worked = equation(symbol, *distinct([substituted, result]))
    return head, [*condition_rows(note, step), *solving_rows(note, step), worked]


def _is_worth_symbols(formula: tree.Node) -> bool:
    """A look-up, a root and a search are put in words."""
    is_worded = isinstance(formula, tree.Lookup | tree.Root | tree.Search)
    return not is_worded and bool(tree.names_in(formula))


def _own_symbol(note: Note, definition: Definition, ref: Ref) -> Row:
    if not note.symbols.is_symbolic(definition) and definition.description:
        return ()
    row, target = note.symbols.plain(definition), note.links.target(ref)
    return (Link(row, target),) if target else row


def _as_written(note: Note, definition: Definition) -> Row:
    """A derivative or an integral as the author wrote it, before its closed form."""
    if definition.written is None or solved_equations(definition):
        return ()
    return note.symbols.layout.row(definition.written)


def _function(note: Note, function: model.Function) -> list[docutils.Node]:
    assert function.expression
    parameters = joined(
        list(map(symbol_boxes, function.parameters)), (note.symbols.layout.separator,)
    )
    own = {name: tree.Unknown(name) for name in function.parameters}
    body = note.symbols.layout.row(tree.substituted(function.expression, own))
    row = equation((*symbol_boxes(function.name), Fenced(parameters)), body)
    return _in_symbols(note, function, row, f"{note.links.prefix}v-{function.name}")


def _not_calculated(
    note: Note, definition: Definition, anchor: str, chapter: Chapter
) -> list[docutils.Node]:
    assert definition.expression
    formula = taken(definition.expression, {})
    row = equation(note.symbols.plain(definition), note.symbols.layout.row(formula))
    content = _in_symbols(note, definition, row, anchor) + legend_nodes(
        note, [formula], [], chapter
    )
    if cells := note.result.cells(definition.name, ABSENT):
        missing = note.words.mentions(note.result.absent_inputs(definition.name, cells[0]))
        content.append(nodes.paragraph(note.say("not_calculated", inputs=missing)))
    return content


def _in_symbols(note: Note, definition: Definition, row: Row, anchor: str) -> list[docutils.Node]:
    lead = _lead(_described(definition, provenance(note, definition)))
    return [*lead, equation_node(note, [CaseGroup(row, [])], anchor)]
