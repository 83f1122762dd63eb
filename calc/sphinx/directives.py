"""The directives and roles. Each asks the finished result for its own lines."""

from docutils import nodes as docutils
from sphinx.util.docutils import SphinxDirective, SphinxRole

from calc.engine.selection import parse_case
from calc.language.model import Block, Condition
from calc.note import nodes
from calc.note.blocks import block_nodes
from calc.note.calculation.origins import source_parts
from calc.note.note import Note
from calc.note.pages import Page
from calc.note.summaries.quoting import quoted_values
from calc.problems import refusal
from calc.sphinx.domain import domain_of, place_in


class BlockDirective(SphinxDirective):
    has_content = True
    optional_arguments = 1
    final_argument_whitespace = True

    def run(self) -> list[docutils.Node]:
        domain = domain_of(self.env)
        page, argument = domain.current(), "".join(self.arguments)
        block = page.block_at(argument) if page else None
        if not page or not block or block in page.rendered or self.content:
            place = place_in(page, self.env, self.lineno)
            domain.problems.add("directive_not_seen", place, name=self.name)
            return []
        page.rendered.add(block)
        with domain.problems.at(block.place):
            return self._nodes(page, block, int(argument))
        return []

    def _nodes(self, page: Page, block: Block, index: int) -> list[docutils.Node]:
        content = block_nodes(page.note, block, (self.env.docname, page.chapter_at(index)))
        for node in content:
            node.line = index + 1
        if "name" not in block.options or not content:
            return [nodes.deferred(content=content)]
        self.options["name"] = block.options["name"]
        self.add_name(content[0])
        return content


class QuantityRole(SphinxRole):
    def run(self) -> tuple[list[docutils.Node], list[docutils.system_message]]:
        domain = domain_of(self.env)
        page = domain.current()
        with domain.problems.at(place_in(page, self.env, self.lineno)):
            if page is None:
                raise refusal("role_without_method", name=self.name)
            return nodes.inlines(self._content(page.note, page.line(self.lineno).conditions)), []
        return [], []

    def _content(self, note: Note, conditions: tuple[Condition, ...]) -> nodes.Content:
        if self.name == "source":
            return source_parts(note, self.text)
        name, _, case = (part.strip() for part in self.text.partition(";"))
        note.method.known(name)
        if self.name == "sym":
            return nodes.math(note.symbol(name))
        if not note.anchors(name):
            raise refusal("not_defined_here", name=name)
        if self.name == "formula":
            numbers = (nodes.number_of(anchor=a, form="bare") for a in note.anchors(name).values())
            return nodes.separated(numbers, ", ")
        # A sentence under `{when}` speaks only of the cases in which that holds.
        cases = note.result.selection(parse_case(case)) & note.result.where(conditions)
        return quoted_values(note, name, cases)
