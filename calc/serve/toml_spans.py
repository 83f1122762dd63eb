"""Finds where each table, key and list item of a valid TOML text stands.

tomlkit can't serve: it counts the comment above a table as the end of the table before.
"""

import re
import tomllib
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

Key = tuple[str | int, ...]

_STRING = r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*\''''
_NAME = re.compile(rf"""(?:{_STRING}|[^"'=\]])+""", re.DOTALL)
_SCALAR = re.compile(rf"{_STRING}|[^,\]}}#\n]*[^,\]}}#\s]", re.DOTALL)
_GAP = re.compile(r"(?:[\s,]|#[^\n]*)*")


@dataclass(frozen=True)
class Span:
    """Offsets in the text. A table's span is its header; `value` is where a key's value starts."""

    kind: Literal["header", "line", "inner"]
    start: int
    value: int
    end: int
    owner: Key = ()  # the header, inline table or list that it is written in


def spans_of(text: str) -> dict[Key, Span]:
    """The span of everything in the text, by its path: `("case", 0, "B")`."""
    return _Scanner(text).document()


@lru_cache(maxsize=4096)
def _key_of(written: str) -> Key:
    nested: Any = tomllib.loads(f"{written} = 0")
    parts = []
    while nested:
        ((part, nested),) = nested.items()
        parts.append(part)
    return tuple(parts)


class _Scanner:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self.spans: dict[Key, Span] = {}
        self.counts: Counter[Key] = Counter()

    def document(self) -> dict[Key, Span]:
        table: Key = ()
        while sign := self._next_sign():
            if sign == "[":
                table = self._header()
            else:
                self._pair(table, "line")
        return self.spans

    def _take(self, pattern: re.Pattern[str]) -> str:
        match = pattern.match(self.text, self.at)
        assert match
        self.at = match.end()
        return match[0]

    def _next_sign(self) -> str:
        self._take(_GAP)
        return self.text[self.at : self.at + 1]

    def _header(self) -> Key:
        start, brackets = self.at, 2 if self.text.startswith("[[", self.at) else 1
        self.at += brackets
        *parents, name = _key_of(self._take(_NAME))
        key: Key = ()
        for parent in parents:  # [case.rows] belongs to the last [[case]]
            key = (*key, parent)
            key = (*key, self.counts[key] - 1) if key in self.counts else key
        key = (*key, name)
        self.at += brackets
        if brackets == 2:
            self.counts[key] += 1
            key = (*key, self.counts[key] - 1)
        self.spans[key] = Span("header", start, start, self.at)
        return key

    def _pair(self, table: Key, kind: Literal["line", "inner"]) -> None:
        start, name = self.at, _key_of(self._take(_NAME))
        self.at += len("=")
        self._value(table, name, kind, start)

    def _value(self, owner: Key, name: Key, kind: Literal["line", "inner"], start: int) -> None:
        key = (*owner, *name)
        opening, value = self._next_sign(), self.at
        if opening in "[{":
            self.at += 1
            self._members(key, opening)
            self.at += 1
        else:
            self._take(_SCALAR)
        self.spans[key] = Span(kind, start, value, self.at, owner)

    def _members(self, key: Key, opening: str) -> None:
        index = 0
        while self._next_sign() not in "]}":
            if opening == "{":
                self._pair(key, "inner")
            else:
                self._value(key, (index,), "inner", self.at)
            index += 1
