"""The verdict, the table of all checks, and what a signer must know before reading on."""

from collections.abc import Iterator, Sequence

import numpy as np
from docutils import nodes as docutils

from calc.derivation.provisos import list_warnings, provisos
from calc.derivation.step import Step
from calc.derivation.tabulated import MOST_LISTED
from calc.engine.arrays import anywhere, projected
from calc.engine.checks import FAIL, Outcome
from calc.engine.ranking import STATUS_OF_VERDICT
from calc.engine.space import CASE
from calc.language import model
from calc.note import nodes
from calc.note.nodes import Content
from calc.note.note import Note
from calc.note.shown import MOST_CASE_LINES
from calc.note.summaries.inputs import remark_box, remark_on
from calc.note.summaries.values import summary_tables

_ADOPTED = "adopted-table"


def conclusion_nodes(note: Note, block: model.Block | None = None) -> list[docutils.Node]:
    """Returns the decision, the remarks, and the tables of what was adopted and of the checks."""
    adopted = summary_tables(note, block, note.say("adopted_table")) if block else []
    if adopted:
        adopted[0]["ids"].append(_ADOPTED)
    content = [*_opening(note, block), *_entered_values(note), *_cases_left_out(note), *adopted]
    outcomes = list(note.result.checks.values())
    rules = [one for one in outcomes if not anywhere(~one.of_kind("detailing"))]
    checks = [one for one in outcomes if not any(one is rule for rule in rules)]
    for subject, listed in (("checks", checks), ("rules", rules)):
        content += [_checks_table(note, subject, listed)] if listed else []
    if outcomes and len(note.project.cases) > MOST_CASE_LINES:
        content.append(_cases_table(note))
    return content


def restated_decision(note: Note) -> docutils.paragraph:
    """Returns the paragraph that closes the calculation."""
    block = next(iter(note.shown.blocks("conclusion")), None)
    return nodes.paragraph(
        nodes.strong(note.say("to_sum_up")),
        " ",
        *_decision(note, block),
        *(f" {text}" for text in (*_findings(note), *_omissions(note))),
        *([f" {note.say('limits_stand')}"] if provisos(note.result) else []),
    )


def _opening(note: Note, block: model.Block | None) -> list[docutils.Node]:
    """Only a failure comes before the remarks: any other verdict depends on them."""
    remarks, limits = list(_warnings(note)), [*_omissions(note), *provisos(note.result)]
    if not note.result.checks:
        return [*remarks, *map(nodes.paragraph, limits)]
    sentences = (f" {text}" for text in (*_findings(note), *limits))
    words = nodes.paragraph(nodes.strong(*_decision(note, block)), *sentences)
    verdict = nodes.verdict_box("", words, status=STATUS_OF_VERDICT[note.result.verdict])
    verdict += _greatest_utilisation(note, leader) if (leader := note.result.ranking.leader) else []
    return [verdict, *remarks] if note.result.verdict == "fail" else [*remarks, verdict]


def _decision(note: Note, block: model.Block | None) -> list[nodes.Inline]:
    """The author's claim is made only if every check holds, and only for what was adopted."""
    verdict = note.say(f"verdict_{note.result.verdict}")
    if note.result.verdict != "pass" or block is None:
        return [verdict]
    claim = (block.argument or verdict).rstrip(".")
    if not any(name in note.shown.refs for name in block.names):
        return [f"{claim}."]
    number = nodes.number_of(anchor=_ADOPTED, form="bare")
    return [f"{claim} {note.say('as_adopted')}\u00a0", number, "."]


def _findings(note: Note) -> Iterator[str]:
    for status in ("fail", "open", "warning"):
        if names := [name for name, one in note.result.checks.items() if one.status == status]:
            yield note.say(f"listed_{status}", names=note.words.mentions(names))


def _omissions(note: Note) -> Iterator[str]:
    for name, choices in note.result.uncovered.items():
        missed = ", ".join(choice.label or choice.key for choice in choices)
        yield note.say("not_covered", name=note.words.mention(name), choices=missed)


def _greatest_utilisation(note: Note, leader: str) -> list[docutils.Node]:
    ref = note.shown.governing(leader)
    if not (ratio := note.words.utilisation(ref)):
        return []
    has_others = any(anywhere(~outcome.of_kind("")) for outcome in note.result.checks.values())
    words = note.say("greatest_ordinary" if has_others else "greatest_utilisation")
    reason = nodes.aside(note.words.mention(leader), note.cases.of(ref))
    return [nodes.paragraph(f"{words} ", nodes.linked(ratio, note.links.target(ref)), *reason, ".")]


def _warnings(note: Note) -> Iterator[docutils.Node]:
    for assumption, _ in note.result.broken_assumptions():
        yield from remark_on(note, assumption)
    for text in list_warnings(note.result).values():
        yield remark_box(note, text)


def _entered_values(note: Note) -> Iterator[docutils.Node]:
    steps = (
        note.steps[ref] for name in note.method.inputs for ref in note.shown.refs.get(name, ())
    )
    if entered := dict.fromkeys(step.ref.name for step in steps if _replaces_formula(step)):
        yield nodes.paragraph(note.say("entered_values", names=note.words.mentions(entered)))


def _replaces_formula(step: Step) -> bool:
    field = step.definition
    has_formula = isinstance(field, model.Input) and field.is_computed and not field.is_picked
    return has_formula and step.formula is None


def _checks_table(note: Note, subject: str, outcomes: list[Outcome]) -> docutils.table:
    """Without the columns that would hold only dashes."""
    keys = ["check", "governing", "formula", "utilisation", "verdict"]
    rows = [_check_row(note, outcome) for outcome in outcomes]
    kept = [column for column in range(len(keys)) if any(row[column] != "—" for row in rows)]
    head = [note.say(f"column_{keys[column]}") for column in kept]
    body = [[row[column] for column in kept] for row in rows]
    align = "".join("llccl"[column] for column in kept)
    is_explained = subject == "checks" and keys.index("utilisation") in kept
    title = [
        note.say(f"{subject}_table"),
        *nodes.aside(note.say("rounded_up") if is_explained else ""),
    ]
    return nodes.table(title, [head], body, align, [f"{subject}-table"])


def _check_row(note: Note, outcome: Outcome) -> Sequence[Content]:
    ref, status = note.shown.governing(outcome.name), outcome.status
    anchor = note.links.anchors(outcome.name)[outcome.value.definition(ref.cell)]
    target = note.links.target(ref)
    ratio, words = note.words.utilisation(ref), note.say(f"status_{status}")
    gauge = nodes.gauge(ratio=outcome.utilisation_at(ref.cell))
    kind = "" if anywhere(~outcome.of_kind("advisory")) else note.say("kind_advisory")
    return [
        [nodes.linked(note.words.title(outcome.name), target), *nodes.aside(kind)],
        (note.cases.of(ref) if status != "open" else "") or "—",
        nodes.number_of(anchor=anchor, form="bare"),
        [nodes.linked(ratio, target), " ", gauge] if ratio else "—",
        nodes.cell(words if status == "pass" else nodes.strong(words), classes=[status]),
    ]


def _tabulated_cases(note: Note) -> list[int]:
    cases = np.broadcast_to(note.steps.cases.ravel(), len(note.project.cases))
    return [int(index) for index in np.flatnonzero(cases)]


def _cases_left_out(note: Note) -> list[docutils.Node]:
    """Says so if the tables have only the worst of the cases, and how many of all fail."""
    count = len(note.project.cases)
    if note.steps.cases.all():
        return []
    failing = np.zeros(count, bool)
    for outcome in note.result.checks.values():
        cases = projected((outcome.counted == FAIL) & note.result.domain, note.steps.cases.shape)
        failing |= cases.ravel()
    facts = {"count": count, "kept": len(_tabulated_cases(note)), "failing": int(failing.sum())}
    return [nodes.paragraph(note.say("cases_left_out", **facts))]


def _cases_table(note: Note) -> docutils.table:
    head = [note.say(f"column_{key}") for key in ("case", "check", "utilisation", "verdict")]
    count = len(note.project.cases)
    listed = range(count) if count <= MOST_LISTED else _tabulated_cases(note)
    body = [_case_row(note, index) for index in listed]
    return nodes.table(note.say("checks_by_case"), [head], body, "llcl", ["cases-table"])


def _case_row(note: Note, index: int) -> Sequence[Content]:
    """One of the project's cases, with the check that is worst off in it."""
    result, cases = note.result, note.project.cases
    here = result.domain & result.space.spread(CASE, np.arange(len(cases)) == index)
    ref, verdict = note.steps.ref(*result.ranking.worst_check(here)), result.ranking.verdict(here)
    status = verdict if verdict == "none" else STATUS_OF_VERDICT[verdict]  # "none" has no fill
    return [
        cases[index].name,
        note.words.title(ref.name),
        nodes.linked(note.words.utilisation(ref) or "—", note.links.target(ref)),
        nodes.cell(note.say(f"case_{verdict}"), classes=[status]),
    ]
