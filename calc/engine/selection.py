"""Picks cases by their labels, as in `zone=corner;combination=1`."""

from collections.abc import Mapping

import numpy as np

from calc.engine.arrays import KNOWN, NOWHERE, Array, anywhere
from calc.engine.cases import CASE
from calc.engine.entries import read_entries
from calc.engine.evaluation import Evaluation
from calc.engine.project import Typed
from calc.engine.values import Value
from calc.problems import Place, refusal


def case_text(labels: Mapping[str, str]) -> str:
    return ";".join(f"{name}={key}" for name, key in labels.items())


def parse_case(text: str) -> dict[str, str]:
    pairs = [pair.partition("=") for pair in text.split(";") if pair.strip()]
    if not all(name.strip() and key.strip() for name, _, key in pairs):
        raise refusal("bad_case", text=text)
    return {name.strip(): key.strip() for name, _, key in pairs}


def selected(evaluation: Evaluation, labels: Mapping[str, str]) -> Array:
    """The cells with these labels; an input that is no axis selects by its value."""
    mask = evaluation.space.domain()
    for name, text in labels.items():
        mask = mask & _labelled(evaluation, name, text)
    if not anywhere(mask):
        raise refusal("no_such_case", case=case_text(labels))
    return mask


def _labelled(evaluation: Evaluation, name: str, text: str) -> Array:
    axis = evaluation.space.axes.get(name)
    if axis and text in axis.keys:
        return evaluation.space.spread(name, [key == text for key in axis.keys])
    if name == CASE:
        return NOWHERE
    value = evaluation.values[evaluation.method.known(name)]
    if name in evaluation.method.inputs:
        return _with_value(evaluation, value, text)
    choices = getattr(value.definitions[0], "choices", ())
    key = next((choice.key for choice in choices if choice.label == text), None)
    return _labelled(evaluation, name, key) if key else NOWHERE


def _with_value(evaluation: Evaluation, value: Value, text: str) -> Array:
    typed = Typed((text,), Place(value.name), str(value.unit))
    wanted = read_entries(evaluation.project, value.name, typed)[0].value
    if isinstance(wanted, float):
        return np.isclose(value.data, wanted, rtol=1e-9, atol=0) & (value.state == KNOWN)
    return (value.data == wanted) & (value.state == KNOWN)
