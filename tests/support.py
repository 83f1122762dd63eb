"""What the tests share."""

import csv
from pathlib import Path

import pint
import pytest

ROOT = Path(__file__).parent.parent
PROJECTS = ROOT / "projects"


def data_rows(name):
    """The rows of a CSV file under tests/data."""
    with (ROOT / "tests" / "data" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def case_of(text):
    """`zone=corner;combination=1` as a dict."""
    return dict(pair.split("=") for pair in text.split(";") if pair)


def amount(result, name, unit="", /, **case):
    return result.value(name, **case).to(pint.Unit(unit)).magnitude


def statuses(result):
    """Each check's worst status."""
    order = ["pass", "warning", "open", "fail"]
    return {name: max(rows.status, key=order.index) for name, rows in result.checks.groupby("name")}


def close(expected, rel=1e-5):
    return pytest.approx(float(expected), rel=rel)
