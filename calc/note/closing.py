"""What a note gains once all of it is read: tables of cases, references, the fingerprint."""

from collections.abc import Iterable

from docutils import nodes as docutils

from calc.language.model import Source
from calc.note import nodes
from calc.note.note import Note
from calc.note.pages import Page
from calc.note.summaries.fingerprint import fingerprint
from calc.note.summaries.values import value_tables

_LONGEST_IN_CHAPTER = 20  # rows; a longer table of cases goes into an appendix


def close(document: docutils.document, page: Page) -> None:
    """Adds the tables of cases, the references and the fingerprint to a document."""
    chapters = [child for child in document.children if isinstance(child, docutils.section)]
    for chapter in chapters:
        chapter["role"] = page.role_at(chapter.line)
    appended: list[docutils.table] = []
    for number, part in enumerate(chapters or [document], start=1):
        appended += _add_case_tables(page, part, number)
    appendices = (document.index(chapter) for chapter in chapters if chapter["role"] == "appendix")
    end = next(appendices, len(document))
    document[end:end] = _ending(page, _number_citations(page.note, [document, *appended]), appended)
    if page.is_whole_note:
        document += nodes.paragraph(fingerprint(page.note), classes=["fingerprint"])


def _ending(
    page: Page, references: list[docutils.Node], tables: list[docutils.table]
) -> list[docutils.Node]:
    say, ending = page.note.say, references
    if references and page.is_whole_note:
        ending = [nodes.section(say("references"), "references", *references, role="closing")]
    if tables:
        ending.append(nodes.section(say("all_cases"), "all-cases", *tables, role="appendix"))
    return ending


def _add_case_tables(page: Page, chapter: docutils.Element, number: int) -> list[docutils.table]:
    """Puts short tables at the chapter's end, and returns the long ones."""
    note = page.note
    names = [name for node in chapter.findall(nodes.equation) for name in node["tabulated"]]
    if not names:
        return []
    heading = chapter[0].astext() if isinstance(chapter, docutils.section) else ""
    title = note.say("chapter_cases", chapter=heading) if heading else note.say("values_table")
    tables = value_tables(note, list(dict.fromkeys(names)), title, together=False)
    for index, table in enumerate(tables, start=1):
        table["ids"].append(f"cases-{number}-{index}")
    long = [table for table in tables if page.is_whole_note and _is_long(table)]
    _last_section(chapter).extend([_pointer(note, tables), *(t for t in tables if t not in long)])
    return long


def _is_long(table: docutils.table) -> bool:
    return len(next(table.findall(docutils.tbody))) > _LONGEST_IN_CHAPTER


def _last_section(section: docutils.Element) -> docutils.Element:
    last = section[-1]
    return _last_section(last) if isinstance(last, docutils.section) else section


def _pointer(note: Note, tables: list[docutils.table]) -> docutils.paragraph:
    if not tables:
        return nodes.paragraph(note.say("other_cases_in_json"))
    numbers = (nodes.number_of(anchor=table["ids"][0], form="worded") for table in tables)
    return nodes.paragraph(f"{note.say('other_cases')} ", *nodes.separated(numbers, ", "), ".")


def _number_citations(note: Note, roots: Iterable[docutils.Element]) -> list[docutils.Node]:
    """Turns each citation into its number, and returns the list if it has any entries."""
    if not note.method.sources:
        return []
    citations = [citation for root in roots for citation in root.findall(nodes.citation_of)]
    sources = _listed(note, [citation["key"] for citation in citations])
    numbered = list(enumerate(sources, start=1))
    for citation in citations:
        numbers = (number for number, source in numbered if source.key == citation["key"])
        links = (docutils.reference("", f"[{n}]", refid=f"source-{n}") for n in numbers)
        citation.replace_self(nodes.inlines(nodes.separated(links, ", ")))
    items = [
        docutils.list_item("", nodes.paragraph(s.text, ids=[f"source-{n}"])) for n, s in numbered
    ]
    listing = docutils.enumerated_list("", *items, enumtype="arabic", classes=["references"])
    return [listing] if items else []


def _listed(note: Note, cited: list[str]) -> list[Source]:
    """A source that is cited stays, even if its own condition doesn't hold."""
    applying = [source for source in note.method.sources if note.result.applies(source.conditions)]
    order = list(dict.fromkeys([*cited, *(source.key for source in applying)]))
    stranded = set(cited) - {source.key for source in applying}
    sources = applying + [source for source in note.method.sources if source.key in stranded]
    return sorted(sources, key=lambda source: order.index(source.key))
