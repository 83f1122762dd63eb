"""A project's data as the form's texts, and those texts as TOML values."""

import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import Any

from calc.files.names import name_meant
from calc.files.text import without_invisible
from calc.language.model import Method
from calc.language.tables import column_meant
from calc.project.entries import input_meant
from calc.project.keys import text_of
from calc.project.rows import rows_named
from calc.serve.edits import CaseEdit, Edits, RowEdit, Tables, Texts
from calc.serve.toml_spans import Key

SETTINGS = ("units", "language", "frame", "cover", "detail", "digits", "cases")


@dataclass
class Section:
    """One table of the file: its values, and the tables of rows that it holds, by the form's names."""

    values: dict[str, Any] = field(default_factory=dict)
    keys: dict[str, Key] = field(default_factory=dict)  # where each value stands in the file

    def texts(self) -> Texts:
        """Returns each value as its box shows it."""
        return {name: _text(value) for name, value in self.values.items()}


class Contents:
    """Finds what the form edits in a project's data, however its keys are spelt."""

    def __init__(self, data: Mapping[str, Any], method: Method) -> None:
        self.data, self.method = data, method

    def at(self, key: Key) -> Any:
        """Returns the data under this key, or None."""
        found: Any = self.data
        for part in key:
            is_there = part in found if isinstance(found, dict) else isinstance(found, list)
            found = found[part] if is_there else None
        return found

    def inputs(self, table: Key) -> Section:
        """Returns the inputs of `[inputs]` or of a case, or their origins. A Cyrillic В fills B."""
        section = self._section(table, partial(input_meant, self.method))
        if table[0] == "case" and isinstance(section.values.get("rows"), dict):
            del section.values["rows"], section.keys["rows"]
        return section

    def plain(self, table: Key) -> Section:
        """Returns a table whose keys have one spelling: the title, or a list of tables of rows."""
        return self._section(table, str)

    def settings(self) -> Section:
        """Returns the top-level keys that the form shows."""
        names = [name for name in SETTINGS if name in self.data]
        return Section({name: self.data[name] for name in names}, {name: (name,) for name in names})

    def row(self, name: str, table: Key) -> Section:
        """Returns the cells of one row of the table or catalogue `name`."""
        if rows := rows_named(self.method, name):
            columns = [c.own_name for c in self.method.row_columns.values() if c.rows == rows.name]
            return self._section(table, lambda key: name_meant(key, columns))
        catalogue = self.method.tables.get(name)
        return self._section(table, partial(column_meant, catalogue) if catalogue else str)

    def row_keys(self, array: Key) -> list[Key]:
        """Returns the key of each row. A lone table counts as one row."""
        rows = self.at(array)
        if isinstance(rows, list):
            return [(*array, index) for index in range(len(rows))]
        return [array] if isinstance(rows, dict) else []

    def edits(self, revision: str) -> Edits:
        """Returns what the form shows."""
        return Edits(
            revision=revision,
            inputs=self.inputs(("inputs",)).texts(),
            cases=[self._case(*numbered) for numbered in enumerate(self.row_keys(("case",)))],
            rows=self._tables(("rows",)),
            title=self.plain(("title",)).texts(),
            origins=self.inputs(("origins",)).texts(),
            settings=self.settings().texts(),
        )

    def _case(self, index: int, key: Key) -> CaseEdit:
        inputs = self.inputs(key).texts()
        name = inputs.pop("name", "")
        return CaseEdit(origin=index, name=name, inputs=inputs, rows=self._tables((*key, "rows")))

    def _tables(self, holder: Key) -> Tables:
        section = self.plain(holder)
        return {
            name: value if isinstance(value, str) else self._rows(name, section.keys[name])
            for name, value in section.values.items()
        }

    def _rows(self, name: str, array: Key) -> list[RowEdit]:
        keys = enumerate(self.row_keys(array))
        return [RowEdit(origin=index, cells=self.row(name, key).texts()) for index, key in keys]

    def _section(self, table: Key, meant: Callable[[str], str]) -> Section:
        section, keys = Section(), self._flattened(table)
        for written, key in keys.items():
            name = meant(written)
            name = written if name in keys or name in section.keys else name
            section.values[name], section.keys[name] = self.at(key), key
        return section

    def _flattened(self, table: Key, prefix: str = "") -> dict[str, Key]:
        """TOML reads `top.d = …` as a table `top`, where the method means the name of a `{use}`."""
        values = self.at(table)
        keys: dict[str, Key] = {}
        for name, value in values.items() if isinstance(values, dict) else ():
            use = f"{prefix}{name}."
            if isinstance(value, dict) and any(n.startswith(use) for n in self.method.definitions):
                keys |= self._flattened((*table, name), use)
            else:
                keys[prefix + name] = (*table, name)
        return keys


def _text(value: object) -> str:
    if isinstance(value, list):
        return "; ".join(map(_text, value))
    return text_of("", value) if isinstance(value, str | int | Decimal) else str(value)


def as_words(text: str) -> str:
    """Returns a typed text as the project's reader would see it."""
    return text_of("", without_invisible(text))


def as_scalar(text: str) -> object:
    """Returns a typed text as a TOML value: a plain number or truth goes without quotes."""
    text = as_words(text)
    if not re.fullmatch(r"[-\d.]{1,18}|true|false", text):
        return text
    try:
        plain = tomllib.loads(f"value = {text}")["value"]
    except ValueError:
        return text
    return plain if isinstance(plain, int | float) and str(plain).lower() == text else text


def as_input(method: Method, name: str, text: str) -> object:
    """Returns a typed input as a TOML value; `;` makes a list, except in a text or a case's name."""
    if name == "name" or any(field.is_text for field in method.inputs.get(name, ())):
        return as_words(text)
    if ";" not in text:
        return as_scalar(text)
    return [as_scalar(part) for part in text.split(";") if as_words(part)] or ""
