"""The Sphinx extension: `extensions = ["calc.sphinx"]`."""

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from calc.language.syntax.directives import DIRECTIVES, ROLES
from calc.sphinx import builders, domain, footnotes, hosted, sources
from calc.sphinx.directives import BlockDirective, QuantityRole
from calc.version import VERSION

__all__ = ["setup"]


def setup(app: Sphinx) -> ExtensionMetadata:
    """Registers the extension's settings, directives, roles and builders."""
    app.setup_extension("myst_parser")
    app.add_config_value("calcnote_project", "", "env", str)
    app.add_config_value("calcnote_inputs", {}, "env", dict)
    app.add_config_value("calcnote_shared_pages", [], "env", list)
    app.add_domain(domain.CalcDomain)
    for name in (*DIRECTIVES, "when"):
        app.add_directive(name, BlockDirective)
    for name in ROLES:
        app.add_role(name, QuantityRole())
    for builder in builders.note_builders():
        app.add_builder(builder)
    app.add_transform(footnotes.KeepFootnotes)
    app.add_transform(domain.FinishPage)
    app.connect("config-inited", sources.adopt_project)
    app.connect("builder-inited", hosted.prepare_builder)
    app.connect("env-before-read-docs", sources.calculate)
    app.connect("source-read", sources.read_source)
    app.connect("build-finished", domain.fail_build)
    return {
        "version": VERSION,
        "env_version": 1,
        "parallel_read_safe": True,
        "parallel_write_safe": True,
    }
