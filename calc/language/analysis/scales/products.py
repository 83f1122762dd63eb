"""Rules for products, whose constants may convert a value from one unit to another."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from calc.language import tree
from calc.language.analysis.scales.scale import ANGLES, COMPUTED, TURN, Doubts, Scale
from calc.language.tree import Node
from calc.problems import refusal
from calc.units import parse_unit
from calc.units.unit import SHARES
from calc.wording import phrase

_PER_ONE = {"%": 100, "‰": 1000, "deg": 180 / math.pi}  # how many of the unit make a plain 1
_SMALL_SHARE = 0.1  # a factor that small is most likely meant per degree, or per 1 %

Factors = Sequence[tuple[int, Node, Scale]]  # with 1 for a multiplier, and -1 for a divisor
HasDimension = Callable[[Node], bool]


def product_scale(
    doubts: Doubts, product: Node, factors: Factors, has_dimension: HasDimension
) -> Scale:
    """Returns the product's scale, and warns of a factor that converts what has a unit already."""
    if not any(scale.unit for _, _, scale in factors):
        return _plain_product(factors)
    scale = _marked_product(factors)
    if scale.unit in SHARES and has_dimension(product):
        _check_share(doubts, factors)
        return COMPUTED
    return _converted(doubts, scale, factors, has_dimension)


def _plain_product(factors: Factors) -> Scale:
    """Of factors that have no measure; its constants may make it a count of degrees or per cent."""
    scales = [scale for _, _, scale in factors]
    has_pi = any(scale.has_pi for scale in scales)
    counted = next((s.counts for sign, _, s in factors if s.counts and sign > 0), "")
    if counted and (has_pi or _multiplies_by(factors, 1 / _PER_ONE[counted])):
        return COMPUTED
    if not counted and _counted_share(factors) != "%" and _multiplies_by(factors, _PER_ONE["deg"]):
        counted = "deg"
    counted = counted or _counted_share(factors)
    value = None
    if all(scale.value is not None for scale in scales):
        value = _constant(factors) if all(scale.value for scale in scales) else 0
    is_typed = all(scale.is_typed for scale in scales) and not (
        _is_fraction(factors, value) or _makes_radians(factors)
    )
    return Scale(counts=counted, is_typed=is_typed, value=value, has_pi=has_pi)


def _is_fraction(factors: Factors, value: float | None) -> bool:
    """A quotient under 1, or one with an unknown divisor, is a ratio, as 1/200 is."""
    divisors = [scale for sign, _, scale in factors if sign < 0]
    if value is None:
        return any(not scale.value for scale in divisors)
    return bool(divisors) and abs(value) < 1


def _makes_radians(factors: Factors) -> bool:
    """Whether it holds π or a degree's size in digits, as in x / 57.3."""
    degree = 1 / _PER_ONE["deg"]
    return _is_near(_constant(factors), degree) or any(
        _is_near(scale.value, degree, 1 / degree, math.pi) for *_, scale in factors
    )


def _marked_product(factors: Factors) -> Scale:
    """Powers add up. Beside an angle or a rate, a per cent is a plain factor."""
    marked = [(sign, node, scale) for sign, node, scale in factors if scale.unit]
    marked = [one for one in marked if one[2].unit not in SHARES] or marked
    units = {scale.unit for _, _, scale in marked}
    unit = "deg" if "deg" in units else min(units)
    power = sum(sign * scale.power for sign, _, scale in marked)
    if not power or ("Hz" in units and len(units) > 1):
        ones = (s.unit for sign, node, s in marked if sign < 0 and _is_one(node, s.unit))
        return Scale(counts=next(ones, "") or _counted_share(factors))
    is_direct = len(marked) == 1 and all(
        scale.is_direct if scale.unit else tree.literal(node) for _, node, scale in factors
    )
    return Scale(unit, power, is_direct, doubts=frozenset().union(*(s.doubts for *_, s in marked)))


def _converted(
    doubts: Doubts, scale: Scale, factors: Factors, has_dimension: HasDimension
) -> Scale:
    """The product's scale after its constants, which may convert it from one unit to another."""
    turns = any(s.has_pi or _is_near(s.value, TURN, 1 / TURN, math.pi) for _, _, s in factors)
    units = {s.unit for _, _, s in factors}
    if "Hz" in units and units & {*ANGLES} and not turns:
        doubts.warn("doubt", cause=phrase("cycles_against_radians"))
    if scale.is_in(*SHARES):
        _check_share(doubts, factors)
        unit, conversions = scale.unit, _conversions(factors, scale.unit)
        if conversions > 0 and not any(_is_one(node, unit) for _, node, _ in factors):
            return Scale(counts=unit)
        if not conversions and _constant_share(factors) < _SMALL_SHARE:
            doubt = doubts.warn("small_share_of_per_cent", unit=unit, count=_PER_ONE[unit] // 4)
            return replace(scale, doubts=scale.doubts | {doubt})
        return scale
    if scale.is_in(*ANGLES) and _multiplies_by(factors, _PER_ONE["deg"]):
        return Scale(counts="deg")
    if scale.is_in(*ANGLES) and _multiplies_by(factors, 1 / _PER_ONE["deg"]):
        raise refusal("angle_converted_twice")
    if scale.unit == "deg" and scale.power > 0 and not any(s.counts for _, _, s in factors):
        scale = replace(scale, doubts=scale.doubts | _small_shares(doubts, factors, has_dimension))
    return COMPUTED if turns and scale.unit in ("Hz", "rad") else scale


def _check_share(doubts: Doubts, factors: Factors) -> None:
    for unit in SHARES:
        is_multiplier = any(sign > 0 and scale.is_in(unit) for sign, _, scale in factors)
        if is_multiplier and _conversions(factors, unit) < 0:
            doubts.warn("divided_twice", unit=unit, factor=_PER_ONE[unit])


def _is_one(node: Node, unit: str) -> bool:
    return unit in _PER_ONE and node == tree.one(parse_unit(unit))


def _small_shares(doubts: Doubts, factors: Factors, has_dimension: HasDimension) -> set[int]:
    """In (60° − φ)/30 the 30 is degrees too, and only its size tells it from φ/2."""
    runs: list[list[tuple[int, Node, Scale]]] = [[]]
    for factor in factors:
        if has_dimension(factor[1]):
            runs.append([])
        else:
            runs[-1].append(factor)
    for run in runs:
        counted = run if len(runs) == 1 else [f for f in run if not tree.names_in(f[1])]
        varies = any(scale.unit == "deg" and tree.names_in(node) for _, node, scale in run)
        if varies and abs(_constant(counted)) <= _SMALL_SHARE:
            doubt = doubts.warn("small_share_of_angle")
            share = abs(_constant(_written(run)))
            converts = 1 / 62 < share < 1 / 55 or any(scale.has_pi for _, _, scale in run)
            return set() if converts else {doubt}
    return set()


def _constant(factors: Factors) -> float:
    """The product of the factors whose values are known."""
    return math.prod(s.value if sign > 0 else 1 / s.value for sign, _, s in factors if s.value)


def _written(factors: Factors) -> Factors:
    """The factors that no input can change."""
    return [f for f in factors if f[2].has_pi or not tree.names_in(f[1])]


def _constant_share(factors: Factors) -> float:
    """What is written beside a named per cent, as 0.04 is in 0.04·(W − 12 %); else 1."""
    varies = any(sign > 0 and s.is_in(*SHARES) and tree.names_in(node) for sign, node, s in factors)
    return abs(_constant(_written(factors))) if varies else 1


def _multiplies_by(factors: Factors, target: float) -> bool:
    """Whether the product holds this constant, whatever the defaults of the inputs beside it."""
    candidates = [_written(factors), *([factor] for factor in factors)]
    return any(_is_near(_constant(some), target) for some in candidates)


def _counted_share(factors: Factors) -> str:
    """% for a product that is multiplied by 100, ‰ for one multiplied by 1000."""
    return next((unit for unit in SHARES if _conversions(factors, unit) > 0), "")


def _conversions(factors: Factors, share: str) -> int:
    """How many times the product is multiplied by 100 for per cent, or by 1000 for per mille."""
    steps = {_PER_ONE[share]: 1, 1 / _PER_ONE[share]: -1}
    return sum(sign * steps.get(abs(scale.value or 0), 0) for sign, _, scale in factors)


def _is_near(value: float | None, *targets: float) -> bool:
    return any(math.isclose(abs(value or 0), target, rel_tol=0.004) for target in targets)
