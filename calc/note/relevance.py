"""Which names have something to say on paper. The JSON and the trace keep the others."""

from functools import cached_property

from calc.derivation.step import Operand, TableCell
from calc.engine.arrays import ABSENT, anywhere
from calc.language import model, tree
from calc.language.analysis.mentions import drawn_names, shown_names
from calc.note.shown import Shown


class Relevance:
    """Tells results and what they rest on from copies, flags and values that this project never reads."""

    def __init__(self, shown: Shown) -> None:
        self._shown, self._result, self._method = shown, shown.result, shown.result.method
        self._blocks = [b for b in self._method.blocks if self._result.applies(b.conditions)]

    def is_printed(self, name: str) -> bool:
        """Whether the name gets a line of its own."""
        if name not in self._needed or name in self._shown.omitted_names:
            return False
        if name in self._quoted:
            return True
        is_flag = self._is_flag(name) and not any(name in self._terms(u) for u in self.users(name))
        return not (self.users(name) and (is_flag or self.original(name)))

    def is_needed(self, name: str) -> bool:
        """Whether the name is a result, or a printed result rests on it."""
        return name in self._needed

    def users(self, name: str) -> list[str]:
        """Returns the needed names that read this one."""
        return self._needed.get(name, [])

    def original(self, name: str) -> str | None:
        """Returns the name that this one only repeats, in every case."""
        steps = [self._shown.steps[ref] for ref in self._shown.refs.get(name, ())]
        copied = set()
        for step in steps:
            formula = self._shown.lines.line(step.ref).formula
            if not isinstance(formula, tree.Name) or any(map(is_inequality, step.conditions)):
                return None
            copied.add(formula.name)
        if len(copied) != 1 or isinstance(steps[0].definition, model.Check):
            return None
        original, unit = copied.pop(), self._shown.lines.digits.unit
        is_alike = isinstance(steps[0].value, float) and unit(original) == unit(name)
        return original if is_alike else None

    def is_zero(self, name: str) -> bool:
        """Whether the name is zero in every case that has it."""
        value, present = self._result.values[name], self._result.present(name)
        is_amount = value.kind.sort == "number" and not value.unit.offset
        return is_amount and anywhere(present) and not anywhere(present & (value.data != 0))

    def _is_flag(self, name: str) -> bool:
        is_truth = self._method.kinds[name].sort == "truth"
        return is_truth and isinstance(self._method.first(name), model.Formula)

    def _terms(self, name: str) -> set[str]:
        """The names in a formula itself, and not only in the tests of its branches."""
        formulas = (self._shown.steps[ref].formula for ref in self._shown.refs.get(name, ()))
        return {one.ref.name for one in tree.nodes_of(Operand, *filter(None, formulas))}

    @cached_property
    def _quoted(self) -> set[str]:
        names = {mention.name for mention in self._method.mentions if mention.role != "source"}
        for block in self._blocks:
            names.update(shown_names(block))
            if block.directive == "drawing":
                labels = (arg for part in block.parts for arg in part.args)
                names.update(label.name for label in labels if isinstance(label, tree.Name))
        return names & self._method.definitions.keys()

    @cached_property
    def _needed(self) -> dict[str, list[str]]:
        """The results and all that they read in this project, each with its readers."""
        stack = list(self._shown.refs) if self._shown.is_excerpt else self._results()
        needed: dict[str, list[str]] = {name: [] for name in stack}
        while stack:
            for operand in self._read_by(name := stack.pop()):
                stack += [] if operand in needed else [operand]
                needed.setdefault(operand, []).append(name)
        return needed

    def _read_by(self, name: str) -> set[str]:
        steps = (self._shown.steps[ref] for ref in self._shown.refs.get(name, ()))
        read = {operand.name for step in steps for operand in step.operands()}
        if anywhere(self._result.present(name, ABSENT)):  # it is printed in symbols
            formulas = (d.expression for d in self._shown.definitions(name) if d.expression)
            read.update(tree.names_in(*formulas))
        return read

    def _results(self) -> list[str]:
        """Checks, what is quoted or decides a branch, and the values that end a chain."""
        method = self._method
        guards = [c for guard in method.guards if self._result.applies(guard) for c in guard]
        assumed = (d for d in method.all_definitions() if isinstance(d, model.Assumption))
        deciding = {*tree.names_in(*(guard.test for guard in guards))}
        deciding.update(name for assumption in assumed for name in self._tested_by(assumption))
        used = {name for names in method.uses.values() for name in names}
        used.update(tree.names_in(*(condition.test for condition in method.conditions)))
        drawings = (block for block in method.blocks if block.directive == "drawing")
        used.update(name for b in drawings for part in b.parts for name in drawn_names(part))
        unread = (name for name in method.printed_names() if name not in used)
        last = (name for name in unread if not (self._is_checked(name) or self._is_spare(name)))
        decisive = (name for name in deciding if not self._is_flag(name))
        return list({*self._result.checks, *self._quoted, *decisive, *last})

    def _tested_by(self, assumption: model.Assumption) -> list[str]:
        """None if it holds only because an input isn't given: `not given(x) or …`."""
        test = assumption.expression
        if isinstance(test, tree.Logic) and test.operator == "or":
            first = test.args[0]
            is_negation = isinstance(first, tree.Logic) and first.operator == "not"
            if is_negation and isinstance(given := first.args[0], tree.Given):
                setting = self._result.space.settings.get(given.name)
                if not (setting and anywhere(setting.given)):
                    return []
        return [*tree.names_in(test)] if test else []

    def _is_spare(self, name: str) -> bool:
        """Whether it is a number copied from a catalogue, in a note that is there for its checks."""
        formulas = [self._shown.steps[ref].formula for ref in self._shown.refs.get(name, ())]
        is_copied = all(isinstance(one, TableCell) and one.table.catalogue for one in formulas)
        is_number = self._method.kinds[name].sort == "number"
        return bool(self._result.checks and formulas) and is_copied and is_number

    def _is_checked(self, name: str) -> bool:
        """Whether it is only the greatest of values that have checks of their own."""
        formula = self._method.first(name).expression
        if not (isinstance(formula, tree.Call) and formula.function == "max"):
            return False
        tests = (self._method.first(check).expression for check in self._result.checks)
        sides = [side for test in tests if test for side in test.args]
        return all(isinstance(arg, tree.Name) and arg in sides for arg in formula.args)


def is_inequality(test: tree.Node) -> bool:
    """Whether a branch's test compares amounts, and doesn't just name a choice."""
    return isinstance(test, tree.Comparison) and test.operator not in ("==", "!=")
