"""Typesets the `$…$` and the footnotes in a method's descriptions, and numbers all footnotes."""

import re
from collections.abc import Iterator

from docutils import nodes as docutils

from calc.note import nodes
from calc.note.headings import MARKUP
from calc.note.pages import Page
from calc.problems import Problems


def mark_up(document: docutils.document, page: Page, problems: Problems) -> None:
    """Turns the descriptions' markup into nodes. What a project typed stays text."""
    marked = {text.rstrip(".") for text in _descriptions(page) if MARKUP.search(text)}
    if marked:
        choices = "|".join(map(re.escape, sorted(marked, key=len, reverse=True)))
        described = re.compile(f"({choices})", re.IGNORECASE)
        for text in [text for text in document.findall(docutils.Text) if described.search(text)]:
            _typeset(text, described)
    if page.is_whole_note and any("[^" in text for text in (*marked, page.source())):
        _number_footnotes(document, page, problems)


def _typeset(text: docutils.Text, described: re.Pattern[str]) -> None:
    if isinstance(text.parent, docutils.literal | docutils.FixedTextElement | docutils.math):
        return
    pieces = [
        _node(piece) if inner % 2 else piece
        for outer, part in enumerate(described.split(text))
        for inner, piece in enumerate(MARKUP.split(part) if outer % 2 else [part])
    ]
    index = next(i for i, child in enumerate(text.parent.children) if child is text)
    text.parent[index : index + 1] = nodes.inlines(pieces)


def _descriptions(page: Page) -> Iterator[str]:
    method = page.note.method
    yield from (definition.description for definition in method.all_definitions())
    yield from (function.description for function in method.functions.values())
    for block in method.blocks:
        yield from (block.argument, *map(str, block.options.values()))
    for table in method.tables.values():
        yield from (table.caption, *(column.description for column in table.columns.values()))


def _node(mark: str) -> docutils.Element:
    if mark[0] == "$":
        return docutils.math("", mark[1:-1])
    return docutils.footnote_reference("", described=mark[2:-1])


def _number_footnotes(document: docutils.document, page: Page, problems: Problems) -> None:
    """Footnotes count in the order of reading. A description bears its mark only the first time."""
    footnotes = list(document.findall(docutils.footnote))
    anchors = {name: one["ids"][0] for one in footnotes for name in one["names"]}
    numbers: dict[str, int] = {}
    for mark in list(document.findall(docutils.footnote_reference)):
        name = mark.get("described")
        anchor = anchors.get(name) if name else mark.get("refid")
        if name and not anchor:
            problems.add("footnote_missing", page.place(nodes.line_of(mark)), name=name)
        if not anchor or (name and anchor in numbers):
            mark.parent.remove(mark)
        else:
            mark["refid"] = anchor
            mark[:] = [docutils.Text(str(numbers.setdefault(anchor, len(numbers) + 1)))]
    for footnote in sorted(footnotes, key=lambda one: numbers.get(one["ids"][0], 0)):
        footnote.parent.remove(footnote)
        if number := numbers.get(footnote["ids"][0]):
            footnote[0] = docutils.label("", str(number))
            document += footnote
        else:
            _check_wanted(footnote, page, problems)


def _check_wanted(footnote: docutils.footnote, page: Page, problems: Problems) -> None:
    """A footnote goes silently if its mark stands in a part that this note doesn't print."""
    lines = (line.text for lines in page.note.method.pages.values() for line in lines)
    written = "\n".join([*lines, *_descriptions(page)])
    for name in footnote["names"]:
        if not re.search(rf"\[\^{re.escape(name)}\](?!:)", written):
            problems.add("footnote_unused", page.place(footnote.line), name=name)
