"""What an audit tells the author: how large a slip is, on which side, why, and what it changes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from calc.engine.arrays import anywhere, at
from calc.engine.records import FORMAT, Record, shown
from calc.engine.result import Result
from calc.engine.steps import Operand, Steps, TableCell
from calc.language import tree
from calc.review.audit import AGREES, INHERITED, SLIP, UNKNOWN, Finding, with_values
from calc.review.claims import Claim
from calc.wording import Phrase, phrase

_STANDARD_GRAVITY = 9.80665
_COARSE = 0.01  # a claim that agrees only through rounding, yet is this far off, draws a remark


@dataclass(frozen=True)
class Remark:
    finding: Finding
    error: float | None  # relative
    side: str | None  # unsafe, safe or neutral
    cause: Phrase | None


@dataclass(frozen=True)
class VerdictChange:
    name: str
    case: dict[str, str]
    claimed: str
    computed: str


def remark_on(finding: Finding) -> Remark:
    claim, exact = finding.claim, finding.computed
    error = (
        (claim.value - exact) / abs(exact)
        if isinstance(claim.value, float) and isinstance(exact, float) and exact
        else None
    )
    coarse = (
        finding.status == AGREES
        and abs(error or 0) > _COARSE
        and abs(float(claim.value) - float(exact or 0)) > claim.slack * 1.001
    )
    if not (finding.is_wrong or coarse):
        return Remark(finding, error, None, None)
    cause = (
        phrase("cause_coarse")
        if coarse
        else next(_causes(finding), None)
        if finding.status == SLIP
        else None
    )
    return Remark(finding, error, _side(claim), cause)


def _side(claim: Claim) -> str:
    """Unsafe if the claimed figure, alone, lowers some check's demand or raises its capacity."""
    result = claim.result
    assert claim.ref
    if claim.name in result.checks:
        return "unsafe" if claim.value else "safe"
    definition = result.values[claim.name].definition(claim.ref.cell)
    if isinstance(definition.expression, tree.Search):  # the greatest value that passes
        return (
            "unsafe"
            if float(claim.value) > at(result.values[claim.name].data, claim.ref.cell)
            else "safe"
        )
    changed = with_values(result, {claim.ref: np.asarray(claim.value)}, list(result.checks))
    eased = burdened = False
    for name, outcome in result.checks.items():
        before, after = outcome.value.sides, changed.values[name].sides
        if before and after and changed.space.size() == result.space.size():
            with np.errstate(all="ignore"):
                # An open check lacks one side; the other still shows the way.
                shares = (
                    np.nan_to_num((new - old) / np.maximum(np.abs(old), np.abs(new)))
                    for old, new in zip(before, after, strict=True)
                )
                relief = -np.subtract(*shares) * (outcome.codes > 0) * result.domain
            eased, burdened = (
                eased or anywhere(relief > 1e-12),
                burdened or anywhere(relief < -1e-12),
            )
    return "unsafe" if eased else "safe" if burdened else "neutral"


def _causes(finding: Finding) -> Iterator[Phrase]:
    claim = finding.claim
    rights = [
        right
        for right in dict.fromkeys((finding.expected, finding.computed))
        if isinstance(right, float) and right
    ]
    if not isinstance(claim.value, float) or not claim.value:
        return
    yield from _other_rows(claim)
    factors = list(_factors(claim))
    for right in rights:
        for factor, cause in factors:
            if (
                abs(claim.value - right * factor)
                <= min(max(claim.slack, 2e-3 * abs(claim.value)), 0.03 * abs(claim.value))
                and abs(factor - 1) > 0.01
            ):
                yield cause
    for right in rights:
        yield from _slips_of_the_pen(claim, claim.unit.from_si(right))


def _factors(claim: Claim) -> Iterator[tuple[float, Phrase]]:
    yield -1, phrase("cause_sign")
    if "[mass]" in claim.unit.dimension.powers:
        yield from ((_STANDARD_GRAVITY**sign, phrase("cause_kgf")) for sign in (1, -1))
    yield from (
        (10.0**power, phrase("cause_power", power=power)) for power in range(-9, 10) if power
    )
    assert claim.ref
    formula = Steps(claim.result)[claim.ref].formula
    for node in tree.walk(formula) if formula else ():
        size = (
            node.value
            if isinstance(node, Operand)
            else node.si
            if isinstance(node, tree.Number)
            else None
        )
        if (
            isinstance(size, float)
            and size
            and not (
                claim.result.values[node.ref.name].unit
                if isinstance(node, Operand)
                else getattr(node, "unit", None)
            )
        ):
            name = f"{node.ref.name} = {size:.4g}" if isinstance(node, Operand) else f"{size:g}"
            divides = _divides(formula, node)
            yield size if divides else 1 / size, phrase("cause_left_out", factor=name)
            yield 1 / size if divides else size, phrase("cause_twice", factor=name)
    yield from ((factor, phrase(key)) for factor, key in ((0.5, "cause_half"), (2, "cause_double")))
    if "[mass]" in claim.unit.dimension.powers:
        yield from (
            (_STANDARD_GRAVITY**sign * 10.0**power, phrase("cause_kgf"))
            for sign in (1, -1)
            for power in range(-4, 5)
        )


def _divides(formula: tree.Node | None, factor: tree.Node) -> bool:
    products = (
        (node for node in tree.walk(formula) if isinstance(node, tree.Product)) if formula else ()
    )
    divisors = (
        arg
        for node in products
        for sign, arg in zip(node.operators, node.args[1:], strict=True)
        if sign == "/"
    )
    return any(inner is factor for divisor in divisors for inner in tree.walk(divisor))


def _other_rows(claim: Claim) -> Iterator[Phrase]:
    assert claim.ref
    cell = Steps(claim.result)[claim.ref].formula
    for row in cell.table.rows if isinstance(cell, TableCell) else ():
        assert isinstance(cell, TableCell)
        value = row.value(cell.column)
        if isinstance(value, float) and abs(value - float(claim.value)) <= min(
            claim.slack, 0.005 * abs(value)
        ):
            yield phrase("cause_other_row", row=", ".join(row.text(key) for key in cell.table.keys))


def _slips_of_the_pen(claim: Claim, right: float) -> Iterator[Phrase]:
    step = 2 * claim.slack / claim.unit.factor
    if not abs(right / step) < 1e15:
        return
    typed, rounded = (str(round(abs(number) / step)) for number in (float(claim.digits), right))
    differing = [index for index, (a, b) in enumerate(zip(typed, rounded, strict=False)) if a != b]
    if typed == str(math.floor(abs(right) / step)):
        yield phrase("cause_truncated")
    elif len(typed) == len(rounded) and len(differing) == 2 and sorted(typed) == sorted(rounded):
        yield phrase("cause_swapped")
    elif abs(float(claim.digits) / right - 1) < 0.005:
        yield phrase("cause_rounding")
    elif len(typed) == len(rounded) > 2 and len(differing) == 1:
        yield phrase("cause_digit")


def verdict_changes(findings: Sequence[Finding]) -> Iterator[VerdictChange]:
    """The checks that come out otherwise with the author's figures, each taken as last printed."""
    groups: dict[int, list[Claim]] = {}
    for claim in (finding.claim for finding in findings if finding.claim.ref):
        groups.setdefault(id(claim.result), []).append(claim)
    for claims in groups.values():
        result = claims[0].result
        values = {claim.ref: np.asarray(claim.value) for claim in claims if claim.ref}
        authors = Result(with_values(result, values, list(result.checks)))
        for name, outcome in result.checks.items():
            theirs = authors.checks.get(name)
            if (
                theirs
                and theirs.codes.shape == outcome.codes.shape
                and anywhere(differs := (theirs.codes != outcome.codes) & (theirs.codes > 0))
            ):
                cell = outcome.governing_within(differs)
                yield VerdictChange(
                    name,
                    result.case_of(name, cell),
                    theirs.status_at(cell),
                    outcome.status_at(cell),
                )


def audit_record(remarks: Sequence[Remark], changes: Sequence[VerdictChange]) -> Record:
    statuses = [remark.finding.status for remark in remarks]
    return {
        "format": FORMAT,
        "claims": [_claim_record(remark) for remark in remarks],
        "verdict_changes": [vars(change) for change in changes],
        "counts": {status: statuses.count(status) for status in (AGREES, INHERITED, SLIP, UNKNOWN)},
    }


def _claim_record(remark: Remark) -> Record:
    finding, claim = remark.finding, remark.finding.claim
    return {
        "name": claim.name,
        "case": claim.result.case_of(*claim.ref) | claim.labels if claim.ref else claim.labels,
        "line": claim.place.line,
        "claimed": claim.shown,
        "computed": shown(finding.computed, claim.unit),
        "unit": str(claim.unit),
        "status": finding.status,
        "error": remark.error,
        "side": remark.side,
        "cause": remark.cause and remark.cause.text(),
        "inherited_from": [
            {"name": f.claim.name, "line": f.claim.place.line}
            for f in finding.origins
            if finding.status == INHERITED
        ],
    }
