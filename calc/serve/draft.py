"""A project file with the form's edits, its comments kept."""

import hashlib
import re
import tomllib
import unicodedata
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from calc.files.output import replace_files
from calc.files.text import read_bytes, read_text
from calc.language.model import Method
from calc.limits import within
from calc.problems import CalcError, Place, refusal
from calc.project.document import Document
from calc.project.entries import input_meant
from calc.project.keys import text_of
from calc.serve.toml_spans import Key
from calc.serve.toml_text import TomlText


class CaseEdit(BaseModel):
    """One case as the form has it."""

    origin: int | None  # its index in the file; None for a new one
    name: str
    inputs: dict[str, str]

    def texts(self) -> dict[str, str]:
        """Returns its name and its inputs as one table."""
        return {"name": self.name, **self.inputs}


class Edits(BaseModel):
    """The whole form. An empty text leaves an input out, and `;` parts a list."""

    revision: str
    inputs: dict[str, str]
    cases: list[CaseEdit]


@dataclass(frozen=True)
class Draft:
    """One revision of a project file."""

    path: Path
    method: Method
    text: str
    revision: str
    line_break: str

    @classmethod
    def read(cls, path: Path, method: Method) -> "Draft":
        """Reads the file. A method served on its own has no inputs to read."""
        data = read_bytes(path) if path.suffix != ".md" else b""
        text = read_text(path) if data else ""
        return cls(
            path, method, text, hashlib.sha256(data).hexdigest(), "\r\n" if b"\r" in data else "\n"
        )

    def edits(self) -> Edits:
        """Returns what the form shows for the file as it is."""
        data = Document(self.path, self.text).data
        tables = [table for table in data.get("case", []) if isinstance(table, dict)]
        cases = [
            CaseEdit(origin=i, name=_text(t.get("name", "")), inputs=self._texts(t, "name"))
            for i, t in enumerate(tables)
        ]
        return Edits(
            revision=self.revision, inputs=self._texts(data.get("inputs", {})), cases=cases
        )

    def edited(self, edits: Edits) -> str:
        """The file's text with the edits made. Refuses a text that doesn't read back as they say."""
        saved = self.edits()
        if edits == saved:
            return self.text
        try:
            toml = TomlText(Document(self.path, self.text).clean_text)
            self._update(toml, ("inputs",), saved.inputs, edits.inputs)
            self._update_cases(toml, saved.cases, edits.cases)
            text = unicodedata.normalize("NFC", toml.text.encode().decode())  # as it will be read
            if _meaning(replace(self, text=text).edits()) == _meaning(edits):
                return text
        except (CalcError, ValueError, LookupError):
            pass
        raise refusal("edit_not_kept", Place(self.path))

    def _texts(self, table: Any, without: str = "") -> dict[str, str]:
        keys = keys_by_field(table, self.method)
        return {field: _text(table[key]) for field, key in keys.items() if key != without}

    def _update_cases(self, toml: TomlText, saved: list[CaseEdit], edited: list[CaseEdit]) -> None:
        kept = {case.origin: case for case in edited}
        for index, old in reversed(list(enumerate(saved))):
            if index in kept:
                self._update(toml, ("case", index), old.texts(), kept[index].texts())
            else:
                toml.remove("case", index)
        for case in edited:
            if case.origin is None:
                texts = case.texts().items()
                toml.append("case", {key: _value(key, text) for key, text in texts if _parts(text)})

    def _update(self, toml: TomlText, table: Key, old: dict[str, str], new: dict[str, str]) -> None:
        """Touches only what changed, so the rest keeps its spelling."""
        holder: Any = tomllib.loads(toml.text)
        for part in table:
            holder = holder[part] if isinstance(part, int) else holder.get(part, {})
        keys = keys_by_field(holder, self.method)
        for key in old | new:
            text = new.get(key, "")
            if text == old.get(key, ""):
                continue
            if _parts(text):
                toml.put(table, keys.get(key, key), _value(key, text))
            elif key in old:
                toml.clear(table, keys[key])

    def save(self, text: str) -> None:
        """Replaces the file, unless it has changed since it was read."""
        if Draft.read(self.path, self.method).revision != self.revision:
            raise refusal("changed_on_disk", Place(self.path))
        data = text.replace("\n", self.line_break).encode()
        within("file_bytes", len(data), Place(self.path))
        replace_files({self.path.resolve(): data})


def keys_by_field(table: object, method: Method) -> dict[str, str]:
    """Returns a table's keys by the field that each fills: a Cyrillic В fills B, unless B is there too."""
    keys = list(table) if isinstance(table, dict) else []
    found: dict[str, str] = {}
    for key in keys:
        meant = input_meant(method, key)
        found[key if meant in keys or meant in found else meant] = key
    return found


def _meaning(edits: Edits) -> list[dict[str, list[str]]]:
    """What the form says, without the spelling that a save may change."""
    cases = sorted(edits.cases, key=lambda case: (case.origin is None, case.origin))
    return [
        {key: parts for key, text in table.items() if (parts := _parts(text))}
        for table in (edits.inputs, *(case.texts() for case in cases))
    ]


def _parts(text: str) -> list[str]:
    parts = (part.strip() for part in unicodedata.normalize("NFC", text).split(";"))
    return [part for part in parts if part]


def _text(value: object) -> str:
    if isinstance(value, list):
        return "; ".join(map(_text, value))
    return text_of("", value) if isinstance(value, str | int | Decimal) else str(value)


def _value(key: str, text: str) -> object:
    if key == "name":
        return text
    if ";" in text:
        return [_value(key, part) for part in _parts(text)]
    try:
        plain = tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text
    is_plain = isinstance(plain, int | float) and str(plain).lower() == text
    return plain if is_plain and re.fullmatch(r"[-\d.]+|true|false", text) else text
