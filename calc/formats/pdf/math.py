"""Prints boxes as Typst math. Every user's character goes inside a string."""

from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager

from calc.formats.latex import ACCENT_NAMES, string
from calc.typeset import boxes
from calc.typeset.boxes import Row
from calc.typeset.printer import TreePrinter

_CLASSES = {"prefix": "unary", "separator": "punctuation", "bracket": "normal"}


class TypstPrinter(TreePrinter[str]):
    """Prints boxes as Typst, using `go`, `quantity` and `words` of `note.typ`."""

    def __init__(self) -> None:
        super().__init__()
        self._own: Container[str] = ()
        self._substituted: Container[str] = ()

    @contextmanager
    def formula(self, anchors: Container[str], rows: Iterable[Row]) -> Iterator[None]:
        """Spares the rows of one formula their needless links, which cost Typst most of its time.

        Nothing links to the formula itself, and a symbol leaves the link to its substituted number.
        """
        links = (link for row in rows for link in boxes.links_in(row))
        self._substituted = {link.target.anchor for link in links if _is_number(link)}
        self._own = anchors
        try:
            yield
        finally:
            self._own = self._substituted = ()

    def math(self, row: Row) -> str:
        """Returns a row as Typst math, without the dollar signs."""
        return "".join(map(self._print, row)) or '""'

    def _print_Glyphs(self, box: boxes.Glyphs) -> str:
        if box.text[1:] in boxes.ACCENTS:
            letter = self._print(boxes.Glyphs(box.text[0], box.style))
            return f"accent({letter},{ACCENT_NAMES[boxes.ACCENTS[box.text[1]]]})"
        if set(box.text) == {"′"}:  # as a string it would miss the font's form for a superscript
            return box.text
        if box.style == "italic":
            return "".join(f"italic({letter})" for letter in box.text)
        return f"{'words' if box.style == 'text' else 'upright'}({string(box.text)})"

    def _print_Sign(self, box: boxes.Sign) -> str:
        if not box.text:
            return ""
        sign = f"\\{box.text}" if box.text in "()[]{}|/^,;<>" else box.text
        if box.role in ("large", "tall"):
            return sign if box.role == "large" else f"stretch({sign},size:#2.2em)"
        return f"class({string(_CLASSES.get(box.role, box.role))},{sign})"

    def _print_Gap(self, box: boxes.Gap) -> str:
        return f"#h({box.em}em);"

    def _print_Stacked(self, box: boxes.Stacked) -> str:
        return f"frac(display({self.math(box.above)}),display({self.math(box.below)}))"

    def _print_Scripts(self, box: boxes.Scripts) -> str:
        if box.base == (boxes.SIGMA,):
            return f"attach({self.math(box.base)},b:{self.math(box.below)})"
        indices = [
            f"{place}:{self.math(row)}"
            for place, row in (("br", box.below), ("tr", box.above))
            if row
        ]
        return f"attach({self.math(box.base)},{','.join(indices)})"

    def _print_Radical(self, box: boxes.Radical) -> str:
        body = self.math(box.body)
        return f"root({string(box.degree)},{body})" if box.degree else f"sqrt({body})"

    def _print_Fenced(self, box: boxes.Fenced) -> str:
        size = "" if boxes.is_tall(box.body) else ",size:#1em"
        return f"lr(\\{box.marks[0]}{self.math(box.body)}\\{box.marks[1]}{size})"

    def _print_Link(self, box: boxes.Link) -> str:
        """A quantity is one piece of text: in math, each of its digits would get a link of its own."""
        anchor, (number, *unit) = box.target.anchor, box.body
        is_needless = anchor in self._own or (anchor in self._substituted and not _is_number(box))
        target = '""' if is_needless else string(anchor)
        is_plain = all(
            isinstance(part, boxes.Gap) or getattr(part, "style", "") == "text" for part in unit
        )
        if getattr(number, "style", "") == "number" and is_plain:
            texts = boxes.plain_text((number,)), boxes.plain_text(tuple(unit)).strip()
            return f"#quantity({target},{','.join(map(string, texts))});"
        return f"go({target},{self.math(box.body)})"


def _is_number(link: boxes.Link) -> bool:
    return any(getattr(part, "style", "") == "number" for part in link.body)
