"""All that a solver may ask of the formula in which it stands."""

from collections.abc import Collection
from contextlib import AbstractContextManager
from typing import Any, NamedTuple, Protocol

from calc.engine.arrays import Array
from calc.engine.space import Space
from calc.engine.values import Value
from calc.language.tree import Node
from calc.project.model import Project


class Solution(NamedTuple):
    """A solver's answer, with what the note says of how it was reached."""

    value: Array
    reason: Array  # the number of the closed form that fits, or what stopped a search


class Context(Protocol):
    """The narrow face of an `Evaluator`, which documents each member."""

    project: Project
    space: Space
    values: dict[str, Value]

    @property
    def sound(self) -> Array: ...
    def value(self, node: Node, where: Array) -> Array: ...
    def attempt(self, node: Node, where: Array) -> tuple[Array, Array]: ...
    def operand(self, name: str, where: Array) -> Value: ...
    def bind(self, unknown: str, value: Array) -> None: ...
    def fault(self, bad: Array, where: Array, key: str, /, **facts: Any) -> None: ...
    def limit(self, limit: str, size: float) -> None: ...
    def whole_numbers(self, first: Array, last: Array, where: Array) -> range: ...
    def varied(self, name: str, values: Array, wanted: Collection[str]) -> "Context": ...
    def across(
        self, axes: tuple[str, ...], where: Array
    ) -> AbstractContextManager[tuple[Array, Array, tuple[int, ...]]]: ...
