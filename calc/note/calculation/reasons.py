"""The rows before a substitution: why it took its branch, and how a search or a root ended."""

from collections.abc import Iterator
from dataclasses import replace

from calc.derivation.numbers import amount_text, rounded
from calc.derivation.resolver import unit_of_part
from calc.derivation.step import Calculator, Operand, Solved, Step
from calc.engine.solvers.search import CONDITION, SCOPE
from calc.engine.values import Ref
from calc.language import tree
from calc.note.calculation.variants import LINE_WIDTH, distinct
from calc.note.note import Note
from calc.note.relevance import is_inequality
from calc.typeset.boxes import BREAK, PAUSE, Gap, Glyphs, Link, Row, plain_text, width
from calc.typeset.layout import equation, joined, relation

GRID_DIGITS = 6
_SPACE = Gap(0.35)


def solving_rows(note: Note, step: Step) -> list[Row]:
    """Returns the rows that tell how the step's searches and roots were found."""
    rows: list[Row] = []
    for found in {id(leaf.node): leaf for leaf in step.leaves if isinstance(leaf, Solved)}.values():
        if isinstance(found.node, tree.Search):
            rows += [_grid(note, step, found.node), _stopper(note, step, found)]
        elif isinstance(found.node, tree.Root):
            rows += _root(note, step, found, found.node)
    return rows


def _words(note: Note, key: str, **facts: object) -> Row:
    """Words inside a formula, with a place to break after each."""
    words = note.say(key, **facts).split()
    return tuple(box for word in words for box in (Glyphs(word), BREAK, Gap(0.3)))


def _numbers(note: Note, step: Step, formulas: tuple[tree.Node, ...]) -> list[Row]:
    return [
        note.symbols.in_numbers(note.steps.resolved(formula, step.ref.cell)) for formula in formulas
    ]


def _grid(note: Note, step: Step, search: tree.Search) -> Row:
    keys = "search_over", "from", "to", "in_steps"
    values = note.symbols.symbol(search.name), *_numbers(note, step, search.args)
    row = joined(
        [_words(note, key) + value for key, value in zip(keys, values, strict=True)], (_SPACE,)
    )
    if search.condition:
        row += PAUSE + _words(note, "while") + note.symbols.layout.row(search.condition)
    return row


def _stopper(note: Note, step: Step, found: Solved) -> Row:
    """Says why the search stopped, and at which value."""
    value = _failing_value(note, step, found) if found.stopper else ""
    if found.stopper in ("", SCOPE, CONDITION):
        key = f"stopped_{found.stopper}" if value else f"search_{found.stopper or 'end'}"
        return _words(note, key, value=value)
    key = "picked_after" if value else "search_check"
    return _words(note, key, value=value, check=note.words.mention(found.stopper))


def _failing_value(note: Note, step: Step, found: Solved) -> str:
    """Empty for a result of zero on a grid that may hold zero, as that has two meanings."""
    search = found.node
    assert isinstance(search, tree.Search)
    bounds = (note.steps.resolved(bound, step.ref.cell) for bound in search.args[:3])
    first, _, size = map(Calculator().number, bounds)
    if not found.value and first <= 0:
        return ""
    unit = note.lines.digits.unit(search.name)
    failing = unit.from_si(found.value + size if found.value else first)
    return amount_text(failing, unit, GRID_DIGITS, note.language)


def _root(note: Note, step: Step, found: Solved, root: tree.Root) -> list[Row]:
    sides = [note.steps.resolved(side, step.ref.cell, {root.name: found}) for side in root.args[:2]]
    left, right = map(Calculator().number, sides)
    stated = equation(*map(note.symbols.layout.row, root.args[:2])) + PAUSE
    worked = list(map(note.symbols.in_numbers, sides))
    if sum(map(width, worked)) > 3 * LINE_WIDTH:  # the lead has the equation as it was written
        unit = unit_of_part(note.result, root.args[0], left or right, root)
        amounts = (tree.Number(rounded(unit.from_si(side), 6), unit) for side in (left, right))
        stated, worked = _words(note, "within"), list(map(note.symbols.layout.row, amounts))
    low, high = _numbers(note, step, root.args[2:])
    bounds = joined([low, note.symbols.symbol(root.name), high], (relation("<="),))
    residual = _words(note, "residual") + note.symbols.layout.row(_residual(left, right))
    return [
        _words(note, "root_of") + stated + bounds,
        joined(worked, (relation("≈"),)) + PAUSE + residual,
    ]


def _residual(left: float, right: float) -> tree.Number:
    """Relative, unless the equation's right side is zero."""
    size = abs(left - right) / max(abs(left), abs(right)) if right else abs(left)
    return tree.Number(rounded(size, 1))


def own_symbol(note: Note, ref: Ref) -> Row:
    """Returns the symbol that opens a step's line; a choice has none."""
    definition = note.steps[ref].definition
    if not note.symbols.is_symbolic(definition) and definition.description:
        return ()
    row, target = note.symbols.plain(definition), note.links.target(ref)
    return (Link(row, target),) if target else row


def condition_rows(note: Note, step: Step) -> list[Row]:
    """Returns the «так как …» row of a step whose branch a comparison decided."""
    rows = comparisons(note, step)
    return [(Glyphs(note.say("since")), Gap(0.4), *joined(rows, PAUSE))] if rows else []


def comparisons(note: Note, step: Step) -> list[Row]:
    """Returns the comparisons of amounts that chose a step's branch."""
    tests = (test for condition in step.conditions for test in _inequalities(note, condition))
    rows = (
        (*_side(note, test.args[0]), relation(test.operator), *_side(note, test.args[1]))
        for test in tests
    )
    return list({plain_text(row): row for row in rows}.values())


def _inequalities(note: Note, test: tree.Node) -> Iterator[tree.Comparison]:
    """Each as it came out. A calculated yes or no gives those that decided it."""
    if isinstance(test, tree.Comparison) and is_inequality(test):
        holds = Calculator().number(test)
        yield test if holds else replace(test, operator=tree.OPPOSITE[test.operator])
    elif isinstance(test, Operand) and isinstance(test.value, bool):
        if formula := note.steps[test.ref].formula:
            yield from _inequalities(note, formula)
    elif isinstance(test, tree.Comparison | tree.Logic):
        for part in test.args:
            yield from _inequalities(note, part)


def _side(note: Note, side: tree.Node) -> Row:
    """In symbols, then in numbers."""
    named = tree.rewritten(side, lambda n: tree.Name(n.ref.name) if isinstance(n, Operand) else n)
    return equation(*distinct(map(note.symbols.in_numbers, (named, side))))
