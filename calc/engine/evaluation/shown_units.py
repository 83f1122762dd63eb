"""The one unit in which a quantity appears."""

from collections.abc import Iterator

import numpy as np

from calc.engine.arrays import Array
from calc.engine.evaluation.evaluator import Store
from calc.language import tree
from calc.language.functions import role_of
from calc.language.model import Definition
from calc.language.signatures import BEAM_RESULTS
from calc.units import PURE, Unit, parse_unit
from calc.units.choice import sensible_unit


def shown_unit(store: Store, definition: Definition, data: Array) -> Unit:
    """The declared unit, else the one that suits the formula's operands and size."""
    if definition.unit is not None:
        return definition.unit
    kind = store.project.method.kinds[definition.name]
    if kind.sort != "number" or definition.expression is None:
        return PURE
    if kind.reading:
        return reading_unit(store, definition.expression)
    if not kind.dimension:
        return _angle_or_share(store, definition.expression)
    return unit_near(store, definition.expression, kind.dimension, data)


def reading_unit(store: Store, formula: tree.Node) -> Unit:
    """The scale of the formula's first temperature, else Celsius."""
    return next((unit for unit in _units_in(store, formula) if unit.offset), parse_unit("degC"))


def unit_near(store: Store, formula: tree.Node, dimension: Array, data: Array) -> Unit:
    """A unit of the dimension, from those in the formula if one fits."""
    near = [unit.difference for unit in _units_in(store, formula)]
    if same := next((unit for unit in near if unit.dimension == dimension and dimension), None):
        return same
    return sensible_unit(dimension, near, float(np.fmax.reduce(np.abs(data), axis=None)))


def _units_in(store: Store, formula: tree.Node) -> Iterator[Unit]:
    for node in tree.walk(formula):
        if isinstance(node, tree.Number):
            yield node.unit
        elif isinstance(node, tree.Name) and node.name in store.values:
            yield store.values[node.name].unit
        elif isinstance(node, tree.Lookup):
            yield store.project.tables[node.table].columns[node.column].unit
        elif isinstance(node, tree.BeamResult):
            yield parse_unit(BEAM_RESULTS[node.result][0])


def _angle_or_share(store: Store, formula: tree.Node) -> Unit:
    """Degrees and per cent pass through sums and choices, not through products."""
    function = formula.function if isinstance(formula, tree.Call | tree.Over) else ""
    if isinstance(formula, tree.BeamResult):
        return parse_unit(BEAM_RESULTS[formula.result][0])
    if role_of(function) == "gives angle":
        return parse_unit("deg")
    if (
        isinstance(formula, tree.Sum | tree.Negation)
        or role_of(function) == "picks"
        or function == "if"
    ):
        return _angle_or_share(store, formula.args[-1 if function == "if" else 0])
    if isinstance(formula, tree.Over) and function not in (
        "count",
        "any",
        "every",
        "sum",
        "at",
        "governing",
    ):
        return _angle_or_share(store, formula.args[0])
    if isinstance(formula, tree.Number | tree.Name | tree.Lookup):
        return next(_units_in(store, formula), PURE)
    return PURE
