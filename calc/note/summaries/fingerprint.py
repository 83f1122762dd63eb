"""The last line of a note, by which two copies can be told to have the same method and inputs."""

import hashlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from calc.files.text import read_bytes, read_text
from calc.language.tables import TableRow
from calc.note.note import Note
from calc.project.model import Project
from calc.units.reading import Reading
from calc.version import VERSION


def fingerprint(note: Note) -> str:
    """Returns the sentence with the version and the digests of method and inputs."""
    method = _digest(map(_content, note.method.files))
    inputs = _digest(repr(one).encode() for one in _inputs(note.project))
    return note.say(
        "fingerprint", version=VERSION, name=note.method.name, method=method, inputs=inputs
    )


def _inputs(project: Project) -> Iterator[object]:
    for case, inputs in [
        *((case.name, case.inputs) for case in project.cases),
        ("", project.inputs),
    ]:
        yield from ((case, name, typed.texts, typed.unit) for name, typed in sorted(inputs.items()))
    for case, tables in [*((case.name, case.rows) for case in project.cases), ("", project.rows)]:
        for name, rows in sorted(tables.items()):
            for row in rows:
                cells = sorted((key, typed.texts, typed.unit) for key, typed in row.cells.items())
                yield case, name, row.name, cells
    for table in project.tables.values():
        yield from (
            [row.text(name) for name in table.columns] + _units(row)
            for row in table.rows
            if row.own
        )


def _units(row: TableRow) -> list[str]:
    return [str(entry.unit) for entry in row.entries.values() if isinstance(entry, Reading)]


def _content(path: Path) -> bytes:
    """As text, so that a checkout on Windows has the same fingerprint."""
    return read_bytes(path) if path.suffix.lower() == ".xlsx" else read_text(path).encode()


def _digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:16]
