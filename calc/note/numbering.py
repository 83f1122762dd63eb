"""Numbers sections, formulas, tables and figures by chapter, and resolves references to them."""

from collections import Counter
from dataclasses import dataclass

from docutils import nodes as docutils

from calc.note import nodes
from calc.note.note import Note
from calc.typeset.boxes import Target
from calc.wording import say


@dataclass(frozen=True)
class Ordinal:
    """The number of a section, a formula, a table or a figure."""

    kind: str  # section, formula, table or figure
    text: str

    def bare(self) -> str:
        """Returns the number with no word before it."""
        return f"({self.text})" if self.kind == "formula" else self.text


_UNNUMBERED = Ordinal("section", "")


class Numbering:
    """Numbers one doctree. Only a whole document's sections get numbers."""

    def __init__(self, language: str, *, is_whole: bool) -> None:
        self.is_whole, self.language = is_whole, language
        self.numbers: dict[str, Ordinal] = {}  # of what holds each anchor
        self.counts: Counter[tuple[str, str]] = Counter()
        self.references: list[docutils.Element] = []  # gathered on the way, to spare another walk

    def number(
        self, element: docutils.Element, chapter: str = "", around: Ordinal | None = None
    ) -> None:
        """Numbers the element and all that it holds."""
        own = self._own_number(element, chapter, around)
        if own and isinstance(element, docutils.section) and not chapter:
            chapter = own.text
        around = own or around
        for anchor in element["ids"]:
            self.numbers[anchor] = around or _UNNUMBERED
        for child in element.children:
            if isinstance(child, docutils.Element):
                self.number(child, chapter, around)

    def _next(self, kind: str, within: str) -> str:
        self.counts[kind, within] += 1
        return ".".join(filter(None, (within, str(self.counts[kind, within]))))

    def _own_number(
        self, element: docutils.Element, chapter: str, around: Ordinal | None
    ) -> Ordinal | None:
        match element.tagname:
            case "section" if self.is_whole:
                return self._section(element, around)
            case "equation" if element["numbered"]:
                return self._numbered(element, "formula", chapter)
            case "math_block" if element.get("label") and self.is_whole:
                return self._numbered(element, "formula", chapter)
            case "table" | "figure":
                return self._captioned(element, chapter)
            case "number_of" | "pending_xref":
                self.references.append(element)
        return None

    def _numbered(self, element: docutils.Element, kind: str, chapter: str) -> Ordinal:
        element["number"] = self._next(kind, chapter)
        return Ordinal(kind, element["number"])

    def _captioned(self, element: docutils.Element, chapter: str) -> Ordinal | None:
        captions = (c for c in element.children if isinstance(c, docutils.title | docutils.caption))
        if (caption := next(captions, None)) is None:
            return None
        number = self._numbered(element, element.tagname, chapter)
        word = say(f"caption_{number.kind}", self.language)
        dash = " — " if caption.astext().strip() else ""
        caption.insert(0, docutils.Text(f"{word} {number.text}{dash}"))
        return number

    def _section(self, section: docutils.Element, around: Ordinal | None) -> Ordinal | None:
        role = section.get("role", "")
        if role in ("preface", "closing") or (
            around is None and isinstance(section.parent, docutils.section)
        ):
            return None
        if role == "appendix":
            letters, index = (
                say("appendix_letters", self.language),
                int(self._next("appendix", "")) - 1,
            )
            text = letters[index % len(letters)] * (index // len(letters) + 1)
            section["number"] = f"{say('caption_appendix', self.language)} {text}."
        else:
            text = section["number"] = self._next("section", around.text if around else "")
        return Ordinal("section", text)

    def resolve(self, document: docutils.document, note: Note) -> None:
        """Replaces the references met while numbering with their numbers."""
        for node in self.references:
            if isinstance(node, nodes.number_of):
                link = nodes.value_link("", self._words(node), target=Target(node["anchor"]))
                link["ordinal"] = self.numbers.get(node["anchor"], _UNNUMBERED).text
                node.parent.replace(node, link)
            elif self.is_whole and node["reftype"] in ("eq", "numref"):
                self._resolve_sphinx_reference(document, node, note)

    def _words(self, node: nodes.number_of) -> str:
        number = self.numbers.get(node["anchor"], _UNNUMBERED)
        if not number.text:
            return say("see_definition", self.language)
        worded = say(f"worded_{number.kind}", self.language, number=number.text)
        if node["form"] == "bracketed" and number.kind != "formula":
            return f"({worded})"
        return worded if node["form"] == "worded" or number.kind == "section" else number.bare()

    def _resolve_sphinx_reference(
        self, document: docutils.document, reference: docutils.Element, note: Note
    ) -> None:
        """Sphinx numbers `{eq}` and `{numref}` only in a tree of pages. It still reports unknown ones."""
        label = reference["reftarget"]
        anchors = (
            document.nameids.get(label.lower()),
            docutils.make_id(f"equation-{label}"),
            note.links.table_anchor(label) if label in note.method.tables else None,
        )
        anchor = next((anchor for anchor in anchors if anchor and anchor in self.numbers), None)
        if anchor and (number := self.numbers[anchor]).text:
            pattern = reference.astext() if reference.get("refexplicit") else "%s"
            text = pattern.replace("%s", number.bare()).replace("{number}", number.bare())
            _tie_to_word_before(reference)
            reference.replace_self(docutils.reference("", text, refid=anchor, ordinal=number.text))


def _tie_to_word_before(reference: docutils.Element) -> None:
    before = reference.previous_sibling()
    if isinstance(before, docutils.Text) and before[-1:].isspace():
        reference.parent[reference.parent.index(reference) - 1] = docutils.Text(
            f"{before[:-1]}\u00a0"
        )
