"""Describes a method's inputs as the fields of a form."""

import re

from calc.derivation.numbers import quantity_text, unit_text
from calc.engine.records import Record
from calc.engine.result import Result
from calc.files.numbers import split_number
from calc.language import tree
from calc.language.model import Input, Method
from calc.note.cases import capitalised
from calc.problems import CalcError
from calc.project.entries import all_choices, declared_unit
from calc.project.model import Project
from calc.serve.draft import Edits
from calc.typeset.mathml import MathMLPrinter
from calc.typeset.source import source_text
from calc.typeset.symbols import symbol_boxes
from calc.units import parse_unit
from calc.wording import say

_HEADING = re.compile(r"#{1,2}\s+(.*)")


def headings_of(method: Method) -> dict[Input, str]:
    """Returns the heading under which each input is declared."""
    headings: dict[Input, str] = {}
    heading = ""
    for line in method.pages[method.path]:
        if match := _HEADING.fullmatch(line.text):
            heading = match[1]
        elif line.block:
            headings |= {d: heading for d in line.block.definitions if isinstance(d, Input)}
    return headings


def fields(project: Project, saved: Edits, result: Result | None) -> list[Record]:
    """Describes each input's field. Without a result, all are taken to apply."""
    groups, described = headings_of(project.method), []
    for name, definitions in project.method.inputs.items():
        applying = [d for d in definitions if result is None or result.applies(d.conditions)]
        field = (applying or definitions)[0]
        typed = [saved.inputs.get(name, ""), *(case.inputs.get(name, "") for case in saved.cases)]
        state = {"group": groups[field], "applies": bool(applying)}
        described.append(_field(project, field, typed) | state)
    return described


def _field(project: Project, field: Input, typed: list[str]) -> Record:
    language, unit = project.language, declared_unit(project.method, field.name)
    words = {"true": say("yes", language), "false": say("no", language)}
    choices = [
        [f"{c.key} {unit}".strip(), c.label or words.get(c.key, c.key)]
        for c in all_choices(project, field.name)
    ]
    spelling = _typed_unit(typed) or str(unit)
    return {
        "name": field.name,
        "title": capitalised(field.description),
        "symbol": ""
        if choices and not field.symbol
        else MathMLPrinter(str).math(symbol_boxes(field.symbol or field.name)),
        "unit": spelling if unit else "",
        "unitText": unit_text(parse_unit(spelling), language) if unit else "",
        "choices": choices,
        "default": _default(field, dict(choices), language),
        "range": _range(field, language),
    }


def _typed_unit(typed: list[str]) -> str:
    """A bare number in the form takes the unit that the project already uses for that input."""
    for text in typed:
        try:
            if (parts := split_number(text.split(";")[0])) and parse_unit(parts[1]):
                return parts[1]
        except CalcError:
            continue
    return ""


def _default(field: Input, labels: dict[str, str], language: str) -> str:
    default = field.expression
    if field.is_computed:
        return say("page_computed", language)
    if default is None:
        fallback = "page_optional" if field.optional else "page_required"
        return say("page_all" if field.every else fallback, language)
    key = source_text(default).strip('"')
    return labels.get(key) or (
        _text(default, language) if isinstance(default, tree.Number) else key
    )


def _range(field: Input, language: str) -> str:
    if (limits := field.range) is None:
        return ""
    low, high = (_text(end, language) if end else "" for end in (limits.low, limits.high))
    return f"{'> ' if limits.low_open else ''}{low} … {'< ' if limits.high_open else ''}{high}"


def _text(node: tree.Node, language: str) -> str:
    return quantity_text(node, language) if isinstance(node, tree.Number) else source_text(node)
