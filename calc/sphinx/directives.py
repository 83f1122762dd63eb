"""The directives and roles. Each asks the finished result for its own lines."""

from docutils import nodes as docutils
from sphinx.util.docutils import SphinxDirective, SphinxRole

from calc.language.model import Block
from calc.note import nodes
from calc.note.blocks import block_nodes
from calc.note.pages import Page
from calc.note.summaries.quoting import role_content
from calc.problems import refusal
from calc.sphinx.domain import domain_of, place_in


class BlockDirective(SphinxDirective):
    """Any of our directives: prints the block that the engine read at its line."""

    has_content = True
    optional_arguments = 1
    final_argument_whitespace = True

    def run(self) -> list[docutils.Node]:
        domain = domain_of(self.env)
        page, argument = domain.current(), "".join(self.arguments)
        block = page.take_block(argument) if page and not self.content else None
        if not page or not block:
            place = place_in(page, self.env, self.lineno)
            domain.problems.add("directive_not_seen", place, name=self.name)
            return []
        with domain.problems.at(block.place):
            return self._nodes(page, block, int(argument))
        return []

    def _nodes(self, page: Page, block: Block, index: int) -> list[docutils.Node]:
        content = block_nodes(page.note, block, page.chapter_at(index))
        for node in content:
            node.line = index + 1
        if "name" not in block.options or not content:
            return [nodes.deferred(content=content)]
        self.options["name"] = block.options["name"]
        self.add_name(content[0])
        return content


class QuantityRole(SphinxRole):
    """Any of our roles: quotes the calculation in a sentence."""

    def run(self) -> tuple[list[docutils.Node], list[docutils.system_message]]:
        domain = domain_of(self.env)
        page = domain.current()
        with domain.problems.at(place_in(page, self.env, self.lineno)):
            if page is None:
                raise refusal("role_without_method", name=self.name)
            conditions = page.line(self.lineno).conditions
            return nodes.inlines(role_content(page.note, self.name, self.text, conditions)), []
        return [], []
