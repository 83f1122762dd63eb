"""The built-in functions in a spreadsheet's own, of those that Excel 2016 and LibreOffice share."""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce

from calc.formats.xlsx.grid import Scratch
from calc.formats.xlsx.terms import (
    NO_VALUE,
    NOISE,
    ONE,
    SUM,
    ZERO,
    Term,
    absolute,
    alike,
    call,
    chosen,
    fit_for_power,
    infix,
    literal,
    made_of,
    rescaled,
    slack,
)

_Function = Callable[[Scratch, list[Term]], Term]


def negated(term: Term) -> Term:
    """The term with a minus. A spreadsheet would read -a^2 as (-a)^2."""
    term = absolute(term)
    return made_of(f"-{term.within(ZERO.binding)}", SUM, term, scale=term.scale)


def _pure(function: Callable[[Term], Term]) -> _Function:
    return lambda scratch, args: function(scratch.shared(rescaled(args[0])))


def _plain(name: str) -> _Function:
    return lambda _, args: call(name, rescaled(args[0]))


def _scaled(name: str, power: float) -> _Function:
    def scaled(_scratch: Scratch, args: list[Term]) -> Term:
        x = fit_for_power(args[0], power)
        return call(name, x, scale=x.scale**power)

    return scaled


def _extreme(name: str) -> _Function:
    def extreme(scratch: Scratch, args: list[Term]) -> Term:
        args = alike(*args)
        return scratch.gathered(name, args).measured_in(args[0])

    return extreme


def _snapped(name: str, angle: Term) -> Term:
    """cos(90°) is 0, not 6e-17."""
    return call("ROUND", call(name, angle), literal(15))


def _floor(x: Term) -> Term:
    margin = infix(Term(NOISE), "*", call("MIN", call("ABS", x), literal(1e6)))
    return call("INT", infix(x, "+", margin))


def _round(x: Term) -> Term:
    return infix(call("SIGN", x), "*", _floor(infix(call("ABS", x), "+", literal(0.5))))


def _cbrt(scratch: Scratch, args: list[Term]) -> Term:
    x = scratch.shared(fit_for_power(args[0], 1 / 3))
    root = infix(call("ABS", x), "^", infix(ONE, "/", literal(3)))
    return infix(call("SIGN", x), "*", root, x.scale ** (1 / 3))


def _hypot(scratch: Scratch, args: list[Term]) -> Term:
    args = alike(*map(absolute, args))
    squares = (infix(arg, "^", literal(2)) for arg in args)
    total = reduce(lambda a, b: scratch.bounded(infix(a, "+", b)), squares)
    return call("SQRT", total, scale=args[0].scale)


def _atan2(scratch: Scratch, args: list[Term]) -> Term:
    y, x = map(scratch.shared, alike(*map(absolute, args)))
    is_origin = call("AND", infix(x, "=", ZERO), infix(y, "=", ZERO))
    return chosen(is_origin, NO_VALUE, call("ATAN2", x, y))


def _mod(scratch: Scratch, args: list[Term]) -> Term:
    x, divisor = map(scratch.shared, alike(*map(absolute, args)))
    rest = scratch.shared(infix(x, "-", infix(divisor, "*", _floor(infix(x, "/", divisor)))))
    return replace(chosen(infix(call("ABS", rest), "<", slack(x)), ZERO, rest), scale=x.scale)


def _arc(name: str) -> _Function:
    """A sine that is 1 but for noise has an angle."""
    return _pure(lambda x: call(name, chosen(_is_unity(x), call("SIGN", x), x)))


def _is_unity(x: Term) -> Term:
    size = call("ABS", x)
    return call("AND", infix(size, ">", ONE), infix(size, "<=", infix(ONE, "+", Term(NOISE))))


# A function that isn't here keeps its value from the build, as a beam's result does.
FUNCTIONS: dict[str, _Function] = {
    **{
        name: _plain(name.upper())
        for name in ("exp", "ln", "log10", "atan", "sinh", "cosh", "tanh")
    },
    "sqrt": _scaled("SQRT", 0.5),
    "abs": _scaled("ABS", 1),
    "sign": _scaled("SIGN", 0),
    "min": _extreme("MIN"),
    "max": _extreme("MAX"),
    "sin": _pure(lambda x: _snapped("SIN", x)),
    "cos": _pure(lambda x: _snapped("COS", x)),
    "tan": _pure(lambda x: infix(_snapped("SIN", x), "/", _snapped("COS", x))),
    "cot": _pure(lambda x: infix(_snapped("COS", x), "/", _snapped("SIN", x))),
    "asin": _arc("ASIN"),
    "acos": _arc("ACOS"),
    "floor": _pure(_floor),
    "ceil": _pure(lambda x: negated(_floor(negated(x)))),
    "round": _pure(_round),
    "atan2": _atan2,
    "cbrt": _cbrt,
    "hypot": _hypot,
    "mod": _mod,
}
