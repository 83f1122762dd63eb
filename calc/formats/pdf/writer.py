"""Writes a doctree as Typst. Text goes in strings, so it can never be markup."""

import re
from itertools import islice

from docutils import nodes as docutils

from calc.formats.columns import TableLayout, grid_of
from calc.formats.latex import latex_as_typst, string
from calc.formats.pdf.math import TypstPrinter
from calc.formats.pictures import image_data, image_width
from calc.formats.wide_tables import table_parts
from calc.formats.writer import Writer, depth_of, repeated_marks, spans, web_address
from calc.note.manuscript import Manuscript
from calc.note.nodes import EquationLine
from calc.typeset.boxes import Row, width

_FUNCTIONS = {
    "emphasis": "emph",
    "title_reference": "emph",
    "strong": "strong",
    "subscript": "sub",
    "superscript": "super",
    "block_quote": "indented",
    "definition": "indented",
    "term": "rubric",
    "rubric": "rubric",
    "attribution": "par",
}
_PARAGRAPHS = {
    "lead": "lead",
    "lead-value": "plain",
    "table-note": "small-print",
    "fingerprint": "fingerprint",
}
_SURELY_FITS = 34  # ems
_SURELY_LOW = 4  # fractions in a row of a formula, or lines of LaTeX in prose
_SHORT_LABEL = 200  # characters
_MOST_KEPT_ROWS = 8  # that a merged cell holds on one page
_PICTURE_HEIGHT, _PICTURE_HEIGHT_IN_CELL = 215, 170  # mm; the table's head needs room too
_FEWEST_FILLING = 10  # paragraphs after a figure, for it to float
_LONG_WORD = re.compile(r"\S{45,}")
_FILLS = ("used", "fail", "open", "warning", "invalid")
_ALIGNMENTS = {"l": "left", "c": "center", "r": "right"}
_OWN_ANCHORS = (
    "paragraph",
    "section",
    "entry",
    "equation",
    "math_block",
    "table",
    "figure",
    "footnote",
    "document",
)


def _breakable(text: str) -> str:
    """A string that breaks inside a word too long for any line, and never after «№»."""
    text = _LONG_WORD.sub(lambda word: "\u200b".join(word[0]), text)
    return string(text.replace("№ ", "№\u00a0"))


def _in_cell(node: docutils.Element) -> bool:
    return node.parent is not None and (node.tagname == "entry" or _in_cell(node.parent))


def _follows_figure(node: docutils.Element) -> bool:
    before = node.parent.children[: node.parent.index(node)]
    seen = [one for one in before if not isinstance(one, docutils.Invisible)]
    return bool(seen) and isinstance(seen[-1], docutils.figure)


def _has_text_after(node: docutils.Element) -> bool:
    """Whether enough follows to fill the page that a floating figure leaves."""
    later = node.findall(docutils.paragraph, siblings=True, ascend=True)
    return len(list(islice(later, _FEWEST_FILLING))) == _FEWEST_FILLING


class TypstWriter(Writer):
    """Writes a doctree as calls of the functions in `note.typ`."""

    def __init__(self, manuscript: Manuscript) -> None:
        super().__init__(manuscript)
        self.printer = TypstPrinter()
        self.images: dict[str, tuple[bytes, docutils.Element]] = {}
        self.footnotes: set[str] = set()
        self.tables = self.figures = 0

    def text(self, text: str) -> str:
        return f"#{_breakable(text.replace(chr(10), ' '))};"

    def element(self, node: docutils.Element) -> str:
        name = node.tagname
        body = (
            f"#{_FUNCTIONS[name]}[{self.inside(node)}];"
            if name in _FUNCTIONS
            else super().element(node)
        )
        return body if name in _OWN_ANCHORS else self._anchors(node) + body

    def _anchors(self, node: docutils.Element) -> str:
        return "".join(f"#anchor({string(anchor)});" for anchor in node["ids"])

    def _content(self, node: docutils.Element) -> str:
        return f"[{self._anchors(node)}{self.inside(node)}]"

    def _write_document(self, node: docutils.Element) -> str:
        return self._anchors(node) + self.inside(node)

    def _write_section(self, node: docutils.Element) -> str:
        title = node[0]
        assert isinstance(title, docutils.Element)
        number, role = string(node.get("number", "")), string(node.get("role", ""))
        anchors = self._anchors(node) + self._footnotes_apart(node)
        heading = f"{depth_of(node)},{number},{role},[{self.inside(title)}],[{anchors}]"
        return f"#chapter({heading})\n\n{self.inside(node, 1)}"

    def _write_paragraph(self, node: docutils.Element) -> str:
        function = next((_PARAGRAPHS[name] for name in node["classes"] if name in _PARAGRAPHS), "")
        if function:
            return f"#{function}{self._content(node)}\n\n"
        in_text = isinstance(node.parent, docutils.section | docutils.document)
        return (
            f"#prose{self._content(node)}\n\n"
            if in_text
            else f"{self._anchors(node)}{self.inside(node)}\n\n"
        )

    def _write_inline(self, node: docutils.Element) -> str:
        if "line-break" in node["classes"]:
            return "#linebreak();"
        return f"#aside[{self.inside(node)}];" if "aside" in node["classes"] else self.inside(node)

    _write_target = _write_abbreviation = _write_definition_list = _write_inline

    def _write_literal(self, node: docutils.Element) -> str:
        return f"#raw({_breakable(node.astext())});"

    def _write_literal_block(self, node: docutils.Element) -> str:
        return f"#raw({_breakable(node.astext())},block:true)\n\n"

    def _write_transition(self, _node: docutils.Element) -> str:
        return "#line(length:100%,stroke:0.4pt)\n\n"

    def _items(self, node: docutils.Element) -> str:
        return "".join(
            f"{self._content(item)},"
            for item in node.children
            if isinstance(item, docutils.Element)
        )

    def _write_bullet_list(self, node: docutils.Element) -> str:
        return f"#list({self._items(node)})\n\n"

    def _write_enumerated_list(self, node: docutils.Element) -> str:
        return f"#enum(start:{int(node.get('start', 1))},{self._items(node)})\n\n"

    def _write_reference(self, node: docutils.Element) -> str:
        address = f"#{node['refid']}" if node.get("refid") else web_address(node)
        if address.startswith("#"):
            return f"#go({string(address[1:])},[{self.inside(node)}]);"
        return f"#link({string(address)},[{self.inside(node)}]);"

    def _write_footnote_reference(self, node: docutils.Element) -> str:
        return self._footnote(node["refid"])

    def _footnotes_apart(self, node: docutils.Element) -> str:
        """Typst would repeat a footnote with its heading or table head, so those get only the mark."""
        return "".join(f"#unmarked[{self._footnote(anchor)}];" for anchor in repeated_marks(node))

    def _footnote(self, anchor: str) -> str:
        if anchor in self.footnotes:
            return f"#footnote(label({string(anchor)}));"
        self.footnotes.add(anchor)
        document = self.manuscript.tree.document
        assert document
        return f"#footnote[{self.inside(document.ids[anchor], 1).strip()}]#label({string(anchor)});"

    def _write_footnote(self, _node: docutils.Element) -> str:
        return ""  # it is set where it is referred to

    def _write_admonition(self, node: docutils.Element) -> str:
        title, body = self.admonition_parts(node)
        return f'#verdict-box("note",[#lead(strong[{title}])\n\n{body}])\n\n'

    _write_topic = _write_admonition

    def _write_image(self, node: docutils.Element) -> str:
        suffix, data = image_data(node)
        name = f"image-{len(self.images)}.{suffix}"
        self.images[name] = data, node
        wanted = image_width(node)
        size = f"{wanted:.1f}mm" if wanted else "auto"
        most = _PICTURE_HEIGHT_IN_CELL if _in_cell(node) else _PICTURE_HEIGHT
        return f"#picture({string(name)},{size},{most}mm,{string(node.get('alt', ''))});"

    def _write_figure(self, node: docutils.Element) -> str:
        captions = [child for child in node.children if isinstance(child, docutils.caption)]
        body = "".join(self.render(child) for child in node.children if child not in captions)
        is_free = isinstance(node.parent, docutils.section) and self.manuscript.cover
        may_float = str(is_free and bool(captions) and _has_text_after(node)).lower()
        caption = "".join(map(self.inside, captions))
        self.figures += 1
        floating = f"{may_float},{str(_follows_figure(node)).lower()}"
        return f"#drawing({self.figures},[{self._anchors(node)}{body}],[{caption}],{floating})\n\n"

    def _write_math(self, node: docutils.Element) -> str:
        equation = f"${latex_as_typst(node.astext())}$"
        is_low = node.astext().count("\\\\") < _SURELY_LOW
        return equation if is_low else f"#large-inline({equation});"

    def _write_math_block(self, node: docutils.Element) -> str:
        return self._numbered(node, f"(none,(large-row(${latex_as_typst(node.astext())}$),)),")

    def _write_table(self, node: docutils.Element) -> str:
        return "".join(map(self._table, table_parts(node, self.manuscript)))

    def _table(self, node: docutils.Element) -> str:
        grid, anchors = grid_of(node), self._anchors(node) + self._footnotes_apart(node)
        rows = [self._table_row(grid, number) for number in range(len(grid.cells))]
        caption = (
            f"[{self.inside(title)}]" if isinstance(title := node[0], docutils.title) else "none"
        )
        continued = string(self.manuscript.say("table_continued", number=node.get("number", "")))
        widths = "".join(f"{share:.2f}fr," for share in grid.widths)
        alignments = "".join(f"{_ALIGNMENTS[letter]}," for letter in grid.alignments)
        head, body = ("\n".join(part) for part in (rows[: grid.head_rows], rows[grid.head_rows :]))
        layout = f"({widths}),({alignments}),{grid.font_size:.1f}pt,{grid.head_rows},{len(rows)}"
        is_long = str(caption != "none" and len(title.astext()) > _SHORT_LABEL).lower()
        self.tables += 1
        naming = f"{self.tables},[{anchors}],{caption},{is_long},{continued}"
        return f"#data-table({naming},{layout},({head}),({body}))\n\n"

    def _table_row(self, grid: TableLayout, number: int) -> str:
        cells = "".join(self._cell(grid, number, *cell) for cell in grid.cells[number])
        return f"({cells})," if grid.tall_rows[number] else cells

    def _cell(self, grid: TableLayout, row: int, column: int, entry: docutils.Element) -> str:
        content = f"[{self._anchors(entry)}{self.inside(entry).strip()}]"
        options = [f"{span}:{count}" for span, count in spans(entry).items()]
        options += [f"fill:fills.{name}" for name in entry["classes"] if name in _FILLS]
        spanned = grid.tall_rows[row : row + entry.get("morerows", 0) + 1]
        if len(spanned) > _MOST_KEPT_ROWS or (spanned[1:] and any(spanned)):
            options.append("breakable:true")
        if grid.tall_rows[row]:
            room = f"{grid.width_of(column, entry):.1f}mm"
            return f"tall-cell({','.join([room, content, *options])}),"
        return f"table.cell({','.join(options)},{content})," if options else f"{content},"

    def _write_symbols(self, node: docutils.Element) -> str:
        return f"#box(${self.printer.math(node['row'])}$);"

    def _write_value_link(self, node: docutils.Element) -> str:
        return f"#go({string(node['target'].anchor)},[{self.inside(node)}]);"

    def _write_gauge(self, node: docutils.Element) -> str:
        return f"#gauge({min(node['ratio'], 1):.3f});"

    def _write_verdict_box(self, node: docutils.Element) -> str:
        return f"#verdict-box({string(node['status'])},{self._content(node)})\n\n"

    def _write_equation(self, node: docutils.Element) -> str:
        lines = [line for line in node["lines"] if line.printed]
        with self.printer.formula(node["ids"], (row for line in lines for row in line.rows)):
            return self._numbered(node, "".join(map(self._line, lines)))

    def _numbered(self, node: docutils.Element, lines: str) -> str:
        number, beside = string(node.get("number") or ""), str(node.get("beside", True)).lower()
        labels = sum(len(line.label or "") for line in node["lines"]) if "lines" in node else 0
        short = str("large-row(" not in lines and labels < _SHORT_LABEL).lower()
        return f"#formula([{self._anchors(node)}],{number},{beside},{short},({lines}))\n\n"

    def _line(self, line: EquationLine) -> str:
        rows = "".join(map(self._row, line.rows))
        return f"({_breakable(line.label) if line.label else 'none'},({rows})),"

    def _row(self, row: Row) -> str:
        math = self.printer.math(row)
        is_small = width(row) <= _SURELY_FITS and math.count("frac(") <= _SURELY_LOW
        return f"{'row' if is_small else 'large-row'}(${math}$),"
