"""The note as one HTML file, with its styles, its font and its script."""

from docutils import nodes as docutils
from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup

from calc.formats.html.trace_panel import case_options, panel_data
from calc.formats.html.writer import HtmlWriter
from calc.formats.writer import TEMPLATES, contents
from calc.note.nodes import data_uri
from calc.note.pages import Page


def formula_styles() -> str:
    """Without a font that has a MATH table, Chromium draws roots and brackets too small."""
    font = data_uri("font/woff2", (TEMPLATES / "math.woff2").read_bytes())
    return _text("formulas.css").replace("math.woff2", font)


def web_page(page: Page, document: docutils.document) -> str:
    note, writer = page.note, HtmlWriter(page)
    templates = Environment(loader=FileSystemLoader(TEMPLATES), autoescape=True)
    return templates.get_template("note.html").render(
        say=note.say,
        language=note.language,
        name=page.title(),
        title=note.project.title,
        signers=[(post, name) for post, name in writer.signers() if name],
        date=writer.date().strftime("%d.%m.%Y" if note.language == "ru" else "%Y-%m-%d"),
        contents=contents(document),
        cases=case_options(note),
        body=Markup(writer.render(document)),
        styles=Markup(formula_styles() + _text("note.css")),
        script=Markup(_text("trace.js")),
        data=Markup(panel_data(note)),
    )


def _text(name: str) -> str:
    return (TEMPLATES / name).read_text(encoding="utf-8")
