"""Sizing, range tables and comparisons, as tables for the page."""

import math
from collections import Counter
from collections.abc import Mapping
from itertools import islice

import numpy as np
from pydantic import BaseModel

from calc.derivation.numbers import USUAL_DIGITS, amount_text, with_mark, word_text
from calc.derivation.workings import Workings
from calc.engine.cases import Grid
from calc.engine.checks import ratio_text
from calc.engine.records import Record
from calc.engine.result import evaluate
from calc.engine.space import CASE
from calc.formats.json.results import full_results
from calc.language.syntax.directives import listed
from calc.note.cases import capitalised
from calc.problems import Place, refusal
from calc.project.entries import all_choices
from calc.project.model import Project
from calc.review.diff.changes import compare
from calc.review.diff.report import diff_report
from calc.review.naming import Naming
from calc.serve.edits import Edits
from calc.sweeps.greatest import greatest
from calc.sweeps.grids import read_grid
from calc.sweeps.rows import INVALID, VERDICT_NAMES, SweptRows
from calc.sweeps.sizing import Sizer, Sizing, Variant
from calc.sweeps.sweep import Progress, Sweep
from calc.wording import say

_MOST_ROWS = 2000
_MOST_VARIANTS = 1_000_000
_STEPS = 12  # of a progress bar; a study can be cancelled after each
_FEWEST_VARIANTS = 8  # in a step, since each has a fixed cost


class Study(BaseModel):
    """What to vary, as `--over` takes it, and what to find."""

    edits: Edits
    over: list[str]
    least: str = ""
    show: str = ""
    greatest: bool = False  # of the last input in `over`

    def grid(self, project: Project) -> Grid:
        """Reads the grids."""
        if not self.over:
            raise refusal("nothing_to_vary")
        grid = {}
        for text in self.over:
            name, entries = read_grid(project, text, Place(text))
            if name in grid:
                raise refusal("grid_twice", Place(text), name=name)
            grid[name] = entries
        if math.prod(map(len, grid.values())) > _MOST_VARIANTS:
            raise refusal("too_many_variants")
        return grid


class _WatchedSweep(Sweep):
    """A sweep in chunks that are small enough for its progress to show."""

    def chunk_cells(self) -> int:
        variants = max(_FEWEST_VARIANTS, self.size() // _STEPS)
        return min(super().chunk_cells(), variants * self.first.space.size())


class _Wording:
    """Words the cells of a sweep."""

    def __init__(self, sweep: Sweep) -> None:
        self.sweep, self.method = sweep, sweep.project.method
        self.language = sweep.project.language

    def title(self, name: str) -> str:
        if name == CASE:
            return say("page_case", self.language)
        return capitalised(self.method.first(name).description) or name

    def label(self, name: str, key: str) -> str:
        if name == CASE:
            return key
        if self.method.kinds[name].sort == "number":
            return amount_text(float(key.split()[0]), self.sweep.unit(name), 12, self.language)
        labels = {choice.key: choice.label for choice in all_choices(self.sweep.project, name)}
        return labels.get(key) or word_text(
            {"true": True, "false": False}.get(key, key), self.language
        )

    def value(self, name: str, value: object) -> str:
        if isinstance(value, bool | str):
            return word_text(value, self.language)
        if not isinstance(value, float) or np.isnan(value):
            return "—"
        unit = self.sweep.unit(name)
        return amount_text(unit.from_si(value), unit, USUAL_DIGITS, self.language)

    def outcome(self, verdict: str, utilisation: float | None, cause: str) -> list[str]:
        return [
            with_mark(ratio_text(utilisation) or "—", self.language),
            say(f"verdict_word_{verdict}", self.language),
            self.title(cause) if cause in self.method.definitions else cause,
        ]

    def outcome_head(self) -> list[str]:
        return [say(f"page_{key}", self.language) for key in ("utilisation", "outcome", "governs")]

    def remarks(self) -> list[str]:
        return [remark.cause.text(self.language) for remark in self.sweep.remarks()]


def sizing(project: Project, study: Study, progress: Progress) -> Record:
    """Returns each case's cheapest variants, with the inputs that put each into the project."""
    grid = study.grid(project)
    if not study.least.strip():
        raise refusal("nothing_to_minimise")
    sizer = Sizer(project, grid, study.least, project.language)
    sizer.sweep = _WatchedSweep(sizer.sweep.project, grid, sizer.sweep.shown, project.language)
    words, sizings = _Wording(sizer.sweep), sizer.run(_in_two_passes(progress))
    parts = Counter(one.case.get(CASE) for one in sizings)
    return {
        "head": ["", *grid, study.least, *words.outcome_head()],
        "cases": [_sized_case(one, words, parts[one.case.get(CASE)] > 1) for one in sizings],
        "remarks": words.remarks(),
    }


def _in_two_passes(progress: Progress) -> Progress:
    finished = 0

    def report(done: int, size: int) -> None:
        nonlocal finished
        progress(finished + done, 2 * size)
        finished += size if done == size else 0

    return report


def _sized_case(sized: Sizing, words: _Wording, is_part: bool) -> Record:
    """A case that was sized label by label has to be split, so that each label gets its own variant."""
    labels = {axis: key for axis, key in sized.case.items() if is_part and axis != CASE}
    name = sized.case.get(CASE, "")
    ranks = ["size_best", *["size_runner_up"] * len(sized.passing)]
    ranked = list(zip(ranks, sized.passing, strict=False))
    if sized.next_cheaper:
        ranked.append(("size_cheaper" if sized.passing else "size_nearest", sized.next_cheaper))
    return {
        "case": name,
        "title": ", ".join(filter(None, [name, *(words.label(*pair) for pair in labels.items())])),
        "labels": {axis: f"{key} {words.sweep.unit(axis)}".strip() for axis, key in labels.items()},
        "none": "" if sized.passing else say("size_none", words.language),
        "variants": [_variant(rank, variant, words) for rank, variant in ranked],
    }


def _variant(rank: str, variant: Variant, words: _Wording) -> Record:
    unit = words.sweep.unit(words.sweep.shown[0])
    cause = variant.check or variant.reason or ""
    cells = [
        say(rank, words.language),
        *(words.label(*pair) for pair in variant.inputs.items()),
        amount_text(variant.cost, unit, USUAL_DIGITS, words.language),
        *words.outcome(variant.verdict, variant.utilisation, cause),
    ]
    return {"cells": cells, "verdict": variant.verdict, "inputs": variant.inputs}


def range_table(project: Project, study: Study, progress: Progress) -> Record:
    """Returns a row for each cell of the grid and each case, or for each greatest passing value."""
    sweep = _WatchedSweep(project, study.grid(project), listed(study.show), project.language)
    words = _Wording(sweep)
    if study.greatest:
        best = greatest(sweep, searched := list(sweep.grid)[-1], progress)
        unfound: Mapping[int, str] = dict.fromkeys(np.flatnonzero(~best.found).tolist(), searched)
        rows = (_row(best.rows, i, words, unfound.get(i)) for i in range(len(best.rows)))
    else:
        chunks = sweep.chunks(progress)
        rows = (_row(chunk, i, words, None) for chunk in chunks for i in range(len(chunk)))
    shown = list(islice(rows, _MOST_ROWS + 1))
    if len(shown) > _MOST_ROWS:
        raise refusal("range_too_long", most=_MOST_ROWS)
    names = [*sweep.axes, *(name for name in sweep.shown if name not in sweep.axes)]
    head = [*map(words.title, names), *words.outcome_head()]
    return {"head": head, "rows": shown, "remarks": words.remarks()}


def _row(rows: SweptRows, index: int, words: _Wording, unfound: str | None) -> Record:
    sweep, verdict = words.sweep, VERDICT_NAMES[rows.verdict[index]]
    labels = [
        "—" if axis == unfound else words.label(axis, sweep.keys(axis)[rows.labels[axis][index]])
        for axis in sweep.axes
    ]
    values = [
        words.value(name, column[index : index + 1].tolist()[0])
        for name, column in rows.values.items()
        if name not in sweep.axes
    ]
    utilisation = None if rows.verdict[index] == INVALID else float(rows.utilisation[index])
    outcome = words.outcome(verdict, utilisation, rows.cause_at(index))
    return {"cells": [*labels, *values, *outcome], "verdict": verdict}


def comparison(old: Project, new: Project) -> Record:
    """Returns what `diff` prints, with the description of each name."""
    results = evaluate(old), evaluate(new)
    changes = compare(*(full_results(Workings.of_all(result)) for result in results))
    topics = diff_report(changes, new.language, Naming(results[1], new.language))
    return {
        "topics": [vars(topic) for topic in topics],
        "titles": {
            definition.name: capitalised(definition.description)
            for one in (old, new)
            for definition in one.method.all_definitions()
        },
    }
