"""Solves many straight elastic beams at once, by the method of initial parameters.

Every load, reaction and hinge is a term of the bending moment: see `beam_curves`. Loads and
deflections are positive downwards, reactions upwards, couples and rotations clockwise, and a
sagging moment is positive. Lengths are in units of the beam's own, which keeps the equations well
scaled.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calc.engine.arrays import Array
from calc.engine.beam_curves import DEFLECTION, MOMENT, SHEAR, SLOPE, Pieces, Points, Terms

RESTRAINTS = {"pin": 1, "spring": 1, "clamp": 2}  # of each kind of support
_CURVES = {"f": DEFLECTION, "phi": SLOPE, "M": MOMENT, "Q": SHEAR}
_ORDERS = {"couple": 0, "force": 1, "load": 2}
_BLOCK = 200_000  # numbers in the largest working array
_SAME_PLACE = 1e-11  # of the beam's length
_SHORT_LOAD = 1e-5  # a shorter one acts by its mean, since its steep terms would cancel badly
_TIE = 1e-9  # of equal extremes, the first along the beam is reported


@dataclass(frozen=True)
class Action:
    """A support, a hinge or a load. Each array has an element for each beam."""

    kind: str
    active: Array
    start: Array
    end: Array
    size: Array  # of a load at its start, or a spring's stiffness
    end_size: Array
    names: tuple[str, ...] = ("",)  # of the values that give its sizes; two for a linear load
    labels: tuple[tuple[int, int], ...] = ()  # for a part `over` axes: their positions and indices


@dataclass(frozen=True)
class Beams:
    """One beam for each cell of `shape`, solved when a result is first asked for."""

    shape: tuple[int, ...]
    length: Array
    stiffness: Array
    actions: list[Action]
    sound: Array  # the others are solved as a harmless stand-in

    def support_places(self) -> Array:
        """The supports' places, sorted along each beam, with NaN for those that it lacks."""
        return np.sort(self._supports, axis=1) * self.length[:, None]

    def reactions(self) -> tuple[Array, Array]:
        """The forces and the couples of the supports, in the order of `support_places`."""
        return self._reactions

    def at(self, quantity: str, beams: Array, x: Array, *, left: bool = False) -> Array:
        """M, Q, f or phi of the numbered beams, each at its own `x`."""
        place: Array = (x / self.length[beams])[:, None]
        values, curve = np.empty(len(beams)), _CURVES[quantity]
        for block in _blocks(len(beams), len(self._terms.orders)):
            terms = self._terms.rows(beams[block])
            here = _snapped(place[block], terms.places)
            from_left: Array = (here > 0) if left else (here >= 1)  # an end has one side only
            sides = terms.total(here, curve, left=True), terms.total(here, curve)
            values[block] = np.ravel(np.where(from_left, *sides))
        return values * self._scale(quantity)[beams] + 0.0

    def turning_points(self, quantity: str, beam: int) -> Array:
        """The places at which a curve of one beam has a smooth peak."""
        turns = Pieces(self._terms.rows([beam]), _CURVES[quantity]).candidates()[1]
        return turns.x * self.length[beam]

    def extreme(self, name: str) -> Array:
        """A result that takes no argument, such as `M_max`, for each beam."""
        if name == "R_max":
            return np.abs(self._reactions[0]).max(axis=1)
        if name == "M_span":
            return self._span_moments[name]
        found = self._deflections if "f" in name else self._shears if "Q" in name else self._moments
        return found[name] * (self.length if name[0] == "x" else np.abs(self._scale(name[0])))

    def _scale(self, quantity: str) -> Array:
        curve = _CURVES[quantity]
        return self.length**curve * (-1 / self.stiffness if curve > MOMENT else 1)

    def _of(self, *kinds: str) -> list[int]:
        return [index for index, action in enumerate(self.actions) if action.kind in kinds]

    @cached_property
    def _active(self) -> Array:
        return np.stack([action.active & self.sound for action in self.actions], axis=1)

    @cached_property
    def _places(self) -> tuple[Array, Array]:
        """The start and the end of each action. One that is absent stands at 0."""
        loads = self._of("load")
        places = [a.start for a in self.actions] + [self.actions[index].end for index in loads]
        active = np.hstack([self._active, self._active[:, loads]])
        merged = _merged(np.where(active, np.stack(places, axis=1) / self.length[:, None], 0.0))
        starts = merged[:, : len(self.actions)]
        ends = starts.copy()
        ends[:, loads] = merged[:, len(self.actions) :]
        return starts, ends

    def _places_of(self, *kinds: str) -> Array:
        chosen = self._of(*kinds)
        return np.where(self._active[:, chosen], self._places[0][:, chosen], np.nan)

    @cached_property
    def _supports(self) -> Array:
        return self._places_of(*RESTRAINTS)

    @cached_property
    def _loads(self) -> Terms:
        terms = [(np.zeros_like(self.length), np.zeros_like(self.length), 0)]
        for index in self._of(*_ORDERS):
            action, order = self.actions[index], _ORDERS[self.actions[index].kind]
            start, end = (places[:, index] for places in self._places)
            first, last = (
                np.where(self._active[:, index], size * self.length**order, 0.0)
                for size in (action.size, action.end_size)
            )
            if action.kind == "load":
                terms += _spread(first, last, start, end)
            else:
                terms.append((-first if order else first, start, order))
        sizes, places, orders = zip(*terms, strict=True)
        return Terms(np.stack(sizes, axis=1), np.stack(places, axis=1), np.array(orders))

    @cached_property
    def _terms(self) -> Terms:
        """The reactions, their couples, the hinges' kinks, the first slope and deflection, the loads."""
        origin = np.where(self.sound, 0.0, np.nan)[:, None]
        groups = self._supports, self._places_of("clamp"), self._places_of("hinge"), origin, origin
        orders = np.repeat([1, 0, -1, -1, -2], [group.shape[1] for group in groups])
        used, places = ~np.isnan(np.hstack(groups)), np.nan_to_num(np.hstack(groups))
        unknown = Terms(np.zeros(places.shape), places, orders)
        for block in _blocks(len(places), len(orders) ** 2 + len(self._loads.orders)):
            unknown.sizes[block] = _solved(
                unknown.rows(block), self._loads.rows(block), self._yielding[block], used[block]
            )
        return unknown + self._loads

    @cached_property
    def _yielding(self) -> Array:
        """How far each support gives way under a unit of its reaction."""
        springs = [
            np.where(self._active[:, index] & (action.kind == "spring"), action.size, np.inf)
            for index, action in enumerate(self.actions)
            if action.kind in RESTRAINTS
        ]
        return (self.stiffness / self.length**3)[:, None] / np.stack(springs, axis=1)

    @cached_property
    def _reactions(self) -> tuple[Array, Array]:
        is_clamp = np.isin(self._of(*RESTRAINTS), self._of("clamp"))
        count, sizes = len(is_clamp), self._terms.sizes
        couples = np.zeros(self._supports.shape)
        couples[:, is_clamp] = sizes[:, count : count + is_clamp.sum()]
        order = np.argsort(self._supports, axis=1)
        forces = np.take_along_axis(sizes[:, :count], order, 1) / self.length[:, None]
        return forces, np.take_along_axis(couples, order, 1)

    @cached_property
    def _moments(self) -> dict[str, Array]:
        return self._by_blocks(_moment_extremes)

    @cached_property
    def _span_moments(self) -> dict[str, Array]:
        return self._by_blocks(_span_moment)

    @cached_property
    def _shears(self) -> dict[str, Array]:
        return self._by_blocks(_shear_extremes)

    @cached_property
    def _deflections(self) -> dict[str, Array]:
        return self._by_blocks(_deflection_extremes)

    def _by_blocks(self, extremes: Callable[[Terms, Array], dict[str, Array]]) -> dict[str, Array]:
        parts = [
            extremes(self._terms.rows(block), self._supports[block])
            for block in _blocks(len(self.length), len(self._terms.orders) * 6)
        ]
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _merged(places: Array) -> Array:
    """Each beam's places, with those that differ only by rounding made equal."""
    places = np.where(places < _SAME_PLACE, 0.0, np.where(places > 1 - _SAME_PLACE, 1.0, places))
    order = np.argsort(places, axis=1)
    rising = np.take_along_axis(places, order, 1)
    is_new = np.diff(rising, axis=1, prepend=-1) >= _SAME_PLACE
    np.put_along_axis(places, order, np.maximum.accumulate(rising * is_new, axis=1), 1)
    return places


def _snapped(x: Array, marks: Array) -> Array:
    """Each beam's `x` as the one of its marks that differs from it only by rounding."""
    close = np.abs(marks - x) < _SAME_PLACE
    first = np.take_along_axis(marks, close.argmax(axis=1, keepdims=True), axis=1)
    return np.where(close.any(axis=1, keepdims=True), first, np.where(x > 1 - _SAME_PLACE, 1.0, x))


def _blocks(count: int, width: int) -> list[slice]:
    step = max(1, _BLOCK // width)
    return [slice(start, start + step) for start in range(0, count, step)]


def _spread(first: Array, last: Array, start: Array, end: Array) -> list[tuple[Array, Array, int]]:
    """The terms of a load that varies linearly: it begins at its start, and is undone at its end."""
    is_long = end - start > _SHORT_LOAD
    first, last = (np.where(is_long, size, (first + last) / 2) for size in (first, last))
    rise = (last - first) / np.where(is_long, end - start, 1.0)
    steps = [(-first, start, 2), (last, end, 2)]
    return [*steps, (-rise, start, 3), (rise, end, 3)] if rise.any() else steps


def _solved(unknown: Terms, loads: Terms, yielding: Array, used: Array) -> Array:
    """The unknown terms' sizes, from one condition for each.

    A support deflects only as it yields, a clamp has no slope, a hinge has no moment, and there is
    no moment or shear past the end.
    """
    count, end = yielding.shape[1], np.ones((len(used), 1))
    x, orders = unknown.places[:, :-2], unknown.orders[:-2]
    conditions = [(x[:, orders == 0], SLOPE), (x[:, orders == -1], MOMENT)]
    conditions += [(end, MOMENT), (end, SHEAR)]
    matrix = np.hstack([unknown.basis(*c) for c in [(x[:, :count], DEFLECTION), *conditions]])
    matrix[:, range(count), range(count)] += yielding
    deflections = Pieces(unknown + loads, DEFLECTION).at_terms(count)
    known = np.hstack([deflections, *(loads.total(*condition) for condition in conditions)])
    matrix = np.where(used[:, :, None] & used[:, None, :], matrix, np.eye(used.shape[1]))
    sizes = np.linalg.solve(matrix, np.where(used, -known, 0.0)[:, :, None])[:, :, 0]
    noise = 1e-14 * np.abs(loads.sizes).max(axis=1, keepdims=True)
    return np.where(np.abs(sizes) < noise, 0.0, sizes)


def _candidates(terms: Terms, curve: int) -> Points:
    ends, turns = Pieces(terms, curve).candidates()
    return Points(
        np.hstack([ends.beam, turns.beam]),
        np.hstack([ends.x, turns.x]),
        np.hstack([ends.value, turns.value]),
    )


def _greatest(points: Points, sizes: Array) -> tuple[Array, Array]:
    """Each beam's greatest size, or 0 if none is positive, and the first place that has it."""
    greatest = np.zeros(points.beam.max() + 1)
    np.maximum.at(greatest, points.beam, sizes)
    reached = sizes >= greatest[points.beam] * (1 - _TIE)
    places = np.where(greatest > 0, 1.0, 0.0)
    np.minimum.at(places, points.beam[reached], points.x[reached])
    return greatest + 0.0, places


def _is_at(points: Points, places: Array) -> Array:
    return (places[points.beam] == points.x[:, None]).any(axis=1)


def _is_between(points: Points, supports: Array) -> Array:
    first, last = np.fmin.reduce(supports, axis=1), np.fmax.reduce(supports, axis=1)
    return (points.x >= first[points.beam]) & (points.x <= last[points.beam])


def _moment_extremes(terms: Terms, supports: Array) -> dict[str, Array]:
    points = _candidates(terms, MOMENT)
    found = {"M_sup": _greatest(points, np.abs(points.value) * _is_at(points, supports))[0]}
    found["M_max"], found["x_M"] = _greatest(points, np.abs(points.value))
    found["M_sag"], found["x_sag"] = _greatest(points, points.value)
    found["M_hog"], found["x_hog"] = _greatest(points, -points.value)
    return found


def _span_moment(terms: Terms, supports: Array) -> dict[str, Array]:
    """The greatest moment at the peaks and loads of the spans, or at the middle of one with neither."""
    points = _candidates(terms, MOMENT)
    hinges = terms.places[:, terms.orders == -1][:, :-1]  # the last is the first slope
    is_hinge = _is_at(points, hinges) & ~_is_at(points, terms.places[:, terms.orders >= 0])
    counts = _is_between(points, supports) & ~_is_at(points, supports) & ~is_hinge
    ordered = np.sort(supports, axis=1)
    start, end = ordered[:, :-1], ordered[:, 1:]
    beam, is_bare = points.beam[counts], end > start
    is_bare[beam, (end[beam] < points.x[counts, None]).sum(axis=1)] = False
    middles = np.abs(terms.total(np.nan_to_num(start + end) / 2, MOMENT)) * is_bare
    at_points = _greatest(points, np.abs(points.value) * counts)[0]
    return {"M_span": np.maximum(at_points, middles.max(axis=1, initial=0.0))}


def _shear_extremes(terms: Terms, _supports: Array) -> dict[str, Array]:
    points = _candidates(terms, SHEAR)
    return dict(zip(("Q_max", "x_Q"), _greatest(points, np.abs(points.value)), strict=True))


def _deflection_extremes(terms: Terms, supports: Array) -> dict[str, Array]:
    points = _candidates(terms, DEFLECTION)
    found = {"f_span": _greatest(points, np.abs(points.value) * _is_between(points, supports))[0]}
    found["f_max"], found["x_f"] = _greatest(points, np.abs(points.value))
    return found
