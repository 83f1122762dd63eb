"""What the page shows beside the form: the verdict, the checks and the drawings."""

from collections import Counter

from docutils import nodes as docutils

from calc.derivation.chain import Steps
from calc.derivation.numbers import with_mark
from calc.derivation.provisos import provisos
from calc.derivation.remarks import all_remarks
from calc.derivation.workings import Workings
from calc.engine.checks import Outcome
from calc.engine.records import Record
from calc.engine.result import Result
from calc.engine.values import Ref
from calc.language import tree
from calc.language.model import Block, Method
from calc.note.cases import CaseNames, capitalised
from calc.note.drawings import drawing_nodes
from calc.note.note import Note
from calc.problems import located
from calc.serve.form import headings_of
from calc.wording import say


def outcome(result: Result | None, language: str) -> Record:
    """Returns the verdict with its words, the remarks, and each check in its governing case."""
    if result is None:
        words = say("page_errors", language)
        return {"remarks": [], "checks": [], "verdict": "error", "words": words, "provisos": ""}
    limits = " ".join(provisos(result))
    cases = CaseNames(Workings(Steps(result), []))
    return {
        "remarks": [remark.cause.text(language) for remark in all_remarks(result)],
        "checks": [_check(cases, check) for check in result.checks.values()],
        "verdict": result.verdict,
        "words": f"{say(f'verdict_{result.verdict}', language)} {limits}".strip(),
        "provisos": limits,
    }


def _check(cases: CaseNames, check: Outcome) -> Record:
    result, language = cases.result, cases.result.project.language
    ref = Ref(check.name, result.governing(check.name))
    return {
        "name": ref.name,
        "title": capitalised(check.value.definition(ref.cell).description) or ref.name,
        "case": cases.of(ref),
        "ratio": check.utilisation_at(ref.cell),
        "utilisation": with_mark(cases.lines.utilisation(ref) or "", language),
        "status": check.status,
        "words": say(f"status_{check.status}", language),
        "wants": result.absent_inputs(*ref) if check.status_at(ref.cell) == "open" else [],
    }


def anchors(note: Note) -> dict[str, str]:
    """Returns the note's anchor of each check, in its governing case."""
    result = note.result
    targets = {name: note.links.target(Ref(name, result.governing(name))) for name in result.checks}
    return {name: target.anchor for name, target in targets.items() if target}


def drawings(note: Note) -> list[Record]:
    """Returns the drawings, each with the group and the catalogue that hold most of what it shows."""
    found = []
    for block in note.shown.blocks("drawing"):
        holders = _holders(note.method, block)
        if any(holders.values()):
            with located(block.place):
                image = next(drawing_nodes(note, block)[0].findall(docutils.image))
            found.append(holders | {"uri": image["uri"], "title": image["alt"]})
    return found


def _holders(method: Method, block: Block) -> dict[str, str | None]:
    groups = {field.name: heading for field, heading in headings_of(method).items()}
    formulas = [formula for part in block.parts for formula in part.formulas()]
    names = [name for name in tree.names_in(*formulas) if name in method.definitions]
    formulas += [formula for name in names for formula in method.first(name).formulas()]
    read = (node.table for formula in formulas for node in tree.nodes_of(tree.Lookup, formula))
    return {
        "group": _commonest([groups[name] for name in names if name in groups]),
        "catalogue": _commonest([table for table in read if method.tables[table].catalogue]),
    }


def _commonest(names: list[str]) -> str | None:
    return Counter(names).most_common(1)[0][0] if names else None
