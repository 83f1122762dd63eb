"""Builds a note with Sphinx in a scratch folder, and returns its files."""

import io
import logging
import tempfile
from collections.abc import Sequence
from pathlib import Path

from docutils import nodes as docutils
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace, patch_docutils

from calc.formats.registry import FORMATS
from calc.note.manuscript import Manuscript
from calc.note.nodes import line_of
from calc.note.note import Note
from calc.note.pages import Page, whole_note
from calc.problems import Problems, speaking
from calc.sphinx.builders import NoteBuilder
from calc.sphinx.domain import domain_of

_BUILDERS = ("sphinx.builders.", "sphinxcontrib.", "alabaster")


class _NoteSphinx(Sphinx):
    """Without Sphinx's own builders, which take a twentieth of a short build to load."""

    def setup_extension(self, extname: str) -> None:
        if extname == "sphinx.builders.html":
            self.add_config_value("html_compact_lists", True, "html")  # a transform reads it
        elif extname == "sphinx.builders.gettext" or not extname.startswith(_BUILDERS):
            super().setup_extension(extname)


class _Warnings(logging.Handler):
    """What Sphinx only warns of would be missing from the note, so here it is an error."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.found: list[tuple[int | None, str]] = []

    def emit(self, record: logging.LogRecord) -> None:
        message = logging.LogRecord.getMessage(record)  # Sphinx's own would prefix the place
        self.found.append(
            (_line(getattr(record, "location", None)), message.strip().split("\n")[0])
        )

    def stop(self, page: Page) -> None:
        problems = Problems()
        for line, message in self.found:
            problems.add("markdown_problem", page.place(line), reason=message)
        problems.stop()


def _line(location: object) -> int | None:
    """Sphinx gives a warning's place as a node, a pair or a text."""
    if isinstance(location, docutils.Node):
        return line_of(location)
    text = str(location[-1] if isinstance(location, tuple) else location)
    number = text.rstrip(":").rpartition(":")[2]
    return int(number) if number.isdecimal() else None


def build_note(note: Note, formats: Sequence[str]) -> dict[str, bytes]:
    """Reads the note once, and returns its file in each format of document."""
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        patch_docutils(folder),
        docutils_namespace(),
        speaking(note.language),
    ):
        manuscript = _read(_application(Path(folder), note), whole_note(note))
        return {suffix: FORMATS[suffix].write(manuscript) for suffix in formats}


def _application(folder: Path, note: Note) -> Sphinx:
    (folder / "index.md").touch()
    settings = {
        "extensions": ["calc.sphinx"],
        "calcnote_project": str(note.project.path),
        "myst_update_mathjax": False,
    }
    return _NoteSphinx(
        srcdir=folder,
        confdir=None,
        outdir=folder / "out",
        doctreedir=folder / "out",
        buildername=NoteBuilder.name,
        confoverrides=settings,
        status=None,
        warning=io.StringIO(),
        freshenv=True,
    )


def _read(app: Sphinx, page: Page) -> Manuscript:
    domain = domain_of(app.env)
    domain.add_page(app.config.root_doc, page)
    assert isinstance(app.builder, NoteBuilder)
    logger, warnings = logging.getLogger("sphinx"), _Warnings()
    logger.addHandler(warnings)
    try:
        app.builder.read()
        if domain.errors:
            raise domain.errors[0]
        manuscript = app.builder.finished(page)
    finally:
        logger.removeHandler(warnings)
    warnings.stop(page)
    return manuscript
