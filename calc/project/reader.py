"""Reads a project file."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from calc.files.cells import Cell
from calc.files.sources import protect
from calc.files.text import read_text
from calc.language.library import built_in_methods
from calc.language.listings.listing import Row
from calc.language.model import Method
from calc.language.reader import read_method
from calc.language.tables import Table
from calc.limits import within
from calc.problems import CalcError, Place, Problems, nearest, refusal, speaking
from calc.project import keys, tables
from calc.project import rows as typed_rows
from calc.project.document import Document
from calc.project.entries import input_meant, known_input
from calc.project.model import Case, Project, Typed
from calc.project.toml_hints import check_path
from calc.wording import LANGUAGES, phrase


def find_project(name: str) -> Path:
    """Returns the file at this path, or the one of this name under `projects/`."""
    candidates = (Path(name), Path("projects") / f"{name}.toml", Path(f"{name}.toml"))
    try:
        return next(path for path in candidates if path.is_file())
    except (StopIteration, OSError, ValueError):
        known = (path.stem for path in Path("projects").glob("*.toml"))
        raise refusal("no_project", Place(name), hint=nearest(name, known)) from None


def find_method(name: str, beside: Path, place: Place | None) -> Path:
    """Returns the file of a built-in method, or of a path relative to `beside`."""
    if name in built_in_methods():
        return built_in_methods()[name]
    path = beside / name.replace("\\", "/")
    if path.suffix.lower() != ".md":
        raise refusal("unknown_method", place, name=name, known=", ".join(built_in_methods()))
    return path


def read_project(
    path: Path,
    settings: Sequence[str] = (),
    *,
    text: str | None = None,
    method: Method | None = None,
) -> Project:
    """Reads a project. `settings` are the `--set` options; `text` and `method` replace the file's own."""
    if path.suffix.lower() == ".md" and text is None:
        project = bare_project(read_method(path))
    else:
        document = Document(path, read_text(path) if text is None else text)
        _check_document(document, method)
        language = document.data.get("language")
        with speaking(language if language in LANGUAGES else None):
            project = _project(document, method)
    with speaking(project.language):
        return project.with_inputs(dict(map(_parse_setting, settings)))


def bare_project(method: Method) -> Project:
    """Returns the project of a method on its own, with its defaults."""
    remarks, language = Problems(), method.language or "ru"
    with speaking(language):
        rows = typed_rows.own_rows(method, remarks)
    place = Place(method.path)
    return Project(
        method.path,
        method,
        place,
        method.tables,
        language=language,
        frame=language == "ru",
        remarks=tuple(remarks),
        rows=rows,
    )


def _parse_setting(text: str) -> tuple[str, Typed]:
    name, equals, value = (part.strip() for part in text.partition("="))
    place = Place(f"--set {text}")
    if not (name and equals and value):
        raise refusal("bad_setting", place)
    return name, Typed((value.strip("\"'"),), place)


def _check_document(document: Document, method: Method | None) -> None:
    """Refuses what is wrong whatever the method, but in the language that the project would have."""
    problems = Problems()
    try:
        for key, value in document.data.items():
            with problems.at(document.place(key)):
                keys.check_top(key, value)
                for path in keys.paths_in(key, value):
                    check_path(path)
        if "method" not in document.data and method is None:
            problems.add("key_missing", document.place(), name="method")
        problems.stop()
    except CalcError as error:
        error.language = _likely_language(document, method)
        raise


def _likely_language(document: Document, method: Method | None) -> str | None:
    if (language := document.typed("language")) in LANGUAGES:
        return language
    name, folder = document.typed("method"), document.path.parent
    with suppress(CalcError):
        method = method or read_method(find_method(name, folder, None), folders=[folder])
        return method.language or "ru"
    return "ru" if re.search("[а-яё]", document.text) else None


def _project(document: Document, method: Method | None) -> Project:
    data, problems = document.data, Problems()
    place = document.place("method")
    folder = document.path.parent
    method = method or read_method(
        find_method(data["method"], folder, place), named_at=place, folders=[folder]
    )
    language = data.get("language") or method.language or "ru"
    with speaking(language):
        project = _Sections(document, method, problems).project(language)
        problems.stop()
    return project


def _flattened(table: Mapping[str, Any], method: Method, prefix: str = "") -> dict[str, Any]:
    """TOML reads `top.d = …` as a table `top`, where the method means the name of a `{use}`."""
    flat: dict[str, Any] = {}
    for key, value in table.items():
        is_use = isinstance(value, dict) and any(
            n.startswith(f"{prefix}{key}.") for n in method.definitions
        )
        flat |= _flattened(value, method, f"{prefix}{key}.") if is_use else {prefix + key: value}
    return flat


class _Sections:
    def __init__(self, document: Document, method: Method, problems: Problems) -> None:
        self.document, self.data = document, document.data
        self.method = method
        self.problems = problems
        self.files: list[Path] = []
        self.remarks = Problems()
        self._tables = _flattened(self.data.get("rows", {}), method)

    def project(self, language: str) -> Project:
        appendices = self.data.get("appendices", [])
        appendices = [appendices] if isinstance(appendices, str) else appendices
        project = Project(
            self.document.path,
            self.method,
            self.document.place("inputs"),
            self.method.tables | self._catalogues(),
            self._inputs(self.data.get("inputs", {}), "inputs"),
            self._cases(),
            language,
            self.data.get("units"),
            self.data.get("frame", language == "ru"),
            self._title(),
            self._origins(),
            self._file(self.data["preface"]) if "preface" in self.data else None,
            tuple(self._file(str(name)) for name in appendices),
            template=self._template(),
            cover=self.data.get("cover"),
            detail=self.data.get("detail", "governing"),
            digits=self.data.get("digits", Project.digits),
        )
        rows = typed_rows.own_rows(self.method, self.remarks) | self._rows(self._tables)
        protect(*self.files)  # only a note reads the preface and the appendices
        return replace(project, files=tuple(self.files), remarks=tuple(self.remarks), rows=rows)

    def _template(self) -> tuple[Path, Place] | None:
        name = self.data.get("template")
        return None if name is None else (self._file(name), self.document.place("template"))

    def _file(self, name: str) -> Path:
        self.files.append(self.document.path.parent / name.replace("\\", "/"))
        return self.files[-1]

    def _inputs(self, values: Mapping[str, Any], *table: str | int) -> dict[str, Typed]:
        inputs = {}
        for name, value in _flattened(values, self.method).items():
            with self.problems.at(place := self.document.place(*table, *name.split("."))):
                items = value if isinstance(value, list) else [value]
                texts = tuple(keys.text_of(name, item) for item in items)
                if (meant := input_meant(self.method, name)) in inputs:
                    raise refusal("name_given_twice", name=meant)
                inputs[meant] = Typed(texts, place)
        return inputs

    def _cases(self) -> tuple[Case, ...]:
        cases: list[Case] = []
        with self.problems.at(
            place := self.document.place("cases" if "cases" in self.data else "case")
        ):
            if "cases" in self.data and "case" in self.data:
                raise refusal("two_lists_of_cases")
            if "cases" in self.data:
                shared = [input_meant(self.method, name) for name in self.data.get("inputs", {})]
                path = self._file(self.data["cases"])
                cases = tables.read_cases(path, self.method, place, shared, self.remarks)
            within("cases", len(self.data.get("case", [])))
            cases += [self._case(*numbered) for numbered in enumerate(self.data.get("case", []))]
        first: dict[str, Case] = {}
        for case in cases:
            if not case.name:
                self.problems.add("key_missing", case.place, name="name")
            elif first.setdefault(case.name, case) is not case:
                self.problems.add(
                    "repeated_case", case.place, name=case.name, first=first[case.name].place
                )
        return tuple(cases)

    def _case(self, index: int, table: Any) -> Case:
        if not isinstance(table, dict):
            raise refusal("wrong_type", name="case", expected=phrase("type_dict"))
        has_rows = isinstance(table.get("rows"), dict)
        inputs = {
            n: value for n, value in table.items() if n != "name" and not (n == "rows" and has_rows)
        }
        own = _flattened(table["rows"], self.method) if has_rows else {}
        for key in own:
            keys.check_known(key, [rows.key for rows in self.method.rows.values()])
        name = keys.text_of("name", table.get("name", ""))
        return Case(
            name,
            self._inputs(inputs, "case", index),
            self.document.place("case", index),
            self._rows(own, "case", index),
        )

    def _rows(
        self, given: Mapping[str, Any], *within: str | int
    ) -> dict[str, typed_rows.TypedRows]:
        found = {}
        for key, value in given.items():
            place_of = partial(self.document.place, *within, "rows", *key.split("."))
            with self.problems.at(place_of()):
                if (rows := typed_rows.rows_named(self.method, key)) is None:
                    continue
                if isinstance(value, str):
                    path = self._file(value)
                    found[rows.name] = typed_rows.rows_in_file(
                        path, rows, self.method, place_of(), self.remarks
                    )
                else:
                    found[rows.name] = typed_rows.rows_in_tables(value, rows, self.method, place_of)
        return found

    def _title(self) -> dict[str, str]:
        title = {}
        for key, value in self.data.get("title", {}).items():
            with self.problems.at(self.document.place("title", key)):
                keys.check_known(key, keys.TITLE)
                title[key] = (
                    keys.date_of(value).isoformat() if key == "date" else keys.text_of(key, value)
                )
        return title

    def _origins(self) -> dict[str, str]:
        origins = {}
        for name, value in self.data.get("origins", {}).items():
            with self.problems.at(self.document.place("origins", name)):
                known_input(self.method, meant := input_meant(self.method, name))
                origins[meant] = keys.text_of(name, value)
        return origins

    def _catalogues(self) -> dict[str, Table]:
        catalogues = {}
        filled = [rows.key for rows in self.method.rows.values()]
        for name, rows in (
            (name, rows) for name, rows in self._tables.items() if name not in filled
        ):
            with self.problems.at(self.document.place("rows", name)):
                keys.check_known(
                    name, [*filled, *(t.name for t in self.method.tables.values() if t.catalogue)]
                )
                catalogues[name] = self._catalogue(self.method.tables[name], rows)
        return catalogues

    def _catalogue(self, table: Table, rows: Any) -> Table:
        if isinstance(rows, str):
            return tables.with_file(
                table, self._file(rows), self.document.place("rows", table.name)
            )
        for index, row in enumerate(rows if isinstance(rows, list) else [rows]):
            if not isinstance(row, dict):
                raise refusal("wrong_type", name=table.name, expected=phrase("type_dict"))
            cells = {column: Cell(keys.text_of(column, value)) for column, value in row.items()}
            table = tables.with_row(
                table, Row(self.document.place("rows", table.name, index), cells)
            )
        return table
