"""A check: its condition on one line, in the case that governs it, and its verdict in words."""

from dataclasses import replace
from functools import partial

from docutils import nodes as docutils

from calc.derivation.statements import worked_sides
from calc.derivation.workings import taken
from calc.engine.arrays import ABSENT, Cell
from calc.engine.ranking import worst_status
from calc.engine.values import Ref
from calc.language import model, tree
from calc.language.model import Definition
from calc.note import nodes
from calc.note.calculation.formulas import form_of, formula_sides, written_formulas
from calc.note.calculation.legend import legend, meet_symbols
from calc.note.calculation.origins import origins, provenance
from calc.note.calculation.reasons import condition_rows, own_symbol
from calc.note.calculation.variants import (
    CaseGroup,
    case_groups,
    distinct,
    equation_node,
    work_one_case,
)
from calc.note.chapter import Chapter
from calc.note.nodes import Inline
from calc.note.note import Note
from calc.note.shown import MOST_CASE_LINES
from calc.typeset.boxes import BREAK, Gap, Glyphs, Link, Row, Sign
from calc.typeset.layout import equation, relation


def check_nodes(note: Note, check: model.Check, chapter: Chapter) -> list[docutils.Node]:
    """Returns a check's box, or nothing if it applies nowhere."""
    outcome, refs = note.result.checks.get(check.name), note.shown.refs_of(check)
    unperformed = _unperformed(note, check)
    if outcome is None or not (refs or unperformed):
        return []
    statuses = [outcome.status_at(ref.cell) for ref in refs] + (["open"] if unperformed else [])
    line = _performed(note, check, refs, chapter) if refs else _in_symbols(note, check, chapter)
    worst, status = note.worked.of(check), worst_status(statuses)
    is_met_rule = check.kind == "detailing" and status == "pass"  # its title gives the verdict
    words = [
        legend(note, chapter),
        _verdict(note, worst, chapter) if worst and not is_met_rule else [],
        _not_performed(note, check.name, unperformed, everywhere=not refs) if unperformed else [],
    ]
    title = _title(note, check, chapter.merged.get(check), is_met_rule)
    box = nodes.verdict_box("", title, line, status=status)
    box += [nodes.paragraph(*nodes.separated(words, " "))] if any(words) else []
    return [box]


def _unperformed(note: Note, check: model.Check) -> list[Cell]:
    value = note.result.values[check.name]
    cells = [] if note.shown.is_excerpt else note.result.cells(check.name, ABSENT)
    return [cell for cell in cells if value.definition(cell) is check]


def _title(
    note: Note, check: model.Check, formula: Definition | None, is_met_rule: bool
) -> docutils.paragraph:
    cited = provenance(note, check)
    if formula and (ref := note.worked.of(formula)):
        cited += origins(note, formula, [ref])
    kind = note.say(f"kind_{check.kind}") if check.kind and not is_met_rule else ""
    verdict = f" — {note.say('rule_is_met')}" if is_met_rule else ""
    aside = nodes.aside(*{nodes.wording(one): one for one in cited}.values(), kind)
    title = nodes.strong(note.words.title(check.name))
    return nodes.paragraph(title, *aside, verdict, ":", classes=["lead"])


def _performed(note: Note, check: model.Check, refs: list[Ref], chapter: Chapter) -> nodes.equation:
    formula = chapter.merged.get(check)
    inner = formula.name if formula else ""

    def steps(ref: Ref) -> list[Ref]:
        return [note.steps.ref(inner, ref.cell), ref] if inner else [ref]

    variants = case_groups(note, refs, partial(_typeset, note, inner))
    work_one_case(note, variants, chapter, lambda ref: tuple(form_of(note, r) for r in steps(ref)))
    printed = [variant for variant in variants if variant.printed]
    if len(printed) == 1 and check.kind != "detailing" and (len(refs) == 1 or variants[1:]):
        printed[0].label = ""  # the verdict names it
    shown = [step for variant in printed for step in steps(variant.refs[0])]
    named = (
        n for n in tree.names_in(*written_formulas(note, refs[:1])) if _is_titled(note, n, check)
    )
    for name in (inner, *named):
        chapter.introduce(name)
    meet_symbols(note, written_formulas(note, shown), shown, chapter)
    anchors = (note.links.anchors(d.name)[d] for d in (check, formula) if d)
    line = equation_node(note, variants, *anchors)
    if inner and line["tabulated"] and note.result.varying(inner):
        line["tabulated"].insert(0, inner)
    return line


def _is_titled(note: Note, name: str, check: model.Check) -> bool:
    """Whether the check's title already says what the input is."""
    is_input = name in note.method.inputs and not note.method.inputs[name][0].is_computed
    return is_input and note.words.title(name) == note.words.title(check.name)


def _in_symbols(note: Note, check: model.Check, chapter: Chapter) -> nodes.equation:
    assert check.expression
    formula, anchor = taken(check.expression, {}), note.links.anchors(check.name)[check]
    meet_symbols(note, [formula], [], chapter)
    return equation_node(note, [CaseGroup(note.symbols.layout.row(formula), [])], anchor)


def _typeset(note: Note, inner: str, ref: Ref) -> tuple[Row, list[Row]]:
    step, formula = note.steps[ref], note.lines.line(ref).formula
    assert formula
    reasons = condition_rows(note, step)
    if inner:
        reasons += condition_rows(note, note.steps[note.steps.ref(inner, ref.cell)])
    ending = () if step.value else _failure(note, ref)
    if compared := _compared(note, ref, inner):
        return (), [*reasons, compared + ending]
    if isinstance(formula, tree.Name) and formula.name in note.method.inputs:
        answer = f"{note.words.mention(formula.name)}: {note.lines.text(step.operands()[0])}"
        return (), [(Glyphs(answer), *ending)]
    head = note.symbols.layout.row(formula) if tree.names_in(formula) or not step.value else ()
    return (), [*reasons, *filter(None, [head]), note.symbols.substitution(ref) + ending]


def _compared(note: Note, ref: Ref, inner: str) -> Row:
    """Each side from symbols to its value; the numbers stand in the relation that they really have."""
    step, formula = note.steps[ref], note.lines.line(ref).formula
    sides = worked_sides(step, note.steps)
    if not (formula and sides and isinstance(step.formula, tree.Comparison)):
        return ()
    rows = []
    for written, pair in zip(formula.args, sides, strict=True):
        if inner and written == tree.Name(inner):
            own = note.steps.ref(inner, ref.cell)
            symbols, numbers = formula_sides(note, own)
            rows.append(equation(own_symbol(note, own), *symbols, *numbers))
        else:
            numbers = [note.symbols.in_numbers(part) for part in pair if part]
            symbols = [note.symbols.layout.row(written)] if tree.names_in(written) else []
            rows.append(equation(*distinct([*symbols, *numbers])))
    operator = step.formula.operator if step.value else tree.OPPOSITE[step.formula.operator]
    return (*_bound(rows[0]), relation(operator), *_bound(rows[1]))


def _bound(side: Row) -> Row:
    """A long check breaks at its relation rather than inside a side."""
    return tuple(replace(b, level=b.level + 1) if isinstance(b, Sign) else b for b in side)


def _failure(note: Note, ref: Ref) -> Row:
    words, target = Glyphs(note.say("status_fail")), note.links.target(ref)
    return (BREAK, Gap(0.5), Glyphs("—"), Gap(0.4), Link((words,), target) if target else words)


def _verdict(note: Note, ref: Ref, chapter: Chapter) -> list[Inline]:
    status = note.result.checks[ref.name].status_at(ref.cell)
    words = note.say(f"check_{status}")
    content: list[Inline] = [words if status == "pass" else nodes.strong(words)]
    if ratio := note.words.utilisation(ref):
        content += [f", {note.say('utilisation_is')} ", nodes.linked(ratio, note.links.target(ref))]
    is_named = chapter.is_own_case(ref) and status == "pass" and note.project.detail != "all"
    case = "" if note.shown.is_excerpt or is_named else note.cases.of(ref)
    if len(note.shown.refs[ref.name]) == 1:
        return [*content, *nodes.aside(case), "."]
    return [*content, ".", f" {note.say('governing_case_is', case=case)}" if case else ""]


def _not_performed(note: Note, name: str, cells: list[Cell], *, everywhere: bool) -> list[Inline]:
    groups = dict.fromkeys(note.result.cells(name), False) | dict.fromkeys(cells, True)
    positions = note.cases.distinguishing(groups, note.result.varying(name))
    labels = list(dict.fromkeys(note.cases.label(positions, cell) for cell in cells))
    named = labels if len(labels) <= 2 * MOST_CASE_LINES else [note.say("some_cases")]
    missing = note.say("not_given", inputs=note.words.missing(name, cells[0]))
    where = [] if everywhere else nodes.aside(*named)
    return [nodes.strong(note.say("check_open")), *where, f". {missing}"]
