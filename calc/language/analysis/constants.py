"""The value of a formula that no project can change, such as the exponent of a quantity."""

import math
import operator
from collections.abc import Callable

from calc.language import tree
from calc.language.model import Formula, Method

_OPERATIONS: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}


def constant_value(node: tree.Node, method: Method) -> float | None:
    """The formula's value in SI, or None if a project could change it."""
    try:
        value = _value(node, method, depth=0)
    except (LookupError, ArithmeticError, ValueError):
        return None
    return value if math.isfinite(value) else None


def _value(node: tree.Node, method: Method, depth: int) -> float:
    if isinstance(node, tree.Number):
        return node.si
    if isinstance(node, tree.Name) and depth < 3:
        (definition,) = method.definitions[node.name]
        if isinstance(definition, Formula) and definition.expression:
            return _value(definition.expression, method, depth + 1)
    values = [_value(arg, method, depth) for arg in node.args]
    if isinstance(node, tree.Negation):
        return -values[0]
    if isinstance(node, tree.Power):
        return math.pow(*values)
    if isinstance(node, tree.Sum | tree.Product):
        result = values[0]
        for sign, value in zip(node.operators, values[1:], strict=True):
            result = _OPERATIONS[sign](result, value)
        return result
    raise ValueError
