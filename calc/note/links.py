"""The anchors of a note, and the targets of its links."""

from functools import cached_property

from calc.derivation.step import TableCell
from calc.engine.values import Ref
from calc.language.model import Definition
from calc.note.cases import CaseNames
from calc.note.shown import Shown
from calc.note.words import Words
from calc.typeset.boxes import Target


class Links:
    """Gives each printed definition, step and table cell a place to link to.

    `prefix` keeps an excerpt's anchors apart from the note's.
    """

    def __init__(self, shown: Shown, words: Words, cases: CaseNames, prefix: str) -> None:
        self._shown, self._words, self._cases, self.prefix = shown, words, cases, prefix
        self.keys = {ref: f"{prefix}{index}" for index, ref in enumerate(shown.lines.refs)}
        self._targets: dict[Ref | TableCell, Target | None] = {}

    def anchors(self, name: str) -> dict[Definition, str]:
        """Returns the anchor of each printed definition of the name."""
        return {
            definition: f"{self.prefix}v-{name}{f'-{number}' if number > 1 else ''}"
            for number, definition in enumerate(self._shown.definitions(name), start=1)
        }

    def table_anchor(self, name: str) -> str | None:
        """Returns a look-up table's anchor, if the note prints it."""
        return f"{self.prefix}t-{name}" if name in self._shown.printed_tables else None

    def target(self, origin: Ref | TableCell) -> Target | None:
        """Returns where a step's value or a table's cell links to, with its hint."""
        if origin not in self._targets:
            self._targets[origin] = (
                self._cell_target(origin)
                if isinstance(origin, TableCell)
                else self._step_target(origin)
            )
        return self._targets[origin]

    def _step_target(self, ref: Ref) -> Target | None:
        if ref not in self.keys:
            anchor = next(iter(self.anchors(ref.name).values()), None)
            return (
                Target(anchor, hint=self._shown.definition(ref.name).description)
                if anchor
                else None
            )
        definition = self._shown.steps[ref].definition
        hint = (
            definition.description,
            f"{ref.name} = {self._words.full_value(ref)}",
            self._cases.of(ref),
            self._words.origin(ref),
        )
        return Target(
            self.anchors(ref.name)[definition], self.keys[ref], "\n".join(filter(None, hint))
        )

    def _cell_target(self, cell: TableCell) -> Target | None:
        """A cell of a table that isn't printed leads to the line that quotes it."""
        name, column = cell.table.name, list(cell.table.columns).index(cell.column)
        key = f"{self.prefix}t-{name}-{cell.row + 1}-{column + 1}"
        anchor = key if self.table_anchor(name) else self._readers.get((name, cell.row))
        hint = f"{cell.table.caption}\n{self._words.row_name(cell)}"
        return Target(anchor, key, hint) if anchor else None

    @cached_property
    def _readers(self) -> dict[tuple[str, int], str]:
        """For a table's row, the anchor of the first line that reads it."""
        steps = (self._shown.steps[ref] for ref in reversed(self._shown.lines.refs))
        return {
            (cell.table.name, cell.row): self.anchors(step.ref.name)[step.definition]
            for step in steps
            for cell in step.table_cells()
        }
