"""A project's finished calculation."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from calc.engine.arrays import (
    ABSENT,
    EVERYWHERE,
    KNOWN,
    Array,
    Cell,
    anywhere,
    at,
    cells_where,
    first_cell,
    projected,
)
from calc.engine.cases import Grid, lay_out
from calc.engine.checks import Outcome
from calc.engine.evaluation.lifetimes import Spent
from calc.engine.evaluation.run import Evaluation
from calc.engine.ranking import Ranking
from calc.engine.selection import case_text, selected
from calc.engine.space import Space
from calc.engine.values import Fault, Value
from calc.language import model, tree
from calc.language.analysis.inference import Inference
from calc.language.model import Condition, Method
from calc.problems import Problem, Problems, speaking
from calc.project.entries import all_choices
from calc.project.model import Project
from calc.wording import phrase


def evaluate(project: Project) -> "Result":
    """Calculates a project, or raises all the problems that it finds."""
    with speaking(project.language):
        result, problems = attempt(project)
        problems.stop()
    return result


def attempt(project: Project) -> tuple["Result", Problems]:
    """As much as can be calculated, and the problems with the rest."""
    problems = Problems()
    result = _evaluate(project, {}, problems)
    problems.extend(result.problem(fault) for fault in result.evaluation.faults)
    return result, problems


def evaluate_grid(project: Project, grid: Grid, spent: Spent | None = None) -> "Result":
    """Calculates a project over a grid. Faults stay in their cells, and `spent` values are dropped."""
    problems = Problems()
    result = _evaluate(project, grid, problems, spent)
    problems.stop()
    return result


def _evaluate(
    project: Project, grid: Grid, problems: Problems, spent: Spent | None = None
) -> "Result":
    evaluation = Evaluation(project, *lay_out(project, grid, problems))
    evaluation.run(project.method.uses, spent)
    for conditions in project.method.guards:  # those that guard only prose may have faults too
        evaluation.holds(conditions)
    return Result(evaluation)


@dataclass(frozen=True)
class Result:
    """A finished calculation: its values, its checks and its verdict."""

    evaluation: Evaluation

    @property
    def project(self) -> Project:
        return self.evaluation.project

    @property
    def method(self) -> Method:
        return self.project.method

    @property
    def space(self) -> Space:
        return self.evaluation.space

    @property
    def values(self) -> dict[str, Value]:
        return self.evaluation.values

    @cached_property
    def domain(self) -> Array:
        """The cells that exist."""
        return self.space.domain()

    @cached_property
    def checks(self) -> dict[str, Outcome]:
        """The checks that apply in some case, in reading order."""
        outcomes = (self._outcome(self.values[name]) for name in self.method.named(model.Check))
        return {outcome.name: outcome for outcome in outcomes if outcome.status}

    def _outcome(self, value: Value) -> Outcome:
        tests = [
            d.expression for d in value.definitions if isinstance(d.expression, tree.Comparison)
        ]
        kinds = Inference(self.method)
        return Outcome(value, self.space, any(kinds.of(test.args[0]).reading for test in tests))

    @cached_property
    def ranking(self) -> Ranking:
        """Which cases and checks govern."""
        return Ranking(self.checks, self.space.rank)

    @property
    def verdict(self) -> str:
        """`pass`, `fail`, `incomplete` or `none`."""
        return self.ranking.verdict()

    def quantities(self) -> list[str]:
        """The names of the inputs, formulas and axes that have a value in some case."""
        sorts = model.Input | model.Formula | model.Axis
        names = (
            name for name, found in self.method.definitions.items() if isinstance(found[0], sorts)
        )
        return [name for name in names if anywhere(self.present(name))]

    def present(self, name: str, state: Array = KNOWN) -> Array:
        """Where the name has a value, or is in another `state`."""
        value = self.values[name]
        if not value.data.ndim:
            return value.state == state
        return self.space.existing(np.broadcast_to(value.state == state, value.data.shape))

    def cells(self, name: str, state: Array = KNOWN) -> list[Cell]:
        """The cells of `present`."""
        return list(cells_where(self.present(name, state), self.space.rank))

    def governing(self, name: str, within: Array = EVERYWHERE) -> Cell:
        """A check's own governing case; for a value, the project's, or else where it is greatest."""
        value = self.values[name]
        if name in self.checks:
            ranking = self.ranking
            return value.cell(
                ranking.worst_case(name, within) if within.ndim else ranking.governing(name)
            )
        present = self.present(name) & projected(within, value.data.shape)
        leader = self.ranking.leader
        follows = leader and set(self.varying(name)) <= set(self.varying(leader))
        if leader and follows and at(present, self.ranking.governing(leader)):
            return value.cell(self.ranking.governing(leader))
        size = np.where(present, value.magnitude, -1)
        return first_cell(size == size.max(), self.space.rank)

    def varying(self, name: str) -> list[int]:
        """The positions of the axes that the value varies over."""
        return [position for position, size in enumerate(self.values[name].data.shape) if size > 1]

    def case_of(self, name: str, cell: Cell) -> dict[str, str]:
        """The labels that tell this cell of the name from its others."""
        return self.space.labels(self.values[name].data.shape, cell)

    def where(self, conditions: tuple[Condition, ...]) -> Array:
        """The cases in which the conditions hold."""
        return self.evaluation.holds(conditions)[0] & self.domain

    def applies(self, conditions: tuple[Condition, ...]) -> bool:
        """Whether the conditions hold in some case."""
        return not conditions or anywhere(self.where(conditions))

    def known(self, name: str) -> Value:
        """The name's value; an unknown name is refused."""
        return self.values[self.method.known(name)]

    def selection(self, labels: Mapping[str, str]) -> Array:
        """The cells that have these labels."""
        return selected(self.evaluation, labels)

    def problem(self, fault: Fault, cell: Cell | None = None) -> Problem:
        """A fault as an error to show, which names its first case."""
        first = cell or first_cell(fault.mask, self.space.rank)
        problem = fault.describe(first)
        labels = {} if cell else self.space.labels(fault.shape, first)
        if not labels:
            return problem
        return replace(
            problem, cause=phrase("in_case", cause=problem.cause, case=case_text(labels))
        )

    def absent_inputs(self, name: str, cell: Cell) -> list[str]:
        """The optional inputs, rows and cells of a catalogue for want of which the name has no value."""
        seen, stack, wanted = {name}, [name], set()
        while stack:
            value = self.values[stack.pop()]
            definition = value.definition(cell)
            is_optional = isinstance(definition, model.Input) and definition.optional
            used = [] if is_optional else tree.names_in(*definition.formulas())
            used += [definition.rows] if isinstance(definition, model.RowColumn) else []
            overs = tree.nodes_of(tree.Over, *definition.formulas())
            spanned = {self.space.position(axis) for over in overs for axis in over.axes}
            shape = [1 if i in spanned else size for i, size in enumerate(value.data.shape)]
            lacking = [other for other in used if self._is_absent(other, shape, cell)]
            wanted.update([] if lacking else [value.name])
            stack += set(lacking) - seen
            seen.update(lacking)
        return [other for other in self.method.definitions if other in wanted]

    def _is_absent(self, name: str, user_shape: list[int], cell: Cell) -> bool:
        """In the cell, or at some label of an axis that the user runs along."""
        absent = self.present(name, ABSENT)
        shape = tuple(map(min, absent.shape, user_shape))
        return bool(at(projected(absent, shape), cell))

    @cached_property
    def uncovered(self) -> dict[str, list[model.Choice]]:
        """The choices of each `all` input that no case calculates."""
        missed = {}
        for name, fields in self.method.inputs.items():
            if any(field.every and self.applies(field.conditions) for field in fields):
                met = set(np.asarray(self.values[name].data)[self.present(name)].tolist())
                missed[name] = [
                    c for c in all_choices(self.project, name, every=True) if c.value not in met
                ]
        return {name: choices for name, choices in missed.items() if choices}

    def broken_assumptions(self) -> Iterator[tuple[model.Assumption, Cell]]:
        """Each assumption that fails without stopping the build, with its first such case."""
        for name in self.method.named(model.Assumption):
            value = self.values[name]
            assumption = value.definitions[0]
            assert isinstance(assumption, model.Assumption)
            if anywhere(broken := self.present(name) & ~value.data):
                yield assumption, first_cell(broken, self.space.rank)
