"""Builds a note with Sphinx in a scratch folder, and returns its files."""

import io
import logging
import tempfile
from collections.abc import Sequence
from pathlib import Path

from docutils import nodes as docutils
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace, patch_docutils

from calc.problems import Problems, speaking
from calc.sphinx.builders import NoteBuilder, written
from calc.sphinx.domain import CalculationError, domain_of
from calc.sphinx.note import Note
from calc.sphinx.pages import Page
from calc.sphinx.transforms import line_of


class _Warnings(logging.Handler):
    """What Sphinx only warns of would be missing from the note, so here it is an error."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.found: list[tuple[int | None, str]] = []

    def emit(self, record: logging.LogRecord) -> None:
        location, message = getattr(record, "location", None), logging.LogRecord.getMessage(record)
        if isinstance(location, docutils.Node):
            line = line_of(location)
        else:
            tail = (
                str(location[-1] if isinstance(location, tuple) else location)
                .rstrip(":")
                .rpartition(":")[2]
            )
            line = int(tail) if tail.isdecimal() else None
        self.found.append((line, message.strip().split("\n")[0]))

    def stop(self, page: Page) -> None:
        problems = Problems()
        for line, message in self.found:
            problems.add("markdown_problem", page.place(line), reason=message)
        problems.stop()


def build_note(note: Note, formats: Sequence[str]) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    warnings = _Warnings()

    def deliver(page: Page, document: docutils.document) -> None:
        warnings.stop(page)
        files.update({suffix: written(suffix, page, document) for suffix in formats})

    with (
        tempfile.TemporaryDirectory() as folder,
        patch_docutils(folder),
        docutils_namespace(),
        speaking(note.language),
    ):
        app = _application(Path(folder), note)
        assert isinstance(app.builder, NoteBuilder)
        app.builder.deliver = deliver
        logger = logging.getLogger("sphinx")
        logger.addHandler(warnings)
        try:
            app.builder.read()
            app.builder.write_documents(())
        except CalculationError as failure:
            raise failure.error from None
        finally:
            logger.removeHandler(warnings)
    return files


def _application(folder: Path, note: Note) -> Sphinx:
    (folder / "index.md").touch()
    settings = {"extensions": ["calc.sphinx"], "calcnote_project": str(note.project.path)}
    app = Sphinx(
        folder,
        None,
        folder / "out",
        folder / "out",
        NoteBuilder.name,
        settings,
        None,
        io.StringIO(),
        freshenv=True,
    )
    domain_of(app.env).note = note
    return app
