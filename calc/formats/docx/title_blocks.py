"""Draws the frame that formats/frame.py describes. A title block is a table, so it can be typed in."""

import textwrap
from dataclasses import replace
from itertools import pairwise

from calc.formats.docx.markup import (
    emus,
    field,
    fixed_table,
    paragraph,
    raw_run,
    run,
    setting,
    table_cell,
    twips,
    type_size,
)
from calc.formats.docx.styles import rule
from calc.formats.frame import Frame, FrameField, FramePart
from calc.typeset.boxes import text_width

_POINT = 25.4 / 72
_THICK, _THIN = 12, 4  # eighths of a point
_COUNTERS = {"sheet": "PAGE", "sheets": "NUMPAGES"}


def border_and_strip(frame: Frame, number: int) -> str:
    """Returns the margin's strip as a table placed on the page, and the border as drawing `number`."""
    length = max(box.x + box.width for box in frame.strip.fields)
    turned = [
        replace(box, x=box.y, y=length - box.x - box.width, width=box.height, height=box.width)
        for box in frame.strip.fields
    ]
    place = (
        f'<w:tblpPr w:vertAnchor="page" w:horzAnchor="page" w:tblpX="{twips(frame.strip.x)}" '
        f'w:tblpY="{twips(frame.strip.y - length)}"/>'
    )
    strip = fixed_table("Title Block Table", *_grid(turned, {}, is_turned=True), place=place)
    border = frame.border
    return strip + paragraph(
        "Hairline", _shape(border.x, border.y, border.width, border.height, number)
    )


def _shape(x: float, y: float, width: float, height: float, number: int) -> str:
    size = f'cx="{emus(width)}" cy="{emus(height)}"'
    position = "".join(
        f'<wp:position{axis} relativeFrom="page"><wp:posOffset>{emus(at)}</wp:posOffset></wp:position{axis}>'
        for axis, at in (("H", x), ("V", y))
    )
    return raw_run(
        '<mc:AlternateContent><mc:Choice Requires="wps"><w:drawing>'
        f'<wp:anchor simplePos="0" relativeHeight="{number}" behindDoc="1" locked="0" '
        f'layoutInCell="1" allowOverlap="1"><wp:simplePos x="0" y="0"/>{position}'
        f'<wp:extent {size}/><wp:wrapNone/><wp:docPr id="{number}" name="Frame {number}"/><a:graphic>'
        '<a:graphicData uri="http://schemas.microsoft.com/office/word/2010/wordprocessingShape">'
        f'<wps:wsp><wps:cNvSpPr/><wps:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm>'
        f'<a:prstGeom prst="rect"><a:avLst/></a:prstGeom><a:noFill/><a:ln w="{emus(0.5)}">'
        '<a:solidFill><a:srgbClr val="000000"/></a:solidFill></a:ln></wps:spPr>'
        "<wps:bodyPr/>"
        "</wps:wsp></a:graphicData></a:graphic></wp:anchor></w:drawing></mc:Choice></mc:AlternateContent>"
    )


def title_block(part: FramePart, margin: float, counters: dict[str, int]) -> str:
    """Returns a form as a table. `margin` is the page's left one."""
    return fixed_table("Title Block Table", *_grid(part.fields, counters), indent=part.x - margin)


def _grid(
    fields: list[FrameField], counters: dict[str, int], *, is_turned: bool = False
) -> tuple[list[float], str]:
    """The widths and the rows of a table that is ruled at every edge of the fields."""
    xs = list(pairwise(sorted({edge for box in fields for edge in (box.x, box.x + box.width)})))
    ys = list(pairwise(sorted({edge for box in fields for edge in (box.y, box.y + box.height)})))
    rows = []
    for top, bottom in ys:
        cells = []
        for box in dict.fromkeys(_owner(fields, left, top) for left, _ in xs):
            widths: list[float] = [b - a for a, b in xs if box.x <= a < box.x + box.width]
            own = [span for span in ys if _owner(fields, box.x, span[0]) is box]
            merge = "" if len(own) == 1 else "restart" if own[0][0] == top else "continue"
            shown = replace(box, width=box.height, height=box.width) if is_turned else box
            text = paragraph("Title Block") if merge == "continue" else _text(shown, counters)
            look = _rules(fields, box, own[0][0], own[-1][1])
            look += setting("textDirection", "btLr") * is_turned
            cells.append(table_cell(widths, text, merge, look))
        height = f'<w:trHeight w:val="{twips(bottom - top)}" w:hRule="exact"/>'
        rows.append(f"<w:tr><w:trPr>{height}</w:trPr>{''.join(cells)}</w:tr>")
    return [right - left for left, right in xs], "".join(rows)


def _covers(box: FrameField, x: int, y: int) -> bool:
    return box.x <= x < box.x + box.width and box.y <= y < box.y + box.height


def _owner(fields: list[FrameField], x: int, y: int) -> FrameField:
    """The smallest field at a point."""
    return min((b for b in fields if _covers(b, x, y)), key=lambda b: b.width * b.height)


def _rules(fields: list[FrameField], box: FrameField, top: int, bottom: int) -> str:
    """A side is thick where it parts the inside of a thick field from its outside."""
    left, right = box.x, box.x + box.width
    across = {
        "top": ((left, top), (left, top - 1)),
        "left": ((left, top), (left - 1, top)),
        "bottom": ((left, bottom - 1), (left, bottom)),
        "right": ((right - 1, top), (right, top)),
    }
    sides = ""
    for side, (inner, outer) in across.items():
        is_thick = any(b.thick and _covers(b, *inner) != _covers(b, *outer) for b in fields)
        sides += rule(side, _THICK if is_thick else _THIN)
    return f"<w:tcBorders>{sides}</w:tcBorders>"


def _text(box: FrameField, counters: dict[str, int]) -> str:
    look = type_size(fitting_size(box.text, box.width - 1, box.height - 0.5, box.size))
    if box.counter:
        return paragraph(
            "Title Block", field(_COUNTERS[box.counter], str(counters[box.counter]), look)
        )
    layout = f'<w:ind w:left="{twips(0.6)}"/>{setting("jc", "left")}' * (box.side == "left")
    return paragraph("Title Block", run(box.text, look), layout)


def fitting_size(text: str, width: float, height: float, size: float) -> float:
    """Returns the largest type, up to `size`, in which the text is estimated to fit a box in mm."""
    letter = 0.95 * text_width(text) / max(len(text), 1)
    while text and size > 2:
        letters = max(int(width / (letter * size * _POINT)), 1)
        lines = textwrap.wrap(text, letters, break_long_words=False, break_on_hyphens=False)
        if len(lines) * size * 1.15 * _POINT <= height and all(
            len(one) <= letters for one in lines
        ):
            break
        size -= 0.5
    return size
