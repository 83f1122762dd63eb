"""Picks cases by their labels, as in `zone=corner;combination=1`."""

import re
from collections.abc import Collection, Mapping

import numpy as np

from calc.engine.arrays import KNOWN, NOWHERE, Array, anywhere
from calc.engine.evaluation.run import Evaluation
from calc.engine.space import CASE
from calc.engine.values import Value
from calc.problems import Place, refusal
from calc.project.entries import input_meant, read_entries
from calc.project.model import Typed

_MOST_PIECES = 20  # of one name, between its semicolons


def case_text(labels: Mapping[str, str]) -> str:
    """The labels as `parse_case` reads them."""
    return ";".join(f"{name}={key}" for name, key in labels.items())


def parse_case(text: str) -> dict[str, str]:
    """Returns the label that the text gives to each axis. A semicolon within one is written `\\;`."""
    parts = (part.replace("\\;", ";") for part in re.split(r"(?<!\\);", text))
    pairs = [part.partition("=") for part in parts if part.strip()]
    if not all(name.strip() and key.strip() for name, _, key in pairs):
        raise refusal("bad_case", text=text)
    return {name.strip(): key.strip() for name, _, key in pairs}


def case_parts(text: str, cases: Collection[str]) -> list[str]:
    """Splits what a user typed into parts for `parse_case`, with the name of one of `cases` kept whole."""
    pieces, parts = re.split(r"(?<!\\);", text), []
    while pieces:
        count, name = _leading_case(pieces, cases)
        parts.append(f"{CASE}={name}".replace(";", "\\;") if name else pieces[0])
        del pieces[:count]
    return parts


def _leading_case(pieces: list[str], cases: Collection[str]) -> tuple[int, str]:
    """The longest name of a case that the pieces begin with, and how many of them it takes."""
    for count in range(min(len(pieces), _MOST_PIECES), 0, -1):
        text = " ".join(";".join(pieces[:count]).split())
        name = re.sub(rf"^{CASE} ?= ?", "", text)
        # A case may be called zone=corner, but that pair has a meaning of its own.
        if name in cases and (name != text or not re.match(r"\w+ ?=", text)):
            return count, name
    return 1, ""


def selected(evaluation: Evaluation, labels: Mapping[str, str]) -> Array:
    """The cells with these labels; an input that is no axis selects by its value."""
    mask = evaluation.space.domain()
    for name, text in labels.items():
        mask = mask & _labelled(evaluation, input_meant(evaluation.method, name), text)
    if not anywhere(mask):
        raise refusal("no_such_case", case=case_text(labels))
    return mask


def _labelled(evaluation: Evaluation, name: str, text: str) -> Array:
    axis = evaluation.space.axes.get(name)
    if axis and text in axis.keys:
        return evaluation.space.spread(name, [key == text for key in axis.keys])
    if axis and name in evaluation.method.rows:
        numbers = evaluation.space.spread(name, [str(n + 1) == text for n in range(len(axis.keys))])
        return numbers if axis.keys_by_case is None else numbers | (axis.keys_by_case == text)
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
