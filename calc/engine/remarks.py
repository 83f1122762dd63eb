"""What the engineer should know of a calculation that did go through."""

from collections.abc import Collection

import numpy as np

from calc.engine.arrays import KNOWN
from calc.engine.evaluation.run import values_behind
from calc.engine.result import Result
from calc.language import model
from calc.problems import Problem, Problems
from calc.units.reading import Reading


def remarks_on(result: Result) -> list[Problem]:
    """All remarks on a result: doubts, choices left out, broken assumptions, unused values."""
    remarks = Problems(uncovered_remarks(result))
    for assumption, cell in result.broken_assumptions():
        sorts = {result.method.kinds[name].sort for name in result.method.uses[assumption.name]}
        is_self_evident = sorts == {"truth"} and bool(assumption.description)
        values = "" if is_self_evident else values_behind(result.values, assumption, cell)
        remarks.add("assumption_fails", assumption.place, message=assumption.message, values=values)
    for name in result.space.settings:
        remarks += _on_entries(result, name)
    return list({problem.text(): problem for problem in remarks}.values())


def reading_remarks(result: Result) -> list[Problem]:
    """The warnings of how lines, tables and values were read, where that may not be what was meant."""
    project = result.project
    remarks = [*result.method.doubts, *project.remarks]
    remarks += [remark for table in project.tables.values() for remark in table.remarks]
    read = [(e.place, e.reading) for s in result.space.settings.values() for e in s.entries]
    rows = (row for table in project.tables.values() for row in table.rows if row.own)
    read += [
        (row.place, cell)
        for row in rows
        for cell in row.entries.values()
        if isinstance(cell, Reading)
    ]
    doubts = (Problem(place, r.unit.doubt) for place, r in read if r and r.unit.doubt)
    return list({problem.text(): problem for problem in (*remarks, *doubts)}.values())


def uncovered_remarks(result: Result, besides: Collection[str] = ()) -> list[Problem]:
    """Returns the remarks on what was calculated: rows taken or passed over, and choices left out."""
    remarks = Problems(reading_remarks(result))
    for name, choices in result.uncovered.items():
        if name not in besides:
            keys = ", ".join(choice.key for choice in choices)
            remarks.add("uncovered", result.project.place, name=name, keys=keys)
    return remarks


def _on_entries(result: Result, name: str) -> list[Problem]:
    value, setting = result.values[name], result.space.settings[name]
    is_input = np.array([isinstance(d, model.Input) for d in value.definitions])[value.branch]
    is_read = is_input & (value.state == KNOWN) & (setting.index >= 0)
    used = np.where(result.space.existing(is_read), setting.index, -1)
    remarks = Problems()
    for index, entry in enumerate(setting.entries):
        if entry.place and index not in used:
            remarks.add("input_not_needed", entry.place, name=name)
        elif entry.reading and entry.reading.mass_as_force:
            remarks.add("mass_as_force", entry.place, name=name, unit=entry.reading.unit)
    return remarks
