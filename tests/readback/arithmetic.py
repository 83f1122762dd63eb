"""Works out an expression that was read back, with its units."""

import math
import operator
import re
from functools import cache
from typing import NamedTuple

import pint

from readback.grammar import Number, Symbol

_RUSSIAN = [
    "м",
    "m",
    "дм",
    "dm",
    "см",
    "cm",
    "мм",
    "mm",
    "мкм",
    "um",
    "км",
    "km",
    "г",
    "g",
    "кг",
    "kg",
    "т",
    "t",
    "с",
    "s",
    "мин",
    "min",
    "ч",
    "hour",
    "сут",
    "day",
    "год",
    "year",
    "л",
    "L",
    "Н",
    "N",
    "даН",
    "daN",
    "кН",
    "kN",
    "МН",
    "MN",
    "кгс",
    "kgf",
    "тс",
    "tf",
    "Па",
    "Pa",
    "даПа",
    "daPa",
    "гПа",
    "hPa",
    "кПа",
    "kPa",
    "МПа",
    "MPa",
    "ГПа",
    "GPa",
    "бар",
    "bar",
    "Дж",
    "J",
    "кДж",
    "kJ",
    "МДж",
    "MJ",
    "Вт",
    "W",
    "кВт",
    "kW",
    "Гц",
    "Hz",
    "К",
    "K",
    "рад",
    "rad",
    "°C",
    "delta_degC",
    "°",
    "degree",
    "%",
    "percent",
]
_PINT_NAMES = dict(zip(_RUSSIAN[::2], _RUSSIAN[1::2], strict=True))
_PURE = pint.Unit("").dimensionality
_OF_PURE_NUMBERS = {
    **{
        name: getattr(math, name)
        for name in ("sin", "cos", "tan", "asin", "acos", "atan", "exp", "log10")
    },
    **{name: getattr(math, name) for name in ("sinh", "cosh", "tanh", "atan2")},
    "cot": lambda x: 1 / math.tan(x),
    "sign": lambda x: (x > 0) - (x < 0),
    "round": lambda x: math.copysign(math.floor(round(abs(x), 11) + 0.5), x),
    "ln": math.log,
    "floor": lambda x: math.floor(round(x, 11)),
    "ceil": lambda x: math.ceil(round(x, 11)),
    "pi": lambda: math.pi,
}
_OF_LIKE_QUANTITIES = {
    "+": operator.add,
    "−": operator.sub,
    "negative": operator.neg,
    "abs": abs,
    "mod": operator.mod,
    "min": lambda *amounts: min(amounts),
    "max": lambda *amounts: max(amounts),
}
_OF_TRUTHS = {"and": all, "or": any, "not": lambda truths: not truths[0]}
_OF_TRUTHS |= {"true": lambda _: True, "false": lambda _: False}


class Quantity(NamedTuple):
    """An amount in SI."""

    amount: float
    dimension: object = _PURE


@cache
def one(unit):
    """One of a unit, as a note spells it."""
    spelling = re.sub(r"[А-Яа-я]+|°C?|%", lambda word: _PINT_NAMES[word[0]], unit)
    quantity = pint.Quantity(1, spelling).to_base_units()
    return Quantity(quantity.magnitude, quantity.dimensionality)


def value_of(node, symbols=None):
    """A quantity or a truth. `symbols` has the quantity of each symbol's text."""
    if isinstance(node, Number):
        return one(node.unit)._replace(amount=float(node.digits) * one(node.unit).amount)
    if isinstance(node, Symbol):
        return symbols[node.text]
    args = [arg if isinstance(arg, str) else value_of(arg, symbols) for arg in node.args]
    if node.name == "chain":
        return all(holds(*args[i : i + 3]) for i in range(0, len(args) - 1, 2))
    return _OF_TRUTHS[node.name](args) if node.name in _OF_TRUTHS else _applied(node.name, args)


def _applied(name, args):
    amounts = [arg.amount for arg in args]
    if name in _OF_LIKE_QUANTITIES:
        return Quantity(_OF_LIKE_QUANTITIES[name](*amounts), common_dimension(*args))
    if name in ("⋅", "/"):
        return Quantity(*map(operator.mul if name == "⋅" else operator.truediv, *args))
    if name == "cbrt":
        return Quantity(math.cbrt(amounts[0]), args[0].dimension ** (1 / 3))
    if name in ("^", "sqrt"):
        base, power = args if name == "^" else (*args, Quantity(0.5))
        common_dimension(power, Quantity(1))
        dimension = base.dimension**power.amount if power.amount else _PURE
        return Quantity(math.pow(base.amount, power.amount), dimension)
    common_dimension(*args, Quantity(1))
    return Quantity(_OF_PURE_NUMBERS[name](*amounts))


def common_dimension(*quantities):
    """The dimension that they must share. A bare 0 fits any."""
    first, *others = [q.dimension for q in quantities if q != Quantity(0)] or [_PURE]
    for other in others:
        assert all(abs(power) < 1e-9 for power in (first / other).values()), (
            f"{first} against {other}"
        )
    return first


def holds(left, relation, right):
    """Whether the relation is true. Amounts that differ only by floating-point noise are equal."""
    common_dimension(left, right)
    if relation == "≈":  # the two sides of an equation at its rounded root
        return math.isclose(left.amount, right.amount, rel_tol=4e-3)
    if math.isclose(left.amount, right.amount, rel_tol=1e-12):
        return relation in "=≤≥"
    return relation in ("<≤≠" if left.amount < right.amount else ">≥≠")
