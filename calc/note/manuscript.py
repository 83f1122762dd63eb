"""A finished document as the formats take it: a note, a review's report, or a piece of a note."""

import datetime
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from docutils import nodes as docutils

from calc.note.nodes import line_of
from calc.note.note import Note
from calc.problems import Place
from calc.wording import say


@dataclass(frozen=True)
class Manuscript:
    """A numbered doctree, with the facts of its title page."""

    tree: docutils.Element
    language: str
    name: str = ""
    title: Mapping[str, str] = field(default_factory=dict)  # as a project's [title]
    frame: bool = False
    places: Sequence[Place] = ()  # of the lines that the tree was read from
    note: Note | None = None  # a report has none, and needs no title page or contents
    cover: bool = True  # whether a note opens with its title page and contents

    def say(self, key: str, /, **facts: object) -> str:
        """Returns a phrase in the document's language."""
        return say(key, self.language, **facts)

    def place(self, node: docutils.Node | None = None) -> Place:
        """Returns the line that a node came from, or else the document's own place."""
        if node is not None and self.places:
            return self.places[min(max(line_of(node) or 1, 1), len(self.places)) - 1]
        return Place(self.note.method.path if self.note else self.name)

    def date(self) -> datetime.date:
        """Returns the title's date, else that of SOURCE_DATE_EPOCH, else today."""
        if "date" in self.title:
            return datetime.date.fromisoformat(self.title["date"])
        epoch = os.environ.get("SOURCE_DATE_EPOCH", "")
        if epoch.isdecimal() and len(epoch) < 12:
            return datetime.datetime.fromtimestamp(int(epoch), datetime.UTC).date()
        return datetime.date.today()

    def signers(self) -> list[tuple[str, str]]:
        """Returns the post and the name of each signer on the title page."""
        title = self.title
        posts = {
            key: self.say(f"post_{key}") for key in ("approver", "author", "checker", "inspector")
        }
        posts["approver"] = title.get("approver_post") or posts["approver"]
        return [
            (post, title.get(key, ""))
            for key, post in posts.items()
            if key != "inspector" or key in title
        ]
