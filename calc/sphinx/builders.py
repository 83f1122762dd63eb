"""Sphinx builders that write a project's note as one file in each format."""

from pathlib import Path

from docutils import nodes as docutils
from sphinx import addnodes
from sphinx.builders import Builder

from calc.files.output import write_files
from calc.files.stopping import tidy_stop
from calc.formats.registry import DOCUMENTS, FORMATS
from calc.note.manuscript import Manuscript
from calc.note.pages import Page
from calc.problems import Place, refusal
from calc.sphinx.domain import domain_of


class NoteBuilder(Builder):
    """Reads a note. Its subclasses write it too."""

    name = "calcnote"
    format = "note"
    suffix = ""
    supported_data_uri_images = True
    supported_remote_images = True  # so that Sphinx never fetches one

    def init(self) -> None:
        self.doctrees: dict[str, docutils.document] = {}

    def get_outdated_docs(self) -> str:
        return "the note"

    def get_target_uri(self, docname: str, typ: str | None = None) -> str:
        return ""

    def write_doctree(self, docname: str, doctree: docutils.document, **_options: bool) -> None:  # type: ignore[misc]
        """Keeps the tree in memory: a note is read anew each time."""
        self.doctrees[docname] = doctree

    def finished(self, page: Page) -> Manuscript:
        """Returns the note that was read, with its references resolved."""
        docname = self.config.root_doc
        document = self.doctrees[docname]
        if any(document.findall(addnodes.pending_xref)):  # all that a note needs of these
            self.env.apply_post_transforms(document, docname)
        return page.manuscript(document)

    def write_documents(self, docnames: object) -> None:
        """Writes the note as one file."""
        domain, docname = domain_of(self.env), self.config.root_doc
        if domain.error_of(docname):
            return
        page = domain.page(docname)
        language = page.note.language if page and page.is_whole_note else None
        with tidy_stop(), domain.reporting(docname, language=language):
            if page is None or not page.is_whole_note:
                place = Place(Path(self.env.srcdir, "conf.py"))
                raise refusal("builder_needs_project", place, name=self.name)
            path = Path(self.outdir, f"{page.note.project.name}.{self.suffix}")
            write_files({path: FORMATS[self.suffix].write(self.finished(page))})


def note_builders() -> list[type[NoteBuilder]]:
    """Returns the reading builder, and one named `calcnote-SUFFIX` for each format of document."""
    return [NoteBuilder] + [
        type(
            f"{suffix.title()}Builder",
            (NoteBuilder,),
            {"name": f"calcnote-{suffix}", "suffix": suffix},
        )
        for suffix in DOCUMENTS
    ]
