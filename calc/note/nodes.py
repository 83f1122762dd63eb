"""The few doctree nodes that a note needs beyond docutils' own, and helpers to make both kinds."""

import base64
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from docutils import nodes

from calc.typeset.boxes import Row, Target, plain_text

Inline = nodes.Node | str
Content = Inline | Sequence[Inline]


@dataclass(frozen=True)
class EquationLine:
    """One line of an equation, wrapped into rows, with the label of its cases."""

    rows: tuple[Row, ...]
    label: str = ""
    steps: tuple[str, ...] = ()  # those that it stands for, if the equation has several cases
    printed: bool = True  # the others wait for the HTML's case switch
    cases: str = ""  # its label under that switch, which it has even where the paper needs none


class equation(nodes.General, nodes.Element):
    """A displayed formula: its `lines`, and a `number` once the page is numbered."""


class symbols(nodes.Inline, nodes.Element):
    """Inline mathematics: a `row` of boxes."""


class verdict_box(nodes.General, nodes.Element):
    """A check or the conclusion, framed by its `status`."""


class gauge(nodes.Inline, nodes.Element):
    """A bar filled to `ratio`."""


class value_link(nodes.Inline, nodes.TextElement):
    """Text that leads to its `target`."""


class number_of(nodes.Inline, nodes.Element):
    """Becomes the number of the formula, table, figure or section that holds `anchor`."""


class deferred(nodes.General, nodes.Element):
    """Holds finished `content` aside while Sphinx's forty transforms search the tree."""


class citation_of(nodes.Inline, nodes.Element):
    """Becomes the number of the source `key` in the list of references."""


OWN_NODES = (equation, symbols, verdict_box, gauge, value_link)


def inlines(content: Content) -> list[nodes.Node]:
    """Returns the content as a list of nodes, without empty texts."""
    items = [content] if isinstance(content, str | nodes.Node) else content
    return [
        item if isinstance(item, nodes.Node) else nodes.Text(item) for item in items if item != ""
    ]


def paragraph(*content: Inline, **attributes: object) -> nodes.paragraph:
    return nodes.paragraph("", "", *inlines(content), **attributes)


def strong(*content: Inline) -> nodes.strong:
    return nodes.strong("", "", *inlines(content))


def math(row: Row) -> symbols:
    return symbols(row=row)


def linked(text: str, target: Target | None) -> Inline:
    """Returns the text as a link, if there is a target."""
    return value_link("", text, target=target) if target else text


def unseen(*anchors: str) -> list[nodes.Node]:
    """Returns a place for links to what is not printed."""
    return [nodes.target(ids=list(anchors))] if anchors else []


def separated(parts: Iterable[Content], separator: str) -> list[Inline]:
    """Joins the parts that aren't empty."""
    joined: list[Inline] = []
    for part in filter(None, map(inlines, parts)):
        joined += [separator, *part] if joined else part
    return joined


def aside(*parts: Content) -> list[Inline]:
    """The parts in brackets and in a quieter ink, or nothing."""
    content = separated(parts, "; ")
    return (
        [" ", nodes.inline("", "", *inlines(["(", *content, ")"]), classes=["aside"])]
        if content
        else []
    )


def wording(content: Content) -> str:
    """Returns a key by which two pieces of a note can be told to read the same."""
    parts = (part for node in inlines(content) for part in node.findall())
    return "".join(map(_own_wording, parts))


def _own_wording(node: nodes.Node) -> str:
    if not isinstance(node, nodes.Element):
        return node.astext()
    return plain_text(node["row"]) if "row" in node else node.get("key") or node.get("anchor", "")


def cell(content: Content, **attributes: object) -> nodes.entry:
    return nodes.entry("", paragraph(*inlines(content)), **attributes)


def table(
    title: Content,
    head: Sequence[Sequence[Content]],
    body: Sequence[Sequence[Content]],
    align: str,
    ids: Sequence[str] = (),
) -> nodes.table:
    """Makes a table. `align` has l or c for each column; a cell may be a ready `entry`."""

    def rows(cells: Sequence[Sequence[Content]]) -> list[nodes.row]:
        return [
            nodes.row("", *(c if isinstance(c, nodes.entry) else cell(c) for c in row))
            for row in cells
        ]

    group = nodes.tgroup("", *(nodes.colspec(colwidth=1) for _ in align), cols=len(align))
    group += [nodes.thead("", *rows(head)), nodes.tbody("", *rows(body))]
    caption = nodes.title("", "", *inlines(title))
    return nodes.table("", caption, group, ids=list(ids), columns=align, classes=["calcnote"])


def section(title: str, anchor: str, *children: nodes.Node, **attributes: object) -> nodes.section:
    return nodes.section("", nodes.title("", title), *children, ids=[anchor], **attributes)


def line_of(node: nodes.Node) -> int | None:
    """Returns a node's source line. An inline node gets its paragraph's."""
    while node.parent is not None and (
        node.line is None or isinstance(node.parent, nodes.TextElement)
    ):
        node = node.parent
    return node.line


def data_uri(media_type: str, data: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"
