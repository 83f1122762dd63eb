"""Lists the changes between two sets of results, each with its causes."""

from collections.abc import Collection, Iterable
from graphlib import CycleError, TopologicalSorter
from itertools import chain

from calc.engine.records import FORMAT, Record
from calc.review.diff.pairs import Pair, by_name, paired


def compare(old: Record, new: Record, rows: Collection[str] = ()) -> Record:
    """Returns what `diff --json` prints for two revisions' JSON results.

    `rows` names the axes of `{rows}`. Their values only number the rows, and are no inputs.
    """
    olds, news = by_name(old), by_name(new)
    pairs = {
        name: list(paired(name, olds.get(name, []), news.get(name, []))) for name in news | olds
    }
    formulas, cells = _changed_formulas(olds, news), _changed_cells(old, new)
    causes = _causes(pairs, {formula["name"] for formula in formulas}, set(cells))
    changed = [pair for group in pairs.values() for pair in group if pair.differs]
    checks = [pair for pair in changed if all("status" in record for record in pair.records)]
    values = [pair for pair in changed if all("value" in record for record in pair.records)]
    values = [pair for pair in values if pair.name not in rows]

    def explained(some: Iterable[Pair], key: str) -> list[Record]:
        return [pair.change(key) | {"causes": _telling(causes[pair], rows)} for pair in some]

    computed = [pair for pair in values if not pair.is_input]
    return {
        "format": FORMAT,
        "verdict": {"old": old["verdict"], "new": new["verdict"]},
        "checks": [one for one in explained(checks, "status") if one["old"] != one["new"]],
        "inputs": [pair.change("value") for pair in values if pair.is_input],
        "formulas": formulas,
        "cells": list(cells.values()),
        "results": explained(computed, "value") + explained(checks, "utilisation"),
    }


def _telling(causes: list[str], rows: Collection[str]) -> list[str]:
    """A table that grew or shrank is named only if nothing else is."""
    return [cause for cause in causes if cause not in rows] or causes


def _changed_formulas(olds: dict[str, list[Record]], news: dict[str, list[Record]]) -> list[Record]:
    def text(records: list[Record]) -> str | None:
        return next((record["definition"] for record in records if record.get("definition")), None)

    texts = ((name, text(olds[name]), text(news[name])) for name in news if name in olds)
    return [
        {"name": name, "old": old, "new": new}
        for name, old, new in texts
        if old and new and old != new
    ]


def _cell_name(cell: Record) -> str:
    return f"{cell['table']}.{cell['column']}({cell['row']})"


def _cells_of(records: Iterable[Record]) -> dict[str, Record]:
    return {_cell_name(cell): cell for record in records for cell in record.get("cells", ())}


def _changed_cells(old: Record, new: Record) -> dict[str, Record]:
    before, after = (_cells_of([*data["values"], *data["checks"]]) for data in (old, new))
    pairs = (Pair(name, {}, before[name], cell) for name, cell in after.items() if name in before)
    return {pair.name: pair.change("value") for pair in pairs if pair.differs}


def _causes(
    pairs: dict[str, list[Pair]], formulas: set[str], cells: set[str]
) -> dict[Pair, list[str]]:
    """A change's causes are its own, and those of the changed values that it rests on."""
    causes: dict[Pair, list[str]] = {}
    changed: dict[str, dict[str | None, list[Pair]]] = {}  # by name, then by the project's case
    for pair in _changes_in_order(pairs):
        own = [pair.name] if pair.is_input or pair.name in formulas else []
        own += [name for name in _cells_of(pair.records) if name in cells]
        if not pair.is_input:
            behind = (o for name in pair.rests_on for o in _meeting(pair, changed.get(name, {})))
            own += [cause for other in behind for cause in causes[other]]
        causes[pair] = list(dict.fromkeys(own))
        changed.setdefault(pair.name, {}).setdefault(pair.case.get("case"), []).append(pair)
    return causes


def _changes_in_order(pairs: dict[str, list[Pair]]) -> list[Pair]:
    uses = {
        name: {used for pair in group for used in pair.rests_on if used in pairs and used != name}
        for name, group in pairs.items()
    }
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError:  # the two revisions may compute in opposite orders
        order = list(pairs)
    return [pair for name in order for pair in pairs[name] if pair.differs]


def _meeting(pair: Pair, by_case: dict[str | None, list[Pair]]) -> Iterable[Pair]:
    """Looks only at the pair's own case, so that a thousand cases don't make a million tests."""
    cases = (None, pair.case["case"]) if "case" in pair.case else by_case
    return filter(pair.meets, chain.from_iterable(by_case.get(case, ()) for case in cases))
