"""Errors that a user can mend: each has a file, a line and a cause."""

import difflib
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from calc.wording import Phrase, phrase


@dataclass(frozen=True)
class Place:
    """A line of a file, or a command-line option when `file` is a string."""

    file: Path | str
    line: int = 1

    def __str__(self) -> str:
        if isinstance(self.file, str):
            return self.file
        return f"{shown(self.file)}:{self.line}"


def shown(path: Path) -> str:
    """The path as the user would type it from the current folder."""
    absolute = Path(os.path.normpath(path.absolute()))
    here = Path.cwd()
    return str(absolute.relative_to(here) if absolute.is_relative_to(here) else absolute)


@dataclass(frozen=True)
class Problem:
    """An error or a remark, with its place."""

    place: Place | None
    cause: Phrase

    def text(self, language: str = "en") -> str:
        cause = self.cause.text(language)
        return f"{self.place}: {cause}" if self.place else cause


class CalcError(Exception):
    """Bad input. Prints as `file:line: cause`, a line for each problem."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems
        self.language: str | None = None

    def __str__(self) -> str:
        lines = (problem.text(self.language or "en") for problem in self.problems)
        return "\n".join(dict.fromkeys(lines))

    def placed(self, place: Place | None) -> "CalcError":
        """The error, with this place for the problems that have none."""
        self.problems = tuple(p if p.place else replace(p, place=place) for p in self.problems)
        return self


def refusal(key: str, place: Place | None = None, /, **facts: object) -> CalcError:
    """An error with one problem, worded by the phrase `key`."""
    return CalcError(Problem(place, Phrase(key, facts)))


@contextmanager
def located(place: Place | None) -> Iterator[None]:
    """Gives a place to the problems raised inside that have none."""
    try:
        yield
    except CalcError as error:
        error.placed(place)
        raise


@contextmanager
def speaking(language: str | None) -> Iterator[None]:
    """Sets the language of the errors raised inside; the outermost setting wins."""
    try:
        yield
    except CalcError as error:
        error.language = language or error.language
        raise


class Problems(list[Problem]):
    """Gathers problems, so that one run reports all that it can find."""

    def add(self, key: str, place: Place | None, /, **facts: object) -> None:
        self.append(Problem(place, Phrase(key, facts)))

    @contextmanager
    def at(self, place: Place | None) -> Iterator[None]:
        """Gathers what is raised inside, with this place if it has none."""
        try:
            yield
        except CalcError as error:
            self.extend(error.placed(place).problems)

    def stop(self) -> None:
        """Raises them, each file's in the order of its lines."""
        if self:
            files = list(dict.fromkeys(p.place and p.place.file for p in self))
            order = {id(p): (files.index(p.place.file), p.place.line) for p in self if p.place}
            raise CalcError(*sorted(self, key=lambda problem: order.get(id(problem), (-1, 0))))


def nearest(name: str, known: Iterable[str]) -> Phrase | str:
    """A hint that names the closest known spelling, or nothing."""
    names = list(known)
    close = [other for other in names if other.casefold() == name.casefold()]
    close = close or difflib.get_close_matches(name, names[:5000], n=1, cutoff=0.6)
    return phrase("did_you_mean", name=close[0]) if close else ""
