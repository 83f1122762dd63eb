"""Describes a method's inputs as the fields of a form."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calc.derivation.numbers import USUAL_DIGITS, number_text, quantity_text, rounded, unit_text
from calc.engine.arrays import EVERYWHERE, KNOWN, Array, anywhere
from calc.engine.records import Record
from calc.engine.result import Result
from calc.files.numbers import split_number
from calc.language import tree
from calc.language.model import Definition, Input, Method, Rows, Source
from calc.note.cases import capitalised
from calc.problems import CalcError
from calc.project.entries import all_choices, declared_unit
from calc.project.model import Project
from calc.serve.edits import Edits
from calc.serve.places import in_case
from calc.typeset.mathml import MathMLPrinter
from calc.typeset.source import source_text
from calc.typeset.symbols import symbol_boxes
from calc.units import Unit, parse_unit
from calc.wording import abridged, say

_HEADING = re.compile(r"#{1,2}\s+(.*)")


def headings_of(method: Method) -> dict[Definition, str]:
    """Returns the heading under which each input and each table of rows is declared."""
    headings: dict[Definition, str] = {}
    heading = ""
    for line in method.pages[method.path]:
        if match := _HEADING.fullmatch(line.text):
            heading = match[1]
        elif line.block:
            headings |= {d: heading for d in line.block.definitions if isinstance(d, Input | Rows)}
    return headings


@dataclass
class Form:
    """The form of all cases, or of one. Without a result, every field is taken to apply."""

    project: Project
    saved: Edits
    result: Result | None
    case: int | None = None

    @cached_property
    def groups(self) -> dict[Definition, str]:
        """The heading that each field stands under."""
        return headings_of(self.project.method)

    @cached_property
    def _cells(self) -> Array:
        return (
            in_case(self.result, self.case) if self.result and self.case is not None else EVERYWHERE
        )

    def applies(self, definition: Definition | Source) -> bool:
        """Whether some case of this form needs the definition."""
        if self.result is None or not definition.conditions:
            return True
        return anywhere(self.result.where(definition.conditions) & self._cells)

    def fields(self) -> list[Record]:
        """Describes each input's field."""
        method, described = self.project.method, []
        switches = set(tree.names_in(*(condition.test for condition in method.conditions)))
        tables = (self.saved.inputs, *(case.inputs for case in self.saved.cases))
        for name, definitions in method.inputs.items():
            applying = list(filter(self.applies, definitions))
            field = (applying or definitions)[0]
            box = self.box(field, (table.get(name, "") for table in tables))
            is_switch = name in switches and bool(box["choices"]) and not field.is_computed
            described.append(
                box
                | {
                    "group": self.groups.get(field, ""),
                    "applies": bool(applying),
                    "folds": bool(field.expression or field.every) and not is_switch,
                    "hasDefault": bool(field.expression or field.every),
                    "current": self._in_force(field, box),
                    "ground": self._ground(field),
                }
            )
        return described

    def box(self, field: Input, typed: Iterable[str]) -> Record:
        """Describes the box of an input, or of a column. `typed` are its values in the file."""
        project, language = self.project, self.project.language
        unit = declared_unit(project.method, field.name)
        words = dict(truths(language))
        choices = [
            [f"{c.key} {unit}".strip(), c.label or words.get(c.key, c.key)]
            for c in all_choices(project, field.name)
        ]
        if not choices and project.method.kinds[field.name].sort == "truth":
            choices = truths(language)
        is_wordy = field.is_text or bool(choices)
        return {
            "name": field.name,
            "title": capitalised(field.description),
            "symbol": ""
            if is_wordy and not field.symbol
            else symbol(field.symbol or field.own_name),
            **unit_of(unit, typed, language),
            "choices": choices,
            "isText": field.is_text,
            "declaredUnit": unit_text(unit, language),
            "required": not (field.expression or field.optional or field.every),
            "default": _default(field, dict(choices), language),
            "range": _range(field, language),
        }

    def _in_force(self, field: Input, box: Record) -> str:
        """The values that the default gave, in the unit of the box."""
        if self.result is None or not field.is_computed:
            return ""
        value, setting = self.result.values[field.name], self.result.space.settings.get(field.name)
        where = (value.state == KNOWN) & self.result.domain & self._cells
        data, where = np.broadcast_arrays(value.data, where & ~setting.given if setting else where)
        found = np.unique(data[where]).tolist()
        if value.kind.sort != "number":
            labels, keys = (
                dict(box["choices"]),
                (str(x).lower() if type(x) is bool else x for x in found),
            )
            return "; ".join(abridged([labels.get(key, key) for key in keys], 2))
        unit, language = parse_unit(box["unit"]), self.project.language
        ends = (rounded(unit.from_si(x), USUAL_DIGITS) for x in found[:1] + found[-1:])
        return " … ".join(dict.fromkeys(number_text(end, language) for end in ends))

    def _ground(self, field: Input) -> str:
        """Why the default is what it is: its clause, else the table or formula that gives it."""
        method, language = self.project.method, self.project.language
        if field.expression is None:
            return ""
        if field.is_picked:
            return say("page_picked", language)
        tables = [
            method.tables[node.table] for node in tree.nodes_of(tree.Lookup, field.expression)
        ]
        if source := field.source or next((table.source for table in tables if table.source), ""):
            return self._cited(source)
        if tables:
            return say("page_from_table", language, title=tables[0].caption)
        text = source_text(field.expression)
        if not field.is_computed:
            return say("page_by_default", language)
        return f"= {text}" if len(text) < 30 else say("page_computed", language)

    def _cited(self, source: str) -> str:
        """A key of `{sources}` gives way to the designation of the edition in force."""
        editions: dict[str, list[str]] = {}
        for one in filter(self.applies, self.project.method.sources):
            editions.setdefault(one.key, []).append(re.split(r"\.\s|\s«", one.text)[0])
        parts = (part.strip().partition(",") for part in source.split(";"))
        return "; ".join(" / ".join(editions.get(key, [key])) + c + rest for key, c, rest in parts)


def truths(language: str) -> list[list[str]]:
    """Returns the two choices of a true/false box."""
    return [["true", say("yes", language)], ["false", say("no", language)]]


def symbol(notation: str) -> str:
    """Returns a symbol as MathML."""
    return MathMLPrinter(str).math(symbol_boxes(notation))


def unit_of(declared: Unit, typed: Iterable[str], language: str) -> Record:
    """Returns the unit that a bare number takes: the one that the project already uses there."""
    spelling = (_typed_unit(declared, typed) or str(declared)) if declared else ""
    return {"unit": spelling, "unitText": unit_text(parse_unit(spelling), language)}


def _typed_unit(declared: Unit, typed: Iterable[str]) -> str:
    for text in typed:
        try:
            parts = split_number(text.split(";")[0])
            if parts and parts[1] and parse_unit(parts[1]).dimension == declared.dimension:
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
    if not (low and high):
        return (
            f"{'>' if limits.low_open else '≥'} {low}"
            if low
            else f"{'<' if limits.high_open else '≤'} {high}"
        )
    return f"{'> ' if limits.low_open else ''}{low} … {'< ' if limits.high_open else ''}{high}"


def _text(node: tree.Node, language: str) -> str:
    return quantity_text(node, language) if isinstance(node, tree.Number) else source_text(node)
