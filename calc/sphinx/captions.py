"""Gives way to a host that numbers tables and figures itself: LaTeX, or HTML with `numfig`."""

from docutils import nodes as docutils
from sphinx import addnodes
from sphinx.builders import Builder

from calc.note import nodes


def mark_references(page: docutils.document) -> None:
    """Tells each printed number of a table or a figure which one it stands for."""
    holders = {
        anchor: (captioned.tagname, captioned["ids"][0])
        for captioned in _numbered(page)
        for node in captioned.findall(docutils.Element)
        for anchor in node["ids"]
    }
    for link in page.findall(docutils.Element):
        if link.get("ordinal"):
            anchor = link["target"].anchor if isinstance(link, nodes.value_link) else link["refid"]
            link["captioned"] = holders.get(anchor)


def renumber(tree: docutils.document, builder: Builder) -> None:
    """Drops our number from each caption that the host numbers, and cites the host's."""
    for node in _numbered(tree):
        if _hosts_number(builder, node["calcnote"], node.tagname, node["ids"][0]):
            caption = next(
                c for c in node.children if isinstance(c, docutils.title | docutils.caption)
            )
            del caption[0]
    for link in [node for node in tree.findall(docutils.Element) if node.get("captioned")]:
        if number := _hosts_number(builder, link["calcnote"], *link["captioned"]):
            text = link.astext().replace(link["ordinal"], number)
            if builder.format == "latex":
                cited = addnodes.number_reference("", text, refid=link["captioned"][1], title=text)
                link.parent.replace(link, cited)
            else:
                link[:] = [docutils.Text(text)]


def _numbered(tree: docutils.document) -> list[docutils.Element]:
    found: list[docutils.Element] = [*tree.findall(docutils.table), *tree.findall(docutils.figure)]
    return [node for node in found if node.get("number") and node["ids"]]


def _hosts_number(builder: Builder, docname: str, kind: str, anchor: str) -> str:
    """LaTeX counts when it runs, so its number is a place to fill."""
    if builder.format != "html":
        return "%s" if builder.format == "latex" else ""
    numbers = builder.env.toc_fignumbers.get(docname, {}).get(kind, {})
    return ".".join(map(str, numbers.get(anchor, ()))) if builder.config.numfig else ""
