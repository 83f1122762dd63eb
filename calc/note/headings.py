"""A heading as plain text, for the title block, the contents and captions that quote it."""

import html
import re
from contextlib import suppress

from docutils import nodes as docutils

from calc.note.nodes import symbols
from calc.typeset.boxes import plain_text

MARKUP = re.compile(r"((?<![\\\d$])\$[^\s$](?:[^$]*[^\s$\\])?\$(?!\d)|\[\^[^\]\s]+\])")


def plain_words(node: docutils.Node) -> str:
    """Returns a node's text without its footnotes' marks and LaTeX's commands."""
    if isinstance(node, docutils.math):
        return _plain_latex(node.astext())
    if isinstance(node, docutils.footnote_reference):
        return ""
    if isinstance(node, symbols):
        return plain_text(node["row"])
    return "".join(map(plain_words, node.children)) if node.children else node.astext()


def plain_markdown(text: str) -> str:
    """Returns the same of a line of Markdown."""
    return MARKUP.sub(lambda mark: _plain_latex(mark[0][1:-1]) if mark[0][0] == "$" else "", text)


def _plain_latex(latex: str) -> str:
    from latex2mathml.converter import convert_to_element

    with suppress(Exception):  # the writer refuses it, with its line
        return html.unescape("".join(convert_to_element(latex).itertext()))
    return latex
