"""Writes a doctree as HTML with MathML."""

from collections.abc import Callable
from html import escape

from docutils import nodes as docutils

from calc.formats.columns import TableLayout, grid_of
from calc.formats.latex import latex_as_mathml
from calc.formats.pictures import image_width
from calc.formats.writer import Writer, depth_of, spans, web_address
from calc.note.manuscript import Manuscript
from calc.note.nodes import EquationLine
from calc.typeset.mathml import MathMLPrinter, link_tag

_TAGS = {
    "paragraph": "p",
    "emphasis": "em",
    "title_reference": "cite",
    "strong": "strong",
    "literal": "code",
    "subscript": "sub",
    "superscript": "sup",
    "abbreviation": "abbr",
    "section": "section",
    "bullet_list": "ul",
    "list_item": "li",
    "definition_list": "dl",
    "term": "dt",
    "definition": "dd",
    "block_quote": "blockquote",
    "attribution": "p",
    "figure": "figure",
    "caption": "figcaption",
    "rubric": "h6",
    "target": "span",
    "inline": "span",
}


class HtmlWriter(Writer):
    """Writes HTML. `href` turns an anchor into an address; with None, formulas have no links."""

    def __init__(
        self, manuscript: Manuscript, href: Callable[[str], str] | None = "#{}".format
    ) -> None:
        super().__init__(manuscript)
        self.href = href or "#{}".format
        self.mathml = MathMLPrinter(href)

    def text(self, text: str) -> str:
        return escape(text, quote=False)

    def element(self, node: docutils.Element) -> str:
        name = node.tagname
        if "line-break" in node["classes"]:
            return "<br>"
        return (
            self.tag(_TAGS[name], node, self.inside(node))
            if name in _TAGS
            else super().element(node)
        )

    def tag(
        self, name: str, node: docutils.Element, content: str, *classes: str, **attributes: object
    ) -> str:
        """Wraps content in an element that has the node's ids, classes and hint."""
        first, *more = node["ids"] or [""]
        named = {
            "id": first,
            "class": " ".join([*classes, *node["classes"]]),
            "title": node.get("hint"),
        }
        pairs = [f' {key}="{escape(str(v))}"' for key, v in (named | attributes).items() if v]
        anchors = "".join([f'<span id="{escape(anchor)}"></span>' for anchor in more])
        ending = "" if isinstance(node, docutils.Inline) else "\n"
        return f"{anchors}<{name}{''.join(pairs)}>{content}</{name}>{ending}"

    def _write_title(self, node: docutils.Element) -> str:
        number = node.parent.get("number")
        level = min(depth_of(node.parent) + 1, 6)
        return f"<h{level}>{f'{number} ' if number else ''}{self.inside(node)}</h{level}>\n"

    def _write_enumerated_list(self, node: docutils.Element) -> str:
        return self.tag("ol", node, self.inside(node), start=node.get("start"))

    def _write_literal_block(self, node: docutils.Element) -> str:
        return self.tag("pre", node, self.text(node.astext()))

    def _write_transition(self, _node: docutils.Element) -> str:
        return "<hr>"

    def _write_reference(self, node: docutils.Element) -> str:
        address = self.href(node["refid"]) if node.get("refid") else web_address(node)
        return self.tag("a", node, self.inside(node), href=address)

    def _write_footnote_reference(self, node: docutils.Element) -> str:
        return f"<sup>{self._write_reference(node)}</sup>"

    def _write_footnote(self, node: docutils.Element) -> str:
        return self.tag(
            "aside",
            node,
            f"<sup>{self.text(node[0].astext())}</sup>{self.inside(node, 1)}",
            "footnote",
        )

    def _write_admonition(self, node: docutils.Element) -> str:
        title, body = self.admonition_parts(node)
        return self.tag("div", node, f"<p><strong>{title}</strong></p>{body}", "verdict-box")

    _write_topic = _write_admonition

    def _write_image(self, node: docutils.Element) -> str:
        width = image_width(node)
        style = f' style="width:{width / 3.9:.1f}em"' if width else ""
        return self.tag(
            "span",
            node,
            f'<img src="{escape(node["uri"])}" alt="{escape(node.get("alt", ""))}"{style}>',
            "picture",
        )

    def _write_math(self, node: docutils.Element) -> str:
        return latex_as_mathml(node.astext(), display=False)

    def _write_math_block(self, node: docutils.Element) -> str:
        return self._numbered(
            node, f'<div class="row">{latex_as_mathml(node.astext(), display=True)}</div>'
        )

    def _write_table(self, node: docutils.Element) -> str:
        grid = grid_of(node, measured=False)
        rows = [self._row(grid, number) for number in range(len(grid.cells))]
        head, body = "".join(rows[: grid.head_rows]), "".join(rows[grid.head_rows :])
        title = node[0]
        caption = (
            f"<caption>{self.inside(title)}</caption>" if isinstance(title, docutils.title) else ""
        )
        table = f"<table>{caption}<thead>{head}</thead><tbody>{body}</tbody></table>"
        return self.tag("div", node, table, "table")

    def _row(self, grid: TableLayout, number: int) -> str:
        name = "th" if number < grid.head_rows else "td"
        cells = (
            self.tag(name, entry, self.inside(entry), grid.alignments[column], **spans(entry))
            for column, entry in grid.cells[number]
        )
        return f"<tr>{''.join(cells)}</tr>\n"

    def _write_symbols(self, node: docutils.Element) -> str:
        return self.mathml.math(node["row"])

    def _write_value_link(self, node: docutils.Element) -> str:
        return f"{link_tag(node['target'], self.href)}{self.inside(node)}</a>"

    def _write_gauge(self, node: docutils.Element) -> str:
        bar = f'<span style="width:{min(node["ratio"], 1):.0%}"></span>'
        return f'<span class="gauge" aria-hidden="true">{bar}</span>'

    def _write_verdict_box(self, node: docutils.Element) -> str:
        return self.tag("div", node, self.inside(node), "verdict-box", node["status"])

    def _write_equation(self, node: docutils.Element) -> str:
        return self._numbered(node, "".join(map(self._line, node["lines"])))

    def _numbered(self, node: docutils.Element, lines: str) -> str:
        number = f'<span class="number">({node["number"]})</span>' if node.get("number") else ""
        return self.tag("div", node, f'<div class="lines">{lines}</div>{number}', "equation")

    def _line(self, line: EquationLine) -> str:
        rows = "".join(
            f'<div class="row">{self.mathml.math(row, display=True)}</div>' for row in line.rows
        )
        if not line.steps:
            return rows
        state = "" if line.printed else " hidden data-spare"
        kind = "case" if line.label else "case unsaid"
        label = f'<span class="{kind}">{self.text(line.label or line.cases)}</span>'
        return f'<div class="line" data-steps="{" ".join(line.steps)}"{state}>{label}<div>{rows}</div></div>'
