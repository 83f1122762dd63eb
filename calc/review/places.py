"""A line of a file, as a command names it."""

from pathlib import Path

from calc.language.library import BUILT_IN
from calc.problems import Place


def place_text(place: Place) -> str:
    """Writes a place; one in a built-in method goes by that method's name, wherever it is installed."""
    path = place.file.resolve() if isinstance(place.file, Path) else None
    if path and path.is_relative_to(BUILT_IN):
        return f"{path.relative_to(BUILT_IN).as_posix()}:{place.line}"
    return str(place)
