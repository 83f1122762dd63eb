"""Keeps the start page, and the projects that it opens, inside its folder."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from calc.problems import Place, refusal
from calc.project.document import Document
from calc.project.keys import paths_in


def under(root: Path, name: str, beside: Path, place: Place | None = None) -> Path:
    """Returns the path of this name, or refuses one that leads out of `root`, even by a link."""
    spelt = name.replace("\\", "/")
    with suppress(OSError, ValueError, RuntimeError):
        # Windows would call another machine just to resolve //server/share.
        if not spelt.startswith("//") and (beside / spelt).resolve().is_relative_to(root):
            return beside / spelt
    raise refusal("outside_workbench", place, name=name)


def check_under(root: Path, document: Document) -> None:
    """Refuses a project that names a file outside `root`."""
    data = document.data
    cases = data["case"] if isinstance(data.get("case"), list) else []
    named = [(key, name) for key, value in data.items() for name in paths_in(key, value)]
    named += [("rows", name) for name in _files_of_rows(data)]
    named += [("case", name) for case in cases for name in _files_of_rows(case)]
    for key, name in named:
        under(root, name, document.path.parent, document.place(key))


def _files_of_rows(holder: object) -> Iterator[str]:
    tables = [holder.get("rows")] if isinstance(holder, dict) else []
    while tables:
        if isinstance(table := tables.pop(), dict):
            yield from (value for value in table.values() if isinstance(value, str))
            tables += table.values()
