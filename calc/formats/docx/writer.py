"""Writes a document for Word, in named styles and with live numbers."""

from collections.abc import Sequence

from docutils import nodes as docutils

from calc.formats.columns import grid_of
from calc.formats.docx import markup, styles
from calc.formats.docx.latex import latex_as_omml
from calc.formats.docx.lists import DEEPEST
from calc.formats.docx.markup import KEEP, TAB, raw_run, run, setting, twips
from calc.formats.docx.math import OmmlPrinter, rewrapped
from calc.formats.docx.package import Package
from calc.formats.docx.sheets import Sheets
from calc.formats.docx.styles import BOXES, INDENT
from calc.formats.docx.tables import data_table, kept_rows
from calc.formats.docx.text import TextWriter
from calc.formats.frame import has_cover
from calc.formats.wide_tables import table_parts
from calc.formats.writer import depth_of
from calc.note.manuscript import Manuscript
from calc.note.nodes import EquationLine
from calc.typeset.boxes import text_width

_PARAGRAPHS = {  # by class
    "lead": "Lead",
    "lead-value": "Plain",
    "table-note": "Small Print",
    "fingerprint": "Fingerprint",
}
_SIDES = {"l": "", "c": "center", "r": "right"}
_MOST_KEPT = 16  # paragraphs that stay on one page
_LABEL_EM = 9.5 * 25.4 / 72  # mm
_MATH_EM = 4.1  # mm; LibreOffice sets every equation larger than the text
_NUMBER_WIDTH = 11  # mm
_NARROWEST = 15  # ems of a formula
_TABLE_TYPE = 10  # points


def docx_of(manuscript: Manuscript) -> bytes:
    """Returns the Word file."""
    package = Package(manuscript)
    writer = DocxWriter(manuscript, package)
    text = writer.render(manuscript.tree)
    body = Sheets(manuscript, package, writer.references).around(text)
    return package.saved(body, list(writer.footnotes.values()))


class DocxWriter(TextWriter):
    """Writes a doctree as Word's paragraphs and tables."""

    def __init__(self, manuscript: Manuscript, package: Package) -> None:
        super().__init__(manuscript, package)
        self.displayed_math = OmmlPrinter(is_displayed=True)
        self._starts_page = has_cover(manuscript)
        self._item: tuple[str, str] | None = None  # the style and the number of a list's next item

    def _paragraph(self, style: str, content: str, tabs: str = "", numbers: str = "") -> str:
        """A paragraph as its surroundings shape it. Word wants the properties in this order."""
        around, indent = self.around, ""
        if self._item:
            (style, numbers), self._item = self._item, None
        elif around.list_depth:
            indent = f'<w:ind w:left="{twips(INDENT * around.list_depth + 3)}"/>'
        if style == "Formula" and around.style in BOXES.values():
            style = f"{around.style} Formula"
        elif style != "Formula":
            style = around.style or style
        layout = KEEP * around.is_kept + "<w:pageBreakBefore/>" * self._starts_page
        layout += numbers + tabs + indent + (around.side and setting("jc", around.side))
        content, self.waiting, self._starts_page = self.waiting + content, "", False
        return markup.paragraph(style, content, layout)

    def _together(self, paragraphs: str) -> str:
        """Frees the last of paragraphs that were all kept with the next, or all if they are many."""
        if self.around.is_kept:
            return paragraphs
        if paragraphs.count("<w:p>") > _MOST_KEPT:
            return paragraphs.replace(KEEP, "")
        return "".join(paragraphs.rsplit(KEEP, 1))

    def _write_section(self, node: docutils.Element) -> str:
        level, number, title = min(depth_of(node), styles.LEVELS[-1]), node.get("number"), node[0]
        assert isinstance(title, docutils.Element)
        kind, numbers = styles.NUMBERED if number else styles.UNNUMBERED, ""
        if number and not number[0].isdecimal():
            kind = styles.APPENDIX
            if level == 1 and (skip := self.package.lists.appendix(number.split()[-1][:-1])):
                numbers = styles.list_level(skip, 0)
        text = self.references.heading(node, self.inside(title))
        text += self.references.restarts() if number and level == 1 else ""
        return self._paragraph(f"{kind} {level}", text, numbers=numbers) + self.inside(node, 1)

    def _write_paragraph(self, node: docutils.Element) -> str:
        plain = "List Continue" if self.around.list_depth else "Plain"
        if isinstance(node.parent, docutils.section | docutils.document):
            plain = "Body Text"
        style = next((_PARAGRAPHS[name] for name in node["classes"] if name in _PARAGRAPHS), plain)
        return self._paragraph(style, self.inside(node))

    _write_attribution = _write_paragraph

    def _write_rubric(self, node: docutils.Element) -> str:
        with self.within(is_bold=bool(self.around.style)):
            return self._paragraph("Rubric", self.inside(node))

    _write_term = _write_rubric

    def _write_block_quote(self, node: docutils.Element) -> str:
        with self.within(style=self.around.style or "Quote"):
            return self.inside(node)

    _write_definition = _write_block_quote

    def _write_definition_list(self, node: docutils.Element) -> str:
        return self.inside(node)

    def _write_literal_block(self, node: docutils.Element) -> str:
        with self.within(character_style="Code" if self.around.style else ""):
            lines = [self.text(line.expandtabs()) for line in node.astext().split("\n")]
        return self._paragraph("Listing", raw_run("<w:br/>").join(lines))

    def _write_transition(self, _node: docutils.Element) -> str:
        return self._paragraph("Rule", "")

    def _write_bullet_list(self, node: docutils.Element) -> str:
        level, lists = min(self.around.list_depth, DEEPEST), self.package.lists
        style, number = "List Bullet", lists.bullets
        if isinstance(node, docutils.enumerated_list):
            style, number = "List Number", lists.counted_from(int(node.get("start", 1)), level)
        items = [self._paragraph(style, "")] if self._item else []  # an item that opens with a list
        with self.within(list_depth=level + 1, room=self.around.room - INDENT):
            for item in node.children:
                self._item = style, styles.list_level(number, level)
                items.append(self.render(item) or self._paragraph(style, ""))
        return "".join(items)

    _write_enumerated_list = _write_bullet_list
    _write_list_item = _write_definition_list

    def _write_verdict_box(self, node: docutils.Element) -> str:
        with self.within(style=BOXES[node["status"]], is_kept=True):
            paragraphs = self.inside(node)
        return self._together(paragraphs)

    def _write_admonition(self, node: docutils.Element) -> str:
        with self.within(style=BOXES["note"], is_kept=True):
            with self.within(is_bold=True):
                title = self._paragraph("", self.admonition_title(node))
            paragraphs = title + self.admonition_body(node)
        return self._together(paragraphs)

    _write_topic = _write_admonition

    def _write_image(self, node: docutils.Element) -> str:
        picture, holder = super()._write_image(node), node.parent
        if isinstance(holder, docutils.TextElement):
            return picture
        return self._paragraph("Figure", picture)

    def _write_reference(self, node: docutils.Element) -> str:
        link = super()._write_reference(node)
        is_inline = isinstance(node.parent, docutils.TextElement)
        return link if is_inline else self._paragraph("Figure", link)  # a picture with a target

    def _write_figure(self, node: docutils.Element) -> str:
        with self.within(is_kept=True):
            paragraphs = self.inside(node)
        return self._together(paragraphs)

    def _write_caption(self, node: docutils.Element) -> str:
        return self._paragraph("caption", self._caption(node))

    def _caption(self, caption: docutils.Element) -> str:
        """Its first text has the word and the number, which becomes a field."""
        holder = caption.parent
        if not holder.get("number") or holder.get("is_continued"):
            return self.inside(caption)
        word, _, dash = caption[0].astext().partition(holder["number"])
        number = self.references.own_number(holder)
        return self.text(word) + number + self.text(dash) + self.inside(caption, 1)

    def _write_table(self, node: docutils.Element) -> str:
        return "".join(map(self._table, table_parts(node, self.manuscript)))

    def _table(self, node: docutils.Element) -> str:
        grid, title = grid_of(node), node[0]
        opening = self._paragraph("Plain", "") if self._item else ""
        if isinstance(title, docutils.title):
            opening += self._paragraph("Table Caption", self._caption(title))
        size = grid.font_size * min(self.around.room / sum(grid.widths), 1)
        kept = kept_rows(grid)

        def content(entry: docutils.entry, row: int, column: int, width: float) -> str:
            is_head = row < grid.head_rows
            with self.within(
                style="Table Head" if is_head else "Table Text",
                side="" if is_head else _SIDES[grid.alignments[column]],
                size=size if size < _TABLE_TYPE - 0.2 else 0,
                room=width - 3,
                is_kept=row in kept,
                list_depth=0,
            ):
                self.waiting += self.references.targets(entry)
                return self.inside(entry) or self._paragraph("", "")

        return opening + data_table(grid, self.around.room, content) + markup.paragraph("Gap")

    def _write_math_block(self, node: docutils.Element) -> str:
        return self._formula(node, [TAB + latex_as_omml(node.astext(), display=True)], 0)

    def _write_equation(self, node: docutils.Element) -> str:
        lines = [line for line in node["lines"] if line.printed]
        is_beside = node.get("beside", True)
        labels = max((text_width(line.label) for line in lines), default=0) * _LABEL_EM * is_beside
        rows: list[str] = []
        shared = 0  # rows before the first case's; the number stands by the last of them
        for line in lines:
            own = self._rows(line, labels if line.label else 0)
            shared += len(own) if shared == len(rows) and not line.label else 0
            rows += own
        return self._formula(node, rows, (shared or len(rows)) - 1, labels)

    def _rows(self, line: EquationLine, labels: float) -> list[str]:
        """A line's rows, after its label or beside it. They break again where Word has less room."""
        room = self.around.room - INDENT - labels - _NUMBER_WIDTH
        fitting = rewrapped(line.rows, max(room / _MATH_EM, _NARROWEST))
        rows = [self.displayed_math.math(row) for row in fitting]
        label = run(line.label, setting("rStyle", markup.style_id("Case Label")))
        if labels:
            return [TAB + label * (index == 0) + TAB + row for index, row in enumerate(rows)]
        return [TAB + row for row in (label, *rows) if row]

    def _formula(
        self, node: docutils.Element, rows: Sequence[str], numbered: int, labels: float = 0
    ) -> str:
        """A paragraph a row. `labels` is the width in mm of the cases' names beside the rows."""
        paragraphs = []
        with self.within(is_kept=True):
            for index, row in enumerate(rows):
                is_labelled = row.count(TAB) > 1
                tabs = markup.tab_stops(("left", INDENT + labels + 2)) if is_labelled else ""
                if index == numbered and node.get("number"):
                    row += TAB + run("(") + self.references.own_number(node) + run(")")
                paragraphs.append(self._paragraph("Formula", row, tabs))
        return self._together("".join(paragraphs))
