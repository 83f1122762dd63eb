"""One project being edited: reads it afresh for every request, so nothing is ever stale."""

import threading
from collections.abc import Sequence
from pathlib import Path

from calc.derivation.provisos import provisos
from calc.derivation.remarks import all_remarks
from calc.engine.records import Record
from calc.engine.result import Result, attempt, evaluate
from calc.language.reader import read_method
from calc.note.note import Note
from calc.outputs import outputs
from calc.problems import CalcError, Place, Problem, refusal, speaking
from calc.project.document import Document
from calc.project.entries import input_meant
from calc.project.model import Case, Project
from calc.project.reader import read_project
from calc.serve import feedback, form
from calc.serve.draft import Draft, Edits
from calc.sphinx.running import build_note
from calc.wording import say


class Workspace:
    """Answers the form's requests for one project."""

    def __init__(self, path: Path, settings: Sequence[str]) -> None:
        self.path, self.settings = path, settings
        self.drafts: dict[str, Draft] = {}  # every revision that a page has loaded
        self.project = read_project(path, settings)  # the last one that could be read
        self.watched = {*self.project.method.files, *self.project.files}
        self.html = b""
        self.building = threading.Lock()  # docutils keeps its directives in globals
        self.saving = threading.Lock()

    def load(self) -> Edits:
        """Reads the file, and returns the form's values."""
        draft = Draft.read(self.path, self.project.method)
        self.drafts[draft.revision] = draft
        return draft.edits()

    def stamp(self) -> Record:
        """Returns marks that change when a file of the method, or the project itself, does."""
        stats = (path.stat() if path.is_file() else None for path in sorted(self.watched))
        return {
            "files": str([s and (s.st_mtime_ns, s.st_size) for s in stats]),
            "revision": Draft.read(self.path, self.project.method).revision,
        }

    def _draft(self, edits: Edits) -> Draft:
        if edits.revision not in self.drafts:
            raise refusal("changed_on_disk", Place(self.path))
        return self.drafts[edits.revision]

    def _project(self, edits: Edits) -> Project:
        text = self._draft(edits).edited(edits)
        method = read_method(self.path) if self.path.suffix == ".md" else None
        self.project = read_project(self.path, self.settings, text=text, method=method)
        self.watched |= {*self.project.method.files, *self.project.files}
        return self.project

    def check(self, edits: Edits) -> Record:
        """Calculates with the edits, and returns the fields, errors, checks and verdict."""
        draft = self._draft(edits)
        result, problems = self._attempt(edits)
        project, document = self.project, Document(self.path, draft.edited(edits))
        return {
            "fields": form.fields(project, draft.edits(), result),
            "fixed": [
                input_meant(project.method, setting.partition("=")[0].strip())
                for setting in self.settings
            ],
            "listedCases": [_listed(case) for case in project.cases if "cases" in document.data],
            "errors": feedback.placed(problems, document, project),
            **_outcome(None if problems else result, project.language),
        }

    def _attempt(self, edits: Edits) -> tuple[Result | None, Sequence[Problem]]:
        try:
            return attempt(self._project(edits))
        except CalcError as error:  # the page follows the faulty file, so that mending it shows
            files = (problem.place.file for problem in error.problems if problem.place)
            self.watched |= {file for file in files if isinstance(file, Path) and file != self.path}
            return None, error.problems

    def note(self, edits: Edits) -> Record:
        """Builds the HTML note with the edits, and returns the form's drawings."""
        with self.building:
            note = Note(evaluate(self._project(edits)))
            self.html = build_note(note, ["html"])["html"]
            return {"drawings": feedback.drawings(note)}

    def download(self, edits: Edits, suffix: str) -> bytes:
        """Returns the note's file in one format, with the edits."""
        with self.building:
            return outputs(evaluate(self._project(edits)), [suffix])[0][suffix]

    def save(self, edits: Edits) -> Edits:
        """Writes the edits into the file, and returns the form's new values."""
        with self.saving, speaking(self.project.language):
            if self.path.suffix == ".md":
                raise refusal("nothing_to_save", Place(self.path))
            draft = self._draft(edits)
            text = draft.edited(edits)
            read_project(self.path, text=text)  # or the form could never open this file again
            draft.save(text)
            return self.load()


def _listed(case: Case) -> Record:
    return {"name": case.name, "inputs": {name: str(typed) for name, typed in case.inputs.items()}}


def _outcome(result: Result | None, language: str) -> Record:
    if result is None:
        return {
            "remarks": [],
            "checks": [],
            "verdict": "error",
            "words": say("page_errors", language),
        }
    return {
        "remarks": [remark.cause.text(language) for remark in all_remarks(result)],
        "checks": feedback.checks(result),
        "verdict": result.verdict,
        "words": " ".join([say(f"verdict_{result.verdict}", language), *provisos(result)]),
    }
