"""A value quoted in a sentence: one number, a few with their cases, or a range."""

from calc.engine.arrays import ABSENT, Array, anywhere, cells_where, projected
from calc.engine.values import Ref
from calc.language import tree
from calc.note import nodes
from calc.note.note import MOST_CASE_LINES, Note
from calc.problems import refusal


def quoted_values(note: Note, name: str, cases: Array) -> nodes.Content:
    result = note.result
    chosen = projected(cases, result.values[name].data.shape)
    if cells := list(cells_where(chosen & result.present(name), result.space.rank)):
        return _values(note, [Ref(name, cell) for cell in cells])
    if anywhere(chosen & result.present(name, ABSENT)):
        return note.say("is_not_given")
    raise refusal("not_defined_here", name=name)


def _values(note: Note, refs: list[Ref]) -> nodes.Content:
    text = note.full_value if refs[0].name in note.result.checks else note.lines.text

    def linked(ref: Ref) -> nodes.Inline:
        return nodes.linked(text(ref), note.target(ref))

    if len({note.steps[ref].value for ref in refs}) == 1:
        return linked(refs[0])
    if len(refs) <= MOST_CASE_LINES:
        labelled = ([linked(ref), *nodes.aside(note.cases.besides_own(ref))] for ref in refs)
        return nodes.separated(labelled, "; ")
    if not isinstance(note.lines.value(refs[0]), tree.Number):
        return ", ".join(dict.fromkeys(map(text, refs)))
    low, high = (pick(refs, key=lambda ref: note.steps[ref].value) for pick in (min, max))
    return [f"{note.say('from')} ", linked(low), f" {note.say('to')} ", linked(high)]
