"""The sentences that limit a verdict, in the same words for the note and for the command line."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from calc.derivation.chain import Steps
from calc.derivation.digits import Digits, in_floats
from calc.derivation.numbers import quantity_text, word_text
from calc.derivation.step import Operand
from calc.engine.arrays import Array, Cell, anywhere, at, cells_where, projected
from calc.engine.result import Result
from calc.engine.space import CASE
from calc.engine.values import Ref
from calc.language.model import Block
from calc.language.signatures import NAME_IN_LABEL
from calc.language.syntax.blocks import sentence_of
from calc.language.syntax.directives import listed
from calc.problems import Problem, Problems
from calc.project.entries import all_choices
from calc.wording import say

_MOST_NAMED = 8  # cases; past that a sentence doesn't name them
_MOST_VALUES = 16  # past that a sentence gives the first two and the last


def provisos(result: Result) -> list[str]:
    """Returns the text of each `{proviso}` that applies, with its values filled in."""
    blocks = (block for block in _blocks(result) if "listed" not in block.options)
    return list(dict.fromkeys(_sentence(result, block) for block in blocks))


def list_warnings(result: Result) -> dict[Block, str]:
    """Returns the `{proviso}`s that warn of an input which this project gives as a list."""
    lists = {name for name, axis in result.space.axes.items() if axis.role == "input"}
    return {
        block: _sentence(result, block)
        for block in _blocks(result)
        if lists.intersection(listed(block.options.get("listed", "")))
    }


def list_remarks(result: Result) -> list[Problem]:
    """Returns the same warnings as remarks for a command to print."""
    remarks = Problems()
    for block, text in list_warnings(result).items():
        remarks.add("assumption_fails", block.place, message=text, values="")
    return remarks


def _blocks(result: Result) -> Iterator[Block]:
    blocks = (block for block in result.method.blocks if block.directive == "proviso")
    return (block for block in blocks if result.applies(block.conditions))


def _sentence(result: Result, block: Block) -> str:
    where = result.where(block.conditions)
    text = NAME_IN_LABEL.sub(lambda name: _by_case(result, name[1], where), sentence_of(block))
    names_its_cases = any(len(_groups(result, name, where)) > 1 for name in block.names)
    if names_its_cases or not anywhere(result.domain & ~where):
        return text
    names = [name for name, _ in _named_cases(result, where)]
    is_told_apart = 0 < len(names) < len(result.project.cases)
    cases = "; ".join(names) if is_told_apart else say("some_cases", result.project.language)
    return f"{text.removesuffix('.')} ({cases})."


def _named_cases(result: Result, where: Array) -> list[tuple[str, Array]]:
    """The project's cases that have a cell in `where`; none if there are too many to name."""
    cases = result.project.cases
    if len(cases) > _MOST_NAMED:
        return []
    numbers = result.space.spread(CASE, np.arange(len(cases) or 1))
    masks = ((case.name, where & (numbers == index)) for index, case in enumerate(cases))
    return [(name, mask) for name, mask in masks if anywhere(mask)]


def _groups(result: Result, name: str, where: Array) -> dict[str, list[str]]:
    """The cases' names, by the text of the value that they share."""
    groups: dict[str, list[str]] = {}
    for case, mask in _named_cases(result, where):
        groups.setdefault(_values(result, name, mask), []).append(case)
    return groups


def _by_case(result: Result, name: str, where: Array) -> str:
    if len(groups := _groups(result, name, where)) > 1:
        return ", ".join(f"{text} ({'; '.join(cases)})" for text, cases in groups.items())
    text = _values(result, name, where)
    differs = result.space.position(CASE) in result.varying(name) and not groups and ";" in text
    return f"{text} ({say('by_case', result.project.language)})" if differs else text


def _values(result: Result, name: str, where: Array) -> str:
    data, language = np.asarray(result.values[name].data), result.project.language
    found = cells_where(projected(where, data.shape) & result.present(name), result.space.rank)
    cells = [cell for _, cell in sorted({at(data, cell): cell for cell in found}.items())]
    if len(cells) > _MOST_VALUES**2:  # only the ends will be shown
        cells = [*cells[:_MOST_VALUES], *cells[-_MOST_VALUES:]]
    texts = list(dict.fromkeys(_text(result, name, cell) for cell in cells))
    if len(texts) > _MOST_VALUES:
        texts = [*texts[:2], "…", texts[-1]]
    return "; ".join(texts) or say("is_not_given", language)


def _text(result: Result, name: str, cell: Cell) -> str:
    project, value = result.project, at(result.values[name].data, cell)
    choices = all_choices(project, name) if name in result.method.inputs else []
    if label := next((choice.label for choice in choices if choice.value == value), ""):
        return label
    if isinstance(value, bool | str):
        return word_text(value, project.language)
    figure = _digits_of(result).figure(Operand(Ref(name, cell), value))
    return quantity_text(figure, project.language)


@lru_cache(maxsize=1)
def _digits_of(result: Result) -> Digits:
    """The note's own figures, but worked without SymPy, which `check` must not wait for."""
    return Digits(Steps(result), in_floats)
