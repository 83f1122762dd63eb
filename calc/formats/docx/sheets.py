"""Sets the text on its sheets: the title page, the contents, and each section's headers and footers."""

from calc.formats.docx.markup import (
    TAB,
    field,
    field_edges,
    fixed_table,
    link_to,
    paragraph,
    raw_run,
    run,
    setting,
    table_cell,
    twips,
    type_size,
)
from calc.formats.docx.package import Package
from calc.formats.docx.references import References
from calc.formats.docx.title_blocks import border_and_strip, fitting_size, title_block
from calc.formats.frame import HEADER_WIDTHS, frame_of, has_cover, header_of, opening_lines
from calc.formats.pdf.compiling import page_numbers
from calc.formats.writer import contents
from calc.note.manuscript import Manuscript

_FRAMED = {"top": 12, "right": 10, "bottom": 24, "left": 25, "header": 6, "footer": 4.4}  # mm
_PLAIN = {"top": 15, "right": 13, "bottom": 18, "left": 22, "header": 10, "footer": 10}
_NEW_PAGE = "<w:pageBreakBefore/>"


class Sheets:
    """Writes what surrounds a document's text."""

    def __init__(self, manuscript: Manuscript, package: Package, references: References) -> None:
        self._manuscript, self._package, self._references = manuscript, package, references
        self._has_cover = has_cover(manuscript)
        # Only Word can tell where its pages break. Until it does, the PDF's numbers stand in.
        is_counted = self._has_cover or manuscript.frame
        self._pages, self._last_page = page_numbers(manuscript) if is_counted else ([], 1)

    def around(self, text: str) -> str:
        """Returns the document's whole body."""
        firm = self._package.firm_sections
        if not self._has_cover:
            return self._opening() + text + (firm[-1] if firm else self._section())
        if not firm:
            first, last = self._title_section(), self._section()
            return (
                self._title_page()
                + paragraph("Hairline", "", first)
                + self._contents()
                + text
                + last
            )
        title_page = self._title_page() + self._place()
        if len(firm) == 1:
            return title_page + self._contents(_NEW_PAGE) + text + firm[0]
        return title_page + paragraph("Hairline", "", firm[0]) + self._contents() + text + firm[-1]

    def _opening(self) -> str:
        lines = opening_lines(self._manuscript, is_bare=bool(self._package.firm_sections))
        under = "".join(paragraph("Subtitle", run(line)) for line in lines)
        return paragraph("Title", run(self._manuscript.name)) + under

    def _title_page(self) -> str:
        manuscript, title, say = self._manuscript, self._manuscript.title, self._manuscript.say
        lines = (
            ("Organisation", title.get("organisation", ""), 14, 14),
            ("Text", f"{say('client')}: {title['client']}" if title.get("client") else "", 12, 12),
            ("Object", title.get("object", ""), 26, 15),
            ("Text", say("kind_of_document").upper(), 10, 12),
            ("Title", manuscript.name, 30, 20),
            ("Code", title.get("code", ""), 12, 15),
        )
        page = [
            paragraph(f"Cover {style}", self._fitted(text, height, size))
            for style, text, height, size in lines
        ]
        line = raw_run("<w:tab/>", setting("u", "single"))
        for index, (post, name) in enumerate(manuscript.signers()):
            layout = '<w:spacing w:before="1800"/>' * (index == 0)
            page.append(
                paragraph("Cover Signature", run(post) + TAB + line + run(f" {name}"), layout)
            )
        return "".join(page)

    def _place(self) -> str:
        city, year = self._manuscript.title.get("city", ""), self._manuscript.date().year
        return paragraph("Cover Place", run(f"{city} {year}".strip()))

    def _fitted(self, text: str, height: float, size: float) -> str:
        fitting = fitting_size(text, self._package.room - 5, height, size)
        return run(text, type_size(fitting) if fitting < size else "")

    def _contents(self, layout: str = "") -> str:
        entries = contents(self._manuscript.tree)
        opening, ending = field_edges('TOC \\o "1-2" \\h \\z \\u')
        lines = [paragraph("TOC Heading", run(self._manuscript.say("contents")), layout)]
        for (depth, anchor, number, name), page in zip(entries, self._pages, strict=True):
            bookmark = self._references.heading_name(anchor)
            text = (
                run(f"{number} {name}".strip()) + TAB + field(f"PAGEREF {bookmark} \\h", str(page))
            )
            lines.append(paragraph(f"toc {depth}", opening + link_to(bookmark, text)))
            opening = ""
        lines.append(paragraph("Hairline", opening + ending))
        kind = f"<w:docPartObj>{setting('docPartGallery', 'Table of Contents')}</w:docPartObj>"
        return (
            f"<w:sdt><w:sdtPr>{kind}</w:sdtPr><w:sdtContent>{''.join(lines)}</w:sdtContent></w:sdt>"
        )

    def _title_section(self) -> str:
        add = self._package.margin_text
        return self._page(
            add("header", "default", self._border()) + add("footer", "default", self._place())
        )

    def _border(self) -> str:
        if not self._manuscript.frame:
            return paragraph("header")
        return border_and_strip(frame_of(self._manuscript), next(self._package.drawings))

    def _section(self) -> str:
        add, first = self._package.margin_text, 1 + self._has_cover
        if not self._manuscript.frame:
            name = self._manuscript.title.get("code") or self._manuscript.name
            footer = paragraph("footer", run(name) + TAB + field("PAGE", str(first)))
            return self._page(
                add("header", "default", self._header()) + add("footer", "default", footer)
            )
        frame, parts = frame_of(self._manuscript), ""
        for pages, form, sheet in (
            ("first", frame.form_5, first),
            ("default", frame.form_6, first + 1),
        ):
            block = title_block(form, _FRAMED["left"], {"sheet": sheet, "sheets": self._last_page})
            parts += add("header", pages, self._border())
            parts += add("footer", pages, paragraph("Gap") + block + paragraph("Hairline"))
        return self._page(parts, "<w:titlePg/>")

    def _header(self) -> str:
        if not (facts := header_of(self._manuscript)):
            return paragraph("header")
        cells = "".join(
            table_cell(
                [width],
                paragraph("header", run(caption, type_size(7)))
                + paragraph("header", run(text, type_size(fitting_size(text, width - 3, 6, 10)))),
            )
            for (caption, text), width in zip(facts, HEADER_WIDTHS, strict=True)
        )
        table = fixed_table("Note Table", list(HEADER_WIDTHS), f"<w:tr>{cells}</w:tr>")
        return table + paragraph("header")

    def _page(self, references: str, more: str = "") -> str:
        margins = _FRAMED if self._manuscript.frame else _PLAIN
        sides = "".join(f' w:{side}="{twips(size)}"' for side, size in margins.items())
        paper = f'<w:pgSz w:w="{twips(210)}" w:h="{twips(297)}"/><w:pgMar{sides} w:gutter="0"/>'
        return f"<w:sectPr>{references}{paper}{more}</w:sectPr>"
