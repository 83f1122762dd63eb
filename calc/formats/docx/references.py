"""Bookmarks, and the fields that keep numbers and references right when the note is edited."""

import re
from itertools import count

from docutils import nodes as docutils

from calc.formats.docx.markup import field, run
from calc.formats.docx.styles import APPENDIX
from calc.note.manuscript import Manuscript

_COUNTERS = {
    "table": "caption_table",
    "figure": "caption_figure",
    "equation": "column_formula",
    "math_block": "column_formula",
}


class References:
    """Names the bookmarks of one document. Word limits their names, so an anchor gets a number."""

    def __init__(self, manuscript: Manuscript) -> None:
        self._say = manuscript.say
        self._names: dict[str, str] = {}
        self._placed: set[str] = set()
        self._ids = count(1)
        elements = list(manuscript.tree.findall(docutils.Element))
        self._holders = {anchor: node for node in elements for anchor in node["ids"]}
        self._linked = set(map(anchor_of, elements))

    def name(self, anchor: str) -> str:
        """Returns an anchor's bookmark."""
        return self._names.setdefault(anchor, f"_Ref9{len(self._names):08}")

    def bookmark(self, anchor: str, content: str = "") -> str:
        """Puts an anchor's bookmark round the content, the first time that it is met."""
        if anchor in self._placed:
            return content
        self._placed.add(anchor)
        number = next(self._ids)
        start = f'<w:bookmarkStart w:id="{number}" w:name="{self.name(anchor)}"/>'
        return f'{start}{content}<w:bookmarkEnd w:id="{number}"/>'

    def targets(self, node: docutils.Element) -> str:
        """Returns the bookmarks of the links that lead to a node."""
        return "".join(self.bookmark(anchor) for anchor in node["ids"] if anchor in self._linked)

    def own_number(self, node: docutils.Element) -> str:
        """Returns the number of a formula, a table or a figure: its chapter's, then its own."""
        chapter, _, own = node["number"].rpartition(".")
        counter = f"SEQ {self._say(_COUNTERS[node.tagname])} \\* ARABIC"
        if not chapter:
            return self.bookmark(_number_anchor(node), field(f"{counter} \\r {own}", own))
        heading = "1 \\s" if chapter.isdecimal() else f'"{APPENDIX} 1" \\n \\t'
        fields = field(f"STYLEREF {heading}", chapter) + run(".") + field(f"{counter} \\s 1", own)
        return self.bookmark(_number_anchor(node), fields)

    def restarts(self) -> str:
        """Returns hidden fields that restart the counters, since LibreOffice doesn't at a chapter."""
        words = map(self._say, dict.fromkeys(_COUNTERS.values()))
        return "".join(field(f"SEQ {word} \\h \\r 0", "", "<w:vanish/>") for word in words)

    def heading(self, section: docutils.Element, content: str) -> str:
        """Puts the bookmark round a heading that its number is quoted by."""
        return self.bookmark(_number_anchor(section), content)

    def heading_name(self, anchor: str) -> str:
        """Returns that bookmark, for a section's anchor."""
        return self.name(_number_anchor(self._holders[anchor]))

    def quoting(self, link: docutils.Element, look: str) -> str | None:
        """Returns a link's text with a field for the number in it, if it quotes one."""
        anchor, text = anchor_of(link), link.astext()
        holder = self._holders.get(anchor)
        if anchor.startswith("source-") and (cited := re.fullmatch(r"\[(\d+)\]", text)):
            return _with_field(text, cited[1], f"REF {self.name(anchor)} \\r \\h", look)
        while holder is not None and not holder.get("number"):
            holder = holder.parent
        if holder is None or not link.get("ordinal") or link["ordinal"] not in text:
            return None
        form = "\\h \\* MERGEFORMAT"
        if isinstance(holder, docutils.section):
            form = "\\r \\t \\h"
        return _with_field(
            text, link["ordinal"], f"REF {self.name(_number_anchor(holder))} {form}", look
        )


def anchor_of(node: docutils.Element) -> str:
    """Returns the anchor in this document that a node leads to, or nothing."""
    if isinstance(node, docutils.reference):
        address = node.get("refuri", "")
        return str(node.get("refid") or (address[1:] if address.startswith("#") else ""))
    return str(node["target"].anchor) if node.tagname == "value_link" else ""


def _number_anchor(node: docutils.Element) -> str:
    return f"number of {node.tagname} {node.get('number') or node['ids'][0]}"


def _with_field(text: str, number: str, code: str, look: str) -> str:
    before, _, after = text.rpartition(number)
    return run(before, look) + field(code, number, look) + run(after, look)
