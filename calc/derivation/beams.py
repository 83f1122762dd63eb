"""One beam out of an array of them, and the lines by which a checker verifies it."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from calc.derivation.chain import Steps
from calc.derivation.step import Calculator, Operand, Solved
from calc.engine.arrays import Array, at, moved
from calc.engine.beam_mechanics import Action, Beams
from calc.engine.values import Ref
from calc.language import tree
from calc.language.tree import Node
from calc.units import parse_unit

_UNITS = {"load": "kN/m", "force": "kN", "couple": "kN*m"}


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


@dataclass(frozen=True)
class Support:
    """A support with its reactions."""

    kind: str
    place: float
    force: Solved
    couple: Solved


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
        self.loads = [self._load(action) for action in present if action.kind in _UNITS]
        held = sorted(
            (float(a.start[self._index]), a.kind) for a in present if a.kind not in _UNITS
        )
        forces, couples = (array[self._index] for array in self._beams.reactions())
        self.supports = [
            Support(kind, place, solved(force, "kN"), solved(couple, "kN*m"))
            for (place, kind), force, couple in zip(held, forces, couples, strict=False)
        ]

    def _load(self, action: Action) -> Load:
        size: Operand | Solved = solved(action.size[self._index], _UNITS[action.kind])
        if action.name:
            cell = self.ref.cell
            for position, index in action.labels:
                cell = moved(cell, position, index)
            size = Operand(self.steps.ref(action.name, cell), size.value)
        return Load(
            action.kind, float(action.start[self._index]), float(action.end[self._index]), size
        )

    def along(self, quantity: str, x: Array, *, left: bool = False) -> Array:
        """Returns a result such as `M` or `Q` at the places `x`, or just `left` of them."""
        return self._beams.at(
            quantity, np.full(len(x), self._index), np.asarray(x, float), left=left
        )

    def breaks(self) -> list[float]:
        """Returns, in order, the places of the ends, the supports and the loads' edges."""
        places = [0.0, self.length, *(s.place for s in self.supports)]
        places += [place for load in self.loads for place in (load.start, load.end)]
        return [
            x * self.length for x in sorted({round(place / self.length, 12) for place in places})
        ]

    def balances(self) -> list[Balance]:
        """Sums the forces, then the moments about the start: of the loads, and of the reactions."""
        forces = [_resultant(load) for load in self.loads if load.kind != "couple"]
        moments = [_moment(load) for load in self.loads]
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
        return [Balance(key, f, solved(_denoised(f, scale), unit)) for key, f, unit in formulas]

    def familiar_form(self) -> Balance | None:
        """Returns M = k·q·l², if the beam has equal spans under one uniform load."""
        spans = np.diff([support.place for support in self.supports])
        if len(self.loads) != 1 or not len(spans) or np.ptp(spans) > 1e-9 * self.length:
            return None
        load, moment = self.loads[0], float(self._beams.extreme("M_max")[self._index])
        is_partial = load.end - load.start < self.length * (1 - 1e-9)
        if load.kind != "load" or not load.size.value or is_partial:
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


def _resultant(load: Load) -> Node:
    return (
        _times(load.size, solved(load.end - load.start, "m")) if load.kind == "load" else load.size
    )


def _moment(load: Load) -> Node:
    if load.kind == "couple":
        return load.size
    resultant = _resultant(load)
    return _times(*(resultant.args or (resultant,)), solved((load.start + load.end) / 2, "m"))
