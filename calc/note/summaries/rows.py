"""A table of rows: their names, their inputs, the values calculated for them, and totals."""

from decimal import Decimal

from docutils import nodes as docutils

from calc.derivation.numbers import number_text
from calc.engine.arrays import Cell, cells_where, projected
from calc.language import model, tree
from calc.language.model import Definition
from calc.note import nodes
from calc.note.calculation.origins import source_parts
from calc.note.chapter import Chapter
from calc.note.nodes import Content
from calc.note.note import Note
from calc.note.series import Series
from calc.note.summaries.cells import citing, described, entry, heading
from calc.note.summaries.values import in_even_parts

_MOST_DESCRIBED = 7  # columns; past that a calculated one has only its symbol
_MOST_UPRIGHT = 8  # numbered rows of one value
_STRIP_LENGTH = 75  # characters


def series_after(note: Note, definition: Definition, chapter: Chapter) -> list[docutils.Node]:
    """Returns the tables of rows that follow a definition: the last that its chapter works for them."""
    content = []
    for series in note.series:
        if definition is series.axis:
            for name in series.inputs:
                chapter.introduce(name)
        if series.axis in chapter.definitions:
            names = {series.axis.name, *series.inputs, *series.results}
            if definition is [d for d in chapter.definitions if d.name in names][-1]:
                content += _tables(note, series)
    return content


def _tables(note: Note, series: Series) -> list[docutils.Node]:
    """One for each case that has rows or results of its own."""
    result, name = note.result, series.axis.name
    shape = tuple(len(a.keys) if p in series.apart else 1 for p, a in enumerate(note.cases.axes))
    alike: dict[str, tuple[list[list[Content]], list[str]]] = {}
    for case in cells_where(projected(result.present(name) & result.domain, shape), len(shape)):
        body = _body(note, series, case)
        key = "\n".join("\t".join(map(nodes.wording, row)) for row in body)
        alike.setdefault(key, (body, []))[1].append(note.cases.label(series.apart, case))
    is_told_apart = len(alike) > 1 or not result.present(name).all()
    tables = [
        _table(note, series, body, cases if is_told_apart else []) for body, cases in alike.values()
    ]
    fields = [d for d in series.block.definitions if isinstance(d, model.RowColumn | model.Rows)]
    plain = (d for d in fields if not (isinstance(d, model.Input) and d.is_computed))
    anchors = [series.anchor, *(note.links.anchors(d.name)[d] for d in plain)]
    if not tables:
        return nodes.unseen(*anchors)
    tables[0]["ids"] += anchors
    if tables[1:]:
        tables[-1]["ids"].append(series.last_anchor)
    return [*tables]


def _table(
    note: Note, series: Series, body: list[list[Content]], cases: list[str]
) -> docutils.table:
    axis, columns = series.axis, [*series.inputs, *series.results]
    is_rows = isinstance(axis, model.Rows)
    is_named = is_rows and not all(nodes.wording(row[0]).isdigit() for row in body[:1])
    head: list[Content] = [note.say("column_name" if is_named else "column_number")]
    head += [described(note, name, with_unit=True) for name in series.inputs]
    for name in series.results:
        is_roomy = len(columns) <= _MOST_DESCRIBED
        words = described(note, name, with_unit=True) if is_roomy else heading(note, name)
        head.append(citing(note, name, words))
    title = note.words.title(axis.name)
    origin = source_parts(note, axis.source) if axis.source else ""
    caption = [
        title if is_rows else note.say("values_along", axis=title),
        *nodes.aside(origin, *cases),
    ]
    if is_rows and not is_named and len(columns) == 1 and len(body) > _MOST_UPRIGHT:
        return _in_strips(caption, head, body)
    return nodes.table(caption, [head], body, ("l" if is_named else "c") + "c" * len(columns))


def _in_strips(caption: Content, head: list[Content], body: list[list[Content]]) -> docutils.table:
    """A long list of one value runs across the page, in as many strips as its figures need."""
    widest = max(len(nodes.wording(cell)) for row in body for cell in row)
    strips = in_even_parts(body, max(_STRIP_LENGTH // (widest + 2), 1))
    length, rows = len(strips[0]), list[list[Content]]()
    for strip in strips:
        blanks = [""] * (length - len(strip))
        for column, words in enumerate(head):
            opening = [part.deepcopy() for part in nodes.inlines(words)]
            rows.append([opening, *(row[column] for row in strip), *blanks])
    return nodes.table(caption, rows[:1], rows[1:], "l" + "c" * length)


def _body(note: Note, series: Series, case: Cell) -> list[list[Content]]:
    position, columns = note.result.space.position(series.axis.name), series.inputs + series.results
    cells = note.result.space.cells_along((series.axis.name,), case)
    body: list[list[Content]] = [
        [
            note.cases.at(position, cell, bare=True),
            *(entry(note, note.shown.known_at(name, cell)) for name in columns),
        ]
        for cell in cells
    ]
    totals = [_total(note, series, name, cells) for name in columns]
    if any(totals):
        body.append([nodes.strong(note.say("total")), *(nodes.strong(one) for one in totals)])
    return body


def _total(note: Note, series: Series, name: str, cells: list[Cell]) -> nodes.Inline:
    """The method's own sum of the column if it has one, else the sum of the printed figures."""
    if not cells or (name not in series.totals and isinstance(series.axis, model.Rows)):
        return ""
    summed, unit = (
        tree.Over("sum", (series.axis.name,), args=(tree.Name(name),)),
        note.lines.digits.unit,
    )
    for user in note.relevance.users(name):
        ref = note.shown.known_at(user, cells[0])
        is_own = ref and note.steps[ref].definition.expression == summed
        if ref and is_own and unit(user) == unit(name):
            return nodes.inlines(entry(note, ref))[0]
    refs = [note.shown.known_at(name, cell) for cell in cells]
    figures = [note.lines.value(ref) for ref in refs if ref]
    numbers = [figure.digits for figure in figures if isinstance(figure, tree.Number)]
    if name not in series.totals or len(numbers) < len(cells):
        return ""
    return number_text(sum(numbers, Decimal(0)), note.language)
