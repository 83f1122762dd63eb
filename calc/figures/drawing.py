"""Scales a method's drawing to the page and sets its views side by side."""

from dataclasses import dataclass, field
from itertools import pairwise

from calc.figures import parts
from calc.figures.canvas import Canvas, Lettering, Point, Sheet, bounds
from calc.printing.boxes import Row

PAGE_WIDTH = 168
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


def compose(marks: list[Mark], height: float) -> Sheet:
    """All views share the largest scale at which they fit."""
    starts = sorted({0, *(index for index, mark in enumerate(marks) if mark.kind == "view")})
    views = [marks[start:end] for start, end in pairwise([*starts, len(marks)])]
    sizes = [_size(view) for view in views]
    total, tallest = sum(size.real for size in sizes), max(size.imag for size in sizes)
    scale = min((PAGE_WIDTH - 20 * len(views)) / max(total, 1e-9), height / max(tallest, 1e-9), 1e6)
    for _ in range(4):
        sheet = _side_by_side(views, abs(scale))
        low, high = sheet.bounds()
        if (excess := (high - low).real - PAGE_WIDTH) <= 0:
            break
        scale = max(scale - (excess + 2) / max(total, 1e-9), scale / 2)
    return sheet


def _size(view: list[Mark]) -> Point:
    points = [point for mark in view for point in mark.points]
    rims = [
        m.points[0] + sign * m.number * (0.5 + 0.5j)
        for m in view
        if m.kind == "circle"
        for sign in (1, -1)
    ]
    low, high = bounds(points + rims)
    return high - low


def _side_by_side(views: list[list[Mark]], scale: float) -> Sheet:
    sheets = [_drawn(view, scale) for view in views]
    top = max((sheet.bounds()[1] - sheet.bounds()[0]).imag for sheet in sheets) / 2
    left, whole = 0.0, Sheet((), ())
    for view, sheet in zip(views, sheets, strict=True):
        low, high = sheet.bounds()
        moved = sheet.moved(complex(left - low.real, -(low + high).imag / 2))
        title = view[0].label if view and view[0].kind == "view" else ()
        titles = (
            (Lettering(title, complex(left + (high - low).real / 2, top + 4)),) if title else ()
        )
        whole = Sheet(whole.strokes + moved.strokes, whole.letterings + moved.letterings + titles)
        left += (high - low).real + _BETWEEN_VIEWS
    return whole


def _drawn(view: list[Mark], scale: float) -> Sheet:
    canvas = Canvas()
    for mark in view:
        _draw(canvas, mark, [point * scale for point in mark.points], scale)
    return canvas.sheet()


def _draw(canvas: Canvas, mark: Mark, points: list[Point], scale: float) -> None:
    style, fill = mark.words.get("style", "thick"), mark.words.get("fill", "none")
    match mark.kind:
        case "line":
            canvas.line(*points, style=style)
        case "shape":
            canvas.shape(*(points if points[2:] else _rectangle(*points)), fill=fill, style=style)
        case "circle":
            parts.circle(canvas, points[0], mark.number * scale / 2, fill, style)
        case "curve":
            curve(
                canvas, points, mark.sizes["base"] * scale if "base" in mark.sizes else None, style
            )
        case "dim":
            parts.dimension(
                canvas,
                points[0],
                points[1],
                mark.label,
                mark.sizes.get("offset", 8),
                mark.words.get("along", ""),
            )
        case "force":
            parts.force(
                canvas,
                points[0],
                mark.number,
                mark.label,
                at_head=mark.words.get("point") == "head",
            )
        case "load":
            parts.load(canvas, points[0], points[1], mark.label)
        case "moment":
            parts.moment(canvas, points[0], mark.label, clockwise=mark.words.get("turn") != "ccw")
        case "support":
            parts.support(
                canvas, points[0], mark.sizes.get("angle", 270), mark.words.get("kind", "pin")
            )
        case "text":
            parts.text(
                canvas, points[0], mark.label, mark.sizes.get("angle"), mark.sizes.get("leader", 0)
            )


def _rectangle(corner: Point, opposite: Point) -> tuple[Point, ...]:
    return (
        corner,
        complex(opposite.real, corner.imag),
        opposite,
        complex(corner.real, opposite.imag),
    )


def curve(canvas: Canvas, points: list[Point], base: float | None, style: str = "thick") -> None:
    """With a base it is a diagram, hatched by its ordinates."""
    if base is not None:
        feet = [complex(point.real, base) for point in (points[-1], points[0])]
        canvas.shape(*points, *feet, fill="ordinates", style="thin")
    canvas.line(*points, style=style)
