"""One result on its way into a note."""

from collections.abc import Iterable

from calc.engine.result import Result
from calc.engine.values import Ref
from calc.language import model
from calc.note.cases import CaseNames
from calc.note.links import Links
from calc.note.shown import Shown
from calc.note.symbols import Symbols
from calc.note.words import Words


class Note:
    """A result with the parts that print it: `shown`, `cases`, `words`, `links` and `symbols`."""

    def __init__(
        self,
        result: Result,
        *,
        every_step: bool = False,
        only: list[Ref] | None = None,
        prefix: str = "",
    ) -> None:
        self.result, self.project, self.method = result, result.project, result.method
        self.language = self.project.language
        self.shown = Shown(result, every_step, only)
        self.steps, self.lines = self.shown.steps, self.shown.lines
        self.cases, self.words = CaseNames(self.lines), Words(self.shown)
        self.links = Links(self.shown, self.words, self.cases, prefix)
        self.symbols = Symbols(self.shown, self.words, self.links)
        self.say = self.words.say
        self._excerpts: list[Note] = []

    def add_excerpt(self, result: Result, ref: Ref) -> "Note":
        """Returns the derivation of one step of another result, to be printed inside this note."""
        self._excerpts.append(Note(result, only=[ref], prefix=f"e{len(self._excerpts) + 1}-"))
        return self._excerpts[-1]

    def with_excerpts(self) -> list["Note"]:
        """Returns this note, and the excerpts printed in it so far."""
        return [self, *self._excerpts]


class Chapter:
    """A stretch of a note in which each symbol is explained once."""

    def __init__(self, mentions: Iterable[model.Mention]) -> None:
        self.cited_formulas = frozenset(m.name for m in mentions if m.role == "formula")
        self._explained: set[str] = set()

    def introduce(self, name: str) -> bool:
        """Counts the name as explained, and returns whether it was new."""
        is_new = name not in self._explained
        self._explained.add(name)
        return is_new
