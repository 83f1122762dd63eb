"""Describes a method's inputs, a result's checks and a run's problems for the page."""

import re
from collections.abc import Iterable

from docutils import nodes as docutils

from calc.engine.arrays import anywhere
from calc.engine.entries import all_choices, declared_unit
from calc.engine.project import Project
from calc.engine.records import Record
from calc.engine.result import Result
from calc.engine.steps import Ref
from calc.files.numbers import split_number
from calc.language import tree
from calc.language.model import Block, Input, Method
from calc.printing.cases import capitalised
from calc.printing.mathml import MathMLPrinter
from calc.printing.numbers import quantity_text, unit_text
from calc.printing.source import source_text
from calc.printing.symbols import symbol_boxes
from calc.problems import CalcError, Problem, located
from calc.project.document import Document
from calc.serve.draft import Edits
from calc.sphinx.content.checks import utilisation
from calc.sphinx.content.drawings import drawing_nodes
from calc.sphinx.note import Note
from calc.units import parse_unit
from calc.wording import say

_HEADING = re.compile(r"#{1,2}\s+(.*)")


def headings_of(method: Method) -> dict[Block, str]:
    headings, heading = {}, ""
    for line in method.pages[method.path]:
        heading = match[1] if (match := _HEADING.fullmatch(line.text)) else heading
        if line.block:
            headings[line.block] = heading
    return headings


def fields(project: Project, saved: Edits, result: Result | None) -> list[Record]:
    """Without a result, every input is taken to apply."""
    groups = {
        d: heading
        for block, heading in headings_of(project.method).items()
        for d in block.definitions
    }
    described = []
    for name, definitions in project.method.inputs.items():
        applying = [
            d
            for d in definitions
            if result is None or anywhere(result.evaluation.holds(d.conditions)[0] & result.domain)
        ]
        field = (applying or definitions)[0]
        typed = [saved.inputs.get(name, ""), *(case.inputs.get(name, "") for case in saved.cases)]
        described.append(
            _field(project, field, typed) | {"group": groups[field], "applies": bool(applying)}
        )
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
    if default is None or field.is_computed:
        return say(
            "page_computed"
            if default
            else "page_all"
            if field.every
            else "page_optional"
            if field.optional
            else "page_required",
            language,
        )
    key = source_text(default).strip('"')
    return labels.get(key) or (
        quantity_text(default, language) if isinstance(default, tree.Number) else key
    )


def _range(field: Input, language: str) -> str:
    if field.range is None:
        return ""
    ends = (field.range.low, field.range.high)
    low, high = (
        ""
        if e is None
        else quantity_text(e, language)
        if isinstance(e, tree.Number)
        else source_text(e)
        for e in ends
    )
    return f"{'> ' * field.range.low_open}{low} … {'< ' * field.range.high_open}{high}"


def checks(result: Result) -> list[Record]:
    governing = [Ref(name, outcome.governing) for name, outcome in result.checks.items()]
    note = Note(result, only=[])
    return [
        {
            "name": ref.name,
            "title": capitalised(result.values[ref.name].definition(ref.cell).description)
            or ref.name,
            "case": note.cases.of(ref),
            "ratio": result.checks[ref.name].utilisation_at(ref.cell),
            "utilisation": utilisation(note, ref),
            "status": (status := result.checks[ref.name].status),
            "words": note.say(f"status_{status}"),
        }
        for ref in governing
    ]


def drawings(note: Note) -> list[Record]:
    """Each goes with the group that holds most of the inputs which it shows."""
    groups = {
        d.name: heading
        for block, heading in headings_of(note.method).items()
        for d in block.definitions
        if isinstance(d, Input)
    }
    found = []
    for block in (
        b
        for b in note.method.blocks
        if b.directive == "drawing" and note.result.applies(b.conditions)
    ):
        names = tree.names_in(*(formula for part in block.parts for formula in part.formulas()))
        if holders := [groups[name] for name in names if name in groups]:
            with located(block.place):
                image = next(drawing_nodes(note, block)[0].findall(docutils.image))
            found.append(
                {
                    "group": max(holders, key=holders.count),
                    "uri": image["uri"],
                    "title": image["alt"],
                }
            )
    return found


def placed(
    problems: Iterable[Problem], document: Document, edits: Edits, language: str
) -> list[Record]:
    """Each problem with the field that it belongs beside, if there is one."""
    lines: dict[int, tuple[str, int | None]] = {
        document.place("inputs", n).line: (n, None) for n, text in edits.inputs.items() if text
    }
    for number, case in enumerate(edits.cases):
        lines |= {
            document.place("case", number, n).line: (n, number)
            for n, text in {"name": "?", **case.inputs}.items()
            if text
        }
    records = []
    for problem in problems:
        cause = problem.cause
        inner = cause.facts["cause"] if cause.key == "in_case" else cause
        in_file = problem.place is not None and problem.place.file == document.path
        name, index = (
            lines.get(problem.place.line, ("", None)) if in_file and problem.place else ("", None)
        )
        if getattr(inner, "key", "") in ("input_missing", "input_or_others", "default_fails"):
            name, index = getattr(inner, "facts", {})["name"], None
        records.append(
            {
                "field": name,
                "case": index,
                "text": cause.text(language) if name else problem.text(language),
            }
        )
    return records
