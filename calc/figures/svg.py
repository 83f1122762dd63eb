"""Renders a sketch as SVG with matplotlib. Lettering becomes outlines, so no format needs a font.

Unseen text lies over the outlines, so that a PDF's search finds it.
"""

import io
import re
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.font_manager import FontProperties, get_font
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path as Outline
from matplotlib.textpath import TextToPath
from matplotlib.transforms import Affine2D

from calc.figures.canvas import EM, MARGIN, Lettering, Sketch, Stroke
from calc.problems import refusal
from calc.typeset import boxes
from calc.typeset.boxes import Row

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
_Renderer: Any = RendererSVG  # matplotlib gives it no types
_POINTS = 72 / 25.4  # in a millimetre
_SCRIPT, _RISE = 0.72, 0.38  # an index's size, and how far a power is raised
_POWERS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_NO_METADATA = dict.fromkeys(("Date", "Creator", "Format", "Type"))


def render(sketch: Sketch) -> bytes:
    """Returns the sketch as SVG. It uses no `Figure`, which would import every kind of axes."""
    low, size = sketch.bounds()[0], sketch.paper_size() * _POINTS
    paper = Affine2D().translate(MARGIN - low.real, MARGIN - low.imag).scale(_POINTS)
    output = io.StringIO()
    with matplotlib.rc_context():
        matplotlib.rcParams.update(_settings())
        renderer = _Renderer(size.real, size.imag, output, metadata=_NO_METADATA)
        Rectangle((0, 0), size.real, size.imag, facecolor="white", linewidth=0).draw(renderer)
        for stroke in sketch.strokes:
            _stroke(stroke, paper).draw(renderer)
        for lettering in sketch.letterings:
            outline = _lettered(lettering)
            PathPatch(outline, transform=paper, facecolor="black", linewidth=0).draw(renderer)
        renderer.finalize()
    texts = "".join(_unseen(lettering, paper, size.imag) for lettering in sketch.letterings)
    return output.getvalue().replace("</svg>", f"{texts}</svg>").encode()


def _unseen(lettering: Lettering, paper: Any, height: float) -> str:
    x, y = paper.transform((lettering.centre.real, lettering.centre.imag))
    place = f"translate({x:.1f} {height - y:.1f}) rotate({-90 * lettering.upright})"
    size = EM * _POINTS
    text = escape(boxes.plain_text(lettering.row).replace("_", "").replace("\u00a0", " "))
    return (
        f'<text transform="{place}" y="{size / 4:.1f}" font-size="{size * 0.9:.1f}" '
        f'font-family="Libertinus Serif" text-anchor="middle" fill-opacity="0">{text}</text>'
    )


@cache
def _settings() -> Any:
    """The defaults, whatever the user's own are. Asking for the backend would start pyplot."""
    known = matplotlib.rcParamsDefault
    defaults = {key: known[key] for key in known if key != "backend"}
    return defaults | {"svg.hashsalt": "calcnote", "hatch.linewidth": 0.3, "path.simplify": False}


def _stroke(stroke: Stroke, paper: Any) -> PathPatch:
    outline = Outline([(p.real, p.imag) for p in stroke.points], closed=stroke.fill is not None)
    look = {"facecolor": "none", "edgecolor": "black"} | _LINES[stroke.style]
    look |= _FILLS.get(stroke.fill, {})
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
            below, end_below = _set(box.below, size * _SCRIPT, x, y - 0.2 * size)
            above, end_above = _set(box.above, size * _SCRIPT, x, y + _RISE * size)
            outlines, x = outlines + base + below + above, max(end_below, end_above)
        elif isinstance(box, boxes.Link | boxes.Fenced):
            marks = [boxes.Glyphs(mark) for mark in getattr(box, "marks", "")]
            inner, x = _set((*marks[:1], *box.body, *marks[1:]), size, x, y)
            outlines += inner
        else:
            is_italic = isinstance(box, boxes.Glyphs) and box.style == "italic"
            for text, scale, rise in _runs(boxes.plain_text((box,))):
                outline, advance = _word(text, is_italic)
                placed = Affine2D().scale(size * scale).translate(x, y + rise * size)
                outlines.append(outline.transformed(placed))
                x += advance * size * scale
    return outlines, x


def _runs(text: str) -> list[tuple[str, float, float]]:
    """The text's parts, each with its size and rise. The font lacks most raised digits."""
    lowered = str.maketrans(_POWERS, "0123456789−+")
    return [
        (run.translate(lowered), _SCRIPT, _RISE) if index % 2 else (run, 1, 0)
        for index, run in enumerate(re.split(f"([{_POWERS}]+)", text))
    ]


@cache
def _word(text: str, italic: bool) -> tuple[Outline, float]:
    name = "STIXGeneralItalic.ttf" if italic else "STIXGeneral.ttf"
    file = Path(matplotlib.get_data_path(), "fonts", "ttf", name)
    font, setter = FontProperties(fname=file, size=TextToPath.FONT_SCALE), _setter()
    text = re.sub(r"\s", " ", text)
    if lacking := next((char for char in text if not get_font(file).get_char_index(ord(char))), ""):
        if italic:
            return _word(text, False)
        raise refusal("no_glyph", char=lacking, code=f"U+{ord(lacking):04X}")
    vertices, codes = setter.get_text_path(font, text, ismath=False)
    # The bars make leading and trailing spaces count.
    barred, bars = (
        setter.get_text_width_height_descent(t, font, ismath=False)[0] for t in (f"|{text}|", "||")
    )
    outline = Outline(vertices, codes) if len(codes) else Outline([(0, 0)], [Outline.MOVETO])
    scale = 1 / font.get_size()
    return outline.transformed(Affine2D().scale(scale)), (barred - bars) * scale


@cache
def _setter() -> TextToPath:
    return TextToPath()
