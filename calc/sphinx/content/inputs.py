"""The table of input data, the method's own axes, and its assumptions."""

from collections.abc import Iterable

from docutils import nodes as docutils

from calc.engine.arrays import ABSENT, anywhere
from calc.engine.steps import Ref
from calc.language import model, tree
from calc.printing.boxes import Glyphs, Row
from calc.printing.cases import capitalised
from calc.printing.numbers import quantity_text
from calc.sphinx import nodes
from calc.sphinx.content import equations
from calc.sphinx.content.equations import Variant
from calc.sphinx.content.values import value_tables
from calc.sphinx.nodes import Content, Inline
from calc.sphinx.note import MOST_CASE_LINES, Note


def input_tables(
    note: Note, fields: Iterable[model.Definition], title: str = ""
) -> list[docutils.Node]:
    """An input with a formula for its default is listed only if the project overrides it."""
    rows, by_case = [], []
    for field in (f for f in fields if isinstance(f, model.Input) and f in note.anchors(f.name)):
        refs = [
            ref
            for ref in note.refs_of(field)
            if not field.is_computed or note.steps[ref].formula is None
        ]
        if refs or not field.is_computed:
            variants = equations.variants_of(note, refs, lambda ref: _text_rows(note, ref))
            is_listed = [note.cases.axes[p].name for p in note.varying(field.name)] == [field.name]
            by_case += [field.name] if _is_tabulated(note, variants) and not is_listed else []
            rows.append(_row(note, field, variants, is_listed=is_listed))
    if not rows:
        return []
    head = [note.say(f"column_{key}") for key in ("quantity", "symbol", "value", "source")]
    table = nodes.table(title or note.say("input_table"), [head], rows, "lcll")
    return [table, *value_tables(note, list(dict.fromkeys(by_case)), note.say("inputs_by_case"))]


def _is_tabulated(note: Note, variants: list[Variant]) -> bool:
    return any(variant.is_abridged for variant in variants) or len(variants) > (
        1 if len(note.project.cases) > MOST_CASE_LINES else MOST_CASE_LINES
    )


def _text_rows(note: Note, ref: Ref) -> tuple[tuple[()], list[Row]]:
    return (), [(Glyphs(note.lines.text(ref) + _source(note, ref)),)]


def _row(
    note: Note, field: model.Input, variants: list[Variant], *, is_listed: bool
) -> list[Content]:
    anchors = [] if field.is_computed else [note.anchors(field.name)[field]]
    symbol = (
        nodes.math(note.plain_symbol(field))
        if note.is_symbolic(field) or not field.description
        else ""
    )
    sources = list(dict.fromkeys(_source(note, variant.refs[0]) for variant in variants))
    cited = (
        equations.source_parts(note, field.source) if note.say("origin_default") in sources else []
    )
    values = nodes.cell(_values(note, variants, is_listed=is_listed, marked=len(sources) > 1))
    if variants and anywhere(note.result.present(field.name, ABSENT)):
        values += nodes.paragraph(note.say("elsewhere_not_given"))
    return [
        nodes.cell(capitalised(field.description), ids=anchors),
        symbol,
        values,
        nodes.separated([*sources, cited], "; "),
    ]


def _values(note: Note, variants: list[Variant], *, is_listed: bool, marked: bool) -> list[Inline]:
    if not variants:
        return [note.say("is_not_given")]
    if _is_tabulated(note, variants) and not is_listed:
        return [note.say("see_next_table")]
    values = []
    for variant in variants:
        ref = variant.refs[0]
        text = note.lines.text(ref)
        label = "" if is_listed or variant.label.casefold() == text.casefold() else variant.label
        default = note.say("origin_default") if marked and not note.steps[ref].entry else ""
        values.append(
            [
                nodes.linked(text, note.target(ref)),
                *nodes.aside(_as_typed(note, ref), label, default),
            ]
        )
    return nodes.separated(values, "; ")


def _as_typed(note: Note, ref: Ref) -> str:
    entry = note.steps[ref].entry
    if entry and entry.reading and entry.reading.unit != note.lines.digits.unit(ref.name):
        return note.say(
            "typed_as",
            text=quantity_text(
                tree.Number(entry.reading.number, entry.reading.unit), note.language
            ),
        )
    return ""


def _source(note: Note, ref: Ref) -> str:
    step = note.steps[ref]
    if isinstance(step.definition, model.Input) and step.definition.is_computed:
        return "; ".join(
            filter(None, [note.say("entered_instead"), note.project.origins.get(ref.name)])
        )
    return note.origin(ref)


def axis_nodes(note: Note, axis: model.Definition) -> list[docutils.Node]:
    position = note.result.space.position(axis.name)
    refs = {ref.cell[position]: ref for ref in note.refs_of(axis)}
    keys = note.result.space.axes[axis.name].keys
    labels = []
    for index, ref in refs.items():
        text = note.lines.text(ref)
        labels.append(
            f"{keys[index]} — {text}" if keys[index].isdigit() and text != keys[index] else text
        )
    symbol: list[Inline] = [" ", nodes.math(note.plain_symbol(axis))] if axis.symbol else []
    cited = nodes.aside(equations.source_parts(note, axis.source))
    anchor = note.anchors(axis.name)[axis]
    return [
        nodes.paragraph(
            note.title(axis.name), *symbol, *cited, f": {'; '.join(labels)}.", ids=[anchor]
        )
    ]


def remark_on(note: Note, assumption: model.Definition) -> list[docutils.Node]:
    """Nothing, while the assumption holds."""
    if not any(broken is assumption for broken, _ in note.result.broken_assumptions()):
        return []
    text = capitalised(assumption.description or assumption.text).rstrip(".")
    cited = nodes.aside(equations.source_parts(note, assumption.source))
    return [
        nodes.verdict_box(
            "",
            nodes.paragraph(nodes.strong(note.say("remark")), f" {text}", *cited, "."),
            status="warning",
        )
    ]
