"""The list of references: sources are numbered as first cited, and the others that apply follow."""

from collections.abc import Iterable

from docutils import nodes as docutils

from calc.language.model import Source
from calc.note import nodes
from calc.note.note import Note


def number_citations(note: Note, roots: Iterable[docutils.Element]) -> list[docutils.Node]:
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
