"""Matches the records of two revisions."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from calc.engine.records import Record
from calc.units import parse_unit


@dataclass(eq=False)
class Pair:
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

    @property
    def rests_on(self) -> list[str]:
        """The names that either revision reads for it."""
        lists = (record.get(key, ()) for record in self.records for key in ("uses", "chosen_by"))
        return list(dict.fromkeys(name for names in lists for name in names))

    def meets(self, other: "Pair") -> bool:
        """Whether their cases agree on the axes that both have."""
        return all(self.case.get(axis, key) == key for axis, key in other.case.items())

    def change(self, key: str) -> Record:
        """Returns the field `key` before and after, a value in the newer unit."""
        old, new = (record[key] if record else None for record in (self.old, self.new))
        unit = self.records[-1].get("unit", "")
        if self.old and key == "value" and self.old["unit"] != unit:
            old = _converted(old, self.old["unit"], unit)
        return {"name": self.name, "case": self.case, "old": old, "new": new, "unit": unit}


def _converted(value: object, unit: str, wanted: str) -> float | str:
    before, after = parse_unit(unit), parse_unit(wanted)
    if isinstance(value, int | float) and before.dimension == after.dimension:
        return after.from_si(before.to_si(float(value)))
    return f"{value} {unit}"


def _same(old: Record, new: Record) -> bool:
    if "status" in old or "status" in new:
        is_alike = old.get("status") == new.get("status")
        return is_alike and _close(old["utilisation"], new["utilisation"])
    if "value" not in old or "value" not in new:
        return False  # a beam has no value of its own; its causes pass through it
    if isinstance(old["value"], str | bool) or isinstance(new["value"], str | bool):
        return bool(old["value"] == new["value"])
    before, after = parse_unit(old["unit"]), parse_unit(new["unit"])
    amounts = before.to_si(old["value"]), after.to_si(new["value"])
    return before.dimension == after.dimension and _close(*amounts)


def _close(old: float | None, new: float | None) -> bool:
    return old == new or (
        old is not None and new is not None and math.isclose(old, new, rel_tol=1e-11)
    )


def by_name(results: Record) -> dict[str, list[Record]]:
    """Groups the records of values, beams and checks by name."""
    records: dict[str, list[Record]] = {}
    for record in (*results["values"], *results.get("beams", ()), *results["checks"]):
        records.setdefault(record["name"], []).append(record)
    return records


def paired(name: str, olds: list[Record], news: list[Record]) -> Iterator[Pair]:
    """Pairs one name's records by the axes that both have, since a value may have begun to vary."""
    shared = [axis for axis in olds[0]["case"] if axis in news[0]["case"]] if olds and news else []

    def key(record: Record) -> tuple[str, ...]:
        return tuple(record["case"].get(axis) for axis in shared)

    groups: dict[tuple[str, ...], list[Record]] = {}
    for old in olds:
        groups.setdefault(key(old), []).append(old)
    for new in news:
        matches = [
            Pair(name, old["case"] | new["case"], old, new) for old in groups.get(key(new), ())
        ]
        yield from matches or [Pair(name, new["case"], None, new)]
    matched = set(map(key, news))
    yield from (Pair(name, old["case"], old, None) for old in olds if key(old) not in matched)
