"""What a note gains once all of it is read: tables of cases, references, the fingerprint."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from docutils import nodes as docutils

from calc.files.text import read_bytes, read_text
from calc.sphinx import nodes
from calc.sphinx.content.values import value_tables
from calc.sphinx.note import Note
from calc.sphinx.pages import Page
from calc.version import VERSION

_LONGEST_IN_CHAPTER = 20  # rows; a longer table of cases goes into an appendix


def close(document: docutils.document, page: Page) -> None:
    note = page.note
    chapters = [child for child in document.children if isinstance(child, docutils.section)]
    for chapter in chapters:
        chapter["role"] = page.role_at(chapter.line)
    appended = [
        table
        for index, chapter in enumerate(chapters or [document])
        for table in _add_case_tables(note, chapter, index, page)
    ]
    ending: list[docutils.Node] = []
    if sources := _number_citations(note, document, appended):
        listing = docutils.enumerated_list("", *sources, enumtype="arabic", classes=["references"])
        ending.append(
            nodes.section(note.say("references"), "references", listing, role="closing")
            if page.is_whole_note
            else listing
        )
    if appended:
        ending.append(nodes.section(note.say("all_cases"), "all-cases", *appended, role="appendix"))
    first_appendix = next(
        (document.index(c) for c in chapters if c["role"] == "appendix"), len(document)
    )
    document[first_appendix:first_appendix] = ending
    if page.is_whole_note:
        document += nodes.paragraph(_fingerprint(note), classes=["fingerprint"])


def _add_case_tables(
    note: Note, chapter: docutils.Element, index: int, page: Page
) -> list[docutils.table]:
    """Puts short tables at the chapter's end, and returns the long ones."""
    names = [name for node in chapter.findall(nodes.equation) for name in node["tabulated"]]
    heading = chapter[0].astext() if isinstance(chapter, docutils.section) else ""
    title = note.say("chapter_cases", chapter=heading) if heading else note.say("values_table")
    tables = value_tables(note, list(dict.fromkeys(names)), title, together=False)
    if not names:
        return []
    for number, table in enumerate(tables, start=1):
        table["ids"].append(f"cases-{index + 1}-{number}")
    numbers = nodes.separated(
        (nodes.number_of(anchor=table["ids"][0], form="worded") for table in tables), ", "
    )
    end = chapter
    while isinstance(end[-1], docutils.section):
        end = end[-1]
    end += nodes.paragraph(
        *(
            [f"{note.say('other_cases')} ", *numbers, "."]
            if tables
            else [note.say("other_cases_in_json")]
        )
    )
    long = [t for t in tables if page.is_whole_note and len(t[-1][-1]) > _LONGEST_IN_CHAPTER]  # type: ignore[index]
    end += [table for table in tables if table not in long]
    return long


def _number_citations(
    note: Note, *roots: docutils.Element | list[docutils.table]
) -> list[docutils.list_item]:
    """Sources are numbered as they are first cited; the others that apply follow."""
    sources = [source for source in note.method.sources if note.result.applies(source.conditions)]
    elements = [
        element for root in roots for element in (root if isinstance(root, list) else [root])
    ]
    citations = [
        citation for element in elements for citation in element.findall(nodes.citation_of)
    ]
    order = list(
        dict.fromkeys([*(citation["key"] for citation in citations), *(s.key for s in sources)])
    )
    cited = {citation["key"] for citation in citations}
    sources += [
        s
        for s in note.method.sources
        if s.key in cited and all(s.key != other.key for other in sources)
    ]
    sources.sort(key=lambda source: order.index(source.key))
    for citation in citations:
        numbers = [n for n, source in enumerate(sources, start=1) if source.key == citation["key"]]
        links = (docutils.reference("", f"[{n}]", refid=f"source-{n}") for n in numbers)
        citation.replace_self(nodes.inlines(nodes.separated(links, ", ")))
    return [
        docutils.list_item("", nodes.paragraph(s.text, ids=[f"source-{n}"]))
        for n, s in enumerate(sources, start=1)
    ]


def _fingerprint(note: Note) -> str:
    project = note.project
    typed = [(case.name, case.inputs) for case in project.cases] + [("", project.inputs)]
    inputs = [
        repr((case, name, one.texts, one.unit))
        for case, given in typed
        for name, one in sorted(given.items())
    ]
    inputs += [
        repr(row.entries) for table in project.tables.values() for row in table.rows if row.own
    ]
    method = _digest(map(_content, note.method.files))
    return note.say(
        "fingerprint",
        version=VERSION,
        name=note.method.name,
        method=method,
        inputs=_digest(text.encode() for text in inputs),
    )


def _content(path: Path) -> bytes:
    """As text, so that a checkout on Windows has the same fingerprint."""
    return read_bytes(path) if path.suffix.lower() == ".xlsx" else read_text(path).encode()


def _digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:16]
