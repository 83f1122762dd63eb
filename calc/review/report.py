"""A review's findings as plain tables, for the terminal and for a document."""

from collections.abc import Sequence
from dataclasses import dataclass

from calc.files.plain_table import aligned
from calc.wording import say


@dataclass(frozen=True)
class Topic:
    title: str
    text: str
    head: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()


def headings(language: str, *keys: str) -> list[str]:
    return [say(f"column_{key}", language) for key in keys]


def report_text(parts: Sequence[Topic]) -> str:
    return "\n\n".join(map(_part_text, parts))


def _part_text(part: Topic) -> str:
    table = aligned([part.head, *part.rows]) if part.rows else ""
    return "\n".join(filter(None, [part.title, part.text, table]))
