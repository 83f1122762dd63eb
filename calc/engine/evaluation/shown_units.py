"""The one unit in which a quantity appears."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

import numpy as np

from calc.engine.arrays import Array
from calc.engine.evaluation.evaluator import Store
from calc.language import tree
from calc.language.functions import FUNCTIONS, role_of
from calc.language.model import Definition
from calc.language.signatures import BEAM_RESULTS
from calc.problems import CalcError
from calc.units import PURE, Unit, parse_unit
from calc.units.choice import sensible_unit
from calc.units.spelling import Terms
from calc.units.symbols import meaning
from calc.units.unit import unit_of

_ANGLES = ("deg", "rad")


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
        return _angle_or_share(store, definition.expression, _size(data))
    return unit_near(store, definition.expression, kind.dimension, data)


def reading_unit(store: Store, formula: tree.Node) -> Unit:
    """The scale of the formula's first temperature, else Celsius."""
    return next((unit for unit in _units_in(store, formula) if unit.offset), parse_unit("degC"))


def unit_near(store: Store, formula: tree.Node, dimension: Array, data: Array) -> Unit:
    """A unit of the dimension, from those in the formula if one fits."""
    near = [unit.difference for unit in _units_in(store, formula)]
    has_angle = any(symbol in _ANGLES for unit in near for symbol, _ in unit.terms)
    per_angle = _angle_power(_natural_terms(store, formula)) if has_angle else 0
    # kN·m/° has the dimension of kN·m, and fits only what is still per degree.
    near = [unit for unit in near if _angle_power(unit.terms) in (0, per_angle)]
    fitting = [unit for unit in near if dimension and unit.dimension == dimension]
    if same := next((u for u in fitting if _angle_power(u.terms) == min(per_angle, 0)), None):
        return same
    usual = sensible_unit(dimension, near, _size(data))
    spelt = {symbol for unit in near for symbol, _ in unit.terms}
    is_foreign = {"kg", "s"} <= {symbol for symbol, _ in usual.terms} and "kg" not in spelt
    natural = _natural_terms(store, formula) if is_foreign or per_angle < 0 else ()
    if terms := tuple(term for term in natural if per_angle < 0 or meaning(term[0])[1]):
        with suppress(CalcError):  # an absurd power of a unit
            return unit_of(terms) if unit_of(terms).dimension == dimension else usual
    return usual


def _size(data: Array) -> float:
    return float(np.fmax.reduce(np.abs(data), axis=None))


def _angle_power(terms: Terms) -> Fraction | int:
    return sum(power for symbol, power in terms if symbol in _ANGLES)


def _natural_terms(store: Store, node: tree.Node) -> Terms:
    """The operands' units, multiplied out as by hand; units of one kind merge into the greatest."""
    powers: dict[object, tuple[str, Fraction]] = {}
    for part, exponent in _factors(node):
        terms = (
            _natural_terms(store, part)
            if part is not node
            else _own_unit(store, node).difference.terms
        )
        for symbol, power in terms:
            kind = meaning(symbol)[1] or ("deg" if symbol == "rad" else symbol)
            first, so_far = powers.get(kind, (symbol, Fraction(0)))
            powers[kind] = (
                max(first, symbol, key=lambda one: meaning(one)[0]),
                so_far + power * exponent,
            )
    return tuple(term for term in powers.values() if term[1])


def _factors(node: tree.Node) -> list[tuple[tree.Node, Fraction | int]]:
    """The parts whose units give the node's, with their powers. A leaf is its own part."""
    if isinstance(node, tree.Product):
        return [
            (node.args[0], 1),
            *((arg, 1 if sign == "*" else -1) for sign, arg in node.signed()),
        ]
    if isinstance(node, tree.Power):
        exponent = tree.literal(node.args[1])
        return [(node.args[0], Fraction(exponent.digits))] if exponent else []
    if passed := _passed_through(node):
        return [(passed, 1)]
    if isinstance(node, tree.Call):
        power = FUNCTIONS[node.function].power if node.function in FUNCTIONS else None
        return [(node.args[0], power)] if power else []
    return [(node, 1)]


def _passed_through(node: tree.Node) -> tree.Node | None:
    """The operand whose unit a sum, a choice or a statistic has."""
    if isinstance(node, tree.Over):
        return None if node.function in ("count", "any", "every") else node.args[0]
    if isinstance(node, tree.Sum | tree.Negation):
        return node.args[0]
    peers = tree.alternatives(node)
    return peers[-1 if getattr(node, "function", "") == "if" else 0] if peers else None


def _own_unit(store: Store, node: tree.Node) -> Unit:
    is_leaf = isinstance(node, tree.Number | tree.Name | tree.Lookup | tree.BeamResult)
    return next(_units_in(store, node), PURE) if is_leaf else PURE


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


def _angle_or_share(store: Store, formula: tree.Node, size: float) -> Unit:
    """Degrees and per cent pass through sums and choices, and through a product that scales them."""
    if isinstance(formula, tree.Call) and role_of(formula.function) == "gives angle":
        return parse_unit("deg")
    if passed := _passed_through(formula):
        return _angle_or_share(store, passed, size)
    if not isinstance(formula, tree.Product) or tree.nodes_of(tree.Pi, formula):
        return _own_unit(store, formula)
    units = [(_angle_or_share(store, part, size), power) for part, power in _factors(formula)]
    scaled = [(str(unit), power) for unit, power in units if unit and not unit.dimension]
    # A greater size tells of a count: 100 * e is a number of per cent, e * price a sum of money.
    if scaled == [("deg", 1)] and size <= 2 * np.pi:
        return parse_unit("deg")
    is_share = scaled == [("%", 1)] and size <= 1 and len(tree.names_in(formula)) <= 1
    return parse_unit("%") if is_share else PURE
