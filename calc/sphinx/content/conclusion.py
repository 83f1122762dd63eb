"""The verdict, the table of all checks, and what a signer must know before reading on."""

from collections.abc import Iterator, Sequence

from docutils import nodes as docutils

from calc.engine.arrays import anywhere
from calc.engine.checks import Outcome
from calc.engine.steps import Ref
from calc.language import model
from calc.printing.cases import in_sentence
from calc.sphinx import nodes
from calc.sphinx.content.checks import utilisation
from calc.sphinx.content.inputs import remark_on
from calc.sphinx.content.values import envelope_tables, worst_by_case
from calc.sphinx.note import MOST_CASE_LINES, MOST_TABULATED, Note


def conclusion_nodes(note: Note, adopted: list[str]) -> list[docutils.Node]:
    content: list[docutils.Node] = [
        *([_verdict(note)] if note.result.checks else []),
        *_warnings(note),
    ]
    if note.result.checks:
        content += _introduced(note, "checks_are_in", [_checks_table(note)])
    if note.result.checks and MOST_CASE_LINES < len(note.project.cases) <= MOST_TABULATED:
        content += _introduced(
            note,
            "cases_are_in",
            worst_by_case(note),
        )
    return content + _introduced(
        note, "adopted_are_in", envelope_tables(note, adopted, note.say("adopted_table"))
    )


def _introduced(note: Note, key: str, tables: list[docutils.table]) -> list[docutils.Node]:
    if not tables:
        return []
    tables[0]["ids"].append(anchor := key.replace("_are_in", "-table"))
    return [
        nodes.paragraph(
            f"{note.say(key)} ", nodes.number_of(anchor=anchor, form="bare"), ".", classes=["lead"]
        ),
        *tables,
    ]


def _verdict(note: Note) -> docutils.Node:
    result = note.result
    status = {"incomplete": "open", "none": "open"}.get(result.verdict, result.verdict)
    box = nodes.verdict_box(
        "", nodes.paragraph(nodes.strong(note.say(f"verdict_{result.verdict}"))), status=status
    )
    for wanted in ("fail", "open", "warning"):
        if names := [
            in_sentence(note.title(o.name)) for o in result.checks.values() if o.status == wanted
        ]:
            box += nodes.paragraph(note.say(f"listed_{wanted}", names="; ".join(names)))
    if (leader := result.leading) and (
        ratio := utilisation(note, ref := Ref(leader.name, leader.governing))
    ):
        reason = nodes.aside(in_sentence(note.title(leader.name)), note.cases.of(ref))
        others = any(anywhere(~outcome.of_kind("")) for outcome in result.checks.values())
        box += nodes.paragraph(
            note.say("greatest_ordinary" if others else "greatest_utilisation") + " ",
            nodes.linked(ratio, note.target(ref)),
            *reason,
            ".",
        )
    return box


def _warnings(note: Note) -> Iterator[docutils.Node]:
    for name, choices in note.result.uncovered.items():
        missed = ", ".join(choice.label or choice.key for choice in choices)
        text = note.say("not_covered", name=in_sentence(note.title(name)), choices=missed)
        yield nodes.verdict_box("", nodes.paragraph(nodes.strong(text)), status="warning")
    for assumption, _ in note.result.broken_assumptions():
        yield from remark_on(note, assumption)
    entered = [
        in_sentence(note.title(name))
        for name in note.method.inputs
        if any(_replaces_formula(note, ref) for ref in note.refs.get(name, ()))
    ]
    if entered:
        yield nodes.paragraph(note.say("entered_values", names="; ".join(entered)))


def _replaces_formula(note: Note, ref: Ref) -> bool:
    step = note.steps[ref]
    return (
        isinstance(step.definition, model.Input)
        and step.definition.is_computed
        and step.formula is None
    )


def _checks_table(note: Note) -> docutils.table:
    keys = ["check", "governing", "formula", "utilisation", "verdict"]
    rows: list[Sequence[nodes.Content]] = [
        [note.say(f"column_{key}") for key in keys],
        *(_row(note, o) for o in note.result.checks.values()),
    ]
    kept = [column for column in range(len(keys)) if any(row[column] != "—" for row in rows[1:])]
    head, *body = ([row[column] for column in kept] for row in rows)
    return nodes.table(
        note.say("checks_table"), [head], body, "".join("llccl"[column] for column in kept)
    )


def _row(note: Note, outcome: Outcome) -> list[nodes.Content]:
    ref = Ref(outcome.name, outcome.governing)
    anchor = note.anchors(outcome.name)[outcome.value.definition(ref.cell)]
    ratio = utilisation(note, ref)
    bar = (
        [
            nodes.linked(ratio, note.target(ref)),
            " ",
            nodes.gauge(ratio=outcome.utilisation_at(ref.cell)),
        ]
        if ratio
        else "—"
    )
    words = note.say(f"status_{outcome.status}")
    return [
        nodes.linked(note.title(outcome.name), note.target(ref)),
        (note.cases.of(ref) if outcome.status != "open" else "") or "—",
        nodes.number_of(anchor=anchor, form="bare"),
        bar,
        nodes.cell(
            words if outcome.status == "pass" else nodes.strong(words), classes=[outcome.status]
        ),
    ]
