"""One result on its way into a note."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

from calc.engine.result import Result
from calc.engine.values import Ref
from calc.language.model import Block
from calc.note.cases import CaseNames
from calc.note.links import Links
from calc.note.relevance import Relevance
from calc.note.series import Series, series_of
from calc.note.shown import Shown
from calc.note.symbols import Symbols
from calc.note.words import Words
from calc.note.worked import WorkedCases

_Made = TypeVar("_Made")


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
        self._made: dict[object, tuple[Block, Any]] = {}

    def once(self, block: Block, make: Callable[["Note", Block], _Made]) -> _Made:
        """Returns what `make` gives for a block, which it works out only the first time."""
        if (key := (id(block), make)) not in self._made:
            self._made[key] = block, make(self, block)  # held, so that its id stays its own
        made: _Made = self._made[key][1]
        return made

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
