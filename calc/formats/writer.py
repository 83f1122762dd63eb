"""What the writers share: one method a node, and an error for a node that has none."""

import re
from collections.abc import Iterator

from docutils import nodes as docutils

from calc.note.headings import plain_words
from calc.note.manuscript import Manuscript
from calc.problems import CalcError, refusal

_SILENT = ("comment", "substitution_definition", "colspec", "index", "highlightlang")
_TRANSPARENT = ("document", "compound", "container", "legend", "definition_list_item", "generated")
_SERIOUS = ("attention", "caution", "danger", "error", "warning", "important")


class Writer:
    """Turns a doctree into text, by a method `_write_NAME` for each kind of node."""

    def __init__(self, manuscript: Manuscript) -> None:
        self.manuscript = manuscript

    def render(self, node: docutils.Node) -> str:
        """Writes a node, and gives any error the node's line."""
        if isinstance(node, docutils.Text):
            return self.text(node.astext())
        assert isinstance(node, docutils.Element)
        try:
            return self.element(node)
        except CalcError as error:
            raise error.placed(self.manuscript.place(node)) from None

    def element(self, node: docutils.Element) -> str:
        """Passes an element to its handler, or refuses one that has none."""
        name = node.tagname
        if name in _SILENT:
            return ""
        if isinstance(node, docutils.Admonition):
            name = "admonition"
        method = getattr(self, f"_write_{name}", self.inside if name in _TRANSPARENT else None)
        if method is None:
            raise refusal("cannot_render", name=name)
        return str(method(node))

    def inside(self, node: docutils.Element, start: int = 0) -> str:
        """Writes the node's children, from `start` on."""
        return "".join(map(self.render, node.children[start:]))

    def text(self, text: str) -> str:
        """Escapes a user's text, so that it stays text."""
        raise NotImplementedError

    def admonition_parts(self, node: docutils.Element) -> tuple[str, str]:
        """Writes an admonition's title and its body."""
        return self.admonition_title(node), self.admonition_body(node)

    def admonition_title(self, node: docutils.Element) -> str:
        """Writes an admonition's own title, or else the word for its kind."""
        if node.children and isinstance(title := node[0], docutils.title):
            return self.inside(title)
        word = "admonition_warning" if node.tagname in _SERIOUS else "admonition_note"
        return self.text(self.manuscript.say(word))

    def admonition_body(self, node: docutils.Element) -> str:
        """Writes what follows an admonition's title."""
        return self.inside(node, bool(node.children) and isinstance(node[0], docutils.title))


def _sections(node: docutils.Element, depth: int = 1) -> Iterator[tuple[int, docutils.section]]:
    for child in node.children:
        if isinstance(child, docutils.section):
            yield depth, child
            yield from _sections(child, depth + 1)


def contents(document: docutils.Element) -> list[tuple[int, str, str, str]]:
    """The depth, anchor, number and title of each chapter and of its sections."""
    listed = ((depth, section) for depth, section in _sections(document) if depth < 3)
    return [(depth, s["ids"][0], s.get("number", ""), plain_words(s[0])) for depth, s in listed]


def depth_of(node: docutils.Element) -> int:
    """Returns a section's level: 1 for a chapter."""
    return 1 + depth_of(node.parent) if isinstance(node.parent, docutils.section) else 1


def spans(entry: docutils.Element) -> dict[str, int]:
    """A cell's spans, under the names that HTML and Typst share."""
    names = {"colspan": "morecols", "rowspan": "morerows"}
    return {span: entry[more] + 1 for span, more in names.items() if entry.get(more)}


def repeated_marks(node: docutils.Element) -> list[str]:
    """Returns the footnotes marked in a heading, or in a table's caption and head, which are set again."""
    if not isinstance(node, docutils.section | docutils.table):
        return []
    groups = (child for child in node.children if isinstance(child, docutils.tgroup))
    heads = [
        part for group in groups for part in group.children if isinstance(part, docutils.thead)
    ]
    titles = [child for child in node.children[:1] if isinstance(child, docutils.title)]
    marks = (m for part in (*titles, *heads) for m in part.findall(docutils.footnote_reference))
    return [mark["refid"] for mark in marks]


def web_address(reference: docutils.Element) -> str:
    """Returns a link's address, or refuses one that isn't of the web, mail or this page."""
    address: str = reference.get("refuri", "")
    if not re.match(r"https?://|mailto:|#", address):
        raise refusal("bad_link", address=address)
    return address
