"""What an audit tells the author: how large a slip is, on which side, and what it changes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from calc.engine.arrays import Array, anywhere, at
from calc.engine.result import Result
from calc.language import tree
from calc.review.audit.causes import likely_cause
from calc.review.audit.claims import Claim, by_result
from calc.review.audit.judging import AGREES, SLIP, STATUSES, Finding, judged, with_values
from calc.wording import Phrase, phrase

_COARSE = 0.01  # a claim that agrees only through rounding, yet is this far off, draws a remark


@dataclass(frozen=True)
class Remark:
    """A finding with the size of its error, its side and its likely cause."""

    finding: Finding
    error: float | None  # relative
    side: str | None = None  # unsafe, safe or neutral
    cause: Phrase | None = None


@dataclass(frozen=True)
class VerdictChange:
    """A check that comes out otherwise with the author's numbers."""

    name: str
    case: dict[str, str]
    claimed: str
    computed: str


@dataclass(frozen=True)
class Audit:
    """All that an audit found."""

    remarks: list[Remark]  # one for each claim
    changes: list[VerdictChange]

    @classmethod
    def of(cls, claims: Sequence[Claim]) -> "Audit":
        """Judges the claims."""
        changes = [change for group in by_result(claims) for change in _verdict_changes(group)]
        return cls(list(map(_remark_on, judged(claims))), changes)

    @property
    def counts(self) -> dict[str, int]:
        """How many claims have each status."""
        found = [remark.finding.status for remark in self.remarks]
        return {status: found.count(status) for status in STATUSES}

    @property
    def has_slip(self) -> bool:
        return self.counts[SLIP] > 0


def _remark_on(finding: Finding) -> Remark:
    claim, exact = finding.claim, finding.computed
    error = None
    if isinstance(claim.value, float) and isinstance(exact, float) and exact:
        error = (claim.value - exact) / abs(exact)
        slack = claim.slack * (2 if claim.is_utilisation and error > 0 else 1)  # rounded up
        is_coarse = abs(error) > _COARSE and abs(claim.value - exact) > slack * 1.001
        if finding.status == AGREES and is_coarse:
            return Remark(finding, error, _side(claim), phrase("cause_coarse"))
    if not finding.is_wrong:
        return Remark(finding, error)
    cause = likely_cause(finding) if finding.status == SLIP else None
    return Remark(finding, error, _side(claim), cause)


def _side(claim: Claim) -> str:
    """Unsafe if the claimed number, alone, lowers some check's demand or raises its capacity."""
    assert claim.ref
    value, cell = claim.result.values[claim.name], claim.ref.cell
    if claim.is_utilisation:
        exact = claim.result.checks[claim.name].utilisation_at(cell) or 0
        return "unsafe" if float(claim.value) < exact else "safe"
    if claim.name in claim.result.checks:
        return "unsafe" if claim.value else "safe"
    if isinstance(value.definition(cell).expression, tree.Search):  # the greatest that passes
        return "unsafe" if float(claim.value) > at(value.data, cell) else "safe"
    reliefs = list(_reliefs(claim))
    if any(anywhere(relief > 1e-12) for relief in reliefs):
        return "unsafe"
    return "safe" if any(anywhere(relief < -1e-12) for relief in reliefs) else "neutral"


def _reliefs(claim: Claim) -> Iterator[Array]:
    """For each check, by what share the claimed number eases it."""
    assert claim.ref
    result = claim.result
    changed = with_values(result, {claim.ref: np.asarray(claim.value)}, list(result.checks))
    for name, outcome in result.checks.items():
        before, after = outcome.value.sides, changed.values[name].sides
        if before and after and changed.space.size() == result.space.size():
            demand, capacity = map(_growth, before, after)
            yield (capacity - demand) * (outcome.codes > 0) * result.domain


def _growth(old: Array, new: Array) -> Array:
    """0 for the side that an open check lacks; its other side still shows the way."""
    with np.errstate(all="ignore"):
        return np.nan_to_num((new - old) / np.maximum(np.abs(old), np.abs(new)))


def _verdict_changes(claims: list[Claim]) -> Iterator[VerdictChange]:
    """The checks that come out otherwise with the author's numbers, each taken as last printed."""
    result = claims[0].result
    values = {claim.ref: np.asarray(claim.carried) for claim in claims if claim.ref}
    authors = Result(with_values(result, values, list(result.checks)))
    for name, ours in result.checks.items():
        theirs = authors.checks.get(name)
        if not theirs or theirs.codes.shape != ours.codes.shape:
            continue
        if anywhere(differs := (theirs.codes != ours.codes) & (theirs.codes > 0)):
            cell = result.ranking.worst_case(name, differs)
            case = result.case_of(name, cell)
            yield VerdictChange(name, case, theirs.status_at(cell), ours.status_at(cell))
