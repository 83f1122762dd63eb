"""Renders a sheet as SVG with matplotlib. Lettering becomes outlines, so no format needs a font."""

import io
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline
from matplotlib.textpath import TextToPath
from matplotlib.transforms import Affine2D

from calc.figures.canvas import EM, MARGIN, Lettering, Sheet, Stroke
from calc.printing import boxes
from calc.printing.boxes import Row

_LINES: dict[str, dict[str, Any]] = {
    "thick": {"linewidth": 1.0},
    "thin": {"linewidth": 0.4},
    "dashed": {"linewidth": 0.5, "linestyle": (0, (7, 4))},
    "axis": {"linewidth": 0.45, "linestyle": (0, (18, 4, 2, 4))},
    "long": {"linewidth": 1.0, "linestyle": (0, (6, 2.5))},
    "dotted": {"linewidth": 1.0, "linestyle": (0, (1.5, 2))},
    "grid": {"linewidth": 0.3, "edgecolor": "0.75"},
    "none": {"linewidth": 0},
}
_FILLS: dict[str | None, dict[str, Any]] = {
    "white": {"facecolor": "white"},
    "shade": {"facecolor": "0.87"},
    "solid": {"facecolor": "black"},
    "hatch": {"hatch": "////"},
    "ordinates": {"hatch": "||||"},
}
_SETTINGS: Any = {"svg.hashsalt": "calcnote", "hatch.linewidth": 0.3, "path.simplify": False}


def render(sheet: Sheet) -> bytes:
    low, size = sheet.bounds()[0], sheet.paper_size()
    with matplotlib.rc_context(matplotlib.rcParamsDefault | _SETTINGS):
        figure = Figure(figsize=(size.real / 25.4, size.imag / 25.4))
        paper = (
            Affine2D().translate(MARGIN - low.real, MARGIN - low.imag).scale(1 / 25.4)
            + figure.dpi_scale_trans
        )
        for stroke in sheet.strokes:
            figure.add_artist(_stroke(stroke, paper))
        for lettering in sheet.letterings:
            figure.add_artist(
                PathPatch(_lettered(lettering), transform=paper, facecolor="black", linewidth=0)
            )
        output = io.BytesIO()
        figure.savefig(
            output, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    return output.getvalue()


def _stroke(stroke: Stroke, paper: Any) -> PathPatch:
    outline = Outline([(p.real, p.imag) for p in stroke.points], closed=stroke.fill is not None)
    look = (
        {"facecolor": "none", "edgecolor": "black"}
        | _LINES[stroke.style]
        | _FILLS.get(stroke.fill, {})
    )
    return PathPatch(outline, transform=paper, joinstyle="round", **look)


def _lettered(lettering: Lettering) -> Outline:
    outlines, length = _set(lettering.row, 1)
    placed = Affine2D().translate(-length / 2, -0.25).scale(EM).rotate_deg(90 * lettering.upright)
    placed.translate(lettering.centre.real, lettering.centre.imag)
    return Outline.make_compound_path(*outlines).transformed(placed)


def _set(row: Row, size: float, x: float = 0, y: float = 0) -> tuple[list[Outline], float]:
    """The row's outlines from a point on, and where they end."""
    outlines: list[Outline] = []
    for box in row:
        if isinstance(box, boxes.Scripts):
            base, x = _set(box.base, size, x, y)
            below, end_below = _set(box.below, size * 0.72, x, y - 0.2 * size)
            above, end_above = _set(box.above, size * 0.72, x, y + 0.38 * size)
            outlines, x = outlines + base + below + above, max(end_below, end_above)
        elif isinstance(box, boxes.Link | boxes.Fenced):
            marks = [boxes.Glyphs(mark) for mark in getattr(box, "marks", "")]
            inner, x = _set((*marks[:1], *box.body, *marks[1:]), size, x, y)
            outlines += inner
        else:
            outline, advance = _word(
                boxes.plain_text((box,)), getattr(box, "style", "") == "italic"
            )
            outlines.append(outline.transformed(Affine2D().scale(size).translate(x, y)))
            x += advance * size
    return outlines, x


@cache
def _word(text: str, italic: bool) -> tuple[Outline, float]:
    file = Path(matplotlib.get_data_path(), "fonts", "ttf", f"STIXGeneral{'Italic' * italic}.ttf")
    font, setter = FontProperties(fname=file, size=TextToPath.FONT_SCALE), _setter()
    text = text.replace("\u00a0", " ")
    vertices, codes = setter.get_text_path(font, text, ismath=False)
    # The bars make leading and trailing spaces count.
    barred, bars = (
        setter.get_text_width_height_descent(t, font, ismath=False)[0] for t in (f"|{text}|", "||")
    )
    outline = Outline(vertices, codes) if len(codes) else Outline([(0, 0)], [Outline.MOVETO])
    return outline.transformed(Affine2D().scale(1 / font.get_size())), (
        barred - bars
    ) / font.get_size()


@cache
def _setter() -> TextToPath:
    return TextToPath()
