"""What the page shows beside the form: checks, drawings, and each problem at its field."""

from collections.abc import Iterable

from docutils import nodes as docutils

from calc.derivation.chain import Steps
from calc.derivation.numbers import with_mark
from calc.derivation.workings import Workings
from calc.engine.checks import Outcome
from calc.engine.records import Record
from calc.engine.result import Result
from calc.engine.values import Ref
from calc.language import tree
from calc.note.cases import CaseNames, capitalised
from calc.note.drawings import drawing_nodes
from calc.note.note import Note
from calc.problems import Place, Problem, located
from calc.project.document import Document
from calc.serve.draft import Edits
from calc.serve.form import headings_of
from calc.wording import Phrase, say

_Field = tuple[str, int | None]  # an input's name, and its case's index
_NO_FIELD: _Field = ("", None)


def checks(result: Result) -> list[Record]:
    cases = CaseNames(Workings(Steps(result), []))
    return [_check(cases, outcome) for outcome in result.checks.values()]


def _check(cases: CaseNames, outcome: Outcome) -> Record:
    ref = Ref(outcome.name, cases.result.governing(outcome.name))
    language = cases.result.project.language
    return {
        "name": ref.name,
        "title": capitalised(outcome.value.definition(ref.cell).description) or ref.name,
        "case": cases.of(ref),
        "ratio": outcome.utilisation_at(ref.cell),
        "utilisation": with_mark(cases.lines.utilisation(ref) or "", language),
        "status": outcome.status,
        "words": say(f"status_{outcome.status}", language),
    }


def drawings(note: Note) -> list[Record]:
    """Each goes with the group that holds most of the inputs which it shows."""
    groups = {field.name: heading for field, heading in headings_of(note.method).items()}
    found = []
    for block in note.shown.blocks("drawing"):
        names = tree.names_in(*(formula for part in block.parts for formula in part.formulas()))
        if holders := [groups[name] for name in names if name in groups]:
            with located(block.place):
                image = next(drawing_nodes(note, block)[0].findall(docutils.image))
            group = max(holders, key=holders.count)
            found.append({"group": group, "uri": image["uri"], "title": image["alt"]})
    return found


def placed(
    problems: Iterable[Problem], document: Document, edits: Edits, language: str
) -> list[Record]:
    fields, records = _fields_by_place(document, edits), []
    for problem in problems:
        name, case = _missing_field(problem) or fields.get(problem.place, _NO_FIELD)
        text = problem.cause.text(language) if name else problem.text(language)
        records.append({"field": name, "case": case, "text": text})
    return records


def _fields_by_place(document: Document, edits: Edits) -> dict[Place | None, _Field]:
    fields: dict[Place | None, _Field] = {
        document.place("inputs", name): (name, None) for name, text in edits.inputs.items() if text
    }
    for number, case in enumerate(edits.cases):
        names = ["name", *(name for name, text in case.inputs.items() if text)]
        fields |= {document.place("case", number, name): (name, number) for name in names}
    return fields


def _missing_field(problem: Problem) -> _Field | None:
    """An input that isn't given has no line, but it has a box."""
    cause = problem.cause.facts["cause"] if problem.cause.key == "in_case" else problem.cause
    if isinstance(cause, Phrase) and cause.key in (
        "input_missing",
        "input_or_others",
        "default_fails",
    ):
        return str(cause.facts["name"]), None
    return None
