"""Sphinx builders that write a project's note as one file in each format."""

from collections.abc import Callable
from pathlib import Path

from docutils import nodes as docutils
from sphinx import addnodes
from sphinx.builders import Builder

from calc.files.output import write_files
from calc.problems import Place, refusal
from calc.sphinx.domain import domain_of, for_sphinx
from calc.sphinx.pages import Page


def written(suffix: str, page: Page, document: docutils.document) -> bytes:
    """Each format's libraries are imported only when it is asked for."""
    if suffix == "html":
        from calc.sphinx.writers.web import web_page

        return web_page(page, document).encode()
    if suffix == "pdf":
        from calc.sphinx.writers.pdf import pdf_of

        return pdf_of(page, document)
    from calc.sphinx.writers.docx import docx_of

    return docx_of(page, document)


class NoteBuilder(Builder):
    """Hands the finished doctree to `deliver`."""

    name = "calcnote"
    format = "note"
    suffix = ""
    supported_data_uri_images = True
    supported_remote_images = True  # so that Sphinx never fetches one
    deliver: Callable[[Page, docutils.document], None] | None = None

    def init(self) -> None:
        self.doctrees: dict[str, docutils.document] = {}

    def get_outdated_docs(self) -> str:
        return "the note"

    def get_target_uri(self, docname: str, typ: str | None = None) -> str:
        return ""

    def write_doctree(self, docname: str, doctree: docutils.document, **_options: bool) -> None:  # type: ignore[misc]
        """A note is read anew each time, so its tree is kept and not pickled."""
        self.doctrees[docname] = doctree

    def write_documents(self, docnames: object) -> None:
        domain, docname = domain_of(self.env), self.config.root_doc
        with for_sphinx(domain.note.language if domain.note else None):
            if not self.config.calcnote_project:
                raise refusal(
                    "builder_needs_project", Place(Path(self.env.srcdir, "conf.py")), name=self.name
                )
            page, document = domain.pages[docname], self.doctrees[docname]
            if any(document.findall(addnodes.pending_xref)):  # all that a note needs of these
                self.env.apply_post_transforms(document, docname)
            (self.deliver or self._save)(page, document)

    def _save(self, page: Page, document: docutils.document) -> None:
        write_files(
            {
                Path(self.outdir, f"{page.note.project.name}.{self.suffix}"): written(
                    self.suffix, page, document
                )
            }
        )


class PdfBuilder(NoteBuilder):
    name, suffix = "calcnote-pdf", "pdf"


class HtmlBuilder(NoteBuilder):
    name, suffix = "calcnote-html", "html"


class DocxBuilder(NoteBuilder):
    name, suffix = "calcnote-docx", "docx"
