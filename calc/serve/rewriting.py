"""Makes the form's edits in a project's text. What did not change keeps its spelling."""

import tomllib
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import groupby

from calc.language.model import Method
from calc.serve.contents import SETTINGS, Contents, Section, as_input, as_scalar, as_words
from calc.serve.edits import CaseEdit, Edits, RowEdit, Tables, Texts
from calc.serve.toml_spans import Key
from calc.serve.toml_text import TomlText

_Values = dict[str, object]


def completed(edits: Edits, saved: Edits) -> Edits:
    """Returns the edits with the file's own parts for those left out, and without blank rows."""
    cases = list(edits.cases)
    origins = [case.origin for case in cases if case.origin is not None]
    if origins != sorted(origins):  # cases keep the file's order
        cases.sort(key=lambda case: (case.origin is None, case.origin))
    own_rows = {case.origin: case.rows for case in saved.cases}
    parts = {name: getattr(saved, name) for name, part in edits if part is None}
    parts["rows"] = _filled(edits.rows, saved.rows)
    parts["cases"] = [
        case.model_copy(update={"rows": _filled(case.rows, own_rows.get(case.origin))})
        for case in cases
    ]
    return edits.model_copy(update=parts)


def _filled(tables: Tables | None, saved: Tables | None) -> Tables:
    filled: Tables = {}
    for name, rows in ((saved if tables is None else tables) or {}).items():
        if kept := rows if isinstance(rows, str) else [row for row in rows if not row.is_blank]:
            filled[name] = kept
    return filled


def meaning(edits: Edits, method: Method) -> object:
    """Returns what the edits say, without the spelling that a save may change."""

    def inputs(texts: Texts) -> _Values:
        values = _inputs(method, texts).items()
        return {name: value if isinstance(value, list) else [value] for name, value in values}

    def tables(given: Tables | None) -> _Values:
        return {
            name: rows if isinstance(rows, str) else [_scalars(row.cells) for row in rows]
            for name, rows in _filled(given, None).items()
        }

    cases = [(inputs(case.texts()), tables(case.rows)) for case in edits.cases]
    words = [_words(part or {}) for part in (edits.title, edits.origins, edits.settings)]
    return inputs(edits.inputs), cases, tables(edits.rows), words


def _values(texts: Texts, value_of: Callable[[str, str], object]) -> _Values:
    return {name: value for name, text in texts.items() if (value := value_of(name, text)) != ""}


def _inputs(method: Method, texts: Texts) -> _Values:
    return _values(texts, partial(as_input, method))


def _scalars(texts: Texts) -> _Values:
    return _values(texts, lambda _, text: as_scalar(text))


def _words(texts: Texts) -> _Values:
    return _values(texts, lambda _, text: as_words(text))


class Rewriting:
    """One text on its way to the edits. It names no new file, so the form reaches nothing new."""

    def __init__(self, text: str, contents: Contents) -> None:
        self.toml, self.contents, self.method = TomlText(text), contents, contents.method
        self.changed: dict[Key, object] = {}
        self.cleared: list[Key] = []

    def text(self, edits: Edits) -> str:
        """Returns the text with these completed edits made."""
        contents, inputs = self.contents, partial(_inputs, self.method)
        self._update((), contents.settings(), self._settings(edits.settings or {}), _scalars)
        self._update(("title",), contents.plain(("title",)), edits.title or {}, _words)
        self._update(("inputs",), contents.inputs(("inputs",)), edits.inputs, inputs)
        self._update(("origins",), contents.inputs(("origins",)), edits.origins or {}, _words)
        for case in (case for case in edits.cases if case.origin is not None):
            key: Key = ("case", case.origin or 0)
            self._update(key, contents.inputs(key), case.texts(), inputs)
        self._flush()
        self._tables(("rows",), edits.rows or {})
        self._rearrange(("case",), edits.cases, [inputs(c.texts()) for c in edits.cases])
        self._reread()
        for index, case in enumerate(edits.cases):
            self._tables(("case", index, "rows"), case.rows or {})
        return self.toml.text

    def _settings(self, texts: Texts) -> Texts:
        saved = self.contents.settings().texts()
        named = {"cases": saved.get("cases", "")} if texts.get("cases") else {}
        return {name: text for name, text in texts.items() if name in SETTINGS} | named

    def _update(
        self, table: Key, old: Section, new: Texts, values_of: Callable[[Texts], _Values]
    ) -> None:
        texts = old.texts()
        values = values_of(new)
        for name in texts | new:
            if new.get(name, "") == texts.get(name, ""):
                continue
            if name in values:
                self.changed[old.keys.get(name, (*table, name))] = values[name]
            elif name in texts:
                self.cleared.append(old.keys[name])

    def _flush(self) -> None:
        for key in self.cleared:
            self.toml.clear(key)
        if self.changed:
            self.toml.put(self.changed)
        self.changed, self.cleared = {}, []

    def _reread(self) -> None:
        self.contents = Contents(tomllib.loads(self.toml.text, parse_float=str), self.method)

    def _tables(self, holder: Key, tables: Tables) -> None:
        old = self.contents.plain(holder)
        for name in {**old.keys, **tables}:
            array, rows = old.keys.get(name, (*holder, name)), tables.get(name, [])
            if isinstance(rows, str):
                continue
            if isinstance(old.values.get(name), str):
                self.toml.clear(array)
            self._rows(name, array, rows)

    def _rows(self, name: str, array: Key, rows: list[RowEdit]) -> None:
        keys = self.contents.row_keys(array)
        for row in rows:
            if row.origin is not None:
                key = keys[row.origin]
                self._update(key, self.contents.row(name, key), row.cells, _scalars)
        self._flush()
        self._rearrange(array, rows, [_scalars(row.cells) for row in rows])

    def _rearrange(
        self,
        array: Key,
        items: Sequence[CaseEdit | RowEdit],
        tables: Sequence[Mapping[str, object]],
    ) -> None:
        """Adds the new tables of an array and removes those that are gone."""
        keys, origins = self.contents.row_keys(array), [item.origin for item in items]
        if origins == list(range(len(keys))):
            return
        if keys == [array]:
            self.toml.as_array(array)
        if gone := set(range(len(keys))) - set(origins):
            self.toml.remove(array, gone)
        if not items and array in self.toml.spans:
            self.toml.clear(array)
        for is_new, run in groupby(range(len(items)), lambda index: origins[index] is None):
            if is_new:
                indices = list(run)
                self.toml.insert(array, indices[0], [tables[index] for index in indices])
