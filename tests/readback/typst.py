"""Reads the displayed formulas of a note's Typst source."""

import re
from typing import NamedTuple

from readback.marks import Line, Mark, fraction, gap, glyphs, rejoined, root, scripts

_STRING = r'"(?:[^"\\]|\\.)*"'
_PARTS = re.compile(
    rf"(?P<formula>#formula\()|\((?P<case>none|{_STRING}),\((?=[a-z-]*row\(\$)"
    rf'|row\(\$(?P<row>(?:{_STRING}|\\.|[^"$\\])*)\$\)'
)
_ACCENTS = {"macron": "\u0304"}
_TOKENS = re.compile(rf"{_STRING}|\\.|#?[a-z]+\(|[a-z]+:|#?[0-9.]+em|\);|.")


class _Call(NamedTuple):
    name: str
    args: list
    options: dict


def typst_lines(source):
    """Every line that the note calculates. An author's LaTeX is left out."""
    lines = []
    formulas = (text for text in source.split("\n") if "#formula(" in text)
    for formula, text in enumerate(formulas, start=1):
        cases = []
        for part in _PARTS.finditer(text):
            if part["case"]:
                cases.append(("" if part["case"] == "none" else _text(part["case"]), []))
            elif part["row"] and not _is_latex(part["row"]):
                cases[-1][1].append(_marks(_items(iter(_TOKENS.findall(part["row"])))[0]))
        joined = []
        for case, rows in cases:
            joined += [Line(formula, case, marks) for marks in rejoined(rows)]
        lines += joined
    return lines


def _is_latex(row):
    return " " in re.sub(_STRING, "", row)


def _text(string):
    return re.sub(r"\\(.)", r"\1", string[1:-1]).replace("\u200b", "")


def _items(tokens):
    """The items of one argument, and the token that ended it."""
    items = []
    for token in tokens:
        if token in (",", ")", ");"):
            return items, token
        assert token not in "(;/^_&#", f"Typst would read a bare {token} as its own syntax"
        items.append(_call(token, tokens) if token[-1] == "(" and token[0] != "\\" else token)
    return items, ""


def _call(opening, tokens):
    call, end = _Call(opening[:-1], [], {}), ","
    while end == ",":
        items, end = _items(tokens)
        if isinstance(items[0], str) and re.fullmatch(r"[a-z]+:", items[0]):
            call.options[items[0][:-1]] = items[1:]
        else:
            call.args.append(items)
    assert end == (");" if call.name[0] == "#" else ")"), f"{opening} is not closed"
    return call


def _marks(items):
    return tuple(mark for item in items for mark in _item(item))


def _item(item):
    if isinstance(item, str):
        return () if item == '""' else (Mark("sign", item.removeprefix("\\")),)
    name, args, options = item
    if name in ("upright", "words"):
        return (glyphs(_text(args[0][0]), "name" if name == "upright" else "words"),)
    if name == "italic":
        return (Mark("letter", args[0][0]),)
    if name == "#h":
        return (gap(float(args[0][0].removesuffix("em"))),)
    if name == "#quantity":
        return _quantity(*(_text(arg[0]) for arg in args[1:]))
    if name == "attach":
        if "b" in options:
            return (scripts(_marks(args[0]), _marks(options["b"])),)
        assert options.keys() <= {"br", "tr"}
        return (scripts(_marks(args[0]), *(_marks(options.get(at, ())) for at in ("br", "tr"))),)
    if name == "root":
        return (root(_marks(args[1]))._replace(text=_text(args[0][0])),)
    if name == "accent":
        (letter,) = _marks(args[0])
        return (letter._replace(text=letter.text + _ACCENTS["".join(args[1])]),)
    if name in ("frac", "sqrt"):
        return ((fraction if name == "frac" else root)(*map(_marks, args)),)
    assert name in ("go", "class", "display", "lr", "stretch"), f"unknown function {name}"
    return _marks(args[-1])


def _quantity(number, unit):
    thin = () if unit in ("", "°") else (Mark("thin"),)
    return (glyphs(number, "words"), *thin, *([Mark("words", unit)] if unit else []))
