"""The Markdown that Sphinx reads: the method's lines that apply, each knowing where it came from."""

import re
from bisect import bisect
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from calc.engine.arrays import EVERYWHERE, cells_where, projected
from calc.language.analysis.mentions import check_mentions
from calc.language.model import Block, Condition, Method, SourceLine
from calc.language.syntax.markdown import PageReader
from calc.note.note import Note
from calc.problems import Place, Problems

_CHAPTER = re.compile(r"#\s+(.*)")
_SILENT = ("sources", "proviso")  # they print nothing where they stand


@dataclass
class Page:
    note: Note
    lines: list[SourceLine] = field(default_factory=list)
    roles: dict[int, str] = field(default_factory=dict)  # by first line: preface or appendix
    is_whole_note: bool = False
    is_report: bool = False  # a review's few pages need no title page or contents
    rendered: set[Block] = field(default_factory=set)
    anchors: set[str] = field(default_factory=set)

    @cached_property
    def _chapters(self) -> list[int]:
        return [index for index, line in enumerate(self.lines) if line.text.startswith("# ")]

    def chapter_at(self, index: int) -> int:
        return bisect(self._chapters, index)

    def source(self) -> str:
        """A directive's argument is its line's index, by which it finds what the engine read."""
        return "".join(
            f"{line.text} {i}\n" if line.block else f"{line.text}\n"
            for i, line in enumerate(self.lines)
        )

    def block_at(self, index: str) -> Block | None:
        is_ours = index.isdecimal() and int(index) < len(self.lines)
        return self.lines[int(index)].block if is_ours else None

    def line(self, number: int | None) -> SourceLine:
        lines = self.lines or [SourceLine("", Place(self.note.method.path))]
        return lines[min(max(number or 1, 1), len(lines)) - 1]

    def place(self, number: int | None) -> Place:
        return self.line(number).place

    def role_at(self, number: int | None) -> str:
        starts = [start for start in self.roles if start <= (number or 0)]
        return self.roles[max(starts)] if starts else ""

    def add(self, lines: list[SourceLine], role: str = "", heading: str = "") -> None:
        """`heading` opens lines that have none of their own."""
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

    def title(self) -> str:
        method = self.note.method
        lines = method.pages.get(method.path, ())
        chapters = [match[1] for line in lines if (match := _CHAPTER.fullmatch(line.text))]
        fallback = chapters[0] if len(chapters) == 1 else self.note.say("calculation")
        return self.note.project.title.get("name") or method.title or fallback


def hosted_page(note: Note, path: Path) -> Page:
    return Page(note, _applying(note, path))


def whole_note(note: Note) -> Page:
    page = Page(note, is_whole_note=True)
    project, lines = note.project, _applying(note, note.method.path)
    if project.preface:
        page.add(_own_text(note, project.preface), "preface", note.say("preface"))
    if note.result.checks and not note.blocks("conclusion"):
        block = Block("conclusion", "", {}, [], Place(note.method.path), ())
        page.add(_fence(block), "", note.say("conclusion"))
    page.add(lines, "", note.say("calculation"))
    for path in project.appendices:
        page.add(_own_text(note, path), "appendix", path.stem)
    return page


def _fence(block: Block) -> list[SourceLine]:
    """The lines of a directive that the author didn't write."""
    opening = SourceLine(f"```{{{block.directive}}}", block.place, block.conditions, block)
    return [opening, replace(opening, text="```", block=None)]


def _applying(note: Note, path: Path) -> list[SourceLine]:
    """Prose that holds for only some cases gets a `{when}` before it, which names them."""
    lines: list[SourceLine] = []
    named = ""
    for line in note.method.pages[path]:
        if not note.result.applies(line.conditions):
            continue
        if line.text.startswith("# "):
            named = ""
        elif line.text[:1].isalpha() and not (lines and lines[-1].text.strip()):
            cases = _some_cases(note, line.conditions) if line.conditions else ""
            if cases and cases != named:
                lines += _fence(Block("when", cases, {}, [], line.place, line.conditions))
            named = cases
        lines.append(line)
    return lines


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


def _own_text(note: Note, path: Path) -> list[SourceLine]:
    """A project's text may quote the calculation, but not add to it."""
    method = note.method
    text = Method(path.stem, path.resolve(), method.roots)
    text.definitions, text.sources = method.definitions, method.sources
    problems = Problems()
    lines = PageReader(text, problems).page(text.path, Place(note.project.path))
    guarded = [line.conditions[0].place for line in lines if line.conditions]
    for place in [*(block.place for block in text.blocks), *guarded[:1]]:
        problems.add("directive_in_own_text", place)
    problems.stop()
    check_mentions(text, problems)
    problems.stop()
    note.cited_formulas.update(
        mention.name for mention in text.mentions if mention.role == "formula"
    )
    return lines
