"""One result on its way into a note: its printed lines, its anchors, and what has been explained."""

from collections.abc import Iterable
from functools import cached_property

from calc.derivation.chain import Steps
from calc.derivation.numbers import quantity_text, rounded, with_mark
from calc.derivation.step import TableCell
from calc.derivation.workings import Workings, all_refs
from calc.engine.arrays import KNOWN, Cell, anywhere, at
from calc.engine.result import Result
from calc.engine.values import Ref
from calc.language import model, tree
from calc.language.model import Definition
from calc.note.cases import CaseNames, capitalised, in_sentence
from calc.typeset.boxes import Glyphs, Link, Row, Target
from calc.typeset.layout import Layout
from calc.typeset.symbols import symbol_boxes
from calc.wording import say

MOST_CASE_LINES = 4
MOST_TABULATED = 2000  # cases of one value; past that only the governing ones are printed


class Note:
    """With `only`, it is the derivation of those steps alone, and `prefix` keeps its anchors apart."""

    def __init__(
        self,
        result: Result,
        *,
        every_step: bool = False,
        only: list[Ref] | None = None,
        prefix: str = "",
    ) -> None:
        self.result, self.project, self.method = result, result.project, result.method
        self.language = self.project.language
        self.prefix = prefix
        self.steps = Steps(result)
        self.is_excerpt = only is not None
        if only is None:
            only = all_refs(result) if every_step else self._printable()
        self.lines = Workings(self.steps, only)
        self.refs: dict[str, list[Ref]] = {}
        for ref in sorted(self.lines.refs, key=lambda ref: ref.cell):
            self.refs.setdefault(ref.name, []).append(ref)
        self.keys = {ref: f"{prefix}{index}" for index, ref in enumerate(self.lines.refs)}
        self.cases = CaseNames(self.lines)
        self.layout = Layout(self)
        self.explained: set[tuple[object, str]] = set()
        self.excerpts: list[Note] = []
        self._substitutions: dict[Ref, Row] = {}
        self._symbols: dict[str, Row] = {}
        self._targets: dict[Ref | TableCell, Target | None] = {}
        self._anchors: dict[str, dict[Definition, str]] = {}

    def say(self, key: str, /, **facts: object) -> str:
        return say(key, self.language, **facts)

    def _printable(self) -> list[Ref]:
        refs = []
        for name in self.result.method.printed_names():
            if self.result.present(name).sum() <= MOST_TABULATED:
                refs += [Ref(name, cell) for cell in self.result.cells(name)]
            else:
                refs.append(self.governing(name))
        return refs

    @cached_property
    def worked(self) -> set[Ref]:
        """The steps behind the governing case of each check: those that are printed in full."""
        governing = (
            self.governing(name)
            for name in self.result.checks
            if anywhere(self.result.present(name))
        )
        worked = set(self.steps.behind(*governing))
        covered = {ref.name for ref in worked}
        for name in reversed(self.method.uses):  # then the results that no check reads
            if name not in covered and len(self.refs.get(name, ())) > MOST_CASE_LINES:
                worked.update(chain := self.steps.behind(self.governing(name)))
                covered.update(ref.name for ref in chain)
        return worked

    @cached_property
    def cited_formulas(self) -> set[str]:
        return {mention.name for mention in self.method.mentions if mention.role == "formula"}

    def governing(self, name: str) -> Ref:
        return Ref(name, self.result.governing(name))

    def varying(self, name: str) -> list[int]:
        return self.result.varying(name)

    def refs_of(self, definition: Definition) -> list[Ref]:
        return [
            ref
            for ref in self.refs.get(definition.name, ())
            if self.steps[ref].definition is definition
        ]

    def known_at(self, name: str, cell: Cell) -> Ref | None:
        return (
            self.steps.ref(name, cell)
            if at(self.result.values[name].state, cell) == KNOWN
            else None
        )

    def anchors(self, name: str) -> dict[Definition, str]:
        """Of the name's definitions that the note prints."""
        if name not in self._anchors:
            found = self.method.definitions.get(name, [])
            shown = [
                d
                for d in found
                if (self.refs_of(d) if self.is_excerpt else self.result.applies(d.conditions))
            ]
            suffixes = ("", *(f"-{number}" for number in range(2, len(shown) + 1)))
            self._anchors[name] = {
                d: f"{self.prefix}v-{name}{s}" for d, s in zip(shown, suffixes, strict=False)
            }
        return self._anchors[name]

    def definition(self, name: str) -> Definition:
        """The first that the note prints. A table's column or a function's parameter has none."""
        found = self.anchors(name) or self.method.definitions.get(name)
        return next(iter(found)) if found else Definition(name=name)

    def title(self, name: str) -> str:
        return capitalised(self.definition(name).description) or name

    def mention(self, name: str) -> str:
        """The title inside a sentence."""
        return in_sentence(self.title(name))

    def mentions(self, names: Iterable[str]) -> str:
        return "; ".join(map(self.mention, names))

    def blocks(self, directive: str) -> list[model.Block]:
        """Those that apply."""
        found = (block for block in self.method.blocks if block.directive == directive)
        return [block for block in found if self.result.applies(block.conditions)]

    def table_anchor(self, name: str) -> str | None:
        return f"{self.prefix}t-{name}" if self.is_excerpt or name in self._shown_tables else None

    @cached_property
    def _shown_tables(self) -> set[str]:
        return {block.argument for block in self.blocks("lookup")}

    @cached_property
    def used_cells(self) -> dict[str, set[tuple[int, str]]]:
        used: dict[str, set[tuple[int, str]]] = {}
        for ref in self.lines.refs:
            for leaf in self.steps[ref].leaves:
                if isinstance(leaf, TableCell):
                    used.setdefault(leaf.table.name, set()).add((leaf.row, leaf.column))
        return used

    def in_numbers(self, formula: tree.Node) -> Row:
        return self.layout.row(self.lines.printed(formula))

    def utilisation(self, ref: Ref) -> str:
        return with_mark(self.lines.utilisation(ref) or "", self.language)

    def substitution(self, ref: Ref) -> Row:
        """Kept, since the trace panel shows it again."""
        if ref not in self._substitutions:
            formula = self.lines.line(ref).substituted
            self._substitutions[ref] = self.layout.row(formula) if formula else ()
        return self._substitutions[ref]

    def symbol(self, name: str) -> Row:
        if name not in self._symbols:
            self._symbols[name] = self._linked_symbol(name)
        return self._symbols[name]

    def _linked_symbol(self, name: str) -> Row:
        definition = self.definition(name)
        row = self.plain_symbol(definition)
        if not self.anchors(name):
            return row
        refs = self.refs.get(name, [])
        if not refs:
            return (Link(row, Target(self.anchors(name)[definition], hint=definition.description)),)
        target = self.target(refs[0] if len(refs) == 1 else self._chief(name))
        return (Link(row, target),) if target else row

    def _chief(self, name: str) -> Ref:
        ref = self.governing(name)
        return ref if ref in self.keys else self.refs[name][0]

    def plain_symbol(self, definition: Definition) -> Row:
        if not self.is_symbolic(definition) and definition.description:
            return (Glyphs(f"«{definition.description}»"),)
        return symbol_boxes(definition.symbol or definition.name)

    def is_symbolic(self, definition: Definition) -> bool:
        """A choice has a description, and no symbol unless the author gives it one."""
        kind = self.method.kinds.get(definition.name) or model.Kind()
        is_a_word = definition.name[3:].isalpha() and "_" not in definition.name
        numbered_choice = kind.choices is not None and not kind.dimension and is_a_word
        return bool(definition.symbol) or (kind.sort == "number" and not numbered_choice)

    def has_symbol(self, node: tree.Node) -> bool:
        return (
            self.is_symbolic(self.definition(node.name))
            if isinstance(node, tree.Name)
            else not isinstance(node, tree.Text)
        )

    def column(self, lookup: tree.Lookup) -> Row:
        return symbol_boxes(
            self.project.tables[lookup.table].columns[lookup.column].symbol or lookup.column
        )

    def target(self, origin: Ref | TableCell) -> Target | None:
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
            return Target(anchor, hint=self.definition(ref.name).description) if anchor else None
        definition = self.steps[ref].definition
        hint = (
            definition.description,
            f"{ref.name} = {self.full_value(ref)}",
            self.cases.of(ref),
            self.origin(ref),
        )
        return Target(
            self.anchors(ref.name)[definition], self.keys[ref], "\n".join(filter(None, hint))
        )

    def _cell_target(self, cell: TableCell) -> Target | None:
        if not (table := self.table_anchor(cell.table.name)):
            return None
        anchor = f"{table}-{cell.row + 1}-{list(cell.table.columns).index(cell.column) + 1}"
        return Target(anchor, anchor, f"{cell.table.caption}\n{self.row_name(cell)}")

    def row_name(self, cell: TableCell) -> str:
        """Its keys, the first of them by the row's label if it has one."""
        table = cell.table
        first, *others = (
            self.key_text(k, TableCell(table, cell.row, k).content) for k in table.keys
        )
        label = table.rows[cell.row].text(table.label) if table.label else ""
        return ", ".join(filter(None, [label or first, *others]))

    def key_text(self, key: str, content: tree.Node) -> str:
        """A table's key in the words of the input that has the column's name."""
        label = (
            self.lines.label(key, content.text)
            if key in self.method.definitions and isinstance(content, tree.Text)
            else ""
        )
        return label or self.lines.node_text(content)

    def full_value(self, ref: Ref) -> str:
        value = self.steps[ref].value
        if isinstance(self.steps[ref].definition, model.Check):
            return self.say(f"status_{self.result.checks[ref.name].status_at(ref.cell)}")
        if isinstance(self.steps[ref].definition, model.Beam):
            return self.say("beam_solution")
        if not isinstance(value, float):
            return self.lines.text(ref)
        unit = self.lines.digits.unit(ref.name)
        return quantity_text(tree.Number(rounded(unit.from_si(value), 12), unit), self.language)

    def origin(self, ref: Ref) -> str:
        step = self.steps[ref]
        if isinstance(step.definition, model.Input) and not (
            step.formula and step.definition.is_computed
        ):
            if step.entry and self.is_excerpt and ref.name in self.result.space.axes:
                return self.say("origin_grid")
            if step.entry and step.entry.place:
                return self.project.origins.get(ref.name) or self.say("origin_project")
            return self.say("origin_default")
        if isinstance(step.formula, TableCell):
            return self.say("origin_table", title=step.formula.table.caption)
        return self.say(
            "origin_method" if isinstance(step.definition, model.Axis) else "origin_formula"
        )
