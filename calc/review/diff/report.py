"""The changes as tables."""

from calc.derivation.numbers import USUAL_DIGITS, amount_text
from calc.engine.records import Record
from calc.review.naming import Naming
from calc.review.report import Topic, headings
from calc.units import parse_unit
from calc.wording import say

_SECTIONS = ("inputs", "formulas", "cells", "results")


def diff_report(changes: Record, language: str, naming: Naming) -> list[Topic]:
    """Returns the verdict and the checks, then a table for each kind of change that there is."""
    old, new = (say(f"verdict_word_{one}", language) for one in changes["verdict"].values())
    topics = [
        _topic(changes, section, language, naming) for section in _SECTIONS if changes[section]
    ]
    if not (topics or changes["checks"] or old != new):
        return [Topic(say("diff_checks", language), say("diff_nothing", language))]
    key = "diff_verdict_same" if old == new else "diff_verdict_changed"
    return [
        _topic(changes, "checks", language, naming, say(key, language, old=old, new=new)),
        *topics,
    ]


def _topic(changes: Record, section: str, language: str, naming: Naming, text: str = "") -> Topic:
    rows = [_row(change, section, language, naming) for change in changes[section]]
    head = headings(language, "identifier", "which_case", "old", "new", "causes")
    filled = [column for column in range(len(head)) if any(row[column] for row in rows)]
    head, *rows = ([row[column] for column in filled] for row in (head, *rows))
    return Topic(say(f"diff_{section}", language), text, head, rows)


def _row(change: Record, section: str, language: str, naming: Naming) -> list[str]:
    if section == "checks":
        statuses = change["old"], change["new"]
        texts = [say(f"status_{status}", language) if status else "—" for status in statuses]
    elif section == "formulas":
        texts = [change["old"], change["new"]]
    else:
        texts = _differing_texts(change, language, naming)
    causes = ", ".join(change.get("causes", ()))
    return [change["name"], naming.case(change.get("case", {})), *texts, causes]


def _differing_texts(change: Record, language: str, naming: Naming) -> list[str]:
    """With as many digits as it takes for the change to show."""
    for digits in range(USUAL_DIGITS, 17):
        old, new = (
            _text(change[side], change, digits, language, naming) for side in ("old", "new")
        )
        if old != new:
            return [old, new]
    is_choice = isinstance(change["old"], str) and isinstance(change["new"], str)
    return [change["old"], change["new"]] if is_choice else [old, new]  # two may share a label


def _text(value: object, change: Record, digits: int, language: str, naming: Naming) -> str:
    if value is None:
        return "—"
    if isinstance(value, bool | str):
        return naming.word(change["name"], value)
    assert isinstance(value, int | float)
    return amount_text(value, parse_unit(change["unit"]), digits, language)
