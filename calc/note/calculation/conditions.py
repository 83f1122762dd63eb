"""«так как h = 3 м ≤ 5 м»: why a formula took its branch."""

from calc.derivation.step import Operand, Step
from calc.language import model, tree
from calc.note.calculation.variants import distinct
from calc.note.note import Note
from calc.typeset.boxes import PAUSE, Gap, Glyphs, Row, plain_text
from calc.typeset.layout import equation, joined, relation


def condition_rows(note: Note, step: Step) -> list[Row]:
    rows = {plain_text(row): row for test in step.conditions if (row := _condition(note, test))}
    rows |= {name: _presence(note, name, given) for name, given in step.presence.items()}
    return [(Glyphs(note.say("since")), Gap(0.4), *joined([*rows.values()], PAUSE))] if rows else []


def _presence(note: Note, name: str, given: bool) -> Row:
    words = Glyphs(note.say("is_given" if given else "is_not_given"))
    return (*note.symbols.plain(note.shown.definition(name)), Gap(0.35), words)


def _condition(note: Note, test: tree.Node) -> Row:
    assert isinstance(test, tree.Comparison)
    subject, other = test.args
    if test.operator in ("==", "!=") and isinstance(subject, Operand) and not other.args:
        definition = note.steps[subject.ref].definition
        if isinstance(definition, model.Axis) and definition.choices:
            return ()  # the line's label says it
        if not note.symbols.is_symbolic(definition):
            return (
                Glyphs(f"{note.words.mention(subject.ref.name)} — {note.lines.text(subject.ref)}"),
            )
        if test.operator == "==" and not isinstance(other, Operand):
            return _side(note, subject)
    return (*_side(note, subject), relation(test.operator), *_side(note, other))


def _side(note: Note, side: tree.Node) -> Row:
    """In symbols, then in numbers."""
    named = tree.rewritten(side, lambda n: tree.Name(n.ref.name) if isinstance(n, Operand) else n)
    return equation(*distinct(map(note.symbols.in_numbers, (named, side))))
