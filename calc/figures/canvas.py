"""A sheet of paper in millimetres. It gathers strokes, then finds each label a free place."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from calc.typeset.boxes import Row, width

Point = complex
EM = 3.3  # the lettering's size
MARGIN = 1.5
_HALF_HEIGHT = 1.9
_MOST_SOUGHT = 100  # labels; more find no free places, and the search would take minutes


@dataclass(frozen=True)
class Stroke:
    """A line through points, or a closed shape."""

    points: tuple[Point, ...]
    style: str = "thick"  # or thin, dashed, axis, grid, none
    fill: str | None = None  # None for an open line


@dataclass(frozen=True)
class Lettering:
    """A label in its place."""

    row: Row
    centre: Point
    upright: bool = False  # reads from the bottom up

    def half_size(self) -> Point:
        along = text_length(self.row) / 2
        return complex(_HALF_HEIGHT, along) if self.upright else complex(along, _HALF_HEIGHT)


@dataclass(frozen=True)
class Sketch:
    """A finished figure, in millimetres of paper."""

    strokes: tuple[Stroke, ...]
    letterings: tuple[Lettering, ...]

    def bounds(self) -> tuple[Point, Point]:
        corners = [
            one.centre + sign * one.half_size() for one in self.letterings for sign in (1, -1)
        ]
        return bounds([*corners, *(point for stroke in self.strokes for point in stroke.points)])

    def paper_size(self) -> Point:
        """Returns the width and the height, with the margins."""
        low, high = self.bounds()
        return high - low + 2 * MARGIN * (1 + 1j)

    def moved(self, shift: Point) -> "Sketch":
        strokes = (replace(s, points=tuple(p + shift for p in s.points)) for s in self.strokes)
        letterings = (replace(one, centre=one.centre + shift) for one in self.letterings)
        return Sketch(tuple(strokes), tuple(letterings))


_Wish = list[tuple[Lettering, Stroke | None]]


def bounds(points: Sequence[Point]) -> tuple[Point, Point]:
    """Returns the lower left and upper right corners of the box round the points."""
    xs, ys = [p.real for p in points] or [0.0], [p.imag for p in points] or [0.0]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


def text_length(row: Row) -> float:
    """Estimates a label's length in millimetres."""
    return width(row) * EM * 0.9


def direction(degrees: float) -> Point:
    """Returns the unit vector at an angle, anticlockwise from the right."""
    return cmath.rect(1, math.radians(degrees))


def beside(row: Row, anchor: Point, towards: Point, gap: float = 0.8) -> Lettering:
    """Returns level lettering that just clears the anchor, on the given side."""
    half = Lettering(row, 0).half_size() + complex(gap, gap)
    reach = min(half.real / max(abs(towards.real), 1e-9), half.imag / max(abs(towards.imag), 1e-9))
    return Lettering(row, anchor + towards * reach)


@dataclass
class Canvas:
    """A figure being drawn: strokes, and labels that have no place yet."""

    strokes: list[Stroke] = field(default_factory=list)
    wishes: list[_Wish] = field(default_factory=list)

    def line(self, *points: Point, style: str = "thick") -> None:
        self.strokes.append(Stroke(points, style))

    def shape(self, *points: Point, fill: str = "none", style: str = "thick") -> None:
        self.strokes.append(Stroke((*points, points[0]), style, fill))

    def label(self, *places: Lettering | tuple[Lettering, Stroke]) -> None:
        """Asks for a label at one of the places, the best first. A place may bring a leader line."""
        wish = [place if isinstance(place, tuple) else (place, None) for place in places]
        if wish[0][0].row:
            self.wishes.append([(lettering, leader) for lettering, leader in wish])

    def label_near(self, row: Row, anchor: Point, towards: Point) -> None:
        """Asks for a label by the anchor, on the given side if that is free."""
        turns = [towards * direction(turn) for turn in (0, 45, -45, 90, -90, 20, -20, 135, -135)]
        self.label(*(beside(row, anchor, turn, gap) for gap in (0.8, 2.5, 5) for turn in turns))

    def sketch(self) -> Sketch:
        """Places the labels, those with the least choice first, and returns the finished figure."""
        placed: list[Lettering] = []
        strokes = list(self.strokes)
        is_crowded = len(self.wishes) > _MOST_SOUGHT
        for wish in sorted(self.wishes, key=len):
            lettering, leader = wish[0] if is_crowded else _best(wish, placed, strokes)
            placed.append(lettering)
            strokes += [leader] if leader else []
        return Sketch(tuple(strokes), tuple(placed))


def _best(
    wish: _Wish, placed: list[Lettering], strokes: list[Stroke]
) -> tuple[Lettering, Stroke | None]:
    least, best = math.inf, wish[0]
    for rank, place in enumerate(wish if wish[1:] else ()):
        if least <= rank / 40:
            break
        if (cost := rank / 40 + _cost(place[0], placed, strokes)) < least:
            least, best = cost, place
    return best


def _cost(lettering: Lettering, placed: list[Lettering], strokes: list[Stroke]) -> float:
    half, centre = lettering.half_size(), lettering.centre
    cost = 0.0
    for other in placed:
        apart, room = centre - other.centre, half + other.half_size()
        cost += 100 * (abs(apart.real) < room.real + 0.4 and abs(apart.imag) < room.imag)
    for stroke in strokes:
        if stroke.style != "grid":
            crossed = any(
                _crosses(a - centre, b - centre, half) for a, b in pairwise(stroke.points)
            )
            cost += crossed + 0.8 * (stroke.fill == "hatch" and _encloses(stroke, centre))
    return cost


def _crosses(start: Point, end: Point, half: Point) -> bool:
    """Whether the segment meets the box of that half-size around the origin."""
    if min(start.real, end.real) > half.real or max(start.real, end.real) < -half.real:
        return False
    if min(start.imag, end.imag) > half.imag or max(start.imag, end.imag) < -half.imag:
        return False
    run = end - start
    reach = half.real * abs(run.imag) + half.imag * abs(run.real)
    return abs((start.conjugate() * run).imag) <= reach


def _encloses(stroke: Stroke, point: Point) -> bool:
    """Whether a ray to the right crosses the outline an odd number of times."""
    crossings = 0
    for a, b in pairwise(stroke.points):
        if (a.imag > point.imag) != (b.imag > point.imag):
            share = (point.imag - a.imag) / (b.imag - a.imag)
            crossings += point.real < a.real + share * (b.real - a.real)
    return crossings % 2 == 1
