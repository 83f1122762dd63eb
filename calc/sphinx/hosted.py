"""Our nodes in the HTML builders of somebody's own Sphinx project."""

from pathlib import Path
from typing import Any

from docutils import nodes as docutils
from sphinx.application import Sphinx

from calc.formats.html.writer import HtmlWriter
from calc.sphinx.domain import domain_of, for_sphinx

_STYLES = "calcnote.css"


def visit(translator: Any, node: docutils.Element) -> None:
    """Writes one of our nodes into a host's HTML page."""
    builder = translator.builder
    domain, docname = domain_of(builder.env), builder.current_docname
    page = domain.page(docname)
    assert page

    def href(anchor: str) -> str:
        holder = domain.holder_of(anchor, docname)
        return f"{'' if holder == docname else builder.get_relative_uri(docname, holder)}#{anchor}"

    with for_sphinx(page.note.language):
        translator.body.append(HtmlWriter(page.manuscript(node), href).render(node))
    raise docutils.SkipNode


def add_styles(app: Sphinx) -> None:
    """Gives a host's HTML the styles of our formulas."""
    if app.builder.format == "html":
        from calc.formats.html.page import formula_styles

        folder = Path(app.outdir, "_static")
        folder.mkdir(parents=True, exist_ok=True)
        (folder / _STYLES).write_text(formula_styles(), encoding="utf-8")
        app.add_css_file(_STYLES)
