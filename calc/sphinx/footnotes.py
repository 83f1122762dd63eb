"""Leaves it to the note to say which footnotes are unused: Sphinx can't see a description's mark."""

from typing import Any

from docutils import nodes as docutils
from docutils.transforms.references import Footnotes
from sphinx.transforms import SphinxTransform


class KeepFootnotes(SphinxTransform):
    """Marks each footnote of a note as used, before Sphinx looks for those that aren't."""

    default_priority = Footnotes.default_priority + 1

    def apply(self, **_options: Any) -> None:
        """Gives each footnote a reference back."""
        footnotes: list[docutils.footnote] = self.document.footnotes + self.document.autofootnotes
        for footnote in footnotes if self.config.calcnote_project else ():
            footnote.add_backref(footnote["ids"][0])
