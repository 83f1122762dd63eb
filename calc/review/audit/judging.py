"""Judges each claim: does it follow from the inputs, or from the author's own slips, or from neither?

An author carries forward either the printed number or the unrounded one behind it, so each claim
stands for a small interval. A claim is tested against what those intervals upstream of it allow.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, combinations, islice
from typing import Any

import numpy as np

from calc.derivation.chain import Steps
from calc.derivation.step import TableCell
from calc.engine.arrays import KNOWN, Array, Cell, at, moved
from calc.engine.evaluation.run import Evaluation
from calc.engine.result import Result
from calc.engine.space import TRIAL
from calc.engine.values import Ref, Value
from calc.language.tables import comparable
from calc.project.entries import Scalar
from calc.review.audit.claims import Claim, by_result

AGREES, INHERITED, SLIP, UNKNOWN = STATUSES = "agrees", "inherited", "slip", "unknown"
_MOST_READINGS = 48  # of the author's work, tried before a claim is called a slip
_CURVATURE = 1.1  # the interval is linearised, so it is widened a little
_Interval = tuple[float, float]


@dataclass(eq=False)
class Finding:
    """The judgement of one claim."""

    claim: Claim
    status: str = UNKNOWN
    computed: Scalar | None = None
    expected: Scalar | None = None  # from the author's own numbers upstream
    origins: list["Finding"] = field(default_factory=list)  # the slips that it rests on
    honest: _Interval = (0, 0)  # what the author may have carried on, slips aside
    carried: _Interval = (0, 0)

    @property
    def is_wrong(self) -> bool:
        return self.status in (SLIP, INHERITED)

    @property
    def slips(self) -> list["Finding"]:
        """The slips that this claim passes on: itself, or those that it rests on."""
        return [self] if self.status == SLIP else self.origins


@dataclass(frozen=True)
class _Expectation:
    low: Scalar
    high: Scalar
    origins: list[Finding]

    @property
    def middle(self) -> Scalar:
        if isinstance(self.low, float) and isinstance(self.high, float):
            return (self.low + self.high) / 2
        return self.low


def judged(claims: Sequence[Claim]) -> list[Finding]:
    """Returns a finding for each claim, in their order."""
    findings = {claim: Finding(claim) for claim in claims}
    for group in by_result(claims):
        _Auditor(group[0].result).judge_all([findings[claim] for claim in group])
    return list(findings.values())


def with_values(result: Result, values: dict[Ref, Array], wanted: Sequence[str]) -> Evaluation:
    """Evaluates the `wanted` names again, with these steps' values replaced."""
    by_name: dict[str, list[tuple[Array, Array]]] = {}
    for ref, value in values.items():
        here = np.zeros(result.values[ref.name].data.shape, bool)
        here[ref.cell if here.ndim else ()] = True
        by_name.setdefault(ref.name, []).append((here, value))
    return result.evaluation.variant(
        wanted, adjusted={name: partial(_replaced, pairs) for name, pairs in by_name.items()}
    )


def _replaced(pairs: list[tuple[Array, Array]], data: Array) -> Array:
    for here, value in pairs:
        # A slip may have changed how many labels an axis has; the claim then has no place.
        if all(a == b or 1 in (a, b) for a, b in zip(here.shape, data.shape, strict=False)):
            data = np.where(here, value, data)
    return data


class _Auditor:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.steps = Steps(result)
        self.judged: dict[str, dict[Cell, list[Finding]]] = {}

    def judge_all(self, findings: list[Finding]) -> None:
        order = self.result.method.order
        for finding in sorted(findings, key=lambda finding: order[finding.claim.name]):
            ref = finding.claim.ref
            assert ref
            self._judge(finding, ref)
            if not finding.claim.is_utilisation:  # no formula reads one
                self.judged.setdefault(ref.name, {}).setdefault(ref.cell, []).append(finding)

    def _judge(self, finding: Finding, ref: Ref) -> None:
        claim, upstream = finding.claim, self._upstream(finding.claim)
        exact = finding.computed = _claimed_of(claim, self.result.values[ref.name], ref.cell)
        agreeing = {r: f for r, fs in upstream.items() for f in reversed(fs) if f.status == AGREES}
        earlier = [] if claim.is_utilisation else self.judged.get(ref.name, {}).get(ref.cell, [])
        honest = [_Expectation(exact, exact, []), self._expectation(claim, agreeing, honest=True)]
        honest += [_restated(other, other.honest) for other in earlier if other.status == AGREES]
        fitting = [expected for expected in honest if expected and _fits(claim, expected)]
        readings = self._readings(claim, upstream, agreeing, earlier)
        first = next(readings, None)
        finding.expected = first.middle if first else exact
        if fitting and not (
            self._is_from_another_row(claim, ref) or self._hides_failure(claim, ref)
        ):
            _mark_agreeing(finding, fitting, first)
        else:
            _mark_wrong(finding, filter(None, chain([first], readings)))

    def _hides_failure(self, claim: Claim, ref: Ref) -> bool:
        """1.00 for 1.004 could be rounding, but it passes a check that fails."""
        return claim.is_utilisation and bool(claim.carried) and not self.steps[ref].value

    def _is_from_another_row(self, claim: Claim, ref: Ref) -> bool:
        """0.1 for a table's 0.107 could be rounding; if the next row has just 0.1, it is that row."""
        cell, exact = self.steps[ref].formula, self.steps[ref].value
        if not (isinstance(cell, TableCell) and isinstance(claim.value, float)):
            return False
        column = (comparable(row.value(cell.column)) for row in cell.table.rows)
        is_near = math.isclose(claim.value, float(exact), rel_tol=0.01)
        return not is_near and comparable(claim.value) in column

    def _upstream(self, claim: Claim) -> dict[Ref, list[Finding]]:
        """The claims on each step that this one rests on, the nearest one above it in the table first."""

        def distance(other: Finding) -> tuple[bool, int]:
            offset = other.claim.place.line - claim.place.line
            return offset > 0, abs(offset)

        uses = self.result.method.uses
        seen, stack = set(uses[claim.name]), list(uses[claim.name])
        found: dict[Ref, list[Finding]] = {}
        while stack:
            name = stack.pop()
            for cell, findings in self.judged.get(name, {}).items():
                found[Ref(name, cell)] = sorted(findings, key=distance)
            if not self._screens(name):
                fresh = [used for used in uses[name] if used not in seen]
                seen.update(fresh)
                stack += fresh
        return found

    def _screens(self, name: str) -> bool:
        """Nothing behind a value that has one case, and agrees in it, can matter."""
        findings = chain.from_iterable(self.judged.get(name, {}).values())
        agrees = any(finding.status == AGREES and not finding.origins for finding in findings)
        return agrees and not self.result.varying(name)

    def _readings(
        self,
        claim: Claim,
        upstream: dict[Ref, list[Finding]],
        agreeing: dict[Ref, Finding],
        earlier: list[Finding],
    ) -> Iterator[_Expectation | None]:
        """What the author would get from the nearest numbers, then with some passed over as misprints."""
        nearest = {step: findings[0] for step, findings in upstream.items()}
        if any(finding.slips for findings in upstream.values() for finding in findings):
            yield self._expectation(claim, nearest)
        yield from (_restated(other, other.carried) for other in earlier if other.slips)
        swaps = [(step, agreeing.get(step)) for step, f in nearest.items() if f.is_wrong]
        swaps += [(step, f) for step, found in upstream.items() for f in found[1:] if f.is_wrong]
        choices = chain.from_iterable(combinations(swaps, n) for n in range(1, len(swaps) + 1))
        for chosen in islice(choices, _MOST_READINGS):
            yield self._expectation(
                claim, {step: f for step, f in (nearest | dict(chosen)).items() if f}
            )

    def _expectation(
        self, claim: Claim, reading: dict[Ref, Finding], *, honest: bool = False
    ) -> _Expectation | None:
        base, *others = self._trials(claim, reading, honest) if reading else [None]
        if base is None:
            return None
        mended = zip(reading.values(), others[2::3], strict=True)
        origins = list(dict.fromkeys(s for f, right in mended if right != base for s in f.slips))
        if not isinstance(base, float):
            return _Expectation(base, base, origins)
        shifts = np.array([0 if other is None else other - base for other in others])
        ends = shifts.reshape(-1, 3)[:, :2]
        down, up = np.minimum(ends.min(axis=1), 0).sum(), np.maximum(ends.max(axis=1), 0).sum()
        return _Expectation(float(base + _CURVATURE * down), float(base + _CURVATURE * up), origins)

    def _trials(self, claim: Claim, reading: dict[Ref, Finding], honest: bool) -> list[Any]:
        """Trial 0 takes each number's middle; three more take its two ends and its right value."""
        space, count, ref = self.result.space, 3 * len(reading) + 1, claim.ref
        assert ref
        values = {}
        for index, (step, finding) in enumerate(reading.items()):
            number = _restated(finding, finding.honest if honest else finding.carried)
            trials: list[object] = [number.middle] * count
            trials[3 * index + 1 : 3 * index + 4] = number.low, number.high, finding.computed
            values[step] = space.spread(TRIAL, trials)
        value = with_values(self.result, values, [ref.name]).values[ref.name]
        if any(index >= size > 1 for index, size in zip(ref.cell, value.data.shape, strict=False)):
            return [None]
        cells = (moved(ref.cell, space.position(TRIAL), trial) for trial in range(count))
        return [_claimed_of(claim, value, cell) for cell in cells]


def _claimed_of(claim: Claim, value: Value, cell: Cell) -> Any:
    """What the claim is about, the value or its utilisation; None if the cell has none."""
    if at(value.state, cell) != KNOWN:
        return None
    if not (claim.is_utilisation and value.sides):
        return at(value.data, cell)
    demand, capacity = (at(side, cell) for side in value.sides)
    return demand / capacity if capacity > 0 else None


def _mark_agreeing(
    finding: Finding, fitting: list[_Expectation], nearest: _Expectation | None
) -> None:
    """A slip too small to show here may still show further on, so the number stays tainted by it."""
    tainted = [nearest] if nearest and _fits(finding.claim, nearest) else []
    finding.status, finding.origins = AGREES, tainted[0].origins if tainted else []
    finding.honest = _carried(finding.claim, fitting)
    finding.carried = _carried(finding.claim, fitting + tainted)


def _mark_wrong(finding: Finding, readings: Iterable[_Expectation]) -> None:
    claim = finding.claim
    if explanation := next((one for one in readings if one.origins and _fits(claim, one)), None):
        finding.status, finding.origins = INHERITED, explanation.origins
        finding.carried = _carried(claim, [explanation])
        return
    finding.status = SLIP
    if isinstance(claim.value, float):
        finding.carried = claim.value - claim.slack, claim.value + claim.slack


def _restated(other: Finding, interval: _Interval) -> _Expectation:
    """The same quantity printed again, perhaps in another unit."""
    if isinstance(other.claim.value, float):
        return _Expectation(*interval, other.slips)
    return _Expectation(other.claim.value, other.claim.value, other.slips)


def _fits(claim: Claim, expected: _Expectation) -> bool:
    value, low, high = claim.value, expected.low, expected.high
    if not (isinstance(value, float) and isinstance(low, float) and isinstance(high, float)):
        return value == low
    slack = claim.slack + 1e-11 * abs(value)
    rounded_up = claim.slack * (1 - 1e-9) if claim.is_utilisation else 0
    return low - slack <= value <= high + slack + rounded_up


def _carried(claim: Claim, expectations: list[_Expectation]) -> _Interval:
    """From the printed number to the unrounded values that print as it."""
    if not isinstance(claim.value, float):
        return 0, 0
    ends = [claim.value, *(float(end) for one in expectations for end in (one.low, one.high))]
    return max(min(ends), claim.value - claim.slack), min(max(ends), claim.value + claim.slack)
