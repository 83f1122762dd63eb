"""What a checker will test in the lines of a step."""

from dataclasses import dataclass

from calc.derivation.chain import Steps
from calc.derivation.resolver import unit_of_part
from calc.derivation.step import Calculator, Operand, Solved, Step
from calc.language import tree
from calc.language.tree import Node


@dataclass(frozen=True)
class Statement:
    """What a checker will test: that `formula` gives `result`, in a line of the name `owner`."""

    formula: Node
    result: Operand | Solved | bool
    owner: str


def statements_of(step: Step, steps: Steps) -> list[Statement]:
    """Lists what a step's printed lines state: its conditions, then its formula."""
    name, formula = step.ref.name, step.formula
    conditions = [Statement(condition, True, name) for condition in step.conditions]
    if formula is None or isinstance(formula, Solved) or isinstance(step.value, str):
        return conditions
    if not isinstance(step.value, bool):
        return [*conditions, Statement(formula, Operand(step.ref, step.value), name)]
    sides = worked_sides(step, steps)
    worked = [Statement(side, value, name) for side, value in sides if value]
    statements = [*conditions, *worked, Statement(formula, step.value, name)]
    if worked:  # the comparison must also hold between the sides' printed values
        compared = tree.with_args(formula, tuple(value or side for side, value in sides))
        statements.append(Statement(compared, step.value, name))
    return statements


def worked_sides(step: Step, steps: Steps) -> list[tuple[Node, Solved | None]]:
    """Returns the two sides of a comparison, each with its value if it has to be worked out."""
    written = step.definition.expression
    if not (isinstance(step.formula, tree.Comparison) and isinstance(written, tree.Comparison)):
        return []

    def worked(side: Node, source: Node) -> Solved | None:
        value = Calculator().number(side) if side.args and not tree.literal(side) else None
        if not isinstance(value, float):
            return None
        return Solved(source, value, unit_of_part(steps.result, source, value, written))

    pairs = zip(step.formula.args, written.args, strict=True)
    return [(side, worked(side, source)) for side, source in pairs]
