"""A table over a grid: the grid's inputs are more axes of the same evaluation."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

from calc.derivation.provisos import list_remarks
from calc.engine.cases import Grid
from calc.engine.evaluation.lifetimes import last_uses, most_held
from calc.engine.remarks import uncovered_remarks
from calc.engine.result import Result, evaluate_grid
from calc.engine.solvers.search import frozen_by
from calc.engine.space import CASE
from calc.engine.values import Fault
from calc.language import tree
from calc.limits import within
from calc.problems import CalcError, Problem, Problems
from calc.project.entries import Entry, declared_unit
from calc.project.model import Project
from calc.sweeps.caveats import CaveatWording, quoted_names
from calc.sweeps.reduction import Reduction
from calc.sweeps.rows import SweptRows, Tally, concatenated
from calc.units import Unit
from calc.wording import phrase

_CHUNK = 500_000  # cells evaluated at once, the method's own axes included
_NUMBERS = 25_000_000  # held at once; a method with many live values gets smaller chunks
Progress = Callable[[int, int], None]


@dataclass
class Sweep:
    """A project over a grid, evaluated in chunks. `shown` names the values to keep."""

    project: Project
    grid: Grid
    shown: Sequence[str] = ()
    language: str = "en"  # of the reasons
    tally: Tally = field(default_factory=Tally)

    @cached_property
    def first(self) -> Result:
        """The first cell alone, which shows the axes."""
        corner = {name: entries[:1] for name, entries in self.grid.items()}
        result = evaluate_grid(self.project, corner)
        for name in self.shown:
            result.known(name)
        for fault in result.evaluation.faults:
            if _is_missing_input(problem := result.problem(fault)) and self._spoils_all(fault):
                raise CalcError(problem)
        return result

    def _spoils_all(self, fault: Fault) -> bool:
        return bool(fault.name) and self.project.method.upstream(fault.name).isdisjoint(self.grid)

    @cached_property
    def axes(self) -> list[str]:
        """The axes that tell the rows apart: the grid's, the cases, then lists and `all` inputs."""
        listed = [name for name, axis in self.first.space.axes.items() if axis.role == "input"]
        return [*self.grid, *([CASE] if self.project.cases else []), *listed]

    def keys(self, axis: str) -> Sequence[str]:
        """Returns an axis's labels, which the rows hold indices into."""
        return self._grid_keys[axis] if axis in self.grid else self.first.space.axes[axis].keys

    @cached_property
    def _grid_keys(self) -> dict[str, list[str]]:
        return {name: [entry.key for entry in entries] for name, entries in self.grid.items()}

    def unit(self, name: str) -> Unit:
        """Returns a column's unit, which stays the same from chunk to chunk."""
        return self.tally.units.setdefault(name, declared_unit(self.project.method, name))

    def size(self) -> int:
        """Counts the grid's cells, the project's cases aside."""
        return math.prod(map(len, self.grid.values()))

    def entries(self, rows: SweptRows, index: int) -> dict[str, Entry]:
        """Returns the grid's inputs in one row."""
        return {name: entries[int(rows.labels[name][index])] for name, entries in self.grid.items()}

    def frozen(self) -> list[tuple[str, str]]:
        """Lists each entered input that would have followed one of the grid's, with that one."""
        return [
            (name, varied)
            for varied in self.grid
            for name in frozen_by(self.project.method, self.first.space, varied)
            if name not in self.grid and self._default_follows(name, varied)
        ]

    def _default_follows(self, name: str, varied: str) -> bool:
        """It doesn't where only another branch has a formula for the name."""
        method = self.project.method
        defaults = [field.expression for field in method.inputs[name] if field.expression]
        return varied in method.upstream(*tree.names_in(*defaults))

    def caveat_wording(self) -> CaveatWording:
        """Returns what words the caveats, once the rows have been made."""
        units = {axis: self.unit(axis) for axis in self.axes if axis != CASE} | self.tally.units
        return CaveatWording(self.project, units, {axis: self.keys(axis) for axis in self.axes})

    def provisos(self, *, general: bool = True) -> list[str]:
        """Returns a sentence for each caveat of a passing row. One that isn't `general` names its rows."""
        wording, passing = self.caveat_wording(), self.tally.passing
        common, partial = [], []
        for caveat, reach in self.tally.caveats.items():
            text = wording.sentence(caveat, reach.values)
            if reach.count < passing.count:
                rows = wording.rows(caveat, reach, passing)
                partial.append(f"{text.removesuffix('.')} ({rows})." if rows else text)
            elif general:
                common.append(text)
        return common + partial

    def remarks(self) -> list[Problem]:
        """Returns all that limits the verdicts, once the rows have been made."""
        provisos = (Problem(None, phrase("proviso_in_sweep", text=t)) for t in self.provisos())
        return [*self.data_remarks(), *provisos]

    def remark_texts(self) -> list[str]:
        """Returns the remarks in the project's language, without their places."""
        return [remark.cause.text(self.project.language) for remark in self.remarks()]

    def data_remarks(self) -> list[Problem]:
        """Returns the remarks on the project's data, the checks that it leaves open among them."""
        remarks, place = Problems(), self.project.place
        for name, varied in self.frozen():
            remarks.add("frozen_input", place, name=name, varied=varied)
        if self.tally.open_checks:
            remarks.add("open_in_sweep", place, names=", ".join(self.tally.open_checks))
        return remarks + uncovered_remarks(self.first, besides=self.grid) + list_remarks(self.first)

    def rows(self, progress: Progress | None = None) -> SweptRows:
        return concatenated(list(self.chunks(progress)))

    def chunks(self, progress: Progress | None = None) -> Iterator[SweptRows]:
        """Yields the rows in the grid's order, the last input running fastest."""
        within("cells", self.size(), self.project.place)
        cases = math.prod(len(self.keys(axis)) for axis in self.axes if axis not in self.grid)
        within("cells", self.size() * cases, self.project.place)
        kept = [*self.shown, *quoted_names(self.project.method)]
        spent, done = last_uses(self.project.method, kept), 0
        cells = min(
            self.chunk_cells(), _NUMBERS // most_held(self.project.method, spent, self.grid)
        )
        for slices in self._slices(cells):
            grid = {name: self.grid[name][part] for name, part in slices.items()}
            starts = {axis: slices[axis].start if axis in slices else 0 for axis in self.axes}
            yield self._reduced(evaluate_grid(self.project, grid, spent), starts)
            done += math.prod(map(len, grid.values()))
            if progress:
                progress(done, self.size())

    def _reduced(self, result: Result, starts: dict[str, int]) -> SweptRows:
        rows = Reduction(result, self.tally, self.language).rows(starts, self.shown)
        result.evaluation.faults.clear()  # they refer back to it, and would keep its arrays
        return rows

    def chunk_cells(self) -> int:
        """Returns the most cells that are calculated at once, memory allowing."""
        return _CHUNK

    def _slices(self, cells: int) -> Iterator[dict[str, slice]]:
        first = self.first
        following = self.project.method.downstream(*self.grid) & first.values.keys()
        varying = {position for name in following for position in first.varying(name)}
        room = max(1, cells // first.space.weight(varying))
        parts: list[list[slice]] = []
        for size in reversed([len(entries) for entries in self.grid.values()]):
            parts.insert(0, [slice(start, start + room) for start in range(0, size, room)])
            room = max(1, room // size)
        return (dict(zip(self.grid, slices, strict=True)) for slices in product(*parts))


def _is_missing_input(problem: Problem) -> bool:
    inner = problem.cause.facts.get("cause")
    return "input_missing" in (problem.cause.key, getattr(inner, "key", ""))
