"""Gathers the lines of a method that were read in a way their author may not expect."""

from collections.abc import Iterator

from calc.language import tree
from calc.language.model import Method
from calc.problems import Problem
from calc.units import Unit


def doubts_of_reading(method: Method) -> Iterator[Problem]:
    """Those of each definition, and of each unit that the method or its tables spell."""
    for block in method.blocks:
        for definition in block.definitions:
            yield from (Problem(definition.place, doubt) for doubt in definition.doubts)
            units = [definition.unit] if definition.unit else []
            units += _units_in(definition.formulas()) if "[" in definition.text else []
            yield from (Problem(definition.place, unit.doubt) for unit in units if unit.doubt)
    for condition in method.conditions:
        yield from (
            Problem(condition.place, u.doubt) for u in _units_in([condition.test]) if u.doubt
        )
    for table in method.tables.values():
        units = [column.unit for column in table.columns.values()]
        yield from (Problem(table.place, unit.doubt) for unit in units if unit.doubt)


def _units_in(formulas: list[tree.Node]) -> list[Unit]:
    return [number.unit for number in tree.nodes_of(tree.Number, *formulas)]
