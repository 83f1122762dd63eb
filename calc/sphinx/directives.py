"""The directives and roles. Each asks the finished result for its own lines."""

from docutils import nodes as docutils
from sphinx.util.docutils import SphinxDirective, SphinxRole

from calc.engine.arrays import ABSENT, Array, anywhere, cells_where, projected
from calc.engine.result import parse_case
from calc.engine.steps import Ref
from calc.language import tree
from calc.language.model import Condition
from calc.problems import nearest, refusal
from calc.sphinx import nodes
from calc.sphinx.content.blocks import block_nodes
from calc.sphinx.content.equations import source_parts
from calc.sphinx.domain import domain_of, place_in
from calc.sphinx.note import MOST_CASE_LINES, Note


class BlockDirective(SphinxDirective):
    has_content = True
    optional_arguments = 1
    final_argument_whitespace = True

    def run(self) -> list[docutils.Node]:
        domain = domain_of(self.env)
        page, index = domain.current(), "".join(self.arguments)
        block = (
            page.lines[int(index)].block
            if page and index.isdecimal() and int(index) < len(page.lines)
            else None
        )
        if not page or not block or block in page.rendered or self.content:
            domain.problems.add(
                "directive_not_seen", place_in(page, self.env, self.lineno), name=self.name
            )
            return []
        page.rendered.add(block)
        with domain.problems.at(block.place):
            content = block_nodes(page.note, block, (self.env.docname, page.chapter_at(int(index))))
            for node in content:
                node.line = int(index) + 1
            if "name" in block.options and content:
                self.options["name"] = block.options["name"]
                self.add_name(content[0])
                return content
            return [nodes.deferred(content=content)]
        return []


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
        if name not in note.method.definitions:
            raise refusal("unknown_name", name=name, hint=nearest(name, note.method.definitions))
        if self.name == "sym":
            return nodes.math(note.symbol(name))
        if not note.anchors(name):
            raise refusal("not_defined_here", name=name)
        if self.name == "formula":
            return nodes.separated(
                (nodes.number_of(anchor=a, form="bare") for a in note.anchors(name).values()), ", "
            )
        return _values(
            note,
            name,
            note.result.selection(parse_case(case)) & note.result.evaluation.holds(conditions)[0],
        )


def _values(note: Note, name: str, cases: Array) -> nodes.Content:
    """A sentence under `{when}` speaks only of the cases in which that holds."""
    result = note.result
    chosen = projected(cases, result.values[name].data.shape)
    refs = [
        Ref(name, cell) for cell in cells_where(chosen & result.present(name), result.space.rank)
    ]
    if not refs:
        if anywhere(chosen & result.present(name, ABSENT)):
            return note.say("is_not_given")
        raise refusal("not_defined_here", name=name)
    text = note.full_value if name in result.checks else note.lines.text
    if len({note.steps[ref].value for ref in refs}) == 1:
        return nodes.linked(text(refs[0]), note.target(refs[0]))
    if len(refs) <= MOST_CASE_LINES:
        return nodes.separated(
            (
                [nodes.linked(text(r), note.target(r)), *nodes.aside(note.cases.besides_own(r))]
                for r in refs
            ),
            "; ",
        )
    if not isinstance(note.lines.value(refs[0]), tree.Number):
        return ", ".join(dict.fromkeys(map(text, refs)))
    low, high = (pick(refs, key=lambda ref: note.steps[ref].value) for pick in (min, max))
    return [
        f"{note.say('from')} ",
        nodes.linked(text(low), note.target(low)),
        f" {note.say('to')} ",
        nodes.linked(text(high), note.target(high)),
    ]
