"""The table of input data, the method's own axes, and its assumptions."""

from collections.abc import Iterable, Iterator
from functools import partial

from docutils import nodes as docutils

from calc.derivation.numbers import quantity_text
from calc.engine.arrays import ABSENT, anywhere
from calc.engine.values import Ref
from calc.language import model, tree
from calc.note import nodes
from calc.note.calculation.origins import source_parts
from calc.note.calculation.variants import CaseGroup, case_groups
from calc.note.cases import capitalised
from calc.note.nodes import Content, Inline
from calc.note.note import Note
from calc.note.shown import MOST_CASE_LINES
from calc.note.summaries.values import value_tables
from calc.typeset.boxes import Glyphs, Row


def all_input_tables(note: Note, title: str) -> list[docutils.Node]:
    """Returns the tables of all the method's inputs."""
    fields = (field for block in note.method.blocks for field in block.definitions)
    return input_tables(note, fields, title)


def input_tables(
    note: Note, fields: Iterable[model.Definition], title: str = ""
) -> list[docutils.Node]:
    """Returns the table of these inputs, and tables of those that differ by case."""
    rows, by_case = [], dict[str, None]()
    for field, refs in _listed(note, fields):
        variants = case_groups(note, refs, partial(_text_rows, note))
        rows.append(_row(note, field, variants))
        if _is_tabulated(note, field, variants):
            by_case[field.name] = None
    if not rows:
        return []
    head = [note.say(f"column_{key}") for key in ("quantity", "symbol", "value", "source")]
    table = nodes.table(title or note.say("input_table"), [head], rows, "lcll")
    return [table, *value_tables(note, list(by_case), note.say("inputs_by_case"))]


def _listed(
    note: Note, fields: Iterable[model.Definition]
) -> Iterator[tuple[model.Input, list[Ref]]]:
    """An input with a formula for its default is listed only if the project overrides it."""
    for field in fields:
        if not isinstance(field, model.Input) or field not in note.links.anchors(field.name):
            continue
        refs = note.shown.refs_of(field)
        if not field.is_computed:
            yield field, refs
        elif entered := [ref for ref in refs if note.steps[ref].formula is None]:
            yield field, entered


def _is_list(note: Note, field: model.Input) -> bool:
    """Whether it varies only over its own values, which then need no labels."""
    return [note.cases.axes[position].name for position in note.result.varying(field.name)] == [
        field.name
    ]


def _is_tabulated(note: Note, field: model.Input, variants: list[CaseGroup]) -> bool:
    most = 1 if len(note.project.cases) > MOST_CASE_LINES else MOST_CASE_LINES
    is_long = len(variants) > most or any(variant.is_abridged for variant in variants)
    return is_long and not _is_list(note, field)


def _text_rows(note: Note, ref: Ref) -> tuple[tuple[()], list[Row]]:
    return (), [(Glyphs(note.lines.text(ref) + _source(note, ref)),)]


def _row(note: Note, field: model.Input, variants: list[CaseGroup]) -> list[Content]:
    anchors = [] if field.is_computed else [note.links.anchors(field.name)[field]]
    has_symbol = note.symbols.is_symbolic(field) or not field.description
    sources = list(dict.fromkeys(_source(note, variant.refs[0]) for variant in variants))
    cited = source_parts(note, field.source) if note.say("origin_default") in sources else []
    values = nodes.cell(_values(note, field, variants, marked=len(sources) > 1))
    if variants and anywhere(note.result.present(field.name, ABSENT)):
        values += nodes.paragraph(note.say("elsewhere_not_given"))
    return [
        nodes.cell(capitalised(field.description), ids=anchors),
        nodes.math(note.symbols.plain(field)) if has_symbol else "",
        values,
        nodes.separated([*sources, cited], "; "),
    ]


def _values(
    note: Note, field: model.Input, variants: list[CaseGroup], *, marked: bool
) -> list[Inline]:
    if not variants:
        return [note.say("is_not_given")]
    if _is_tabulated(note, field, variants):
        return [note.say("see_next_table")]
    values = []
    for variant in variants:
        ref, label = variant.refs[0], variant.label
        text = note.lines.text(ref)
        label = "" if _is_list(note, field) or label.casefold() == text.casefold() else label
        default = note.say("origin_default") if marked and not note.steps[ref].entry else ""
        aside = nodes.aside(_as_typed(note, ref), label, default)
        values.append([nodes.linked(text, note.links.target(ref)), *aside])
    return nodes.separated(values, "; ")


def _as_typed(note: Note, ref: Ref) -> str:
    entry = note.steps[ref].entry
    if not (entry and entry.reading) or entry.reading.unit == note.lines.digits.unit(ref.name):
        return ""
    typed = tree.Number(entry.reading.number, entry.reading.unit)
    return note.say("typed_as", text=quantity_text(typed, note.language))


def _source(note: Note, ref: Ref) -> str:
    field = note.steps[ref].definition
    if isinstance(field, model.Input) and field.is_computed:
        origin = note.project.origins.get(ref.name)
        return "; ".join(filter(None, [note.say("entered_instead"), origin]))
    return note.words.origin(ref)


def axis_nodes(note: Note, axis: model.Axis) -> list[docutils.Node]:
    """Returns the sentence that lists an axis's labels."""
    space = note.result.space
    position, keys = space.position(axis.name), space.axes[axis.name].keys
    texts = {keys[ref.cell[position]]: note.lines.text(ref) for ref in note.shown.refs_of(axis)}
    labels = (f"{key} — {t}" if key.isdigit() and t != key else t for key, t in texts.items())
    symbol: list[Inline] = [" ", nodes.math(note.symbols.plain(axis))] if axis.symbol else []
    title = [note.words.title(axis.name), *symbol, *nodes.aside(source_parts(note, axis.source))]
    return [
        nodes.paragraph(
            *title, f": {'; '.join(labels)}.", ids=[note.links.anchors(axis.name)[axis]]
        )
    ]


def remark_on(note: Note, assumption: model.Assumption) -> list[docutils.Node]:
    """Returns the box of an assumption that fails, or nothing."""
    if not any(broken is assumption for broken, _ in note.result.broken_assumptions()):
        return []
    return [remark_box(note, assumption.message, assumption.source)]


def remark_box(note: Note, message: str, source: str = "") -> docutils.Node:
    """Returns a remark, boxed so that it can't be missed."""
    text, cited = capitalised(message).rstrip("."), source_parts(note, source)
    words = nodes.paragraph(nodes.strong(note.say("remark")), f" {text}", *nodes.aside(cited), ".")
    return nodes.verdict_box("", words, status="warning")
