"""A number's steps, down to inputs and table cells, and what depends on it."""

from dataclasses import dataclass
from functools import cached_property

from calc.derivation.chain import Steps
from calc.derivation.expansion import LONGEST, Expander
from calc.derivation.workings import Workings
from calc.engine.arrays import ABSENT, KNOWN, anywhere, at
from calc.engine.records import FORMAT, Record, shown
from calc.engine.result import Result
from calc.engine.selection import parse_case
from calc.engine.values import Ref
from calc.formats.json.results import check_details, details, value_details
from calc.language import model, tree
from calc.problems import Place, refusal
from calc.review.trace.sensitivity import elasticities
from calc.typeset.source import source_text


@dataclass
class Trace:
    """The derivation of one value or check, `root`, in one case."""

    result: Result
    root: Ref

    @classmethod
    def of(cls, result: Result, name: str, case: str = "") -> "Trace":
        """Traces a name in the case that governs among those that `case` picks."""
        result.known(name)
        within = result.selection(parse_case(case))
        applies = result.checks[name].codes > 0 if name in result.checks else result.present(name)
        if not anywhere(applies & within):
            raise refusal("no_value_here", name=name)
        return cls(result, Ref(name, result.governing(name, within)))

    def __post_init__(self) -> None:
        self.steps = Steps(self.result)
        self.is_open = at(self.result.values[self.root.name].state, self.root.cell) == ABSENT
        self.worked = self.operands(self.root) if self.is_open else [self.root]

    @cached_property
    def workings(self) -> Workings:
        """The workings of the root and of all behind it."""
        return Workings(self.steps, self.worked)

    def sensitivity(self) -> list[tuple[str, float]]:
        """Returns by how many per cent the root moves for one of each input, the strongest first."""
        order = self.result.method.order
        behind = sorted(self.steps.behind(*self.worked), key=lambda ref: order[ref.name])
        return elasticities(self.result, self.root, behind)

    def operands(self, ref: Ref) -> list[Ref]:
        """Returns the steps that a step reads; of an open check, those that have a value."""
        if not (self.is_open and ref == self.root):
            return self.steps[ref].operands()
        names = tree.names_in(*self.result.values[ref.name].definition(ref.cell).formulas())
        known = (n for n in names if at(self.result.values[n].state, ref.cell) == KNOWN)
        return [self.steps.ref(name, ref.cell) for name in known]

    def record(self, *, expand: bool = False) -> Record:
        """Returns what `trace --json` prints: a flat list of steps, which name their operands by index."""
        refs = list(dict.fromkeys([self.root, *reversed(self.workings.refs)]))
        index = {ref: number for number, ref in enumerate(refs)}
        steps = [
            self._step(ref) | {"operands": [index[operand] for operand in self.operands(ref)]}
            for ref in refs
        ]
        return {
            "format": FORMAT,
            "name": self.root.name,
            "case": self.result.case_of(*self.root),
            "steps": steps,
            "dependents": self.dependents(),
            "sensitivity": [{"name": n, "elasticity": ratio} for n, ratio in self.sensitivity()],
        } | ({"expanded": self._expanded()} if expand else {})

    def _expanded(self) -> str | None:
        expansion = None if self.is_open else Expander(self.steps, LONGEST).of(self.root)
        return source_text(expansion.spelt()) if expansion else None

    def _step(self, ref: Ref) -> Record:
        value = self.result.values[ref.name]
        record: Record = {
            "name": ref.name,
            "case": self.result.case_of(*ref),
            "place": str(self.place(ref)),
        }
        if outcome := self.result.checks.get(ref.name):
            record["status"] = outcome.status_at(ref.cell)
            record["utilisation"] = outcome.utilisation_at(ref.cell)
            return record | check_details(self.workings, ref)
        if value.kind.sort == "beam":
            return record | details(self.workings, ref)
        step = self.steps[ref]
        record |= {"value": shown(step.value, value.unit), "unit": str(value.unit)}
        record |= value_details(self.workings, ref)
        for cell, read in zip(record["cells"], step.table_cells(), strict=True):
            cell["place"] = str(read.table.rows[read.row].place)
        return record

    def place(self, ref: Ref) -> Place:
        """Returns the line that gives the step its value."""
        setting = self.result.space.settings.get(ref.name)
        definition = self.result.values[ref.name].definition(ref.cell)
        entry = setting.entry(ref.cell) if setting and isinstance(definition, model.Input) else None
        return entry.place if entry and entry.place else definition.place

    def dependents(self) -> list[str]:
        """Returns the names that rest on the root, in reading order."""
        downstream = self.result.method.downstream(self.root.name) - {self.root.name}
        shown_names = (*self.result.quantities(), *self.result.checks)
        return [name for name in shown_names if name in downstream]
