"""Reads the JSON of `build --to json` back, and refuses a file that is something else."""

import json
from pathlib import Path

from calc.engine.checks import STATUSES
from calc.engine.ranking import VERDICTS
from calc.engine.records import FORMAT, Record
from calc.files.text import read_text
from calc.problems import CalcError, Place, refusal
from calc.units import parse_unit

_Types = dict[str, tuple[type, ...]]
_NONE = type(None)
_AMOUNT: _Types = {"value": (str, int, float), "unit": (str,)}
_CELL: _Types = {"table": (str,), "row": (str,), "column": (str,), **_AMOUNT}
_CHECK: _Types = {"status": (str,), "utilisation": (int, float, _NONE)}
_LISTS: _Types = dict.fromkeys(("uses", "chosen_by", "cells"), (list,))
_OPTIONAL: _Types = {**_LISTS, "definition": (str, _NONE)}


def read_results(path: Path) -> Record:
    """Returns the file's results, once their shape is verified."""
    try:
        data = json.loads(read_text(path), parse_constant=int)
    except (ValueError, RecursionError) as error:
        raise refusal("bad_results", Place(path, getattr(error, "lineno", 1))) from None
    if isinstance(data, dict) and data.get("format", FORMAT) != FORMAT:
        raise refusal("unknown_format", Place(path), found=data["format"], known=FORMAT)
    try:
        if _are_results(data):
            return dict(data)
    except (KeyError, TypeError, AttributeError, CalcError):
        pass
    raise refusal("bad_results", Place(path))


def _are_results(data: Record) -> bool:
    return (
        data["verdict"] in VERDICTS.values()
        and all(_is_record(record, _AMOUNT) for record in data["values"])
        and all(_is_record(record, _CHECK) for record in data["checks"])
        and all(_is_record(record, {}) for record in data.get("beams", ()))
    )


def _is_record(record: Record, required: _Types) -> bool:
    optional = {key: types for key, types in _OPTIONAL.items() if key in record}
    names = [record["name"], *record.get("uses", ()), *record.get("chosen_by", ())]
    return (
        _has(record, required | optional)
        and all(_has(cell, _CELL) for cell in record.get("cells", ()))
        and all(isinstance(text, str) for text in (*names, *record["case"].values()))
        and record.get("status", "pass") in filter(None, STATUSES)
    )


def _has(record: Record, fields: _Types) -> bool:
    parse_unit(record.get("unit", ""))
    return all(isinstance(record[key], types) for key, types in fields.items())
