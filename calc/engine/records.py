"""A result as flat records, one for each case that a value varies over."""

from collections.abc import Iterator
from typing import Any

from calc.engine.arrays import at, cells_where
from calc.engine.result import Result
from calc.engine.values import Ref
from calc.units import Unit

FORMAT = 1
Record = dict[str, Any]


def shown(value: Any, unit: Unit) -> Any:
    """The value in a unit, without the noise that the conversion adds in the sixteenth digit."""
    if not isinstance(value, float):
        return value
    amount = unit.from_si(value)
    short = round(amount, 11) if unit.offset else float(f"{amount:.15g}")
    return (short if unit.offset or len(repr(short)) < 15 else amount) + 0.0


def value_records(result: Result) -> Iterator[tuple[Ref, Record]]:
    """A record for each value in each of its cases."""
    for name in result.quantities():
        value = result.values[name]
        for cell in result.cells(name):
            amount = shown(at(value.data, cell), value.unit)
            yield (
                Ref(name, cell),
                {
                    "name": name,
                    "case": result.case_of(name, cell),
                    "value": amount,
                    "unit": str(value.unit),
                },
            )


def check_records(result: Result) -> Iterator[tuple[Ref, Record]]:
    """A record for each check in each case where it applies."""
    for name, outcome in result.checks.items():
        for cell in cells_where(outcome.codes > 0, result.space.rank):
            yield (
                Ref(name, cell),
                {
                    "name": name,
                    "case": result.case_of(name, cell),
                    "utilisation": outcome.utilisation_at(cell),
                    "status": outcome.status_at(cell),
                },
            )


def summary(result: Result) -> Record:
    """What `check --json` prints."""
    return {
        "format": FORMAT,
        "method": result.method.name,
        "verdict": result.verdict,
        "values": [record for _, record in value_records(result)],
        "checks": [record for _, record in check_records(result)],
    }
