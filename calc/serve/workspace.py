"""One project being edited: reads it afresh for every request, so nothing is ever stale."""

import threading
from collections.abc import Sequence
from pathlib import Path

from calc.engine.project import Project
from calc.engine.records import Record
from calc.engine.result import attempt, evaluate
from calc.language.reader import read_method
from calc.problems import CalcError, Place, refusal, speaking
from calc.project.document import Document
from calc.project.reader import read_project
from calc.serve import form
from calc.serve.draft import Draft, Edits
from calc.sphinx.note import Note
from calc.sphinx.running import build_note
from calc.wording import say


class Workspace:
    def __init__(self, path: Path, settings: Sequence[str]) -> None:
        self.path, self.settings = path, settings
        self.drafts: dict[str, Draft] = {}  # every revision that a page has loaded
        self.project = read_project(path, settings)  # the last one that could be read
        self.watched = {*self.project.method.files, *self.project.files}
        self.html = b""
        self.building = threading.Lock()  # docutils keeps its directives in globals
        self.saving = threading.Lock()

    def load(self) -> Edits:
        draft = Draft.read(self.path)
        self.drafts[draft.revision] = draft
        return draft.edits()

    def stamp(self) -> Record:
        """Changes when a file of the method, or the project itself, does."""
        stats = (path.stat() if path.is_file() else None for path in sorted(self.watched))
        return {
            "files": str([s and (s.st_mtime_ns, s.st_size) for s in stats]),
            "revision": Draft.read(self.path).revision,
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
        draft, result = self._draft(edits), None
        try:
            result, problems = attempt(self._project(edits))
        except CalcError as error:
            problems = error.problems  # type: ignore[assignment]
            self.watched |= {
                p.place.file
                for p in error.problems
                if p.place and isinstance(p.place.file, Path) and p.place.file != self.path
            }
        project, document = self.project, Document(self.path, draft.edited(edits))
        sound = result if not problems else None
        return {
            "fields": form.fields(project, draft.edits(), result),
            "fixed": [setting.partition("=")[0].strip() for setting in self.settings],
            "listedCases": [
                {
                    "name": c.name,
                    "inputs": {n: f"{t.texts[0]} {t.unit}".strip() for n, t in c.inputs.items()},
                }
                for c in project.cases
                if "cases" in document.data
            ],
            "errors": form.placed(problems, document, edits, project.language),
            "remarks": [remark.cause.text(project.language) for remark in sound.remarks()]
            if sound
            else [],
            "checks": form.checks(sound) if sound else [],
            "verdict": sound.verdict if sound else "error",
            "words": say(f"verdict_{sound.verdict}" if sound else "page_errors", project.language),
        }

    def note(self, edits: Edits) -> Record:
        with self.building:
            note = Note(evaluate(self._project(edits)))
            self.html = build_note(note, ["html"])["html"]
            return {"drawings": form.drawings(note)}

    def download(self, edits: Edits, suffix: str) -> bytes:
        with self.building:
            return build_note(Note(evaluate(self._project(edits))), [suffix])[suffix]

    def save(self, edits: Edits) -> Edits:
        with self.saving, speaking(self.project.language):
            if self.path.suffix == ".md":
                raise refusal("nothing_to_save", Place(self.path))
            draft = self._draft(edits)
            draft.save(draft.edited(edits))
            return self.load()
