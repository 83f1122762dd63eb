"""The note as one HTML file: its styles, its font, and the data of the trace panel."""

import base64
import json
from pathlib import Path
from typing import Any

from docutils import nodes as docutils
from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup

from calc.engine.arrays import cells_where, projected
from calc.engine.steps import Ref, TableCell
from calc.language import model
from calc.printing.boxes import plain_text
from calc.printing.cases import capitalised
from calc.printing.mathml import MathMLPrinter
from calc.sphinx.content.checks import utilisation
from calc.sphinx.note import MOST_TABULATED, Note
from calc.sphinx.pages import Page
from calc.sphinx.writers.base import sections
from calc.sphinx.writers.html import HtmlWriter

TEMPLATES = Path(__file__).parent.parent / "templates"


def formula_styles() -> str:
    """Without a font that has a MATH table, Chromium draws roots and brackets too small."""
    font = base64.b64encode((TEMPLATES / "math.woff2").read_bytes()).decode()
    return (
        (TEMPLATES / "formulas.css")
        .read_text(encoding="utf-8")
        .replace("math.woff2", f"data:font/woff2;base64,{font}")
    )


def web_page(page: Page, document: docutils.document) -> str:
    note, writer = page.note, HtmlWriter(page)
    steps = {key: data for one in (note, *note.excerpts) for key, data in _steps(one).items()}
    data = json.dumps({"steps": steps}, ensure_ascii=False, separators=(",", ":")).replace(
        "<", "\\u003c"
    )
    contents = [
        (depth, s["ids"][0], s.get("number", ""), s[0].astext())
        for depth, s in sections(document)
        if depth < 3
    ]
    templates = Environment(loader=FileSystemLoader(TEMPLATES), autoescape=True)
    return templates.get_template("note.html").render(
        say=note.say,
        language=note.language,
        name=page.title(),
        title=note.project.title,
        signers=[signer for signer in writer.signers() if signer[1]],
        date=writer.date().strftime("%d.%m.%Y" if note.language == "ru" else "%Y-%m-%d"),
        contents=contents,
        cases=_case_options(note),
        body=Markup(writer.render(document)),
        styles=Markup(formula_styles() + (TEMPLATES / "note.css").read_text(encoding="utf-8")),
        script=Markup((TEMPLATES / "trace.js").read_text(encoding="utf-8")),
        data=Markup(data),
    )


def _case_options(note: Note) -> list[tuple[str, str]]:
    names = list(note.refs)
    positions, shape = note.cases.telling(*names), note.cases.shape(names)
    exists = projected(note.result.domain, shape)
    if not 1 < exists.sum() <= MOST_TABULATED:
        return []
    return [
        (json.dumps(cell), capitalised(note.cases.label(positions, cell)))
        for cell in cells_where(exists, len(shape))
    ]


def _steps(note: Note) -> dict[str, dict[str, Any]]:
    steps = {}
    for ref, key in note.keys.items():
        cells = {
            target.anchor: cell
            for cell in note.steps[ref].table_cells()
            if (target := note.target(cell))
        }
        steps[key] = _step(note, ref, list(cells))
        steps |= {
            anchor: _table_cell(note, cell, anchor)
            for anchor, cell in cells.items()
            if anchor not in steps
        }
    return steps


def _step(note: Note, ref: Ref, cells: list[str]) -> dict[str, Any]:
    step = note.steps[ref]
    definition, is_check = step.definition, ref.name in note.result.checks
    value = (
        note.full_value(ref)
        if isinstance(definition, model.Check | model.Beam)
        else note.lines.text(ref)
    )
    ratio = utilisation(note, ref) if is_check else ""
    data = {
        "anchor": note.anchors(ref.name)[definition],
        "title": capitalised(definition.description),
        "symbol": MathMLPrinter("#{}".format).math(note.plain_symbol(definition))
        if note.is_symbolic(definition)
        else "",
        "value": f"{value} ({ratio})" if ratio else value,
        "full": note.full_value(ref),
        "line": plain_text(note.substitution(ref)) if step.formula and step.formula.args else "",
        "case": note.cases.of(ref),
        "origin": note.origin(ref),
        "cell": {position: ref.cell[position] for position in note.varying(ref.name)},
        "uses": [*(note.keys[operand] for operand in step.operands()), *cells],
    }
    return {name: fact for name, fact in data.items() if fact}


def _table_cell(note: Note, cell: TableCell, anchor: str) -> dict[str, Any]:
    title = cell.table.title or cell.table.name
    value = note.lines.node_text(cell.content)
    return {
        "anchor": anchor,
        "title": title,
        "value": value,
        "case": note.row_name(cell),
        "origin": note.say("origin_cell"),
    }
