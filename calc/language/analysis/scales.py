"""Infers how a pure number is measured: in degrees, radians, per cent or cycles.

These have no dimension, so the check of dimensions lets 25 stand for 25°. Here every formula gets a
`Scale`, by one rule for each kind of node. What can't be right is refused, and what may be meant is
warned of.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from calc.language import tree
from calc.language.analysis.constants import constant_value
from calc.language.analysis.inference import Inference
from calc.language.functions import FUNCTIONS, role_of
from calc.language.model import Bounded, Definition
from calc.language.tree import Node
from calc.problems import Place, Problem, refusal
from calc.units import PURE, Unit, parse_unit
from calc.units.measures import measure_of
from calc.wording import phrase

_ANGLES = ("deg", "rad")
_PER_ONE = {"%": 100, "deg": 180 / math.pi}  # how many of the unit make a plain 1
_TURN = 2 * math.pi
_SMALL_SHARE = 0.1  # of an angle; a factor that small is most likely meant per degree


@dataclass(frozen=True)
class Scale:
    """What is known of a value besides its dimension."""

    unit: str = ""  # deg, rad, % or Hz; a rate in rad/s has rad
    power: Fraction | int = 1
    is_direct: bool = True  # nothing but literal numbers has multiplied it
    counts: str = ""  # it is a plain number of these units, as 100 * ratio is of per cent
    is_typed: bool = False  # somebody typed it with no unit
    value: float | None = None  # of a plain constant, or of an input's default
    has_pi: bool = False
    doubts: frozenset[int] = frozenset()  # dropped if the value turns out to serve as an angle

    def is_in(self, *units: str) -> bool:
        """Whether it is measured in one of the units, to the first power."""
        return self.unit in units and self.power == 1


_COMPUTED, _TYPED = Scale(), Scale(is_typed=True)
_ONE_PER_CENT = tree.one(parse_unit("%"))
_Factors = Sequence[tuple[int, Node, Scale]]  # with 1 for a multiplier, and -1 for a divisor


class Scales:
    """Checks a method's formulas. Names must be added in the order of evaluation."""

    def __init__(self, kinds: Inference) -> None:
        self._kinds, self._method = kinds, kinds.method
        self._names: dict[str, Scale] = {}
        self._warnings: list[Problem | None] = []
        self._place: Place | None = None

    @property
    def warnings(self) -> list[Problem]:
        """The doubts that nothing has cleared."""
        return list(filter(None, self._warnings))

    def add(self, definition: Definition) -> None:
        """Checks a definition, and remembers the scale of its name."""
        self._place, formula = definition.place, definition.expression
        scale = self.of(formula) if formula else _TYPED
        if definition.unit is not None:
            declared = _of_unit(definition.unit)
            if formula and declared.unit:
                self._fit(declared, formula, scale)
            is_plain = definition.unit == PURE and not scale.unit
            scale = scale if is_plain else declared
        ends = definition.range.ends if isinstance(definition, Bounded) and definition.range else []
        for other in (node for node in definition.formulas() if node is not formula):
            found = self.of(other)
            if other in ends and scale.unit:
                self._fit(scale, other, found)
        if isinstance(definition, Bounded) and definition.range and definition.range.whole:
            scale = replace(scale, value=None)  # a count divides an angle in good faith
        if scale.unit or definition.name not in self._names:
            self._names[definition.name] = scale

    def check(self, formula: Node, place: Place) -> None:
        """Checks a formula that defines no name."""
        self._place = place
        self.of(formula)

    def in_degrees(self, node: Node) -> Node:
        """A drawing's angle as a number of degrees, in which a bare number already is."""
        if isinstance(node, tree.Sum | tree.Negation):
            return tree.with_args(node, tuple(map(self.in_degrees, node.args)))
        if peers := tree.alternatives(node):
            args = (self.in_degrees(arg) if arg in peers else arg for arg in node.args)
            return tree.with_args(node, tuple(args))
        if not self.of(node).is_in(*_ANGLES):
            return node
        return tree.Product("/", args=(node, tree.one(parse_unit("deg"))))

    def of(self, node: Node) -> Scale:
        """The formula's scale. Raises if its parts can't go together."""
        match node:
            case tree.Number() if node.unit:
                return _of_unit(node.unit)
            case tree.Number():
                return Scale(is_typed=True, value=node.si)
            case tree.Pi():
                return Scale(value=math.pi, has_pi=True)
            case tree.Name() | tree.Search():
                return self._names.get(node.name, _COMPUTED)
            case tree.Negation():
                inner = self.of(node.args[0])
                return replace(inner, value=-inner.value) if inner.value else inner
            case tree.Sum():
                return self._of_sum(node)
            case tree.Product():
                return self._of_product(node)
            case tree.Power():
                self.of(node.args[1])
                return _raised(self.of(node.args[0]), constant_value(node.args[1], self._method))
            case tree.Lookup():
                return self._of_lookup(node)
            case tree.Call() if not tree.alternatives(node):
                return self._of_function(node)
            case tree.Call() | tree.Comparison():
                return self._of_alternatives(node)
        scales = [self.of(arg) for arg in node.args]
        if isinstance(node, tree.Root | tree.Solutions):
            return next((scale for scale in scales[2:] if scale.unit), _COMPUTED)
        return replace(scales[0], value=None) if isinstance(node, tree.Over) else _COMPUTED

    def _warn(self, key: str, /, **facts: object) -> int:
        self._warnings.append(Problem(self._place, phrase(key, **facts)))
        return len(self._warnings) - 1

    def _clear(self, scale: Scale) -> None:
        for doubt in scale.doubts:
            self._warnings[doubt] = None

    def _of_lookup(self, lookup: tree.Lookup) -> Scale:
        table = self._method.tables[lookup.table]
        for key, arg in zip(table.keys, lookup.args, strict=False):
            scale, column = self.of(arg), table.columns[key]
            if column.unit:
                self._fit(_of_unit(column.unit), arg, scale, is_key=True)
            elif scale.is_in("deg", "%"):
                facts = {"table": table.name, "name": key, "unit": scale.unit}
                if scale.is_direct:
                    raise refusal("key_without_scale", **facts)
                self._warn("doubt", cause=phrase("key_without_scale", **facts))
        read = table.columns.get(lookup.column)
        return _of_unit(read.unit) if read and read.unit else _TYPED

    def _of_function(self, call: tree.Call) -> Scale:
        name, (scale, *_) = call.function, [self.of(arg) for arg in call.args]
        role = role_of(name)
        if role == "gives angle":
            return Scale("deg")
        if role == "takes angle":
            self._check_angle(call.args[0], scale)
        elif role == "rounds" and scale.is_in("deg", "%") and scale.is_direct:
            self._warn("rounds_plain", name=name, unit=scale.unit)
        elif role == "rounds":
            return Scale(counts=scale.counts)
        return _raised(scale, float(FUNCTIONS[name].power or 0)) if name in FUNCTIONS else _COMPUTED

    def _check_angle(self, node: Node, scale: Scale) -> None:
        """A plain number under a sine is legal, as radians, and seldom meant."""
        self._clear(scale)
        if scale.counts == "deg":
            self._warn("counted_twice", unit="deg")
        elif scale.is_typed and isinstance(node, tree.Name):
            place = self._method.first(node.name).place
            self._warnings.append(Problem(place, phrase("angle_in_radians", name=node.name)))
        elif scale.is_typed and (scale.value is None or abs(scale.value) > _TURN):
            self._warn("plain_beside_scaled", unit="deg")

    def _of_alternatives(self, node: Node) -> Scale:
        """Of a comparison's sides, or of the values between which a function chooses."""
        nodes = tree.alternatives(node) or node.args
        for test in (arg for arg in node.args if not any(arg is peer for peer in nodes)):
            self.of(test)
        scales = [self.of(peer) for peer in nodes]
        shared = self._shared(nodes, scales)
        return _COMPUTED if isinstance(node, tree.Comparison) else shared

    def _of_sum(self, node: tree.Sum) -> Scale:
        scales = [self.of(arg) for arg in node.args]
        if any(scale.is_in("%") for scale in scales) and any(s.is_typed for s in scales):
            if any(map(_is_odd_beside_per_cent, node.args, scales)):
                self._warn("plain_beside_scaled", unit="%")
            return _COMPUTED
        in_radians = any(s.unit == "rad" or not (s.unit or s.is_typed) for s in scales)
        shared = self._shared(node.args, scales, in_radians=in_radians, is_sum=True)
        if shared.unit == "deg" and in_radians:
            return replace(shared, unit="rad")
        values = [scale.value for scale in scales if scale.value is not None]
        if len(values) < len(scales):
            return shared
        signed = zip("+" + node.operators, values, strict=True)
        return replace(shared, value=sum(v if sign == "+" else -v for sign, v in signed))

    def _shared(
        self,
        nodes: Sequence[Node],
        scales: Sequence[Scale],
        *,
        in_radians: bool = False,
        is_sum: bool = False,
    ) -> Scale:
        """The scale of values that must be measured alike."""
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
                self._match(chief, node, scale, in_radians=in_radians, is_sum=is_sum)
        return replace(chief, doubts=frozenset().union(*(scale.doubts for scale in scales)))

    def _fit(self, declared: Scale, formula: Node, scale: Scale, *, is_key: bool = False) -> None:
        """Holds a formula against the unit that is declared for it."""
        if declared.is_in(*_ANGLES):
            self._clear(scale)
        is_ratio = declared.unit == "%" and not is_key and abs(scale.value or 0) <= 1
        for alternative in tree.alternatives(formula) or (formula,):
            if _bare(alternative):
                self._match(declared, alternative, self.of(alternative))
        if scale.unit == declared.unit == "deg" and scale.power == 2 * declared.power:
            self._warn("counted_twice", unit="deg")
        elif not (scale.is_typed and is_ratio):
            self._match(declared, formula, scale)

    def _match(
        self,
        chief: Scale,
        node: Node,
        other: Scale,
        *,
        in_radians: bool = False,
        is_sum: bool = False,
    ) -> None:
        """Refuses, or warns of, a value that stands beside one measured otherwise."""
        units = {chief.unit, other.unit}
        if "Hz" in units and units & {*_ANGLES} and chief.power == other.power:
            if chief.is_direct and other.is_direct:
                raise refusal("cycles_against_radians")
            self._warn("doubt", cause=phrase("cycles_against_radians"))
        elif "%" in units and "deg" in units and chief.power == other.power:
            self._warn("share_against_angle")
        elif other.is_in(*_ANGLES) and chief.is_in(*_ANGLES):
            if not (chief.doubts and other.doubts):
                self._clear(chief)
                self._clear(other)
        elif other.counts and chief.is_in(other.counts, "rad" if other.counts == "deg" else ""):
            self._warn("counted_twice", unit=other.counts)
        elif (number := _bare(node)) and chief.is_in("deg", "%") and chief.is_direct:
            hint = _hint(number, chief, in_radians=in_radians, is_sum=is_sum)
            raise refusal("bare_beside_scaled", number=number.digits, unit=chief.unit, hint=hint)
        elif other.is_typed and _may_be_in(chief, node, other):
            self._warn("plain_beside_scaled", unit="%" if chief.unit == "%" else "deg")

    def _of_product(self, product: tree.Product) -> Scale:
        signs = [1 if operator == "*" else -1 for operator in "*" + product.operators]
        factors = [(sign, n, self.of(n)) for sign, n in zip(signs, product.args, strict=True)]
        if not any(scale.unit for _, _, scale in factors):
            return _plain_product(factors)
        scale = _marked_product(factors)
        if scale.unit == "%" and self._has_dimension(product):
            self._check_per_cent(factors)
            return _COMPUTED
        return self._converted(scale, factors)

    def _has_dimension(self, node: Node) -> bool:
        is_drawn = any(
            u.name not in self._kinds.unknowns for u in tree.nodes_of(tree.Unknown, node)
        )
        return not is_drawn and bool(self._kinds.of(node).dimension)

    def _check_per_cent(self, factors: _Factors) -> None:
        is_multiplier = any(sign > 0 and scale.is_in("%") for sign, _, scale in factors)
        if is_multiplier and _hundreds(factors) < 0:
            self._warn("divided_twice")

    def _converted(self, scale: Scale, factors: _Factors) -> Scale:
        """The product's scale after its constants, which may convert it from one unit to another."""
        constant = _constant(factors)
        turns = any(s.has_pi or _is_near(s.value, _TURN, 1 / _TURN, math.pi) for _, _, s in factors)
        units = {s.unit for _, _, s in factors}
        if "Hz" in units and units & {*_ANGLES} and not turns:
            self._warn("doubt", cause=phrase("cycles_against_radians"))
        if scale.is_in("%"):
            self._check_per_cent(factors)
            is_number = _hundreds(factors) > 0 and _ONE_PER_CENT not in (n for _, n, _ in factors)
            return Scale(counts="%") if is_number else scale
        if scale.is_in(*_ANGLES) and _is_near(constant, _PER_ONE["deg"]):
            return Scale(counts="deg")
        if scale.is_in(*_ANGLES) and _is_near(constant, 1 / _PER_ONE["deg"]):
            raise refusal("angle_converted_twice")
        if scale.unit == "deg" and scale.power > 0 and not any(s.counts for _, _, s in factors):
            scale = replace(scale, doubts=scale.doubts | self._small_shares(factors))
        return _COMPUTED if turns and scale.unit in ("Hz", "rad") else scale

    def _small_shares(self, factors: _Factors) -> set[int]:
        """In (60° − φ)/30 the 30 is degrees too, and only its size tells it from φ/2."""
        runs: list[list[tuple[int, Node, Scale]]] = [[]]
        for factor in factors:
            runs += [[]] if self._has_dimension(factor[1]) else []
            runs[-1] += [] if self._has_dimension(factor[1]) else [factor]
        for run in runs:
            counted = run if len(runs) == 1 else [f for f in run if not tree.names_in(f[1])]
            varies = any(scale.unit == "deg" and tree.names_in(node) for _, node, scale in run)
            if varies and (share := abs(_constant(counted))) <= _SMALL_SHARE:
                doubt = self._warn("small_share_of_angle")
                converts = 55 < 1 / share < 62 or any(scale.has_pi for _, _, scale in run)
                return set() if converts else {doubt}
        return set()


def _of_unit(unit: Unit) -> Scale:
    name, power = measure_of(unit)
    return Scale(name, power) if name else _COMPUTED


def _bare(node: Node) -> tree.Number | None:
    """The node as a number with no unit, unless it is 0."""
    number = tree.literal(node)
    return number if number and number.digits and not number.unit else None


def _is_near(value: float | None, *targets: float) -> bool:
    return any(math.isclose(abs(value or 0), target, rel_tol=0.004) for target in targets)


def _is_odd_beside_per_cent(node: Node, scale: Scale) -> bool:
    """1 − 5 % is ordinary, and so is a named factor such as 1.1; 2 + 5 % is not."""
    if not scale.is_typed or scale.value is None:
        return False
    return abs(scale.value) not in (0, 1) if _bare(node) else abs(scale.value) >= 2


def _may_be_in(chief: Scale, node: Node, typed: Scale) -> bool:
    """Whether a typed number may well have been meant in degrees or per cent."""
    if chief.is_in("rad"):
        return abs(typed.value or 0) > _TURN
    is_whole_share = chief.unit == "%" and not chief.is_direct and abs(typed.value or 0) <= 1
    return chief.is_in("deg", "%") and typed.value != 0 and not is_whole_share


def _hint(number: tree.Number, chief: Scale, *, in_radians: bool, is_sum: bool) -> object:
    if chief.unit == "deg" and is_sum and abs(number.si) <= _TURN:
        key = "hint_per_degree" if chief.doubts else "hint_either_angle"
        return phrase("hint_radians" if in_radians else key, number=number.digits)
    key = "hint_all_degrees" if chief.unit == "deg" and is_sum else "hint_its_unit"
    return phrase(key, number=number.digits, unit=chief.unit)


def _raised(base: Scale, exponent: float | None) -> Scale:
    if not (base.unit and exponent):
        return _COMPUTED
    power = base.power * Fraction(exponent).limit_denominator(1000)
    return Scale(base.unit, power, is_direct=False)


def _constant(factors: _Factors) -> float:
    """The product of the factors whose values are known."""
    return math.prod(s.value if sign > 0 else 1 / s.value for sign, _, s in factors if s.value)


def _hundreds(factors: _Factors) -> int:
    """How many times the product is multiplied by 100."""
    steps = {100.0: 1, 0.01: -1}
    return sum(sign * steps.get(abs(scale.value or 0), 0) for sign, _, scale in factors)


def _plain_product(factors: _Factors) -> Scale:
    constant = _constant(factors)
    counted = next((s.counts for sign, _, s in factors if s.counts and sign > 0), "")
    if counted and (
        _is_near(constant, 1 / _PER_ONE[counted]) or any(s.has_pi for *_, s in factors)
    ):
        return _COMPUTED
    is_known = all(scale.value is not None for _, _, scale in factors)
    value = (constant if all(scale.value for _, _, scale in factors) else 0) if is_known else None
    is_fraction = any(sign < 0 for sign, _, _ in factors) and (
        abs(value) < 1
        if value is not None
        else any(sign < 0 and not s.value for sign, _, s in factors)
    )
    is_typed = all(scale.is_typed for _, _, scale in factors) and not is_fraction
    if _is_near(constant, 1 / _PER_ONE["deg"]) or any(
        _is_near(scale.value, 1 / _PER_ONE["deg"], _PER_ONE["deg"], math.pi)
        for *_, scale in factors
    ):
        is_typed = False
    if not counted and _hundreds(factors) > 0:
        counted = "%"
    elif not counted and _is_near(constant, _PER_ONE["deg"]):
        counted = "deg"
    return Scale(
        counts=counted,
        is_typed=is_typed,
        value=value,
        has_pi=any(scale.has_pi for _, _, scale in factors),
    )


def _marked_product(factors: _Factors) -> Scale:
    """Powers add up. Beside an angle or a rate, a per cent is a plain factor."""
    marked = [(sign, node, scale) for sign, node, scale in factors if scale.unit]
    marked = [one for one in marked if one[2].unit != "%"] or marked
    units = {scale.unit for _, _, scale in marked}
    unit = "deg" if "deg" in units else min(units)
    power = sum(sign * scale.power for sign, _, scale in marked)
    if not power or ("Hz" in units and len(units) > 1):
        by_one = any(sign < 0 and node == tree.one(parse_unit(unit)) for sign, node, _ in marked)
        return Scale(counts=unit if by_one and unit in _PER_ONE else "")
    is_direct = len(marked) == 1 and all(
        scale.is_direct if scale.unit else tree.literal(node) for _, node, scale in factors
    )
    return Scale(unit, power, is_direct, doubts=frozenset().union(*(s.doubts for *_, s in marked)))
