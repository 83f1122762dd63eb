"""Finds the case of a beam that a value really comes from."""

from collections.abc import Iterator

from calc.derivation.chain import Steps
from calc.derivation.step import Calculator, Operand, Solved, Step
from calc.engine.values import Ref
from calc.language import tree


def deciding_beam(steps: Steps, start: Ref, beam: str) -> Ref | None:
    """Follows a step back, through the winner of each `max` and `min`, to a result of the beam."""
    queue = [start]
    for ref in queue:
        step = steps[ref]
        cases = _cases_read(step, beam)
        for leaf in _deciding_leaves(step.formula) if step.formula else ():
            if id(leaf) in cases:
                return cases[id(leaf)]
            if isinstance(leaf, Operand) and leaf.ref not in queue:
                queue.append(leaf.ref)
    return None


def _cases_read(step: Step, beam: str) -> dict[int, Ref]:
    """The beam's case for each of its results in the formula; a step lists both in one order."""
    leaves = tree.walk(step.formula) if step.formula else ()
    results = [n for n in leaves if isinstance(n, Solved) and getattr(n.node, "beam", "") == beam]
    cases = [n.ref for n in step.selectors if isinstance(n, Operand) and n.ref.name == beam]
    return dict(zip(map(id, results), cases, strict=True)) if len(results) == len(cases) else {}


def _deciding_leaves(node: tree.Node) -> Iterator[tree.Node]:
    if isinstance(node, tree.Call) and node.function in ("max", "min"):
        winner = (max if node.function == "max" else min)(node.args, key=Calculator().number)
        yield from _deciding_leaves(winner)
    elif node.args:
        for arg in node.args:
            yield from _deciding_leaves(arg)
    else:
        yield node
