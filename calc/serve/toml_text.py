"""Edits a TOML text in place. What an edit doesn't touch stays as it was typed."""

import re
import tomllib
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import tomlkit

from calc.serve.toml_lists import Item, WrittenList
from calc.serve.toml_spans import Key, Span, spans_of

_COMMENT_LINES = re.compile(r"(?:[ \t]*#.*\n)*")
_BLANK_LINES = re.compile(r"(?:[ \t]*\n)*")
_HEADER = re.compile(r"[ \t]*\[")


class TomlText:
    """A TOML text being edited. A comment belongs to the line that it ends, or to what is below it."""

    def __init__(self, text: str) -> None:
        self.text = text if text.endswith("\n") or not text else text + "\n"
        self.spans = spans_of(self.text)

    def put(self, values: Mapping[Key, object]) -> None:
        """Sets keys, and adds them or their tables if need be."""
        present = [key for key in values if key in self.spans]
        added = [key for key in values if key not in self.spans]
        for key in sorted(present, key=lambda key: -self.spans[key].value):
            span = self.spans[key]
            self._cut(span.value, span.end, self._respelled(key, values[key]))
        self.spans = spans_of(self.text)
        for key in added:
            self._add(key, values[key])

    def _add(self, key: Key, value: object) -> None:
        table, owner = key[:-1], self._owner(key)
        pair, holder = _pair(key[len(owner) :], value), self.spans.get(owner)
        lines = [self.spans[k] for k in self._members(owner) if k[: len(table)] == table]
        if holder and holder.kind != "header":
            self._set_pairs(owner, [*self._pairs(owner).values(), pair])
        elif holder and owner == table and (end := self._commented_out(holder, str(key[-1]))):
            self._splice(end, end, f"{pair}\n")
        elif lines or owner == table:
            last = lines[-1] if lines else holder
            end = self._line_end(last.end) if last else 0
            self._splice(end, end, f"{pair}\n")
        else:
            self._add_sections(self._end_of(owner), f"[{_dotted(table)}]", [{str(key[-1]): value}])

    def clear(self, key: Key) -> None:
        """Removes a key. One that has a comment becomes a comment itself, so that both stay clear."""
        span = self.spans[key]
        if span.kind == "inner":
            kept = [pair for other, pair in self._pairs(span.owner).items() if other != key]
            self._set_pairs(span.owner, kept)
            return
        start, end = self._line_start(span.start), self._line_end(span.end)
        left = ""
        if "#" in self.text[self._comments_above(start) : end]:
            left = "".join(f"# {line}\n" for line in self.text[start : end - 1].split("\n"))
            if _HEADER.match(self.text, self._past(_COMMENT_LINES, end)):
                left += "\n"  # or it would pass for the next table's comment
        self._splice(start, end, left)

    def insert(self, array: Key, index: int, tables: Sequence[Mapping[str, object]]) -> None:
        """Puts tables into an array of tables, before the one at `index`; adds the array if need be."""
        owner, header = self._owner(array), f"[[{_dotted(array)}]]"
        if array not in self.spans and owner and self.spans[owner].kind != "header":
            self._add(array, [])
        if span := self.spans.get(array):
            written = self._list(array)
            added = [Item(_inline(_pairs_of(table))) for table in tables]
            items = [*written.items[:index], *added, *written.items[index:]]
            self._splice(span.value, span.end, written.written(items))
        elif index:
            self._add_sections(self._section_end((*array, index - 1)), header, tables)
        elif (*array, 0) in self.spans:
            self._add_sections(self._section_start((*array, 0)), header, tables, after="\n")
        else:
            self._add_sections(self._end_of(owner), header, tables)

    def remove(self, array: Key, indices: Collection[int]) -> None:
        """Removes tables from an array of tables, with their own comments."""
        if span := self.spans.get(array):
            written = self._list(array)
            kept = [item for i, item in enumerate(written.items) if i not in indices]
            self._splice(span.value, span.end, written.written(kept))
            return
        gone = [(*array, index) for index in indices]
        headers = [key for key, span in self.spans.items() if span.kind == "header"]
        for key in reversed([key for key in headers if key[: len(array) + 1] in gone]):
            start, end = self._section_start(key), self._lines_end([key, *self._members(key)])
            if self.text.endswith("\n\n", 0, start):
                end = self._past(_BLANK_LINES, end)
                start -= end == len(self.text)
            self._cut(start, end, "")
        self.spans = spans_of(self.text)

    def as_array(self, key: Key) -> None:
        """Respells a lone table as an array of that one table."""
        span = self.spans[key]
        self._splice(span.value, span.end, f"[{self.text[span.value : span.end]}]")

    def _cut(self, start: int, end: int, text: str) -> None:
        """Only the spans before `start` stay true, so a run of cuts goes from the end backwards."""
        self.text = self.text[:start] + text + self.text[end:]

    def _splice(self, start: int, end: int, text: str) -> None:
        self._cut(start, end, text)
        self.spans = spans_of(self.text)

    def _owner(self, key: Key) -> Key:
        """The nearest table around the key that is written out, by a header or in braces."""
        return next((key[:n] for n in range(len(key) - 1, 0, -1) if key[:n] in self.spans), ())

    def _end_of(self, owner: Key) -> int:
        return self._section_end(owner) if owner else len(self.text)

    def _commented_out(self, header: Span, name: str) -> int | None:
        """The end of a line `# name = …` under this header: the key's description stands there."""
        pattern = re.compile(rf"^[ \t]*(?:#[ \t]*)?\[|^(# {re.escape(name)} =.*\n)", re.MULTILINE)
        match = pattern.search(self.text, header.end)
        if not (match and match[1]) or any(
            s.start < match.end() < s.end for s in self.spans.values()
        ):
            return None
        return match.end()

    def _members(self, owner: Key) -> dict[Key, Span]:
        return {k: s for k, s in self.spans.items() if s.owner == owner and s.kind != "header"}

    def _pairs(self, table: Key) -> dict[Key, str]:
        return {key: self.text[s.start : s.end] for key, s in self._members(table).items()}

    def _set_pairs(self, table: Key, pairs: list[str]) -> None:
        self._splice(self.spans[table].value, self.spans[table].end, _inline(pairs))

    def _list(self, key: Key) -> WrittenList:
        return WrittenList.read(self.text, self.spans[key], list(self._members(key).values()))

    def _respelled(self, key: Key, value: object) -> str:
        if self.text[self.spans[key].value] != "[":
            return _spelled(value)
        written = self._list(key)
        if written.indent is None and not isinstance(value, list):
            return _spelled(value)
        new = value if isinstance(value, list) else [value]
        old = [tomllib.loads(f"item = {item.text}")["item"] for item in written.items]
        return written.written(written.matched(old, new, list(map(_spelled, new))))

    def _add_sections(
        self, at: int, header: str, tables: Sequence[Mapping[str, object]], after: str = ""
    ) -> None:
        sections = ("".join(f"{line}\n" for line in (header, *_pairs_of(t))) for t in tables)
        gap = "" if self.text.endswith("\n\n", 0, at) or not at else "\n"
        self._splice(at, at, gap + "\n".join(sections) + after)

    def _section_start(self, table: Key) -> int:
        return self._comments_above(self._line_start(self.spans[table].start))

    def _section_end(self, table: Key) -> int:
        return self._lines_end([key for key in self.spans if key[: len(table)] == table])

    def _lines_end(self, keys: Sequence[Key]) -> int:
        """After the last key, and the comments that follow it but don't head the next table."""
        end = self._line_end(max(self.spans[key].end for key in keys))
        after = self._past(_COMMENT_LINES, end)
        return end if _HEADER.match(self.text, after) else after

    def _comments_above(self, line: int) -> int:
        """Where the comment lines right above a line start."""
        floor = max((span.end for span in self.spans.values() if span.end <= line), default=0)
        while (above := self._line_start(max(line - 1, 0))) >= floor and above < line:
            if not self.text[above:line].lstrip().startswith("#"):
                break
            line = above
        return line

    def _past(self, pattern: re.Pattern[str], at: int) -> int:
        match = pattern.match(self.text, at)
        return match.end() if match else at

    def _line_start(self, at: int) -> int:
        return self.text.rfind("\n", 0, at) + 1

    def _line_end(self, at: int) -> int:
        return self.text.index("\n", at) + 1


def _spelled(value: Any) -> str:
    return str(tomlkit.item(value).as_string())


def _dotted(key: Key) -> str:
    return ".".join(tomlkit.key(part).as_string() for part in key if isinstance(part, str))


def _pair(key: Key, value: object) -> str:
    return f"{_dotted(key)} = {_spelled(value)}"


def _pairs_of(table: Mapping[str, object]) -> list[str]:
    return [_pair((name,), value) for name, value in table.items()]


def _inline(pairs: list[str]) -> str:
    return f"{{ {', '.join(pairs)} }}" if pairs else "{}"
