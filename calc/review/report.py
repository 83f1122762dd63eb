"""A review's findings as plain tables, for the terminal and for a document."""

from collections.abc import Sequence
from dataclasses import dataclass

from calc.engine.result import case_text
from calc.printing.numbers import number_text, rounded, unit_text, with_mark
from calc.review.audit import AGREES, INHERITED, SLIP, UNKNOWN
from calc.review.claims import Claim
from calc.review.remarks import Remark, VerdictChange
from calc.wording import say


@dataclass(frozen=True)
class Part:
    title: str
    text: str
    head: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()


def headings(language: str, *keys: str) -> list[str]:
    return [say(f"column_{key}", language) for key in keys]


def audit_report(
    remarks: Sequence[Remark], changes: Sequence[VerdictChange], language: str, *, described: bool
) -> list[Part]:
    """`described` names quantities in words, for a reader who doesn't know the method's names."""
    statuses = [remark.finding.status for remark in remarks]
    counts = {status: statuses.count(status) for status in (AGREES, INHERITED, SLIP, UNKNOWN)}
    parts = [
        Part(
            say("audit_summary", language),
            say("audit_counts", language, total=len(remarks), **counts),
        )
    ]
    method = remarks[0].finding.claim.result.method
    verdicts = [
        [
            (described and method.first(c.name).description) or c.name,
            case_text(c.case),
            *(say(f"status_{s}", language) for s in (c.claimed, c.computed)),
        ]
        for c in changes
    ]
    text = "" if changes else say("audit_no_verdicts", language)
    parts.append(
        Part(
            say("audit_verdicts", language),
            text,
            headings(language, "check", "which_case", "printed", "right"),
            verdicts,
        )
    )
    rows = [
        _row(remark, language, described)
        for remark in remarks
        if remark.side or remark.finding.status == UNKNOWN
    ]
    head = headings(language, "line", "quantity", "printed", "right", "remark")
    return [
        *parts,
        Part(
            say("audit_remarks", language),
            "" if rows else say("audit_no_remarks", language),
            head,
            rows,
        ),
    ]


def _row(remark: Remark, language: str, described: bool) -> list[str]:
    finding, claim = remark.finding, remark.finding.claim
    description = (
        claim.result.values[claim.name].definition(claim.ref.cell).description
        if claim.ref and described
        else ""
    )
    name = " ".join(
        filter(
            None,
            [
                f"{description}," if description else "",
                claim.name,
                f"({claim.case})" if claim.case else "",
            ],
        )
    )
    right = _value(claim, finding.computed, language) if claim.ref else "—"
    printed = _value(claim, None, language) if isinstance(claim.value, float) else claim.text
    return [str(claim.place.line), name, printed, right, _remark(remark, language)]


def _value(claim: Claim, value: object, language: str) -> str:
    if isinstance(value, bool | str):
        return value if isinstance(value, str) else say("yes" if value else "no", language)
    digits = max(4, len(claim.digits.as_tuple().digits) + 1)
    number = (
        rounded(claim.unit.from_si(value), digits) if isinstance(value, float) else claim.digits
    )
    return f"{number_text(number, language)} {unit_text(claim.unit, language)}".strip()


def _remark(remark: Remark, language: str) -> str:
    finding = remark.finding
    origins = ", ".join(
        say("audit_origin", language, name=f.claim.name, line=f.claim.place.line)
        for f in finding.origins
    )
    size = (
        with_mark(f"{rounded(remark.error * 100, 2 + (abs(remark.error) >= 0.1)):+f} %", language)
        if remark.error
        else ""
    )
    parts = [
        say(f"audit_{finding.status}", language, origins=origins),
        size.replace("-", "−"),
        say(f"side_{remark.side}", language) if remark.side else "",
        remark.cause.text(language) if remark.cause else "",
    ]
    return "; ".join(filter(None, parts))
