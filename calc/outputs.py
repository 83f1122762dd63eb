"""A result as files. Sphinx is imported only if one of them is a document."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from calc.formats.registry import DOCUMENTS, FORMATS, check_formats
from calc.problems import Problem

if TYPE_CHECKING:
    from calc.engine.result import Result


def outputs(result: "Result", suffixes: Sequence[str]) -> tuple[dict[str, bytes], list[Problem]]:
    """Returns the content of each format, and the warnings that printing drew."""
    from calc.derivation.workings import Workings

    check_formats(suffixes)
    files: dict[str, bytes] = {}
    others = [suffix for suffix in suffixes if suffix not in DOCUMENTS]
    if documents := [suffix for suffix in suffixes if suffix in DOCUMENTS]:
        from calc.note.note import Note
        from calc.sphinx.running import build_note

        note = Note(result, every_step=bool(others))
        files, lines = build_note(note, documents), note.lines
    else:
        lines = Workings.of_all(result)
    files |= {suffix: FORMATS[suffix].write(lines) for suffix in others}
    return files, lines.warnings()
