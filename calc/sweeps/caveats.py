"""What qualifies the passing rows of a sweep: the provisos and remarks that `check` would print."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from calc.derivation.numbers import amount_text, word_text
from calc.engine.arrays import KNOWN, NOWHERE, Array, projected
from calc.engine.checks import WARNING
from calc.engine.result import Result
from calc.engine.space import CASE
from calc.language import model
from calc.language.signatures import NAME_IN_LABEL
from calc.language.syntax.blocks import sentence_of
from calc.project.entries import all_choices
from calc.project.model import Project
from calc.units import Unit
from calc.wording import say

_MOST_VALUES = 8  # past that a sentence gives the first two and the last
Scalar = float | str | bool


@dataclass(frozen=True)
class Caveat:
    """A `{proviso}`, an assumption that only remarks, or an advisory check."""

    text: str
    quotes: tuple[str, ...] = ()  # the names whose values the text holds


def quoted_names(method: model.Method) -> list[str]:
    """Returns the names that the provisos quote, which a sweep must not forget."""
    return [name for block in _provisos(method) for name in block.names]


def caveats_of(result: Result) -> dict[Caveat, Array]:
    """Returns each caveat of the method, with the cells in which it applies."""
    found: dict[Caveat, Array] = {}
    for caveat, where in _caveats(result):
        found[caveat] = found.get(caveat, NOWHERE) | where
    return found


def _provisos(method: model.Method) -> Iterator[model.Block]:
    return (b for b in method.blocks if b.directive == "proviso" and "listed" not in b.options)


def _caveats(result: Result) -> Iterator[tuple[Caveat, Array]]:
    method, language = result.method, result.project.language
    for block in _provisos(method):
        yield Caveat(sentence_of(block), tuple(block.names)), result.where(block.conditions)
    for name in method.named(model.Assumption):
        assumption, value = method.first(name), result.values[name]
        if isinstance(assumption, model.Assumption) and not assumption.stops:
            yield Caveat(assumption.message), result.present(name) & ~value.data
    for name in method.named(model.Check):
        if any(
            isinstance(d, model.Check) and d.kind == "advisory" for d in method.definitions[name]
        ):
            outcome, title = result.checks.get(name), method.first(name).description or name
            where = outcome.codes == WARNING if outcome else NOWHERE
            yield Caveat(say("advice_unmet", language, check=title)), where


@dataclass
class Reach:
    """Some rows of a sweep: how many they are, and the labels and values that occur in them."""

    count: int = 0
    labels: dict[str, set[int]] = field(default_factory=dict)  # by axis: indices into its keys
    values: dict[str, list[Scalar]] = field(default_factory=dict)  # in SI, sorted

    def add_rows(self, result: Result, rows: Array, starts: Mapping[str, int]) -> None:
        """Counts a chunk's rows. `starts` has, for each axis, the index of its first label."""
        self.count += int(np.count_nonzero(rows))
        for axis, start in starts.items():
            position = result.space.position(axis)
            met = rows.any(axis=tuple(i for i in range(rows.ndim) if i != position))
            known = self.labels.setdefault(axis, set())
            known.update((np.flatnonzero(met) + start).tolist())

    def add_values(self, result: Result, name: str, cells: Array) -> None:
        """Notes the name's values in these cells; of many, only those at the ends."""
        value = result.values[name]
        data = np.asarray(value.data)
        met = data[projected(cells & (value.state == KNOWN), data.shape)]
        found = sorted({*self.values.get(name, ()), *_ends(np.unique(met)).tolist()})
        self.values[name] = _ends(np.array(found, dtype=object)).tolist()


def _ends(values: Array) -> Array:
    return np.delete(values, slice(_MOST_VALUES, -1))


@dataclass(frozen=True)
class CaveatWording:
    """Words caveats for a sweep's reader."""

    project: Project
    units: Mapping[str, Unit]
    keys: Mapping[str, Sequence[str]]  # of the axes that tell the rows apart

    def sentence(self, caveat: Caveat, values: Mapping[str, Sequence[Scalar]]) -> str:
        """Returns the caveat as a sentence, with these values of the names that it quotes."""
        text = caveat.text
        if caveat.quotes:
            text = NAME_IN_LABEL.sub(lambda name: self._values(name[1], values[name[1]]), text)
        return text if text.endswith((".", "!", "?")) else f"{text}."

    def rows(self, caveat: Caveat, reach: Reach, passing: Reach) -> str:
        """Names the rows that a caveat reaches, by the axes that tell them and that it doesn't quote."""
        telling = [axis for axis in self.keys if reach.labels[axis] != passing.labels[axis]]
        unsaid = (axis for axis in telling if axis not in caveat.quotes)
        named = ", ".join(self._labels(axis, sorted(reach.labels[axis])) for axis in unsaid)
        return named if telling else say("some_rows", self.project.language)

    def _labels(self, axis: str, indices: list[int]) -> str:
        keys = _listing([self.keys[axis][index] for index in _ends(np.array(indices))])
        return keys if axis == CASE else f"{axis} = {keys} {self.units[axis]}".strip()

    def _values(self, name: str, values: Sequence[Scalar]) -> str:
        texts = list(dict.fromkeys(self._value(name, value) for value in values))
        return _listing(texts) or say("is_not_given", self.project.language)

    def _value(self, name: str, value: Scalar) -> str:
        project, unit = self.project, self.units[name]
        choices = all_choices(project, name) if name in project.method.inputs else []
        if label := next((choice.label for choice in choices if choice.value == value), ""):
            return label
        if isinstance(value, bool | str):
            return word_text(value, project.language)
        return amount_text(unit.from_si(value), unit, project.digits, project.language)


def _listing(texts: list[str]) -> str:
    return "; ".join([*texts[:2], "…", texts[-1]] if len(texts) > _MOST_VALUES else texts)
