"""Gives an input its value in each case: the project's, else the default, within its range."""

from collections.abc import Callable, Iterator
from functools import partial, reduce

import numpy as np

from calc.engine.arrays import ABSENT, NOWHERE, Array, Cell, anywhere, at, equal
from calc.engine.evaluation.arithmetic import compared
from calc.engine.evaluation.evaluator import Evaluator, quoted
from calc.engine.space import CASE, Space
from calc.engine.values import blank
from calc.language import tree
from calc.language.model import Input, Parameter, Range, RowColumn, choices_of
from calc.problems import Place, Problem
from calc.project.entries import declared_unit
from calc.project.model import Project
from calc.units import Unit
from calc.wording import abridged, phrase

_RELATIONS = {">=": "at_least", ">": "more_than", "<=": "at_most", "<": "less_than"}


def input_value(evaluator: Evaluator, field: Input, where: Array) -> Array:
    """The project's value where it gives one, and the default elsewhere."""
    if isinstance(field, RowColumn):
        evaluator.operand(field.rows, where)
        where = where & evaluator.sound & evaluator.space.axes[field.rows].mask
    setting = evaluator.space.settings.get(field.name)
    data = setting.data if setting else blank(evaluator.project.method.kinds[field.name])
    has = NOWHERE
    if setting:
        has = setting.index >= 0 if field.every else setting.given
    if anywhere(lacking := where & ~has):
        default = _default(evaluator, field, lacking)
        data = np.where(has, data, default) if anywhere(has) else default
    check_bounds(evaluator, field, data, where)
    return data


def _default(evaluator: Evaluator, field: Input, lacking: Array) -> Array:
    nothing = blank(evaluator.project.method.kinds[field.name])
    if field.optional:
        evaluator.mark_absent(lacking)
        return nothing
    place = partial(_place_of, evaluator.project, evaluator.space, field.name, lacking)
    facts = {"name": field.name, "about": _about(evaluator, field), "place": place}
    if field.expression is None:
        key = "cell_missing" if isinstance(field, RowColumn) else "input_missing"
        evaluator.fault(lacking, lacking, key, **facts)
        return nothing
    if isinstance(field, Parameter):
        return evaluator.value(field.expression, lacking)
    with evaluator.rewording(partial(_as_missing, field, place)):
        default = evaluator.value(field.expression, lacking)
    used = (evaluator.values[name] for name in tree.names_in(field.expression))
    others = ", ".join(value.name for value in used if anywhere(value.state == ABSENT))
    evaluator.refuse_absent(lacking, "input_or_others", **facts, others=others)
    return default


def _about(evaluator: Evaluator, field: Input) -> str:
    keys = [choice.key for choice in choices_of(field, evaluator.project.tables)]
    choices = ", ".join(abridged(keys, 8))
    details = "; ".join(filter(None, (field.description, choices or str(field.unit or ""))))
    return f" ({details})" if details else ""


def _as_missing(
    field: Input, place: Callable[[Cell], Place], problem: Problem, cell: Cell
) -> Problem:
    """A default that can't be calculated asks for the input, unless a table's row is to blame."""
    cause = phrase("default_fails", name=field.name, cause=problem.cause)
    return Problem(place(cell) if problem.place == field.place else problem.place, cause)


def _place_of(project: Project, space: Space, name: str, lacking: Array, cell: Cell) -> Place:
    """The line that gives the input, else the one where it is wanted."""
    setting, position = space.settings.get(name), space.position(CASE)
    case = project.cases[cell[position]] if project.cases else None
    if isinstance(field := project.method.first(name), Parameter):
        return field.place
    if isinstance(field, RowColumn):
        rows = (case.rows if case else {}).get(field.rows) or project.rows.get(field.rows, ())
        index = cell[space.position(field.rows)]
        if index < len(rows):
            return rows[index].cells.get(name, rows[index]).place
    if case and name in case.inputs:
        return case.inputs[name].place
    if setting and (entry := setting.entry(cell)) and entry.place:
        return entry.place
    if project.path.resolve() == project.method.path:
        return project.method.first(name).place
    return case.place if case and lacking.ndim and lacking.shape[position] > 1 else project.place


def check_bounds(evaluator: Evaluator, field: Input, data: Array, where: Array) -> None:
    """Reports a fault where the value is outside the input's range or choices."""
    unit = declared_unit(evaluator.project.method, field.name)
    place = partial(_place_of, evaluator.project, evaluator.space, field.name, NOWHERE)
    facts = {"name": field.name, "text": partial(_quoted_at, data, unit), "place": place}
    if choices := choices_of(field, evaluator.project.tables):
        listed = reduce(np.logical_or, (compared("==", data, np.asarray(c.value)) for c in choices))
        known = ", ".join(choice.key for choice in choices)
        evaluator.fault(~listed, where, "unknown_choice_of", **facts, known=known, hint="")
    if field.range and field.range.whole:
        evaluator.fault(~equal(data, np.round(data)), where, "not_whole", **facts)
    for operator, end in _ends(field.range):
        bound, binds = evaluator.attempt(end, where)  # one that rests on an absent input doesn't
        outside = ~compared(operator, data, bound) & binds
        relation, limit = phrase(_RELATIONS[operator]), partial(_quoted_at, bound, unit)
        evaluator.fault(outside, where, "out_of_range", **facts, relation=relation, limit=limit)


def _quoted_at(data: Array, unit: Unit, cell: Cell) -> str:
    return quoted(at(data, cell), unit)


def _ends(limits: Range | None) -> Iterator[tuple[str, tree.Node]]:
    if limits and limits.low:
        yield ">" if limits.low_open else ">=", limits.low
    if limits and limits.high:
        yield "<" if limits.high_open else "<=", limits.high
