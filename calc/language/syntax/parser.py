"""Parses one logical line into a formula tree or a definition."""

import re
from functools import cache
from itertools import accumulate
from pathlib import Path
from typing import Any

from lark import Lark, UnexpectedCharacters, UnexpectedToken

from calc.language.syntax.building import Builder
from calc.language.tree import Node, check_size
from calc.limits import within
from calc.problems import CalcError, refusal
from calc.wording import Phrase, phrase

_QUOTED = re.compile(r'"[^"]*"|\[[^\]]*\]')
_POWER_OF_UNIT = re.compile(r"([0-9.]+(?:[eE][-+]?[0-9]+)?)\s*\[([^\]]*)\]\s*\^\s*(-?[\w.]*)")
_DECIMAL_COMMA = re.compile(r"(?<![\w.])[0-9]+,[0-9]+")


def parse(rule: str, text: str) -> Any:
    """What `Builder` makes of the text by a rule of the grammar."""
    _refuse_traps(text)
    try:
        return _parser().parse(text, start=rule)
    except (UnexpectedCharacters, UnexpectedToken) as error:
        raise _syntax_error(rule, text, error) from None


def parse_expression(text: str) -> Node:
    node: Node = parse("expression", text)
    check_size(node)
    return node


def _refuse_traps(text: str) -> None:
    bare = _QUOTED.sub("_", text)
    if bare.count("(") > 50:
        within("brackets", max(accumulate({"(": 1, ")": -1}.get(char, 0) for char in bare)))
    if power := _POWER_OF_UNIT.search(re.sub(r'"[^"]*"', "", text)):
        raise refusal("power_of_unit", number=power[1], unit=power[2], power=power[3] or "n")
    # In max(a, 1,5) the comma would quietly make two arguments.
    if (comma := _DECIMAL_COMMA.search(bare)) and ", " in bare:
        raise refusal("decimal_comma", text=comma[0], mended=comma[0].replace(",", "."))


def _syntax_error(rule: str, text: str, error: UnexpectedCharacters | UnexpectedToken) -> CalcError:
    form = phrase(f"form_{rule}")
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        return refusal("line_ends_early", text=text, form=form)
    start = error.pos_in_stream or 0
    hint: Phrase = form
    if comma := _DECIMAL_COMMA.search(text):
        return refusal("decimal_comma", text=comma[0], mended=comma[0].replace(",", "."))
    if re.search(r"[0-9]\s*$", text[:start]) and text[start : start + 1].isalpha():
        hint = phrase("hint_unit_in_brackets")
    elif text[max(start - 1, 0) : start + 1] == "**":
        hint = phrase("hint_caret")
    return refusal("syntax", found=text[start : start + 20], text=text[:200], hint=hint)


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    rules = [
        "input",
        "axis",
        "check",
        "column",
        "calc",
        "part",
        "expression",
        "binding",
        "arguments",
    ]
    return Lark(grammar, parser="lalr", start=rules, transformer=Builder())
