"""The parts of a Word file, and the ties between them."""

import datetime
import io
import zipfile
from itertools import count
from typing import Any

from docx import Document
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part, XmlPart
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from lxml import etree

from calc.formats.docx import template
from calc.formats.docx.lists import Lists
from calc.formats.docx.markup import root, setting
from calc.formats.docx.styles import Style, defaults, note_styles
from calc.formats.frame import TEXT_WIDTH
from calc.note.manuscript import Manuscript

_NAMING_A_STYLE = tuple(
    qn(f"w:{tag}") for tag in ("pStyle", "rStyle", "tblStyle", "basedOn", "next")
)
_SEPARATORS = {-1: "separator", 0: "continuationSeparator"}


class Package:
    """A Word file being filled: an empty one, or the project's template."""

    def __init__(self, manuscript: Manuscript) -> None:
        self._manuscript = manuscript
        project = manuscript.note.project if manuscript.note else None
        sections: list[Any] = []
        if project and project.template:
            self._document, sections = template.opened(*project.template)
        else:
            self._document = template.emptied(Document())
            self._document.styles.element[:] = _parsed(defaults(manuscript.language))
            self._document.part.numbering_part.element[:] = []
        self.firm_sections: list[str] = [
            etree.tostring(section, encoding="unicode") for section in sections
        ]
        self.room = template.text_width(sections[-1]) if sections else TEXT_WIDTH
        self.body: Any = self._document.part
        self.footnotes = self._add_part("footnotes", "")[1]
        self._numbering = self._part("numbering").element
        taken = self._numbering.xpath("*/@w:numId | */@w:abstractNumId")
        self.lists = Lists(manuscript.language, max(map(int, taken), default=0) + 1)
        self.drawings = count(self._last_drawing() + 1)
        self._media: dict[bytes, Part] = {}

    def _last_drawing(self) -> int:
        """The greatest id of a drawing in a template's headers and footers."""
        parts = (one for one in self.body.related_parts.values() if isinstance(one, XmlPart))
        drawings = (one for part in parts for one in part.element.iter(qn("wp:docPr")))
        return max((int(one.get("id", 0)) for one in drawings), default=0)

    def _part(self, kind: str) -> Any:
        try:
            return self.body.part_related_by(getattr(RELATIONSHIP_TYPE, kind.upper()))
        except KeyError:
            return self._add_part(kind, "")[1]

    def _add_part(self, kind: str, content: str) -> tuple[str, Any]:
        tag = {"header": "hdr", "footer": "ftr"}.get(kind, kind)
        package, element = self.body.package, parse_xml(root(f"w:{tag}", content))
        name = package.next_partname(f"/word/{kind}%d.xml") if tag != kind else f"/word/{kind}.xml"
        media_type = getattr(CONTENT_TYPE, f"WML_{kind.upper()}")
        part = XmlPart(PackURI(name), media_type, element, package)
        return self.body.relate_to(part, getattr(RELATIONSHIP_TYPE, kind.upper())), part

    def margin_text(self, kind: str, pages: str, content: str) -> str:
        """Adds a `header` or a `footer` for the `first` or the `default` pages, and refers to it."""
        return f'<w:{kind}Reference w:type="{pages}" r:id="{self._add_part(kind, content)[0]}"/>'

    def picture(self, story: Any, suffix: str, data: bytes) -> str:
        """Adds a picture for the body or the footnotes, and returns its id there."""
        if data not in self._media:
            name = self.body.package.next_partname(f"/word/media/picture%d.{suffix}")
            media_type = f"image/{suffix}{'+xml' * (suffix == 'svg')}"
            self._media[data] = Part(name, media_type, data, self.body.package)
        return str(story.relate_to(self._media[data], RELATIONSHIP_TYPE.IMAGE))

    def web_link(self, story: Any, address: str) -> str:
        """Adds an address, and returns its id."""
        return str(story.relate_to(address, RELATIONSHIP_TYPE.HYPERLINK, is_external=True))

    def saved(self, body: str, footnotes: list[str]) -> bytes:
        """Returns the file with this text. The same note gives the same bytes."""
        ids = self._add_styles()
        old = self._document.element.body
        old.getparent().replace(old, _restyled(parse_xml(root("w:body", body)), ids))
        self.footnotes.element.extend(_restyled(_parsed(_footnotes(footnotes)), ids))
        self._add_numbering(ids)
        self._set_options()
        self._set_properties()
        output = io.BytesIO()
        self._document.save(output)
        return _undated(output)

    def _add_styles(self) -> dict[str, str]:
        """Adds the styles that the document lacks. Returns the id that each of ours has in it."""
        holder = self._document.styles.element
        present = {(one.name_val or "").lower(): one for one in holder.style_lst}
        taken = {one.styleId for one in holder.style_lst}
        ids, added = {}, _parsed("")
        for ours in _parsed("".join(map(Style.xml, note_styles(self.room, self.lists.outlines)))):
            key, theirs = ours.styleId, present.get(ours.name_val.lower())
            if theirs is None:
                ours.styleId = ids[key] = f"Calcnote{key}" if key in taken else key
                added.append(ours)
            else:
                ids[key] = theirs.styleId
                _keep_numbered(theirs, ours)
        holder.extend(_restyled(added, ids))
        return ids

    def _add_numbering(self, ids: dict[str, str]) -> None:
        """Word wants all schemes before all numberings, and a style tied to only one scheme."""
        theirs = self._numbering
        ours = _restyled(_parsed(self.lists.schemes() + self.lists.instances()), ids)
        for tie in ours.xpath(".//w:pStyle"):
            style = self._document.styles.element.get_by_id(tie.val)
            if not set(map(int, style.xpath(".//w:numId/@w:val"))) & {
                *self.lists.outlines.values()
            }:
                tie.getparent().remove(tie)
        place = len(theirs) - len(theirs.xpath("w:num | w:numIdMacAtCleanup"))
        theirs[place:place] = ours

    def _set_options(self) -> None:
        """Word asks to update the fields on opening, since only it knows where its pages break."""
        part = self._part("settings")
        mirrored, alternating = (
            f"<w:{name}/>"
            * bool(part.element.xpath(f"w:{name}[not(@w:val='0' or @w:val='false')]"))
            for name in ("mirrorMargins", "evenAndOddHeaders")
        )
        separators = "".join(f'<w:footnote w:id="{number}"/>' for number in _SEPARATORS)
        has_contents = bool(self._document.element.xpath("//w:sdt"))
        part.rels.clear()
        part.element[:] = _parsed(
            f"{mirrored}<w:autoHyphenation/>{alternating}"
            + setting("updateFields", "true") * has_contents
            + f"<w:footnotePr>{separators}</w:footnotePr>"
            '<w:compat><w:compatSetting w:name="compatibilityMode" '
            'w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>'
            '<m:mathPr><m:mathFont m:val="Cambria Math"/><m:brkBin m:val="repeat"/></m:mathPr>'
        )

    def _set_properties(self) -> None:
        manuscript, facts = self._manuscript, self._document.core_properties
        facts.title = "".join(filter(str.isprintable, " ".join(manuscript.name.split())))[:255]
        author = "".join(filter(str.isprintable, manuscript.title.get("author", "")))
        facts.author = facts.last_modified_by = author[:255]
        facts.created = facts.modified = datetime.datetime.combine(
            manuscript.date(), datetime.time()
        )


def _parsed(content: str) -> Any:
    return parse_xml(root("w:body", content))


def _restyled(element: Any, ids: dict[str, str]) -> Any:
    """A Russian Word gives its styles other ids than ours, though the same names."""
    for naming in element.iter(*_NAMING_A_STYLE):
        naming.set(qn("w:val"), ids[naming.get(qn("w:val"))])
    return element


def _keep_numbered(theirs: Any, ours: Any) -> None:
    """Formulas and tables are numbered by chapter, so a firm's headings need numbers too."""
    if not ours.xpath("w:pPr/w:numPr") or theirs.xpath("w:pPr/w:numPr/w:numId[@w:val != '0']"):
        return
    for heir in theirs.getparent().style_lst:
        if heir.basedOn_val == theirs.styleId and not heir.xpath("w:pPr/w:numPr"):
            heir.get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = 0
    layout = theirs.get_or_add_pPr()
    layout._remove_numPr()
    layout._insert_numPr(ours.pPr.numPr)


def _footnotes(texts: list[str]) -> str:
    rules = (
        f'<w:footnote w:type="{kind}" w:id="{number}"><w:p><w:r><w:{kind}/></w:r></w:p></w:footnote>'
        for number, kind in _SEPARATORS.items()
    )
    own = (f'<w:footnote w:id="{n}">{text}</w:footnote>' for n, text in enumerate(texts, start=1))
    return "".join((*rules, *own))


def _undated(archive: io.BytesIO) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(archive) as source, zipfile.ZipFile(output, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return output.getvalue()
