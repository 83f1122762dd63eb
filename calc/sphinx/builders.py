"""Sphinx builders that write a project's note as one file in each format."""

from pathlib import Path

from docutils import nodes as docutils
from sphinx import addnodes
from sphinx.builders import Builder

from calc.files.output import write_files
from calc.files.stopping import tidy_stop
from calc.note.pages import Page
from calc.problems import Place, refusal
from calc.sphinx.domain import domain_of, for_sphinx


def written(suffix: str, page: Page, document: docutils.document) -> bytes:
    """Each format's libraries are imported only when it is asked for."""
    if suffix == "html":
        from calc.formats.html.page import web_page

        return web_page(page, document).encode()
    if suffix == "pdf":
        from calc.formats.pdf.compiling import pdf_of

        return pdf_of(page, document)
    from calc.formats.docx.writer import docx_of

    return docx_of(page, document)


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
        """A note is read anew each time, so its tree is kept and not pickled."""
        self.doctrees[docname] = doctree

    def finished(self) -> tuple[Page, docutils.document]:
        docname = self.config.root_doc
        document = self.doctrees[docname]
        if any(document.findall(addnodes.pending_xref)):  # all that a note needs of these
            self.env.apply_post_transforms(document, docname)
        return domain_of(self.env).pages[docname], document

    def write_documents(self, docnames: object) -> None:
        note = domain_of(self.env).note
        with tidy_stop(), for_sphinx(note.language if note else None):
            if note is None:
                place = Place(Path(self.env.srcdir, "conf.py"))
                raise refusal("builder_needs_project", place, name=self.name)
            path = Path(self.outdir, f"{note.project.name}.{self.suffix}")
            write_files({path: written(self.suffix, *self.finished())})


class PdfBuilder(NoteBuilder):
    name, suffix = "calcnote-pdf", "pdf"


class HtmlBuilder(NoteBuilder):
    name, suffix = "calcnote-html", "html"


class DocxBuilder(NoteBuilder):
    name, suffix = "calcnote-docx", "docx"
