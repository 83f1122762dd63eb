"""Keeps each method that has been read, until one of its files changes."""

import time
from collections.abc import Iterable
from pathlib import Path

from calc.language.model import Method
from calc.language.reader import read_method
from calc.problems import Place

Stamp = list[tuple[int, int] | None]
_COARSEST_CLOCK = 2_000_000_000  # ns: a file system may not tell two changes so close apart


def stamp_of(paths: Iterable[Path]) -> Stamp:
    """Returns each file's time and size, or None for one that is missing."""
    stats = (path.stat() if path.is_file() else None for path in paths)
    return [stat and (stat.st_mtime_ns, stat.st_size) for stat in stats]


class Methods:
    """The methods of a server's projects."""

    def __init__(self) -> None:
        self._kept: dict[tuple[Path, Path], tuple[Method, Stamp]] = {}

    def read(self, path: Path, folder: Path, named_at: Place | None = None) -> Method:
        """Returns the method as it is on disk now. It may also read the project's `folder`."""
        key = path, folder
        if (kept := self._kept.get(key)) and stamp_of(kept[0].files) == kept[1]:
            return kept[0]
        began = time.time_ns()
        method = read_method(path, named_at=named_at, folders=[folder])
        stamp = stamp_of(method.files)
        if all(mark and abs(mark[0] - began) > _COARSEST_CLOCK for mark in stamp):
            self._kept[key] = method, stamp
        return method
