"""The kinds of value, and when two of them agree."""

from dataclasses import replace

from calc.language.model import Kind
from calc.language.tables import Column
from calc.language.temperatures import typed_in_kelvins
from calc.problems import refusal
from calc.units import Unit
from calc.units.choice import sensible_unit
from calc.wording import Phrase, phrase

NUMBER, TRUTH, BEAM = Kind(), Kind("truth"), Kind("beam")


def kind_of_unit(unit: Unit) -> Kind:
    return Kind(dimension=unit.dimension, reading=bool(unit.offset))


def described(kind: Kind) -> Phrase:
    if kind.sort != "number":
        return phrase(f"sort_{kind.sort}")
    if kind.reading:
        return phrase("sort_reading")
    if not kind.dimension:
        return phrase("sort_pure")
    unit = sensible_unit(kind.dimension, size=1)
    return phrase("sort_quantity", unit=unit, dimension=kind.dimension)


def common(first: Kind, second: Kind) -> Kind:
    """The kind that two values share when they are compared or stand for each other."""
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
