"""Small pieces of WordprocessingML. All text passes through `escaped`, so it can't become markup."""

import re
from html import escape

NAMESPACES = {
    "w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main",
    "m": "http://schemas.openxmlformats.org/officeDocument/2006/math",
    "r": "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
    "wp": "http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing",
    "a": "http://schemas.openxmlformats.org/drawingml/2006/main",
    "pic": "http://schemas.openxmlformats.org/drawingml/2006/picture",
    "mc": "http://schemas.openxmlformats.org/markup-compatibility/2006",
    "wps": "http://schemas.microsoft.com/office/word/2010/wordprocessingShape",
    "asvg": "http://schemas.microsoft.com/office/drawing/2016/SVG/main",
}
TAB, KEEP = "<w:r><w:tab/></w:r>", "<w:keepNext/>"
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def escaped(text: str) -> str:
    """Returns the text as it may stand in an element or an attribute."""
    return escape(_NOT_XML.sub("", text))


def root(tag: str, content: str) -> str:
    """Returns an element that declares all our namespaces."""
    declared = "".join(f' xmlns:{prefix}="{name}"' for prefix, name in NAMESPACES.items())
    return f"<{tag}{declared}>{content}</{tag}>"


def twips(millimetres: float) -> int:
    """Converts to twentieths of a point, which measure text."""
    return round(millimetres * 1440 / 25.4)


def emus(millimetres: float) -> int:
    """Converts to the units that measure drawings."""
    return max(round(millimetres * 36000), 1)


def setting(name: str, value: object) -> str:
    """Returns a property that has one value."""
    return f'<w:{name} w:val="{value}"/>'


def type_size(points: float) -> str:
    """Returns the property of a type size, which Word counts in half points."""
    return setting("sz", max(int(points * 2), 2))


def style_id(name: str) -> str:
    """Returns the id of one of our styles."""
    return name.title().replace(" ", "")


def run(text: str, look: str = "") -> str:
    """Returns text with the run properties `look`."""
    content = f'<w:t xml:space="preserve">{escaped(text)}</w:t>'
    return raw_run(content, look) if text else ""


def raw_run(content: str, look: str = "") -> str:
    """Returns a run of ready elements."""
    return f"<w:r>{f'<w:rPr>{look}</w:rPr>' if look else ''}{content}</w:r>"


def paragraph(style: str, content: str = "", layout: str = "") -> str:
    """Returns a paragraph in a named style, with the further properties `layout`."""
    return f"<w:p><w:pPr>{setting('pStyle', style_id(style))}{layout}</w:pPr>{content}</w:p>"


def field_edges(code: str, look: str = "") -> tuple[str, str]:
    """Returns what stands before and after a field's stored value. `code` is never a user's text."""
    begin, separate, end = (
        raw_run(f'<w:fldChar w:fldCharType="{kind}"/>', look)
        for kind in ("begin", "separate", "end")
    )
    instruction = raw_run(f'<w:instrText xml:space="preserve"> {code} </w:instrText>', look)
    return begin + instruction + separate, end


def field(code: str, value: str, look: str = "") -> str:
    """Returns a field with its present value."""
    opening, ending = field_edges(code, look)
    return opening + run(value, look) + ending


def link_to(bookmark: str, content: str) -> str:
    """Returns runs as a link inside the document."""
    return f'<w:hyperlink w:anchor="{bookmark}">{content}</w:hyperlink>'


def tab_stops(*stops: tuple[str, float], leader: str = "none") -> str:
    """Returns the property of tab stops, each a side and a place in mm."""
    tabs = (
        f'<w:tab w:val="{side}" w:leader="{leader}" w:pos="{twips(at)}"/>' for side, at in stops
    )
    return f"<w:tabs>{''.join(tabs)}</w:tabs>"


def fixed_table(
    style: str, widths: list[float], rows: str, indent: float = 0, place: str = ""
) -> str:
    """Returns a table whose columns keep these widths in mm. One with a `place` floats."""
    columns = "".join(f'<w:gridCol w:w="{twips(width)}"/>' for width in widths)
    return (
        f"<w:tbl><w:tblPr>{setting('tblStyle', style_id(style))}{place}"
        f'<w:tblW w:w="{sum(map(twips, widths))}" w:type="dxa"/>'
        f'<w:tblInd w:w="{twips(indent)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
        f"</w:tblPr><w:tblGrid>{columns}</w:tblGrid>{rows}</w:tbl>"
    )


def table_cell(widths: list[float], content: str, merge: str = "", look: str = "") -> str:
    """Returns a cell over columns of these widths. `merge` is `restart` or `continue` down the rows."""
    size = f'<w:tcW w:w="{sum(map(twips, widths))}" w:type="dxa"/>'
    spans = setting("gridSpan", len(widths)) if widths[1:] else ""
    spans += setting("vMerge", merge) if merge else ""
    return (
        f"<w:tc><w:tcPr>{size}{spans}{look}{setting('vAlign', 'center')}</w:tcPr>{content}</w:tc>"
    )
