"""Finds where a note has a character that its fonts lack."""

import re

from docutils import nodes as docutils

from calc.note.manuscript import Manuscript
from calc.problems import CalcError, Place, refusal

_COMPLAINT = re.compile(r'(?:the text|codepoint) `"(?:\\u\{(\w+)\}|(.))')


def missing_glyph(message: str, manuscript: Manuscript) -> CalcError | None:
    """Returns the error to show, if Typst's message is about a character."""
    if not (found := _COMPLAINT.search(message)):
        return None
    char = found[2] or chr(int(found[1], 16))
    return refusal("no_glyph", _place(char, manuscript), char=char, code=f"U+{ord(char):04X}")


def _place(char: str, manuscript: Manuscript) -> Place:
    """The line where it was typed, or else the line that prints it."""
    note = manuscript.note
    files = (note.project.path, *note.project.files, *note.method.files) if note else ()
    for path in (file for file in files if file.suffix in (".md", ".toml", ".csv")):
        lines = path.read_bytes().decode(errors="ignore").removeprefix("\ufeff").split("\n")
        for number, line in enumerate(lines, start=1):
            if char in line:
                return Place(path, number)
    texts = (text for text in manuscript.tree.findall(docutils.Text) if char in text)
    return manuscript.place(next(texts, None))
