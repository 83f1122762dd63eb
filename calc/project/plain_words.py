"""An input's range and conditions in words, for a reader who doesn't know the language."""

from dataclasses import dataclass

from calc.language import tree
from calc.language.model import Condition, Input
from calc.project.entries import all_choices
from calc.project.model import Project
from calc.wording import say

_RELATIONS = {"<": "below", "<=": "most", ">": "above", ">=": "least", "==": "is", "!=": "is_not"}


@dataclass(frozen=True)
class PlainWords:
    """Words what a project's author must know of an input. Other inputs go by their keys."""

    project: Project

    def range_of(self, field: Input) -> str:
        """Returns `from 3 m to 100 m`, or nothing for an input with no range."""
        if not (limits := field.range):
            return ""
        low, high = (end and self._bound(end, field) for end in (limits.low, limits.high))
        if low and high and not (limits.low_open or limits.high_open):
            parts = [self._word("between", low=low, high=high)]
        else:
            parts = [self._word("above" if limits.low_open else "least", value=low)] if low else []
            parts += (
                [self._word("below" if limits.high_open else "most", value=high)] if high else []
            )
        return ", ".join([self._word("whole"), *parts] if limits.whole else parts)

    def default_of(self, field: Input) -> str:
        """Says what becomes of an input that is left out, unless its own line shows that."""
        if field.is_picked:
            return self._word("picked")
        if not (field.expression and field.is_computed):
            return ""
        same = self._amount(field.expression)
        return self._word("same", value=same) if same else self._word("calculated")

    def need_of(self, conditions: list[Condition]) -> str:
        """Says when an input is asked for. A test of calculated values is only hinted at."""
        tests = list(dict.fromkeys(filter(None, (self._test(c.test) for c in conditions))))
        if not tests:
            return self._word("sometimes") if conditions else ""
        return self._word("only_when", test=f" {self._word('and')} ".join(tests))

    def _word(self, key: str, **facts: object) -> str:
        return say(f"template_{key}", self.project.language, **facts)

    def _bound(self, end: tree.Node, field: Input) -> str:
        if (number := tree.literal(end)) and not number.unit:
            return f"{number.digits:f} {field.unit or ''}".strip()
        if end == field.expression:
            return self._word("own_value")
        method, names = self.project.method, tree.names_in(end)
        inputs = [n for n in names if n in method.inputs] or [
            n for n in method.inputs if n in method.upstream(*names)
        ]
        return self._amount(end) or self._word("limit", names=", ".join(inputs) or "…")

    def _amount(self, node: tree.Node) -> str:
        """A number, an input, or one sum or product of these; else nothing."""
        if number := tree.literal(node):
            return f"{number.digits:f} {number.unit}".strip()
        if isinstance(node, tree.Name) and node.name in self.project.method.inputs:
            return node.name
        if isinstance(node, tree.Chain) and not tree.nodes_of(tree.Chain, *node.args):
            terms = [self._amount(arg) for arg in node.args]
            rest = (f" {sign} {term}" for sign, term in zip(node.operators, terms[1:], strict=True))
            return terms[0] + "".join(rest) if all(terms) else ""
        return ""

    def _test(self, node: tree.Node, *, holds: bool = True) -> str:
        """What must be so for the test to come out as `holds`; nothing if inputs don't say it."""
        if isinstance(node, tree.Logic):
            return self._logic(node, holds)
        if isinstance(node, tree.Comparison):
            return self._comparison(node, node.operator if holds else tree.OPPOSITE[node.operator])
        if isinstance(node, tree.Given):
            return self._word("given" if holds else "not_given", name=node.name)
        name = self._amount(node)
        return name and f"{name} {self._word('is', value=str(holds).lower())}"

    def _logic(self, node: tree.Logic, holds: bool) -> str:
        if node.operator == "not":
            return self._test(node.args[0], holds=not holds)
        parts = [self._test(arg, holds=holds) for arg in node.args]
        if (node.operator == "and") == holds:  # each part is necessary, so any may go unsaid
            return f" {self._word('and')} ".join(filter(None, parts))
        return (
            self._word("either", tests=f", {self._word('or')} ".join(parts)) if all(parts) else ""
        )

    def _comparison(self, node: tree.Comparison, operator: str) -> str:
        name, other = self._amount(node.args[0]), node.args[1]
        value = (
            self._choice(name, other.text) if isinstance(other, tree.Text) else self._amount(other)
        )
        return f"{name} {self._word(_RELATIONS[operator], value=value)}" if name and value else ""

    def _choice(self, name: str, key: str) -> str:
        choices = all_choices(self.project, name) if name in self.project.method.inputs else []
        label = next((choice.label for choice in choices if choice.key == key), "")
        return f"{key} ({label})" if label else key
