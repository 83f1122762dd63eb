"""Numbers sections, formulas, tables and figures by chapter, and resolves references to them."""

from collections import Counter
from dataclasses import dataclass

from docutils import nodes as docutils
from sphinx import addnodes

from calc.printing.boxes import Target
from calc.sphinx import nodes
from calc.sphinx.pages import Page


@dataclass(frozen=True)
class Number:
    kind: str  # section, formula, table or figure
    text: str

    def bare(self) -> str:
        return f"({self.text})" if self.kind == "formula" else self.text


class Numbering:
    def __init__(self, page: Page) -> None:
        self.page, self.note = page, page.note
        self.numbers: dict[str, Number] = {}  # of what holds each anchor
        self.counts: Counter[tuple[str, str]] = Counter()

    def number(
        self, element: docutils.Element, chapter: str = "", around: Number | None = None
    ) -> None:
        own = self._own_number(element, chapter, around)
        if own and isinstance(element, docutils.section) and not chapter:
            chapter = own.text
        around = own or around
        self.numbers.update(dict.fromkeys(element["ids"], around or Number("section", "")))
        for child in element.children:
            if isinstance(child, docutils.Element):
                self.number(child, chapter, around)

    def _next(self, kind: str, within: str) -> str:
        self.counts[kind, within] += 1
        return ".".join(filter(None, (within, str(self.counts[kind, within]))))

    def _own_number(
        self, element: docutils.Element, chapter: str, around: Number | None
    ) -> Number | None:
        if isinstance(element, docutils.section):
            return self._section(element, around) if self.page.is_whole_note else None
        labelled = (
            isinstance(element, docutils.math_block)
            and element.get("label")
            and self.page.is_whole_note
        )
        if labelled or (isinstance(element, nodes.equation) and element["numbered"]):
            element["number"] = self._next("formula", chapter)
            return Number("formula", element["number"])
        kind = element.tagname
        captions = (c for c in element.children if isinstance(c, docutils.title | docutils.caption))
        if kind not in ("table", "figure") or (caption := next(captions, None)) is None:
            return None
        element["number"] = self._next(kind, chapter)
        dash = " — " if caption.astext().strip() else ""
        caption.insert(
            0, docutils.Text(f"{self.note.say(f'caption_{kind}')} {element['number']}{dash}")
        )
        return Number(kind, element["number"])

    def _section(self, section: docutils.section, around: Number | None) -> Number | None:
        role = section.get("role", "")
        if role in ("preface", "closing") or (
            around is None and isinstance(section.parent, docutils.section)
        ):
            return None
        if role == "appendix":
            letters, index = self.note.say("appendix_letters"), int(self._next("appendix", "")) - 1
            text = letters[index % len(letters)] * (index // len(letters) + 1)
            section["number"] = f"{self.note.say('caption_appendix')} {text}."
        else:
            text = section["number"] = self._next("section", around.text if around else "")
        return Number("section", text)

    def resolve(self, document: docutils.document) -> None:
        for node in list(document.findall(nodes.number_of)):
            number = self.numbers.get(node["anchor"], Number("section", ""))
            worded = self.note.say(f"worded_{number.kind}", number=number.text)
            text = (
                (worded if node["form"] == "worded" or number.kind == "section" else number.bare())
                if number.text
                else self.note.say("see_definition")
            )
            node.replace_self(nodes.value_link("", text, target=Target(node["anchor"])))
        for reference in (
            list(document.findall(addnodes.pending_xref)) if self.page.is_whole_note else ()
        ):
            if reference["reftype"] in ("eq", "numref"):
                self._resolve_sphinx_reference(document, reference)

    def _resolve_sphinx_reference(
        self, document: docutils.document, reference: addnodes.pending_xref
    ) -> None:
        """Sphinx numbers `{eq}` and `{numref}` only in a tree of pages. It still reports unknown ones."""
        label = reference["reftarget"]
        anchors = (
            document.nameids.get(label.lower()),
            docutils.make_id(f"equation-{label}"),
            self.note.table_anchor(label) if label in self.note.method.tables else None,
        )
        anchor = next((anchor for anchor in anchors if anchor and anchor in self.numbers), None)
        if anchor and (number := self.numbers[anchor]).text:
            pattern = reference.astext() if reference.get("refexplicit") else "%s"
            text = pattern.replace("%s", number.bare()).replace("{number}", number.bare())
            _tie_to_word_before(reference)
            reference.replace_self(docutils.reference("", text, refid=anchor))


def _tie_to_word_before(reference: docutils.Element) -> None:
    before = reference.previous_sibling()
    if isinstance(before, docutils.Text) and before[-1:].isspace():
        reference.parent[reference.parent.index(reference) - 1] = docutils.Text(
            before[:-1] + "\u00a0"
        )
