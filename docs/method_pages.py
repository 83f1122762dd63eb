"""Writes each built-in method's page of the manual from the method itself."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from sphinx.application import Sphinx

from calc.language import model
from calc.language.library import built_in_methods
from calc.language.reader import read_method
from calc.language.tables import Column
from calc.typeset.source import source_text


def setup(app: Sphinx) -> None:
    folder = Path(app.srcdir, "methods")
    folder.mkdir(exist_ok=True)
    for name, path in built_in_methods().items():
        (folder / f"{name}.md").write_text("\n".join(_page(read_method(path))), encoding="utf-8")


def _page(method: model.Method) -> Iterator[str]:
    yield f"# {method.name}\n\n{method.title}.\n"
    if any(file.stem == "follows-source" for file in method.files):
        yield "It follows its source, gaps included. For a new facade, use [`facade`](facade.md).\n"
    found = [definition for group in method.definitions.values() for definition in group]
    inputs = [_input(d, method) for d in found if isinstance(d, model.Input)]
    yield from _table("Inputs", ("Name", "Unit", "Meaning", "Default", "Values", "When"), inputs)
    for title, sort in (("Checks", model.Check), ("Results", model.Formula)):
        rows = [(*_about(d), _formula(d), _when(d)) for d in found if isinstance(d, sort)]
        yield from _table(title, ("Name", "Unit", "Meaning", "Formula", "When"), rows)
    tables = [
        (_code(t.name), ", ".join(map(_heading, t.columns.values())))
        for t in method.tables.values()
        if t.catalogue
    ]
    yield from _table("Catalogues", ("Name", "Columns"), tables)


def _input(field: model.Input, method: model.Method) -> Sequence[str]:
    default = "optional" if field.optional else "`all`" if field.every else _formula(field)
    choices = model.choices_of(field, method.tables)
    values = ", ".join(_code(c.key) + (f" ({c.label})" if c.label else "") for c in choices)
    return *_about(field), default or "required", values or _code(field.range_text), _when(field)


def _about(definition: model.Definition) -> Sequence[str]:
    meaning = re.sub(r"[*_<\[]", r"\\\g<0>", definition.description)
    return _code(definition.name), _code(str(definition.unit or "")), meaning


def _formula(definition: model.Definition) -> str:
    formula = definition.written or definition.expression
    return _code(source_text(formula)) if formula else ""


def _when(definition: model.Definition) -> str:
    return "; ".join(_code(condition.text) for condition in definition.conditions)


def _heading(column: Column) -> str:
    return _code(f"{column.name} [{column.unit}]" if column.unit else column.name)


def _code(text: str) -> str:
    return f"`{text}`" if text else ""


def _table(title: str, head: Sequence[str], rows: Sequence[Sequence[str]]) -> Iterator[str]:
    if rows:
        yield f"\n## {title}\n"
        yield from ("| " + " | ".join(row) + " |" for row in (head, ["---"] * len(head), *rows))
