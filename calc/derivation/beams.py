"""One beam out of an array of them, and the lines by which a checker verifies it."""

from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from calc.derivation.chain import Steps
from calc.derivation.step import Calculator, Operand, Solved
from calc.engine.arrays import Array, at, moved
from calc.engine.beam_mechanics import RESTRAINTS, Action, Beams
from calc.engine.values import Ref
from calc.language import tree
from calc.language.tree import Node
from calc.units import parse_unit

_UNITS = {"load": "kN/m", "force": "kN", "couple": "kN*m", "spring": "kN/m"}
_LOADS = ("load", "force", "couple")


def solved(value: float, unit: str) -> Solved:
    """Wraps an amount in SI as a leaf of a formula, to be printed in `unit`."""
    return Solved(tree.Pi(), float(value), parse_unit(unit))


@dataclass(frozen=True)
class Load:
    """A spread load, a force or a couple on the beam; its places are in metres."""

    kind: str
    start: float
    end: float
    size: Operand | Solved
    end_size: Operand | Solved | None = None  # of a load that varies along the beam


@dataclass(frozen=True)
class Support:
    """A support with its reactions."""

    kind: str
    place: float
    force: Solved
    couple: Solved
    stiffness: Operand | Solved | None = None  # of a spring


@dataclass(frozen=True)
class Balance:
    """A line by which a checker verifies a beam: `formula` gives `total`. `key` names its wording."""

    key: str
    formula: Node
    total: Solved


class OneBeam:
    """A solved beam in one case, with the loads and supports that it has there."""

    def __init__(self, steps: Steps, ref: Ref) -> None:
        value = steps.result.values[ref.name]
        self.steps, self.ref = steps, ref
        self._beams: Beams = value.beams[at(value.branch, ref.cell)]
        self._index: int = at(
            np.arange(self._beams.length.size).reshape(self._beams.shape), ref.cell
        )
        self.length = float(self._beams.length[self._index])
        present = [action for action in self._beams.actions if action.active[self._index]]
        self.loads = [self._load(action) for action in present if action.kind in _LOADS]
        self.hinges = sorted(self._place(action) for action in present if action.kind == "hinge")
        held = sorted((action for action in present if action.kind in RESTRAINTS), key=self._place)
        forces, couples = (array[self._index] for array in self._beams.reactions())
        self.supports = list(map(self._support, held, forces, couples))

    def _place(self, action: Action) -> float:
        return float(action.start[self._index])

    def _support(self, action: Action, force: float, couple: float) -> Support:
        reactions = solved(force, "kN"), solved(couple, "kN*m")
        stiffness = self._size(action) if action.kind == "spring" else None
        return Support(action.kind, self._place(action), *reactions, stiffness)

    def _load(self, action: Action) -> Load:
        places = self._place(action), float(action.end[self._index])
        varies = action.size[self._index] != action.end_size[self._index]
        end_size = self._size(action, at_end=True) if varies else None
        return Load(action.kind, *places, self._size(action), end_size)

    def _size(self, action: Action, *, at_end: bool = False) -> Operand | Solved:
        """The action's size, under its name if the method gave it one."""
        sizes, name = (action.end_size if at_end else action.size), action.names[at_end]
        size = solved(sizes[self._index], _UNITS[action.kind])
        if not name:
            return size
        cell = self.ref.cell
        for position, index in action.labels:
            cell = moved(cell, position, index)
        return Operand(self.steps.ref(name, cell), size.value)

    def turning_points(self, quantity: str) -> Array:
        """Returns the places at which a result such as `M` has a smooth peak."""
        return self._beams.turning_points(quantity, self._index)

    def along(self, quantity: str, x: Array, *, left: bool = False) -> Array:
        """Returns a result such as `M` or `Q` at the places `x`, or just `left` of them."""
        return self._beams.at(
            quantity, np.full(len(x), self._index), np.asarray(x, float), left=left
        )

    def breaks(self) -> list[float]:
        """Returns, in order, the places of the ends, the supports, the hinges and the loads' edges."""
        places = [0.0, self.length, *self.hinges, *(s.place for s in self.supports)]
        places += [place for load in self.loads for place in (load.start, load.end)]
        return [
            x * self.length for x in sorted({round(place / self.length, 12) for place in places})
        ]

    def balances(self) -> list[Balance]:
        """Sums the forces, then the moments about the start: of the loads, and of the reactions."""
        forces = [force for load in self.loads for force, _ in _resultants(load)]
        moments = [moment for load in self.loads for moment in _moments(load)]
        arms = [("+", _times(s.force, solved(s.place, "m"))) for s in self.supports if s.place]
        arms += [("-", s.couple) for s in self.supports if s.kind == "clamp"]
        sums: dict[str, tuple[list[tuple[str, Node]], str]] = {
            "beam_sum_loads": ([("+", force) for force in forces], "kN"),
            "beam_sum_reactions": ([("+", support.force) for support in self.supports], "kN"),
            "beam_moment_loads": ([("+", moment) for moment in moments], "kN*m"),
            "beam_moment_reactions": (arms, "kN*m"),
        }
        scale = max((abs(Calculator().number(term)) for term in (*forces, *moments)), default=0)
        formulas = ((key, _added(terms), unit) for key, (terms, unit) in sums.items())
        return [
            Balance(key, f, replace(solved(_denoised(f, scale), unit), formula=f))
            for key, f, unit in formulas
        ]

    def familiar_form(self) -> Balance | None:
        """Returns M = k·q·l², if the beam has equal spans under one uniform load."""
        spans = np.diff([support.place for support in self.supports])
        if len(self.loads) != 1 or not len(spans) or np.ptp(spans) > 1e-9 * self.length:
            return None
        load, moment = self.loads[0], float(self._beams.extreme("M_max")[self._index])
        is_partial = load.end - load.start < self.length * (1 - 1e-9)
        if load.kind != "load" or not load.size.value or is_partial or load.end_size:
            return None
        size = float(load.size.value)
        square = tree.Power(args=(solved(spans[0], "m"), tree.Number(Decimal(2))))
        magnitude = load.size if size > 0 else tree.Call("abs", args=(load.size,))
        formula = _times(solved(moment / abs(size) / spans[0] ** 2, ""), magnitude, square)
        return Balance("beam_familiar", formula, solved(moment, "kN*m"))


def _denoised(formula: Node, scale: float) -> float:
    total: float = Calculator().number(formula)
    return 0.0 if abs(total) < 1e-10 * scale else total


def _times(*factors: Node) -> Node:
    return tree.Product("*" * (len(factors) - 1), args=factors)


def _added(terms: list[tuple[str, Node]]) -> Node:
    if not terms:
        return tree.Number(Decimal(0))
    signs, nodes = zip(*terms, strict=True)
    first = nodes[0] if signs[0] == "+" else tree.Negation(args=(nodes[0],))
    return tree.Sum("".join(signs[1:]), args=(first, *nodes[1:])) if signs[1:] else first


def _resultants(load: Load) -> list[tuple[Node, float]]:
    """The forces that stand for a load, with their places. A linear load is two triangles."""
    span = load.end - load.start
    if load.kind != "load":
        return [(load.size, load.start)] if load.kind == "force" else []
    if load.end_size is None:
        return [(_times(load.size, solved(span, "m")), (load.start + load.end) / 2)]
    half = tree.Number(Decimal("0.5"))
    triangles = (load.size, load.start + span / 3), (load.end_size, load.end - span / 3)
    return [(_times(half, size, solved(span, "m")), x) for size, x in triangles if size.value]


def _moments(load: Load) -> list[Node]:
    if load.kind == "couple":
        return [load.size]
    return [_times(*(force.args or (force,)), solved(x, "m")) for force, x in _resultants(load)]
