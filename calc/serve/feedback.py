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
from calc.project.model import Project
from calc.serve.draft import keys_by_field
from calc.serve.form import headings_of
from calc.wording import Phrase, say

_Field = tuple[str, int | None]  # an input's name, and its case's index
_NO_FIELD: _Field = ("", None)


def checks(result: Result) -> list[Record]:
    """Returns each check in its governing case."""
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
    """Returns the drawings, each for the group that holds most of the inputs which it shows."""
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


def placed(problems: Iterable[Problem], document: Document, project: Project) -> list[Record]:
    """Returns the problems, each with the field and the case that it belongs to."""
    fields, language, records = _fields_by_place(document, project), project.language, []
    for problem in problems:
        name, case = _missing_field(problem) or fields.get(problem.place, _NO_FIELD)
        text = problem.cause.text(language) if name else problem.text(language)
        records.append({"field": name, "case": case, "text": text})
    return records


def _fields_by_place(document: Document, project: Project) -> dict[Place | None, _Field]:
    inputs = keys_by_field(document.data.get("inputs"), project.method)
    fields: dict[Place | None, _Field] = {
        document.place("inputs", key): (name, None) for name, key in inputs.items()
    }
    for number, case in enumerate(document.data.get("case", [])):
        keys = {"name": "name"} | keys_by_field(case, project.method)
        fields |= {document.place("case", number, k): (name, number) for name, k in keys.items()}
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
