"""One result on its way into a note."""

from functools import cached_property

from calc.engine.result import Result
from calc.engine.values import Ref
from calc.note.cases import CaseNames
from calc.note.links import Links
from calc.note.relevance import Relevance
from calc.note.series import Series, series_of
from calc.note.shown import Shown
from calc.note.symbols import Symbols
from calc.note.words import Words
from calc.note.worked import WorkedCases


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
        self.relevance, self.worked = Relevance(self.shown), WorkedCases(self.shown)
        self.say = self.words.say
        self._excerpts: list[Note] = []

    @cached_property
    def series(self) -> list[Series]:
        """The note's tables of rows."""
        return series_of(self.shown, self.relevance)

    def add_excerpt(self, result: Result, ref: Ref) -> "Note":
        """Returns the derivation of one step of another result, to be printed inside this note."""
        self._excerpts.append(Note(result, only=[ref], prefix=f"e{len(self._excerpts) + 1}-"))
        return self._excerpts[-1]

    def with_excerpts(self) -> list["Note"]:
        """Returns this note, and the excerpts printed in it so far."""
        return [self, *self._excerpts]
