"""The operators and functions of the language. A fault counts only `where` the value is needed."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from calc.engine.arrays import EVERYWHERE, NOISE, Array, anywhere, equal
from calc.language import tree
from calc.language.tree import Node

_CANCELLED = 2e-14  # what is left of a difference of equal values, relative to them
_LARGE = 1000
_OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}


def _exact_zero(function: Callable[[Array], Array]) -> Callable[[Array], Array]:
    """cos(90°) is 0, not 6e-17."""

    def snapped(angle: Array) -> Array:
        value = function(angle)
        return np.where(np.abs(value) < 1e-15 * np.abs(angle), 0.0, value)

    return snapped


def _beyond_one(x: Array) -> Array:
    return np.abs(x) > 1 + NOISE


# A function, and the test for an argument outside its domain.
_FUNCTIONS: dict[str, tuple[Callable[[Array], Array], Callable[[Array], Array] | None]] = {
    "sqrt": (np.sqrt, lambda x: x < 0),
    "abs": (np.abs, None),
    "exp": (np.exp, lambda x: x > 709),
    "ln": (np.log, lambda x: x <= 0),
    "log10": (np.log10, lambda x: x <= 0),
    "sin": (_exact_zero(np.sin), None),
    "cos": (_exact_zero(np.cos), None),
    "tan": (_exact_zero(np.tan), lambda x: np.abs(np.cos(x)) < 1e-15),
    "asin": (lambda x: np.arcsin(np.clip(x, -1, 1)), _beyond_one),
    "acos": (lambda x: np.arccos(np.clip(x, -1, 1)), _beyond_one),
    "atan": (np.arctan, None),
    "floor": (lambda x: np.floor(x + NOISE * np.minimum(np.abs(x), 1e6)), None),
    "ceil": (lambda x: np.ceil(x - NOISE * np.minimum(np.abs(x), 1e6)), None),
}


def compared(operator: str, left: Array, right: Array) -> Array:
    if left.dtype.kind != "f" or right.dtype.kind != "f":
        if left.dtype.kind != right.dtype.kind:  # a numbered choice, as in scheme == "1"
            left, right = _as_key(left), _as_key(right)
        return np.asarray(left == right if operator == "==" else left != right)
    if operator in ("==", "!="):
        return equal(left, right) if operator == "==" else ~equal(left, right)
    slack = NOISE * np.abs(right)
    if operator in ("<=", ">"):
        return left <= right + slack if operator == "<=" else left > right + slack
    return left >= right - slack if operator == ">=" else left < right - slack


def _as_key(value: Array) -> Array:
    return np.char.mod("%.12g", value) if value.dtype.kind == "f" else value


class Arithmetic:
    """Evaluates a tree of numbers. Subclasses give names their values and report the faults."""

    def __init__(self) -> None:
        self.unknowns: dict[str, Array] = {}

    def value(self, node: Node, where: Array = EVERYWHERE) -> Array:
        return getattr(self, f"_{type(node).__name__.lower()}")(node, where)

    def fault(self, bad: Array, where: Array, key: str, /, **facts: Any) -> None:
        """Here a fault only leaves a value that isn't finite."""

    def _number(self, node: tree.Number, _where: Array) -> Array:
        return np.float64(node.si)

    def _text(self, node: tree.Text, _where: Array) -> Array:
        return np.asarray(node.text)

    def _truth(self, node: tree.Truth, _where: Array) -> Array:
        return np.bool_(node.holds)

    def _pi(self, _node: Node, _where: Array) -> Array:
        return np.float64(np.pi)

    def _unknown(self, node: tree.Unknown, _where: Array) -> Array:
        return self.unknowns[node.name]

    def _negation(self, node: Node, where: Array) -> Array:
        return 0.0 - self.value(node.args[0], where)

    def _sum(self, node: tree.Sum, where: Array) -> Array:
        total, is_ours = self.value(node.args[0], where), _is_temporary(node.args[0])
        for operator, arg in node.signed():
            term = self.value(arg, where)
            total, is_ours = _without_noise(_applied(operator, total, term, is_ours), term), True
        return total

    def _product(self, node: tree.Product, where: Array) -> Array:
        product, is_ours = self.value(node.args[0], where), _is_temporary(node.args[0])
        for operator, arg in node.signed():
            factor = self.value(arg, where)
            if operator == "/":
                self.fault(factor == 0, where, "division_by_zero")
                self.fault(np.isinf(factor), where, "not_finite")
            product, is_ours = _applied(operator, product, factor, is_ours), True
        return product

    def _power(self, node: Node, where: Array) -> Array:
        base, exponent = (self.value(arg, where) for arg in node.args)
        if anywhere(exponent < 0):
            self.fault((base == 0) & (exponent < 0), where, "division_by_zero")
        if anywhere(fractional := exponent != np.round(exponent)):
            self.fault((base < 0) & fractional, where, "root_of_negative")
        power = base**exponent
        self.fault(np.isinf(power), where, "not_finite")
        return power

    def _comparison(self, node: tree.Comparison, where: Array) -> Array:
        return compared(node.operator, *self.sides(node, where))

    def sides(self, node: tree.Comparison, where: Array) -> tuple[Array, Array]:
        return self._finite(node.args[0], where), self._finite(node.args[1], where)

    def _finite(self, node: Node, where: Array) -> Array:
        """For where an overflow would vanish: in a comparison, or under `min`."""
        value = self.value(node, where)
        if node.args and value.dtype.kind == "f":
            self.fault(~np.isfinite(value), where, "not_finite")
        return value

    def _logic(self, node: tree.Logic, where: Array) -> Array:
        holds = self.value(node.args[0], where)
        for arg in node.args[1:]:
            undecided = where & (holds if node.operator == "and" else ~holds)
            if anywhere(undecided):
                other = self.value(arg, undecided)
                holds = holds & other if node.operator == "and" else holds | other
        return ~holds if node.operator == "not" else holds

    def _call(self, node: tree.Call, where: Array) -> Array:
        if node.function == "if":
            return self._choice(node.args, where)
        if node.function in ("min", "max"):
            values = (self._finite(arg, where) for arg in node.args)
            return reduce(np.minimum if node.function == "min" else np.maximum, values)
        function, outside = _FUNCTIONS[node.function]
        argument = self._finite(node.args[0], where)
        if outside:
            self.fault(outside(argument), where, "outside_domain", name=node.function)
        return function(argument)

    def _choice(self, args: tuple[Node, ...], where: Array) -> Array:
        branches: list[tuple[Array, Array]] = []
        rest = EVERYWHERE
        for test, value in zip((*args[:-1:2], None), (*args[1::2], args[-1]), strict=True):
            taken = rest & self.value(test, where & rest) if test else rest
            if anywhere(where & taken) or (test is None and not branches):
                branches.append((taken, self.value(value, where & taken)))
            rest = rest & ~taken
            if branches and not anywhere(where & rest):
                break
        result = branches[-1][1]
        for taken, branch in branches:
            result = np.where(taken, branch, result)
        return result


def _is_temporary(node: Node) -> bool:
    """Whether the node's value is a fresh array that nothing else holds."""
    return isinstance(node, tree.Sum | tree.Product)


def _applied(operator: str, left: Array, right: Array, is_ours: bool) -> Array:
    """In place where it can be, since a large array costs more to allocate than to fill."""
    reusable = (
        is_ours
        and left.size > _LARGE
        and np.broadcast_shapes(left.shape, right.shape) == left.shape
    )
    return _OPERATORS[operator](left, right, out=left if reusable else None)


def _without_noise(total: Array, term: Array) -> Array:
    if not total.ndim:
        return np.float64(0) if abs(total) < _CANCELLED * abs(term) else total
    least = total.min()
    if least > 0 and least > _CANCELLED * max(term.max(), -term.min()):
        return total
    return np.where(np.abs(total) < _CANCELLED * np.abs(term), 0.0, total)
