"""Adds digits upstream where a hand calculation would drift, or would contradict a verdict."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from heapq import heappop, heappush

from calc.derivation.blame import as_printed, behind, can_grow, culprit, noise_of
from calc.derivation.chain import Steps
from calc.derivation.figures import Figure, Figures, Leaf, Worker, is_figure
from calc.derivation.figures import given_number as given_number
from calc.derivation.numbers import PrintedNumber, rounded_half_up
from calc.derivation.statements import Statement, statements_of, utilisation_leaf
from calc.derivation.step import Calculator, Operand, Solved
from calc.engine.checks import utilisation_text
from calc.engine.values import Ref
from calc.language import tree
from calc.language.tree import Node
from calc.problems import Problems
from calc.units import Unit

_ILL_CONDITIONED = 8
_SINGLE_TRIES = 10  # at one line; after them its coarsest figures all grow together
_GREATEST_DRIFT = 0.06  # at two digits, a figure's own rounding may be 5 %
_MENDED = 0.4  # of the allowed drift
_LEFT_OF_ZERO = Decimal("0.05")  # the most that rounded operands may leave of a true zero


@dataclass(eq=False)
class _Test:
    """A statement, with the figures that it reads."""

    formula: Node
    operands: dict[int, Figure]
    result: Figure | bool
    owner: str


class Digits:
    """Gives each number its printed digits, which are the same wherever it stands.

    They are chosen for the whole note, and only when a rounded figure is first asked for.
    `more` are steps to be printed besides the note's.
    """

    def __init__(self, steps: Steps, worker: Worker, more: Iterable[Ref] = ()) -> None:
        self.steps, self.figures, self._more = steps, Figures(steps, worker), more
        self.unit = self.figures.unit
        self._is_settled = False
        self._ill_conditioned: set[str] = set()
        self._noise: dict[Figure, float] = {}
        self._ranks: dict[Figure | _Test, int] = {}
        self._lines: list[Figure | _Test] = []
        self._pending: list[int] = []  # a heap of ranks

    def figure(self, leaf: Leaf) -> PrintedNumber:
        """Returns the leaf as it is printed."""
        figure = self.figures.of(leaf)
        if not (figure.number and figure.is_exact):
            self.figures.work(figure)
            if not figure.is_exact:
                self.settle()
                self.figures.work(figure)
        origin = leaf.ref if isinstance(leaf, Operand) else None
        return PrintedNumber(figure.printed.digits, figure.unit, origin)

    def ill_conditioned(self) -> list[str]:
        """Returns the names whose lines needed more than eight digits of an operand."""
        self.settle()
        return sorted(self._ill_conditioned)

    def settle(self) -> None:
        """Works every line in order, and goes back wherever one needs more digits."""
        if self._is_settled:
            return
        self._is_settled = True
        order = self.steps.result.method.order
        refs = self.steps.behind(*self.steps.printable(), *self._more)
        for ref in sorted(refs, key=lambda ref: (order[ref.name], ref.cell)):
            self._add_lines(ref)
        while self._pending:
            rank = heappop(self._pending)
            if not (self._pending and self._pending[0] == rank):
                self._mend(self._lines[rank])

    def _add_lines(self, ref: Ref) -> None:
        step = self.steps[ref]
        if leaf := utilisation_leaf(step, self.steps):
            self._cap(self.figures.of(leaf))
        for statement in statements_of(step, self.steps):
            self._add_test(statement)
        if is_figure(own := Operand(ref, step.value)):
            self._add(self.figures.of(own))

    def _cap(self, figure: Figure) -> None:
        """A line must not give 0.2903 where the utilisation, rounded up, is 0.29."""
        if not figure.unit and 0 < figure.value <= 1 and figure.ceiling is None:
            figure.ceiling = Decimal(utilisation_text(figure.value, holds=True) or 1)
            self._forget(figure)

    def _add_test(self, statement: Statement) -> None:
        result = statement.result
        figure = result if isinstance(result, bool) else self.figures.of(result)
        operands = self.figures.operands(statement.formula)
        test = _Test(statement.formula, operands, figure, statement.owner)
        for one in _read_by(test):
            one.readers.append(test)
        self._add(test)

    def _add(self, line: Figure | _Test) -> None:
        if line in self._ranks:
            return
        for one in _read_by(line):
            if (
                one is not line and not one.owner
            ):  # a part of this line, such as a worked side of a check
                one.owner = line.owner
                self._add(one)
        self._ranks[line] = len(self._lines)
        heappush(self._pending, len(self._lines))
        self._lines.append(line)

    def _mend(self, line: Figure | _Test) -> None:
        tries = 0
        while not self._is_true(line):
            tries += 1
            self._grow(self._to_grow(line, singly=tries <= _SINGLE_TRIES), line)
        if tries and isinstance(line, Figure) and line.formula and _drift(line) > _MENDED:
            # Left at the very limit, the drift would pass it again in the next line.
            self._grow(filter(None, [culprit(line.formula, line.operands)]), line)

    def _grow(self, figures: Iterable[Figure], line: Figure | _Test) -> None:
        for figure in figures:
            figure.added += 1
            self._forget(figure)
            if figure.asked + figure.added > max(_ILL_CONDITIONED, figure.asked + 3):
                self._ill_conditioned.add(line.owner)

    def _is_true(self, line: Figure | _Test) -> bool:
        if isinstance(line, Figure):
            self.figures.work(line)
            return self._is_near(line)
        self.figures.work(*_read_by(line))
        if isinstance(line.result, bool):
            return bool(as_printed(line.operands).number(line.formula) == line.result)
        total = line.result
        worked = self.figures.worked(line.formula, line.operands, total.unit)
        if worked is None or total.is_zero:
            return worked is not None and abs(worked) < _LEFT_OF_ZERO
        return rounded_half_up(worked, total.asked + total.added) == total.printed.digits

    def _is_near(self, figure: Figure) -> bool:
        """Whether the printed figure is within the allowed drift of the engine's value."""
        if figure.is_exact or figure.worked is None:
            return figure.is_exact
        if figure.is_zero:
            if all(one.is_exact for one in figure.operands.values()):
                return float(abs(figure.worked)) * figure.unit.factor <= self._noise_of(figure)
            return abs(figure.worked) < _LEFT_OF_ZERO
        size = abs(figure.amount)
        is_far = abs(float(figure.printed.digits) - figure.amount) > size / 2
        if is_far and size * figure.unit.factor <= self._noise_of(figure):
            figure.is_zero = True
            self._forget(figure)
            return self._is_true(figure)
        return _drift(figure) <= 1

    def _noise_of(self, figure: Figure) -> float:
        return noise_of(figure, self._noise)

    def _to_grow(self, line: Figure | _Test, *, singly: bool) -> list[Figure]:
        formula = line.formula
        if isinstance(formula, tree.Comparison):
            formula = tree.Sum("-", args=formula.args)
        if singly and formula and (one := culprit(formula, line.operands)):
            return [one]
        loose = list(filter(can_grow, behind(*_read_by(line))))
        if not loose:
            self._stop(line)
        fewest = min(one.asked + one.added for one in loose)
        return [one for one in loose if one.asked + one.added == fewest]

    def _forget(self, figure: Figure) -> None:
        """Drops the numbers of the figure and of all that follows from it, to be tried again."""
        stack: list[Figure | _Test] = [figure]
        while stack:
            line = stack.pop()
            if line in self._ranks:
                heappush(self._pending, self._ranks[line])
            if isinstance(line, Figure) and line.number:
                line.number = None
                stack += line.readers

    def _stop(self, line: Figure | _Test) -> None:
        problems, place = Problems(), self.steps.result.method.first(line.owner).place
        if isinstance(line, Figure):
            engine, checker = f"{line.amount:.9g}", f"{line.worked or math.nan:.9g}"
            problems.add("values_disagree", place, name=line.owner, engine=engine, checker=checker)
        else:
            problems.add("line_disagrees", place, name=line.owner)
        problems.stop()


def _drift(figure: Figure) -> float:
    """The figure's drift as a share of the allowed: 0.2 % at four digits, and 2 % at three."""
    if figure.is_zero:
        return 0
    allowed = min(2 * 10.0 ** (1 - figure.asked), _GREATEST_DRIFT)
    return abs(float(figure.printed.digits) / figure.amount - 1) / allowed


def _read_by(line: Figure | _Test) -> list[Figure]:
    own = line if isinstance(line, Figure) else line.result
    return [*line.operands.values(), *([own] if isinstance(own, Figure) else [])]


def in_floats(formula: Node, number: Callable[[Node], tree.Number], unit: Unit) -> Decimal | None:
    """Works a line without SymPy, for `check`. Two spare digits absorb the noise of floats."""
    printed = tree.rewritten(formula, lambda n: number(n) if isinstance(n, Operand | Solved) else n)
    amount = unit.from_si(Calculator().number(printed))
    return Decimal(f"{amount:.14g}") if math.isfinite(amount) else None
