"""Calcnote builds engineering calculation notes: `calc.load(path).evaluate()`."""

from importlib import import_module
from typing import TYPE_CHECKING

from calc.problems import CalcError
from calc.version import VERSION as __version__

if TYPE_CHECKING:
    from calc.api import Project, Result, load

__all__ = ["CalcError", "Project", "Result", "__version__", "load"]


def __getattr__(name: str) -> object:
    """The engine is imported on first use, so that `calcnote --help` starts at once."""
    if name in __all__:
        return getattr(import_module("calc.api"), name)
    raise AttributeError(f"module 'calc' has no attribute {name!r}")
