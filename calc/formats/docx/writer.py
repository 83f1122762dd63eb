"""Writes the note for Word: Pandoc turns simple HTML into native equations, tables and headings."""

import subprocess
from collections.abc import Iterable, Iterator
from html import escape

from docutils import nodes as docutils

from calc.formats.columns import TableLayout, grid_of
from calc.formats.frame import TEXT_WIDTH
from calc.formats.html.writer import HtmlWriter
from calc.formats.latex import latex_as_mathml
from calc.formats.pdf.compiling import png_of
from calc.formats.pictures import image_data, image_width
from calc.formats.writer import contents, depth_of
from calc.note.manuscript import Manuscript
from calc.note.nodes import EquationLine, data_uri
from calc.problems import Place, refusal
from calc.typeset.boxes import Glyphs, Row, Sign

_NOTHING = Glyphs("\u200b")


def docx_of(manuscript: Manuscript) -> bytes:
    """Returns the Word file, or refuses if the `docx` extra isn't installed."""
    try:
        import pypandoc

        from calc.formats.docx.styles import styled

        pandoc = pypandoc.get_pandoc_path()
    except (ImportError, OSError):
        raise refusal("docx_needs_extra", Place("--to docx")) from None
    writer = _DocxWriter(manuscript)
    body = writer.front() + writer.render(manuscript.tree)
    html = f'<html lang="{manuscript.language}"><body>{body}</body></html>'
    command = [pandoc, "--from=html", "--to=docx", "--output=-"]
    done = subprocess.run(command, input=html.encode(), capture_output=True, check=False)
    if done.returncode or b"Could not convert" in done.stderr:
        raise refusal(
            "typesetting_failed",
            manuscript.place(),
            reason=done.stderr.decode(errors="replace")[:500],
        )
    return styled(done.stdout, writer.tables, manuscript.name, manuscript.title, manuscript.date())


def _styled(style: str, content: str) -> str:
    return f'<div data-custom-style="{style}"><p>{content}</p></div>\n'


class _DocxWriter(HtmlWriter):
    """`tables` has, in order, a grid for each table of data and None for each numbered formula."""

    def __init__(self, manuscript: Manuscript) -> None:
        super().__init__(manuscript, href=None)
        self.tables: list[TableLayout | None] = []

    def front(self) -> str:
        if self.manuscript.note is None:
            title = self.manuscript.title
            facts = [("Cover", title[key]) for key in ("object", "code") if key in title]
            return self._plain([("Title", self.manuscript.name), *facts])
        links = (
            _styled(
                f"Contents {depth}",
                f'<a href="#{escape(anchor)}">{self.text(f"{number} {name}")}</a>',
            )
            for depth, anchor, number, name in contents(self.manuscript.tree)
        )
        return (
            self._plain(self._cover())
            + _styled("Contents Heading", self.manuscript.say("contents"))
            + "".join(links)
        )

    def _cover(self) -> Iterator[tuple[str, str]]:
        title = self.manuscript.title
        yield "Cover", title.get("organisation", "")
        if "client" in title:
            yield "Cover", f"{self.manuscript.say('client')}: {title['client']}"
        yield "Cover Object", title.get("object", "")
        yield "Title", self.manuscript.name
        yield "Cover Code", title.get("code", "")
        yield from (
            ("Signature", f"{post} ________________ {name}")
            for post, name in self.manuscript.signers()
        )
        yield "Cover Object", f"{title.get('city', '')} {self.manuscript.date().year}"

    def _plain(self, lines: Iterable[tuple[str, str]]) -> str:
        """Pandoc drops an empty paragraph, and with it the space that its style keeps."""
        return "".join(_styled(style, self.text(text) or "\u00a0") for style, text in lines)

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

    def _write_title(self, node: docutils.Element) -> str:
        section, level = node.parent, min(depth_of(node.parent), 6)
        text = f"{section.get('number', '')} {self.inside(node)}"
        return f'<h{level} id="{escape(section["ids"][0])}">{text}</h{level}>\n'

    def _write_reference(self, node: docutils.Element) -> str:
        return self.inside(node) if node.get("refid") else super()._write_reference(node)

    def _write_value_link(self, node: docutils.Element) -> str:
        return self.inside(node)

    def _write_gauge(self, _node: docutils.Element) -> str:
        return ""

    def _write_footnote(self, node: docutils.Element) -> str:
        return _styled("Plain", f"<sup>{self.text(node[0].astext())}</sup>") + self.inside(node, 1)

    def _write_image(self, node: docutils.Element) -> str:
        suffix, data = image_data(node)
        uri = data_uri("image/png", png_of(data)) if suffix == "svg" else node["uri"]
        width = image_width(node) or (TEXT_WIDTH * 0.8 if suffix == "svg" else None)
        size = f' width="{width:.0f}mm"' if width else ""
        image = f'<img src="{escape(uri)}" alt="{escape(node.get("alt", ""))}"{size}>'
        return image if isinstance(node.parent, docutils.TextElement) else _styled("Figure", image)

    def _write_table(self, node: docutils.Element) -> str:
        self.tables.append(grid_of(node))
        return super()._write_table(node) + _styled("After Table", "\u00a0")

    def _write_symbol_list(self, node: docutils.Element) -> str:
        items = [item for item in node.children if isinstance(item, docutils.Element)]
        lines = [f"{self.mathml.math(item['row'])} — {self.inside(item)}" for item in items]
        return _styled("Where", f"{node['opening']} {lines[0]}") + "".join(
            _styled("Where Next", line) for line in lines[1:]
        )

    def _write_math_block(self, node: docutils.Element) -> str:
        return self._numbered(
            node, _styled("Formula", latex_as_mathml(node.astext(), display=True))
        )

    def _write_equation(self, node: docutils.Element) -> str:
        lines = (self._line(line) for line in node["lines"] if line.printed)
        return self._numbered(node, "".join(lines))

    def _line(self, line: EquationLine) -> str:
        rows = (
            f'<math display="block">{self.mathml.items(_closed(row))}</math>' for row in line.rows
        )
        label = _styled("Case", self.text(line.label)) if line.label else ""
        return label + "".join(_styled("Formula", row) for row in rows)

    def _numbered(self, node: docutils.Element, lines: str) -> str:
        self.tables.append(None)
        number = _styled(
            "Formula Number", f"({node['number']})" if node.get("number") else "\u00a0"
        )
        return f"<table><tr><td>{lines}</td><td>{number}</td></tr></table>\n"


def _closed(row: Row) -> Row:
    """LibreOffice shows an operator at the edge of a line as an error, so it gets an empty operand."""
    before, after = (
        (_NOTHING,) if isinstance(box, Sign) and box.role != "prefix" else ()
        for box in (row[0], row[-1])
    )
    return before + row + after
