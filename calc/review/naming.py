"""Cases and choices as a command's reader knows them."""

from collections.abc import Mapping

import numpy as np

from calc.derivation.chain import Steps
from calc.derivation.numbers import word_text
from calc.derivation.workings import Workings
from calc.engine.arrays import anywhere
from calc.engine.result import Result
from calc.engine.space import CASE
from calc.note.cases import CaseNames


class Naming:
    """Names cases and choices in the note's words. Stored results have no method, and so no `result`."""

    def __init__(self, result: Result | None, language: str) -> None:
        self._names = result and CaseNames(Workings(Steps(result), []))
        self._language = language

    def case(self, labels: Mapping[str, str]) -> str:
        """Names a case by its labels, less those that the project's case implies."""
        told = (pair for pair in labels.items() if not self._is_implied(*pair, labels.get(CASE)))
        return ", ".join(self._label(axis, key) for axis, key in told)

    def word(self, name: str, value: str | bool) -> str:
        """Returns a choice's label, or yes or no."""
        is_known = self._names and name in self._names.result.method.definitions
        label = self._names.lines.label(name, value) if self._names and is_known else ""
        return label or word_text(value, self._language)

    def _label(self, axis: str, key: str) -> str:
        if not self._names or axis == CASE:
            return key if axis == CASE else f"{axis} = {key}"
        result = self._names.result
        if axis in result.method.rows:
            return self._names.row(axis, key)
        if axis not in result.space.axes or key not in result.space.axes[axis].keys:
            return f"{axis} = {key}"
        return self._names.text(
            result.space.position(axis), result.space.axes[axis].keys.index(key)
        )

    def _is_implied(self, axis: str, key: str, case: str | None) -> bool:
        """Whether the project's case has this label and no other."""
        if not self._names or axis == CASE or axis not in self._names.result.method.inputs:
            return False
        result = self._names.result
        axes = result.space.axes
        if not (axis in axes and case in axes[CASE].keys and axes[axis].keys[1:]):
            return False
        in_case = result.space.spread(CASE, np.array(axes[CASE].keys) == case)
        others = result.space.spread(axis, np.array(axes[axis].keys) != key)
        return not anywhere(result.domain & in_case & others)
