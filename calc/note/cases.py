"""Names cases in words, with only the axes that tell them apart."""

import re
from collections.abc import Collection, Hashable, Mapping, Sequence
from itertools import combinations

import numpy as np

from calc.derivation.numbers import rounded
from calc.derivation.workings import Workings
from calc.engine.arrays import Cell, cells_where, projected
from calc.engine.space import CASE
from calc.engine.values import Ref, Value
from calc.language import tree
from calc.typeset.boxes import plain_text
from calc.typeset.symbols import symbol_boxes
from calc.wording import say

# One word that can't be a plural, so it names a row.
_SINGULAR = re.compile(r"[^\W\d]+(?<![sыиая])")


def in_sentence(text: str) -> str:
    """Lowers the first letter, unless it opens an abbreviation."""
    return text[0].lower() + text[1:] if text[1:2].islower() or text[1:2] == " " else text


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


class CaseNames:
    """Names the cases of one result."""

    def __init__(self, lines: Workings) -> None:
        self.lines, self.result = lines, lines.result
        self.axes = list(self.result.space.axes.values())
        self._telling: dict[str, list[int]] = {}

    def of(self, ref: Ref) -> str:
        """The case of one value, or nothing if the value has no other."""
        if not self.result.values[ref.name].data.ndim:
            return ""
        if ref.name not in self._telling:
            self._telling[ref.name] = self.telling(ref.name)
        return self.label(self._telling[ref.name], ref.cell)

    def besides_own(self, ref: Ref) -> str:
        """Names a value's case without its own axis, which the value itself tells."""
        positions = [p for p in self.telling(ref.name) if self.axes[p].name != ref.name]
        return self.label(positions, ref.cell)

    def among(self, ref: Ref, others: Sequence[Ref]) -> str:
        """Names a value's case by what tells it from the others; its own axis needs no name."""
        differing = (p for p in self.telling(ref.name) if len({r.cell[p] for r in others}) > 1)
        return self.label([p for p in differing if self.axes[p].name != ref.name], ref.cell)

    def telling(self, *names: str, without: Collection[int] = ()) -> list[int]:
        """The axes that name the cases which these values tell apart."""
        shape = self.shape(names, without)
        varying = [position for position, size in enumerate(shape) if size > 1]
        if not varying or (cells := projected(self.result.domain, shape)).all():
            return varying
        return self.distinguishing({cell: cell for cell in cells_where(cells, len(shape))}, varying)

    def shape(self, names: Sequence[str], without: Collection[int] = ()) -> tuple[int, ...]:
        """Returns the shape that the values share, with some axes left out."""
        shape = np.broadcast_shapes(*{self.result.values[name].data.shape for name in names})
        return tuple(1 if position in without else size for position, size in enumerate(shape))

    def distinguishing(
        self, groups: Mapping[Cell, Hashable], positions: Sequence[int]
    ) -> list[int]:
        """The axes that determine a cell's group with the fewest labels."""
        best = (len(groups) + 1, list(positions))
        for count in range(len(positions) + 1 if len(positions) < 7 else 0):
            for chosen in combinations(positions, count):
                seen: dict[Cell, Hashable] = {}
                labels = ((tuple(cell[p] for p in chosen), group) for cell, group in groups.items())
                if (
                    all(seen.setdefault(label, group) == group for label, group in labels)
                    and len(seen) < best[0]
                ):
                    best = (len(seen), list(chosen))
        return best[1]

    def label(self, positions: Sequence[int], cell: Cell) -> str:
        """Names a cell by its labels on these axes."""
        return ", ".join(self.at(position, cell) for position in positions)

    def at(self, position: int, cell: Cell, *, bare: bool = False) -> str:
        """Names a cell's label on one axis. A row's name may depend on the case."""
        axis = self.axes[position]
        if axis.name not in self.result.method.rows:
            return self.text(position, cell[position], bare=bare)
        key = axis.key(cell, position)
        return key if bare else self.row(axis.name, key)

    def row(self, rows: str, key: str) -> str:
        """Names a row by its own name, or by a word and its number."""
        if not key.isdigit():
            return key
        title = self.result.method.first(rows).description
        if _SINGULAR.fullmatch(title):
            return f"{in_sentence(title)} {key}"
        return say("row", self.lines.language, names=key)

    def text(self, position: int, index: int, *, bare: bool = False) -> str:
        """Names one label of an axis; `bare` leaves out the axis's name."""
        axis = self.axes[position]
        if axis.name == CASE or axis.name in self.result.method.rows:
            return axis.keys[index]
        value, key = self.result.values[axis.name], axis.keys[index]
        scalar = _scalar(value, key)
        is_numbered = axis.role == "method" and key.isdigit()  # explained where it is declared
        if not is_numbered and (label := self.lines.label(axis.name, scalar)):
            return label
        unit, definition = self.lines.digits.unit(axis.name), value.definitions[0]
        if isinstance(scalar, float):
            key = self.lines.node_text(tree.Number(rounded(unit.from_si(scalar), 8), unit))
        elif isinstance(scalar, bool):
            key = self.lines.node_text(tree.Truth(scalar))
        if bare:
            return key
        symbol = definition.notation
        if definition.description and (not unit or "_" in symbol):
            return f"{in_sentence(definition.description)} {key}"
        return f"{plain_text(symbol_boxes(symbol))} = {key}"


def _scalar(value: Value, key: str) -> float | bool | str:
    if value.kind.sort == "number":
        return value.unit.to_si(float(key))
    return key == "true" if value.kind.sort == "truth" else key
