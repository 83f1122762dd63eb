"""A formula: its description, its symbols, its substitution and its result."""

from functools import partial

from docutils import nodes as docutils

from calc.engine.arrays import ABSENT
from calc.engine.search import CONDITION, SCOPE
from calc.engine.steps import Calculator, Ref, Solved, Step, TableCell
from calc.language import model, tree
from calc.language.linking import is_algebra
from calc.language.model import Definition
from calc.printing.boxes import Fenced, Gap, Glyphs, Link, Row, Sign, width
from calc.printing.cases import capitalised, in_sentence
from calc.printing.digits import given_number
from calc.printing.layout import equation, joined, relation
from calc.printing.lines import taken
from calc.printing.numbers import rounded
from calc.printing.symbols import symbol_boxes
from calc.sphinx import nodes
from calc.sphinx.content import equations
from calc.sphinx.content.equations import LINE_WIDTH, Variant
from calc.sphinx.note import Note

_PAUSE = (Sign(",", "separator"), Gap(0.3))


def formula_nodes(note: Note, definition: Definition, chapter: object) -> list[docutils.Node]:
    if isinstance(definition, model.Function):
        return _function(note, definition)
    anchor, refs = note.anchors(definition.name)[definition], note.refs_of(definition)
    if not refs:
        return _not_calculated(note, definition, anchor, chapter)
    variants = equations.variants_of(note, refs, partial(_typeset, note))
    printed = [ref for variant in variants if variant.printed for ref in variant.refs[:1]]
    lead = [capitalised(definition.description), *nodes.aside(*_origins(note, definition, refs))]
    is_worked = any(variant.head or _is_worked(note.steps[variant.refs[0]]) for variant in variants)
    numbered = is_worked or definition.name in note.cited_formulas
    only = variants[0]
    if not numbered and all(
        v.printed and not v.is_abridged and len(v.rows) == 1 and width(v.rows[0]) < LINE_WIDTH
        for v in variants
    ):
        return [_sentence(lead, variants, anchor)]
    if (
        len(variants) == 1
        and not only.label
        and len(rows := equations.on_one_line(only.head, only.rows[-1], LINE_WIDTH)) == 1
    ):
        only.head, only.rows = (), [*only.rows[:-1], *rows]
    formulas = [
        f
        for ref in printed
        if (f := note.lines.line(ref).formula) and not isinstance(f, tree.Lookup)
    ]
    return [
        *_lead(lead),
        equations.equation_node(note, variants, anchor, numbered=numbered),
        *equations.legend_of(note, formulas, printed, chapter),
    ]


def _is_worked(step: Step) -> bool:
    if isinstance(step.formula, Solved):
        return True
    return step.formula is not None and given_number(step) is None and bool(step.formula.args)


def _lead(lead: list[nodes.Inline]) -> list[docutils.Node]:
    content = lead if lead[0] else lead[2:]
    return [nodes.paragraph(*content, ":", classes=["lead"])] if content else []


def _sentence(lead: list[nodes.Inline], variants: list[Variant], anchor: str) -> docutils.Node:
    """A value that is only read or stated needs no displayed formula."""
    content = lead if lead[0] else lead[2:]
    values = nodes.separated(
        ([nodes.math(v.rows[0]), *nodes.aside(v.label)] for v in variants), "; "
    )
    return nodes.paragraph(
        *content,
        ": " * bool(content),
        *values,
        "." * bool(content),
        ids=[anchor],
        classes=["lead-value"],
    )


def _typeset(note: Note, ref: Ref) -> tuple[Row, list[Row]]:
    step, line, layout = note.steps[ref], note.lines.line(ref), note.layout
    symbol = _own_symbol(note, step.definition, ref)
    result = (
        layout.row(line.result)
        if isinstance(step.value, float)
        else (Glyphs(note.lines.text(ref)),)
    )
    substituted = () if isinstance(line.substituted, tree.Text) else note.substitution(ref)
    rows = [*equations.condition_rows(note, step), *_solving(note, step)]
    worked = equation(symbol, *equations.distinct([substituted, result]))
    shows_formula = (
        line.formula
        and tree.names_in(line.formula)
        and not isinstance(line.formula, tree.Lookup | tree.Root | tree.Search)
    )
    head = (
        equation(symbol, *_written(note, step), layout.row(line.formula))
        if line.formula and shows_formula
        else ()
    )
    return head, [*rows, worked]


def _own_symbol(note: Note, definition: Definition, ref: Ref) -> Row:
    if not note.is_symbolic(definition) and definition.description:
        return ()
    target = note.target(ref)
    row = note.plain_symbol(definition)
    return (Link(row, target),) if target else row


def _written(note: Note, step: Step) -> list[Row]:
    """A derivative or an integral as the author wrote it, before its closed form."""
    written = step.definition.written
    if written is None or any(
        is_algebra(n) and getattr(n, "function", "") == "solve" for n in tree.walk(written)
    ):
        return []
    return [note.layout.row(written)]


def _solving(note: Note, step: Step) -> list[Row]:
    """How a number that has no substitution was found."""
    solved = {id(n.node): n for n in step.leaves if isinstance(n, Solved)}.values()
    rows = [
        row
        for one in solved
        if isinstance(one.node, tree.Search)
        for row in _search(note, step, one, one.node)
    ]
    return rows + [
        row
        for one in solved
        if isinstance(one.node, tree.Root)
        for row in _root(note, step, one, one.node)
    ]


def _words(note: Note, key: str, **facts: object) -> Row:
    """Words inside a formula, with a place to break after each."""
    words = [(Glyphs(word),) for word in note.say(key, **facts).split()]
    return (*joined([*words, ()], (Sign("", "separator"), Gap(0.3))),)


def _span(note: Note, step: Step, ends: tuple[tree.Node, ...]) -> list[Row]:
    return [
        note.layout.row(note.lines.printed(note.steps.resolved(end, step.ref.cell))) for end in ends
    ]


def _search(note: Note, step: Step, found: Solved, search: tree.Search) -> list[Row]:
    first, last, stride = _span(note, step, search.args)
    gap = Gap(0.35)
    grid = (
        *_words(note, "search_over"),
        *note.symbol(search.name),
        gap,
        *_words(note, "from"),
        *first,
        gap,
    )
    grid += (*_words(note, "to"), *last, gap, *_words(note, "in_steps"), *stride)
    if search.condition:
        grid += (*_PAUSE, *_words(note, "while"), *note.layout.row(search.condition))
    if found.stopper in ("", SCOPE, CONDITION):
        return [grid, _words(note, f"search_{found.stopper or 'end'}")]
    return [grid, _words(note, "search_check", check=in_sentence(note.title(found.stopper)))]


def _root(note: Note, step: Step, found: Solved, root: tree.Root) -> list[Row]:
    low, high = _span(note, step, root.args[2:])
    sides = [note.steps.resolved(side, step.ref.cell, {root.name: found}) for side in root.args[:2]]
    left, right = (Calculator().number(side) for side in sides)
    residual = tree.Number(
        rounded(abs(left - right) / (max(abs(left), abs(right)) or 1) if right else abs(left), 1)
    )
    bounds = (*low, relation("<="), *note.symbol(root.name), relation("<="), *high)
    layout = note.layout
    stated = [*map(layout.row, root.args[:2])]
    worked = [layout.row(note.lines.printed(side)) for side in sides]
    if sum(map(width, worked)) > 3 * LINE_WIDTH:  # the lead has the equation as it was written
        unit = note.steps.unit_of(root.args[0], left or right, root)
        stated, worked = (
            [],
            [layout.row(tree.Number(rounded(unit.from_si(v), 6), unit)) for v in (left, right)],
        )
    opening = (
        *_words(note, "root_of"),
        *equation(*stated),
        *(_PAUSE if stated else _words(note, "within")),
        *bounds,
    )
    outcome = (
        *joined(worked, (relation("≈"),)),
        *_PAUSE,
        *_words(note, "residual"),
        *layout.row(residual),
    )
    return [opening, outcome]


def _origins(note: Note, definition: Definition, refs: list[Ref]) -> list[nodes.Content]:
    steps = [note.steps[ref] for ref in refs]
    origins: list[nodes.Content] = []
    if any(step.formula for step in steps):
        origins += [
            *equations.provenance(note, definition),
            *_tables(note, steps),
            *_derivation(note, definition),
            *_beams(note, steps),
        ]
    if entered := [step for step in steps if step.formula is None]:
        cases = (
            ", ".join(note.cases.of(step.ref) for step in entered[:4])
            if len(entered) < len(steps)
            else ""
        )
        origins += [nodes.strong(note.say("entered_instead") + (f": {cases}" if cases else ""))]
        origins += [note.project.origins.get(definition.name, "")]
    return origins


def _tables(note: Note, steps: list[Step]) -> list[nodes.Content]:
    cells: dict[str, list[TableCell]] = {}
    for cell in (cell for step in steps for cell in step.table_cells()):
        cells.setdefault(cell.table.name, []).append(cell)
    parts: list[nodes.Content] = []
    for used in cells.values():
        table = used[0].table
        interpolates = table.interpolated and any(
            len({c.row for c in s.table_cells() if c.table is table}) > 1 for s in steps
        )
        rows = list(dict.fromkeys(f"«{note.row_name(cell)}»" for cell in used))
        named = (
            note.say("row" if len(rows) == 1 else "rows", names=", ".join(rows))
            if len(rows) <= 4
            else ""
        )
        own = note.say("own_row") if any(table.rows[cell.row].own for cell in used) else ""
        details = [
            equations.table_reference(note, used[0]),
            note.say("interpolation") if interpolates else named,
            own,
        ]
        parts.append(nodes.separated(details, ", "))
    return parts


def _beams(note: Note, steps: list[Step]) -> list[nodes.Content]:
    """Names the beam that a result comes from, if the method has several."""
    beams = (
        [name for name in note.method.named(model.Beam) if note.anchors(name)]
        if any(isinstance(n, Solved) for n in steps[0].leaves)
        else []
    )
    used = {operand.name for step in steps for operand in step.operands()} if beams[1:] else set()
    return [in_sentence(note.title(name)) for name in beams if name in used]


def _derivation(note: Note, definition: Definition) -> list[nodes.Content]:
    calls = tree.walk(definition.written) if definition.written else ()
    parts: list[nodes.Content] = []
    for subject in (call.args[0] for call in calls if getattr(call, "function", "") == "solve"):
        check = (
            note.method.first(subject.name).expression
            if isinstance(subject, tree.Name)
            else subject
        )
        assert check
        parts.append(
            [note.say("solved_from") + " ", nodes.math(equation(*map(note.layout.row, check.args)))]
        )
    return parts


def _function(note: Note, function: model.Function) -> list[docutils.Node]:
    assert function.expression
    own = {name: tree.Unknown(name) for name in function.parameters}
    separator = (Sign(";" if note.language == "ru" else ",", "separator"),)
    head = (
        *symbol_boxes(function.name),
        Fenced(joined(list(map(symbol_boxes, function.parameters)), separator)),
    )
    row = equation(head, note.layout.row(tree.substituted(function.expression, own)))
    lead = [capitalised(function.description), *nodes.aside(*equations.provenance(note, function))]
    return [
        *_lead(lead),
        equations.equation_node(note, [Variant(row, [])], f"{note.prefix}v-{function.name}"),
    ]


def _not_calculated(
    note: Note, definition: Definition, anchor: str, chapter: object
) -> list[docutils.Node]:
    assert definition.expression
    formula = taken(definition.expression, {})
    row = equation(note.plain_symbol(definition), note.layout.row(formula))
    lead = [
        capitalised(definition.description),
        *nodes.aside(*equations.provenance(note, definition)),
    ]
    missing = [
        equations.missing_inputs(note, definition.name, c)
        for c in note.result.cells(definition.name, ABSENT)[:1]
    ]
    return [
        *_lead(lead),
        equations.equation_node(note, [Variant(row, [])], anchor),
        *equations.legend_of(note, [formula], [], chapter),
        *(nodes.paragraph(note.say("not_calculated", inputs=inputs)) for inputs in missing),
    ]
