"""Finds the box of the form that each problem belongs to."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from calc.engine.arrays import anywhere, first_cell
from calc.engine.records import Record
from calc.engine.result import Result
from calc.engine.space import CASE
from calc.problems import Place, Problem
from calc.project.model import Project, Typed, TypedRow
from calc.serve.contents import Contents
from calc.serve.draft import Draft
from calc.serve.edits import Edits, RowEdit, Tables, Texts
from calc.serve.toml_spans import Key
from calc.wording import Phrase

_MISSING = ("input_missing", "input_or_others", "default_fails", "rows_missing")
_UNFILLED = ("input_missing", "input_or_others", "rows_missing")  # nothing is wrong yet
_WRAPPERS = ("in_case", "in_cell", "default_fails")


@dataclass(frozen=True)
class _Box:
    """A box by its name on the page: `B`, `title-code`, `rows-layer-2-t`; in a case, `0-B`."""

    name: str = ""
    case: int | None = None
    is_input: bool = False
    cells: Texts = field(default_factory=dict)  # if it is a whole row

    def record(self, text: str, *, missing: bool = False) -> Record:
        box = self.name if self.case is None else f"{self.case}-{self.name}"
        name = self.name if self.is_input else ""
        return {"field": name, "case": self.case, "box": box, "text": text, "missing": missing}

    def cell(self, column: str) -> "_Box":
        return _Box(f"{self.name}-{column}", self.case)


class Places:
    """The boxes of one edited draft, by the places that problems name."""

    def __init__(self, draft: Draft, edits: Edits, project: Project) -> None:
        self.project, self.document = project, draft.document
        self.contents = Contents(draft.document.data, project.method)
        self.by_line: dict[Place | None, _Box] = {}
        # Values on one line have equal places, but each has an object of its own.
        self.by_object: dict[int, _Box] = {}
        self._add_words("setting", self.contents.settings().keys)
        self._add_words("title", self.contents.plain(("title",)).keys)
        self._add_words("origin", self.contents.inputs(("origins",)).keys)
        self._add_inputs(("inputs",), None, project.inputs)
        self._add_tables(("rows",), None, edits.rows, project.rows)
        for index, edit in enumerate(edits.cases):
            case = project.cases[index] if index < len(project.cases) else None
            self.by_line[self.document.place("case", index)] = _Box("name", index, is_input=True)
            self._add_inputs(("case", index), index, case.inputs if case else {})
            self._add_tables(("case", index, "rows"), index, edit.rows, case.rows if case else {})

    def errors(self, problems: Iterable[Problem], result: Result | None) -> list[Record]:
        """Returns the problems, each with its box. A missing input is named in each case that lacks it."""
        records = (record for problem in problems for record in self._records(problem, result))
        return list({(record["box"], record["text"]): record for record in records}.values())

    def _records(self, problem: Problem, result: Result | None) -> Iterator[Record]:
        language, cause = self.project.language, problem.cause
        cause = _inner(cause) if cause.key == "in_case" else cause
        if result and cause.key in _MISSING:
            for box in self._lacking(str(cause.facts["name"]), result):
                record = box.record(cause.text(language), missing=is_unfilled(problem))
                yield record | {"others": cause.key == "input_or_others"}
        elif found := self.by_object.get(id(problem.place)) or self.by_line.get(problem.place):
            cause = _inner(cause) if cause.key == "in_cell" else cause
            shown = problem.cause if found.is_input and found.case is None else cause
            yield _narrowed(found, cause).record(shown.text(language))
        else:
            yield _Box().record(problem.text(language))

    def _lacking(self, name: str, result: Result) -> list[_Box]:
        """The common box if every case lacks the value, else those of the cases that do."""
        rows = next((r for r in self.project.method.rows.values() if name in (r.key, r.name)), None)
        box = _Box(f"rows-{rows.key}") if rows else _Box(name, is_input=True)
        lacking = np.False_
        for fault in result.evaluation.faults:
            if fault.name == (rows.name if rows else name):
                cause = fault.describe(first_cell(fault.mask, result.space.rank)).cause
                lacking = lacking | (fault.mask & (cause.key in _MISSING))
        count = len(self.contents.row_keys(("case",)))
        cases = [i for i in range(count) if anywhere(lacking & in_case(result, i))]
        return [replace(box, case=case) for case in cases] if 0 < len(cases) < count else [box]

    def _add_words(self, kind: str, keys: Mapping[str, Key]) -> None:
        for name, key in keys.items():
            self.by_line[self.document.place(*key)] = _Box(f"{kind}-{name}")

    def _add_inputs(self, table: Key, case: int | None, typed: Mapping[str, Typed]) -> None:
        for name, key in self.contents.inputs(table).keys.items():
            box = self.by_line[self.document.place(*key)] = _Box(name, case, is_input=True)
            if name in typed:
                self.by_object[id(typed[name].place)] = box

    def _add_tables(
        self,
        holder: Key,
        case: int | None,
        tables: Tables | None,
        typed: Mapping[str, tuple[TypedRow, ...]],
    ) -> None:
        by_key = {self.project.method.rows[name].key: rows for name, rows in typed.items()}
        for name, array in self.contents.plain(holder).keys.items():
            rows = (tables or {}).get(name, [])
            boxes = _row_boxes(name, case, [] if isinstance(rows, str) else rows)
            table = _Box(f"rows-{name}", case)
            self.by_line[self.document.place(*array)] = table
            for key, box in zip(self.contents.row_keys(array), boxes, strict=False):
                self._add_row(name, key, box)
            for row, box in zip(by_key.get(name, ()), boxes, strict=False):
                self.by_object[id(row.place)] = box
                for column, cell in row.cells.items():
                    self.by_object[id(cell.place)] = box.cell(column.rpartition(".")[2])

    def _add_row(self, table: str, key: Key, box: _Box) -> None:
        """A row in braces has no line of its own, and leaves the line to its table."""
        place = self.document.place(*key)
        for column, cell in self.contents.row(table, key).keys.items():
            if (line := self.document.place(*cell)) != place:
                self.by_line[line], self.by_line[place] = box.cell(column), box


def in_case(result: Result, index: int) -> np.ndarray:
    """Returns the cells of one of the project's cases."""
    count = len(result.space.axes[CASE].keys)
    return np.asarray(result.space.spread(CASE, np.arange(count) == index))


def _row_boxes(table: str, case: int | None, rows: list[RowEdit]) -> list[_Box]:
    """The page numbers its blank rows too, though the file doesn't have them."""
    filled = ((index, row) for index, row in enumerate(rows) if not row.is_blank)
    return [_Box(f"rows-{table}-{index}", case, cells=row.cells) for index, row in filled]


def _inner(cause: Phrase) -> Phrase:
    inner = cause.facts["cause"]
    return inner if isinstance(inner, Phrase) else cause


def _narrowed(box: _Box, cause: Phrase) -> _Box:
    """A problem with a whole row goes to the cell that it names or quotes."""
    if not box.cells:
        return box
    facts = (_inner(cause) if cause.key in _WRAPPERS else cause).facts
    quoting = [column for column, text in box.cells.items() if text == facts.get("text")]
    column = facts.get("column") or (quoting[0] if len(quoting) == 1 else facts.get("name"))
    return box.cell(str(column).rpartition(".")[2]) if column else box


def is_unfilled(problem: Problem) -> bool:
    """Whether the problem is only that a required value is yet to be typed."""
    cause = problem.cause
    return (_inner(cause) if cause.key == "in_case" else cause).key in _UNFILLED
