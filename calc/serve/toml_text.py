"""Edits a TOML text in place. What an edit doesn't touch stays as it was typed."""

import re
import tomllib
from collections.abc import Mapping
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

    def put(self, table: Key, name: str, value: object) -> None:
        """Sets a key, and adds it or its table if need be."""
        key = (*table, name)
        if span := self.spans.get(key):
            self._splice(span.value, span.end, self._respelled(key, value))
        elif (holder := self.spans.get(table)) and holder.kind != "header":
            self._set_pairs(table, [*self._pairs(table).values(), _pair(name, value)])
        elif holder and (end := self._commented_out(holder, name)):
            self._splice(end, end, f"{_pair(name, value)}\n")
        elif members := [self.spans[k] for k in self._under(table)] or (holder and [holder]):
            end = self._line_end(max(member.end for member in members))
            dotted = "" if holder else f"{table[0]}."
            self._splice(end, end, f"{dotted}{_pair(name, value)}\n")
        else:
            self._add_section(len(self.text), f"[{table[0]}]", {name: value})

    def clear(self, table: Key, name: str) -> None:
        """Removes a key. One that has a comment becomes a comment itself, so that both stay clear."""
        key = (*table, name)
        span = self.spans[key]
        if span.kind == "inner":
            self._set_pairs(table, [pair for k, pair in self._pairs(table).items() if k != key])
            return
        start, end = self._line_start(span.start), self._line_end(span.end)
        left = ""
        if "#" in self.text[self._comments_above(start) : end]:
            left = "".join(f"# {line}\n" for line in self.text[start : end - 1].split("\n"))
            if _HEADER.match(self.text, self._past(_COMMENT_LINES, end)):
                left += "\n"  # or it would pass for the next table's comment
        self._splice(start, end, left)

    def append(self, array: str, values: Mapping[str, object]) -> None:
        """Adds a table to the end of an array of tables."""
        if span := self.spans.get((array,)):
            written = self._list((array,))
            added = Item(_inline([_pair(*pair) for pair in values.items()]))
            self._splice(span.value, span.end, written.written([*written.items, added]))
            return
        tables = self._under((array,))
        end = self._section_end(tables[-1][:2]) if tables else len(self.text)
        self._add_section(end, f"[[{array}]]", values)

    def remove(self, array: str, index: int) -> None:
        """Removes a table from an array of tables, with its own comments."""
        if span := self.spans.get((array,)):
            written = self._list((array,))
            kept = written.items[:index] + written.items[index + 1 :]
            self._splice(span.value, span.end, written.written(kept))
            return
        start = self._comments_above(self._line_start(self.spans[array, index].start))
        end = self._section_end((array, index))
        if self.text.endswith("\n\n", 0, start):
            end = self._past(_BLANK_LINES, end)
            start -= end == len(self.text)
        self._splice(start, end, "")

    def _splice(self, start: int, end: int, text: str) -> None:
        self.text = self.text[:start] + text + self.text[end:]
        self.spans = spans_of(self.text)

    def _commented_out(self, header: Span, name: str) -> int | None:
        """The end of a line `# name = …` under this header: the key's description stands there."""
        pattern = re.compile(rf"^[ \t]*(?:#[ \t]*)?\[|^(# {re.escape(name)} =.*\n)", re.MULTILINE)
        match = pattern.search(self.text, header.end)
        if not (match and match[1]) or any(
            s.start < match.end() < s.end for s in self.spans.values()
        ):
            return None
        return match.end()

    def _under(self, key: Key) -> list[Key]:
        return [other for other in self.spans if other[: len(key)] == key and other != key]

    def _members(self, key: Key) -> dict[Key, Span]:
        return {k: self.spans[k] for k in self._under(key) if len(k) == len(key) + 1}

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

    def _add_section(self, at: int, header: str, values: Mapping[str, object]) -> None:
        lines = [header, *(_pair(*pair) for pair in values.items())]
        gap = "" if self.text.endswith("\n\n", 0, at) or not at else "\n"
        self._splice(at, at, gap + "".join(f"{line}\n" for line in lines))

    def _section_end(self, table: Key) -> int:
        """After its last key, and the comments that follow it but don't head the next table."""
        end = self._line_end(max(self.spans[key].end for key in (table, *self._under(table))))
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


def _pair(name: str, value: object) -> str:
    return f"{tomlkit.key(name).as_string()} = {_spelled(value)}"


def _inline(pairs: list[str]) -> str:
    return f"{{ {', '.join(pairs)} }}" if pairs else "{}"
