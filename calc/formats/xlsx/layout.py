"""Gives every input, quantity and condition its row, before any formula is written."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from calc.engine.arrays import INAPPLICABLE, Cell, at
from calc.engine.records import shown
from calc.formats.xlsx.captions import Captions
from calc.formats.xlsx.cases import Axes, Cases, labels
from calc.formats.xlsx.entries import InputCells
from calc.formats.xlsx.grid import Content, Grid, Line
from calc.formats.xlsx.lookups import TableSheet
from calc.language import model, tree
from calc.language.model import Condition, Definition

Nest = tuple[Condition, ...]


@dataclass(frozen=True)
class Placed:
    """A row, with its cell of the result in each column that it has."""

    line: Line
    cells: dict[int, Cell]


class Layout:
    """The sheets of one workbook, and the place of everything on them."""

    def __init__(self, captions: Captions) -> None:
        self.captions, self.result, self.say = captions, captions.result, captions.say
        self.method, self.cases = self.result.method, Cases(self.result)
        width = len(self.cases.columns)
        self.calculation = Grid(self.say("sheet_calculation"), width)
        self.scope = Grid(self.say("sheet_scope"), width)
        self.steps = Grid(self.say("sheet_steps"), width)
        self.values: dict[str, dict[tuple[Definition, Cell], Placed]] = {}
        self.utilisations: dict[Definition, dict[Cell, Line]] = {}
        self.statuses: dict[Definition, dict[Cell, Line]] = {}
        self.nests: dict[Nest, dict[Cell, Placed]] = {}
        self.axis_guards: dict[str, dict[Cell, Placed]] = {}
        self._nest_axes: dict[Nest, Axes] = {}
        self._chapter = ""
        chapters = self._chapters()
        for name, leader in self._in_reading_order():
            self._place(name, chapters[leader])
        self.inputs = InputCells(captions, self.cases, self.in_force())
        for nest in self._guarding_nests():
            self._place_nest(nest)
        self.tables = self._table_sheets()
        self.provisos = [
            block
            for block in self.method.blocks
            if block.directive == "proviso" and "listed" not in block.options
            if self.result.applies(block.conditions)
        ]
        self.same_provisos = self.steps.add(self.say("workbook_same_provisos"))

    def in_force(self) -> list[Definition]:
        """The definitions that hold in some case, in reading order."""
        placed = {definition for rows in self.values.values() for definition, _ in rows}
        return [definition for definition in self.method.all_definitions() if definition in placed]

    def _in_reading_order(self) -> Iterator[tuple[str, str]]:
        """Each name after all that it uses, with the name whose turn brought it in."""
        seen: set[str] = set()
        for leader in self.method.definitions:
            stack = [leader]
            while stack:
                if waiting := [n for n in self.method.uses[stack[-1]] if n not in seen]:
                    stack += reversed(waiting)
                elif (name := stack.pop()) not in seen:
                    seen.add(name)
                    yield name, leader

    def _place(self, name: str, chapter: str) -> None:
        value, axes = self.result.values[name], self.cases.axes[name]
        self.values[name] = {}
        rows = list(self.cases.rows(axes))
        for definition in value.definitions:
            own = [(key, cells) for key, cells in rows if self._holds_in(definition, cells)]
            if own and not isinstance(definition, model.Assumption):
                self._head(chapter)
            for key, cells in own:
                line = self._add(self._grid_of(definition), definition, axes, cells)
                line.unit = value.unit
                self.values[name][definition, key] = Placed(line, cells)
            if own and isinstance(definition, model.Check):
                self._place_check(definition, axes, own)
            if own and isinstance(definition, model.Axis):
                self._place_axis_guard(definition)

    def holds(self, definition: Definition, cell: Cell) -> bool:
        """Whether the definition is the one in force in the cell."""
        value = self.result.values[definition.name]
        return at(value.state, cell) != INAPPLICABLE and value.definition(cell) is definition

    def _holds_in(self, definition: Definition, cells: dict[int, Cell]) -> bool:
        return any(self.holds(definition, cell) for cell in cells.values())

    def _grid_of(self, definition: Definition) -> Grid:
        if isinstance(definition, model.Check):
            return self.steps
        return self.scope if isinstance(definition, model.Assumption) else self.calculation

    def _chapters(self) -> dict[str, str]:
        """Each name's chapter. An input that the note gathers into one table goes with what follows it."""
        gathers = any(block.directive == "inputs" for block in self.method.blocks)
        chapters, chapter = {}, ""
        for name, definitions in reversed(self.method.definitions.items()):
            own = (d for d in definitions if not (gathers and isinstance(d, model.Input)))
            chapter = chapters[name] = next(filter(None, map(self.captions.chapter, own)), chapter)
        return chapters

    def _head(self, chapter: str) -> None:
        if chapter and chapter != self._chapter:
            self._chapter = chapter
            self.calculation.add(chapter, role="heading")

    def _add(self, grid: Grid, definition: Definition, axes: Axes, cells: dict[int, Cell]) -> Line:
        cell = next(iter(cells.values()))
        line = grid.add(self.captions.title(definition, axes, cell), definition)
        line.key, line.remark = self.captions.key(definition.name, axes, cell), definition.text
        return line

    def _place_check(
        self, check: model.Check, axes: Axes, rows: list[tuple[Cell, dict[int, Cell]]]
    ) -> None:
        test, outcome = check.expression, self.result.checks[check.name]
        has_sides = isinstance(test, tree.Comparison) and test.operator not in ("==", "!=")
        roles = (
            {"utilisation": self.utilisations}
            if has_sides and not outcome.reads_temperature
            else {}
        )
        for role, places in (roles | {"status": self.statuses}).items():
            places[check] = {}
            for key, cells in rows:
                line = places[check][key] = self._add(self.calculation, check, axes, cells)
                line.role = role
                if role == "utilisation":
                    line.title = self.say("workbook_utilisation", title=line.title)

    def guard_axes(self, name: str) -> Axes:
        """The other axes that an axis's labels depend on."""
        return tuple(p for p in self.cases.axes[name] if p != self.result.space.position(name))

    def _place_axis_guard(self, axis: model.Axis) -> None:
        axes = self.guard_axes(axis.name)
        self.axis_guards[axis.name] = {}
        for key, cells in self.cases.rows(axes):
            title = self.captions.title(axis, axes, next(iter(cells.values())))
            line = self.scope.add(self.say("workbook_same_labels", title=title))
            line.remark = axis.text
            self.axis_guards[axis.name][key] = Placed(line, cells)

    def _guarding_nests(self) -> list[Nest]:
        """The conditions that more than prose stands under, each after those around it."""
        nests = [definition.conditions for definition in self.method.all_definitions()]
        nests += [block.conditions for block in self.method.blocks if block.directive == "proviso"]
        return list(dict.fromkeys(nest[: i + 1] for nest in nests for i in range(len(nest))))

    def nest_holds(self, nest: Nest, cell: Cell) -> bool:
        """Whether all the conditions held in the cell when the workbook was built."""
        return bool(at(self.result.evaluation.holds(nest)[0], cell))

    def _place_nest(self, nest: Nest) -> None:
        axes = self._nest_axes[nest] = self.cases.of_formulas(*(one.test for one in nest))
        self.nests[nest] = {}
        for key, cells in self.cases.rows(axes):
            if cells := {i: cell for i, cell in cells.items() if self.nest_holds(nest[:-1], cell)}:
                case = self.captions.case(axes, next(iter(cells.values())))
                text = " — ".join(filter(None, (nest[-1].text, case)))
                line = self.scope.add(self.say("workbook_branch", condition=text))
                self.nests[nest][key] = Placed(line, cells)

    def gates(self, nest: Nest, cell: Cell) -> tuple[str, ...]:
        """The cell that says to rebuild if these conditions no longer come out as they did."""
        while nest and not self.nest_holds(nest[:-1], cell):
            nest = nest[:-1]
        return (self.nests[nest][labels(cell, self._nest_axes[nest])].line.ref,) if nest else ()

    def line(self, name: str, cell: Cell) -> Line | None:
        """The row that has the name's value in the cell, if a branch defines it there."""
        value = self.result.values[name]
        if at(value.state, cell) == INAPPLICABLE:
            return None
        placed = self.values[name].get(
            (value.definition(cell), labels(cell, self.cases.axes[name]))
        )
        return placed.line if placed else None

    def stored(self, name: str, cell: Cell) -> Content:
        """What the name's cell shows as it is built."""
        value = self.result.values[name]
        if at(value.state, cell):
            return self.say("workbook_absent")
        if value.kind.sort == "beam":
            return self.say("workbook_solved")
        content: Content = shown(at(value.data, cell), value.unit)
        return content

    def _table_sheets(self) -> dict[str, TableSheet]:
        definitions = self.in_force()
        formulas = [formula for definition in definitions for formula in definition.formulas()]
        formulas += [nest[-1].test for nest, rows in self.nests.items() if rows]
        used = {lookup.table for lookup in tree.nodes_of(tree.Lookup, *formulas)}
        own = ("summary", "inputs", "calculation", "scope", "steps", "built")
        taken = {"history", *(self.say(f"sheet_{key}").casefold() for key in own)}
        sheets, row = {}, 0
        for name, table in self.result.project.tables.items():
            if name in used and table.rows:
                sheets[name] = TableSheet(
                    table, _sheet_name(name, taken), self.say("sheet_built"), row
                )
                row += len(table.rows)
        return sheets


def _sheet_name(wanted: str, taken: set[str]) -> str:
    """A name that Excel takes, and that no other sheet has."""
    base = name = re.sub(r"[^\w.]", "_", wanted)[:26]
    while name.casefold() in taken:
        name = f"{base} {len(taken)}"
    taken.add(name.casefold())
    return name
