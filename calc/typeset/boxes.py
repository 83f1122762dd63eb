"""A typeset formula, independent of the output format, and an estimate of its width."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

# Combining marks, each with the sign that stands for it over a letter.
ACCENTS = {
    "\u0304": "¯",
    "\u0305": "¯",
    "\u0302": "^",
    "\u0303": "~",
    "\u0307": "˙",
    "\u0308": "¨",
    "\u20d7": "→",
}


@dataclass(frozen=True, slots=True)
class Glyphs:
    """A run of letters or digits in one style, or one letter with one of the `ACCENTS`."""

    text: str
    style: str = "text"  # text, number, italic or upright


@dataclass(frozen=True, slots=True)
class Sign:
    """An operator. A line breaks at the sign with the lowest `level` near its end."""

    text: str
    role: str = "binary"  # a key of _SIGN_WIDTHS; "tall" is a bracket too
    level: int = 0


@dataclass(frozen=True, slots=True)
class Gap:
    em: float


@dataclass(frozen=True, slots=True)
class Stacked:
    """A fraction with a bar."""

    above: "Row"
    below: "Row"


@dataclass(frozen=True, slots=True)
class Scripts:
    """A base with a subscript, a superscript or both."""

    base: "Row"
    below: "Row" = ()
    above: "Row" = ()


@dataclass(frozen=True, slots=True)
class Radical:
    """A root; a square one has no `degree`."""

    body: "Row"
    degree: str = ""


@dataclass(frozen=True, slots=True)
class Fenced:
    """A row between two `marks`, which grow with it."""

    body: "Row"
    marks: str = "()"


@dataclass(frozen=True, slots=True)
class Target:
    """Where a link leads."""

    anchor: str
    step: str = ""  # its key in the trace panel's data
    hint: str = ""


@dataclass(frozen=True, slots=True)
class Link:
    """A row that leads to where its value comes from."""

    body: "Row"
    target: Target
    # Both are asked for many times.
    width: float = field(init=False, compare=False, repr=False)
    text: str = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "width", width(self.body))
        object.__setattr__(self, "text", plain_text(self.body))


Box = Glyphs | Sign | Gap | Stacked | Scripts | Radical | Fenced | Link
Row = tuple[Box, ...]

EQUALS, TIMES = Sign("=", "relation"), Sign("⋅", level=2)
MINUS, THIN = Sign("−", "prefix"), Gap(0.17)
SIGMA = Sign("∑", "large")  # its subscript stands under it
BREAK = Sign("", "separator")  # where a line may break without a sign
PAUSE = (Sign(",", "separator"), Gap(0.3))
_SIGN_WIDTHS = {
    "relation": 1.36,
    "binary": 1.24,
    "prefix": 0.8,
    "separator": 0.5,
    "bracket": 0.4,
    "tall": 0.75,
    "large": 1.5,
}


_SPACED = {"binary": " {} ", "relation": " {} ", "separator": "{} "}


def width(row: Row) -> float:
    """Estimates a row's width in ems, erring on the wide side."""
    return sum(map(box_width, row)) if row else 0


def box_width(box: Box) -> float:
    """Estimates a box's width in ems."""
    if isinstance(box, Link):
        return box.width
    if isinstance(box, Glyphs):
        return text_width(box.text) + (0.08 if box.style == "italic" else 0)
    if isinstance(box, Sign):
        return 0.74 if box.text == "⋅" else _SIGN_WIDTHS[box.role]
    if isinstance(box, Gap):
        return box.em
    if isinstance(box, Stacked):
        return max(width(box.above), width(box.below)) + 0.3
    if isinstance(box, Scripts):
        return width(box.base) + 0.8 * max(width(box.above), width(box.below)) + 0.06
    return width(box.body) + 1.15


@lru_cache(maxsize=4096)
def text_width(text: str) -> float:
    """Estimates a text's width in ems."""
    return sum(map(_advance, text))


def _advance(char: str) -> float:
    if char in ACCENTS:
        return 0
    if char in ".,·;:il \u00a0()²³⁴":
        return 0.32
    if char in "MWmМЖШЩЮФЫ":
        return 0.95
    return 0.76 if char.isupper() or char in "wжшщюмыф" else 0.53


def is_tall(row: Row) -> bool:
    """Whether brackets round the row must grow."""
    inner = [box.body for box in row if isinstance(box, Fenced)]
    inner += [box.base for box in row if isinstance(box, Scripts)]
    is_large = any(isinstance(box, Sign) and box.role == "large" for box in row)
    has_levels = any(isinstance(box, Stacked | Radical) for box in row)
    return is_large or has_levels or any(map(is_tall, inner))


def links_in(row: Row) -> Iterator[Link]:
    """Yields the row's links, at any depth."""
    for box in row:
        if isinstance(box, Link):
            yield box
        elif isinstance(box, Stacked):
            yield from links_in(box.above + box.below)
        elif isinstance(box, Scripts):
            yield from links_in(box.base + box.above + box.below)
        elif isinstance(box, Fenced | Radical):
            yield from links_in(box.body)


def plain_text(row: Row) -> str:
    """Writes the formula on one line of ordinary text."""
    return "".join(map(_plain, row))


def _plain(box: Box) -> str:
    if isinstance(box, (Link, Glyphs)):
        return box.text
    if isinstance(box, Sign):
        return _SPACED.get(box.role, "{}").format(box.text).replace("⋅", "·")
    if isinstance(box, Gap):
        return "\u00a0"
    if isinstance(box, Stacked):
        return f"{_grouped(box.above)} / {_grouped(box.below, is_divisor=True)}"
    if isinstance(box, Scripts):
        below = f"_{plain_text(box.below)}" if box.below else ""
        if isinstance(sign := box.base[0] if box.base else None, Sign) and sign.role == "large":
            limits = "…".join(plain_text(limit) for limit in (box.below, box.above) if limit)
            return f"{sign.text}[{limits}] "
        return plain_text(box.base) + below + (f"^{_grouped(box.above)}" if box.above else "")
    if isinstance(box, Fenced):
        return box.marks[0] + plain_text(box.body) + box.marks[1]
    return f"{'∛' if box.degree == '3' else '√'}({plain_text(box.body)})"


def _grouped(row: Row, *, is_divisor: bool = False) -> str:
    text = plain_text(row)
    compound = any(isinstance(box, Sign | Stacked) for box in row)
    return f"({text})" if compound or (is_divisor and "/" in text and text[-1] != ")") else text
