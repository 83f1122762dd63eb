"""What a role puts in a sentence: a source, a symbol, a formula's number, or values."""

from calc.engine.arrays import ABSENT, Array, anywhere, cells_where, projected
from calc.engine.selection import parse_case
from calc.engine.values import Ref
from calc.language import tree
from calc.language.model import Condition
from calc.note import nodes
from calc.note.calculation.origins import source_parts
from calc.note.note import Note
from calc.note.shown import MOST_CASE_LINES
from calc.problems import refusal


def role_content(
    note: Note, role: str, text: str, conditions: tuple[Condition, ...]
) -> nodes.Content:
    """Returns what a role prints, for the cases in which the conditions hold."""
    if role == "source":
        return source_parts(note, text)
    name, _, case = (part.strip() for part in text.partition(";"))
    note.method.known(name)
    if role == "sym":
        return nodes.math(note.symbols.symbol(name))
    if not note.links.anchors(name):
        raise refusal("not_defined_here", name=name)
    if role == "formula":
        numbers = (
            nodes.number_of(anchor=a, form="bare") for a in note.links.anchors(name).values()
        )
        return nodes.separated(numbers, ", ")
    # A sentence under `{when}` speaks only of the cases in which that holds.
    cases = note.result.selection(parse_case(case)) & note.result.where(conditions)
    return _quoted_values(note, name, cases)


def _quoted_values(note: Note, name: str, cases: Array) -> nodes.Content:
    result = note.result
    chosen = projected(cases, result.values[name].data.shape)
    if cells := list(cells_where(chosen & result.present(name), result.space.rank)):
        return _values(note, [Ref(name, cell) for cell in cells])
    if anywhere(chosen & result.present(name, ABSENT)):
        return note.say("is_not_given")
    raise refusal("not_defined_here", name=name)


def _values(note: Note, refs: list[Ref]) -> nodes.Content:
    text = note.words.full_value if refs[0].name in note.result.checks else note.lines.text

    def linked(ref: Ref) -> nodes.Inline:
        return nodes.linked(text(ref), note.links.target(ref))

    if len({note.steps[ref].value for ref in refs}) == 1:
        return linked(refs[0])
    if len(refs) <= MOST_CASE_LINES:
        alike = ([ref for ref in refs if text(ref) == t] for t in dict.fromkeys(map(text, refs)))
        labelled = (
            [linked(same[0]), *nodes.aside(*(note.cases.among(ref, refs) for ref in same))]
            for same in alike
        )
        return nodes.separated(labelled, "; ")
    if not isinstance(note.lines.value(refs[0]), tree.Number):
        return ", ".join(dict.fromkeys(map(text, refs)))
    low, high = (pick(refs, key=lambda ref: note.steps[ref].value) for pick in (min, max))
    return [f"{note.say('from')} ", linked(low), f" {note.say('to')} ", linked(high)]
