"""What the writers share: one method a node, and an error for a node that has none."""

import base64
import re
from collections.abc import Iterator

from docutils import nodes as docutils

from calc.note.manuscript import Manuscript
from calc.problems import CalcError, refusal

TEXT_WIDTH = 175  # mm, inside the frame
_SILENT = ("comment", "substitution_definition", "colspec", "index", "highlightlang")
_TRANSPARENT = ("document", "compound", "container", "legend", "definition_list_item", "generated")
_SERIOUS = ("attention", "caution", "danger", "error", "warning", "important")
_MILLIMETRES = {
    "mm": 1,
    "cm": 10,
    "in": 25.4,
    "pt": 25.4 / 72,
    "px": 25.4 / 96,
    "": 25.4 / 96,
    "em": 3.9,
    "%": TEXT_WIDTH / 100,
}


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
        if node.children and isinstance(title := node[0], docutils.title):
            return self.inside(title), self.inside(node, 1)
        word = "admonition_warning" if node.tagname in _SERIOUS else "admonition_note"
        return self.text(self.manuscript.say(word)), self.inside(node)


def _sections(node: docutils.Element, depth: int = 1) -> Iterator[tuple[int, docutils.section]]:
    for child in node.children:
        if isinstance(child, docutils.section):
            yield depth, child
            yield from _sections(child, depth + 1)


def contents(document: docutils.Element) -> list[tuple[int, str, str, str]]:
    """The depth, anchor, number and title of each chapter and of its sections."""
    listed = ((depth, section) for depth, section in _sections(document) if depth < 3)
    return [(depth, s["ids"][0], s.get("number", ""), s[0].astext()) for depth, s in listed]


def depth_of(node: docutils.Element) -> int:
    """Returns a section's level: 1 for a chapter."""
    return 1 + depth_of(node.parent) if isinstance(node.parent, docutils.section) else 1


def spans(entry: docutils.Element) -> dict[str, int]:
    """A cell's spans, under the names that HTML and Typst share."""
    names = {"colspan": "morecols", "rowspan": "morerows"}
    return {span: entry[more] + 1 for span, more in names.items() if entry.get(more)}


def image_data(image: docutils.Element) -> tuple[str, bytes]:
    """The suffix and the bytes of an embedded image."""
    kind, data = image["uri"].removeprefix("data:image/").split(";base64,")
    return kind.removesuffix("+xml"), base64.b64decode(data)


def image_width(image: docutils.Element) -> float | None:
    """Returns the width in mm that an image asks for, if any."""
    size = re.fullmatch(r"([\d.]+)\s*(\D*)", image.get("width", ""))
    if not size or size[2] not in _MILLIMETRES:
        return None
    return min(float(size[1]) * _MILLIMETRES[size[2]] * image.get("scale", 100) / 100, TEXT_WIDTH)


def web_address(reference: docutils.Element) -> str:
    """Returns a link's address, or refuses one that isn't of the web, mail or this page."""
    address: str = reference.get("refuri", "")
    if not re.match(r"https?://|mailto:|#", address):
        raise refusal("bad_link", address=address)
    return address
