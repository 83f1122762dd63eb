"""Rules for values that must be measured alike: terms, sides of a comparison, alternatives."""

from collections.abc import Sequence
from dataclasses import replace

from calc.language import tree
from calc.language.analysis.scales.scale import ANGLES, COMPUTED, TURN, Doubts, Scale
from calc.language.functions import role_of
from calc.language.tree import Node
from calc.problems import refusal
from calc.units.unit import SHARES
from calc.wording import phrase

# The units that would convert once more a plain number of degrees, per cent or per mille.
_CONVERTED_AGAIN = {"deg": ANGLES, "%": SHARES, "‰": ("‰",)}


def sum_scale(doubts: Doubts, node: tree.Sum, scales: Sequence[Scale]) -> Scale:
    """Returns the scale of a sum whose terms have these scales."""
    share = next((scale.unit for scale in scales if scale.is_in(*SHARES)), "")
    if share and any(s.is_typed for s in scales):
        if any(map(_is_odd_beside_per_cent, node.args, scales)):
            doubts.warn("plain_beside_scaled", unit=share)
        return COMPUTED
    if _is_one_and_radians(node):
        return COMPUTED
    in_radians = any(s.unit == "rad" or not (s.unit or s.is_typed) for s in scales)
    shared = shared_scale(doubts, node.args, scales, in_radians=in_radians, is_sum=True)
    if shared.unit == "deg" and in_radians:
        return replace(shared, unit="rad")
    if not shared.unit and any(s.is_typed and abs(s.value or 0) > TURN for s in scales):
        shared = replace(shared, is_typed=True)  # 17.6 + 11·lg q is no number of radians
    values = [scale.value for scale in scales if scale.value is not None]
    if len(values) < len(scales):
        return shared
    signed = zip("+" + node.operators, values, strict=True)
    return replace(shared, value=sum(v if sign == "+" else -v for sign, v in signed))


def shared_scale(
    doubts: Doubts,
    nodes: Sequence[Node],
    scales: Sequence[Scale],
    *,
    in_radians: bool = False,
    is_sum: bool = False,
) -> Scale:
    """Returns the scale that the values share, and holds each of them against it."""
    marked = [scale for scale in scales if scale.unit]
    if not marked:
        return Scale(
            counts=next((scale.counts for scale in scales if scale.counts), ""),
            is_typed=all(scale.is_typed for scale in scales),
            has_pi=any(scale.has_pi for scale in scales),
        )
    chief = max(marked, key=lambda scale: (scale.is_direct, scale.unit != "rad"))
    for node, scale in zip(nodes, scales, strict=True):
        if scale is not chief:
            check_beside(doubts, chief, node, scale, in_radians=in_radians, is_sum=is_sum)
    return replace(chief, doubts=frozenset().union(*(scale.doubts for scale in scales)))


def check_beside(
    doubts: Doubts,
    chief: Scale,
    node: Node,
    other: Scale,
    *,
    in_radians: bool = False,
    is_sum: bool = False,
) -> None:
    """Refuses, or warns of, a value that stands beside one measured otherwise."""
    units = {chief.unit, other.unit}
    if "Hz" in units and units & {*ANGLES} and chief.power == other.power:
        if chief.is_direct and other.is_direct:
            raise refusal("cycles_against_radians")
        doubts.warn("doubt", cause=phrase("cycles_against_radians"))
    elif units & {*SHARES} and "deg" in units and chief.power == other.power:
        doubts.warn("share_against_angle")
    elif any(other.is_in(*alike) and chief.is_in(*alike) for alike in (ANGLES, SHARES)):
        if not (chief.doubts and other.doubts):
            doubts.clear(chief)
            doubts.clear(other)
    elif other.counts and chief.is_in(*_CONVERTED_AGAIN[other.counts]):
        doubts.warn("counted_twice", unit=chief.unit if chief.unit in SHARES else "deg")
    elif (number := bare(node)) and chief.is_in("deg", *SHARES) and chief.is_direct:
        hint = _hint(number, chief, in_radians=in_radians, is_sum=is_sum)
        raise refusal("bare_beside_scaled", number=number.digits, unit=chief.unit, hint=hint)
    elif other.is_typed and _may_be_in(chief, other):
        doubts.warn("plain_beside_scaled", unit=chief.unit if chief.unit in SHARES else "deg")


def bare(node: Node) -> tree.Number | None:
    """Returns the node as a number with no unit, unless it is 0."""
    number = tree.literal(node)
    return number if number and number.digits and not number.unit else None


def _is_one_and_radians(node: tree.Sum) -> bool:
    """In 1 − α·tan φ and 1 − 2α/π, the function and π show that the angle is meant in radians."""
    first, *others = node.args
    number = bare(first)
    return bool(number and number.si == 1) and all(
        isinstance(term, tree.Product) and any(map(_is_pi_or_trigonometric, term.args))
        for term in others
    )


def _is_pi_or_trigonometric(node: Node) -> bool:
    if isinstance(node, tree.Call):
        return role_of(node.function) == "takes angle"
    return isinstance(node, tree.Pi)


def _is_odd_beside_per_cent(node: Node, scale: Scale) -> bool:
    """1 − 5 % is ordinary, and so is a named factor such as 1.1; 2 + 5 % is not."""
    if not scale.is_typed or scale.value is None:
        return False
    return abs(scale.value) not in (0, 1) if bare(node) else abs(scale.value) >= 2


def _may_be_in(chief: Scale, typed: Scale) -> bool:
    """Whether a typed number may well have been meant in degrees or per cent."""
    if chief.is_in("rad"):
        return abs(typed.value or 0) > TURN
    is_whole_share = chief.unit in SHARES and not chief.is_direct and abs(typed.value or 0) <= 1
    return chief.is_in("deg", *SHARES) and typed.value != 0 and not is_whole_share


def _hint(number: tree.Number, chief: Scale, *, in_radians: bool, is_sum: bool) -> object:
    if chief.unit == "deg" and is_sum and abs(number.si) <= TURN:
        key = "hint_per_degree" if chief.doubts else "hint_either_angle"
        return phrase("hint_radians" if in_radians else key, number=number.digits)
    key = "hint_all_degrees" if chief.unit == "deg" and is_sum else "hint_its_unit"
    return phrase(key, number=number.digits, unit=chief.unit)
