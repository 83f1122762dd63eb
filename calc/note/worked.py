"""The one case in which each formula is worked, and the case that a chapter names."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from calc.derivation.step import Operand, Step
from calc.engine.arrays import Cell, anywhere
from calc.engine.values import Ref
from calc.language import tree
from calc.language.model import Definition
from calc.note.shown import Shown

_Labels = dict[int, int]  # the index of a label, by its axis's position


class WorkedCases:
    """Follows each check back from the case that governs it, the project's leading check first."""

    def __init__(self, shown: Shown) -> None:
        self._shown, self._result, self._steps = shown, shown.result, shown.steps

    def of(self, definition: Definition) -> Ref | None:
        """Returns the step that is worked for a definition, if it has a value."""
        return self._chosen.get(definition)

    def is_worked(self, ref: Ref) -> bool:
        """Whether this is the case that its formula is worked in."""
        return self.of(self._result.values[ref.name].definition(ref.cell)) == ref

    @cached_property
    def quoted(self) -> list[Ref]:
        """The worked steps and their operands: all that the paper must show."""
        worked = list(self._chosen.values())
        operands = (operand for ref in worked for operand in self._steps[ref].operands())
        refs = dict.fromkeys([*worked, *operands])
        return sorted(refs, key=lambda ref: -len(self._result.varying(ref.name)))

    def common_case(self, definitions: Iterable[Definition]) -> Cell:
        """Returns the case that most of the definitions are worked in."""
        refs = filter(None, map(self.of, definitions))
        votes = Counter(tuple((p, r.cell[p]) for p in self._result.varying(r.name)) for r in refs)
        support = {
            own: sum(n for other, n in votes.items() if set(other) <= set(own)) for own in votes
        }
        case: dict[int, int] = {}
        for labels in sorted(votes, key=lambda labels: -support[labels]):
            if all(case.get(position, index) == index for position, index in labels):
                case.update(labels)
        return tuple(case.get(position, 0) for position in range(self._result.space.rank))

    @cached_property
    def _chosen(self) -> dict[Definition, Ref]:
        chosen: dict[Definition, Ref] = {}
        result, shown = self._result, self._shown
        checks = [name for name in result.checks if name in shown.refs]
        checks.sort(key=lambda name: name != result.ranking.leader)
        checks.sort(key=lambda name: not anywhere(result.checks[name].of_kind("")))
        leading: _Labels = {}
        for name in checks:
            for ref in self._by_precedence(name):
                own: _Labels = {}
                self._follow(ref, chosen, own)
                leading = own | leading
        for name in reversed(result.method.uses):  # then the results that no check reads
            refs = self._by_precedence(name)
            for ref in sorted(refs, key=lambda ref: not self._agrees(ref, leading)):
                self._follow(ref, chosen, leading)
        return chosen

    def _by_precedence(self, name: str) -> list[Ref]:
        refs = self._shown.refs.get(name, [])
        if len(refs) < 2:
            return refs
        if name not in self._result.checks:
            governing = self._shown.governing(name)
            return sorted(refs, key=lambda ref: ref != governing)
        groups = (self._shown.refs_of(one) for one in self._shown.definitions(name))
        worst = self._result.ranking.worst_of
        return [Ref(name, worst(name, [ref.cell for ref in group])) for group in groups if group]

    def _follow(self, start: Ref, chosen: dict[Definition, Ref], case: _Labels) -> None:
        """Of one name's several cases, that which decides is taken, or else that of the lines so far."""
        queue = [(False, [start])]
        for is_free, refs in queue:
            in_case = (ref for ref in refs if is_free and self._agrees(ref, case))
            ref = next(in_case, refs[0])
            step = self._steps[ref]
            if step.definition not in chosen and ref in self._shown.known:
                chosen[step.definition] = ref
                for position in self._result.varying(ref.name):
                    case.setdefault(position, ref.cell[position])
                queue += self._operands(step)

    def _agrees(self, ref: Ref, case: _Labels) -> bool:
        positions = self._result.varying(ref.name)
        return all(case.get(p, ref.cell[p]) == ref.cell[p] for p in positions)

    def _operands(self, step: Step) -> list[tuple[bool, list[Ref]]]:
        """Each name's cases, the decisive one first, and whether any of them would do as well."""
        terms = list(tree.walk(step.formula)) if step.formula else []
        calls = {node.function for node in terms if isinstance(node, tree.Call)}
        in_formula = {node.ref for node in terms if isinstance(node, Operand)}

        def rank(operand: Ref) -> tuple[bool, float]:
            value = self._steps[operand].value
            size = value if isinstance(value, float) else 0
            if calls & {"min", "max"} == {"min"}:
                return operand not in in_formula, size
            return operand not in in_formula, -abs(size)

        by_name: dict[str, list[Ref]] = {}
        for operand in sorted(step.operands(), key=rank):
            if operand.name not in self._result.checks:
                by_name.setdefault(operand.name, []).append(operand)
        is_extreme = bool(calls & {"min", "max"})
        return [
            (not is_extreme and len(in_formula.intersection(refs)) != 1, refs)
            for refs in by_name.values()
        ]
