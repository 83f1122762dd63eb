"""The built-in functions: one record each, which parsing, checking, evaluation and printing all read."""

from collections.abc import Callable, Container
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

NOISE = 1e-12  # relative; two values that close are equal
_MANY = range(2, 10**6)


@dataclass(frozen=True)
class Builtin:
    """A function of numbers. Its arguments share one dimension."""

    compute: Callable[..., Any]  # on arrays in SI
    counts: Container[int] = (1,)  # of its arguments
    power: Fraction | int | None = (
        None  # of that dimension in the result; None if there must be none
    )
    outside: Callable[..., Any] | None = None  # true where it is not defined
    role: str = ""  # "picks" an argument, "rounds" it, "takes angle" or "gives angle"
    in_sympy: Callable[..., Any] | None = None  # given the module; without it, no algebra passes
    printed: tuple[str, str] | None = None  # its English and Russian names, if not its own
    marks: str = ""  # or the pair of brackets, or the root sign, that stands for it


def _exact_zero(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """cos(90°) is 0, not 6e-17."""

    def snapped(angle: Any) -> Any:
        value = function(angle)
        return np.where(np.abs(value) < 1e-15 * np.abs(angle), 0.0, value)

    return snapped


def _slack(x: Any) -> Any:
    return NOISE * np.minimum(np.abs(x), 1e6)


def _beyond_one(x: Any) -> Any:
    return np.abs(x) > 1 + NOISE


def _remainder(x: Any, divisor: Any) -> Any:
    """It has the divisor's sign, and mod(0.3, 0.1) is 0."""
    rest = x - divisor * np.floor(x / divisor + _slack(x / divisor))
    return np.where(np.abs(rest) < NOISE * np.abs(x), 0.0, rest)


FUNCTIONS = {
    "sqrt": Builtin(
        np.sqrt, power=Fraction(1, 2), outside=lambda x: x < 0, in_sympy=lambda s: s.sqrt, marks="√"
    ),
    "abs": Builtin(np.abs, power=1, role="picks", in_sympy=lambda s: s.Abs, marks="||"),
    "min": Builtin(lambda *x: reduce(np.minimum, x), _MANY, power=1, role="picks"),
    "max": Builtin(lambda *x: reduce(np.maximum, x), _MANY, power=1, role="picks"),
    "exp": Builtin(np.exp, outside=lambda x: x > 709, in_sympy=lambda s: s.exp),
    "ln": Builtin(np.log, outside=lambda x: x <= 0, in_sympy=lambda s: s.log),
    "log10": Builtin(
        np.log10,
        outside=lambda x: x <= 0,
        in_sympy=lambda s: lambda x: s.log(x, 10),
        printed=("lg", "lg"),
    ),
    "sin": Builtin(_exact_zero(np.sin), role="takes angle", in_sympy=lambda s: s.sin),
    "cos": Builtin(_exact_zero(np.cos), role="takes angle", in_sympy=lambda s: s.cos),
    "tan": Builtin(
        _exact_zero(np.tan),
        outside=lambda x: np.abs(np.cos(x)) < 1e-15,
        role="takes angle",
        in_sympy=lambda s: s.tan,
        printed=("tan", "tg"),
    ),
    "asin": Builtin(
        lambda x: np.arcsin(np.clip(x, -1, 1)),
        outside=_beyond_one,
        role="gives angle",
        in_sympy=lambda s: s.asin,
        printed=("arcsin", "arcsin"),
    ),
    "acos": Builtin(
        lambda x: np.arccos(np.clip(x, -1, 1)),
        outside=_beyond_one,
        role="gives angle",
        in_sympy=lambda s: s.acos,
        printed=("arccos", "arccos"),
    ),
    "atan": Builtin(
        np.arctan, role="gives angle", in_sympy=lambda s: s.atan, printed=("arctan", "arctg")
    ),
    "floor": Builtin(lambda x: np.floor(x + _slack(x)), role="rounds", marks="⌊⌋"),
    "ceil": Builtin(lambda x: np.ceil(x - _slack(x)), role="rounds", marks="⌈⌉"),
    "round": Builtin(
        lambda x: np.sign(x) * np.floor(np.abs(x) + 0.5 + _slack(x)) + 0.0, role="rounds"
    ),
    "cot": Builtin(
        _exact_zero(lambda x: np.cos(x) / np.sin(x)),
        outside=lambda x: np.abs(np.sin(x)) <= 1e-15 * np.abs(x),
        role="takes angle",
        in_sympy=lambda s: s.cot,
        printed=("cot", "ctg"),
    ),
    "atan2": Builtin(np.arctan2, (2,), 0, lambda y, x: (y == 0) & (x == 0), role="gives angle"),
    "sign": Builtin(np.sign, power=0),
    "sinh": Builtin(
        np.sinh,
        outside=lambda x: np.abs(x) > 709,
        in_sympy=lambda s: s.sinh,
        printed=("sinh", "sh"),
    ),
    "cosh": Builtin(
        np.cosh,
        outside=lambda x: np.abs(x) > 709,
        in_sympy=lambda s: s.cosh,
        printed=("cosh", "ch"),
    ),
    "tanh": Builtin(np.tanh, in_sympy=lambda s: s.tanh, printed=("tanh", "th")),
    "cbrt": Builtin(np.cbrt, power=Fraction(1, 3)),
    "hypot": Builtin(lambda *x: reduce(np.hypot, x), _MANY, power=1),
    "mod": Builtin(_remainder, (2,), 1, outside=lambda _, divisor: divisor == 0),
}

# Calls that aren't functions of numbers, with their counts of arguments. Each has a node or a stage.
ALGEBRA = {"solve": (2, 4), "diff": (2,), "integrate": (4,)}
FORMS: dict[str, Container[int]] = {
    "if": range(3, 10**6, 2),
    "given": (1,),
    "at": (2,),
    "search": (4, 5),
    **ALGEBRA,
}
OVER_AXES = {"max": 1, "min": 1, "sum": 1, "any": 1, "every": 1, "governing": 2}
OVER_AXES |= {"count": 1, "mean": 1, "stdev": 1, "cumsum": 1, "previous": 2, "next": 1}
ALONG_ONE_AXIS = ("cumsum", "previous", "next")  # which keep it
# A method can't define a function of these names. Any other built-in one yields to the method's own.
RESERVED = """sqrt abs min max exp ln log10 sin cos tan asin acos atan floor ceil
    if given at search solve diff integrate sum any every governing"""


def role_of(function: str) -> str:
    """The function's `role`, or nothing for a call that isn't one of `FUNCTIONS`."""
    return FUNCTIONS[function].role if function in FUNCTIONS else ""
