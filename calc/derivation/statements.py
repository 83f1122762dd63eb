"""What a checker will test in the lines of a step."""

from dataclasses import dataclass

from calc.derivation.chain import Steps
from calc.derivation.resolver import unit_of_part
from calc.derivation.step import Calculator, Operand, Solved, Step
from calc.language import tree
from calc.language.tree import Node


@dataclass(frozen=True)
class Statement:
    """What a checker will test: that `formula` gives `result`, or, without one, that it holds."""

    formula: Node
    result: Operand | Solved | bool
    owner: str


def statements_of(step: Step, steps: Steps) -> list[Statement]:
    name, formula = step.ref.name, step.formula
    claims = [Statement(condition, True, name) for condition in step.conditions]
    if formula is None or isinstance(formula, Solved) or isinstance(step.value, str):
        return claims
    if not isinstance(step.value, bool):
        return [*claims, Statement(formula, Operand(step.ref, step.value), name)]
    sides = [Statement(side, value, name) for side, value in worked_sides(step, steps) if value]
    return [*claims, *sides, Statement(formula, step.value, name), *_compared_sides(step, steps)]


def worked_sides(step: Step, steps: Steps) -> list[tuple[Node, Solved | None]]:
    """The two sides of a comparison, each with its value if it has to be worked out."""
    written = step.definition.expression
    if not (isinstance(step.formula, tree.Comparison) and isinstance(written, tree.Comparison)):
        return []

    def worked(side: Node, source: Node) -> Solved | None:
        value = Calculator().number(side) if side.args and not tree.literal(side) else None
        return (
            Solved(source, value, unit_of_part(steps.result, source, value, written))
            if isinstance(value, float)
            else None
        )

    pairs = zip(step.formula.args, written.args, strict=True)
    return [(side, worked(side, source)) for side, source in pairs]


def _compared_sides(step: Step, steps: Steps) -> list[Statement]:
    sides = worked_sides(step, steps)
    if not any(value for _, value in sides):
        return []
    assert isinstance(step.formula, tree.Comparison)
    comparison = tree.Comparison(step.formula.operator, args=tuple(v or side for side, v in sides))
    return [Statement(comparison, bool(step.value), step.ref.name)]
