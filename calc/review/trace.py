"""Where a number comes from, what depends on it, and which inputs move it most."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from calc.engine.arrays import ABSENT, KNOWN, Array, anywhere, at, moved
from calc.engine.cases import TRIAL
from calc.engine.records import FORMAT, Record, shown
from calc.engine.result import Result, case_text, parse_case
from calc.engine.steps import Ref, Steps
from calc.language import model, tree
from calc.printing.lines import Lines
from calc.printing.records import check_details, details, value_details
from calc.problems import Place, refusal
from calc.wording import say

_NUDGE = 1e-4
_DEEPEST = 30  # levels of the text tree; what lies deeper starts again at the margin


@dataclass
class Trace:
    result: Result
    root: Ref

    @classmethod
    def of(cls, result: Result, name: str, case: str = "") -> "Trace":
        result.known(name)
        within = result.selection(parse_case(case))
        applies = result.checks[name].codes > 0 if name in result.checks else result.present(name)
        if not anywhere(applies & within):
            raise refusal("no_value_here", name=name)
        return cls(result, Ref(name, result.governing(name, within)))

    def __post_init__(self) -> None:
        self.steps = Steps(self.result)
        self.is_open = at(self.result.values[self.root.name].state, self.root.cell) == ABSENT
        self.lines = Lines(self.steps, self._operands(self.root) if self.is_open else [self.root])

    def _operands(self, ref: Ref) -> list[Ref]:
        if not (self.is_open and ref == self.root):
            return self.steps[ref].operands()
        names = tree.names_in(*self.result.values[ref.name].definition(ref.cell).formulas())
        return [
            self.steps.ref(n, ref.cell)
            for n in names
            if at(self.result.values[n].state, ref.cell) == KNOWN
        ]

    def record(self) -> Record:
        """The steps are a flat list, each naming its operands by index, since many share them."""
        refs = list(dict.fromkeys([self.root, *reversed(self.lines.refs)]))
        index = {ref: number for number, ref in enumerate(refs)}
        steps = [
            self._step(ref) | {"operands": [index[operand] for operand in self._operands(ref)]}
            for ref in refs
        ]
        return {
            "format": FORMAT,
            "name": self.root.name,
            "case": self.result.case_of(*self.root),
            "steps": steps,
            "dependents": self._dependents(),
            "sensitivity": [
                {"name": name, "elasticity": ratio} for name, ratio in self._sensitivity()
            ],
        }

    def _step(self, ref: Ref) -> Record:
        value = self.result.values[ref.name]
        record: Record = {
            "name": ref.name,
            "case": self.result.case_of(*ref),
            "place": str(self._place(ref)),
        }
        if outcome := self.result.checks.get(ref.name):
            facts = {
                "status": outcome.status_at(ref.cell),
                "utilisation": outcome.utilisation_at(ref.cell),
            }
            return record | facts | check_details(self.lines, ref)
        if value.kind.sort == "beam":
            return record | details(self.lines, ref)
        step = self.steps[ref]
        record |= {"value": shown(step.value, value.unit), "unit": str(value.unit)} | value_details(
            self.lines, ref
        )
        for cell, read in zip(record["cells"], step.table_cells(), strict=True):
            cell["place"] = str(read.table.rows[read.row].place)
        return record

    def _place(self, ref: Ref) -> Place:
        setting = self.result.space.settings.get(ref.name)
        definition = self.result.values[ref.name].definition(ref.cell)
        entry = setting.entry(ref.cell) if setting and isinstance(definition, model.Input) else None
        return entry.place if entry and entry.place else definition.place

    def _dependents(self) -> list[str]:
        downstream = self.result.method.downstream(self.root.name) - {self.root.name}
        shown_names = (*self.result.quantities(), *self.result.checks)
        return [name for name in shown_names if name in downstream]

    def _sensitivity(self) -> list[tuple[str, float]]:
        """Per cent for per cent, at the project's values; of a check, for its utilisation."""
        names = list(
            dict.fromkeys(ref.name for ref in self.lines.refs if self._is_continuous_input(ref))
        )
        if self.is_open or not names or not isinstance(self._measure(self.result.values, 0), float):
            return []
        ratios: dict[str, float] = {}
        for start in range(0, len(names), 50):
            ratios |= self._elasticities(names[start : start + 50])
        return sorted(
            ((n, round(r, 4)) for n, r in ratios.items() if abs(r) >= 5e-5),
            key=lambda pair: -abs(pair[1]),
        )

    def _is_continuous_input(self, ref: Ref) -> bool:
        field, kind = self.steps[ref].definition, self.result.values[ref.name].kind
        if not isinstance(field, model.Input) or ref == self.root:
            return False
        return kind.sort == "number" and not (
            field.choices or kind.reading or field.table or (field.range and field.range.whole)
        )

    def _elasticities(self, names: list[str]) -> dict[str, float]:
        """Trial 2i + 1 raises the i-th input, and the next one lowers it."""
        trials = self.result.space.spread(TRIAL, range(2 * len(names) + 1))
        factors = {
            n: 1 + _NUDGE * (trials == 2 * i + 1) - _NUDGE * (trials == 2 * i + 2)
            for i, n in enumerate(names)
        }
        adjusted = {name: partial(np.multiply, factor) for name, factor in factors.items()}
        values = self.result.evaluation.variant([self.root.name], adjusted={**adjusted}).values
        base, *others = (self._measure(values, trial) for trial in range(trials.size))
        ratios = {}
        for name, up, down in zip(names, others[::2], others[1::2], strict=True):
            slopes = [
                sign * (side - base) / base / _NUDGE
                for sign, side in ((1, up), (-1, down))
                if base and side is not None
            ]
            ratios[name] = float(np.mean(slopes)) if slopes else 0.0
        return ratios

    def _measure(self, values: Array, trial: int) -> Array:
        value = values[self.root.name]
        cell = moved(self.root.cell, self.result.space.position(TRIAL), trial)
        if at(value.state, cell) != KNOWN:
            return None
        if value.sides and (capacity := at(value.sides[1], cell)) > 0:
            return at(value.sides[0], cell) / capacity
        return at(value.data, cell) if value.kind.sort == "number" else None


def trace_text(record: Record, language: str) -> str:
    parts = ["\n".join(_tree(record["steps"], language))]
    if record["dependents"]:
        parts.append(
            f"{say('trace_dependents', language, name=record['name'])} {', '.join(record['dependents'])}"
        )
    if moves := record["sensitivity"][:15]:
        longest = max(len(move["name"]) for move in moves)
        rows = (f"  {move['name']:{longest}}  {move['elasticity']:+.3f} %" for move in moves)
        parts.append("\n".join([say("trace_sensitivity", language, name=record["name"]), *rows]))
    return "\n\n".join(parts)


def _tree(steps: list[Record], language: str) -> Iterator[str]:
    seen: set[int] = set()
    stack = [(0, "", "")]
    while stack:
        number, lead, margin = stack.pop()
        step = steps[number]
        if number in seen:
            result = step.get("printed", {}).get("result")
            yield f"{lead}{step['name']}{f' = {result}' if result else ''}  ({say('trace_above', language)})"
            continue
        seen.add(number)
        if len(margin) > 3 * _DEEPEST:
            lead, margin = "… ", ""
        bar = margin + ("│  " if step["operands"] else "   ")
        first, *others = _step_lines(step)
        yield from (lead + first, *(bar + line for line in others))
        for index, operand in reversed(list(enumerate(step["operands"], start=1))):
            is_last = index == len(step["operands"])
            stack.append(
                (
                    operand,
                    margin + ("└─ " if is_last else "├─ "),
                    margin + ("   " if is_last else "│  "),
                )
            )


def _step_lines(step: Record) -> list[str]:
    printed = step.get("printed", {})
    if "status" in step:
        sides = dict.fromkeys(filter(None, (printed["formula"], printed["substituted"])))
        outcome = " ".join(filter(None, (step["status"], printed["utilisation"])))
        first = f"{step['name']}: {'; '.join(sides)}  {outcome}"
    else:
        sides = dict.fromkeys(
            printed[key] for key in ("formula", "substituted", "result") if printed
        )
        first = " = ".join([step["name"], *(sides or [step["definition"]])])
    about = "; ".join(
        filter(None, (step["description"], case_text(step["case"]), step["source"], step["place"]))
    )
    cells = [
        f"{c['table']}.{c['column']}({c['row']}) = {c['value']} {c['unit']}".strip()
        + f"; {c.get('place', '')}".rstrip("; ")
        for c in step["cells"]
    ]
    return [first, about, *printed.get("conditions", ()), *cells]
