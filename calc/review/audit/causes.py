"""Guesses how a slip came about, the likeliest cause first."""

import math
from collections.abc import Iterator

from calc.derivation.chain import Steps
from calc.derivation.step import Operand, TableCell
from calc.language import tree
from calc.review.audit.claims import Claim
from calc.review.audit.judging import Finding
from calc.units import parse_unit
from calc.wording import Phrase, phrase

_Factors = Iterator[tuple[float, Phrase]]


def likely_cause(finding: Finding) -> Phrase | None:
    """Returns the likeliest way in which the claimed number went wrong, if any fits."""
    claim = finding.claim
    if not (isinstance(claim.value, float) and claim.value and claim.ref):
        return None
    candidates = dict.fromkeys((finding.expected, finding.computed))
    rights = [right for right in candidates if isinstance(right, float) and right]
    formula = Steps(claim.result)[claim.ref].formula
    if isinstance(formula, tree.Comparison):  # its utilisation
        sides = formula.args if "<" in formula.operator else formula.args[::-1]
        formula = tree.Product("/", args=sides)
    return next(_causes(claim, formula, rights), None)


def _causes(claim: Claim, formula: tree.Node | None, rights: list[float]) -> Iterator[Phrase]:
    if isinstance(formula, TableCell):
        yield from _other_rows(claim, formula)
    claimed = float(claim.value)
    tolerance = min(max(claim.slack, 2e-3 * abs(claimed)), 0.03 * abs(claimed))
    factors = [(f, cause) for f, cause in _factors(claim, formula) if abs(f - 1) > 0.01]
    for right in rights:
        yield from (cause for f, cause in factors if abs(claimed - right * f) <= tolerance)
    for right in rights:
        if cause := _slip_of_the_pen(claim, claim.unit.from_si(right)):
            yield cause


def _other_rows(claim: Claim, cell: TableCell) -> Iterator[Phrase]:
    for row in cell.table.rows:
        value = row.value(cell.column)
        if not isinstance(value, float):
            continue
        if abs(value - float(claim.value)) <= min(claim.slack, 0.005 * abs(value)):
            yield phrase("cause_other_row", row=cell.table.keys_text(row))


def _factors(claim: Claim, formula: tree.Node | None) -> _Factors:
    yield -1, phrase("cause_sign")
    yield from _force_units(claim, range(1))
    yield from ((10.0**n, phrase("cause_power", power=n)) for n in range(-9, 10) if n)
    if formula:
        yield from _own_factors(claim, formula)
    yield 0.5, phrase("cause_half")
    yield 2, phrase("cause_double")
    yield from _force_units(claim, range(-4, 5))


def _force_units(claim: Claim, powers: range) -> _Factors:
    """Newtons taken for kilograms of force, or the other way, times a power of ten."""
    if "[mass]" in claim.unit.dimension.powers:
        gravity = parse_unit("kgf").factor
        for sign in (1, -1):
            yield from ((gravity**sign * 10.0**power, phrase("cause_kgf")) for power in powers)


def _own_factors(claim: Claim, formula: tree.Node) -> _Factors:
    """Each pure number of the formula, left out or taken twice."""
    for node in tree.walk(formula):
        if isinstance(node, Operand) and not claim.result.values[node.ref.name].unit:
            size, name = node.value, node.ref.name
        elif isinstance(node, tree.Number) and not node.unit:
            size, name = node.si, ""
        else:
            continue
        if isinstance(size, float) and size:
            twice, left_out = (1 / size, size) if _divides(formula, node) else (size, 1 / size)
            yield left_out, phrase("cause_left_out", factor=_factor(name, size))
            yield twice, phrase("cause_twice", factor=_factor(name, size))


def _factor(name: str, size: float) -> Phrase | str:
    whole, _, fraction = f"{size:.{4 if name else 6}g}".partition(".")
    number = phrase("decimal_fraction", whole=whole, fraction=fraction) if fraction else whole
    return phrase("audit_factor", name=name, size=number) if name else number


def _divides(formula: tree.Node, factor: tree.Node) -> bool:
    products = tree.nodes_of(tree.Product, formula)
    divisors = (arg for node in products for sign, arg in node.signed() if sign == "/")
    return any(inner is factor for divisor in divisors for inner in tree.walk(divisor))


def _slip_of_the_pen(claim: Claim, right: float) -> Phrase | None:
    step = 2 * claim.slack / claim.unit.factor
    if not abs(right / step) < 1e15:
        return None
    typed, rounded = (str(round(abs(number) / step)) for number in (float(claim.digits), right))
    differing = sum(a != b for a, b in zip(typed, rounded, strict=False))
    if typed == str(math.floor(abs(right) / step)):
        return phrase("cause_truncated")
    if differing == 2 and sorted(typed) == sorted(rounded):
        return phrase("cause_swapped")
    if abs(float(claim.digits) / right - 1) < 0.005:
        return phrase("cause_rounding")
    return phrase("cause_digit") if len(typed) == len(rounded) > 2 and differing == 1 else None
