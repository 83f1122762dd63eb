"""What formulas and checks share: lines by case, the conditions that held, sources, the «где» list."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from docutils import nodes as docutils

from calc.engine.arrays import ABSENT
from calc.engine.steps import Operand, Ref, Step, TableCell
from calc.language import model, tree
from calc.language.blocks import listed
from calc.language.model import Definition
from calc.printing.boxes import EQUALS, Gap, Glyphs, Link, Row, Sign, plain_text, text_width, width
from calc.printing.cases import in_sentence
from calc.printing.layout import equation, joined, relation
from calc.printing.numbers import unit_text
from calc.printing.wrapping import wrapped
from calc.sphinx import nodes
from calc.sphinx.nodes import EquationLine, Inline
from calc.sphinx.note import MOST_CASE_LINES, Note

LINE_WIDTH = 39  # ems between the indent and the formula's number
LABEL_SIZE = 0.85
_LONGEST_LABEL = 70  # characters


@dataclass
class Variant:
    """The cases in which a definition prints the same line."""

    head: Row  # in symbols
    rows: list[Row]
    refs: list[Ref] = field(default_factory=list)
    label: str = ""
    printed: bool = True
    is_abridged: bool = False  # its label doesn't list all its cases


def variants_of(
    note: Note, refs: list[Ref], typeset: Callable[[Ref], tuple[Row, list[Row]]]
) -> list[Variant]:
    variants: dict[object, Variant] = {}
    for ref in refs:
        head, rows = typeset(ref)
        key = tuple(map(plain_text, (head, *rows))) if refs[1:] else ()
        variants.setdefault(key, Variant(head, rows)).refs.append(ref)
    found = list(variants.values())
    if found:
        _label(note, found)
    if len(found) > MOST_CASE_LINES and not note.is_excerpt:
        name = refs[0].name
        chief = (
            [note.governing(name)]
            if name in note.result.checks
            else [r for r in refs if r in note.worked]
        )
        chief = [ref for ref in chief or [note.governing(name)] if ref in refs] or refs[:1]
        for variant in found:
            variant.printed = any(ref in chief for ref in variant.refs)
    return found


def _label(note: Note, variants: list[Variant]) -> None:
    name = variants[0].refs[0].name
    groups: dict[tuple[int, ...], int] = {ref.cell: -1 for ref in note.refs[name]}
    groups |= {ref.cell: index for index, variant in enumerate(variants) for ref in variant.refs}
    complete = note.is_excerpt or len(groups) == note.result.present(name).sum()
    if not note.is_excerpt:
        groups |= dict.fromkeys(note.result.cells(name, ABSENT), -1)
    if len(set(groups.values())) == 1 and complete:
        return
    positions = (
        note.cases.distinguishing(groups, note.varying(name)) if complete else note.varying(name)
    )
    for variant in variants:
        refs = sorted(variant.refs, key=lambda ref: ref not in note.worked)
        labels = list(dict.fromkeys(note.cases.label(positions, ref.cell) for ref in refs))
        variant.is_abridged = len(labels) > 1 and len("".join(labels)) > _LONGEST_LABEL
        variant.label = (
            f"{labels[0]} {note.say('and_more_cases')}"
            if variant.is_abridged
            else "; ".join(labels)
        )


def equation_node(
    note: Note, variants: list[Variant], anchor: str, *, numbered: bool = True
) -> nodes.equation:
    shared = not variants[1:] or len({plain_text(variant.head) for variant in variants}) == 1
    same_reasons = len({tuple(map(plain_text, variant.rows[:-1])) for variant in variants}) == 1
    lines = []
    if shared and variants[0].head:
        opening = [*(variants[0].rows[:-1] if same_reasons else ()), variants[0].head]
        lines = [EquationLine(tuple(wrapped(row, LINE_WIDTH))) for row in opening]
    for variant in variants:
        if shared:
            rows = variant.rows[-1:] if same_reasons and variant.head else variant.rows
        else:
            rows = [
                *variant.rows[:-1],
                *on_one_line(variant.head, variant.rows[-1], LINE_WIDTH - 10),
            ]
        broken = tuple(part for row in rows for part in wrapped(row, LINE_WIDTH))
        steps = tuple(note.keys[ref] for ref in variant.refs) if variant.label else ()
        lines += [EquationLine(broken, variant.label, steps, variant.printed)] if broken else []
    labelled = [line for line in lines if line.label and line.printed]
    label_width = max((text_width(line.label) * LABEL_SIZE + 1 for line in labelled), default=0)
    beside = all(
        label_width + width(row) <= LINE_WIDTH + 3 for line in labelled for row in line.rows
    )
    is_cut = any(variant.is_abridged or not variant.printed for variant in variants)
    tabulated = (
        [variants[0].refs[0].name] if is_cut and not _stands_in_a_table(note, variants) else []
    )
    return nodes.equation(
        ids=[anchor], lines=tuple(lines), numbered=numbered, beside=beside, tabulated=tabulated
    )


def _stands_in_a_table(note: Note, variants: list[Variant]) -> bool:
    """A copy's cases are with its original, a bare look-up's in its table, a swept value's in the sweep."""
    if all(isinstance(note.steps[variant.refs[0]].formula, Operand) for variant in variants):
        return True
    sweeps = (
        b
        for b in note.method.blocks
        if b.directive == "sweep" and note.result.applies(b.conditions)
    )
    plain = (b for b in sweeps if not (b.grids or b.options.keys() & {"set", "greatest", "as"}))
    if any(listed(b.options.get("show", ""))[:1] == (variants[0].refs[0].name,) for b in plain):
        return True
    return (
        all(isinstance(note.steps[v.refs[0]].formula, TableCell) for v in variants)
        and len(note.varying(variants[0].refs[0].name)) == 1
        and not note.project.cases
    )


def on_one_line(head: Row, worked: Row, limit: float) -> list[Row]:
    """`a = b + c` and `a = 1 + 2 = 3` as one row, if that fits."""
    if (
        head
        and EQUALS in head
        and EQUALS in worked
        and plain_text(head[: head.index(EQUALS)]) == plain_text(worked[: worked.index(EQUALS)])
    ):
        whole = (
            worked[: worked.index(EQUALS)]
            + head[head.index(EQUALS) :]
            + worked[worked.index(EQUALS) :]
        )
        if width(whole) <= limit:
            return [whole]
    return list(filter(None, [head, worked]))


def condition_rows(note: Note, step: Step) -> list[Row]:
    """«при h = 3 м ≤ 5 м»: why this branch was taken."""
    rows = {plain_text(row): row for test in step.conditions if (row := _condition(note, test))}
    rows |= {name: _presence(note, name, given) for name, given in step.presence.items()}
    if not rows:
        return []
    return [
        (
            Glyphs(note.say("since")),
            Gap(0.4),
            *joined(list(rows.values()), (Sign(",", "separator"), Gap(0.3))),
        )
    ]


def _presence(note: Note, name: str, given: bool) -> Row:
    words = Glyphs(note.say("is_given" if given else "is_not_given"))
    return (*note.plain_symbol(note.definition(name)), Gap(0.35), words)


def _condition(note: Note, test: tree.Node) -> Row:
    assert isinstance(test, tree.Comparison)
    subject = test.args[0]
    if test.operator in ("==", "!=") and isinstance(subject, Operand) and not test.args[1].args:
        definition = note.steps[subject.ref].definition
        if isinstance(definition, model.Axis) and definition.choices:
            return ()  # the line's label says it
        if not note.is_symbolic(definition):
            return (
                Glyphs(
                    f"{in_sentence(note.title(subject.ref.name))} — {note.lines.text(subject.ref)}"
                ),
            )
        if test.operator == "==" and not isinstance(test.args[1], Operand):
            return worked_side(note, subject)
    return (
        *worked_side(note, test.args[0]),
        relation(test.operator),
        *worked_side(note, test.args[1]),
    )


def worked_side(note: Note, side: tree.Node) -> Row:
    """A side of a condition in symbols, then in numbers."""
    named = tree.rewritten(side, lambda n: tree.Name(n.ref.name) if isinstance(n, Operand) else n)
    rows = [note.layout.row(note.lines.printed(node)) for node in (named, side)]
    return equation(*distinct(rows))


def distinct(rows: Iterable[Row]) -> list[Row]:
    """Without a row that only repeats the one before."""
    kept: list[Row] = []
    for row in filter(None, rows):
        if not (kept and _repeats(row, kept[-1])):
            kept.append(row)
    return kept


def _repeats(row: Row, other: Row) -> bool:
    first, second = (
        r[0].body if len(r) == 1 and isinstance(r[0], Link) else r for r in (row, other)
    )
    return len(first) == len(second) and plain_text(first) == plain_text(second)


def source_parts(note: Note, source: str) -> list[Inline]:
    """`sp20, п. 11.2` cites the bibliography; any other text stands as it is."""
    keys = {entry.key for entry in note.method.sources}

    def cited(text: str) -> list[Inline]:
        key, comma, rest = text.partition(",")
        return [nodes.citation_of(key=key.strip()), comma + rest] if key.strip() in keys else [text]

    return nodes.separated((cited(text.strip()) for text in source.split(";")), "; ")


def provenance(note: Note, definition: Definition) -> list[nodes.Content]:
    mark = note.say(f"mark_{definition.mark}") if definition.mark else ""
    return [source_parts(note, definition.source), mark]


def table_reference(note: Note, cell: TableCell) -> Inline:
    anchor = note.table_anchor(cell.table.name)
    return (
        nodes.number_of(anchor=anchor, form="worded")
        if anchor
        else f"«{cell.table.title or cell.table.name}»"
    )


def legend_of(
    note: Note, formulas: Sequence[tree.Node], refs: Sequence[Ref], chapter: object
) -> list[docutils.Node]:
    """Explains each symbol where a chapter first uses it."""
    items = []
    operands = {operand.name: operand for ref in refs for operand in note.steps[ref].operands()}
    for name in (
        node.name
        for formula in formulas
        for node in tree.walk(formula)
        if isinstance(node, tree.Name)
    ):
        definition = (
            note.steps[operands[name]].definition if name in operands else note.definition(name)
        )
        if (
            (chapter, name) in note.explained
            or not note.is_symbolic(definition)
            or not note.anchors(name)
        ):
            continue
        note.explained.add((chapter, name))
        if definition.description:
            items.append(_legend_item(note, definition, operands.get(name)))
    for item in items:
        item += docutils.Text("." if item is items[-1] else ";")
    return [nodes.symbol_list("", *items, opening=note.say("where"))] if items else []


def _legend_item(note: Note, definition: Definition, ref: Ref | None) -> docutils.paragraph:
    unit = unit_text(note.lines.digits.unit(definition.name), note.language)
    meaning = in_sentence(definition.description).rstrip(".") + (
        f", {unit}" if unit and unit != "°" else ""
    )
    origin: list[Inline] = [
        nodes.number_of(anchor=note.anchors(definition.name)[definition], form="worded")
    ]
    if isinstance(definition, model.Input) and not definition.is_computed:
        origin.insert(0, note.say("input_data") + ", ")
    elif ref and isinstance(cell := note.steps[ref].formula, TableCell):
        origin = [table_reference(note, cell)]
    return nodes.paragraph(meaning, *nodes.aside(origin), row=note.symbol(definition.name))


def missing_inputs(note: Note, name: str, cell: tuple[int, ...]) -> str:
    return "; ".join(
        in_sentence(note.title(other)) for other in note.result.absent_inputs(name, cell)
    )
