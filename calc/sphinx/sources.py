"""Calculates before Sphinx reads, and gives it the pages that apply in place of the files."""

from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from calc.derivation.remarks import all_remarks
from calc.engine.result import evaluate
from calc.language.reader import read_method
from calc.language.syntax.directives import has_directives
from calc.note.note import Note
from calc.note.pages import hosted_page, whole_note
from calc.project.model import Project
from calc.project.reader import bare_project, read_project
from calc.sphinx.domain import domain_of

_LOG = logging.getLogger(__name__)


def adopt_project(app: Sphinx, config: Config) -> None:
    """Sets a build with `calcnote_project` up to be that project's note and nothing else."""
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
    patterns = (f"{config.root_doc}.md", "index.md", "README.md", "*.md")
    stand_in = next(
        (path for pattern in patterns for path in sorted(app.srcdir.glob(pattern))), None
    )
    if stand_in:
        config.root_doc, config.include_patterns = stand_in.stem, [stand_in.name]


def calculate(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    """Makes the page of each document that has a calculation, before reading is shared out."""
    domain, file = domain_of(env), app.config.calcnote_project
    for docname in docnames:
        groups = (list(names) for names in app.config.calcnote_shared_pages if docname in names)
        group = next(groups, [docname])
        if domain.page(docname) or domain.error_of(docname):
            continue
        with domain.reporting(*group):
            if file:
                project = read_project(Path(app.confdir, file))
                domain.add_page(docname, whole_note(_calculated(project)))
            else:
                _read_hosted(app, docname, group)


def read_source(app: Sphinx, docname: str, source: list[str]) -> None:
    """Replaces a document's text with its page."""
    domain = domain_of(app.env)
    if app.config.calcnote_project:
        app.env.settings.update(file_insertion_enabled=False, raw_enabled=False)
    if page := domain.page(docname):
        source[0] = page.source()
        app.env.note_reread()
    elif domain.error_of(docname):
        source[0] = ""


def _read_hosted(app: Sphinx, docname: str, group: list[str]) -> None:
    paths = {name: Path(app.env.doc2path(name)).resolve() for name in group}
    own = paths[docname]
    if own.suffix != ".md" or not (group[1:] or has_directives(own.read_text("utf-8", "replace"))):
        return
    first, *others = paths.values()
    method = read_method(first, folders=[Path(app.srcdir)], more_pages=others, hosted=True)
    if not method.blocks:
        return
    method.language = method.language or ("ru" if app.config.language.startswith("ru") else "en")
    project = bare_project(method)
    if file := app.config.calcnote_inputs.get(docname) or app.config.calcnote_inputs.get(group[0]):
        project = read_project(Path(app.confdir, file), method=method)
    note = _calculated(project)
    for name, path in paths.items():
        domain_of(app.env).add_page(name, hosted_page(note, path))


def _calculated(project: Project) -> Note:
    note = Note(evaluate(project))
    for remark in (*all_remarks(note.result), *note.lines.warnings()):
        _LOG.info("%s", remark.text(note.language))
    return note
