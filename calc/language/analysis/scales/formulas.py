"""Walks a method's formulas, with one rule for each kind of node."""

import math
from dataclasses import replace

from calc.language import tree
from calc.language.analysis.constants import constant_value
from calc.language.analysis.inference import Inference
from calc.language.analysis.scales.peers import bare, check_beside, shared_scale, sum_scale
from calc.language.analysis.scales.products import product_scale
from calc.language.analysis.scales.scale import (
    ANGLES,
    COMPUTED,
    TURN,
    TYPED,
    Doubts,
    Scale,
    of_unit,
    raised,
)
from calc.language.functions import FUNCTIONS, role_of
from calc.language.model import Bounded, Definition
from calc.language.tree import Node
from calc.problems import Place, refusal
from calc.units import PURE, parse_unit
from calc.units.unit import SHARES
from calc.wording import phrase


class Scales:
    """Checks a method's formulas. Names must be added in the order of evaluation."""

    def __init__(self, kinds: Inference) -> None:
        self._kinds, self._method = kinds, kinds.method
        self._names: dict[str, Scale] = {}
        self.doubts = Doubts()

    def add(self, definition: Definition) -> None:
        """Checks a definition, and remembers the scale of its name."""
        self.doubts.place, formula = definition.place, definition.expression
        scale = self.of(formula) if formula else TYPED
        if definition.unit is not None:
            declared = of_unit(definition.unit)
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
        self.doubts.place = place
        self.of(formula)

    def in_degrees(self, node: Node) -> Node:
        """Returns a drawing's angle as a number of degrees, in which a bare number already is."""
        if isinstance(node, tree.Sum | tree.Negation):
            return tree.with_args(node, tuple(map(self.in_degrees, node.args)))
        if peers := tree.alternatives(node):
            args = (self.in_degrees(arg) if arg in peers else arg for arg in node.args)
            return tree.with_args(node, tuple(args))
        if not self.of(node).is_in(*ANGLES):
            return node
        return tree.Product("/", args=(node, tree.one(parse_unit("deg"))))

    def of(self, node: Node) -> Scale:
        """Returns the formula's scale, or refuses it if its parts can't go together."""
        match node:
            case tree.Number() if node.unit:
                return of_unit(node.unit)
            case tree.Number():
                return Scale(is_typed=True, value=node.si)
            case tree.Pi():
                return Scale(value=math.pi, has_pi=True)
            case tree.Name() | tree.Search():
                return self._names.get(node.name, COMPUTED)
            case tree.Negation():
                inner = self.of(node.args[0])
                return replace(inner, value=-inner.value) if inner.value else inner
            case tree.Sum():
                self._check_kelvins(node)
                return sum_scale(self.doubts, node, [self.of(arg) for arg in node.args])
            case tree.Product():
                return self._of_product(node)
            case tree.Power():
                return self._of_power(node)
            case tree.Lookup():
                return self._of_lookup(node)
            case tree.Call() if not tree.alternatives(node):
                return self._of_function(node)
            case tree.Call() | tree.Comparison():
                return self._of_alternatives(node)
        scales = [self.of(arg) for arg in node.args]
        if isinstance(node, tree.Root | tree.Solutions):
            return next((scale for scale in scales[2:] if scale.unit), COMPUTED)
        return replace(scales[0], value=None) if isinstance(node, tree.Over) else COMPUTED

    def _check_kelvins(self, node: tree.Sum) -> None:
        """A temperature in °C is in kelvins already, so t + 273 K converts it twice."""
        signed = zip("+" + node.operators, map(tree.literal, node.args), strict=True)
        added = [n.si for sign, n in signed if n and sign == "+" and str(n.unit) == "K"]
        if any(round(kelvins) == 273 for kelvins in added) and self._kinds.of(node).reading:
            self.doubts.warn("kelvins_added")

    def _of_power(self, node: tree.Power) -> Scale:
        base, _ = map(self.of, node.args)
        exponent = constant_value(node.args[1], self._method)
        if base.value == 10 and exponent and abs(exponent) < 100:  # as in 10^-2
            return Scale(value=10**exponent)
        return raised(base, exponent)

    def _of_lookup(self, lookup: tree.Lookup) -> Scale:
        table = self._method.tables[lookup.table]
        for key, arg in zip(table.keys, lookup.args, strict=False):
            scale, column = self.of(arg), table.columns[key]
            if column.unit:
                self._fit(of_unit(column.unit), arg, scale, is_key=True)
            elif scale.is_in("deg", *SHARES):
                facts = {"table": table.name, "name": key, "unit": scale.unit}
                if scale.is_direct:
                    raise refusal("key_without_scale", **facts)
                self.doubts.warn("doubt", cause=phrase("key_without_scale", **facts))
        read = table.columns.get(lookup.column)
        return of_unit(read.unit) if read and read.unit else TYPED

    def _of_function(self, call: tree.Call) -> Scale:
        name, (scale, *_) = call.function, [self.of(arg) for arg in call.args]
        role = role_of(name)
        if role == "gives angle":
            return Scale("deg")
        if role == "takes angle":
            self._check_angle(call.args[0], scale)
        elif role == "rounds" and scale.is_in("deg", *SHARES) and scale.is_direct:
            self.doubts.warn("rounds_plain", name=name, unit=scale.unit)
        elif role == "rounds":
            return Scale(counts=scale.counts)
        return raised(scale, float(FUNCTIONS[name].power or 0)) if name in FUNCTIONS else COMPUTED

    def _check_angle(self, node: Node, scale: Scale) -> None:
        """A plain number under a sine is legal, as radians, and seldom meant."""
        self.doubts.clear(scale)
        if scale.counts == "deg":
            self.doubts.warn("counted_twice", unit="deg")
        elif scale.is_typed and isinstance(node, tree.Name):
            place = self._method.first(node.name).place
            self.doubts.warn("angle_in_radians", place, name=node.name)
        elif scale.is_typed and (scale.value is None or abs(scale.value) > TURN):
            self.doubts.warn("plain_beside_scaled", unit="deg")

    def _of_alternatives(self, node: Node) -> Scale:
        """Of a comparison's sides, or of the values between which a function chooses."""
        nodes = tree.alternatives(node) or node.args
        for test in (arg for arg in node.args if not any(arg is peer for peer in nodes)):
            self.of(test)
        scales = [self.of(peer) for peer in nodes]
        shared = shared_scale(self.doubts, nodes, scales)
        return COMPUTED if isinstance(node, tree.Comparison) else shared

    def _fit(self, declared: Scale, formula: Node, scale: Scale, *, is_key: bool = False) -> None:
        """Holds a formula against the unit that is declared for it."""
        if declared.is_in(*ANGLES, *SHARES):
            self.doubts.clear(scale)
        is_ratio = declared.unit in SHARES and not is_key and abs(scale.value or 0) <= 1
        for alternative in tree.alternatives(formula) or (formula,):
            if bare(alternative):
                check_beside(self.doubts, declared, alternative, self.of(alternative))
        if scale.unit == declared.unit == "deg" and scale.power == 2 * declared.power:
            self.doubts.warn("counted_twice", unit="deg")
        elif not (scale.is_typed and is_ratio):
            check_beside(self.doubts, declared, formula, scale)

    def _of_product(self, product: tree.Product) -> Scale:
        signs = [1 if operator == "*" else -1 for operator in "*" + product.operators]
        factors = [(sign, n, self.of(n)) for sign, n in zip(signs, product.args, strict=True)]
        return product_scale(self.doubts, product, factors, self._has_dimension)

    def _has_dimension(self, node: Node) -> bool:
        is_drawn = any(
            u.name not in self._kinds.unknowns for u in tree.nodes_of(tree.Unknown, node)
        )
        return not is_drawn and bool(self._kinds.of(node).dimension)
