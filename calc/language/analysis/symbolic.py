"""Translates a formula to SymPy and back, node by node: no user's text reaches `sympify`."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy

from calc.language import tree
from calc.language.functions import FUNCTIONS
from calc.language.tree import Node

_FUNCTIONS = {name: f.in_sympy(sympy) for name, f in FUNCTIONS.items() if f.in_sympy}
_NAMES = {function: name for name, function in _FUNCTIONS.items()}
_GREATEST_POWER = 24


class NoClosedFormError(Exception):
    """SymPy can't take the formula, or its answer is none that we can print."""


class Conversion:
    """Turns a formula's operators and functions into SymPy's. A subclass says what its leaves are."""

    functions: Mapping[str, Any] = _FUNCTIONS
    in_exponent = False

    def expression(self, node: Node) -> Any:
        """Returns the formula as SymPy's."""
        if (leaf := self._leaf(node)) is not None:
            return leaf
        if isinstance(node, tree.Negation):
            return -self.expression(node.args[0])
        if isinstance(node, tree.Sum | tree.Product):
            return self._chain(node)
        if isinstance(node, tree.Power):
            base, outer, self.in_exponent = self.expression(node.args[0]), self.in_exponent, True
            exponent, self.in_exponent = self.expression(node.args[1]), outer
            return self._power(base, exponent)
        if isinstance(node, tree.Call) and node.function in self.functions:
            return self._call(node.function, [self.expression(arg) for arg in node.args])
        raise NoClosedFormError

    def _leaf(self, node: Node) -> Any:
        """What stands for the node as a whole, or None if it is to be taken apart."""
        raise NotImplementedError

    def _chain(self, node: tree.Sum | tree.Product) -> Any:
        first, *others = map(self.expression, node.args)
        pairs = zip(node.operators, others, strict=True)
        if isinstance(node, tree.Sum):
            return self._added([first, *(term if sign == "+" else -term for sign, term in pairs)])
        return self._multiplied([first, *(one if sign == "*" else 1 / one for sign, one in pairs)])

    def _added(self, terms: list[Any]) -> Any:
        return sympy.Add(*terms)

    def _multiplied(self, factors: list[Any]) -> Any:
        return sympy.Mul(*factors)

    def _power(self, base: Any, exponent: Any) -> Any:
        return base**exponent

    def _call(self, name: str, arguments: list[Any]) -> Any:
        return self.functions[name](*arguments)


class Translator(Conversion):
    """Converts formulas both ways. What SymPy needn't understand, `20 [mm]` say, travels as a symbol."""

    def __init__(self, unknown: tree.Unknown) -> None:
        self.unknown = unknown
        self.symbols: dict[Node, Any] = {}
        self.nodes: dict[Any, Node] = {}
        self.x = self._symbol(unknown)

    def _leaf(self, node: Node) -> Any:
        if isinstance(node, tree.Number) and not node.unit.offset:
            # A factor such as 0.9 stays as the author wrote it, and doesn't become 9/10.
            plain = not node.unit and (self.in_exponent or node.digits == node.digits.to_integral())
            if not node.digits or (plain and abs(node.digits.adjusted()) < 12):
                return sympy.Rational(*node.digits.as_integer_ratio())
        if isinstance(node, tree.Pi):
            return sympy.pi
        if isinstance(node, tree.Solutions) and node.count == 1:
            return self.expression(node.args[2])
        if isinstance(node, tree.Integral):
            return self.expression(node.args[0])
        if isinstance(node, tree.Negation | tree.Sum | tree.Product):
            return None
        is_simple_power = isinstance(node, tree.Power) and isinstance(node.args[0], tree.Name)
        if node == self.unknown or not (is_simple_power or self.unknown in tree.walk(node)):
            return self._symbol(node)
        return None

    def _power(self, base: Any, exponent: Any) -> Any:
        """Huge exact powers would run in C, where the budget can't stop them."""
        if exponent.is_number and abs(exponent) > _GREATEST_POWER:
            raise NoClosedFormError
        power = base**exponent
        if any(max(abs(n.p), n.q) > 10**60 for n in power.atoms(sympy.Rational)):
            raise NoClosedFormError
        return power

    def _symbol(self, node: Node) -> Any:
        if node not in self.symbols:
            self.symbols[node] = sympy.Symbol(f"s{len(self.symbols):04}", real=True)
            self.nodes[self.symbols[node]] = node
        return self.symbols[node]

    def node(self, expression: Any) -> Node:
        """SymPy's expression as our formula."""
        if expression in self.nodes:
            return self.nodes[expression]
        if expression is sympy.pi:
            return tree.Pi()
        if expression is sympy.E:
            return tree.Call("exp", args=(tree.Number(Decimal(1)),))
        if expression.is_Add:
            return self._sum(expression)
        if expression.could_extract_minus_sign():
            return self._negative(expression)
        if expression.is_Rational:
            return _rational(Fraction(expression.p, expression.q))
        if expression.is_Mul or (expression.is_Pow and expression.exp.is_negative):
            return self._product(expression)
        if expression.is_Pow and expression.exp == sympy.S.Half:
            return tree.Call("sqrt", args=(self.node(expression.base),))
        if expression.is_Pow:
            return tree.Power(args=tuple(map(self.node, expression.args)))
        if expression.func in _NAMES:
            return tree.Call(_NAMES[expression.func], args=tuple(map(self.node, expression.args)))
        raise NoClosedFormError

    def _negative(self, expression: Any) -> Node:
        """-a·(b - c) reads better as a·(c - b)."""
        factors = list(sympy.Mul.make_args(-expression))
        for index, factor in enumerate(factors):
            base, power = factor.as_base_exp()
            if (
                base.is_Add
                and abs(power) == 1
                and any(t.could_extract_minus_sign() for t in base.args)
            ):
                factors[index] = sympy.Pow(-base, power, evaluate=False) if power < 0 else -base
                return self._product(sympy.Mul(*factors, evaluate=False))
        return tree.Negation(args=(self.node(-expression),))

    def _sum(self, expression: Any) -> Node:
        first, *others = sorted(
            expression.as_ordered_terms(), key=lambda t: t.could_extract_minus_sign()
        )
        signs = "".join("-" if term.could_extract_minus_sign() else "+" for term in others)
        terms = [-term if sign == "-" else term for sign, term in zip(signs, others, strict=True)]
        return tree.Sum(signs, args=tuple(map(self.node, (first, *terms))))

    def _rank(self, factor: Any) -> bool:
        """Numbers come first in a product."""
        known = self.nodes.get(factor)
        return not (factor.is_number or (isinstance(known, tree.Number) and not known.unit))

    def _product(self, expression: Any) -> Node:
        above: list[Node] = []
        below: list[Node] = []
        for factor in sorted(sympy.Mul.make_args(expression), key=self._rank):
            if factor.is_Rational and isinstance(ratio := self.node(factor), tree.Product):
                above += [ratio.args[0]] if factor.p != 1 else []
                below.append(ratio.args[1])
            elif factor.is_Pow and factor.exp.is_negative:
                below.append(self.node(factor.base**-factor.exp))
            else:
                above.append(self.node(factor))
        above = above or [tree.Number(Decimal(1))]
        if not below:
            return _multiplied(above)
        return tree.Product("*" * (len(above) - 1) + "/", args=(*above, _multiplied(below)))


def _multiplied(factors: list[Node]) -> Node:
    return (
        tree.Product("*" * (len(factors) - 1), args=tuple(factors)) if factors[1:] else factors[0]
    )


def _rational(number: Fraction) -> Node:
    top, bottom = Decimal(number.numerator), Decimal(number.denominator)
    if bottom == 1 or (top > 9 and 10**8 % number.denominator == 0):
        return tree.Number(top / bottom)
    return tree.Product("/", args=(tree.Number(top), tree.Number(bottom)))
