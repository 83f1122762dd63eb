"""Writes what stands inside a paragraph: runs of text, links, footnotes, pictures and symbols."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import quote

from docutils import nodes as docutils

from calc.formats.docx import markup
from calc.formats.docx.drawings import drawing
from calc.formats.docx.latex import latex_as_omml
from calc.formats.docx.markup import field, raw_run, run, setting, style_id
from calc.formats.docx.math import OmmlPrinter
from calc.formats.docx.package import Package
from calc.formats.docx.references import References, anchor_of
from calc.formats.writer import Writer, web_address
from calc.note.manuscript import Manuscript

_FOOTNOTE_MARK = setting("rStyle", style_id("footnote reference"))
_EMPHASES: dict[str, dict[str, Any]] = {
    "emphasis": {"is_italic": True},
    "title_reference": {"is_italic": True},
    "strong": {"is_bold": True},
    "subscript": {"shift": "subscript"},
    "superscript": {"shift": "superscript"},
    "literal": {"character_style": "Code"},
}


@dataclass(frozen=True)
class Surroundings:
    """What the nodes round a piece of text ask of it."""

    story: Any  # the part that it goes into: the body, or the footnotes
    room: float  # mm
    style: str = ""  # of all its paragraphs, in a box, a cell or a footnote
    side: str = ""
    is_kept: bool = False  # on one page with what follows
    list_depth: int = 0
    character_style: str = ""
    is_bold: bool = False
    is_italic: bool = False
    size: float = 0  # points, if not the style's
    shift: str = ""

    def look(self) -> str:
        """Returns the run properties."""
        return (
            (self.character_style and setting("rStyle", style_id(self.character_style)))
            + "<w:b/>" * self.is_bold
            + "<w:i/>" * self.is_italic
            + (markup.type_size(self.size) if self.size else "")
            + (self.shift and setting("vertAlign", self.shift))
        )


class TextWriter(Writer):
    """Writes inline nodes as runs."""

    def __init__(self, manuscript: Manuscript, package: Package) -> None:
        super().__init__(manuscript)
        self.package, self.references = package, References(manuscript)
        self.around = Surroundings(package.body, package.room)
        self.inline_math = OmmlPrinter(is_displayed=False)
        self.waiting = ""  # bookmarks and marks that open the next paragraph
        self.footnotes: dict[str, str] = {}

    @contextmanager
    def within(self, **changes: Any) -> Iterator[None]:
        """Changes the surroundings of what is written inside."""
        outer, self.around = self.around, replace(self.around, **changes)
        yield
        self.around = outer

    def text(self, text: str) -> str:
        return run(text.replace("\n", " "), self.around.look())

    def element(self, node: docutils.Element) -> str:
        self.waiting += self.references.targets(node)
        if node.tagname not in _EMPHASES:
            return super().element(node)
        with self.within(**_EMPHASES[node.tagname]):
            return self.inside(node)

    def _write_inline(self, node: docutils.Element) -> str:
        if "line-break" in node["classes"]:
            return raw_run("<w:br/>")
        with self.within(**({"character_style": "Aside"} if "aside" in node["classes"] else {})):
            return self.inside(node)

    _write_target = _write_abbreviation = _write_inline

    def _write_reference(self, node: docutils.Element) -> str:
        if anchor := anchor_of(node):
            quoting = self.references.quoting(node, self.around.look())
            return quoting or markup.link_to(self.references.name(anchor), self.inside(node))
        address = quote(web_address(node), safe="%/:?#[]@!$&'()*+,;=")
        key = self.package.web_link(self.around.story, address)
        with self.within(character_style="Hyperlink"):
            return f'<w:hyperlink r:id="{key}">{self.inside(node)}</w:hyperlink>'

    _write_value_link = _write_reference

    def _write_footnote_reference(self, node: docutils.Element) -> str:
        anchor, document = node["refid"], self.manuscript.tree.document
        assert document
        if anchor in self.footnotes:
            code = f"NOTEREF {self.references.name(anchor)} \\f \\h"
            return field(code, str(list(self.footnotes).index(anchor) + 1), _FOOTNOTE_MARK)
        if self.around.story is self.package.footnotes:  # Word has no footnote to a footnote
            return self.text(f" ({document.ids[anchor].astext().partition(chr(10))[2].strip()})")
        self.footnotes[anchor] = ""
        mark = raw_run(f'<w:footnoteReference w:id="{len(self.footnotes)}"/>', _FOOTNOTE_MARK)
        self.footnotes[anchor] = self._footnote(document.ids[anchor])
        return self.references.bookmark(anchor, mark)

    def _footnote(self, node: docutils.Element) -> str:
        outer = self.around, self.waiting
        self.around = Surroundings(self.package.footnotes, self.package.room, "footnote text")
        self.waiting = raw_run("<w:footnoteRef/>", _FOOTNOTE_MARK) + run(" ")
        text = self.inside(node, 1) or markup.paragraph("footnote text", self.waiting)
        self.around, self.waiting = outer
        return text

    def _write_footnote(self, _node: docutils.Element) -> str:
        return ""  # it is set where it is referred to

    def _write_gauge(self, _node: docutils.Element) -> str:
        return ""  # a drawn bar would not follow an edited figure

    def _write_image(self, node: docutils.Element) -> str:
        return drawing(node, self.around.room, self.package, self.around.story)

    def _write_math(self, node: docutils.Element) -> str:
        return latex_as_omml(node.astext(), display=False)

    def _write_symbols(self, node: docutils.Element) -> str:
        return self.inline_math.math(node["row"])
