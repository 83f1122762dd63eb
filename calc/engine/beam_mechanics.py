"""Solves many straight elastic beams at once, by the method of initial parameters.

Every load and reaction adds c·<x - a>^n / n! to the bending moment. Loads and deflections are
positive downwards, reactions upwards, couples clockwise, and a sagging moment is positive.
Lengths are in units of the beam's own, which keeps the equations well scaled.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calc.engine.arrays import Array

_FACTORIALS = np.array([1, 1, 2, 6, 24])
_ORDERS = {"couple": 0, "force": 1, "load": 2}
_BLOCK = 1_000_000  # numbers in the largest working array
_SAME_PLACE = 1e-11  # of the beam's length
_TIE = 1e-9  # of equal extremes, the first along the beam is reported


@dataclass(frozen=True)
class Action:
    """A support or a load. Each array has an element for each beam."""

    kind: str
    active: Array
    start: Array
    end: Array
    size: Array
    name: str = ""  # of the value that gives its size
    labels: tuple[tuple[int, int], ...] = ()  # for a part `over` axes: their positions and indices


@dataclass(frozen=True)
class _Terms:
    sizes: Array  # beams × terms
    places: Array
    orders: Array

    def basis(self, x: Array, integrals: int, *, left: bool = False) -> Array:
        """Each term of the moment at `x`, integrated so many times (or differentiated, if negative)."""
        powers = self.orders + integrals
        arm = x[:, :, None] - self.places[:, None, :]
        acts = (arm > 0 if left else arm >= 0) & (powers >= 0)
        powers = np.maximum(powers, 0)
        return np.where(acts, arm**powers / _FACTORIALS[powers], 0.0)

    def total(self, x: Array, integrals: int, *, left: bool = False) -> Array:
        terms = self.basis(x, integrals, left=left) * self.sizes[:, None, :]
        total = terms.sum(axis=2)
        return np.where(np.abs(total) < 1e-13 * np.abs(terms).sum(axis=2), 0.0, total)

    def rows(self, index: Array) -> "_Terms":
        return _Terms(self.sizes[index], self.places[index], self.orders)


@dataclass(frozen=True)
class Beams:
    """One beam for each cell of `shape`, solved when a result is first asked for."""

    shape: tuple[int, ...]
    length: Array
    stiffness: Array
    actions: list[Action]
    sound: Array  # the others are solved as a harmless stand-in

    @cached_property
    def supports(self) -> list[Action]:
        return [action for action in self.actions if action.kind in ("pin", "clamp")]

    def support_places(self) -> Array:
        """The supports' places, sorted along each beam, with NaN for those that it lacks."""
        return np.sort(self._support_places, axis=1) * self.length[:, None]

    def reactions(self) -> tuple[Array, Array]:
        """The forces and the couples of the supports, in the order of `support_places`."""
        count = len(self.supports)
        order = np.argsort(self._support_places, axis=1)
        sizes = self._terms.sizes
        forces = np.take_along_axis(sizes[:, :count], order, 1) / self.length[:, None]
        return forces, np.take_along_axis(sizes[:, count : 2 * count], order, 1)

    def at(self, quantity: str, beams: Array, x: Array, *, left: bool = False) -> Array:
        """M, Q or f of the numbered beams, each at its own `x`."""
        integrals = {"M": 0, "Q": -1, "f": 2}[quantity]
        place: Array = (x / self.length[beams])[:, None]
        values = np.empty(len(beams))
        for block in _blocks(len(beams), len(self._terms.orders)):
            terms, here = (
                self._terms.rows(beams[block]),
                _snapped(place[block], self._marks[beams[block]]),
            )
            from_left: Array = (here > 0) if left else (here >= 1)  # an end has one side only
            sides = terms.total(here, integrals, left=True), terms.total(here, integrals)
            values[block] = np.ravel(np.where(from_left, *sides))
        return values * self._scale(quantity)[beams] + 0.0

    def extreme(self, name: str) -> Array:
        """A result that takes no argument, such as `M_max`, for each beam."""
        if name == "R_max":
            return np.abs(self.reactions()[0]).max(axis=1)
        found = self._deflections if "f" in name else self._forces
        return found[name] * (self.length if name[0] == "x" else np.abs(self._scale(name[0])))

    def _scale(self, quantity: str) -> Array:
        if quantity == "f":
            return -(self.length**2) / self.stiffness
        return 1 / self.length if quantity == "Q" else np.ones_like(self.length)

    def _place(self, x: Array, action: Action) -> Array:
        place = _snapped((x / self.length)[:, None], self._marks)[:, 0]
        return np.where(action.active & self.sound, place, 0.0)

    @cached_property
    def _marks(self) -> Array:
        """The ends of each beam, then every place at which something acts."""
        places = [
            0 * self.length,
            self.length,
            *(x for a in self.actions for x in (a.start, a.end)),
        ]
        return np.stack(places, axis=1) / self.length[:, None]

    @cached_property
    def _support_places(self) -> Array:
        places = [
            np.where(s.active & self.sound, self._place(s.start, s), np.nan) for s in self.supports
        ]
        return np.stack(places, axis=1)

    @cached_property
    def _loads(self) -> _Terms:
        terms = [(np.zeros_like(self.length), np.zeros_like(self.length), 0)]
        for action in self.actions:
            if (order := _ORDERS.get(action.kind)) is not None:
                size = np.where(action.active & self.sound, action.size * self.length**order, 0.0)
                terms.append((-size if order else size, self._place(action.start, action), order))
                if action.kind == "load":
                    terms.append((size, self._place(action.end, action), order))
        sizes, places, orders = zip(*terms, strict=True)
        return _Terms(np.stack(sizes, axis=1), np.stack(places, axis=1), np.array(orders))

    @cached_property
    def _terms(self) -> _Terms:
        """The reactions, their couples, the first slope and deflection, then the loads."""
        count, loads = len(self.supports), self._loads
        held = ~np.isnan(self._support_places)
        x = np.nan_to_num(self._support_places)
        clamped = held & np.array([support.kind == "clamp" for support in self.supports])
        both = np.stack([self.sound, self.sound], axis=1)
        places = np.concatenate([x, x, np.zeros(both.shape)], axis=1)
        unknown = _Terms(places, places, np.array([1] * count + [0] * count + [-1, -2]))
        used = np.concatenate([held, clamped, both], axis=1)
        sizes = np.empty(places.shape)
        for block in _blocks(len(x), places.shape[1] * (places.shape[1] + len(loads.orders))):
            sizes[block] = _solved(unknown.rows(block), loads.rows(block), x[block], used[block])
        return _Terms(
            np.concatenate([sizes, loads.sizes], axis=1),
            np.concatenate([places, loads.places], axis=1),
            np.concatenate([unknown.orders, loads.orders]),
        )

    @cached_property
    def _forces(self) -> dict[str, Array]:
        return self._by_blocks(_force_extremes)

    @cached_property
    def _deflections(self) -> dict[str, Array]:
        return self._by_blocks(_deflection_extremes)

    def _by_blocks(self, extremes: Array) -> dict[str, Array]:
        terms, supports = self._terms, self._support_places
        ends = np.tile([0.0, 1.0], (len(supports), 1))
        breaks = np.sort(
            np.concatenate([ends, np.nan_to_num(supports), self._loads.places[:, 1:]], 1), 1
        )
        parts = [
            extremes(terms.rows(block), breaks[block], supports[block])
            for block in _blocks(len(breaks), breaks.shape[1] * len(terms.orders) * 3)
        ]
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _snapped(x: Array, marks: Array) -> Array:
    """Each beam's `x` as the first of its marks that differs from it only by rounding."""
    close = np.abs(marks - x) < _SAME_PLACE
    first = np.take_along_axis(marks, close.argmax(axis=1, keepdims=True), axis=1)
    return np.where(close.any(axis=1, keepdims=True), first, x)


def _blocks(count: int, width: int) -> list[slice]:
    step = max(1, _BLOCK // width)
    return [slice(start, start + step) for start in range(0, count, step)]


def _solved(unknown: _Terms, loads: _Terms, x: Array, used: Array) -> Array:
    """No deflection at a support, no slope at a clamp, and no moment or shear past the end."""
    end = np.ones((len(x), 1))
    conditions = ((x, 2), (x, 1), (end, 0), (end, -1))
    matrix = np.concatenate([unknown.basis(*condition) for condition in conditions], axis=1)
    known = np.concatenate([loads.total(*condition) for condition in conditions], axis=1)
    matrix = np.where(used[:, :, None] & used[:, None, :], matrix, np.eye(used.shape[1]))
    sizes = np.linalg.solve(matrix, np.where(used, -known, 0.0)[:, :, None])[:, :, 0]
    return np.where(
        np.abs(sizes) < 1e-14 * np.abs(loads.sizes).max(axis=1, keepdims=True), 0.0, sizes
    )


def _greatest(values: Array, places: Array, counted: Array) -> tuple[Array, Array]:
    sizes = np.where(counted, np.abs(values), 0.0)
    greatest = sizes.max(axis=1)
    reached = counted & (sizes >= greatest[:, None] * (1 - _TIE))
    return greatest, np.where(reached, places, 1.0).min(axis=1)


def _between_supports(x: Array, supports: Array) -> Array:
    first, last = np.fmin.reduce(supports, axis=1), np.fmax.reduce(supports, axis=1)
    return (x >= first[:, None]) & (x <= last[:, None])


def _force_extremes(terms: _Terms, breaks: Array, supports: Array) -> dict[str, Array]:
    start, end = breaks[:, :-1], breaks[:, 1:]
    shear, load = terms.total(start, -1), terms.total(start, -2)
    peak = start - shear / np.where(load == 0, np.nan, load)
    has_peak = (peak > start + 1e-9) & (peak < end - 1e-9)
    peak = np.where(has_peak, peak, start)
    x = np.concatenate([start, end, peak], axis=1)
    real = np.concatenate([end > start, end > start, has_peak], axis=1)
    moments = np.concatenate(
        [terms.total(start, 0), terms.total(end, 0, left=True), terms.total(peak, 0)], 1
    )
    shears = np.concatenate([shear, terms.total(end, -1, left=True), np.zeros_like(peak)], axis=1)
    on_support = (x[:, :, None] == supports[:, None, :]).any(axis=2)
    found = {"M_sup": _greatest(moments, x, real & on_support)[0]}
    in_span = real & ~on_support & _between_supports(x, supports)
    at_peaks = _greatest(moments, x, in_span)[0]
    found["M_span"] = np.maximum(
        at_peaks, _at_middles(terms, np.where(in_span, x, np.nan), supports)
    )
    found["M_max"], found["x_M"] = _greatest(moments, x, real)
    found["Q_max"], found["x_Q"] = _greatest(shears, x, real)
    return found


def _at_middles(terms: _Terms, peaks: Array, supports: Array) -> Array:
    """The greatest moment at the middle of the spans that have no peak and no point load."""
    ordered = np.sort(supports, axis=1)
    start, end = ordered[:, :-1], ordered[:, 1:]
    inside = (peaks[:, None, :] > start[:, :, None]) & (peaks[:, None, :] < end[:, :, None])
    moments = np.abs(terms.total(np.nan_to_num(start + end) / 2, 0))
    return np.where((end > start) & ~inside.any(axis=2), moments, 0.0).max(axis=1, initial=0.0)


def _deflection_extremes(terms: _Terms, breaks: Array, supports: Array) -> dict[str, Array]:
    start, span = breaks[:, :-1], np.diff(breaks, axis=1)
    slope, moment, shear, load = (terms.total(start, n)[:, :, None] for n in (1, 0, -1, -2))
    # The slope is monotonic between the zeros of the moment, so bisection finds each of its own.
    half = -(shear + np.copysign(np.sqrt(shear**2 - 2 * load * moment), shear))
    zeros = np.nan_to_num(np.concatenate([half / load, 2 * moment / half], axis=2))
    edges = np.concatenate([np.zeros_like(slope), zeros, span[:, :, None]], axis=2)
    edges = np.sort(np.clip(edges, 0, span[:, :, None]), axis=2)
    low, high = edges[:, :, :-1], edges[:, :, 1:]

    def slope_at(s: Array) -> Array:
        return slope + s * (moment + s * (shear / 2 + s * load / 6))

    rising = slope_at(high) > slope_at(low)
    for _ in range(36):
        middle = (low + high) / 2
        before = (slope_at(middle) < 0) == rising
        low, high = np.where(before, middle, low), np.where(before, high, middle)
    x = np.concatenate([breaks, (start[:, :, None] + low).reshape(len(start), -1)], axis=1)
    deflections = terms.total(x, 2)
    found = {"f_span": _greatest(deflections, x, _between_supports(x, supports))[0]}
    found["f_max"], found["x_f"] = _greatest(deflections, x, np.ones(x.shape, bool))
    return found
