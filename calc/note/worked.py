"""The one case in which each formula is worked, and the case that a chapter names."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from calc.engine.arrays import Cell, anywhere
from calc.engine.values import Ref
from calc.language import tree
from calc.language.model import Definition
from calc.note.shown import Shown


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
        for name in [*checks, *reversed(result.method.uses)]:
            for ref in self._by_precedence(name):
                if self._steps[ref].definition not in chosen:
                    self._follow(ref, chosen)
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

    def _follow(self, start: Ref, chosen: dict[Definition, Ref]) -> None:
        queue = [start]
        for ref in queue:
            step = self._steps[ref]
            if step.definition not in chosen and ref in self._shown.known:
                chosen[step.definition] = ref
                queue += (o for o in self._operands(ref) if o.name not in self._result.checks)

    def _operands(self, ref: Ref) -> list[Ref]:
        """Of one name's several cases, the one that decides comes first."""
        step = self._steps[ref]
        takes_least = isinstance(step.formula, tree.Call) and step.formula.function == "min"
        picked = step.formula and getattr(step.formula, "ref", None)

        def rank(operand: Ref) -> tuple[bool, float]:
            value = self._steps[operand].value
            size = abs(value) if isinstance(value, float) else 0
            return operand != picked, size if takes_least else -size

        return sorted(step.operands(), key=rank)
