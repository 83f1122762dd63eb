"""Pieces of a note as bare HTML, for Jupyter."""

from docutils import nodes as docutils

from calc.engine.arrays import ABSENT
from calc.engine.result import Result
from calc.formats.html.page import template_text
from calc.formats.html.writer import HtmlWriter
from calc.language import model
from calc.note import nodes
from calc.note.calculation.entered import is_in_input_table
from calc.note.chapter import Chapter
from calc.note.definitions import definition_nodes
from calc.note.manuscript import Manuscript
from calc.note.note import Note
from calc.note.summaries.conclusion import conclusion_nodes
from calc.note.summaries.inputs import input_tables
from calc.note.summaries.values import envelope_tables, value_tables

_MOST_VALUES = 40


class _SnippetWriter(HtmlWriter):
    """Nothing here has a number, or a place to link to."""

    def _write_value_link(self, node: docutils.Element) -> str:
        return self.inside(node)

    def _write_number_of(self, _node: docutils.Element) -> str:
        return "—"

    def _write_citation_of(self, node: docutils.Element) -> str:
        assert self.manuscript.note
        sources = self.manuscript.note.method.sources
        return self.text(next(s.text for s in sources if s.key == node["key"]))


def _html(note: Note, content: list[docutils.Node]) -> str:
    for aside in [aside for node in content for aside in node.findall(docutils.inline)]:
        if any(aside.findall(nodes.number_of)):
            aside.parent.remove(aside)
    tree = docutils.container("", *content)
    body = _SnippetWriter(Manuscript(tree, note.language, note=note), href=None).render(tree)
    styles = template_text("formulas.css").splitlines()
    rules = "".join(rule for rule in styles if rule.startswith((".", "td.")))
    return f"<div><style>{rules}</style>{body}</div>"


def summary_html(result: Result) -> str:
    """Returns the conclusion and the last values."""
    note = Note(result)
    content = conclusion_nodes(note)
    formulas = result.method.named(model.Formula)[-_MOST_VALUES:]
    return _html(note, [*content, *envelope_tables(note, formulas, note.say("values_table"))])


def formula_html(result: Result, name: str) -> str:
    """Returns the lines of one value or check."""
    note = Note(result)
    chapter, content = Chapter(note), list[docutils.Node]()
    for definition in note.links.anchors(name):
        if isinstance(definition, model.Input) and is_in_input_table(note, definition):
            content += (
                input_tables(note, [definition])
                if name in result.method.inputs
                else value_tables(note, [name], note.words.title(name))
            )
        else:
            block = next(b for b in result.method.blocks if definition in b.definitions)
            content += definition_nodes(note, block, chapter, [definition])
    is_blank = all(isinstance(node, docutils.target) for node in content)
    return _html(note, [_in_words(note, name)] if is_blank else content)


def _in_words(note: Note, name: str) -> docutils.paragraph:
    """What has no line in a note: the labels of an axis or of rows, or a value that is absent."""
    refs, space = note.shown.refs.get(name, []), note.result.space
    if name in note.method.rows and refs:
        texts = [note.cases.at(space.position(name), ref.cell, bare=True) for ref in refs]
    else:
        texts = [note.lines.text(ref) for ref in refs]
    absent = [] if refs else note.result.cells(name, ABSENT)
    if absent and (missing := note.words.missing(name, absent[0])):
        texts = [note.say("not_calculated", inputs=missing)]
    listed = "; ".join(dict.fromkeys(texts)) or note.say("is_not_given")
    return nodes.paragraph(f"{note.words.title(name)}: {listed}.")
