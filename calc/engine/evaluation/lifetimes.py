"""When a sweep may forget a value. Its memory then follows the method's width, not its length."""

from collections.abc import Iterable

from calc.language import model, tree
from calc.language.analysis.ordering import has_search

Spent = dict[str, list[str]]


def last_uses(method: model.Method, kept: Iterable[str]) -> Spent:
    """For each name, the formulas that nothing reads once it is evaluated."""
    needed = {*kept, *_read_late(method)}
    last_reader = {used: name for name, uses in method.uses.items() for used in (name, *uses)}
    spent: Spent = {}
    for name, reader in last_reader.items():
        if name not in needed and isinstance(method.first(name), model.Formula):
            spent.setdefault(reader, []).append(name)
    return spent


def most_held(method: model.Method, spent: Spent, varied: Iterable[str]) -> int:
    """How many values that follow the `varied` inputs are alive at once."""
    varying, held, most = method.downstream(*varied), 0, 1
    for name in method.uses:
        held += name in varying
        most = max(most, held)
        held -= len(varying.intersection(spent.get(name, ())))
    return most


def _read_late(method: model.Method) -> set[str]:
    """Prose has conditions, a failed assumption quotes its operands, and a search starts over."""
    tested = tree.names_in(*(condition.test for condition in method.conditions))
    quoted = [used for name in method.named(model.Assumption) for used in method.uses[name]]
    searches = [name for name, found in method.definitions.items() if any(map(has_search, found))]
    searches += [name for name, found in method.inputs.items() if any(f.is_picked for f in found)]
    return {*tested, *quoted, *method.upstream(*searches)}
