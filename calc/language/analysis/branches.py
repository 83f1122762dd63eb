"""Tells, from their conditions alone, whether some branches hold wherever another does."""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from itertools import product
from math import prod

from calc.language import model, tree
from calc.language.model import Condition, Method
from calc.language.tree import Node
from calc.problems import Place

Branch = Sequence[Condition]
_OPPOSITES = {"<=": ">", ">=": "<", "!=": "=="}
_MOST_TRIALS = 4096


def covers(branches: Sequence[Branch], inner: Branch, method: Method) -> bool:
    """Whether one of the branches holds in every case of `inner`. False if only numbers can tell."""
    asked, *given = (
        tree.Logic("and", args=tuple(tree.rewritten(c.test, _canonical) for c in branch))
        for branch in (inner, *branches)
    )
    claim = tree.Logic("or", args=(tree.Logic("not", args=(asked,)), *given))
    unknowns = dict(_unknown(test, method) for test in _simple_tests(claim))
    if prod(map(len, unknowns.values())) > _MOST_TRIALS:
        return not all(branches)
    trials = (dict(zip(unknowns, values, strict=True)) for values in product(*unknowns.values()))
    return all(_holds(claim, trial) for trial in trials)


def none_of(branches: Sequence[Branch], place: Place) -> Condition:
    """The condition that none of the branches holds."""
    tests = [_joined("and", [c.test for c in branch]) for branch in branches]
    texts = (" and ".join(f"({c.text})" for c in branch) for branch in branches)
    test = tree.Logic("not", args=(_joined("or", tests),))
    return Condition(test, place, f"not ({' or '.join(texts)})")


def _joined(operator: str, tests: list[Node]) -> Node:
    return reduce(lambda left, right: tree.Logic(operator, args=(left, right)), tests)


def _canonical(node: Node) -> Node:
    """`a <= b` becomes `not a > b`, so that opposite tests share one unknown."""
    if isinstance(node, tree.Comparison) and node.operator in _OPPOSITES:
        return tree.Logic("not", args=(tree.Comparison(_OPPOSITES[node.operator], args=node.args),))
    return node


def _simple_tests(node: Node) -> Iterator[Node]:
    if isinstance(node, tree.Logic):
        for argument in node.args:
            yield from _simple_tests(argument)
    else:
        yield node


def _unknown(test: Node, method: Method) -> tuple[Node, Sequence[object]]:
    """What decides a test, and its values: an input with its choices, or else the test itself."""
    match test:
        case tree.Comparison("==", args=(tree.Name(name) as subject, tree.Text())):
            found = [
                d for b in method.blocks if not b.opens for d in b.definitions if d.name == name
            ]
            listed = [d.choices if isinstance(d, model.Input) else () for d in found]
            if listed and all(len(choices) > 1 for choices in listed):  # one may name a table
                return subject, list({choice.key for choices in listed for choice in choices})
    return test, (False, True)


def _holds(node: Node, trial: Mapping[Node, object]) -> bool:
    match node:
        case tree.Logic("not"):
            return not _holds(node.args[0], trial)
        case tree.Logic(operator):
            return (all if operator == "and" else any)(_holds(arg, trial) for arg in node.args)
        case tree.Comparison(args=(subject, tree.Text(text))) if node not in trial:
            return trial[subject] == text
    return bool(trial[node])
