"""Breaks a long formula at an operator, which is repeated on the next line."""

from dataclasses import replace

from calc.typeset.boxes import Box, Row, Sign, box_width

_INDENT = 1.5  # ems, of every line but the first


def wrapped(row: Row, limit: float) -> list[Row]:
    """Breaks a row into lines of at most `limit` ems, where its signs allow."""
    widths = [box_width(box) for box in row]
    lines: list[Row] = []
    start = 0
    while (end := _break(row, widths, start, limit - _INDENT * bool(lines))) is not None:
        lines.append(_line(row, start, end))
        start = end if _repeats(row[end]) else end + 1
    return [*lines, _line(row, start, len(row))]


def _repeats(box: Box) -> bool:
    return isinstance(box, Sign) and box.role in ("binary", "relation")


def _line(row: Row, start: int, end: int) -> Row:
    """A product that breaks takes ×, since a lone dot is lost at the end of a line."""
    boxes = list(row[start : end + 1])
    for edge in ([0] if start else []) + ([-1] if end < len(row) else []):
        if isinstance(sign := boxes[edge], Sign) and sign.text == "⋅":
            boxes[edge] = replace(sign, text="×")
    return tuple(boxes)


def _break(row: Row, widths: list[float], start: int, limit: float) -> int | None:
    """The sign to break at, or None if the rest fits or can't be broken."""
    best: tuple[float, int] | None = None
    used = 0.0
    for index in range(start, len(row)):
        box = row[index]
        used += widths[index]
        if used > limit and best:
            return best[1]
        if isinstance(box, Sign) and index > start and (_repeats(box) or box.role == "separator"):
            # A weaker operator is worth a line that is shorter by a third.
            merit = used / limit - box.level / 3 - (used < limit / 6)
            best = max(best or (merit, index), (merit, index))
    return None
