"""The Markdown that Sphinx reads: the method's lines that apply, each knowing where it came from."""

import re
from bisect import bisect
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from pathlib import Path

from docutils import nodes as docutils

from calc.engine.arrays import EVERYWHERE, cells_where, projected
from calc.language.model import Block, Condition, Mention, Scope, SourceLine
from calc.language.own_text import read_own_text
from calc.note.chapter import Chapter
from calc.note.headings import plain_markdown
from calc.note.labels import respelt
from calc.note.manuscript import Manuscript
from calc.note.note import Note
from calc.problems import Place

_CHAPTER = re.compile(r"#\s+(.*)")
_HEADING = re.compile("#+ ")
_FENCE = re.compile("```|:::|~~~")
_SILENT = ("sources", "proviso")  # they print nothing where they stand


@dataclass
class Page:
    """The lines of one Sphinx document, and how far their reading has come."""

    note: Note
    lines: list[SourceLine] = field(default_factory=list)
    roles: dict[int, str] = field(default_factory=dict)  # by first line: preface or appendix
    is_whole_note: bool = False
    mentions: list[Mention] = field(default_factory=list)  # in the project's own texts
    _taken: set[Block] = field(default_factory=set)
    _chapters: dict[int, Chapter] = field(default_factory=dict)

    @cached_property
    def _headings(self) -> list[int]:
        return [index for index, line in enumerate(self.lines) if line.text.startswith("# ")]

    def chapter_at(self, index: int) -> Chapter:
        """Returns the chapter that holds the line with this index."""
        number = bisect(self._headings, index)
        if number not in self._chapters:
            start, end = [0, *self._headings, len(self.lines)][number : number + 2]
            self._chapters[number] = Chapter(self.note, self.lines[start:end], self.mentions)
        return self._chapters[number]

    def source(self) -> str:
        """Returns the Markdown, in which a directive's argument is its line's index."""
        texts = [f"{one.text} {i}" if one.block else one.text for i, one in enumerate(self.lines)]
        return "".join(f"{text}\n" for text in (respelt(texts) if self.is_whole_note else texts))

    def take_block(self, index: str) -> Block | None:
        """Hands out the block that a directive's argument stands for, only once."""
        is_ours = index.isdecimal() and int(index) < len(self.lines)
        block = self.lines[int(index)].block if is_ours else None
        if block is None or block in self._taken:
            return None
        self._taken.add(block)
        return block

    def blocks_left(self) -> list[Block]:
        """Returns the blocks that no directive has taken."""
        return [line.block for line in self.lines if line.block and line.block not in self._taken]

    def line(self, number: int | None) -> SourceLine:
        """Returns the line with this number, counted from 1, or the nearest one."""
        lines = self.lines or [SourceLine("", Place(self.note.method.path))]
        return lines[min(max(number or 1, 1), len(lines)) - 1]

    def place(self, number: int | None) -> Place:
        """Returns where the line with this number came from."""
        return self.line(number).place

    def role_at(self, number: int | None) -> str:
        """Returns `preface`, `appendix` or nothing for a line's number."""
        starts = [start for start in self.roles if start <= (number or 0)]
        return self.roles[max(starts)] if starts else ""

    def add(self, lines: list[SourceLine], role: str = "", heading: str = "") -> None:
        """Appends lines, under `heading` if they have none of their own."""
        if not lines:
            return
        self.roles[len(self.lines) + 1] = role
        silent = {line.place for line in lines if line.block and line.block.directive in _SILENT}
        printed = (line for line in lines if line.text.strip() and line.place not in silent)
        first = next((line for line in printed if line.text[0] not in "(%"), lines[0])
        opening = [f"# {heading}", ""] if heading and not first.text.startswith("# ") else []
        self.lines += [
            *(SourceLine(text, first.place) for text in opening),
            *lines,
            SourceLine("", lines[-1].place),
        ]

    def add_own_text(self, path: Path, role: str, heading: str) -> None:
        """Appends a project's preface or appendix."""
        lines, mentions = read_own_text(self.note.method, path, Place(self.note.project.path))
        self.mentions += mentions
        self.add(lines, role, heading)

    def manuscript(self, tree: docutils.Element) -> Manuscript:
        """Returns the doctree that was read from this page, ready for a format."""
        project = self.note.project
        return Manuscript(
            tree,
            project.language,
            self._title,
            project.title,
            project.frame,
            self._places,
            self.note,
            cover=self.has_cover,
        )

    @property
    def has_cover(self) -> bool:
        """Whether the note has a title page and contents."""
        project = self.note.project
        return project.method.cover if project.cover is None else project.cover

    @cached_property
    def _places(self) -> list[Place]:
        return [line.place for line in self.lines]

    @cached_property
    def _title(self) -> str:
        method = self.note.method
        lines = method.pages.get(method.path, ())
        chapters = [match[1] for line in lines if (match := _CHAPTER.fullmatch(line.text))]
        fallback = chapters[0] if len(chapters) == 1 else self.note.say("calculation")
        return self.note.project.title.get("name") or plain_markdown(method.title or fallback)


def hosted_page(note: Note, path: Path) -> Page:
    """Returns one page of somebody's own Sphinx project."""
    return Page(note, _applying(note, path))


def whole_note(note: Note) -> Page:
    """Returns a project's note as one page: preface, conclusion, method, appendices."""
    page = Page(note, is_whole_note=True)
    project, lines = note.project, _applying(note, note.method.path)
    if project.preface:
        page.add_own_text(project.preface, "preface", note.say("preface"))
    if note.result.checks and not note.shown.blocks("conclusion"):
        block = Block("conclusion", "", {}, [], Place(note.method.path), ())
        page.add(_fence(block), "", note.say("conclusion"))
    page.add(lines, "", note.say("calculation"))
    for path in project.appendices:
        page.add_own_text(path, "appendix", path.stem)
    return page


def _fence(block: Block) -> list[SourceLine]:
    """The lines of a directive that the author didn't write."""
    opening = SourceLine(f"```{{{block.directive}}}", block.place, block.conditions, block)
    return [opening, replace(opening, text="```", block=None)]


def _applying(note: Note, path: Path) -> list[SourceLine]:
    """Prose that holds for only some cases gets a `{when}` that names them, and so does what follows."""
    lines: list[SourceLine] = []
    named: str | None = None  # until a section's first `{when}`
    applying = (
        line
        for line in note.method.pages[path]
        if all(map(note.result.applies, (line.conditions, *line.printed_if)))
    )
    for line in _told_once(applying):
        opens_prose = line.text[:1].isalpha() and not (lines and lines[-1].text.strip())
        opens_block = line.block and not line.text[:1].isspace()
        if _HEADING.match(line.text):
            named = None
        elif opens_prose or (opens_block and named is not None):
            cases = _some_cases(note, line.conditions) if line.conditions else ""
            if cases != (named or ""):
                lines += _fence(Block("when", cases, {}, [], line.place, line.conditions))
                named = cases
        lines.append(line)
    return lines


def _told_once(lines: Iterable[SourceLine]) -> Iterator[SourceLine]:
    """A chapter used again leaves out its prose, but for the paragraphs that quote its own values."""
    first: dict[Place, Scope] = {}
    for is_prose, run in groupby(lines, lambda line: line.is_prose and bool(line.text.strip())):
        paragraph = list(run)
        text, scope = "\n".join(line.text for line in paragraph), paragraph[0].scope
        is_repeated = is_prose and first.setdefault(paragraph[0].place, scope) is not scope
        if not (is_repeated and scope.prefix) or ("{val}" in text and not _FENCE.search(text)):
            yield from paragraph


def _some_cases(note: Note, conditions: tuple[Condition, ...]) -> str:
    """The project's cases in which the conditions hold, or nothing if that is all of them."""
    result = note.result
    holds = result.evaluation.holds(conditions)[0]
    own = result.space.positions("method")
    shape = tuple(1 if position in own else size for position, size in enumerate(holds.shape))
    chosen, existing = (projected(mask & result.domain, shape) for mask in (holds, EVERYWHERE))
    if (chosen == existing).all():
        return ""
    groups = {cell: bool(chosen[cell]) for cell in cells_where(existing, len(shape))}
    positions = note.cases.distinguishing(groups, [p for p, size in enumerate(shape) if size > 1])
    return "; ".join(
        dict.fromkeys(note.cases.label(positions, cell) for cell, kept in groups.items() if kept)
    )
