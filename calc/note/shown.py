"""Which steps of a result a note shows."""

from functools import cached_property

from calc.derivation.chain import Steps
from calc.derivation.step import TableCell
from calc.derivation.workings import Workings, all_refs
from calc.engine.arrays import KNOWN, Cell, at
from calc.engine.result import Result
from calc.engine.values import Ref
from calc.language import model
from calc.language.model import Definition

MOST_CASE_LINES = 4


class Shown:
    """The steps that a note prints: all that fit, every step, or the derivation of `only` a few."""

    def __init__(self, result: Result, every_step: bool, only: list[Ref] | None) -> None:
        self.result, self.steps = result, Steps(result)
        self.is_excerpt = only is not None
        if only is None:
            only = all_refs(result) if every_step else self.steps.printable()
        self.lines = Workings(self.steps, only)
        self.known = set(self.lines.refs)
        self.refs: dict[str, list[Ref]] = {}
        for ref in sorted(self.lines.refs, key=lambda ref: ref.cell):
            self.refs.setdefault(ref.name, []).append(ref)
        self._definitions: dict[str, list[Definition]] = {}

    def governing(self, name: str) -> Ref:
        """Returns the name's step in its governing case."""
        return Ref(name, self.result.governing(name))

    def refs_of(self, definition: Definition) -> list[Ref]:
        """Returns the shown steps that this definition gave."""
        return [
            ref
            for ref in self.refs.get(definition.name, ())
            if self.steps[ref].definition is definition
        ]

    def known_at(self, name: str, cell: Cell) -> Ref | None:
        """Returns the name's step in a case, if it has a value there."""
        return (
            self.steps.ref(name, cell)
            if at(self.result.values[name].state, cell) == KNOWN
            else None
        )

    def blocks(self, directive: str) -> list[model.Block]:
        """Returns the directive's blocks that apply, and are printed."""
        found = (block for block in self.result.method.blocks if block.directive == directive)
        return [b for b in found if self.result.applies(b.conditions) and not self.omits(b)]

    def omits(self, block: model.Block) -> bool:
        """Whether the block is of a chapter that is calculated, but not printed."""
        return not (self.is_excerpt or all(map(self.result.applies, block.printed_if)))

    @cached_property
    def omitted_names(self) -> set[str]:
        """The values of such chapters. Their checks and remarks are printed all the same."""
        found = (d for b in self.result.method.blocks if self.omits(b) for d in b.definitions)
        return {d.name for d in found if not isinstance(d, model.Check | model.Assumption)}

    @cached_property
    def printed_tables(self) -> set[str]:
        """The look-up tables that the author shows or refers to; the others are only quoted."""
        cited = {m.name for m in self.result.method.mentions if m.role == "numref"}
        declared = (block for block in self.blocks("lookup") if "keys" in block.options)
        asked = (b for b in declared if b.options.get("show") == "all" or b.argument in cited)
        return set() if self.is_excerpt else {block.argument for block in asked}

    @cached_property
    def used_cells(self) -> dict[str, set[tuple[int, str]]]:
        """The row and column of each cell that a shown step read, by table."""
        used: dict[str, set[tuple[int, str]]] = {}
        for ref in self.lines.refs:
            for leaf in self.steps[ref].leaves:
                if isinstance(leaf, TableCell):
                    used.setdefault(leaf.table.name, set()).add((leaf.row, leaf.column))
        return used

    def definitions(self, name: str) -> list[Definition]:
        """Returns the name's definitions that the note prints."""
        if name not in self._definitions:
            self._definitions[name] = [
                d
                for d in self.result.method.definitions.get(name, [])
                if (self.refs_of(d) if self.is_excerpt else self.result.applies(d.conditions))
            ]
        return self._definitions[name]

    def definition(self, name: str) -> Definition:
        """Returns the first printed definition; a blank one for a column or a parameter."""
        found = self.definitions(name) or self.result.method.definitions.get(name)
        return found[0] if found else Definition(name=name)
