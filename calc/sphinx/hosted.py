"""Turns our nodes into stock ones, so that any builder of a user's own Sphinx project writes them."""

import base64
from pathlib import Path
from typing import Any

from docutils import nodes as docutils
from sphinx.application import Sphinx
from sphinx.builders import Builder
from sphinx.transforms import SphinxTransform
from sphinx.transforms.post_transforms import SphinxPostTransform

from calc.note import nodes
from calc.sphinx.builders import NoteBuilder
from calc.sphinx.captions import mark_references, renumber
from calc.sphinx.domain import domain_of

_STYLES = "calcnote.css"


def prepare_builder(app: Sphinx) -> None:
    """Gives a host's builder the transforms below, and its HTML the styles of our formulas."""
    if isinstance(app.builder, NoteBuilder):
        return
    app.add_transform(type("Mark", (MarkForHost,), {"builder": app.builder}))
    app.add_post_transform(type("Lower", (LowerForHost,), {"builder": app.builder}))
    if app.builder.format == "html":
        from calc.formats.html.page import formula_styles

        folder = Path(app.outdir, "_static")
        folder.mkdir(parents=True, exist_ok=True)
        (folder / _STYLES).write_text(formula_styles(), encoding="utf-8")
        app.add_css_file(_STYLES)


class MarkForHost(SphinxTransform):
    """Marks each node of a finished page with the page's name: some builders join the pages."""

    default_priority = 875
    builder: Builder

    def apply(self, **_options: Any) -> None:
        """Also rewrites what Sphinx copies out of the page now: its headings and pictures."""
        from calc.sphinx.lowering import TextLowering

        docname = self.env.docname
        if not domain_of(self.env).page(docname):
            return
        mark_references(self.document)
        for node in self.document.findall(docutils.Element):
            node["calcnote"] = docname
            if self.builder.name == "singlehtml":  # where two pages may define one name
                node["ids"] += [f"{docname}/{anchor}" for anchor in node["ids"]]
            if node.get("drawn") and self.builder.format in ("latex", "texinfo"):
                node["uri"] = _as_png(node["uri"])
        for section in self.document.findall(docutils.section):
            TextLowering(self.builder).lower(section[0])


class LowerForHost(SphinxPostTransform):
    """Replaces our nodes once all pages are read, and their links can be resolved."""

    default_priority = 5
    builder: Builder

    def run(self, **_options: Any) -> None:
        """Uses MathML in HTML, LaTeX in LaTeX, and plain text elsewhere."""
        from calc.sphinx.lowering import lowering_for

        renumber(self.document, self.builder)
        lowering_for(self.builder).lower(self.document)


def _as_png(uri: str) -> str:
    from calc.formats.pdf.compiling import png_of

    return nodes.data_uri("image/png", png_of(base64.b64decode(uri.partition(",")[2])))
