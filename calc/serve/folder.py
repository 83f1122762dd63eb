"""The folder of the start page: its projects, and new ones."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from calc.engine.records import Record
from calc.engine.result import attempt
from calc.files.output import write_files
from calc.files.text import read_bytes, read_text
from calc.language.library import built_in_methods
from calc.problems import CalcError, refusal
from calc.project.document import Document
from calc.project.keys import FORMAT
from calc.project.reader import find_method
from calc.project.template import project_text
from calc.project.writing import assignment
from calc.serve.bounds import under
from calc.serve.methods import Methods
from calc.serve.places import is_unfilled
from calc.serve.workspace import Workspace

_DEPTH = 2  # of the subfolders that are listed
_LONGEST_NAME = 100
_NO_FILE_NAME = re.compile(  # on Windows, where the folder may be sent
    r"""[<>:"/\\|?*\x00-\x1f\ud800-\udfff] | ^[.\s] | [.\s]$ | ^(con|prn|aux|nul|com\d|lpt\d)(\.|$)""",
    re.VERBOSE | re.IGNORECASE,
)


class Folder:
    """Lists, opens and makes the projects under one folder, and reaches nothing outside it."""

    def __init__(self, root: Path, settings: Sequence[str] = ()) -> None:
        self.root, self.settings = root.resolve(), settings
        self.methods = Methods()
        self._open: dict[Path, Workspace] = {}

    def workspace(self, name: str) -> Workspace:
        """Opens a project by its path from the folder."""
        path = self._project_path(name)
        if path not in self._open:
            self._open.setdefault(path, Workspace(path, self.settings, self.methods, self.root))
        return self._open[path]

    def _project_path(self, name: str) -> Path:
        path = under(self.root, name, self.root)
        if path.suffix.lower() != ".toml":
            raise refusal("not_a_project", name=name)
        return path

    def projects(self) -> list[Record]:
        """Lists the projects, the latest first."""
        found = []
        for path in self._files(".toml"):
            with suppress(CalcError, OSError):
                document = Document(path, read_text(path))
                if method := document.typed("method"):
                    found.append(self._entry(document) | {"method": method})
        return sorted(found, key=lambda entry: entry["changed"], reverse=True)

    def _entry(self, document: Document) -> Record:
        title = {}
        with suppress(CalcError):
            title = document.data.get("title", {})
        title = title if isinstance(title, dict) else {}
        changed = datetime.fromtimestamp(document.path.stat().st_mtime)
        return {
            "name": document.path.relative_to(self.root).as_posix(),
            "changed": changed.isoformat(timespec="seconds"),
            **{key: str(title.get(key, "")) for key in ("object", "code")},
        }

    def verdict(self, name: str, language: str) -> Record:
        """Calculates a project. It is `unfilled` while all that is wrong is missing inputs."""
        try:
            result, problems = attempt(self.workspace(name).on_disk())
        except CalcError as error:
            error.language = language
            return {"verdict": "error", "reason": str(error)}
        if all(map(is_unfilled, problems)):
            return {"verdict": "unfilled" if problems else result.verdict, "reason": ""}
        wrong = next(problem for problem in problems if not is_unfilled(problem))
        return {"verdict": "error", "reason": wrong.cause.text(language)}

    def offered_methods(self) -> list[Record]:
        """Lists the built-in methods, then the folder's own: the Markdown files with a title."""
        own = {path.relative_to(self.root).as_posix(): path for path in self._files(".md")}
        return [
            {"name": name, "title": title, "hasExample": path.with_name("example.toml").is_file()}
            for name, path in (built_in_methods() | own).items()
            if (title := _title(path))
        ]

    def create(self, name: str, method: str, *, example: bool) -> str:
        """Writes a new project, empty or with the method's example, and returns its name."""
        path = self._new_path(name, self.root)
        under(self.root, method, self.root)
        read = self.methods.read(find_method(method, self.root, None), self.root)
        blank = f"format = {FORMAT}\n{assignment('method', method)}\n\n[title]\n\n[inputs]\n"
        return self._write(path, (project_text(read, method) if example else blank).encode())

    def copy(self, source: str, name: str) -> str:
        """Copies a project beside itself, so that the files it names are still found."""
        original = self._project_path(source)
        return self._write(self._new_path(name, original.parent), read_bytes(original))

    def _new_path(self, name: str, folder: Path) -> Path:
        stem = name.strip().removesuffix(".toml")
        if not stem or len(stem) > _LONGEST_NAME or _NO_FILE_NAME.search(stem):
            raise refusal("bad_project_name", most=_LONGEST_NAME)
        path = under(self.root, f"{stem}.toml", folder)
        if path.name.casefold() in (other.name.casefold() for other in folder.iterdir()):
            raise refusal("project_exists", name=stem)
        return path

    def _write(self, path: Path, data: bytes) -> str:
        write_files({path: data})
        return path.relative_to(self.root).as_posix()

    def _files(self, suffix: str) -> Iterator[Path]:
        for folder, subfolders, names in os.walk(self.root):
            is_deep = len(Path(folder).relative_to(self.root).parts) >= _DEPTH
            subfolders[:] = [name for name in subfolders if not (is_deep or name.startswith("."))]
            paths = (Path(folder, name) for name in sorted(names) if name.lower().endswith(suffix))
            yield from (p for p in paths if p.is_file() and p.resolve().is_relative_to(self.root))


def _title(path: Path) -> str:
    """Straight from the front matter, since reading whole methods takes seconds."""
    with suppress(CalcError):
        if title := re.match(r"---\n(?:(?!---).*\n)*?title: (.*)", read_text(path)):
            return title[1].strip("\"' ")
    return ""
