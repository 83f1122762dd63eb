"""Pieces of spreadsheet formulas, each knowing its unit and what can leave it without a value."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from calc.units import Unit

REBUILD, ABSENT, NOISE = "rebuild", "absent", "noise"  # the workbook's defined names
COMPARISON, SUM, PRODUCT, POWER, ATOM = range(5)  # how tightly a term binds
_LONGEST_TEXT = 120  # Excel takes 255 UTF-16 units between two quotes


@dataclass(frozen=True)
class Term:
    """A formula without its `=`. Its number times `scale`, plus `offset`, is in SI."""

    text: str
    binding: int = ATOM
    scale: float = 1.0
    offset: float = 0.0
    is_loose: bool = False  # it may hold words, which MAX would skip and `<` would compare
    lacks: tuple[str, ...] = ()  # tests, any of which says that an optional operand is absent
    gates: tuple[str, ...] = ()  # cells whose "rebuild" would raise no error in `text`

    def measured_in(self, unit: "Unit | Term") -> "Term":
        """The same text, read as a number of this unit, or of that term's unit."""
        scale = unit.factor if isinstance(unit, Unit) else unit.scale
        return replace(self, scale=scale, offset=unit.offset)

    def needing(self, *others: "Term") -> "Term":
        """The term, with no value wherever one of the others has none."""
        lacks, gates = _needs((self, *others))
        return replace(self, lacks=lacks, gates=gates)

    def within(self, binding: int) -> str:
        """The text, in brackets if it binds more loosely than its place asks."""
        return self.text if self.binding >= binding else f"({self.text})"


TRUE, FALSE, ZERO, ONE = Term("TRUE"), Term("FALSE"), Term("0"), Term("1")
NO_VALUE = Term("NA()")


def _needs(terms: Iterable[Term]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    terms = list(terms)
    lacks = dict.fromkeys(test for term in terms for test in term.lacks)
    return tuple(lacks), tuple(dict.fromkeys(gate for term in terms for gate in term.gates))


def made_of(text: str, binding: int, *parts: Term, scale: float = 1.0) -> Term:
    """A term with this text, which needs all that its parts do."""
    lacks, gates = _needs(parts)
    return Term(text, binding, scale, lacks=lacks, gates=gates)


def literal(value: float | str | bool) -> Term:
    """A typed number, text or truth."""
    if isinstance(value, bool):
        return TRUE if value else FALSE
    if isinstance(value, str):
        return _quoted(value)
    text = repr(float(value) + 0.0).removesuffix(".0").upper()
    return Term(text, SUM if value < 0 else ATOM)


def _quoted(text: str) -> Term:
    # XlsxWriter would take "SORT(" inside a text for a function, and rename it.
    words = re.split(r"(?<=[A-Z])(?=\()", re.sub(r"[\0-\x08]", "", text))
    pieces = [w[i : i + _LONGEST_TEXT] for w in words for i in range(0, len(w), _LONGEST_TEXT)]
    quoted = ['"' + piece.replace('"', '""') + '"' for piece in pieces or [""]]
    return Term("&".join(quoted), SUM if quoted[1:] else ATOM)


def call(function: str, *args: Term, scale: float = 1.0) -> Term:
    """A spreadsheet function of the terms."""
    return made_of(f"{function}({','.join(arg.text for arg in args)})", ATOM, *args, scale=scale)


def infix(left: Term, operator: str, right: Term, scale: float = 1.0) -> Term:
    """Two terms joined by an operator, with no regard to their units."""
    binding = {"+": SUM, "-": SUM, "*": PRODUCT, "/": PRODUCT, "^": POWER}.get(operator, COMPARISON)
    first = left.within(ATOM if operator == "^" else max(binding, SUM))
    text = f"{first}{operator}{right.within(binding + 1)}"
    return made_of(text, binding, left, right, scale=scale)


def strict(term: Term) -> Term:
    """The number, or an error if its cell holds words."""
    return replace(term, text=f"--{term.text}", is_loose=False) if term.is_loose else term


def rescaled(term: Term, scale: float = 1.0, offset: float = 0.0) -> Term:
    """The same quantity as a number of another unit, with the factor in view."""
    shift = (term.offset - offset) / scale
    is_zero = term.text in (ZERO.text, NO_VALUE.text)
    term = term if is_zero else _times(term, term.scale / scale)
    if shift:
        term = infix(term, "+" if shift > 0 else "-", _factor(abs(shift)))
    return replace(term, scale=scale, offset=offset)


def in_unit(term: Term, unit: Unit) -> Term:
    """The same quantity as a number of this unit."""
    return rescaled(term, unit.factor, unit.offset)


def absolute(term: Term) -> Term:
    """The quantity counted from SI's zero, as arithmetic on a temperature needs."""
    return rescaled(term, term.scale) if term.offset else term


def _factor(size: float) -> Term:
    return literal(float(f"{size:.15g}"))


def _times(term: Term, factor: float) -> Term:
    if math.isclose(factor, 1, rel_tol=1e-14):
        return term
    for function, size in (("RADIANS", math.pi / 180), ("DEGREES", 180 / math.pi)):
        if math.isclose(factor, size, rel_tol=1e-14):
            return call(function, term)
    direct, inverse = (
        len(f"{size:.13e}".partition("e")[0].rstrip("0")) for size in (factor, 1 / factor)
    )
    divides = inverse < direct or (inverse == direct and factor < 1)
    size = 1 / factor if divides else factor
    short = float(f"{size:.13g}")
    size = short if math.isclose(short, size, rel_tol=1e-14) else size
    return infix(term, "/" if divides else "*", _factor(size))


def alike(*terms: Term) -> list[Term]:
    """The terms in one unit: that of the first which isn't a bare zero."""
    model = next((t for t in terms if t.text not in (ZERO.text, NO_VALUE.text)), terms[0])
    return [rescaled(term, model.scale, model.offset) for term in terms]


def added(left: Term, operator: str, right: Term) -> Term:
    """The sum or the difference of two quantities."""
    left, right = alike(absolute(left), absolute(right))
    return infix(left, operator, right, left.scale)


def multiplied(left: Term, operator: str, right: Term) -> Term:
    """The product or the quotient of two quantities."""
    scale = left.scale * right.scale if operator == "*" else left.scale / right.scale
    left, right = absolute(left), absolute(right)
    if right.text == ONE.text and not left.is_loose:  # a unit of an empirical formula
        return replace(left, scale=scale).needing(right)
    return infix(left, operator, right, scale)


def fit_for_power(term: Term, power: float) -> Term:
    """The quantity in its own unit, or in SI if that unit's root would be no round factor."""
    size = term.scale**power
    is_round = power == int(power) or math.isclose(size, float(f"{size:.6g}"), rel_tol=1e-14)
    return absolute(term) if is_round else rescaled(term)


def slack(term: Term) -> Term:
    """How far another number may be from this one, and still be equal to it."""
    return infix(Term(NOISE), "*", call("ABS", absolute(term)))


def compared(left: Term, operator: str, right: Term) -> Term:
    """A comparison of two quantities that forgives noise, as the engine's does."""
    left, right = alike(left, right)
    if right.text == ZERO.text and not right.offset:
        return infix(strict(left), {"==": "=", "!=": "<>"}.get(operator, operator), right)
    if operator in ("==", "!="):
        distance = call("ABS", infix(left, "-", right))
        return infix(distance, "<=" if operator == "==" else ">", slack(right))
    bound = infix(right, "+" if operator in ("<=", ">") else "-", slack(right))
    return infix(strict(left), operator, bound)


def chosen(test: Term, then: Term, otherwise: Term) -> Term:
    """`IF` of two terms in one unit. Only the branch taken can make it absent."""
    if test in (TRUE, FALSE):
        return then if test == TRUE else otherwise
    then, otherwise = alike(then, otherwise)
    lacks = test.lacks
    if then.lacks or otherwise.lacks:
        branches = f"{any_of(then.lacks)},{any_of(otherwise.lacks)}"
        lacks += (f"IFERROR(IF({test.text},{branches}),FALSE)",)
    whole = call("IF", test, then, otherwise).measured_in(then)
    return replace(whole, lacks=lacks, is_loose=then.is_loose or otherwise.is_loose)


def any_of(tests: tuple[str, ...]) -> str:
    """The text of a test that holds if one of these does."""
    return f"OR({','.join(tests)})" if tests[1:] else tests[0] if tests else FALSE.text


def gated(term: Term, instead: str) -> str:
    """The term's text, which gives `instead` if one of its gates says to rebuild."""
    tests = tuple(f"{gate}={REBUILD}" for gate in term.gates)
    return f"IF({any_of(tests)},{instead},{term.text})" if tests else term.text


def finished(term: Term, absent: str = ABSENT) -> str:
    """A cell's whole formula: the value, or `absent`, or else the words that say to rebuild."""
    if term.lacks:
        term = replace(term, text=f"IF({any_of(term.lacks)},{absent},{term.text})")
    return f"IFERROR({gated(term, REBUILD)},{REBUILD})"
