"""Gives Pandoc's plain document the page, the styles and the table rules of a note."""

import datetime
import io
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from docx import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor
from docx.table import Table

from calc.formats.columns import TableLayout
from calc.formats.frame import TEXT_WIDTH

_FONT = "Times New Roman"
_ALIGNMENTS = {"l": Align.LEFT, "c": Align.CENTER, "r": Align.RIGHT}
_FILLS = {
    "used": "EDEDED",
    "fail": "F6D9D6",
    "open": "FBEFCF",
    "warning": "FBEFCF",
    "invalid": "E0E0E0",
}
_PROSE = {"first_line_indent": Mm(12.5), "alignment": Align.JUSTIFY}
_CENTRED, _KEPT = {"alignment": Align.CENTER}, {"keep_with_next": True}
# A style's size, whether it is bold, its space before and after, and the rest of its format.
_STYLES: dict[str, tuple[float, bool, float, float, dict[str, Any]]] = {
    "Normal": (11, False, 0, 4, {}),
    "Body Text": (11, False, 0, 4, _PROSE),
    "First Paragraph": (11, False, 0, 4, _PROSE),
    "Compact": (10, False, 1, 1, {"first_line_indent": 0, "alignment": Align.LEFT}),
    "Heading 1": (14, True, 16, 8, _KEPT),
    "Heading 2": (12, True, 12, 6, _KEPT),
    "Heading 3": (11, True, 10, 4, _KEPT),
    "Rubric": (11, True, 10, 4, _KEPT),
    "Title": (18, True, 24, 12, _CENTRED),
    "Cover": (12, False, 12, 6, _CENTRED),
    "Cover Object": (14, False, 130, 6, _CENTRED),
    "Cover Code": (14, False, 6, 130, _CENTRED),
    "Signature": (12, False, 8, 8, {"alignment": Align.RIGHT}),
    "Contents Heading": (14, True, 0, 8, {"page_break_before": True}),
    "Contents 1": (11, False, 2, 0, {}),
    "Contents 2": (11, False, 0, 0, {"left_indent": Mm(6)}),
    "Lead": (11, False, 6, 2, _KEPT),
    "Plain": (11, False, 4, 4, {}),
    "Case": (9.5, False, 2, 0, _KEPT),
    "Formula": (11, False, 2, 2, {}),
    "Formula Number": (11, False, 4, 2, {"alignment": Align.RIGHT}),
    "Where": (10.5, False, 2, 0, {}),
    "Where Next": (10.5, False, 0, 0, {"left_indent": Mm(6.5)}),
    "Table Caption": (11, False, 8, 3, _KEPT),
    "After Table": (4, False, 0, 0, {}),
    "Figure": (11, False, 8, 2, _CENTRED | _KEPT),
    "Image Caption": (11, False, 2, 10, _CENTRED),
}


def styled(
    plain: bytes,
    tables: list[TableLayout | None],
    name: str,
    title: Mapping[str, str],
    date: datetime.date,
) -> bytes:
    """Returns Pandoc's file with a note's styles, page and properties."""
    document: Any = Document(io.BytesIO(plain))
    _set_styles(document)
    _set_page(document.sections[0], title.get("code", ""))
    body = document.element.body
    for element, grid in zip(body.iter(qn("w:tbl")), tables, strict=True):
        _set_table(element, grid, document)
    for formula in body.iter(qn("m:oMathPara")):
        for alignment in formula.iter(qn("m:jc")):
            alignment.set(qn("m:val"), "left")
    for pair in pairwise(document.paragraphs):
        if [paragraph.style.name.startswith("Contents") for paragraph in pair] == [True, False]:
            pair[1].paragraph_format.page_break_before = True
    facts = document.core_properties
    facts.title, facts.author = name[:255], title.get("author", "")[:255]
    facts.created = facts.modified = datetime.datetime.combine(date, datetime.time())
    output = io.BytesIO()
    document.save(output)
    return output.getvalue()


def _set_styles(document: Any) -> None:
    for style in document.styles:
        if style.name == "Hyperlink":
            style.font.color.rgb = RGBColor(0, 0, 0)
        if style.name not in _STYLES:
            continue
        size, bold, before, after, layout = _STYLES[style.name]
        for fonts in style.element.findall(f".//{qn('w:rFonts')}"):
            fonts.getparent().remove(fonts)
        font = style.font
        font.name, font.size, font.color.rgb = _FONT, Pt(size), RGBColor(0, 0, 0)
        font.bold, font.italic = bold, False
        plain = {
            "first_line_indent": 0,
            "alignment": Align.LEFT,
            "space_before": Pt(before),
            "space_after": Pt(after),
        }
        for setting, value in (plain | layout).items():
            setattr(style.paragraph_format, setting, value)


def _set_page(section: Any, code: str) -> None:
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin, section.right_margin = Mm(25), Mm(210 - 25 - TEXT_WIDTH)
    section.top_margin, section.bottom_margin = Mm(15), Mm(22)
    section.header_distance = section.footer_distance = Mm(10)
    section.gutter = 0
    section.different_first_page_header_footer = True
    footer = section.footer.paragraphs[0]
    footer.alignment = Align.RIGHT
    footer.add_run(f"{code}    ")
    footer._p.append(
        parse_xml(
            f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>2</w:t></w:r></w:fldSimple>'
        )
    )


def _set_table(element: Any, grid: TableLayout | None, document: Any) -> None:

    table = Table(element, document)
    widths = grid.widths if grid else [TEXT_WIDTH - 16, 16]
    table.autofit = False
    size = element.tblPr.find(qn("w:tblW"))
    size.set(qn("w:type"), "dxa")
    size.set(qn("w:w"), str(Mm(TEXT_WIDTH).twips))
    for column, width in zip(table.columns, widths, strict=False):
        column.width = Mm(width)
    for row in table.rows:
        row._tr.get_or_add_trPr().insert(0, parse_xml(f"<w:cantSplit {nsdecls('w')}/>"))
    if grid:
        sides = ("top", "left", "bottom", "right", "insideH", "insideV")
        rules = "".join(f'<w:{side} w:val="single" w:sz="4" w:color="000000"/>' for side in sides)
        element.tblPr.find(qn("w:tblLayout")).addprevious(
            parse_xml(f"<w:tblBorders {nsdecls('w')}>{rules}</w:tblBorders>")
        )
        _set_cells(table, grid)


def _set_cells(table: Any, grid: TableLayout) -> None:
    for number, (row, entries) in enumerate(zip(table.rows, grid.cells, strict=True)):
        cells, is_head = row.cells, number < grid.head_rows
        for column, entry in entries:
            alignment = "c" if is_head else grid.alignments[column]
            _set_text(cells[column], alignment, grid.font_size, is_head=is_head)
            for name in _FILLS.keys() & entry["classes"]:
                shade = f'<w:shd {nsdecls("w")} w:val="clear" w:fill="{_FILLS[name]}"/>'
                cells[column]._tc.get_or_add_tcPr().append(parse_xml(shade))


def _set_text(cell: Any, alignment: str, size: float, *, is_head: bool) -> None:
    for paragraph in cell.paragraphs:
        paragraph.style, paragraph.alignment = "Compact", _ALIGNMENTS[alignment]
        paragraph.paragraph_format.keep_with_next = is_head or None
        for run in paragraph.runs:
            run.bold = run.bold or is_head or None
            run.font.size = Pt(round(size * 2) / 2)  # Word counts in half points
