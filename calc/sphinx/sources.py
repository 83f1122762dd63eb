"""Calculates before Sphinx reads, and gives it the pages that apply in place of the files."""

from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging

from calc.derivation.remarks import all_remarks
from calc.engine.result import evaluate
from calc.language.reader import read_method
from calc.language.syntax.directives import has_directives
from calc.note.note import Note
from calc.note.pages import hosted_page, whole_note
from calc.project.model import Project
from calc.project.reader import bare_project, read_project
from calc.sphinx.domain import domain_of, for_sphinx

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


def read_source(app: Sphinx, docname: str, source: list[str]) -> None:
    """Replaces a document's text with its page, calculating first if need be."""
    domain, config = domain_of(app.env), app.config
    with for_sphinx():
        if config.calcnote_project:
            if not domain.page(docname):
                project = read_project(Path(app.confdir, config.calcnote_project))
                domain.add_page(docname, whole_note(_calculated(project)))
            app.env.settings.update(file_insertion_enabled=False, raw_enabled=False)
        elif not domain.page(docname):
            _read_hosted(app, docname, source[0])
    if page := domain.page(docname):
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
    note = _calculated(project)
    for name, path in paths.items():
        domain_of(app.env).add_page(name, hosted_page(note, path))


def _calculated(project: Project) -> Note:
    note = Note(evaluate(project))
    for remark in (*all_remarks(note.result), *note.lines.warnings()):
        _LOG.info("%s", remark.text(note.language))
    return note
