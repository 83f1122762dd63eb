"""Which table an input stands in."""

from calc.engine.space import CASE
from calc.engine.values import Ref
from calc.language import model
from calc.note.note import Note


def is_in_input_table(note: Note, field: model.Input) -> bool:
    """Whether the table is the input's only place: no case calculates or picks it."""
    refs = note.shown.refs_of(field)
    is_given = field.is_picked and refs and all(note.steps[ref].formula is None for ref in refs)
    return not field.is_computed or bool(is_given)


def differs_by_case(note: Note, field: model.Input, refs: list[Ref]) -> bool:
    """Whether the project's cases give an input different values."""
    if not note.project.cases[1:] or note.shown.is_excerpt:
        return False
    position = note.result.space.position(CASE)
    if position not in note.result.varying(field.name):
        return False
    texts: list[list[str]] = [[] for _ in note.project.cases]
    for ref in refs:
        texts[ref.cell[position]].append(note.lines.text(ref))
    return any(own != texts[0] for own in texts)
