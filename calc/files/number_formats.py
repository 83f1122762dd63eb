"""What a workbook's number format makes of a number."""

import re
from decimal import ROUND_HALF_UP, Decimal, localcontext

from calc.files.cells import Cell
from calc.wording import phrase

# Text in quotes, an escaped sign, padding, a colour or a condition, and any other sign.
_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General|[Ee][-+]|.', re.IGNORECASE | re.DOTALL)
_CODE = re.compile(r"[0#?.,/@]|General|E[-+]", re.IGNORECASE)


def number_cell(value: float, pattern: str) -> Cell:
    """Returns a cell with all the number's digits, and with what the format shows."""
    text = f"{value:.15g}"
    sections = _sections(pattern)
    tokens = sections[1 if value < 0 and len(sections) > 1 else 0]
    code = "".join(filter(_CODE.fullmatch, tokens))
    has_conditions = re.search(r"\[[<>=]", pattern)
    if re.search(r"[0#?],+(?![0#?,])", code) or (has_conditions and _differ(sections)):
        return Cell(text, text, fault=phrase("scaling_format", pattern=pattern, text=text))
    is_percentage = "%" in tokens
    number = Decimal(text).scaleb(2) if is_percentage else Decimal(text)
    return Cell(text, _rounded(number, code), _suffix(tokens), is_percentage, is_hidden=not tokens)


def _sections(pattern: str) -> list[list[str]]:
    """The tokens for positive numbers, for negative ones, for zero and for text."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(pattern or "General"):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections


def _differ(sections: list[list[str]]) -> bool:
    return len({_suffix(tokens) for tokens in sections}) > 1


def _suffix(tokens: list[str]) -> str:
    digits = [index for index, token in enumerate(tokens) if _CODE.fullmatch(token)]
    after = tokens[digits[-1] + 1 :] if digits else []
    shown = (token.strip('"').removeprefix("\\") for token in after if token[0] not in "_*[")
    return "".join(shown).strip().removesuffix(")" if "(" in "".join(tokens[:2]) else "")


def _rounded(number: Decimal, code: str) -> str:
    match = re.fullmatch(r"[0#?,]*(?:\.(0*)([#?]*))?(E[-+]0+)?", code, re.IGNORECASE)
    if not (code and match and number.is_finite()):
        return f"{number:g}"
    optional = len(match[2] or "")
    with localcontext(rounding=ROUND_HALF_UP):
        digits = f"{number:.{len(match[1] or '') + optional}{'e' if match[3] else 'f'}}"
    return digits if match[3] else re.sub(rf"0{{0,{optional}}}$", "", digits).rstrip(".")
