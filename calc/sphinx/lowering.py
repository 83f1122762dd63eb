"""The stock nodes that stand for ours in a host's text, LaTeX and HTML."""

from dataclasses import replace
from functools import partial

from docutils import nodes as docutils
from sphinx.builders import Builder
from sphinx.util import texescape

from calc.formats.html.writer import HtmlWriter
from calc.note import nodes
from calc.sphinx.domain import domain_of
from calc.typeset.boxes import plain_text
from calc.typeset.latex import LatexPrinter

_WIDEST_COLUMN = 40


class TextLowering:
    """Replaces each of our nodes, by the method of its name, with stock nodes in plain text."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder

    def lower(self, tree: docutils.Node) -> None:
        """Replaces our nodes in the tree, the innermost first."""
        ours = list(tree.findall(lambda node: isinstance(node, nodes.OWN_NODES)))
        for node in reversed(ours):
            assert isinstance(node, docutils.Element)
            node.parent.replace(node, getattr(self, node.tagname)(node))
        for table in tree.findall(docutils.table):
            if "calcnote" in table["classes"]:
                _fit_columns(table)

    def symbols(self, node: docutils.Element) -> list[docutils.Node]:
        return [docutils.Text(plain_text(node["row"]))]

    def gauge(self, node: docutils.Element) -> list[docutils.Node]:
        return []

    def value_link(self, node: docutils.Element) -> list[docutils.Node]:
        return list(node.children)

    def verdict_box(self, node: docutils.Element) -> list[docutils.Node]:
        classes = ["verdict-box", node["status"]]
        return [docutils.compound("", *node.children, ids=node["ids"], classes=classes)]

    def equation(self, node: docutils.Element) -> list[docutils.Node]:
        lines = [
            text.strip()
            for line in _printed(node)
            for text in filter(None, (line.label, *map(plain_text, line.rows)))
        ]
        text = "\n".join(lines) + (f"   ({node['number']})" if node.get("number") else "")
        return [docutils.literal_block(text, text, ids=node["ids"], language="none")]


class LatexLowering(TextLowering):
    """Writes formulas as LaTeX."""

    def __init__(self, builder: Builder) -> None:
        super().__init__(builder)
        escape = partial(texescape.escape, latex_engine=builder.config.latex_engine)
        self.printer = LatexPrinter(escape)

    def symbols(self, node: docutils.Element) -> list[docutils.Node]:
        return [docutils.math("", self.printer.math(node["row"]))]

    def equation(self, node: docutils.Element) -> list[docutils.Node]:
        rows = "\\\\\n".join(
            f"&{latex}"
            for line in _printed(node)
            for latex in (self.printer.words(line.label), *map(self.printer.math, line.rows))
            if latex
        )
        tag = f"\\tag{{{node['number']}}}" if node.get("number") else ""
        latex = f"\n\\begin{{equation*}}\\begin{{aligned}}\n{rows}\n\\end{{aligned}}{tag}\\end{{equation*}}\n"
        return [*nodes.unseen(*node["ids"]), docutils.raw("", latex, format="latex")]


class HtmlLowering(TextLowering):
    """Writes formulas as MathML, and keeps the links."""

    def symbols(self, node: docutils.Element) -> list[docutils.Node]:
        docname = node["calcnote"]
        page = domain_of(self.builder.env).page(docname)
        assert page
        html = HtmlWriter(page.manuscript(node), partial(self._address, docname)).render(node)
        return [
            docutils.raw("", _as_xml(html) if self.builder.name == "epub" else html, format="html")
        ]

    gauge = symbols

    def equation(self, node: docutils.Element) -> list[docutils.Node]:
        node["lines"] = [replace(line, cases="") for line in _printed(node)]
        return self.symbols(node)

    def value_link(self, node: docutils.Element) -> list[docutils.Node]:
        target = node["target"]
        link = docutils.reference("", "", *node.children, internal=True, classes=["quoted"])
        link["refuri"] = self._address(node["calcnote"], target.anchor)
        if target.hint:
            link["reftitle"] = target.hint
        return [link]

    def _address(self, docname: str, anchor: str) -> str:
        holder = domain_of(self.builder.env).holder_of(anchor, docname)
        if self.builder.name == "singlehtml":
            return f"#{holder}/{anchor}"
        return f"{'' if holder == docname else self.builder.get_relative_uri(docname, holder)}#{anchor}"


def lowering_for(builder: Builder) -> TextLowering:
    """Returns the richest lowering that the builder can write."""
    return {"html": HtmlLowering, "latex": LatexLowering}.get(builder.format, TextLowering)(builder)


def _fit_columns(table: docutils.table) -> None:
    """The text builder takes a column's width as a count of characters."""
    rows = [row.children for row in table.findall(docutils.row)]
    for index, column in enumerate(table.findall(docutils.colspec)):
        longest = max((len(row[index].astext()) for row in rows if index < len(row)), default=0)
        column["colwidth"] = min(longest, _WIDEST_COLUMN) + len("****")


def _printed(equation: docutils.Element) -> list[nodes.EquationLine]:
    """A host's page has no case switch, for which the other lines wait."""
    return [line for line in equation["lines"] if line.printed]


def _as_xml(html: str) -> str:
    """XHTML must be told where MathML begins, and where the links inside it do."""
    html = html.replace("<math", '<math xmlns="http://www.w3.org/1998/Math/MathML"')
    return html.replace("<mtext><a ", '<mtext><a xmlns="http://www.w3.org/1999/xhtml" ')
