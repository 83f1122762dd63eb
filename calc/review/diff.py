"""What changed between two sets of results, and why."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from calc.engine.records import FORMAT, Record
from calc.engine.result import case_text
from calc.files.text import read_text
from calc.language.tree import Number
from calc.printing.numbers import quantity_text, rounded
from calc.problems import CalcError, Place, refusal
from calc.review.report import Part, headings
from calc.units import parse_unit
from calc.wording import say

_Types = dict[str, tuple[type, ...]]
_SECTIONS: dict[str, _Types] = {
    "values": {"value": (str, int, float), "unit": (str,)},
    "checks": {"status": (str,), "utilisation": (int, float, type(None))},
}
_OPTIONAL: _Types = {
    "uses": (list,),
    "chosen_by": (list,),
    "cells": (list,),
    "definition": (str, type(None)),
}
_STATUSES = ("pass", "fail", "open", "warning")


def read_results(path: Path) -> Record:
    try:
        data = json.loads(read_text(path), parse_constant=int)
    except (ValueError, RecursionError) as error:
        raise refusal("bad_results", Place(path, getattr(error, "lineno", 1))) from None
    if isinstance(data, dict) and data.get("format", FORMAT) != FORMAT:
        raise refusal("unknown_format", Place(path), found=data["format"], known=FORMAT)
    try:
        is_sound = data["verdict"] in ("pass", "fail", "incomplete", "none") and all(
            _is_sound(r, fields) for name, fields in _SECTIONS.items() for r in data[name]
        )
        is_sound = is_sound and all(_is_sound(record, {}) for record in data.get("beams", ()))
    except (KeyError, TypeError, AttributeError, CalcError):
        is_sound = False
    if not is_sound:
        raise refusal("bad_results", Place(path))
    return dict(data)


def _is_sound(record: Record, fields: _Types) -> bool:
    parse_unit(record.get("unit", ""))
    texts = [
        record["name"],
        *record["case"].values(),
        *record.get("uses", ()),
        *record.get("chosen_by", ()),
    ]
    texts += [
        cell[key]
        for cell in record.get("cells", ())
        for key in ("table", "row", "column", "unit")
        if _is_sound(cell | {"name": "", "case": {}}, _SECTIONS["values"])
    ]
    typed = all(isinstance(record[key], types) for key, types in fields.items())
    typed = typed and all(
        isinstance(record[key], types) for key, types in _OPTIONAL.items() if key in record
    )
    return (
        typed
        and all(isinstance(text, str) for text in texts)
        and record.get("status", "pass") in _STATUSES
    )


@dataclass(eq=False)
class _Pair:
    """One value or check in one case, before and after; either may be missing."""

    name: str
    case: dict[str, str]
    old: Record | None
    new: Record | None

    @property
    def records(self) -> list[Record]:
        return [record for record in (self.old, self.new) if record]

    @property
    def differs(self) -> bool:
        return not (self.old and self.new and _same(self.old, self.new))

    @property
    def is_input(self) -> bool:
        return any(record.get("definition", "") is None for record in self.records)

    def change(self, key: str) -> Record:
        old, new = (record[key] if record else None for record in (self.old, self.new))
        unit = self.records[-1].get("unit", "")
        if self.old and key == "value" and (old_unit := self.old["unit"]) != unit:
            before, after = parse_unit(old_unit), parse_unit(unit)
            convertible = isinstance(old, int | float) and before.dimension == after.dimension
            old = (
                after.from_si(before.to_si(float(old)))
                if convertible and old is not None
                else f"{old} {old_unit}"
            )
        return {"name": self.name, "case": self.case, "old": old, "new": new, "unit": unit}


def _same(old: Record, new: Record) -> bool:
    if "status" in old or "status" in new:
        return old.get("status") == new.get("status") and _close(
            old["utilisation"], new["utilisation"]
        )
    if "value" not in old or "value" not in new:
        return False  # a beam has no value of its own; its causes pass through it
    if isinstance(old["value"], str | bool) or isinstance(new["value"], str | bool):
        return bool(old["value"] == new["value"])
    before, after = parse_unit(old["unit"]), parse_unit(new["unit"])
    return before.dimension == after.dimension and _close(
        before.to_si(old["value"]), after.to_si(new["value"])
    )


def _close(old: float | None, new: float | None) -> bool:
    return old == new or (
        old is not None and new is not None and math.isclose(old, new, rel_tol=1e-11)
    )


def _by_name(results: Record) -> dict[str, list[Record]]:
    records: dict[str, list[Record]] = {}
    for record in (*results["values"], *results.get("beams", ()), *results["checks"]):
        records.setdefault(record["name"], []).append(record)
    return records


def _paired(name: str, olds: list[Record], news: list[Record]) -> Iterator[_Pair]:
    """Records pair up by the axes that both have, so a value may have begun to vary."""
    shared = [
        axis for axis in (olds[0]["case"] if olds and news else ()) if axis in news[0]["case"]
    ]
    unmatched: dict[tuple[str, ...], list[Record]] = {}
    for old in olds:
        unmatched.setdefault(tuple(old["case"].get(axis) for axis in shared), []).append(old)
    index = dict(unmatched)
    for new in news:
        key = tuple(new["case"].get(axis) for axis in shared)
        unmatched.pop(key, None)
        yield from (
            _Pair(name, (old["case"] if old else {}) | new["case"], old, new)
            for old in index.get(key) or [{}]
        )
    yield from (
        _Pair(name, old["case"], old, None) for records in unmatched.values() for old in records
    )


def compare(old: Record, new: Record) -> Record:
    olds, news = _by_name(old), _by_name(new)
    pairs = {
        name: list(_paired(name, olds.get(name, []), news.get(name, []))) for name in news | olds
    }
    changed = [pair for group in pairs.values() for pair in group if pair.differs]
    formulas, cells = _changed_formulas(olds, news), _changed_cells(old, new)
    causes = _causes(pairs, {formula["name"] for formula in formulas}, set(cells))
    checks = [pair for pair in changed if "status" in pair.records[0]]
    values = [pair for pair in changed if all("value" in record for record in pair.records)]
    checks = [pair for pair in checks if "status" in pair.records[-1]]
    verdicts = [pair.change("status") | {"causes": causes[pair]} for pair in checks]
    results = [(pair, "value") for pair in values if not pair.is_input] + [
        (pair, "utilisation") for pair in checks
    ]
    return {
        "format": FORMAT,
        "verdict": {"old": old["verdict"], "new": new["verdict"]},
        "checks": [change for change in verdicts if change["old"] != change["new"]],
        "inputs": [pair.change("value") for pair in values if pair.is_input],
        "formulas": formulas,
        "cells": list(cells.values()),
        "results": [pair.change(key) | {"causes": causes[pair]} for pair, key in results],
    }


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


def _changed_cells(old: Record, new: Record) -> dict[str, Record]:
    before, after = (
        {
            _cell_name(c): c
            for section in _SECTIONS
            for r in data[section]
            for c in r.get("cells", ())
        }
        for data in (old, new)
    )
    pairs = (_Pair(name, {}, before[name], cell) for name, cell in after.items() if name in before)
    return {pair.name: pair.change("value") for pair in pairs if pair.differs}


def _causes(
    pairs: dict[str, list[_Pair]], formulas: set[str], cells: set[str]
) -> dict[_Pair, list[str]]:
    """A change's causes are its own, and those of the changed values that it rests on."""
    uses = {
        name: {used for pair in group for used in _rests_on(pair) if used in pairs and used != name}
        for name, group in pairs.items()
    }
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError:  # the two revisions may compute in opposite orders
        order = list(pairs)
    causes: dict[_Pair, list[str]] = {}
    changed: dict[str, dict[str | None, list[_Pair]]] = {}  # by name, then by the project's case
    for pair in (pair for name in order for pair in pairs[name] if pair.differs):
        own = [pair.name] if pair.is_input or pair.name in formulas else []
        own += [
            name
            for record in pair.records
            for name in map(_cell_name, record.get("cells", ()))
            if name in cells
        ]
        for by_case in (changed.get(used, {}) for used in _rests_on(pair) if not pair.is_input):
            groups = (
                [by_case.get(None, []), by_case.get(pair.case["case"], [])]
                if "case" in pair.case
                else by_case.values()
            )
            meeting = (
                o
                for group in groups
                for o in group
                if all(pair.case.get(axis, key) == key for axis, key in o.case.items())
            )
            own += [cause for other in meeting for cause in causes[other]]
        causes[pair] = list(dict.fromkeys(own))
        changed.setdefault(pair.name, {}).setdefault(pair.case.get("case"), []).append(pair)
    return causes


def _rests_on(pair: _Pair) -> list[str]:
    return list(
        dict.fromkeys(
            name
            for record in pair.records
            for key in ("uses", "chosen_by")
            for name in record.get(key, ())
        )
    )


def diff_report(changes: Record, language: str) -> list[Part]:
    old, new = changes["verdict"].values()
    verdict = say(
        "diff_verdict_same" if old == new else "diff_verdict_changed", language, old=old, new=new
    )
    parts = []
    for section in ("checks", "inputs", "formulas", "cells", "results"):
        rows = [_row(change, section, language) for change in changes[section]]
        head = headings(language, "name", "which_case", "old", "new", "causes")
        kept = [column for column in range(len(head)) if any(row[column] for row in rows)]
        if rows or section == "checks":
            text = verdict if section == "checks" else ""
            parts.append(
                Part(
                    say(f"diff_{section}", language),
                    text,
                    [head[c] for c in kept],
                    [[row[c] for c in kept] for row in rows],
                )
            )
    return (
        parts
        if parts[1:] or changes["checks"] or old != new
        else [Part(parts[0].title, say("diff_nothing", language))]
    )


def _row(change: Record, section: str, language: str) -> list[str]:
    values = change["old"], change["new"]
    texts = [_text(value, change, 4, language) for value in values]
    for digits in range(5, 17):  # a change must show
        texts = (
            texts
            if texts[0] != texts[1]
            else [_text(value, change, digits, language) for value in values]
        )
    if section == "checks":
        texts = [say(f"status_{value}", language) if value else "—" for value in values]
    return [
        change["name"],
        case_text(change.get("case", {})),
        *texts,
        ", ".join(change.get("causes", ())),
    ]


def _text(value: object, change: Record, digits: int, language: str) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return (
            "—" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
        )
    return quantity_text(Number(rounded(value, digits), parse_unit(change["unit"])), language)
