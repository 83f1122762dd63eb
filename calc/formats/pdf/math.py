"""Prints boxes as Typst math. Every user's character goes inside a string."""

from calc.formats.latex import ACCENT_NAMES, string
from calc.typeset import boxes
from calc.typeset.boxes import Row
from calc.typeset.printer import TreePrinter

_CLASSES = {"prefix": "unary", "separator": "punctuation", "bracket": "normal"}


class TypstPrinter(TreePrinter[str]):
    """Prints boxes as Typst, using `go`, `quantity` and `words` of `note.typ`."""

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
        number, *unit = box.body
        is_plain = all(
            isinstance(part, boxes.Gap) or getattr(part, "style", "") == "text" for part in unit
        )
        if getattr(number, "style", "") == "number" and is_plain:
            texts = (
                box.target.anchor,
                boxes.plain_text((number,)),
                boxes.plain_text(tuple(unit)).strip(),
            )
            return f"#quantity({','.join(map(string, texts))});"
        return f"go({string(box.target.anchor)},{self.math(box.body)})"
