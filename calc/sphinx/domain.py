"""Holds the calculations of a Sphinx build."""

import traceback
from collections.abc import Iterator, Set
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from docutils import nodes as docutils
from sphinx.application import Sphinx
from sphinx.domains import Domain
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError
from sphinx.transforms import SphinxTransform
from sphinx.util import logging

from calc.note import nodes
from calc.note.finishing import finish
from calc.note.pages import Page
from calc.problems import CalcError, Place, Problems

_LOG = logging.getLogger(__name__)


class CalcDomain(Domain):
    """Holds the pages of one build. A page with a calculation is always read again."""

    name = label = "calcnote"
    # By page, and in Sphinx's keeping, since another process may read the page.
    initial_data = {"anchors": {}, "errors": {}}  # noqa: RUF012

    def __init__(self, env: BuildEnvironment) -> None:
        super().__init__(env)
        self._pages: dict[str, Page] = {}
        self.problems = Problems()
        self.errors: list[CalcError] = []
        self.data["errors"].clear()

    @contextmanager
    def reporting(self, *docnames: str, language: str | None = None) -> Iterator[None]:
        """Logs a CalcError and fails these pages: Sphinx would print an exception as its own crash."""
        try:
            yield
        except CalcError as error:
            error.language = language or error.language
            _LOG.error("%s", error)
            self.errors.append(error)
            self.data["errors"] |= dict.fromkeys(docnames, str(error))

    def error_of(self, docname: str) -> str:
        """Returns what is wrong with the document, or nothing."""
        return str(self.data["errors"].get(docname, ""))

    def merge_domaindata(self, docnames: Set[str], otherdata: dict[str, Any]) -> None:
        for key in self.initial_data.keys() - {"version"}:
            self.data[key] |= {name: v for name, v in otherdata[key].items() if name in docnames}

    def add_page(self, docname: str, page: Page) -> None:
        """Has Sphinx read this page in place of the document's file."""
        self._pages[docname] = page

    def page(self, docname: str) -> Page | None:
        """Returns the document's page, if it has a calculation."""
        return self._pages.get(docname)

    def finish(self, document: docutils.document) -> None:
        """Finishes the document being read, or puts its errors in its place."""
        page, docname = self.current(), self.env.docname
        problems, self.problems = self.problems, Problems()
        with self.reporting(docname, language=page.note.language if page else None):
            if page:
                self.data["anchors"][docname] = finish(document, page, problems)
            problems.stop()
        if error := self.error_of(docname):
            message = docutils.literal_block(error, error, language="none")
            document[:] = [nodes.section(docname, "calcnote-error", message)]
            self.env.note_reread()

    def current(self) -> Page | None:
        """Returns the page being read, if it has a calculation."""
        return self._pages.get(self.env.docname)

    def holder_of(self, anchor: str, docname: str) -> str:
        """The page that holds the anchor, among those that share a calculation with this one."""
        here = self._pages[docname]
        shared = {docname: here} | {
            n: page for n, page in self._pages.items() if page.note is here.note
        }
        return next(
            (name for name in shared if anchor in self.data["anchors"].get(name, ())), docname
        )

    def resolve_any_xref(self, *_args: Any, **_options: Any) -> list[Any]:
        return []


class FinishPage(SphinxTransform):
    """Finishes a page after its targets are resolved, before Sphinx collects images."""

    default_priority = 870

    def apply(self, **_options: Any) -> None:
        """Hands the doctree to the domain."""
        domain_of(self.env).finish(self.document)


def fail_build(app: Sphinx, exception: Exception | None) -> None:
    """Fails a build in which a page failed: a command by its status, a program by an exception."""
    errors = dict.fromkeys(domain_of(app.env).data["errors"].values())
    if errors and not exception:
        app.statuscode = 2
        callers = (frame.f_globals.get("__name__") for frame, _ in traceback.walk_stack(None))
        if "sphinx.cmd.build" not in callers:
            raise SphinxError("\n".join(errors))


def domain_of(env: BuildEnvironment) -> CalcDomain:
    domain = env.domains["calcnote"]
    assert isinstance(domain, CalcDomain)
    return domain


def place_in(page: Page | None, env: BuildEnvironment, line: int | None) -> Place:
    """Returns where a line of the document being read came from."""
    return page.place(line) if page else Place(Path(env.doc2path(env.docname)), line or 1)
