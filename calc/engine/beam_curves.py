"""The curves of many beams: sums of singularity terms, and the same as polynomials piece by piece.

A term adds c·<x - a>^n / n! to the bending moment. A curve is named by how many times the moment
is integrated to get it: 2 is the deflection, -1 the shear. Lengths are in units of the beam's own.
"""

from dataclasses import dataclass

import numpy as np

from calc.engine.arrays import Array

DEFLECTION, SLOPE, MOMENT, SHEAR = 2, 1, 0, -1
_FACTORIALS = (1, 1, 2, 6, 24, 120)
_NOISE = 1e-13  # of the terms that cancel
_BISECTIONS = 20  # a last step by the chord doubles their digits
_AT_END = 1e-9  # a turning point that near to a piece's end is the end


@dataclass(frozen=True)
class Terms:
    """The terms of each beam's moment."""

    sizes: Array  # beams × terms
    places: Array
    orders: Array  # one for each term

    def basis(self, x: Array, curve: int, *, left: bool = False) -> Array:
        """Returns what a unit of each term adds to the curve at each `x`, or just `left` of it."""
        powers = self.orders + curve
        arm = x[:, :, None] - self.places[:, None, :]
        shares = ((arm > 0 if left else arm >= 0) & (powers >= 0)).astype(float)
        for power in range(1, powers.max() + 1):
            np.multiply(shares, arm, out=shares, where=powers >= power)
        return shares / np.take(_FACTORIALS, np.maximum(powers, 0))

    def total(self, x: Array, curve: int, *, left: bool = False) -> Array:
        """Returns the curve at each `x`, or just `left` of it."""
        terms = self.basis(x, curve, left=left) * self.sizes[:, None, :]
        total = terms.sum(axis=2)
        return np.where(np.abs(total) < _NOISE * np.abs(terms).sum(axis=2), 0.0, total)

    def rows(self, index: Array) -> "Terms":
        """Returns the terms of some of the beams."""
        return Terms(self.sizes[index], self.places[index], self.orders)

    def __add__(self, other: "Terms") -> "Terms":
        return Terms(
            np.hstack([self.sizes, other.sizes]),
            np.hstack([self.places, other.places]),
            np.hstack([self.orders, other.orders]),
        )


@dataclass(frozen=True)
class Points:
    """Points on the curves of some beams, in flat arrays."""

    beam: Array
    x: Array
    value: Array


class Pieces:
    """A curve between the places of its terms. One pass along the beam gives every piece."""

    def __init__(self, terms: Terms, curve: int) -> None:
        self._order = np.argsort(terms.places, axis=1, kind="stable")
        self._start = np.take_along_axis(terms.places, self._order, 1)
        self._end = np.hstack([self._start[:, 1:], np.ones((len(self._start), 1))])
        sizes, powers = np.take_along_axis(terms.sizes, self._order, 1), terms.orders + curve
        span, sorted_powers = self._end - self._start, powers[self._order]
        self._noise = _NOISE * np.abs(terms.sizes[:, powers >= 0]).sum(axis=1)
        self._taylor: list[Array] = []  # the curve and its derivatives, at each piece's start
        for power in range(max(powers.max(), 0), -1, -1):
            steps = np.where(sorted_powers == power, sizes, 0.0)
            if self._taylor:
                steps[:, 1:] += _polynomial([0.0, *self._taylor], span)[:, :-1]
            self._taylor.insert(0, steps.cumsum(axis=1))

    def at_terms(self, count: int) -> Array:
        """Returns a continuous curve at the places of the first `count` terms."""
        values = np.empty(self._start.shape)
        np.put_along_axis(values, self._order, self._taylor[0], 1)
        return values[:, :count]

    def candidates(self) -> tuple[Points, Points]:
        """Returns where an extreme can be: the ends of the pieces, and the turning points."""
        real = self._end > self._start
        beam, start, end = np.nonzero(real)[0], self._start[real], self._end[real]
        taylor, span, noise = [part[real] for part in self._taylor], end - start, self._noise[beam]
        ends = np.stack([taylor[0], _polynomial(taylor, span)])
        roots, found = _zeros(taylor[1:], span)
        found &= (roots > _AT_END) & (roots < span - _AT_END)
        piece, arm = np.nonzero(found)[1], roots[found]
        turns = _polynomial([part[piece] for part in taylor], arm)
        return (
            Points(np.tile(beam, 2), np.hstack([start, end]), _denoised(ends, noise).ravel()),
            Points(beam[piece], start[piece] + arm, _denoised(turns, noise[piece])),
        )


def _denoised(values: Array, noise: Array) -> Array:
    return np.where(np.abs(values) < noise, 0.0, values)


def _polynomial(taylor: list[Array], arm: Array) -> Array:
    value = taylor[-1]
    for power in range(len(taylor) - 1, 0, -1):
        value = taylor[power - 1] + value * (arm / power if power > 1 else arm)
    return value


def _zeros(taylor: list[Array], span: Array) -> tuple[Array, Array]:
    """Rising places in each piece, and which of them are zeros of its polynomial.

    It is monotonic between the zeros of its derivative, so each of those stretches has one at most.
    """
    if len(taylor) < 2:
        return np.empty((0, len(span))), np.empty((0, len(span)), bool)
    edges = np.vstack([np.zeros_like(span), _zeros(taylor[1:], span)[0], span])
    is_negative = _polynomial(taylor, edges) < 0
    found = is_negative[:-1] != is_negative[1:]
    piece, roots = np.nonzero(found)[1], edges[:-1].copy()
    roots[found] = _root([part[piece] for part in taylor], roots[found], edges[1:][found])
    needed = found.any(axis=1)
    return roots[needed], found[needed]


def _root(taylor: list[Array], low: Array, high: Array) -> Array:
    rises, width = _polynomial(taylor, low) < 0, high - low
    for _ in range(_BISECTIONS if len(taylor) > 2 else 0):
        width = width / 2
        low = low + width * ((_polynomial(taylor, low + width) < 0) == rises)
    before, after = _polynomial(taylor, low), _polynomial(taylor, low + width)
    return low + width * np.clip(before / np.where(before == after, 1.0, before - after), 0, 1)
