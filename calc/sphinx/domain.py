"""Holds the calculations of a Sphinx build."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from docutils import nodes as docutils
from sphinx.domains import Domain
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError
from sphinx.transforms import SphinxTransform

from calc.note.finishing import finish
from calc.note.pages import Page
from calc.problems import CalcError, Place, Problems


class CalculationError(SphinxError):
    """A CalcError in the form that Sphinx reports without a traceback."""

    category = "Calcnote error"

    def __init__(self, error: CalcError) -> None:
        super().__init__(str(error))
        self.error = error


@contextmanager
def for_sphinx(language: str | None = None) -> Iterator[None]:
    """Raises any CalcError as a CalculationError, in this language."""
    try:
        yield
    except CalcError as error:
        error.language = language or error.language
        raise CalculationError(error) from None


class CalcDomain(Domain):
    """Holds the pages of one build. A page with a calculation is always read again."""

    name = label = "calcnote"

    def __init__(self, env: BuildEnvironment) -> None:
        super().__init__(env)
        self._pages: dict[str, Page] = {}
        self._anchors: dict[str, set[str]] = {}
        self.problems = Problems()

    def add_page(self, docname: str, page: Page) -> None:
        """Has Sphinx read this page in place of the document's file."""
        self._pages[docname] = page

    def page(self, docname: str) -> Page | None:
        """Returns the document's page, if it has a calculation."""
        return self._pages.get(docname)

    def finish(self, document: docutils.document) -> None:
        """Finishes the document being read, and raises the problems that reading it met."""
        page = self.current()
        with for_sphinx(page.note.language if page else None):
            if page:
                self._anchors[self.env.docname] = finish(document, page, self.problems)
            self.problems.stop()

    def current(self) -> Page | None:
        """Returns the page being read, if it has a calculation."""
        return self._pages.get(self.env.docname)

    def holder_of(self, anchor: str, docname: str) -> str:
        """The page that holds the anchor, among those that share a calculation with this one."""
        here = self._pages[docname]
        shared = {docname: here} | {
            n: page for n, page in self._pages.items() if page.note is here.note
        }
        return next((name for name in shared if anchor in self._anchors.get(name, ())), docname)

    def resolve_any_xref(self, *_args: Any, **_options: Any) -> list[Any]:
        return []


class FinishPage(SphinxTransform):
    """Finishes a page after its targets are resolved, before Sphinx collects images."""

    default_priority = 870

    def apply(self, **_options: Any) -> None:
        """Hands the doctree to the domain."""
        domain_of(self.env).finish(self.document)


def domain_of(env: BuildEnvironment) -> CalcDomain:
    domain = env.domains["calcnote"]
    assert isinstance(domain, CalcDomain)
    return domain


def place_in(page: Page | None, env: BuildEnvironment, line: int | None) -> Place:
    """Returns where a line of the document being read came from."""
    return page.place(line) if page else Place(Path(env.doc2path(env.docname)), line or 1)
