"""A project as the engine takes it: the method, and the values as they were typed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from calc.files.names import name_meant
from calc.language.model import Method
from calc.language.tables import Table
from calc.problems import Place, Problem

USUAL_DIGITS = 4


@dataclass(frozen=True)
class Typed:
    """An input's value, or its several values, before the method gives them a meaning."""

    texts: tuple[str, ...]
    place: Place
    unit: str = ""  # of a bare number, from a column's heading
    comma_may_group: bool | None = None  # by default, in an English project

    def __str__(self) -> str:
        """The first value, as it would be typed without a column's heading."""
        return f"{self.texts[0]} {self.unit}".strip()


@dataclass(frozen=True)
class TypedRow:
    """A row of a `{rows}` table; its name may be empty."""

    name: str
    cells: Mapping[str, Typed]
    place: Place


@dataclass(frozen=True)
class Case:
    """A named part of a project, with inputs of its own."""

    name: str
    inputs: Mapping[str, Typed]
    place: Place
    rows: Mapping[str, tuple[TypedRow, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class Project:
    """A method with the inputs, cases and settings of one note."""

    path: Path
    method: Method
    place: Place  # where a missing input belongs
    tables: dict[str, Table]
    inputs: Mapping[str, Typed] = field(default_factory=dict)
    cases: tuple[Case, ...] = ()
    language: str = "ru"
    units: str | None = None
    frame: bool = True
    title: Mapping[str, str] = field(default_factory=dict)
    origins: Mapping[str, str] = field(default_factory=dict)
    preface: Path | None = None
    appendices: tuple[Path, ...] = ()
    files: tuple[Path, ...] = ()
    remarks: tuple[Problem, ...] = ()  # on how its table of cases was read
    rows: Mapping[str, tuple[TypedRow, ...]] = field(default_factory=dict)
    template: tuple[Path, Place] | None = None  # a firm's Word file, and where it is named
    cover: bool | None = None  # a title page and contents; by default as the method says
    detail: str = "governing"  # or "all": which cases the note works in full
    digits: int = USUAL_DIGITS  # significant ones, of a printed result

    @property
    def name(self) -> str:
        """The name that its outputs get: the file's, or the method's if there is no project file."""
        return self.method.name if self.path.resolve() == self.method.path else self.path.stem

    def with_inputs(self, inputs: Mapping[str, Typed]) -> "Project":
        """Returns the project with these values in every case."""
        inputs = {name_meant(name, self.method.definitions): v for name, v in inputs.items()}
        return replace(self.without(*inputs), inputs={**self.inputs, **inputs})

    def with_rows(self, name: str, rows: tuple[TypedRow, ...]) -> "Project":
        """The project with these rows in every case."""
        cases = (
            replace(c, rows={n: r for n, r in c.rows.items() if n != name}) for c in self.cases
        )
        return replace(self, rows={**self.rows, name: rows}, cases=tuple(cases))

    def without(self, *names: str) -> "Project":
        """Returns the project with no value for these inputs, in any case."""

        def kept(inputs: Mapping[str, Typed]) -> dict[str, Typed]:
            return {name: typed for name, typed in inputs.items() if name not in names}

        cases = tuple(replace(case, inputs=kept(case.inputs)) for case in self.cases)
        return replace(self, inputs=kept(self.inputs), cases=cases)
