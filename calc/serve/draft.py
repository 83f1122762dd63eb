"""A project file with the form's edits, its comments kept."""

import hashlib
import tomllib
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import tomlkit
from pydantic import BaseModel

from calc.files.output import write_files
from calc.files.text import read_bytes, read_text
from calc.problems import Place, refusal
from calc.project.document import Document
from calc.project.keys import text_of


class CaseEdit(BaseModel):
    origin: int | None  # its index in the file; None for a new one
    name: str
    inputs: dict[str, str]

    def texts(self) -> dict[str, str]:
        return {"name": self.name, **self.inputs}


class Edits(BaseModel):
    """The whole form. An empty text leaves an input out, and `;` parts a list."""

    revision: str
    inputs: dict[str, str]
    cases: list[CaseEdit]


@dataclass(frozen=True)
class Draft:
    path: Path
    text: str
    revision: str
    line_break: str

    @classmethod
    def read(cls, path: Path) -> "Draft":
        """A method served on its own has no file of inputs."""
        data = read_bytes(path) if path.suffix != ".md" else b""
        text = read_text(path) if data else ""
        return cls(path, text, hashlib.sha256(data).hexdigest(), "\r\n" if b"\r" in data else "\n")

    def edits(self) -> Edits:
        data = Document(self.path, self.text).data
        tables = [table for table in data.get("case", []) if isinstance(table, dict)]
        cases = [
            CaseEdit(origin=i, name=_text(t.get("name", "")), inputs=_texts(t, "name"))
            for i, t in enumerate(tables)
        ]
        return Edits(revision=self.revision, inputs=_texts(data.get("inputs", {})), cases=cases)

    def edited(self, edits: Edits) -> str:
        saved = self.edits()
        if edits == saved:
            return self.text
        document = tomlkit.parse(Document(self.path, self.text).clean_text)
        _update(document.setdefault("inputs", tomlkit.table()), saved.inputs, edits.inputs)
        tables = document.get("case", tomlkit.aot())
        _update_cases(tables, saved.cases, edits.cases)
        if tables and "case" not in document:
            document["case"] = tables
        return tomlkit.dumps(document)

    def save(self, text: str) -> None:
        if Draft.read(self.path).revision != self.revision:
            raise refusal("changed_on_disk", Place(self.path))
        write_files({self.path.resolve(): text.replace("\n", self.line_break).encode()})


def _text(value: object) -> str:
    if isinstance(value, list):
        return "; ".join(map(_text, value))
    return text_of("", value) if isinstance(value, str | int | Decimal) else str(value)


def _texts(table: object, without: str = "") -> dict[str, str]:
    return (
        {key: _text(value) for key, value in table.items() if key != without}
        if isinstance(table, dict)
        else {}
    )


def _update_cases(tables: Any, saved: list[CaseEdit], edited: list[CaseEdit]) -> None:
    kept = {case.origin: case for case in edited}
    for old in reversed(saved):
        if old.origin in kept:
            _update(tables[old.origin], old.texts(), kept[old.origin].texts())
        else:
            del tables[old.origin]
    for case in edited:
        if case.origin is None:
            tables.append({key: _value(key, text) for key, text in case.texts().items() if text})


def _update(table: Any, old: dict[str, str], new: dict[str, str]) -> None:
    """Touches only what changed, so the rest keeps its spelling."""
    for key in old | new:
        if new.get(key, "") == old.get(key, ""):
            continue
        if new.get(key):
            table[key] = _value(key, new[key])
            continue
        comment = getattr(getattr(table.item(key), "trivia", None), "comment", "")
        del table[key]
        if comment:
            table.add(tomlkit.comment(f"{key}: {comment.lstrip('# ')}"))


def _value(key: str, text: str) -> object:
    if key == "name":
        return text
    if ";" in text:
        return [_value(key, part.strip()) for part in text.split(";") if part.strip()]
    try:
        plain = tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text
    return plain if isinstance(plain, int | float) and str(plain).lower() == text else text
