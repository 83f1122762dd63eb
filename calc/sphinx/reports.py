"""A review's findings as a document, on the same sheet as a note."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from docutils.utils import new_document

from calc.engine.result import Result, evaluate
from calc.language.model import Method
from calc.note import nodes
from calc.note.note import Note
from calc.note.numbering import Numbering
from calc.note.pages import Page
from calc.project.reader import bare_project
from calc.review.report import Topic
from calc.sphinx.builders import written

# The author's organisation and signers are not the checker's.
_KEPT = ("object", "code", "date", "city")


def report_file(result: Result | None, title: str, parts: Sequence[Topic], suffix: str) -> bytes:
    """`result` gives the language and the title page; two stored files have none."""
    result = result or evaluate(bare_project(Method("", Path(), ())))
    note = Note(result, only=[])
    facts = {key: value for key, value in result.project.title.items() if key in _KEPT}
    note.project = replace(result.project, title=facts | {"name": title}, frame=False)
    document = new_document(title)
    for number, part in enumerate(parts, start=1):
        section = nodes.section(part.title, f"part-{number}")
        if part.text:
            section += nodes.paragraph(part.text)
        if part.rows:
            section += nodes.table(part.title, [part.head], part.rows, "l" * len(part.head))
        document += section
    page = Page(note, is_whole_note=True, is_report=True)
    Numbering(page).number(document)
    return written(suffix.removeprefix("."), page, document)
