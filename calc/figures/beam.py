"""A solved beam: its scheme with the reactions, and its diagrams with their ordinates."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from calc.derivation.beams import Load, OneBeam, Support, solved
from calc.derivation.step import Operand, Solved
from calc.figures import parts
from calc.figures.canvas import Canvas, Sketch
from calc.typeset.boxes import EQUALS, Glyphs, Row
from calc.typeset.symbols import symbol_boxes

DIAGRAM_UNITS = {"M": "kN*m", "Q": "kN"}
_LENGTH, _AMPLITUDE = 132, 10
_MOST_LABELLED = 12  # supports; past that the lettering can't fit

# A number with its symbol and unit if it has them, or (True) its bare digits.
_Letterer = Callable[[Operand | Solved, bool], Row]


def beam_sheet(beam: OneBeam, letter: _Letterer, titles: dict[str, Row]) -> Sketch:
    """Draws the scheme, and under it the diagrams of `DIAGRAM_UNITS` with their `titles`."""
    canvas = Canvas()
    scale = _LENGTH / beam.length
    _scheme(canvas, beam, scale, letter)
    top = -38.0
    for quantity, unit in DIAGRAM_UNITS.items():
        x, y = _samples(beam, quantity)
        sign = -1 if quantity == "M" else 1  # M is drawn on the side in tension
        heights = sign * y / (np.abs(y).max() or 1) * _AMPLITUDE
        base = top - max(heights.max(), 0) - 6
        points = list(x * scale + 1j * (base + heights))
        parts.curve(canvas, [complex(point) for point in points], base)
        canvas.label_near(titles[quantity], complex(-3, base), -1)
        for index in _ordinates(y, len(beam.supports) <= _MOST_LABELLED):
            row = letter(solved(y[index], unit), True)
            canvas.label_near(row, complex(points[index]), 1j if heights[index] > 0 else -1j)
        top = base + min(heights.min(), 0) - 7
    return canvas.sketch()


def _scheme(canvas: Canvas, beam: OneBeam, scale: float, letter: _Letterer) -> None:
    canvas.shape(0.35j, _LENGTH + 0.35j, _LENGTH - 0.35j, -0.35j, fill="solid", style="none")
    for load in beam.loads:
        if load.size.value or load.end_size:
            _load(canvas, load, scale, letter, _level(load, beam.loads))
    for number, support in enumerate(beam.supports, start=1):
        _support(canvas, support, support.place * scale, is_first=number == 1)
        if support.stiffness and len(beam.supports) <= _MOST_LABELLED:
            side = -1 if support.place > beam.length / 2 else 1
            anchor = complex(support.place * scale + 3 * side, -3.2)
            canvas.label_near(letter(support.stiffness, False), anchor, side)
        if len(beam.supports) <= _MOST_LABELLED:
            canvas.label_near(symbol_boxes(f"R_{number}"), complex(support.place * scale, -12), 1)
    for place in beam.hinges:
        parts.circle(canvas, complex(place * scale), 1.2)
    _dimensions(canvas, beam, scale, letter)


def _level(load: Load, loads: list[Load]) -> int:
    """A spread load stands above the earlier ones that it overlaps."""
    earlier = (other for other in loads[: loads.index(load)] if other.kind == "load")
    return sum(other.start < load.end and load.start < other.end for other in earlier)


def _support(canvas: Canvas, support: Support, x: float, *, is_first: bool) -> None:
    if support.kind == "clamp":
        parts.support(canvas, complex(x), {0: 180, _LENGTH: 0}.get(round(x), 270), "clamp")
    elif support.kind == "spring":
        parts.spring(canvas, complex(x))
    else:
        parts.support(canvas, complex(x), 270, "pin" if is_first else "roller")
    ends = [complex(x, -15), complex(x, -7.5)]
    parts.arrow(canvas, *(ends if support.force.value >= 0 else ends[::-1]), size=2.2)


def _dimensions(canvas: Canvas, beam: OneBeam, scale: float, letter: _Letterer) -> None:
    marks = beam.breaks() if len(beam.breaks()) <= _MOST_LABELLED + 2 else [0, beam.length]
    for start, end in pairwise(marks):
        size = letter(solved(end - start, "mm"), True)
        parts.dimension(canvas, complex(start * scale, -17), complex(end * scale, -17), size, -7)
    if len(marks) > 2:
        whole = (*symbol_boxes("L"), EQUALS, *letter(solved(beam.length, "mm"), False))
        parts.dimension(canvas, -24j, _LENGTH - 24j, whole, -8)


def _load(canvas: Canvas, load: Load, scale: float, letter: _Letterer, level: int) -> None:
    """A negative load is drawn in its positive direction, with its sign in the label."""
    start, label = complex(load.start * scale, 0.4), letter(load.size, False)
    ends = start + 11j * level, complex(load.end * scale, 0.4 + 11 * level)
    if load.end_size:
        sizes = float(load.size.value), float(load.end_size.value)
        parts.linear_load(canvas, ends, sizes, (label, letter(load.end_size, False)))
    elif load.kind == "load":
        parts.load(canvas, *ends, label)
    elif load.kind == "force":
        parts.force(canvas, start, 270, label, at_head=True)
    else:
        parts.moment(canvas, start, label)


def _samples(beam: OneBeam, quantity: str) -> tuple[np.ndarray, np.ndarray]:
    xs, ys, peaks = [], [], beam.turning_points(quantity)
    for start, end in pairwise(beam.breaks()):
        x = np.unique([*np.linspace(start, end, 17), *peaks[(peaks > start) & (peaks < end)]])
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
