"""Writes the note for Word: Pandoc turns simple HTML into native equations, tables and headings."""

import base64
import subprocess
from html import escape

from docutils import nodes as docutils

from calc.printing.boxes import Glyphs, Row, Sign
from calc.printing.mathml import MathMLPrinter
from calc.problems import Place, refusal
from calc.sphinx.pages import Page
from calc.sphinx.writers.base import TEXT_WIDTH, depth_of, image_data, image_width, sections
from calc.sphinx.writers.columns import Grid, grid_of
from calc.sphinx.writers.html import HtmlWriter
from calc.sphinx.writers.latex import latex_as_mathml
from calc.sphinx.writers.pdf import png_of

_NOTHING = Glyphs("\u200b")


def docx_of(page: Page, document: docutils.document) -> bytes:
    try:
        import pypandoc

        from calc.sphinx.writers.word import styled

        pandoc = pypandoc.get_pandoc_path()
    except (ImportError, OSError):
        raise refusal("docx_needs_extra", Place("--to docx")) from None
    writer = DocxWriter(page)
    body = writer.front(document) + writer.render(document)
    html = f'<html lang="{page.note.language}"><body>{body}</body></html>'
    command = [pandoc, "--from=html", "--to=docx", "--output=-"]
    done = subprocess.run(command, input=html.encode(), capture_output=True, check=False)
    if done.returncode or b"Could not convert" in done.stderr:
        raise refusal(
            "typesetting_failed",
            Place(page.note.method.path),
            reason=done.stderr.decode(errors="replace")[:500],
        )
    return styled(done.stdout, writer.tables, page.title(), page.note.project.title, writer.date())


def _styled(style: str, content: str) -> str:
    return f'<div data-custom-style="{style}"><p>{content}</p></div>\n'


class DocxWriter(HtmlWriter):
    """`tables` has, in order, a grid for each table of data and None for each numbered formula."""

    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self.mathml = MathMLPrinter()
        self.tables: list[Grid | None] = []

    def front(self, document: docutils.document) -> str:
        title, say = self.note.project.title, self.note.say
        if self.page.is_report:
            return _styled("Title", self.text(self.page.title())) + "".join(
                _styled("Cover", self.text(title[k])) for k in ("object", "code") if k in title
            )
        lines = [
            _styled("Cover", self.text(title.get("organisation", "")) or "\u00a0"),
            _styled("Cover", self.text(f"{say('client')}: {title['client']}"))
            if "client" in title
            else "",
            _styled("Cover Object", self.text(title.get("object", "")) or "\u00a0"),
            _styled("Title", self.text(self.page.title())),
            _styled("Cover Code", self.text(title.get("code", "")) or "\u00a0"),
            *(
                _styled("Signature", self.text(f"{post} ________________ {name}"))
                for post, name in self.signers()
            ),
            _styled("Cover Object", self.text(f"{title.get('city', '')} {self.date().year}")),
            _styled("Contents Heading", say("contents")),
        ]
        for depth, section in (pair for pair in sections(document) if pair[0] < 3):
            text = self.text(f"{section.get('number', '')} {section[0].astext()}")
            lines.append(
                _styled(f"Contents {depth}", f'<a href="#{escape(section["ids"][0])}">{text}</a>')
            )
        return "".join(lines)

    def element(self, node: docutils.Element) -> str:
        if isinstance(node, docutils.rubric):
            return _styled("Rubric", self.inside(node))
        if isinstance(node, docutils.section):
            return self.inside(node)
        if isinstance(node, docutils.paragraph) and node["classes"]:
            return _styled("Lead" if "lead" in node["classes"] else "Plain", self.inside(node))
        if isinstance(node, docutils.caption):
            return _styled("Image Caption", self.inside(node))
        return self.inside(node) if isinstance(node, docutils.figure) else super().element(node)

    def _title(self, node: docutils.Element) -> str:
        section, level = node.parent, min(depth_of(node.parent), 6)
        text = f"{section.get('number', '')} {self.inside(node)}"
        return f'<h{level} id="{escape(section["ids"][0])}">{text}</h{level}>\n'

    def _reference(self, node: docutils.Element) -> str:
        return self.inside(node) if node.get("refid") else super()._reference(node)

    def _value_link(self, node: docutils.Element) -> str:
        return self.inside(node)

    def _gauge(self, _node: docutils.Element) -> str:
        return ""

    def _footnote(self, node: docutils.Element) -> str:
        return _styled("Plain", f"<sup>{self.text(node[0].astext())}</sup>") + self.inside(node, 1)

    def _image(self, node: docutils.Element) -> str:
        suffix, data = image_data(node)
        uri = (
            "data:image/png;base64," + base64.b64encode(png_of(data)).decode()
            if suffix == "svg"
            else node["uri"]
        )
        width = image_width(node) or (TEXT_WIDTH * 0.8 if suffix == "svg" else None)
        size = f' width="{width:.0f}mm"' if width else ""
        image = f'<img src="{escape(uri)}" alt="{escape(node.get("alt", ""))}"{size}>'
        return image if isinstance(node.parent, docutils.TextElement) else _styled("Figure", image)

    def _table(self, node: docutils.Element) -> str:
        self.tables.append(grid_of(node))
        return super()._table(node) + _styled("After Table", "\u00a0")

    def _symbol_list(self, node: docutils.Element) -> str:
        items = [item for item in node.children if isinstance(item, docutils.Element)]
        lines = [f"{self.mathml.math(item['row'])} — {self.inside(item)}" for item in items]
        return _styled("Where", f"{node['opening']} {lines[0]}") + "".join(
            _styled("Where Next", line) for line in lines[1:]
        )

    def _math_block(self, node: docutils.Element) -> str:
        return self._numbered(
            node, _styled("Formula", latex_as_mathml(node.astext(), display=True))
        )

    def _equation(self, node: docutils.Element) -> str:
        parts = []
        for line in (line for line in node["lines"] if line.printed):
            parts += [_styled("Case", self.text(line.label))] if line.label else []
            parts += [
                _styled(
                    "Formula", f'<math display="block">{self.mathml.items(_closed(row))}</math>'
                )
                for row in line.rows
            ]
        return self._numbered(node, "".join(parts))

    def _numbered(self, node: docutils.Element, lines: str) -> str:
        self.tables.append(None)
        number = _styled(
            "Formula Number", f"({node['number']})" if node.get("number") else "\u00a0"
        )
        return f"<table><tr><td>{lines}</td><td>{number}</td></tr></table>\n"


def _closed(row: Row) -> Row:
    """LibreOffice shows an operator at the edge of a line as an error, so it gets an empty operand."""
    first, last = (isinstance(box, Sign) and box.role != "prefix" for box in (row[0], row[-1]))
    return (*[_NOTHING] * first, *row, *[_NOTHING] * last)
