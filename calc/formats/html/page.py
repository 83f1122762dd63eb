"""The note as one HTML file, with its styles, its font and its script."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup

from calc.formats.html.review_lines import review_data
from calc.formats.html.trace_panel import case_options, panel_data, script_json
from calc.formats.html.writer import HtmlWriter
from calc.formats.writer import contents
from calc.note.manuscript import Manuscript
from calc.note.nodes import data_uri

_TEMPLATES = Path(__file__).parent
_REVIEW_SCRIPTS = ("marks.js", "review.js", "outline.js")  # in one scope, each using those before


def formula_styles() -> str:
    """Returns the CSS of formulas with its font, without which Chromium draws roots too small."""
    font = data_uri("font/woff2", (_TEMPLATES / "math.woff2").read_bytes())
    return template_text("formulas.css").replace("math.woff2", font)


def web_page(manuscript: Manuscript) -> bytes:
    """Returns the HTML file."""
    note, writer = manuscript.note, HtmlWriter(manuscript)
    templates = Environment(loader=FileSystemLoader(_TEMPLATES), autoescape=True)
    return (
        templates.get_template("note.html")
        .render(
            say=manuscript.say,
            language=manuscript.language,
            name=manuscript.name,
            title=manuscript.title,
            signers=[(post, name) for post, name in manuscript.signers() if name],
            date=manuscript.date().strftime(
                "%d.%m.%Y" if manuscript.language == "ru" else "%Y-%m-%d"
            ),
            contents=contents(manuscript.tree),
            cases=case_options(note) if note else [],
            body=Markup(writer.render(manuscript.tree)),
            styles=Markup(
                formula_styles() + template_text("note.css") + template_text("review.css")
            ),
            script=Markup(template_text("trace.js")),
            data=Markup(panel_data(note.with_excerpts() if note else [])),
            review_script=Markup("".join(map(template_text, _REVIEW_SCRIPTS))),
            review=Markup(script_json(review_data(manuscript))) if note else "",
        )
        .encode()
    )


def template_text(name: str) -> str:
    """Returns the text of a file in this folder."""
    return (_TEMPLATES / name).read_text(encoding="utf-8")
