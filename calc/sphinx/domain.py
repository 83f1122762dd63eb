"""Holds the calculations of a Sphinx build."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sphinx.domains import Domain
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError

from calc.note.note import Note
from calc.note.pages import Page
from calc.problems import CalcError, Place, Problems


class CalculationError(SphinxError):
    category = "Calcnote error"

    def __init__(self, error: CalcError) -> None:
        super().__init__(str(error))
        self.error = error


@contextmanager
def for_sphinx(language: str | None = None) -> Iterator[None]:
    """Sphinx reports its own kind of error without wrapping it."""
    try:
        yield
    except CalcError as error:
        error.language = language or error.language
        raise CalculationError(error) from None


class CalcDomain(Domain):
    """Nothing here outlives a build: a page with a calculation is always read again."""

    name = label = "calcnote"

    def __init__(self, env: BuildEnvironment) -> None:
        super().__init__(env)
        self.note: Note | None = None  # the whole build is this one note
        self.pages: dict[str, Page] = {}
        self.problems = Problems()

    def current(self) -> Page | None:
        return self.pages.get(self.env.docname)

    def page_of(self, anchor: str, docname: str) -> str:
        """The page that holds the anchor, among those that share a calculation with this one."""
        here = self.pages[docname]
        shared = {docname: here} | {
            n: page for n, page in self.pages.items() if page.note is here.note
        }
        return next((name for name, page in shared.items() if anchor in page.anchors), docname)

    def resolve_any_xref(self, *_args: Any, **_options: Any) -> list[Any]:
        return []


def domain_of(env: BuildEnvironment) -> CalcDomain:
    domain = env.domains["calcnote"]
    assert isinstance(domain, CalcDomain)
    return domain


def place_in(page: Page | None, env: BuildEnvironment, line: int | None) -> Place:
    return page.place(line) if page else Place(Path(env.doc2path(env.docname)), line or 1)
