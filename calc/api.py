"""Calcnote from Python and Jupyter."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pint

from calc.dataframes import with_frame_of_cases, with_frame_of_rows
from calc.engine import records, result
from calc.engine.arrays import Array, anywhere, at, projected
from calc.engine.remarks import reading_remarks
from calc.engine.values import Ref
from calc.files.output import write_files
from calc.files.stopping import tidy_stop
from calc.problems import Place, Problem, refusal, speaking
from calc.project.entries import Entry, input_meant
from calc.project.model import Project as _Project
from calc.project.model import Typed
from calc.project.reader import find_project, read_project
from calc.project.rows import rows_named
from calc.sweeps.columns import sweep_frame
from calc.sweeps.grids import listed_grid, numeric_grid, read_grid
from calc.sweeps.sweep import Sweep
from calc.units.symbols import teach_pint

if TYPE_CHECKING:
    from pandas import DataFrame


def load(path: str | os.PathLike[str]) -> "Project":
    """Reads a project file, a name under `projects/`, or a method's `.md` file."""
    teach_pint()
    return Project(read_project(find_project(os.fspath(path))))


class Project:
    """A method with a project's inputs. `load` makes one."""

    def __init__(self, project: _Project) -> None:
        self._project = project

    def evaluate(self, /, **inputs: object) -> "Result":
        """Calculates. A keyword overrides an input in every case: a text, a number, a quantity or a list."""
        calculated = result.evaluate(self._with(inputs))
        _warn_of(reading_remarks(calculated), self._project.language)
        return Result(calculated)

    def sweep(
        self,
        over: Mapping[str, object],
        /,
        show: Sequence[str] = (),
        greatest: Mapping[str, object] | None = None,
        **inputs: object,
    ) -> "DataFrame":
        """The table of `calcnote sweep`. A grid is its text, a list of values, or None for all choices."""
        project, greatest = self._with(inputs), greatest or {}
        with speaking(project.language):
            if len(greatest) > 1:
                raise refusal("one_greatest")
            greatest = {input_meant(project.method, name): grid for name, grid in greatest.items()}
            grids = {
                input_meant(project.method, name): grid for name, grid in over.items()
            } | greatest
            grid = {name: _grid(project, name, values) for name, values in grids.items()}
            sweep = Sweep(project, grid, list(show))
            _warn_of(reading_remarks(sweep.first), project.language)
            return sweep_frame(sweep, next(iter(greatest), ""))

    def _with(self, inputs: Mapping[str, object]) -> _Project:
        project, plain = self._project, dict(inputs)
        with speaking(project.language):
            if "cases" in plain and "cases" not in project.method.definitions:
                project = with_frame_of_cases(project, plain.pop("cases"))
            for name in list(plain):
                if rows := rows_named(project.method, name):
                    project = with_frame_of_rows(project, rows, plain.pop(name))
        return project.with_inputs(
            {n: Typed(_texts(v), Place(f"{n}={v}")) for n, v in plain.items()}
        )


def _texts(value: object) -> tuple[str, ...]:
    if isinstance(value, pint.Quantity):
        value, unit = _in_known_unit(value)
        return tuple(f"{amount!r} {unit}" for amount in np.ravel(value.magnitude).tolist())
    if isinstance(value, list | tuple | range | np.ndarray) or hasattr(
        value, "to_numpy"
    ):  # or a Series
        return tuple(text for item in cast(Any, value) for text in _texts(item))
    return (str(value).lower() if isinstance(value, bool | np.bool_) else str(value),)


def _in_known_unit(quantity: Any) -> tuple[Any, str]:
    """The quantity with its unit's spelling. Pint converts a temperature, whatever its scale."""
    names = [name for name, _ in quantity.unit_items()]
    if len(names) == 1 and quantity.check("[temperature]") and names != ["kelvin"]:
        scale = "degF" if "Fahrenheit" in names[0] else "degC"
        unit = f"delta_{scale}" if names[0].startswith("delta_") else scale
        return quantity.to(unit), unit
    unit = "*".join(f"{name}^{power}" for name, power in quantity.unit_items())
    return quantity, unit.replace("delta_degree_Celsius", "K")


def _warn_of(remarks: Iterable[Problem], language: str) -> None:
    for remark in remarks:
        warnings.warn(remark.text(language), stacklevel=3)


def _grid(project: _Project, name: str, values: object) -> Sequence[Entry]:
    if values is None or isinstance(values, str):
        return read_grid(project, f"{name}={values}" if values else name, Place(name))[1]
    if isinstance(values, np.ndarray) and values.dtype.kind in "fiu":
        return numeric_grid(project, name, values, Place(name))
    return listed_grid(project, name, _texts(values), Place(name))


class Result:
    """A finished calculation. `Project.evaluate` makes one."""

    def __init__(self, calculated: result.Result) -> None:
        self._result = calculated

    @property
    def verdict(self) -> str:
        """The verdict: `pass`, `fail`, `incomplete` or `none`."""
        return self._result.verdict

    def value(self, name: str, /, **case: object) -> Any:
        """A Pint quantity, a text or a truth. An array, in the order of `values`, if the cases differ."""
        value = self._result.known(name)
        present = projected(self._selection(case), value.data.shape) & self._result.present(name)
        data = np.asarray(value.data)[present]
        if not data.size:
            raise refusal("not_defined_here", name=name)
        if (data == data[0]).all():
            amount = records.shown(data[0].item(), value.unit)
        else:
            amount = value.unit.all_from_si(data) if value.kind.sort == "number" else data
        return pint.Quantity(amount, value.unit.for_pint) if value.kind.sort == "number" else amount

    def __getitem__(self, name: str) -> Any:
        return self.value(name)

    @property
    def values(self) -> "DataFrame":
        """A row for each value and case: name, a column for each axis, value, unit."""
        return _frame(
            [record for _, record in records.value_records(self._result)], ["value", "unit"]
        )

    @property
    def checks(self) -> "DataFrame":
        """A row for each check and case: name, a column for each axis, utilisation, status."""
        return _frame(
            [record for _, record in records.check_records(self._result)], ["utilisation", "status"]
        )

    def formula(self, name: str) -> "DisplayedLines":
        """A value's or a check's lines as the note prints them, for display in Jupyter."""
        from calc.formats.html.snippets import formula_html

        self._result.known(name)
        return DisplayedLines(formula_html(self._result, name))

    def expression(self, name: str, /, **case: object) -> Any:
        """A value's or a check's formula in terms of the inputs, as SymPy's, with its numbers in SI.

        It has the branches of the case that governs among the chosen ones.
        """
        from calc.derivation.chain import Steps
        from calc.derivation.expansion import LONGEST, Expander

        with speaking(self._result.project.language):
            self._result.known(name)
            chosen = self._selection(case)
            if not anywhere(self._result.present(name) & chosen):
                raise refusal("not_defined_here", name=name)
            ref = Ref(name, self._result.governing(name, chosen))
            is_known = at(self._result.present(name), ref.cell)  # a check may be open there
            if is_known and (expansion := Expander(Steps(self._result), LONGEST).of(ref)):
                return expansion.in_sympy()
            raise refusal("no_expansion", name=name)

    def _selection(self, case: Mapping[str, object]) -> Array:
        return self._result.selection({axis: _texts(label)[0] for axis, label in case.items()})

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the note or the results, as the suffix says: .pdf, .html, .docx, .xlsx or .json."""
        from calc.outputs import outputs

        suffix = Path(path).suffix.lower().removeprefix(".")
        with tidy_stop(), speaking(self._result.project.language):
            write_files({Path(path): outputs(self._result, [suffix])[0][suffix]})

    def _repr_html_(self) -> str:
        from calc.formats.html.snippets import summary_html

        return summary_html(self._result)

    def __repr__(self) -> str:
        return f"<Result of {self._result.project.name}: {self.verdict}>"


class DisplayedLines:
    """Lines of a note that Jupyter displays as HTML."""

    def __init__(self, html: str) -> None:
        self._html = html

    def _repr_html_(self) -> str:
        return self._html


def _frame(rows: list[records.Record], columns: list[str]) -> "DataFrame":
    from pandas import DataFrame

    axes = list(dict.fromkeys(axis for row in rows for axis in row["case"]))
    flat = [
        [row["name"], *map(row["case"].get, axes), *(row[column] for column in columns)]
        for row in rows
    ]
    return DataFrame(flat, columns=["name", *axes, *columns])
