"""The operators and functions of the language. A fault counts only `where` the value is needed."""

from typing import Any

import numpy as np

from calc.engine.arrays import EVERYWHERE, NOISE, Array, anywhere, equal
from calc.language import tree
from calc.language.functions import FUNCTIONS
from calc.language.tree import Node

_CANCELLED = 2e-14  # what is left of a difference of equal values, relative to them
_LARGE = 1000
_OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}


def compared(operator: str, left: Array, right: Array) -> Array:
    """Where the comparison holds, with noise forgiven."""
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
        self._unknowns: dict[str, Array] = {}

    def value(self, node: Node, where: Array = EVERYWHERE) -> Array:
        """The formula's value in all cases."""
        return getattr(self, f"_evaluate_{type(node).__name__}")(node, where)

    def bind(self, unknown: str, value: Array) -> None:
        """Gives a value to the variable of a root or an integral, or to a counter."""
        self._unknowns[unknown] = value

    def fault(self, bad: Array, where: Array, key: str, /, **facts: Any) -> None:
        """Reports cells that can't be calculated. Here they are only left not finite."""

    def _evaluate_Number(self, node: tree.Number, _where: Array) -> Array:
        return np.float64(node.si)

    def _evaluate_Text(self, node: tree.Text, _where: Array) -> Array:
        return np.asarray(node.text)

    def _evaluate_Truth(self, node: tree.Truth, _where: Array) -> Array:
        return np.bool_(node.holds)

    def _evaluate_Pi(self, _node: Node, _where: Array) -> Array:
        return np.float64(np.pi)

    def _evaluate_Unknown(self, node: tree.Unknown, _where: Array) -> Array:
        return self._unknowns[node.name]

    def _evaluate_Negation(self, node: Node, where: Array) -> Array:
        return 0.0 - self.value(node.args[0], where)

    def _evaluate_Sum(self, node: tree.Sum, where: Array) -> Array:
        total, is_ours = self.value(node.args[0], where), _is_temporary(node.args[0])
        for operator, arg in node.signed():
            term = self.value(arg, where)
            total, is_ours = _without_noise(_applied(operator, total, term, is_ours), term), True
        return total

    def _evaluate_Product(self, node: tree.Product, where: Array) -> Array:
        product, is_ours = self.value(node.args[0], where), _is_temporary(node.args[0])
        for operator, arg in node.signed():
            factor = self.value(arg, where)
            if operator == "/":
                self.fault(factor == 0, where, "division_by_zero")
                self.fault(np.isinf(factor), where, "not_finite")
            product, is_ours = _applied(operator, product, factor, is_ours), True
        return product

    def _evaluate_Power(self, node: Node, where: Array) -> Array:
        base, exponent = (self.value(arg, where) for arg in node.args)
        if anywhere(exponent < 0):
            self.fault((base == 0) & (exponent < 0), where, "division_by_zero")
        if anywhere(fractional := exponent != np.round(exponent)):
            self.fault((base < 0) & fractional, where, "root_of_negative")
        power = base**exponent
        self.fault(np.isinf(power), where, "not_finite")
        return power

    def _evaluate_Comparison(self, node: tree.Comparison, where: Array) -> Array:
        return compared(node.operator, *self.sides(node, where))

    def sides(self, node: tree.Comparison, where: Array) -> tuple[Array, Array]:
        """The values of a comparison's two sides."""
        return self._finite(node.args[0], where), self._finite(node.args[1], where)

    def _finite(self, node: Node, where: Array) -> Array:
        """For where an overflow would vanish: in a comparison, or under `min`."""
        value = self.value(node, where)
        if node.args and value.dtype.kind == "f":
            self.fault(~np.isfinite(value), where, "not_finite")
        return value

    def _evaluate_Logic(self, node: tree.Logic, where: Array) -> Array:
        holds = self.value(node.args[0], where)
        for arg in node.args[1:]:
            undecided = where & (holds if node.operator == "and" else ~holds)
            if anywhere(undecided):
                other = self.value(arg, undecided)
                holds = holds & other if node.operator == "and" else holds | other
        return ~holds if node.operator == "not" else holds

    def _evaluate_Call(self, node: tree.Call, where: Array) -> Array:
        if node.function == "if":
            return self._choice(node.args, where)
        function, arguments = FUNCTIONS[node.function], [self._finite(a, where) for a in node.args]
        if function.outside:
            self.fault(function.outside(*arguments), where, "outside_domain", name=node.function)
        return function.compute(*arguments)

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
