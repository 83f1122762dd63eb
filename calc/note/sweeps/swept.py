"""A `{sweep}` read from its directive, and the words for its axes and values."""

import re
from dataclasses import dataclass

from calc.derivation.numbers import quantity_text, rounded, unit_text
from calc.engine.arrays import at
from calc.engine.selection import parse_case
from calc.engine.space import CASE
from calc.language import tree
from calc.language.model import Block
from calc.language.signatures import NAME_IN_LABEL, SWEEP_MEASURES
from calc.language.syntax.directives import listed
from calc.note.note import Note
from calc.problems import Place, refusal
from calc.project.entries import declared_unit
from calc.project.model import Typed
from calc.sweeps.grids import read_grid
from calc.sweeps.sweep import Sweep
from calc.units import PURE, Unit
from calc.units.choice import in_system

_MOST_CELLS = 200_000


@dataclass(frozen=True)
class Swept:
    """A `{sweep}` of a note, ready to run."""

    note: Note
    block: Block
    sweep: Sweep
    shown: tuple[str, ...]
    searched: str  # the input of `:greatest:`

    @classmethod
    def of(cls, note: Note, block: Block) -> "Swept":
        """Reads the directive's grids and options."""
        options, place = block.options, block.place
        fixed = parse_case(options.get("set", ""))
        project = note.project.with_inputs({n: Typed((text,), place) for n, text in fixed.items()})
        texts = block.grids + ([(options["greatest"], place)] if "greatest" in options else [])
        grid = dict(read_grid(project, _filled(note, text, line), line) for text, line in texts)
        searched = list(grid)[-1] if "greatest" in options else ""
        shown = listed(options.get("show", "")) or (() if searched else ("verdict",))
        names = [n for n in (*shown, *listed(options.get("flag", ""))) if n not in SWEEP_MEASURES]
        sweep = Sweep(project, grid, names, language=note.language)
        if sweep.size() > _MOST_CELLS:
            raise refusal("sweep_too_large", most=_MOST_CELLS)
        return cls(note, block, sweep, shown, searched)

    def listed(self, option: str) -> tuple[str, ...]:
        """Returns the names that an option lists."""
        return listed(self.block.options.get(option, ""))

    def unit(self, name: str) -> Unit:
        """Returns the unit in which a name is printed."""
        if name in (CASE, *SWEEP_MEASURES):
            return PURE
        return in_system(self.sweep.unit(name), self.note.project.units)

    def unit_suffix(self, name: str) -> str:
        """Returns `, mm` for a heading, or nothing."""
        return f", {unit_text(unit, self.note.language)}" if (unit := self.unit(name)) else ""

    def title(self, name: str) -> str:
        """Returns a name's heading, with its unit."""
        if name in (CASE, *SWEEP_MEASURES):
            return self.note.say(f"column_{name}")
        return self.note.words.title(name) + self.unit_suffix(name)

    def label(self, axis: str, index: int, *, with_unit: bool = False) -> str:
        """Returns the text of one value on an axis."""
        note, key = self.note, self.sweep.keys(axis)[index]
        if axis == CASE:
            return key
        sort = note.method.kinds[axis].sort
        if sort != "number":
            plain = note.lines.node_text(tree.Truth(key == "true")) if sort == "truth" else key
            return note.lines.label(axis, key) or plain
        value, unit = declared_unit(note.method, axis).to_si(float(key)), self.unit(axis)
        number = tree.Number(rounded(unit.from_si(value), 6), unit if with_unit else PURE)
        return note.lines.label(axis, value) or quantity_text(number, note.language)

    def named_label(self, axis: str, index: int) -> str:
        """Returns a value on an axis, with the axis's name and unit."""
        label = self.label(axis, index, with_unit=True)
        return label if axis == CASE else f"{self.note.words.mention(axis)} {label}"


def _filled(note: Note, text: str, place: Place) -> str:
    """`{name}` in a grid stands for the project's value. A range covers those of all its cases."""

    def value(match: re.Match[str]) -> str:
        name = match[1]
        found = {at(note.result.values[name].data, cell) for cell in note.result.cells(name)}
        if found and text.count(":") == 2:
            is_last_value = text[: match.start()].count(":") == 1
            found = {max(found) if is_last_value else min(found)}
        if len(found) != 1:
            raise refusal("grid_value_varies", place, name=name)
        unit, only = note.result.values[name].unit, found.pop()
        return f"{unit.from_si(only):.12g} {unit}" if isinstance(only, float) else str(only)

    return NAME_IN_LABEL.sub(value, text)
