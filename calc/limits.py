"""Sizes past which the product refuses at once."""

from calc.problems import Place, refusal
from calc.wording import phrase

_LIMITS = {
    "formulas": 50_000,
    "brackets": 100,
    "includes": 20,
    "file_bytes": 20_000_000,
    "unpacked_bytes": 100_000_000,
    "cases": 10_000,
    "rows": 1_000,
    "cells": 20_000_000,
    "axes": 22,
    "terms": 20_000,
    "repeats": 1_000,
    "supports": 100,
    "nested_roots": 2,
    "workbook_cases": 5_000,
    "workbook_cells": 200_000,
    "workbook_formula": 8_192,
}


def within(limit: str, size: float, place: Place | None = None) -> None:
    """Refuses a size past the named limit."""
    if size > _LIMITS[limit]:
        most = f"{_LIMITS[limit]:,}"
        raise refusal("over_limit", place, what=phrase(f"limit_{limit}", most=most))
