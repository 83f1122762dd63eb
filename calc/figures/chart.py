"""A line chart that reads in black and white: each line has its own dash."""

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby

from calc.figures import parts
from calc.figures.canvas import Canvas, Lettering, Point, Sketch, beside
from calc.typeset.boxes import Glyphs, Row

_SIZE = complex(105, 55)
_STYLES = ("thick", "long", "dotted", "axis", "thin", "dashed")
MOST_SERIES = len(_STYLES)


@dataclass(frozen=True)
class Series:
    """A labelled line of a chart."""

    label: Row
    points: Sequence[Point]  # NaN breaks the line


def chart_sheet(
    series: Sequence[Series],
    marks: Sequence[Series],
    titles: tuple[Row, Row],
    number: Callable[[float], str],
) -> Sketch:
    """Draws the series over a grid. `marks` are single points, the project's own."""
    points = [p for one in (*series, *marks) for p in one.points if cmath.isfinite(p)] or [0j]
    xs, ys = _ticks([p.real for p in points]), _ticks([0, *(p.imag for p in points)])

    def on_paper(point: Point) -> Point:
        shares = (point.real - xs[0]) / (xs[-1] - xs[0]), (point.imag - ys[0]) / (ys[-1] - ys[0])
        return complex(shares[0] * _SIZE.real, shares[1] * _SIZE.imag)

    canvas = Canvas()
    _axes(canvas, [(on_paper(complex(x, ys[0])), number(x)) for x in xs], 1j * _SIZE.imag)
    _axes(canvas, [(on_paper(complex(xs[0], y)), number(y)) for y in ys], complex(_SIZE.real))
    canvas.shape(0, _SIZE.real, _SIZE, 1j * _SIZE.imag, style="thin")
    canvas.label(Lettering(titles[0], complex(_SIZE.real / 2, -8)))
    canvas.label(beside(titles[1], complex(0, _SIZE.imag + 2), 1j))
    for index, one in enumerate(series):
        _series(canvas, one, index, on_paper)
    for mark in marks:
        parts.circle(canvas, on_paper(mark.points[0]), 0.9, fill="solid")
        canvas.label_near(mark.label, on_paper(mark.points[0]), (1 - 1j) / math.sqrt(2))
    return canvas.sketch()


def _series(canvas: Canvas, series: Series, index: int, on_paper: Callable[[Point], Point]) -> None:
    for is_known, run in groupby(series.points, cmath.isfinite):
        if is_known:
            canvas.line(*map(on_paper, run), style=_STYLES[index])
    if series.label:
        sample = complex(_SIZE.real + 4, _SIZE.imag - 2 - 5.5 * index)
        canvas.line(sample, sample + 10, style=_STYLES[index])
        canvas.label(beside(series.label, sample + 10, 1))


def _axes(canvas: Canvas, ticks: list[tuple[Point, str]], across: Point) -> None:
    for point, text in ticks:
        canvas.line(point, point + across, style="grid")
        canvas.label(beside((Glyphs(text),), point, -across / abs(across)))


def _ticks(values: list[float]) -> list[float]:
    low, high = min(values), max(values)
    span = high - low or abs(high) or 1
    power = 10.0 ** math.floor(math.log10(span / 8))
    step = next(k * power for k in (1, 2, 5, 10) if span / (k * power) <= 8)
    first = math.floor(low / step + 1e-9)
    last = max(math.ceil(high / step - 1e-9), first + 1)
    return [index * step for index in range(first, last + 1)]
