"""A formula: its description, its symbols, its substitution and its result."""

from functools import partial

from docutils import nodes as docutils

from calc.derivation.workings import taken
from calc.engine.arrays import ABSENT
from calc.engine.values import Ref
from calc.language import model, tree
from calc.language.model import Definition
from calc.note import nodes
from calc.note.calculation.legend import meet_symbols
from calc.note.calculation.origins import origins, provenance, solved_equations
from calc.note.calculation.pruning import MOST_TERMS, pruned_line
from calc.note.calculation.reasons import condition_rows, own_symbol, solving_rows
from calc.note.calculation.variants import (
    CaseGroup,
    case_groups,
    distinct,
    equation_node,
    work_one_case,
)
from calc.note.cases import capitalised
from calc.note.chapter import Chapter
from calc.note.nodes import Content
from calc.note.note import Note
from calc.typeset.boxes import Fenced, Glyphs, Row
from calc.typeset.layout import equation, joined
from calc.typeset.symbols import symbol_boxes


def formula_nodes(note: Note, definition: Definition, chapter: Chapter) -> list[docutils.Node]:
    """Returns a displayed formula with its lead."""
    if isinstance(definition, model.Function):
        return _function(note, definition)
    anchor, refs = note.links.anchors(definition.name)[definition], note.shown.refs_of(definition)
    if not refs:
        return _not_calculated(note, definition, anchor, chapter)
    variants = case_groups(note, refs, partial(_typeset, note))
    work_one_case(note, variants, chapter, partial(form_of, note))
    printed = [variant.refs[0] for variant in variants if variant.printed]
    meet_symbols(note, written_formulas(note, printed), printed, chapter)
    lead = _lead(definition, origins(note, definition, printed))
    return [*lead, equation_node(note, variants, anchor)]


def form_of(note: Note, ref: Ref) -> object:
    """Returns a key that two steps share if they took the same branches."""
    step = note.steps[ref]
    return step.formula is None, *map(id, step.branches.values())


def written_formulas(note: Note, refs: list[Ref]) -> list[tree.Node]:
    """Returns what the steps print in symbols."""
    formulas = (pruned_line(note, ref)[0] for ref in refs)
    return [formula for formula in formulas if formula and not isinstance(formula, tree.Lookup)]


def _lead(definition: Definition, asides: list[Content]) -> list[docutils.Node]:
    aside = nodes.aside(*asides)
    words = [capitalised(definition.description), *aside] if definition.description else aside[1:]
    return [nodes.paragraph(*words, ":", classes=["lead"])] if words else []


def _typeset(note: Note, ref: Ref) -> tuple[Row, list[Row]]:
    step, symbol = note.steps[ref], own_symbol(note, ref)
    symbols, numbers = formula_sides(note, ref)
    head = equation(symbol, *symbols) if symbols else ()
    return head, [
        *condition_rows(note, step),
        *solving_rows(note, step),
        equation(symbol, *numbers),
    ]


def formula_sides(note: Note, ref: Ref) -> tuple[list[Row], list[Row]]:
    """Returns what follows a step's own symbol: the sides in symbols, then those in numbers."""
    step, layout = note.steps[ref], note.symbols.layout
    formula, substituted = pruned_line(note, ref)
    symbols = []
    if formula and _is_worth_symbols(formula):
        symbols = distinct([_as_written(note, step.definition), layout.row(formula)])
    is_number = isinstance(step.value, float)
    result = layout.row(note.lines.value(ref)) if is_number else (Glyphs(note.lines.text(ref)),)
    if (
        substituted is None
        or isinstance(substituted, tree.Text)
        or _is_long(step.definition.expression, substituted)
    ):
        return symbols, [result]
    is_whole = substituted is note.lines.line(ref).substituted
    numbers = note.symbols.substitution(ref) if is_whole else layout.row(substituted)
    return symbols, distinct([numbers, result])


def _is_long(formula: tree.Node | None, substituted: tree.Node) -> bool:
    is_of_column = isinstance(formula, tree.Over) and (
        isinstance(formula.args[0], tree.Name) or formula.function == "sum"
    )
    return is_of_column and len(substituted.args) > MOST_TERMS


def _is_worth_symbols(formula: tree.Node) -> bool:
    """A look-up, a root, a search and a pick are put in words."""
    is_worded = isinstance(formula, tree.Lookup | tree.Root | tree.Search | tree.Pick)
    has_integral = any(isinstance(node, tree.Quadrature) for node in tree.walk(formula))
    return not is_worded and (has_integral or bool(tree.names_in(formula)))


def _as_written(note: Note, definition: Definition) -> Row:
    """A derivative or an integral as the author wrote it, before its closed form."""
    if definition.written is None or solved_equations(definition):
        return ()
    if definition.expression and list(tree.nodes_of(tree.Quadrature, definition.expression)):
        return ()  # it has no closed form, and prints as an integral itself
    return note.symbols.layout.row(definition.written)


def _function(note: Note, function: model.Function) -> list[docutils.Node]:
    assert function.expression
    parameters = joined(
        list(map(symbol_boxes, function.parameters)), (note.symbols.layout.separator,)
    )
    own = {name: tree.Unknown(name) for name in function.parameters}
    body = note.symbols.layout.row(tree.substituted(function.expression, own))
    row = equation((*symbol_boxes(function.notation), Fenced(parameters)), body)
    return _in_symbols(note, function, row, f"{note.links.prefix}v-{function.name}")


def _not_calculated(
    note: Note, definition: Definition, anchor: str, chapter: Chapter
) -> list[docutils.Node]:
    assert definition.expression
    formula, cells = taken(definition.expression, {}), note.result.cells(definition.name, ABSENT)
    if isinstance(formula, tree.Lookup):  # the check that needs it says what is missing
        return nodes.unseen(anchor)
    row = equation(note.symbols.plain(definition), note.symbols.layout.row(formula))
    meet_symbols(note, [formula], [], chapter)
    missing = note.words.missing(definition.name, cells[0]) if cells else ""
    remark = missing and note.say("not_calculated", inputs=missing)
    return _in_symbols(note, definition, row, anchor, remark)


def _in_symbols(
    note: Note, definition: Definition, row: Row, anchor: str, remark: str = ""
) -> list[docutils.Node]:
    lead = _lead(definition, [*provenance(note, definition), remark])
    return [*lead, equation_node(note, [CaseGroup(row, [])], anchor)]
