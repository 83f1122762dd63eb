"""Recomputes the lines in the results' JSON, with Python's parser and Pint."""

import ast
import math
import re
from decimal import Decimal
from functools import cache

import pint

from readback.rounding import assert_rounds_to

QUANTITY = re.compile(r"(?<![\w.])(\d+(?:\.\d+)?(?:e-?\d+)?)(?: \[([^\]]+)\])?")
FUNCTIONS = {
    name: getattr(math, name)
    for name in ["sqrt", "exp", "log10", "sin", "cos", "tan", "asin", "acos", "atan"]
}
FUNCTIONS |= {
    **{name: getattr(math, name) for name in ("sinh", "cosh", "tanh", "atan2", "cbrt", "hypot")},
    "cot": lambda x: 1 / math.tan(x),
    "sign": lambda x: (x > 0) - (x < 0),
    "round": lambda x: math.copysign(math.floor(round(abs(x), 11) + 0.5), x),
    "mod": lambda x, divisor: x % divisor,
    "ln": math.log,
    "abs": abs,
    "min": min,
    "max": max,
    "pi": math.pi,
    "true": True,
    "false": False,
}
FUNCTIONS |= {
    "floor": lambda x: math.floor(round(x, 11)),
    "ceil": lambda x: math.ceil(round(x, 11)),
}


@cache
def size_of(unit):
    return pint.Quantity(1, unit or "").to_base_units().magnitude


def as_python(line):
    parts = re.split(r'("[^"]*")', line)
    parts[::2] = [
        QUANTITY.sub(lambda m: repr(float(m[1]) * size_of(m[2])), part).replace("^", "**")
        for part in parts[::2]
    ]
    return "".join(parts)


def worked_out(line):
    return eval(as_python(line), {"__builtins__": {}}, FUNCTIONS)


def shape_of(line):
    """The operators and brackets, with every operand alike."""

    def shape(node):
        if isinstance(node, ast.UnaryOp) and isinstance(node.operand, ast.Constant):
            return "x"
        if isinstance(node, ast.Name | ast.Constant):
            return "x"
        name = (
            node.func.id if isinstance(node, ast.Call) else type(getattr(node, "op", node)).__name__
        )
        operands = (
            node.args
            if isinstance(node, ast.Call)
            else [n for n in ast.iter_child_nodes(node) if isinstance(n, ast.expr)]
        )
        inner = list(map(shape, operands))
        return "x" if name == "USub" and inner == ["x"] else (name, *inner)

    return shape(ast.parse(as_python(line), mode="eval").body)


def holds(comparison):
    """Equality up to floating-point noise counts as equality."""
    node = ast.parse(as_python(comparison), mode="eval").body
    if isinstance(node, ast.Compare):
        left, right = (
            eval(ast.unparse(side), {}, FUNCTIONS) for side in (node.left, node.comparators[0])
        )
        if isinstance(left, float) and math.isclose(left, right, rel_tol=1e-12):
            return isinstance(node.ops[0], ast.LtE | ast.GtE | ast.Eq)
    return worked_out(comparison)


def assert_near(printed, record, unit, least):
    """A figure drifts from its unrounded value by 0.2 % at most, or 2 % at three digits."""
    unrounded = record["value"] * size_of(record["unit"]) / size_of(unit)
    assert abs(printed - unrounded) <= 2 * 10.0 ** (1 - least) * abs(unrounded) + 1e-12, record


def assert_true_lines(results, least=4):
    """Returns how many lines had something to work out."""
    count = 0
    for record in results["values"]:
        printed = record["printed"]
        assert all(map(holds, printed.get("conditions", ()))), record
        if printed["substituted"] != printed["result"] and isinstance(record["value"], float):
            count += 1
            digits, unit = QUANTITY.search(printed["result"]).groups()
            sign = "-" if printed["result"].startswith("-") else ""
            worked = worked_out(printed["substituted"]) / size_of(unit)
            assert_rounds_to(worked, Decimal(sign + digits), least, record)
            assert_near(float(sign + digits), record, unit, least)
    for record in (record for record in results["checks"] if record["status"] != "open"):
        printed, passes = record["printed"], record["status"] == "pass"
        assert holds(printed["substituted"]) == passes, record
        if printed["utilisation"]:
            assert (float(printed["utilisation"]) <= 1) == passes, record
            assert -1e-9 <= float(printed["utilisation"]) - record["utilisation"] <= 0.01 + 1e-9, (
                record
            )
    return count
