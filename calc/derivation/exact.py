"""SymPy works a printed line: its operands are exact rationals, and only roots and the like are not."""

import operator
from collections.abc import Callable
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any

import sympy

from calc.language import tree
from calc.language.analysis.symbolic import Conversion
from calc.language.functions import NOISE
from calc.language.tree import Node
from calc.units import Unit
from calc.units.symbols import meaning

_CARRIED = 45  # digits of what is irrational
_SHOWN = Context(28)  # fewer, so that sin 30° is a half again
_OF_FLOATS = Context(13)  # all that holds where a unit, such as klf, is known only as a float
_SIMPLEST = 20_000  # the greatest denominator that is looked for in a unit's size
_NOTHING = Decimal("1e-35")  # all that the carried digits leave of cos 90°
_LONGEST = 2000  # bits of an exact power
_PI = sympy.pi.evalf(_CARRIED)
_SLACK = sympy.Rational(1, round(1 / NOISE))


def _floor(x: Any) -> Any:
    """Like the engine and a calculator, it takes 0.9999999999999 for 1."""
    return sympy.floor(x + _SLACK * min(abs(x), 10**6))


# The functions that algebra doesn't pass through. The first keep a rational exact.
_STEPWISE: dict[str, Callable[..., Any]] = {
    "abs": abs,
    "min": min,
    "max": max,
    "sign": sympy.sign,
    "floor": _floor,
    "ceil": lambda x: -_floor(-x),
    "round": lambda x: sympy.sign(x) * _floor(abs(x) + sympy.S.Half),
    "mod": lambda x, divisor: x - divisor * _floor(x / divisor),
}
_SMOOTH: dict[str, Callable[..., Any]] = {
    "atan2": sympy.atan2,
    "cbrt": lambda x: sympy.sign(x) * sympy.cbrt(abs(x)),
    "hypot": lambda *sides: sympy.sqrt(sum(side**2 for side in sides)),
}


class _NoValueError(ArithmeticError):
    """Rounded operands have left a function's domain."""


class _Substitution(Conversion):
    """Puts the printed numbers in. If it `forgives`, it drops noise where the engine does."""

    functions = {**Conversion.functions, **_STEPWISE, **_SMOOTH}  # noqa: RUF012

    def __init__(self, number: Callable[[Node], tree.Number], *, forgives: bool) -> None:
        self.number, self.forgives = number, forgives
        self.units: set[Unit] = set()

    def _leaf(self, node: Node) -> Any:
        if node.args:
            return None
        if isinstance(node, tree.Pi):
            return _PI
        number = node if isinstance(node, tree.Number) else self.number(node)
        self.units.add(number.unit)
        return _in_si(number.digits, number.unit)

    def _added(self, terms: list[Any]) -> Any:
        total = reduce(operator.add, terms)  # `Add` would first sort and cache them
        is_noise = self.forgives and abs(total) < _SLACK * max(map(abs, terms))
        return sympy.S.Zero if is_noise else total

    def _multiplied(self, factors: list[Any]) -> Any:
        return _real(reduce(operator.mul, factors))

    def _power(self, base: Any, exponent: Any) -> Any:
        if exponent.is_Float and (exponent - round(exponent)).is_zero:
            exponent = sympy.Integer(round(exponent))
        is_exact = base.is_Rational and exponent.is_Integer
        if is_exact and max(abs(base.p), base.q).bit_length() * abs(exponent.p) < _LONGEST:
            return _real(base**exponent)
        return _real(_carried(base) ** (exponent if exponent.is_Integer else _carried(exponent)))

    def _call(self, name: str, arguments: list[Any]) -> Any:
        if name in _STEPWISE:
            return _real(super()._call(name, arguments))
        if self.forgives and name in ("asin", "acos") and abs(abs(arguments[0]) - 1) < _SLACK:
            arguments = [sympy.sign(arguments[0])]
        return _real(super()._call(name, list(map(_carried, arguments))))


def worked_exactly(
    formula: Node, number: Callable[[Node], tree.Number], unit: Unit
) -> Decimal | None:
    """Returns the formula's value in a unit, with `number` for each leaf; None if it has none."""
    for forgives in (False, True):
        substitution = _Substitution(number, forgives=forgives)
        try:
            value = substitution.expression(formula)
        except (_NoValueError, ZeroDivisionError):
            continue
        size, offset, _ = _scale(unit)
        amount = _decimal((value - offset if unit.offset else value) / size)
        is_exact = all(_scale(one)[2] for one in (unit, *substitution.units))
        return amount if is_exact else _OF_FLOATS.plus(amount)
    return None


def _real(value: Any) -> Any:
    number = value if value.is_Number else value.evalf(_CARRIED)
    if not (number.is_Rational or number.is_Float):
        raise _NoValueError
    return number


def _carried(number: Any) -> Any:
    return number if number.is_Float else sympy.Float(number, _CARRIED)


def _decimal(number: Any) -> Decimal:
    if number.is_Rational:
        return _SHOWN.divide(number.p, number.q)
    shown = _SHOWN.create_decimal(str(number))
    return shown if abs(shown) > _NOTHING else Decimal(0)


@lru_cache(maxsize=4096)
def _in_si(digits: Decimal, unit: Unit) -> Any:
    size, offset, _ = _scale(unit)
    return sympy.Rational(*digits.as_integer_ratio()) * size + offset


@lru_cache(maxsize=1024)
def _scale(unit: Unit) -> tuple[Any, Any, bool]:
    """The unit's size and zero in SI, and whether they are free of the noise of their floats."""
    size, is_exact = sympy.S.One, True
    for name, power in unit.terms:
        given = unit.factor if unit.offset else meaning(name)[0]
        meant, exponent = _meant(given), sympy.Rational(power.numerator, power.denominator)
        one, is_exact = meant or sympy.Rational(given), is_exact and bool(meant)
        size *= one**exponent if exponent.is_Integer else _carried(one) ** _carried(exponent)
    return size, _meant(unit.offset) or sympy.Rational(unit.offset), is_exact


def _meant(size: float | Fraction) -> Any:
    """The short decimal, the simple fraction or the part of π that a float stands for, or None."""
    if len(Decimal(f"{float(size):.15g}").normalize().as_tuple().digits) <= 12:
        return sympy.Rational(f"{float(size):.15g}")
    for whole in (sympy.S.One, _PI):
        ratio = Fraction(size / float(whole)).limit_denominator(_SIMPLEST)
        if abs(ratio * float(whole) / size - 1) < 1e-15:
            return sympy.Rational(ratio.numerator, ratio.denominator) * whole
    return None
