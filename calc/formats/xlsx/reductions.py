"""The functions along the method's own axes, written out label by label."""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import NamedTuple

from calc.formats.xlsx.grid import Scratch
from calc.formats.xlsx.terms import (
    FALSE,
    NO_VALUE,
    ONE,
    TRUE,
    ZERO,
    Term,
    absolute,
    added,
    alike,
    call,
    chosen,
    compared,
    infix,
    literal,
    multiplied,
    rescaled,
)

_HUGE = 1e300


class Label(NamedTuple):
    """One label of the axes: whether the filter takes it, and the function's arguments there."""

    counts: Term
    args: list[Term]


def total(scratch: Scratch, items: Iterable[Term]) -> Term:
    """The sum of any number of quantities."""
    return reduce(lambda left, right: scratch.bounded(added(left, "+", right)), items)


def first_of(scratch: Scratch, options: Sequence[tuple[Term, Term]], otherwise: Term) -> Term:
    """The first value whose test holds."""
    *values, result = alike(*(value for _, value in options), otherwise)
    for (test, _), value in zip(reversed(options), reversed(values), strict=True):
        result = scratch.bounded(chosen(test, value, result))
    return result


def _sum(scratch: Scratch, labels: list[Label]) -> Term:
    return total(scratch, (chosen(one.counts, absolute(one.args[0]), ZERO) for one in labels))


def _count(scratch: Scratch, labels: list[Label]) -> Term:
    if all(one.counts == TRUE for one in labels):
        return literal(len(labels))
    return scratch.shared(_sum(scratch, [Label(one.counts, [ONE]) for one in labels]))


def _at_least(least: int, scratch: Scratch, labels: list[Label], value: Term) -> Term:
    if len(labels) >= least and all(one.counts == TRUE for one in labels):
        return value
    return chosen(infix(_count(scratch, labels), "<", literal(least)), NO_VALUE, value)


def _extreme(function: str, scratch: Scratch, labels: list[Label]) -> Term:
    values = alike(*(one.args[0] for one in labels))
    neutral = literal(_HUGE if function == "MIN" else -_HUGE).measured_in(values[0])
    items = (chosen(one.counts, value, neutral) for one, value in zip(labels, values, strict=True))
    return _at_least(1, scratch, labels, scratch.gathered(function, items).measured_in(neutral))


def _mean(scratch: Scratch, labels: list[Label]) -> Term:
    return multiplied(_sum(scratch, labels), "/", _count(scratch, labels))


def _stdev(scratch: Scratch, labels: list[Label]) -> Term:
    mean = scratch.kept(_mean(scratch, labels))

    def square(value: Term) -> Term:
        return infix(infix(rescaled(value, mean.scale), "-", mean), "^", literal(2))

    squares = _sum(scratch, [Label(one.counts, [square(one.args[0])]) for one in labels])
    variance = infix(squares, "/", infix(_count(scratch, labels), "-", ONE))
    return _at_least(2, scratch, labels, call("SQRT", variance, scale=mean.scale))


def _logic(function: str, neutral: Term, scratch: Scratch, labels: list[Label]) -> Term:
    return scratch.gathered(function, (chosen(one.counts, one.args[0], neutral) for one in labels))


def _at(scratch: Scratch, labels: list[Label]) -> Term:
    options = [(chosen(one.counts, one.args[1], FALSE), one.args[0]) for one in labels]
    return first_of(scratch, options, NO_VALUE)


def _governing(scratch: Scratch, labels: list[Label]) -> Term:
    measures = [Label(one.counts, one.args[1:]) for one in labels]
    greatest = scratch.kept(_extreme("MAX", scratch, measures))
    tested = [Label(o.counts, [o.args[0], compared(o.args[1], ">=", greatest)]) for o in labels]
    return _at(scratch, tested)


REDUCTIONS: dict[str, Callable[[Scratch, list[Label]], Term]] = {
    "sum": _sum,
    "count": _count,
    "mean": _mean,
    "stdev": _stdev,
    "max": lambda scratch, labels: _extreme("MAX", scratch, labels),
    "min": lambda scratch, labels: _extreme("MIN", scratch, labels),
    "any": lambda scratch, labels: _logic("OR", FALSE, scratch, labels),
    "every": lambda scratch, labels: _logic("AND", TRUE, scratch, labels),
    "at": _at,
    "governing": _governing,
}


def along(function: str, scratch: Scratch, labels: list[Label], here: int, first: Term) -> Term:
    """`cumsum`, `previous` or `next` at one of the labels; `first` serves where none comes before."""
    if function == "cumsum":
        value = _sum(scratch, labels[: here + 1])
    else:
        nearest = labels[:here][::-1] if function == "previous" else labels[here + 1 :] + labels
        if nearest and nearest[0].counts == TRUE:
            nearest = nearest[:1]
        value = first_of(scratch, [(one.counts, one.args[0]) for one in nearest], first)
    # As in the engine, a label with no value leaves all of them without one.
    for one in (one for one in labels if one.counts.lacks or one.args[0].lacks):
        value = scratch.bounded(value.needing(chosen(one.counts, one.args[0], ZERO)))
    return value
