"""The kinds of value, and when two of them agree."""

from collections.abc import Sequence
from dataclasses import replace

from calc.language import tree
from calc.language.model import Kind
from calc.language.tables import Column
from calc.problems import refusal
from calc.units import Unit
from calc.units.choice import sensible_unit
from calc.wording import Phrase, phrase

NUMBER, TRUTH, BEAM = Kind(), Kind("truth"), Kind("beam")


def kind_of_unit(unit: Unit) -> Kind:
    return Kind(dimension=unit.dimension, reading=bool(unit.offset))


def described(kind: Kind) -> Phrase:
    """Returns the words for a kind in a message."""
    if kind.sort != "number":
        return phrase(f"sort_{kind.sort}")
    if kind.reading:
        return phrase("sort_reading")
    if not kind.dimension:
        return phrase("sort_pure")
    unit = sensible_unit(kind.dimension, size=1)
    return phrase("sort_quantity", unit=unit, dimension=kind.dimension)


def common(first: Kind, second: Kind) -> Kind:
    """Returns the kind that two values share when they are compared or stand for each other."""
    if first.sort == second.sort == "text":
        if first.choices is None or second.choices is None:
            return Kind("text")
        return Kind("text", choices=first.choices + second.choices)
    if first == second:
        return first if first.absolute else second
    if first.reading != second.reading and "sure" in (first.absolute, second.absolute):
        return first if first.reading else second
    if first.sort == second.sort and (first.zero or second.zero):
        other = second if first.zero else first
        if not other.reading:
            return other
    if replace(first, choices=None) != replace(second, choices=None):
        raise refusal("kinds_differ", first=described(first), second=described(second))
    return replace(first, choices=None)


def kind_of_column(column: Column) -> Kind:
    if column.sort != "number":
        return Kind(column.sort)
    return replace(kind_of_unit(column.unit), absolute=typed_in_kelvins(column.unit, None))


_COLDEST = 200  # kelvins; a smaller number is a difference, since no building is that cold


def typed_in_kelvins(unit: Unit, number: tree.Number | None) -> str:
    """Returns `Kind.absolute` of a value typed in the unit; `number` is the value, if it is known."""
    if str(unit) != "K":
        return ""
    if number is None:
        return "unknown"
    return "likely" if number.si >= _COLDEST else ""


def kind_of_sum(node: tree.Sum, terms: Sequence[Kind], plain: Kind) -> Kind:
    """Returns the kind of a sum of temperatures and their differences."""
    signs = [1, *(1 if operator == "+" else -1 for operator in node.operators)]
    signed = list(zip(signs, terms, strict=True))
    readings = sum(sign for sign, term in signed if term.reading)
    sure, likely, unknown = (
        sum(sign for sign, term in signed if term.absolute == word)
        for word in ("sure", "likely", "unknown")
    )
    if readings == -1 and not (sure or likely) and _is_from_zero(node):
        raise refusal("difference_as_reading")
    if (readings == -1 and sure + likely + unknown > 0) or (readings == 1 and sure == -1):
        return plain
    if readings not in (0, 1):
        raise refusal("readings_added")
    if readings:
        return replace(plain, reading=True, absolute="likely" if likely < 0 else "")
    if sure + likely == 1 and unknown >= 0:
        return replace(plain, absolute="sure" if sure == 1 else "likely")
    return replace(plain, absolute="unknown" if unknown > 0 and not sure + likely else "")


def _is_from_zero(node: tree.Sum) -> bool:
    """Whether it is what `with t [degC]` makes of a name."""
    last = node.args[-1]
    return isinstance(last, tree.Number) and bool(last.unit.offset) and not last.digits
