"""Prints boxes as LaTeX, for a Sphinx builder that has no MathML."""

import re
from collections.abc import Callable

from calc.typeset import boxes
from calc.typeset.boxes import Row
from calc.typeset.printer import TreePrinter

_NAMES = (
    "⋅cdot ≤le ≥ge ≠ne ≈approx ∑sum ∫int ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ∞infty ′prime "
    "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu "
    "νnu ξxi πpi ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega "
    "ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega"
)
_COMMANDS = {
    **{named[0]: f"\\{named[1:]} " for named in _NAMES.split()},
    "{": r"\{",
    "}": r"\}",
    "−": "-",
}
_ACCENTS = {"¯": "bar", "^": "hat", "~": "tilde", "˙": "dot", "¨": "ddot", "→": "vec"}
_MATHEMATICAL = re.compile(f"([{''.join(sign for sign in _COMMANDS if not sign.isascii())}])")


class LatexPrinter(TreePrinter[str]):
    """Prints rows as LaTeX math. `escape` makes a user's words safe inside `\\text`."""

    def __init__(self, escape: Callable[[str], str]) -> None:
        super().__init__()
        self.escape = escape

    def math(self, row: Row) -> str:
        """Returns a row without the dollar signs."""
        return "".join(map(self._print, row))

    def words(self, text: str) -> str:
        """Returns upright text, in which Greek letters and signs stay mathematics."""
        parts = filter(None, _MATHEMATICAL.split(text))
        return "".join(
            _COMMANDS[part] if _MATHEMATICAL.match(part) else f"\\text{{{self.escape(part)}}}"
            for part in parts
        )

    def _print_Glyphs(self, box: boxes.Glyphs) -> str:
        if box.text[1:] in boxes.ACCENTS:
            letter = self._print(boxes.Glyphs(box.text[0], box.style))
            return f"\\{_ACCENTS[boxes.ACCENTS[box.text[1]]]}{{{letter}}}"
        is_latin = box.text.isascii() and box.text.isalpha()
        return box.text if box.style == "italic" and is_latin else self.words(box.text)

    def _print_Sign(self, box: boxes.Sign) -> str:
        sign = self._sign(box.text)
        if box.role == "tall":
            return f"\\bigg{sign}"
        return f"{{{sign}}}" if box.role == "prefix" else sign

    def _sign(self, text: str) -> str:
        return _COMMANDS.get(text) or (text if text in "+/=<>()[]|,;:" else self.words(text))

    def _print_Gap(self, box: boxes.Gap) -> str:
        return f"\\hspace{{{box.em}em}}"

    def _print_Stacked(self, box: boxes.Stacked) -> str:
        return f"\\dfrac{{{self.math(box.above)}}}{{{self.math(box.below)}}}"

    def _print_Scripts(self, box: boxes.Scripts) -> str:
        base = self.math(box.base)
        indices = (("_", box.below), ("^", box.above))
        scripts = "".join(f"{mark}{{{self.math(row)}}}" for mark, row in indices if row)
        return (base if box.base == (boxes.SIGMA,) else f"{{{base}}}") + scripts

    def _print_Radical(self, box: boxes.Radical) -> str:
        return f"\\sqrt{f'[{box.degree}]' if box.degree else ''}{{{self.math(box.body)}}}"

    def _print_Fenced(self, box: boxes.Fenced) -> str:
        opening, closing = map(self._sign, box.marks)
        return f"\\left{opening}{self.math(box.body)}\\right{closing}"

    def _print_Link(self, box: boxes.Link) -> str:
        return self.math(box.body)
