"""The base of our printers: SymPy's, with a `_print_` method for each class of node."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from sympy.printing.printer import Printer

_Printed = TypeVar("_Printed")


class TreePrinter(Printer, Generic[_Printed]):  # type: ignore[misc]
    """Prints each node with the `_print_` method named after its class."""

    def __init__(self) -> None:
        super().__init__()
        self._methods: dict[type, Callable[[Any], _Printed]] = {}

    def _print(self, node: object) -> _Printed:
        """SymPy looks for the method anew at every node; a note has too many for that."""
        kind = type(node)
        if kind not in self._methods:
            names = (f"_print_{base.__name__}" for base in kind.__mro__)
            self._methods[kind] = getattr(self, next(n for n in names if hasattr(self, n)))
        return self._methods[kind](node)
