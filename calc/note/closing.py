"""What a note gains once all of it is read: tables of cases, departures, references, the fingerprint."""

from collections.abc import Iterable
from itertools import groupby

from docutils import nodes as docutils

from calc.language.model import Block, Source
from calc.language.syntax.directives import listed
from calc.note import nodes
from calc.note.headings import plain_words
from calc.note.note import Note
from calc.note.pages import Page
from calc.note.series import Series
from calc.note.summaries.case_tables import case_tables
from calc.note.summaries.conclusion import restated_decision
from calc.note.summaries.departures import departures
from calc.note.summaries.fingerprint import fingerprint

_LONGEST_IN_CHAPTER = 40  # rows; a longer table of cases goes into an appendix


def close(document: docutils.document, page: Page) -> None:
    """Adds the tables of cases and the closing parts to a document."""
    note = page.note
    chapters = [child for child in document.children if isinstance(child, docutils.section)]
    for chapter in chapters:
        chapter["role"] = page.role_at(chapter.line)
    appended: list[docutils.table] = []
    for number, part in enumerate(chapters or [document], start=1):
        appended += _add_case_tables(page, part, number)
    appendices = (document.index(chapter) for chapter in chapters if chapter["role"] == "appendix")
    end = next(appendices, len(document))
    if page.is_whole_note and page.has_cover and note.result.checks and end:
        last = document[end - 1]
        if isinstance(last, docutils.section):
            _last_section(last).append(restated_decision(note))
    ending = _departures(page)
    _number_parts(note, [document, *appended])
    references = _number_citations(note, [document, *appended])
    document[end:end] = ending + _ending(page, references, appended)
    if page.is_whole_note:
        document += nodes.paragraph(fingerprint(note), classes=["fingerprint"])


def _number_parts(note: Note, roots: Iterable[docutils.Element]) -> None:
    """Neighbouring tables with one caption become its parts."""
    tables = (table for root in roots for table in root.findall(docutils.table))
    captions = (table[0] for table in tables if isinstance(table[0], docutils.title))
    for _, run in groupby(captions, nodes.wording):
        parts = list(run)
        for number, caption in enumerate(parts if parts[1:] else (), start=1):
            caption += docutils.Text(note.say("part_of", number=number, count=len(parts)))


def _departures(page: Page) -> list[docutils.Node]:
    listing = departures(page.note) if page.is_whole_note else []
    title = page.note.say("departures")
    return [nodes.section(title, "departures", *listing, role="closing")] if listing else []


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
    """Names the worked case, puts short tables at the chapter's end, and returns the long ones."""
    note = page.note
    cut = [node for node in chapter.findall(docutils.Element) if node.get("tabulated")]
    names = list(dict.fromkeys(name for node in cut for name in node["tabulated"]))
    if not names:
        return []
    in_rows = {name: series for series in note.series for name in series.results}
    swept = {name for name in names if any(_sweeps(b, name) for b in note.shown.blocks("sweep"))}
    heading = plain_words(chapter[0]) if isinstance(chapter, docutils.section) else ""
    title = note.say("chapter_cases", chapter=heading) if heading else note.say("values_table")
    tables = case_tables(note, [n for n in names if n not in in_rows and n not in swept], title)
    for index, table in enumerate(tables, start=1):
        table["ids"].append(f"cases-{number}-{index}")
    cited = {in_rows[name].anchor: in_rows[name] for name in names if name in in_rows}
    runs = [_run_of_tables(chapter, series) for series in cited.values()]
    runs += [table["ids"][:1] for table in tables]
    first = _opening_of(cut[0])
    if case := page.chapter_at((nodes.line_of(first) or 1) - 1).case:
        in_case = [name for node in cut if not _names_its_case(node) for name in node["tabulated"]]
        label = note.cases.label(note.cases.telling(*in_case or names), case)
        sentence = _worked_case(note, label, runs, of_rows=not tables and not swept)
        first.parent.insert(first.parent.index(first), sentence)
    long = [table for table in tables if page.is_whole_note and _is_long(table)]
    _last_section(chapter).extend(table for table in tables if table not in long)
    return long


def _run_of_tables(chapter: docutils.Element, series: Series) -> list[str]:
    """The anchors of the series' first table, and of its last if the chapter has several."""
    is_long = any(series.last_anchor in table["ids"] for table in chapter.findall(docutils.table))
    return [series.anchor, series.last_anchor] if is_long else [series.anchor]


def _names_its_case(node: docutils.Element) -> bool:
    own: tuple[nodes.EquationLine, ...] = node.get("lines", ())
    lines = [line for line in own if line.printed and line.steps]
    return bool(lines) and all(line.label for line in lines)


def _sweeps(sweep: Block, name: str) -> bool:
    """Whether a `{sweep}` is already the table of the name's cases."""
    is_plain = not (sweep.grids or sweep.options.keys() & {"set", "greatest", "as"})
    return is_plain and listed(sweep.options.get("show", ""))[:1] == (name,)


def _opening_of(line: docutils.Element) -> docutils.Element:
    """A check's box, or a formula's lead."""
    if isinstance(line.parent, nodes.verdict_box):
        return line.parent
    before = line.previous_sibling()
    is_lead = isinstance(before, docutils.paragraph) and "lead" in before["classes"]
    return before if is_lead and isinstance(before, docutils.paragraph) else line


def _worked_case(
    note: Note, case: str, runs: list[list[str]], *, of_rows: bool
) -> docutils.paragraph:
    words: list[nodes.Inline] = [note.say("worked_row" if of_rows else "worked_case"), " "]
    words.append(nodes.strong(case))
    if runs:
        ends = ([nodes.number_of(anchor=anchor, form="bare") for anchor in run] for run in runs)
        numbers = [nodes.separated(one, "–") for one in ends]
        where = note.say("others_in_table" if sum(map(len, runs)) == 1 else "others_in_tables")
        words += [f"; {where}\u00a0", *nodes.separated(numbers, ", ")]
    return nodes.paragraph(*words, ".", classes=["lead"])


def _is_long(table: docutils.table) -> bool:
    return len(next(table.findall(docutils.tbody))) > _LONGEST_IN_CHAPTER


def _last_section(section: docutils.Element) -> docutils.Element:
    last = section[-1]
    return _last_section(last) if isinstance(last, docutils.section) else section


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
