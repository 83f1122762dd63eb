"""A project file with the form's edits, its comments kept."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from calc.files.output import replace_files
from calc.files.text import read_bytes, read_text
from calc.language.model import Method
from calc.limits import within
from calc.problems import CalcError, Place, refusal
from calc.project.document import Document
from calc.serve.contents import Contents
from calc.serve.edits import Edits
from calc.serve.rewriting import Rewriting, completed, meaning


@dataclass(frozen=True)
class Draft:
    """One revision of a project file."""

    path: Path
    method: Method
    text: str
    revision: str
    line_break: str

    @classmethod
    def read(cls, path: Path, method: Method) -> "Draft":
        """Reads the file. A method served on its own has no inputs to read."""
        data = read_bytes(path) if path.suffix != ".md" else b""
        text = read_text(path) if data else ""
        return cls(
            path, method, text, hashlib.sha256(data).hexdigest(), "\r\n" if b"\r" in data else "\n"
        )

    @cached_property
    def document(self) -> Document:
        """The text with its data and its lines."""
        return Document(self.path, self.text)

    def edits(self) -> Edits:
        """Returns what the form shows for the file as it is."""
        return Contents(self.document.data, self.method).edits(self.revision)

    def edited(self, edits: Edits) -> "Draft":
        """Returns the draft with the edits made. Refuses a text that doesn't read back as they say."""
        saved = self.edits()
        if edits == saved:
            return self
        try:
            edits, contents = completed(edits, saved), Contents(self.document.data, self.method)
            text = Rewriting(self.document.clean_text, contents).text(edits)
            draft = replace(self, text=text.encode().decode())
            if meaning(draft.edits(), self.method) == meaning(edits, self.method):
                return draft
        except (CalcError, ValueError, LookupError):
            pass
        raise refusal("edit_not_kept", Place(self.path))

    def save(self) -> None:
        """Replaces the file, unless it has changed since it was read."""
        if Draft.read(self.path, self.method).revision != self.revision:
            raise refusal("changed_on_disk", Place(self.path))
        data = self.text.replace("\n", self.line_break).encode()
        within("file_bytes", len(data), Place(self.path))
        replace_files({self.path.resolve(): data})
