"""Finishes a page's doctree as soon as it is read."""

import re
from itertools import zip_longest
from pathlib import Path
from urllib.parse import unquote

from docutils import nodes as docutils

from calc.files.text import confined, read_bytes
from calc.note import nodes
from calc.note.closing import close
from calc.note.descriptions import mark_up
from calc.note.numbering import Numbering
from calc.note.pages import Page
from calc.problems import Problems, refusal

_IMAGE_TYPES = {".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg", ".gif": "gif", ".svg": "svg+xml"}


def finish(document: docutils.document, page: Page, problems: Problems) -> set[str]:
    """Embeds pictures, adds the closing parts and numbers everything. Returns the page's anchors."""
    for block in page.blocks_left():
        problems.add("directive_not_shown", block.place, name=block.directive)
    if page.is_whole_note:
        for raw in list(document.findall(docutils.raw)):
            _as_text(raw)
        for image in document.findall(docutils.image):
            with problems.at(page.place(nodes.line_of(image))):
                _embed(image, page)
    for holder in list(document.findall(nodes.deferred)):
        _unfold(holder)
    for section in (document, *document.findall(docutils.section)):
        _drop_idle_scopes(section)
    close(document, page)
    mark_up(document, page, problems)
    numbering = Numbering(page.note.language, is_whole=page.is_whole_note)
    numbering.number(document)
    numbering.resolve(document, page.note)
    # Our tables and figures arrive after Sphinx has given out ids, and its HTML builders need one on each.
    for node in document.findall(lambda node: isinstance(node, docutils.table | docutils.figure)):
        if isinstance(node, docutils.Element) and not node["ids"]:
            document.set_id(node)
    return set(numbering.numbers)


def _unfold(holder: nodes.deferred) -> None:
    """A label before a directive passes to its first node."""
    content = holder["content"] or ([docutils.target()] if holder["ids"] else [])
    for anchor in holder["ids"]:
        assert holder.document
        content[0]["ids"].append(anchor)
        holder.document.ids[anchor] = content[0]
    holder.parent.replace(holder, content)


def _drop_idle_scopes(section: docutils.Element) -> None:
    """An «Only for» goes if nothing is printed under it, or if it repeats the one in force."""
    unseen = docutils.Invisible | docutils.section
    seen = [
        n for n in section.children if isinstance(n, docutils.Element) and not isinstance(n, unseen)
    ]
    in_force = ""
    for node, following in zip_longest(seen, seen[1:]):
        if "only_for" not in node:
            continue
        if following is None or "only_for" in following or node["only_for"] == in_force:
            section.replace(node, nodes.unseen(*node["ids"]))
        else:
            in_force = node["only_for"]


def _as_text(raw: docutils.raw) -> None:
    """HTML typed into a note stays text; only comments and line breaks have a meaning."""
    text = re.sub(r"<!--.*?-->", "", raw.astext(), flags=re.DOTALL).strip()
    replacement: list[docutils.Node] = [docutils.Text(text)]
    if not text or raw["format"] != "html":
        replacement = []
    elif re.fullmatch(r"<br\s*/?>", text):
        replacement = [docutils.inline("", "\n", classes=["line-break"])]
    elif not isinstance(raw.parent, docutils.TextElement):
        replacement = [docutils.paragraph("", text)]
    raw.parent.replace(raw, replacement)


def _embed(image: docutils.image, page: Page) -> None:
    if image.get("drawn"):
        return
    name, place = unquote(image["uri"]), page.place(nodes.line_of(image))
    kind = _IMAGE_TYPES.get(Path(name).suffix.lower())
    if kind is None or re.match(r"\w\w+:|//", name):
        raise refusal("bad_image", path=name[:80])
    path = confined(name, Path(place.file).parent, page.note.method.roots, place)
    image["uri"], image["file"] = nodes.data_uri(f"image/{kind}", read_bytes(path, place)), name
