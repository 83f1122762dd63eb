"""Holds the calculations of a Sphinx build, and gives Sphinx their pages to read."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.domains import Domain
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError
from sphinx.util import logging

from calc.engine.result import evaluate
from calc.language.markdown import has_directives
from calc.language.reader import read_method
from calc.problems import CalcError, Place, Problems
from calc.project.reader import bare_project, read_project
from calc.sphinx.note import Note
from calc.sphinx.pages import Page, hosted_page, whole_note

_LOG = logging.getLogger(__name__)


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
        note = self.pages[docname].note
        return next(
            (
                n
                for n, p in self.pages.items()
                if p.note is note
                and anchor in p.anchors
                and anchor not in self.pages[docname].anchors
            ),
            docname,
        )

    def resolve_any_xref(self, *_args: Any, **_options: Any) -> list[Any]:
        return []


def domain_of(env: BuildEnvironment) -> CalcDomain:
    domain = env.domains["calcnote"]
    assert isinstance(domain, CalcDomain)
    return domain


def adopt_project(app: Sphinx, config: Config) -> None:
    """With `calcnote_project`, the build is that project's note and nothing else."""
    if not config.calcnote_project:
        return
    config.smartquotes = False
    config.myst_enable_extensions = {"dollarmath", "colon_fence", "deflist"}
    config.myst_heading_anchors = 3
    config.myst_footnote_transition = False
    config.myst_dmath_allow_digits = config.myst_dmath_allow_space = False
    config.suppress_warnings = [
        *config.suppress_warnings,
        "myst.header",
        "misc.highlighting_failure",
    ]
    # A note has one source, whose text is replaced as it is read; any Markdown file will do.
    suffixes = (f"{config.root_doc}.md", "index.md", "README.md", "*.md")
    stand_in = next(
        (path for pattern in suffixes for path in sorted(app.srcdir.glob(pattern))), None
    )
    if stand_in:
        config.root_doc, config.include_patterns = stand_in.stem, [stand_in.name]


def read_source(app: Sphinx, docname: str, source: list[str]) -> None:
    domain, config = domain_of(app.env), app.config
    with for_sphinx():
        if config.calcnote_project:
            domain.note = domain.note or _announced(
                Note(evaluate(read_project(Path(app.confdir, config.calcnote_project))))
            )
            domain.pages[docname] = whole_note(domain.note)
            app.env.settings.update(file_insertion_enabled=False, raw_enabled=False)
        elif docname not in domain.pages:
            _read_hosted(app, docname, source[0])
    if page := domain.pages.get(docname):
        source[0] = page.source()
        app.env.note_reread()


def _read_hosted(app: Sphinx, docname: str, source: str) -> None:
    group = next(
        (list(names) for names in app.config.calcnote_shared_pages if docname in names), [docname]
    )
    paths = {name: Path(app.env.doc2path(name)).resolve() for name in group}
    if paths[docname].suffix != ".md" or not (group[1:] or has_directives(source)):
        return
    first, *others = paths.values()
    method = read_method(first, folders=[Path(app.srcdir)], more_pages=others, hosted=True)
    if not method.blocks:
        return
    method.language = method.language or ("ru" if app.config.language.startswith("ru") else "en")
    project = bare_project(method)
    if file := app.config.calcnote_inputs.get(docname) or app.config.calcnote_inputs.get(group[0]):
        project = read_project(Path(app.confdir, file), method=method)
    note = _announced(Note(evaluate(project)))
    domain_of(app.env).pages.update({name: hosted_page(note, path) for name, path in paths.items()})


def _announced(note: Note) -> Note:
    for remark in (*note.result.remarks(), *note.lines.warnings()):
        _LOG.info("%s", remark.text(note.language))
    return note


def place_in(page: Page | None, env: BuildEnvironment, line: int | None) -> Place:
    return page.place(line) if page else Place(Path(env.doc2path(env.docname)), line or 1)
