"""Scales a method's drawing to the page and sets its views side by side."""

from dataclasses import dataclass, field
from itertools import pairwise

from calc.figures import parts
from calc.figures.canvas import Canvas, Lettering, Point, Sketch, bounds
from calc.typeset.boxes import Row

_PAGE_WIDTH = 168
_BETWEEN_VIEWS = 8


@dataclass(frozen=True)
class Mark:
    """A part of a drawing with its numbers worked out, in millimetres of the object."""

    kind: str
    points: tuple[Point, ...]
    number: float = 0
    label: Row = ()
    words: dict[str, str] = field(default_factory=dict)
    sizes: dict[str, float] = field(default_factory=dict)


def compose(marks: list[Mark], height: float) -> Sketch:
    """Draws the marks, with all views at the largest scale that fits the page and `height`."""
    starts = sorted({0, *(index for index, mark in enumerate(marks) if mark.kind == "view")})
    views = [marks[start:end] for start, end in pairwise([*starts, len(marks)])]
    sizes = [_size(view) for view in views]
    total, tallest = sum(size.real for size in sizes), max(size.imag for size in sizes)
    room = _PAGE_WIDTH - 20 * len(views)
    scale = min(room / max(total, 1e-9), height / max(tallest, 1e-9), 1e6)
    for _ in range(4):
        sketch = _side_by_side(views, abs(scale))
        low, high = sketch.bounds()
        if (excess := (high - low).real - _PAGE_WIDTH) <= 0:
            break
        scale = max(scale - (excess + 2) / max(total, 1e-9), scale / 2)
    return sketch


def _size(view: list[Mark]) -> Point:
    points = [point for mark in view for point in mark.points]
    circles = (mark for mark in view if mark.kind == "circle")
    rims = [c.points[0] + sign * c.number * (0.5 + 0.5j) for c in circles for sign in (1, -1)]
    low, high = bounds(points + rims)
    return high - low


def _side_by_side(views: list[list[Mark]], scale: float) -> Sketch:
    sketches = [_drawn(view, scale) for view in views]
    top = max((sketch.bounds()[1] - sketch.bounds()[0]).imag for sketch in sketches) / 2
    left, whole = 0.0, Sketch((), ())
    for view, sketch in zip(views, sketches, strict=True):
        low, high = sketch.bounds()
        moved = sketch.moved(complex(left - low.real, -(low + high).imag / 2))
        title = view[0].label if view and view[0].kind == "view" else ()
        titles = (
            (Lettering(title, complex(left + (high - low).real / 2, top + 4)),) if title else ()
        )
        whole = Sketch(whole.strokes + moved.strokes, whole.letterings + moved.letterings + titles)
        left += (high - low).real + _BETWEEN_VIEWS
    return whole


def _drawn(view: list[Mark], scale: float) -> Sketch:
    canvas = Canvas()
    for mark in view:
        _draw(canvas, mark, [point * scale for point in mark.points], scale)
    return canvas.sketch()


def _draw(canvas: Canvas, mark: Mark, points: list[Point], scale: float) -> None:
    words, sizes, label = mark.words, mark.sizes, mark.label
    style, fill = words.get("style", "thick"), words.get("fill", "none")
    match mark.kind, points:
        case "line", _:
            canvas.line(*points, style=style)
        case "shape", [corner, opposite]:
            canvas.shape(*_rectangle(corner, opposite), fill=fill, style=style)
        case "shape", _:
            canvas.shape(*points, fill=fill, style=style)
        case "circle", [centre]:
            parts.circle(canvas, centre, mark.number * scale / 2, fill, style)
        case "curve", _:
            parts.curve(canvas, points, sizes["base"] * scale if "base" in sizes else None, style)
        case "dim", [start, end]:
            parts.dimension(
                canvas, start, end, label, sizes.get("offset", 8), words.get("along", "")
            )
        case "force", [point]:
            parts.force(canvas, point, mark.number, label, at_head=words.get("point") == "head")
        case "load", [start, end]:
            parts.load(canvas, start, end, label)
        case "moment", [centre]:
            parts.moment(canvas, centre, label, clockwise=words.get("turn") != "ccw")
        case "support", [point]:
            parts.support(canvas, point, sizes.get("angle", 270), words.get("kind", "pin"))
        case "text", [point]:
            parts.text(canvas, point, label, sizes.get("angle"), sizes.get("leader", 0))


def _rectangle(near: Point, far: Point) -> tuple[Point, ...]:
    return near, complex(far.real, near.imag), far, complex(near.real, far.imag)
