"""The marks of an engineer's drawing. Their sizes are on paper, whatever the scale."""

from calc.figures.canvas import Canvas, Lettering, Point, Stroke, beside, direction, text_length
from calc.typeset.boxes import Row

_FORCE_LENGTH = 12
_LOAD_HEIGHT = 6


def arrow(
    canvas: Canvas, tail: Point, head: Point, *, size: float = 2.8, style: str = "thick"
) -> None:
    back = (tail - head) / abs(tail - head) * size
    canvas.line(tail, head + back * 0.8, style=style)
    canvas.shape(
        head, head + back * (1 + 0.24j), head + back * (1 - 0.24j), fill="solid", style="none"
    )


def circle(
    canvas: Canvas, centre: Point, radius: float, fill: str = "white", style: str = "thick"
) -> None:
    canvas.shape(
        *(centre + radius * direction(angle) for angle in range(0, 360, 12)), fill=fill, style=style
    )


def curve(canvas: Canvas, points: list[Point], base: float | None, style: str = "thick") -> None:
    """Draws a line; with a `base`, a diagram hatched by its ordinates."""
    if base is not None:
        feet = [complex(point.real, base) for point in (points[-1], points[0])]
        canvas.shape(*points, *feet, fill="ordinates", style="thin")
    canvas.line(*points, style=style)


def force(
    canvas: Canvas, point: Point, degrees: float, label: Row, *, at_head: bool = False
) -> None:
    """Draws a labelled arrow that starts at the point, or ends there if `at_head`."""
    along = direction(degrees)
    far = point + along * _FORCE_LENGTH * (-1 if at_head else 1)
    arrow(canvas, *((far, point) if at_head else (point, far)))
    canvas.label_near(label, far, -along if at_head else along)


def load(
    canvas: Canvas, start: Point, end: Point, label: Row, height: float = _LOAD_HEIGHT
) -> None:
    """Draws a spread load. Its arrows stand left of the way from `start` to `end`, and point at it."""
    if abs(end - start) < 1e-6:
        return
    up = (end - start) / abs(end - start) * 1j
    count = max(1, round(abs(end - start) / 5))
    for index in range(count + 1):
        foot = start + (end - start) * index / count
        arrow(canvas, foot + up * height, foot + up * 0.4, size=1.8, style="thin")
    canvas.line(start + up * height, end + up * height, style="thin")
    anchors = (start + (end - start) * share + up * height for share in (0.5, 0.3, 0.7, 0.1, 0.9))
    canvas.label(*(beside(label, anchor, up) for anchor in anchors))


def linear_load(
    canvas: Canvas, ends: tuple[Point, Point], sizes: tuple[float, float], labels: tuple[Row, Row]
) -> None:
    """Draws a load that varies along a level line. Its height shows its magnitude."""
    (start, end), (first, last) = ends, sizes
    if abs(end - start) < 1e-6:
        return

    def top(share: float) -> Point:
        size = abs(first + (last - first) * share) / max(abs(first), abs(last))
        return start + (end - start) * share + 1j * _LOAD_HEIGHT * size

    count = max(1, round(abs(end - start) / 5))
    for tail in (top(index / count) for index in range(count + 1)):
        if tail.imag - start.imag > 1.9:  # room for the head
            arrow(canvas, tail, complex(tail.real, start.imag + 0.4), size=1.8, style="thin")
    zero = [first / (first - last)] if first * last < 0 else []
    canvas.line(start, *map(top, (0, *zero, 1)), end, start, style="thin")
    for share, size, label in zip((0, 1), sizes, labels, strict=True):
        if size:
            canvas.label_near(label, top(share), 1j)


def moment(canvas: Canvas, centre: Point, label: Row, *, clockwise: bool = True) -> None:
    """Draws a labelled arrow round the centre."""
    arc = [centre + 5 * direction(angle) for angle in range(-30, 211, 10)]
    arc = arc[::-1] if clockwise else arc
    canvas.line(*arc[:-2])
    arrow(canvas, arc[-4], arc[-1], size=2.4)
    turns = (direction(angle) for angle in (90, 60, 120, 30, 150, 0, 180))
    canvas.label(
        *(beside(label, centre + 5 * turn, turn, gap) for turn in turns for gap in (0.8, 10))
    )


def support(canvas: Canvas, point: Point, degrees: float = 270, kind: str = "pin") -> None:
    """Draws a pin, a roller or a clamp. `degrees` points from the member to the ground."""
    down = direction(degrees)
    across = down * 1j
    ground = point
    if kind != "clamp":
        foot = point + down * 3.8
        canvas.shape(point, foot + across * 2.2, foot - across * 2.2, fill="white", style="thin")
        circle(canvas, point, 0.7, style="thin")
        ground = foot + down * (kind == "roller")
    _ground(canvas, ground, down)


def spring(canvas: Canvas, point: Point) -> None:
    """Draws an elastic support under the point."""
    coils = (point + complex(1.5 * (-1) ** turn, -1.2 - 0.65 * turn) for turn in range(6))
    canvas.line(point, point - 0.9j, *coils, point - 4.8j, point - 5.4j, style="thin")
    _ground(canvas, point - 5.4j, -1j)


def _ground(canvas: Canvas, ground: Point, down: Point) -> None:
    across = down * 1j
    canvas.line(ground - across * 3.6, ground + across * 3.6)
    for step in range(-2, 4):
        start = ground + across * 1.2 * step
        canvas.line(start, start + (down - across) * 1.3, style="thin")


def dimension(
    canvas: Canvas, start: Point, end: Point, label: Row, offset: float = 8, along: str = ""
) -> None:
    """Draws a dimension line: above the points or right of them, if `offset` is positive."""
    run = end - start
    upright = along == "y" or (not along and abs(run.imag) > abs(run.real))
    axis, normal = (1j, 1 + 0j) if upright else (1 + 0j, 1j)
    levels = [(point / normal).real for point in (start, end)]
    level = (max(levels) if offset >= 0 else min(levels)) + offset
    low, high = sorted((point / axis).real for point in (start, end))
    for point in (start, end):
        foot = (point / axis).real * axis + level * normal
        canvas.line(point, foot + normal * (1.5 if offset >= 0 else -1.5), style="thin")
        canvas.line(foot - 0.9 - 0.9j, foot + 0.9 + 0.9j)
    canvas.line(
        (low - 1.5) * axis + level * normal, (high + 1.5) * axis + level * normal, style="thin"
    )
    canvas.label(*_dimension_places(label, low, high, axis, level * normal))


def _dimension_places(
    label: Row, low: float, high: float, axis: Point, shift: Point
) -> list[Lettering | tuple[Lettering, Stroke]]:
    upright, half = axis == 1j, text_length(label) / 2
    sides = (axis * 2.3j, axis * -2.3j)
    places: list[Lettering | tuple[Lettering, Stroke]] = []
    if 2 * half + 1 < high - low:
        shares = [share for share in (0.5, 0.3, 0.7) if min(share, 1 - share) * (high - low) > half]
        middles = [(low + (high - low) * share) * axis + shift for share in shares]
        places += [Lettering(label, middle + side, upright) for side in sides for middle in middles]
    for edge, sign in ((high, 1), (low, -1)):
        for gap in (2, 6):
            shelf = Stroke(
                (edge * axis + shift, (edge + sign * (2 * half + gap)) * axis + shift), "thin"
            )
            middle = (edge + sign * (half + gap)) * axis + shift
            places += [(Lettering(label, middle + side, upright), shelf) for side in sides]
    middle = (low + high) / 2 * axis + shift
    return [*places, *(beside(label, middle, side / 2.3, 2) for side in reversed(sides))]


def text(
    canvas: Canvas, point: Point, label: Row, degrees: float | None = None, leader: float = 0
) -> None:
    """Sets a label on the point, beside it towards `degrees`, or at the end of a `leader` line."""
    if degrees is None and not leader:
        canvas.label(Lettering(label, point))
        return
    towards = direction(45 if degrees is None else degrees)
    if not leader:
        canvas.label_near(label, point, towards)
        return
    circle(canvas, point, 0.35, fill="solid", style="none")
    reaches = (towards * direction(turn) * leader * k for k in (1, 1.6) for turn in (0, 20, -20))
    canvas.label(*(_on_shelf(label, point, reach) for reach in reaches))


def _on_shelf(label: Row, point: Point, reach: Point) -> tuple[Lettering, Stroke]:
    knee = point + reach
    shelf = (text_length(label) + 1) * (1 if reach.real >= 0 else -1)
    return Lettering(label, knee + shelf / 2 + 2.3j), Stroke((point, knee, knee + shelf), "thin")
