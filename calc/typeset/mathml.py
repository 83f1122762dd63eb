"""Prints boxes as MathML."""

from collections.abc import Callable
from html import escape

from calc.typeset import boxes
from calc.typeset.boxes import Row
from calc.typeset.printer import TreePrinter

_SIGN_ATTRIBUTES = {
    "binary": ' form="infix"',
    "tall": ' minsize="2.2em" maxsize="2.2em" lspace="0" rspace="0"',
    "prefix": ' form="prefix"',
    "bracket": ' stretchy="false" lspace="0" rspace="0"',
}


class MathMLPrinter(TreePrinter[str]):
    """Prints rows as MathML. `href` gives an anchor's address; without it there are no links."""

    def __init__(self, href: Callable[[str], str] | None = None) -> None:
        super().__init__()
        self.href = href
        self._links: dict[int, tuple[boxes.Link, str]] = {}

    def math(self, row: Row, *, display: bool = False) -> str:
        """Returns the row as a `<math>` element."""
        style = ' displaystyle="true"' if display else ""
        return f"<math{style}>{self.items(row)}</math>"

    def items(self, row: Row) -> str:
        """Returns the row's elements, with nothing round them."""
        return "".join(map(self._print, row))

    def _group(self, row: Row) -> str:
        return f"<mrow>{self.items(row)}</mrow>"

    def _print_Glyphs(self, box: boxes.Glyphs) -> str:
        if box.text[1:] in boxes.ACCENTS:
            letter = self._print(boxes.Glyphs(box.text[0], box.style))
            accent = f'<mo stretchy="false">{boxes.ACCENTS[box.text[1]]}</mo>'
            return f'<mover accent="true">{letter}{accent}</mover>'
        text = escape(box.text, quote=False)
        if box.style == "italic":
            return "".join(f"<mi>{letter}</mi>" for letter in text)
        if box.style == "upright" and self.href:
            return f'<mi mathvariant="normal">{text}</mi>'
        tag = "mn" if box.style == "number" and self.href else "mtext"
        return f"<{tag}>{text}</{tag}>"

    def _print_Sign(self, box: boxes.Sign) -> str:
        attributes = _SIGN_ATTRIBUTES.get(box.role, "")
        return f"<mo{attributes}>{escape(box.text)}</mo>" if box.text else ""

    def _print_Gap(self, box: boxes.Gap) -> str:
        return f'<mspace width="{box.em}em"></mspace>'

    def _print_Stacked(self, box: boxes.Stacked) -> str:
        opening = '<mrow displaystyle="true" scriptlevel="0">'
        parts = (f"{opening}{self.items(part)}</mrow>" for part in (box.above, box.below))
        return f"<mfrac>{''.join(parts)}</mfrac>"

    def _print_Scripts(self, box: boxes.Scripts) -> str:
        indices = {name: row for name, row in (("sub", box.below), ("sup", box.above)) if row}
        tag = "munder" if box.base == (boxes.SIGMA,) else "m" + "".join(indices)
        return f"<{tag}>{''.join(map(self._group, (box.base, *indices.values())))}</{tag}>"

    def _print_Radical(self, box: boxes.Radical) -> str:
        if box.degree:
            return f"<mroot>{self._group(box.body)}<mn>{box.degree}</mn></mroot>"
        return f"<msqrt>{self.items(box.body)}</msqrt>"

    def _print_Fenced(self, box: boxes.Fenced) -> str:
        fixed = "" if boxes.is_tall(box.body) or not self.href else ' stretchy="false"'
        opening, closing = (
            f'<mo form="{form}"{fixed}>{mark}</mo>'
            for form, mark in zip(("prefix", "postfix"), box.marks, strict=True)
        )
        return f"<mrow>{opening}{self.items(box.body)}{closing}</mrow>"

    def _print_Link(self, box: boxes.Link) -> str:
        if self.href is None:
            return self.items(box.body)
        # Browsers follow no link on a MathML element, but <mtext> may hold HTML.
        if id(box) not in self._links:
            text = f"<mtext>{link_tag(box.target, self.href)}{self.math(box.body)}</a></mtext>"
            self._links[id(box)] = box, text  # kept, so that its id is not reused
        return self._links[id(box)][1]


def link_tag(target: boxes.Target, href: Callable[[str], str]) -> str:
    """Returns the opening `<a>` of a link."""
    step = f' data-step="{escape(target.step)}"' if target.step else ""
    hint = f' title="{escape(target.hint)}"' if target.hint else ""
    return f'<a href="{escape(href(target.anchor))}"{step}{hint}>'
