"""A review's findings as a document, on the same sheet as a note."""

from collections.abc import Mapping, Sequence

from docutils.utils import new_document

from calc.note import nodes
from calc.note.manuscript import Manuscript
from calc.note.numbering import Numbering
from calc.review.report import Topic

# The author's organisation and signers are not the checker's.
_KEPT = ("object", "code", "date", "city")


def report_manuscript(
    name: str, topics: Sequence[Topic], language: str, title: Mapping[str, str]
) -> Manuscript:
    """Returns the topics as numbered sections. `title` is that of the reviewed project."""
    document = new_document(name)
    for number, topic in enumerate(topics, start=1):
        section = nodes.section(topic.title, f"part-{number}")
        if topic.text:
            section += nodes.paragraph(topic.text)
        if topic.rows:
            section += nodes.table(topic.title, [topic.head], topic.rows, "l" * len(topic.head))
        document += section
    Numbering(language, is_whole=True).number(document)
    return Manuscript(document, language, name, {key: title[key] for key in _KEPT if key in title})
