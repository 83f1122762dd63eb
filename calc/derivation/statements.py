"""What a checker will test in the lines of a step."""

from dataclasses import dataclass

from calc.derivation.beams import OneBeam
from calc.derivation.chain import Steps
from calc.derivation.resolver import unit_of_part
from calc.derivation.step import Calculator, Operand, Solved, Step
from calc.language import model, tree
from calc.language.tree import Node


@dataclass(frozen=True)
class Statement:
    """What a checker will test: that `formula` gives `result`, in a line of the name `owner`."""

    formula: Node
    result: Operand | Solved | bool
    owner: str


def statements_of(step: Step, steps: Steps) -> list[Statement]:
    """Lists what a step's lines state besides its own figure: comparisons, and a beam's sums."""
    name = step.ref.name
    if isinstance(step.definition, model.Beam):
        beam = OneBeam(steps, step.ref)
        sums = [*beam.balances(), *filter(None, [beam.familiar_form()])]
        return [Statement(one.formula, one.total, name) for one in sums]
    tests = [*step.conditions, *step.bounds]
    if step.formula and isinstance(step.value, bool):
        tests.append(step.formula)
        sides = worked_sides(step, steps)
        if any(value for _, value in sides):  # it must also hold between the sides' figures
            tests.append(tree.with_args(step.formula, tuple(v or side for side, v in sides)))
    compared = (one for one in tree.nodes_of(tree.Comparison, *tests) if _is_of_numbers(one))
    return [Statement(one, Calculator().number(one), name) for one in compared]


def utilisation_leaf(step: Step, steps: Steps) -> Operand | Solved | None:
    """Returns the left side of a check «… ≤ 1», which is its utilisation."""
    check = step.formula
    if not (isinstance(step.definition, model.Check) and isinstance(check, tree.Comparison)):
        return None
    limit = tree.literal(check.args[1])
    if not (check.operator in ("<", "<=") and limit and not limit.unit and limit.digits == 1):
        return None
    leaf = next((value or side for side, value in worked_sides(step, steps)), None)
    return leaf if isinstance(leaf, Operand | Solved) else None


def _is_of_numbers(comparison: tree.Comparison) -> bool:
    return all(isinstance(Calculator().number(side), float) for side in comparison.args)


def worked_sides(step: Step, steps: Steps) -> list[tuple[Node, Solved | None]]:
    """Returns the two sides of a comparison, each with its value if it has to be worked out."""
    written = step.definition.expression
    if not (isinstance(step.formula, tree.Comparison) and isinstance(written, tree.Comparison)):
        return []

    def worked(side: Node, source: Node) -> Solved | None:
        value = Calculator().number(side) if side.args and not tree.literal(side) else None
        if not isinstance(value, float):
            return None
        unit = unit_of_part(steps.result, source, value, written)
        return Solved(source, value, unit, formula=side)

    pairs = zip(step.formula.args, written.args, strict=True)
    return [(side, worked(side, source)) for side, source in pairs]
