"""One project being edited. Each request brings the whole form, and is calculated afresh."""

import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from calc.engine.records import Record
from calc.engine.result import Result, attempt, evaluate
from calc.files.text import read_text
from calc.language.model import Method
from calc.note.note import Note
from calc.outputs import outputs
from calc.problems import CalcError, Place, Problem, refusal, speaking
from calc.project.document import Document
from calc.project.entries import input_meant
from calc.project.model import Case, Project
from calc.project.reader import find_method, read_project
from calc.serve import feedback, tables
from calc.serve.bounds import check_under
from calc.serve.draft import Draft
from calc.serve.edits import Edits
from calc.serve.form import Form
from calc.serve.methods import Methods, stamp_of
from calc.serve.places import Places
from calc.sphinx.running import build_note

_BUILDING = threading.Lock()  # docutils keeps its directives in globals


class Workspace:
    """Answers the form's requests for one project. With a `root`, it may name no file outside that."""

    def __init__(
        self,
        path: Path,
        settings: Sequence[str],
        methods: Methods | None = None,
        root: Path | None = None,
    ) -> None:
        self.path, self.settings, self.root = path, settings, root
        self.methods = methods or Methods()
        self.drafts: dict[str, Draft] = {}  # every revision that a page has loaded
        self.project = self.on_disk()  # the last one that could be read
        self.watched = {*self.project.method.files, *self.project.files}
        self.html = b""
        self.saving = threading.Lock()

    def on_disk(self) -> Project:
        """Reads the project as it is saved."""
        text = "" if self.path.suffix.lower() == ".md" else read_text(self.path)
        return self._read(Document(self.path, text), self.settings)

    def _read(self, document: Document, settings: Sequence[str]) -> Project:
        if self.root:
            check_under(self.root, document)
        return read_project(self.path, settings, text=document.text, method=self._method(document))

    def _method(self, document: Document) -> Method | None:
        """None leaves it to the project's reader, which words what is wrong."""
        folder = self.path.parent
        if self.path.suffix.lower() == ".md":
            return self.methods.read(self.path, folder)
        with suppress(CalcError):
            if isinstance(name := document.data.get("method"), str):
                return self.methods.read(find_method(name, folder, None), folder)
        return None

    def load(self) -> Edits:
        """Reads the file, and returns the form's values."""
        draft = Draft.read(self.path, self.project.method)
        self.drafts[draft.revision] = draft
        return draft.edits()

    def stamp(self) -> Record:
        """Returns marks that change when a file of the method, or the project itself, does."""
        return {
            "files": str(stamp_of(sorted(self.watched))),
            "revision": Draft.read(self.path, self.project.method).revision,
        }

    def _draft(self, edits: Edits) -> Draft:
        if edits.revision not in self.drafts:
            raise refusal("changed_on_disk", Place(self.path))
        return replace(self.drafts[edits.revision], method=self.project.method)

    def edited(self, edits: Edits) -> Project:
        """Returns the project with the edits."""
        return self._project(self._draft(edits).edited(edits))

    def _project(self, draft: Draft) -> Project:
        project = self.project = self._read(draft.document, self.settings)
        self.watched = self.watched | {*project.method.files, *project.files}
        return project

    def check(self, edits: Edits, case: int | None = None) -> Record:
        """Calculates with the edits, and returns the form, of one case or of all, and the outcome."""
        saved = self._draft(edits)
        draft = saved.edited(edits)
        result, problems = self._attempt(draft)
        project = result.project if result else self.project
        is_case = result and case is not None and 0 <= case < len(project.cases)
        form = Form(project, saved.edits(), result, case if is_case else None)
        is_listed = "cases" in draft.document.data
        return {
            "isRead": result is not None,
            "fields": form.fields(),
            "tables": tables.row_tables(form),
            "catalogues": tables.catalogues(form),
            "fixed": [
                input_meant(project.method, setting.partition("=")[0].strip())
                for setting in self.settings
            ],
            "listedCases": [_listed(one) for one in project.cases if is_listed],
            "errors": Places(draft, edits, project).errors(problems, result) if problems else [],
            **feedback.outcome(None if problems else result, project.language),
        }

    def _attempt(self, draft: Draft) -> tuple[Result | None, Sequence[Problem]]:
        try:
            return attempt(self._project(draft))
        except CalcError as error:  # the page follows the faulty file, so that mending it shows
            files = (problem.place.file for problem in error.problems if problem.place)
            faulty = {file for file in files if isinstance(file, Path) and file != self.path}
            self.watched = self.watched | faulty
            return None, error.problems

    def note(self, edits: Edits) -> Record:
        """Builds the HTML note with the edits, and returns the form's drawings and the checks' anchors."""
        with _BUILDING:
            note = Note(evaluate(self.edited(edits)))
            self.html = build_note(note, ["html"])["html"]
            return {"drawings": feedback.drawings(note), "anchors": feedback.anchors(note)}

    def sample_drawings(self) -> Record:
        """Returns the drawings of the method's example, which explain the inputs yet to be typed."""
        method = self.project.method
        with _BUILDING, suppress(CalcError):
            example = method.path.with_name("example.toml")
            project = read_project(example, method=method)
            return {"drawings": feedback.drawings(Note(evaluate(project)))}
        return {"drawings": []}

    def download(self, edits: Edits, suffix: str) -> bytes:
        """Returns the note's file in one format, with the edits."""
        with _BUILDING:
            return outputs(evaluate(self.edited(edits)), [suffix])[0][suffix]

    def save(self, edits: Edits) -> Edits:
        """Writes the edits into the file, and returns the form's new values."""
        with self.saving, speaking(self.project.language):
            if self.path.suffix == ".md":
                raise refusal("nothing_to_save", Place(self.path))
            draft = self._draft(edits).edited(edits)
            self._read(draft.document, ())  # or the form could never open this file again
            draft.save()
            return self.load()


def _listed(case: Case) -> Record:
    inputs = {name: tables.typed_text(typed) for name, typed in case.inputs.items()}
    return {"name": case.name, "inputs": inputs}
