"""Remembers the files that were read as input, so that no output can take their place."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# One record for the process: a notebook's or a Sphinx build's reads and writes have no common caller.
_SOURCES: set[Path] = set()


def protect(*paths: Path) -> None:
    """Marks files as input. `read_bytes` does it for every file that it reads."""
    _SOURCES.update(path.absolute() for path in paths)


def source_at(path: Path) -> Path | None:
    """Returns the input that this path leads to, by any spelling or link, if there is one."""
    for source in sorted(_SOURCES) if path.exists() else ():
        with suppress(OSError, ValueError):
            if path.samefile(source):
                return source
    return None


@contextmanager
def own_sources() -> Iterator[None]:
    """Forgets on the way out what was read inside, as the end of a command does."""
    earlier = set(_SOURCES)
    try:
        yield
    finally:
        _SOURCES.intersection_update(earlier)
