"""Judges each claim: does it follow from the inputs, or from the author's own slips, or from neither?

An author carries forward either the printed figure or the unrounded one behind it, so each claim
stands for a small interval. A claim is tested against what those intervals upstream of it allow.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations, islice

import numpy as np

from calc.engine.arrays import KNOWN, Array, Cell, at, moved
from calc.engine.cases import TRIAL
from calc.engine.entries import Scalar
from calc.engine.evaluation import Evaluation
from calc.engine.result import Result
from calc.engine.steps import Ref, Steps, TableCell
from calc.language.tables import comparable
from calc.review.claims import Claim

AGREES, INHERITED, SLIP, UNKNOWN = "agrees", "inherited", "slip", "unknown"
_MOST_READINGS = 48  # of the author's work, tried before a claim is called a slip
_CURVATURE = 1.1  # the interval is linearised, so it is widened a little
Interval = tuple[float, float]


@dataclass(eq=False)
class Finding:
    claim: Claim
    status: str = UNKNOWN
    computed: Scalar | None = None
    expected: Scalar | None = None  # from the author's own figures upstream
    origins: list["Finding"] = field(default_factory=list)  # the slips that it rests on
    honest: Interval = (0, 0)  # what the author may have carried on, slips aside
    carried: Interval = (0, 0)

    @property
    def is_wrong(self) -> bool:
        return self.status in (SLIP, INHERITED)

    @property
    def slips(self) -> list["Finding"]:
        return [self] if self.status == SLIP else self.origins


@dataclass(frozen=True)
class _Outcome:
    low: Scalar
    high: Scalar
    origins: list[Finding]


def audit(claims: Sequence[Claim]) -> list[Finding]:
    findings = [Finding(claim) for claim in claims]
    groups: dict[int, list[Finding]] = {}
    for finding in (finding for finding in findings if finding.claim.ref):
        groups.setdefault(id(finding.claim.result), []).append(finding)
    for group in groups.values():
        _Auditor(group[0].claim.result).judge_all(group)
    return findings


def with_values(result: Result, values: dict[Ref, Array], wanted: Sequence[str]) -> Evaluation:
    """The calculation again, with these steps replaced."""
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
        order = {name: index for index, name in enumerate(self.result.method.uses)}
        for finding in sorted(findings, key=lambda finding: order[finding.claim.name]):
            assert finding.claim.ref
            self._judge(finding, finding.claim.ref)
            self.judged.setdefault(finding.claim.name, {}).setdefault(
                finding.claim.ref.cell, []
            ).append(finding)

    def _judge(self, finding: Finding, ref: Ref) -> None:
        claim = finding.claim
        exact = finding.computed = at(self.result.values[ref.name].data, ref.cell)
        upstream = self._upstream(claim)
        agreeing = {
            r: f for r, found in upstream.items() for f in reversed(found) if f.status == AGREES
        }
        earlier = self.judged.get(ref.name, {}).get(ref.cell, [])
        honest = [_Outcome(exact, exact, []), self._outcome(ref, agreeing, honest=True)]
        honest += [_restated(other, other.honest) for other in earlier if other.status == AGREES]
        readings = self._readings(ref, upstream, agreeing, earlier)
        first = next(readings, None)
        finding.expected = _middle(first) if first else exact
        fitting = [outcome for outcome in honest if outcome and _fits(claim, outcome)]
        if fitting and not self._is_from_another_row(claim, ref):
            finding.status, finding.honest = AGREES, _carried(claim, fitting)
            tainted = [first] if first and _fits(claim, first) else []
            finding.carried = _carried(claim, fitting + tainted)
            finding.origins = first.origins if first and tainted else []
            return
        tried = (outcome for group in ([first], readings) for outcome in group if outcome)
        if explanation := next(
            (outcome for outcome in tried if outcome.origins and _fits(claim, outcome)), None
        ):
            finding.status, finding.origins, finding.carried = (
                INHERITED,
                explanation.origins,
                _carried(claim, [explanation]),
            )
        else:
            finding.status = SLIP
            finding.carried = (
                (claim.value - claim.slack, claim.value + claim.slack)
                if isinstance(claim.value, float)
                else (0, 0)
            )

    def _is_from_another_row(self, claim: Claim, ref: Ref) -> bool:
        """0.1 for a table's 0.107 could be rounding; if the next row has just 0.1, it is that row."""
        cell, exact = self.steps[ref].formula, self.steps[ref].value
        if not (isinstance(cell, TableCell) and isinstance(claim.value, float)) or math.isclose(
            claim.value, float(exact), rel_tol=0.01
        ):
            return False
        return any(
            comparable(row.value(cell.column)) == comparable(claim.value) for row in cell.table.rows
        )

    def _upstream(self, claim: Claim) -> dict[Ref, list[Finding]]:
        """The claims on each step that this one rests on, the nearest one above it in the table first."""

        def distance(other: Finding) -> tuple[bool, int]:
            return other.claim.place.line > claim.place.line, abs(
                other.claim.place.line - claim.place.line
            )

        uses = self.result.method.uses
        seen, stack = set(uses[claim.name]), list(uses[claim.name])
        found: dict[Ref, list[Finding]] = {}
        while stack:
            name = stack.pop()
            claimed = self.judged.get(name, {})
            found |= {
                Ref(name, cell): sorted(findings, key=distance)
                for cell, findings in claimed.items()
            }
            # Nothing behind a value that has one case, and agrees in it, can matter.
            is_screen = not self.result.varying(name) and any(
                f.status == AGREES and not f.origins for fs in claimed.values() for f in fs
            )
            fresh = set() if is_screen else set(uses[name]) - seen
            seen |= fresh
            stack += fresh
        return found

    def _readings(
        self,
        ref: Ref,
        upstream: dict[Ref, list[Finding]],
        agreeing: dict[Ref, Finding],
        earlier: list[Finding],
    ) -> Iterator[_Outcome | None]:
        """What the author would get from the nearest figures, then with some passed over as misprints."""
        nearest = {step: findings[0] for step, findings in upstream.items()}
        if any(finding.slips for findings in upstream.values() for finding in findings):
            yield self._outcome(ref, nearest)
        yield from (_restated(other, other.carried) for other in earlier if other.slips)
        swaps: list[tuple[Ref, Finding | None]] = [
            (step, agreeing.get(step)) for step, f in nearest.items() if f.is_wrong
        ]
        swaps += [
            (step, other)
            for step, findings in upstream.items()
            for other in findings[1:]
            if other.is_wrong
        ]
        choices = (
            chosen for count in range(1, len(swaps) + 1) for chosen in combinations(swaps, count)
        )
        for chosen in islice(choices, _MOST_READINGS):
            yield self._outcome(ref, {step: f for step, f in (nearest | dict(chosen)).items() if f})

    def _outcome(
        self, ref: Ref, reading: dict[Ref, Finding], *, honest: bool = False
    ) -> _Outcome | None:
        """Trial 0 takes each figure's middle; three more take its two ends and its right value."""
        if not reading:
            return None
        space = self.result.space
        values = {}
        for index, (step, finding) in enumerate(reading.items()):
            low, high = (
                (finding.honest if honest else finding.carried)
                if isinstance(finding.claim.value, float)
                else (finding.claim.value,) * 2
            )
            middle = (low + high) / 2 if isinstance(low, float) and isinstance(high, float) else low
            trials: list[object] = [middle] * (3 * len(reading) + 1)
            trials[3 * index + 1 : 3 * index + 4] = low, high, finding.computed
            values[step] = space.spread(TRIAL, trials)
        value = with_values(self.result, values, [ref.name]).values[ref.name]
        if any(index >= size > 1 for index, size in zip(ref.cell, value.data.shape, strict=False)):
            return None
        cells = [
            moved(ref.cell, space.position(TRIAL), trial) for trial in range(3 * len(reading) + 1)
        ]
        base, *others = (
            at(value.data, cell) if at(value.state, cell) == KNOWN else None for cell in cells
        )
        if base is None:
            return None
        origins = [
            slip
            for f, right in zip(reading.values(), others[2::3], strict=True)
            if right != base
            for slip in f.slips
        ]
        if not isinstance(base, float):
            return _Outcome(base, base, list(dict.fromkeys(origins)))
        shifts = np.array([0 if other is None else other - base for other in others]).reshape(
            -1, 3
        )[:, :2]
        down, up = np.minimum(shifts.min(axis=1), 0).sum(), np.maximum(shifts.max(axis=1), 0).sum()
        return _Outcome(
            float(base + _CURVATURE * down),
            float(base + _CURVATURE * up),
            list(dict.fromkeys(origins)),
        )


def _restated(other: Finding, interval: Interval) -> _Outcome:
    """The same quantity printed again, perhaps in another unit."""
    if isinstance(other.claim.value, float):
        return _Outcome(*interval, other.slips)
    return _Outcome(other.claim.value, other.claim.value, other.slips)


def _middle(outcome: _Outcome) -> Scalar:
    return (
        (outcome.low + outcome.high) / 2
        if isinstance(outcome.low, float) and isinstance(outcome.high, float)
        else outcome.low
    )


def _fits(claim: Claim, outcome: _Outcome) -> bool:
    if not (
        isinstance(claim.value, float)
        and isinstance(outcome.low, float)
        and isinstance(outcome.high, float)
    ):
        return claim.value == outcome.low
    slack = claim.slack + 1e-11 * abs(claim.value)
    return outcome.low - slack <= claim.value <= outcome.high + slack


def _carried(claim: Claim, outcomes: list[_Outcome]) -> Interval:
    """From the printed figure to the unrounded values that print as it."""
    if not isinstance(claim.value, float):
        return 0, 0
    ends = [
        claim.value,
        *(float(end) for outcome in outcomes for end in (outcome.low, outcome.high)),
    ]
    return max(min(ends), claim.value - claim.slack), min(max(ends), claim.value + claim.slack)
