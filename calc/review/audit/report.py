"""An audit as JSON, and as tables."""

from calc.derivation.numbers import (
    USUAL_DIGITS,
    number_text,
    rounded,
    unit_text,
    with_mark,
    word_text,
)
from calc.engine.records import FORMAT, Record, shown
from calc.review.audit.claims import Claim
from calc.review.audit.judging import INHERITED, UNKNOWN
from calc.review.audit.remarks import Audit, Remark
from calc.review.naming import Naming
from calc.review.report import Topic, headings
from calc.wording import say


def audit_record(audit: Audit) -> Record:
    """Returns what `audit --json` prints."""
    return {
        "format": FORMAT,
        "claims": list(map(_claim_record, audit.remarks)),
        "verdict_changes": list(map(vars, audit.changes)),
        "counts": audit.counts,
    }


def _claim_record(remark: Remark) -> Record:
    finding, claim = remark.finding, remark.finding.claim
    origins = finding.origins if finding.status == INHERITED else []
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
        "inherited_from": [{"name": f.claim.name, "line": f.claim.place.line} for f in origins],
    }


def audit_report(audit: Audit, language: str, *, described: bool) -> list[Topic]:
    """Returns the summary, the changed verdicts and the remarks. `described` names quantities in words."""
    counts = say("audit_counts", language, total=len(audit.remarks), **audit.counts)
    return [
        Topic(say("audit_summary", language), counts),
        _verdicts(audit, language, described),
        _remarks(audit, language, described),
    ]


def _verdicts(audit: Audit, language: str, described: bool) -> Topic:
    result = audit.remarks[0].finding.claim.result
    method, naming = result.method, Naming(result, language)
    rows = [
        [
            (described and method.first(change.name).description) or change.name,
            naming.case(change.case),
            *(say(f"status_{status}", language) for status in (change.claimed, change.computed)),
        ]
        for change in audit.changes
    ]
    text = "" if rows else say("audit_no_verdicts", language)
    head = headings(language, "check", "which_case", "printed", "right")
    return Topic(say("audit_verdicts", language), text, head, rows)


def _remarks(audit: Audit, language: str, described: bool) -> Topic:
    noted = (remark for remark in audit.remarks if remark.side or remark.finding.status == UNKNOWN)
    rows = [_row(remark, language, described) for remark in noted]
    text = "" if rows else say("audit_no_remarks", language)
    head = headings(language, "line", "quantity", "printed", "right", "remark")
    return Topic(say("audit_remarks", language), text, head, rows)


def _row(remark: Remark, language: str, described: bool) -> list[str]:
    claim = remark.finding.claim
    name = claim.name
    if claim.is_utilisation:
        name = say("audit_utilisation", language, name=name)
    if claim.case:
        name += f" ({_case(claim, language)})"
    if described and claim.ref:
        description = claim.result.values[claim.name].definition(claim.ref.cell).description
        name = f"{description}, {name}" if description else name
    printed = _value(claim, None, language) if isinstance(claim.value, float) else claim.text
    if isinstance(claim.value, bool):
        printed = _value(claim, claim.value, language)
    right = _value(claim, remark.finding.computed, language) if claim.ref else "—"
    return [str(claim.place.line), name, printed, right, _words(remark, language)]


def _case(claim: Claim, language: str) -> str:
    """The case in words; what overrides an input, or fits no case, stays as it was typed."""
    if not claim.ref:
        return claim.case
    labels = claim.result.case_of(*claim.ref)
    typed = {name: key for name, key in claim.labels.items() if name not in labels}
    return Naming(claim.result, language).case(labels | typed) or claim.case


def _value(claim: Claim, value: object, language: str) -> str:
    """With a digit more than the claim has; None stands for the claim itself."""
    if isinstance(value, bool) and claim.name in claim.result.checks:
        return say("status_pass" if value else "status_fail", language)
    if isinstance(value, bool | str):
        return word_text(value, language)
    digits = max(USUAL_DIGITS, len(claim.digits.as_tuple().digits) + 1)
    number = (
        rounded(claim.unit.from_si(value), digits) if isinstance(value, float) else claim.digits
    )
    return f"{number_text(number, language)} {unit_text(claim.unit, language)}".strip()


def _words(remark: Remark, language: str) -> str:
    claims = (origin.claim for origin in remark.finding.origins)
    origins = (say("audit_origin", language, name=c.name, line=c.place.line) for c in claims)
    parts = [say(f"audit_{remark.finding.status}", language, origins=", ".join(origins))]
    if remark.error:
        per_cent = rounded(remark.error * 100, 3 if abs(remark.error) >= 0.1 else 2)
        parts.append(with_mark(f"{per_cent:+f} %", language).replace("-", "−"))
    if remark.side:
        parts.append(say(f"side_{remark.side}", language))
    if remark.cause:
        parts.append(remark.cause.text(language))
    return "; ".join(parts)
