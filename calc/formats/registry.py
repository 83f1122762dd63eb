"""A result as files. Each format's libraries are imported only when it is asked for."""

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING

from calc.problems import Problem, refusal

if TYPE_CHECKING:
    from calc.derivation.workings import Workings
    from calc.engine.result import Result

_FORMATS = ("pdf", "html", "docx", "json")


def check_formats(formats: Sequence[str]) -> None:
    for name in formats:
        if name not in _FORMATS:
            raise refusal("unknown_output", name=name, known=", ".join(_FORMATS))


def outputs(result: "Result", formats: Sequence[str]) -> tuple[dict[str, bytes], list[Problem]]:
    """The content of each format, and the warnings that printing drew."""
    from calc.derivation.workings import Workings

    check_formats(formats)
    files: dict[str, bytes] = {}
    if documents := [suffix for suffix in formats if suffix != "json"]:
        from calc.note.note import Note
        from calc.sphinx.running import build_note

        note = Note(result, every_step="json" in formats)
        files, lines = build_note(note, documents), note.lines
    else:
        lines = Workings.of_all(result)
    if "json" in formats:
        files["json"] = _json(lines)
    return files, lines.warnings()


def _json(lines: "Workings") -> bytes:
    from calc.formats.json.results import full_results

    return json.dumps(full_results(lines), ensure_ascii=False, allow_nan=False, indent=1).encode()
