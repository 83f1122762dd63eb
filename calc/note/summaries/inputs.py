"""The table of input data, the method's own axes, and its assumptions."""

from collections.abc import Collection, Iterable

from docutils import nodes as docutils

from calc.derivation.digits import given_number
from calc.derivation.numbers import changes_digits, quantity_text
from calc.engine.space import CASE
from calc.engine.values import Ref
from calc.language import model
from calc.note import nodes
from calc.note.calculation.entered import differs_by_case, is_in_input_table
from calc.note.calculation.origins import source_parts
from calc.note.calculation.variants import case_groups
from calc.note.cases import capitalised
from calc.note.nodes import Content, Inline
from calc.note.note import Note
from calc.note.shown import MOST_CASE_LINES
from calc.note.summaries.values import spanned, value_tables
from calc.typeset.boxes import Glyphs

_MOST_SHARING = 8  # inputs that all cases share; more get a narrower table of their own


def all_input_tables(note: Note, title: str) -> list[docutils.Node]:
    """Returns the tables of all the method's inputs."""
    fields = (field for block in note.method.blocks for field in block.definitions)
    return input_tables(note, fields, title)


def input_tables(
    note: Note, fields: Iterable[model.Definition], title: str = ""
) -> list[docutils.Node]:
    """Returns the table of these inputs, with a column for each of a few cases, or else more tables."""
    inputs = [f for f in fields if isinstance(f, model.Input) and _is_listed_here(note, f)]
    rows = {field: refs for field in inputs if (refs := _listed(note, field))}
    silent = (field for field in inputs if field not in rows and is_in_input_table(note, field))
    unseen = nodes.unseen(*(note.links.anchors(field.name)[field] for field in silent))
    if not rows:
        return unseen
    rows = _joined(note, rows)
    title, by_case = title or note.say("input_table"), note.say("inputs_by_case")
    differing = {f: refs for f, refs in rows.items() if differs_by_case(note, f, refs)}
    cases = list(range(len(note.project.cases))) if differing else []
    if len(cases) > MOST_CASE_LINES:
        apart = value_tables(note, [field.name for field in differing], by_case)
        return [_table(note, title, rows, [], differing), *apart, *unseen]
    common = {field: refs for field, refs in rows.items() if field not in differing}
    if differing and len(common) > _MOST_SHARING:
        return [_table(note, title, common, []), _table(note, by_case, differing, cases), *unseen]
    return [_table(note, title, rows, cases), *unseen]


def _joined(note: Note, rows: dict[model.Input, list[Ref]]) -> dict[model.Input, list[Ref]]:
    """An input that several branches declare alike has one row."""
    first: dict[object, model.Input] = {}
    joined: dict[model.Input, list[Ref]] = {}
    for field, refs in rows.items():
        key = field.name, field.notation, field.description, is_in_input_table(note, field)
        joined.setdefault(first.setdefault(key, field), []).extend(refs)
    return joined


def _table(
    note: Note,
    title: str,
    rows: dict[model.Input, list[Ref]],
    cases: list[int],
    apart: Collection[model.Input] = (),
) -> docutils.table:
    """Without the column of symbols or of sources, if no value has one."""
    head: list[Content] = [note.say("column_quantity"), note.say("column_symbol")]
    head += [note.project.cases[index].name for index in cases] or [note.say("column_value")]
    body = [_row(note, field, refs, cases, field in apart) for field, refs in rows.items()]
    if not any(row[1] for row in body):
        for row in (head, *body):
            del row[1]
    align = "l" + "c" * (len(head) - 1)
    sources = {nodes.wording(row[-1]) for row in body}
    if sources in ({note.say("origin_default")}, {note.say("origin_project")}):
        return nodes.table(title, [head], [row[:-1] for row in body], align)
    return nodes.table(title, [[*head, note.say("column_source")]], body, align + "l")


def _is_listed_here(note: Note, field: model.Input) -> bool:
    in_rows = isinstance(field, model.RowColumn) and not note.shown.is_excerpt
    return field in note.links.anchors(field.name) and not in_rows


def _listed(note: Note, field: model.Input) -> list[Ref]:
    """What the project gives, and the plain defaults that the calculation reads."""
    refs = note.shown.refs_of(field)
    entered = [ref for ref in refs if note.steps[ref].formula is None]
    if field.is_computed:
        return entered
    is_off = all(note.steps[ref].value is False for ref in refs)
    return refs if entered or (note.relevance.is_printed(field.name) and not is_off) else []


def _row(
    note: Note, field: model.Input, refs: list[Ref], cases: list[int], is_apart: bool
) -> list[Content]:
    fields = dict.fromkeys(note.steps[ref].definition for ref in refs)
    is_home = is_in_input_table(note, field)
    anchors = [note.links.anchors(field.name)[one] for one in fields if is_home]
    has_symbol = note.symbols.is_symbolic(field) or not field.description
    values: list[Content] = [_range(note, refs) if is_apart else _values(note, refs)]
    if cases:
        values = spanned([_values(note, _in_case(note, refs, index)) for index in cases])
    return [
        nodes.cell(capitalised(field.description), ids=anchors),
        nodes.math(note.symbols.plain(field)) if has_symbol else "",
        *values,
        nodes.separated(_sources(note, refs, cases), "; "),
    ]


def _in_case(note: Note, refs: list[Ref], index: int) -> list[Ref]:
    position = note.result.space.position(CASE)
    is_shared = position not in note.result.varying(refs[0].name)
    return [ref for ref in refs if is_shared or ref.cell[position] == index]


def _values(note: Note, refs: list[Ref]) -> list[Inline]:
    """A list's values need no labels; those that follow another input have them."""
    if not refs:
        return ["—"]
    axes = {note.cases.axes[position].name for position in note.result.varying(refs[0].name)}
    is_labelled = not axes <= {CASE, refs[0].name}
    values = []
    for group in case_groups(note, refs, lambda ref: ((), [(Glyphs(note.lines.text(ref)),)])):
        ref = group.refs[0]
        aside = nodes.aside(_as_typed(note, ref), group.label if is_labelled else "")
        values.append([nodes.linked(note.lines.text(ref), note.links.target(ref)), *aside])
    return nodes.separated(values, "; ")


def _range(note: Note, refs: list[Ref]) -> Content:
    """The values of an input whose cases have a table of their own."""
    ends = [pick(refs, key=lambda ref: note.steps[ref].value) for pick in (min, max)]
    low, high = map(note.lines.text, ends)
    if low != high and isinstance(note.steps[refs[0]].value, float):
        return f"{note.say('from')} {low} {note.say('to')} {high}"
    return "; ".join(dict.fromkeys(map(note.lines.text, refs)))


def _as_typed(note: Note, ref: Ref) -> str:
    """What the project typed in another unit; a default, only if its digits differ."""
    step, unit = note.steps[ref], note.lines.digits.unit(ref.name)
    if not (typed := given_number(step)) or typed.unit == unit:
        return ""
    text = quantity_text(typed, note.language)
    if step.entry:
        return note.say("typed_as", text=text)
    return text if typed.unit and changes_digits(typed.unit, unit) else ""


def _sources(note: Note, refs: list[Ref], cases: list[int]) -> list[Content]:
    """Each source once. Of several, all but the first name their columns."""
    found: dict[str, tuple[Content, list[Ref]]] = {}
    for ref in refs:
        source = _source(note, ref)
        found.setdefault(nodes.wording(source), (source, []))[1].append(ref)
    (first, _), *others = found.values()
    sources = [first]
    for source, own in others:
        names = (note.project.cases[index].name for index in cases if _in_case(note, own, index))
        sources.append([*nodes.inlines(source), *nodes.aside(*names)])
    return sources


def _source(note: Note, ref: Ref) -> Content:
    """A default's ground is its `:source:`."""
    step = note.steps[ref]
    field = step.definition
    if isinstance(field, model.Input) and field.is_computed and not field.is_picked:
        origin = note.project.origins.get(ref.name)
        return "; ".join(filter(None, [note.say("entered_instead"), origin]))
    is_default = not (step.entry and (step.entry.place or note.shown.is_excerpt))
    return (
        source_parts(note, field.source) if is_default and field.source else note.words.origin(ref)
    )


def axis_nodes(note: Note, axis: model.Axis) -> list[docutils.Node]:
    """Returns the sentence that explains an axis's numbered labels; others explain themselves."""
    anchor = note.links.anchors(axis.name)[axis]
    if isinstance(axis, model.Rows):
        return nodes.unseen(anchor) if note.shown.is_excerpt else []
    space = note.result.space
    position, keys = space.position(axis.name), space.axes[axis.name].keys
    texts = {keys[ref.cell[position]]: note.lines.text(ref) for ref in note.shown.refs_of(axis)}
    if not any(key.isdigit() and key != t for key, t in texts.items()):
        return nodes.unseen(anchor)
    labels = (f"{key} — {t}" if key.isdigit() and t != key else t for key, t in texts.items())
    symbol: list[Inline] = [" ", nodes.math(note.symbols.plain(axis))] if axis.symbol else []
    title = [note.words.title(axis.name), *symbol, *nodes.aside(source_parts(note, axis.source))]
    return [nodes.paragraph(*title, f": {'; '.join(labels)}.", ids=[anchor])]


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
