"""A solved beam: its scheme with the reactions, and its diagrams with their ordinates."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from calc.engine.steps import Operand, Solved
from calc.figures import parts
from calc.figures.canvas import Canvas, Sheet
from calc.figures.drawing import curve
from calc.printing.beams import Load, OneBeam, solved
from calc.printing.boxes import EQUALS, Glyphs, Row
from calc.printing.symbols import symbol_boxes

_LENGTH, _AMPLITUDE = 132, 10
_MOST_LABELLED = 12  # supports; past that the lettering can't fit

# A number with its symbol and unit if it has them, or (True) its bare digits.
Letterer = Callable[[Operand | Solved, bool], Row]


def beam_sheet(beam: OneBeam, letter: Letterer, titles: dict[str, Row]) -> Sheet:
    canvas = Canvas()
    scale = _LENGTH / beam.length
    _scheme(canvas, beam, scale, letter)
    top = -38.0
    for quantity, unit, sign in (
        ("M", "kN*m", -1),
        ("Q", "kN", 1),
    ):  # M is drawn on the side in tension
        x, y = _samples(beam, quantity)
        heights = sign * y / (np.abs(y).max() or 1) * _AMPLITUDE
        base = top - max(heights.max(), 0) - 6
        points = list(x * scale + 1j * (base + heights))
        curve(canvas, [complex(point) for point in points], base)
        canvas.label_near(titles[quantity], complex(-3, base), -1)
        for index in _ordinates(y, len(beam.supports) <= _MOST_LABELLED):
            row = letter(solved(y[index], unit), True)
            canvas.label_near(row, complex(points[index]), 1j if heights[index] > 0 else -1j)
        top = base + min(heights.min(), 0) - 7
    return canvas.sheet()


def _scheme(canvas: Canvas, beam: OneBeam, scale: float, letter: Letterer) -> None:
    canvas.shape(0.35j, _LENGTH + 0.35j, _LENGTH - 0.35j, -0.35j, fill="solid", style="none")
    spread = [load for load in beam.loads if load.kind == "load"]
    for load in (load for load in beam.loads if load.size.value):
        level = (
            sum(o.start < load.end and load.start < o.end for o in spread[: spread.index(load)])
            if load in spread
            else 0
        )
        _load(canvas, load, scale, letter(load.size, False), level)
    for number, support in enumerate(beam.supports, start=1):
        x = support.place * scale
        at_end = {0: 180, _LENGTH: 0}.get(round(x), 270) if support.kind == "clamp" else 270
        parts.support(
            canvas,
            complex(x),
            at_end,
            "clamp" if support.kind == "clamp" else "pin" if number == 1 else "roller",
        )
        ends = [complex(x, -15), complex(x, -7.5)]
        parts.arrow(canvas, *(ends if support.force.value >= 0 else ends[::-1]), size=2.2)
        if len(beam.supports) <= _MOST_LABELLED:
            canvas.label_near(symbol_boxes(f"R_{number}"), complex(x, -12), 1)
    marks = beam.breaks() if len(beam.breaks()) <= _MOST_LABELLED + 2 else [0, beam.length]
    for start, end in pairwise(marks):
        size = letter(solved(end - start, "mm"), True)
        parts.dimension(canvas, complex(start * scale, -17), complex(end * scale, -17), size, -7)
    if len(marks) > 2:
        whole = (*symbol_boxes("L"), EQUALS, *letter(solved(beam.length, "mm"), False))
        parts.dimension(canvas, -24j, _LENGTH - 24j, whole, -8)


def _load(canvas: Canvas, load: Load, scale: float, label: Row, level: int) -> None:
    """A negative load is drawn in its positive direction, with its sign in the label."""
    start = complex(load.start * scale, 0.4)
    if load.kind == "load":
        parts.load(canvas, start + 11j * level, complex(load.end * scale, 0.4 + 11 * level), label)
    elif load.kind == "force":
        parts.force(canvas, start, 270, label, at_head=True)
    else:
        parts.moment(canvas, start, label)


def _samples(beam: OneBeam, quantity: str) -> tuple[np.ndarray, np.ndarray]:
    xs, ys = [], []
    for start, end in pairwise(beam.breaks()):
        ends = beam.along("Q", np.array([start]))[0], beam.along("Q", np.array([end]), left=True)[0]
        peak = (
            [start + (end - start) * ends[0] / (ends[0] - ends[1])] if ends[0] * ends[1] < 0 else []
        )
        x = np.unique([*np.linspace(start, end, 17), *peak])
        xs.append(x)
        ys.append(np.append(beam.along(quantity, x[:-1]), beam.along(quantity, x[-1:], left=True)))
    return np.concatenate(xs), np.concatenate(ys)


def _ordinates(y: np.ndarray, every: bool) -> list[int]:
    """The middle of each peak or plateau of the magnitude."""
    size = np.abs(y).max()
    if not every or not size:
        return [int(np.abs(y).argmax())] if size else []
    levels = np.round(y / size, 9)
    starts = np.flatnonzero(np.diff(levels, prepend=np.inf))
    ends = np.append(starts[1:], len(y))
    runs = np.concatenate([[0], levels[starts], [0]])
    sign = np.sign(runs[1:-1])
    peaks = (sign * (runs[1:-1] - runs[:-2]) > 0) & (sign * (runs[1:-1] - runs[2:]) > 0)
    return [int(index) for index in ((starts + ends - 1) // 2)[peaks & (np.abs(runs[1:-1]) > 1e-6)]]


def diagram_title(symbol: str, unit: str) -> Row:
    return (*symbol_boxes(symbol), Glyphs(f", {unit}"))
