"""A TOML file that knows the line of each of its keys."""

import re
import tomllib
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any

from calc.files.names import in_latin
from calc.problems import Place, refusal
from calc.project.toml_hints import toml_hint

_Key = tuple[str | int, ...]

_HEADER = re.compile(r"\s*(\[\[?)([^\]]+)\]")
_ASSIGNMENT = re.compile(r"""\s*((?:[\w.-]|"[^"]*"|'[^']*')+)\s*=""")
_SLIPS = re.compile(
    r"""(?P<string>"{3}.*?"{3}|'{3}.*?'{3}|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|\#[^\n]*)
      | (?<![^\s{,.])(?P<key>\w+)(?=[^\S\n]*=)
      | [\u00a0\u202f\u2009]""",
    re.VERBOSE | re.DOTALL,
)


@dataclass(frozen=True)
class Document:
    """A project file's text, with its data and the line of each key."""

    path: Path
    text: str

    @property
    def clean_text(self) -> str:
        """The text without pasted no-break spaces, and with quotes round a name such as Cyrillic В."""
        return _SLIPS.sub(_mended, self.text)

    def typed(self, key: str) -> str:
        """Returns the text of a top-level key, even if the file is not valid TOML."""
        match = re.search(rf"""^\s*{key}\s*=\s*["']([^"'\n]*)["']""", self.text, re.MULTILINE)
        return match[1] if match else ""

    @cached_property
    def data(self) -> dict[str, Any]:
        """The parsed TOML. A slip in it is refused with its line and a cure."""
        text = self.clean_text
        try:
            return tomllib.loads(text, parse_float=Decimal)
        except (ValueError, RecursionError) as error:
            found = re.search(r"line (\d+)", str(error))
            number = int(found[1]) if found else text.rstrip().count("\n") + 1
            hint = toml_hint(text.split("\n")[number - 1], str(error))
            raise refusal("bad_toml", Place(self.path, number), hint=hint) from None

    def place(self, *key: str | int) -> Place:
        """Returns the key's line, or that of the nearest table around it."""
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
                table = ()
                for part in _parts(header[2]):  # [case.rows] belongs to the last [[case]]
                    table = (*table, counts[table], part) if table in counts else (*table, part)
                lines.setdefault(table, number)
                if header[1] == "[[":
                    counts[table] = counts.get(table, -1) + 1
                    table = (*table, counts[table])
                    lines[table] = number
            elif assignment := _ASSIGNMENT.match(line):
                lines.setdefault((*table, *_parts(assignment[1])), number)
        return lines


def _mended(match: re.Match[str]) -> str:
    key = match["key"]
    if key and not key.isascii() and in_latin(key).isascii():
        return f'"{key}"'
    return match["string"] or key or " "


def _parts(dotted: str) -> _Key:
    return tuple(part.strip().strip("\"'") for part in dotted.split("."))
