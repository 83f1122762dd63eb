"""A TOML file that knows the line of each of its keys."""

import re
import tomllib
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any

from calc.problems import Place, refusal
from calc.wording import Phrase, phrase

_Key = tuple[str | int, ...]

_HEADER = re.compile(r"\s*(\[\[?)([^\]]+)\]")
_ASSIGNMENT = re.compile(r"""\s*((?:[\w.-]|"[^"]*"|'[^']*')+)\s*=""")
_ODD_SPACES = re.compile(r"""("(?:[^"\\\n]|\\.)*"|'[^'\n]*')|[\u00a0\u202f\u2009]""")


@dataclass(frozen=True)
class Document:
    path: Path
    text: str

    @property
    def clean_text(self) -> str:
        """Without the no-break spaces that a paste leaves outside the quotes."""
        return _ODD_SPACES.sub(lambda match: match[1] or " ", self.text)

    @cached_property
    def data(self) -> dict[str, Any]:
        text = self.clean_text
        try:
            return tomllib.loads(text, parse_float=Decimal)
        except (ValueError, RecursionError) as error:
            found = re.search(r"line (\d+)", str(error))
            number = int(found[1]) if found else text.rstrip().count("\n") + 1
            hint = _hint(text.split("\n")[number - 1], str(error))
            raise refusal("bad_toml", Place(self.path, number), hint=hint) from None

    def place(self, *key: str | int) -> Place:
        """The key's line, or that of the nearest table around it."""
        while key and key not in self._lines:
            key = key[:-1]
        return Place(self.path, self._lines.get(key, 1))

    @cached_property
    def _lines(self) -> dict[_Key, int]:
        lines: dict[_Key, int] = {}
        counts: dict[_Key, int] = {}
        table: _Key = ()
        for number, line in enumerate(self.text.split("\n"), start=1):
            if header := _HEADER.match(line):
                table = _parts(header[2])
                lines.setdefault(table, number)
                if header[1] == "[[":
                    counts[table] = counts.get(table, -1) + 1
                    table = (*table, counts[table])
                    lines[table] = number
            elif assignment := _ASSIGNMENT.match(line):
                lines.setdefault((*table, *_parts(assignment[1])), number)
        return lines


def _parts(dotted: str) -> _Key:
    return tuple(part.strip().strip("\"'") for part in dotted.split("."))


def _hint(line: str, reason: str) -> Phrase:
    key, equals, value = (part.strip() for part in line.partition("#")[0].partition("="))
    if "overwrite" in reason or "twice" in reason:
        return phrase("toml_repeated", name=key)
    if "\\" in value:
        return phrase("toml_backslash")
    if equals and not key.isascii() and key[0] not in "\"'":
        return phrase("toml_quote_key", name=key)
    if equals and value and value[0] not in "\"'[{":
        return phrase("toml_quote_value", name=key, value=value.strip("«»“”„"))
    return phrase("toml_reason", reason=reason)
