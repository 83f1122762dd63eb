"""What a sweep's table says in each cell: a value, pass or fail, or the greatest value that passes."""

from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np
from docutils import nodes as docutils

from calc.derivation.numbers import number_text, rounded, with_mark
from calc.engine.checks import FAIL, ratio_text
from calc.language.signatures import SWEEP_MEASURES
from calc.note import nodes
from calc.note.cases import capitalised
from calc.note.sweeps.swept import Swept
from calc.sweeps.greatest import greatest
from calc.sweeps.rows import INVALID, VERDICT_NAMES, SweptRows

_PASSES, _FAILS, _NOTHING, _INVALID = "+", "−", "—", "×"


@dataclass
class Cells:
    """The calculated cells of a sweep's table."""

    swept: Swept
    rows: SweptRows
    found: np.ndarray  # for `:greatest:`, whether any value passes
    stoppers: np.ndarray
    _decimals: dict[str, int] = field(default_factory=dict)

    @classmethod
    def of(cls, swept: Swept) -> "Cells":
        """Calculates the sweep."""
        if swept.searched:
            best = greatest(swept.sweep, swept.searched)
            return cls(swept, best.rows, best.found, best.stoppers)
        rows = swept.sweep.rows()
        return cls(swept, rows, np.ones(len(rows), bool), np.zeros(len(rows), int))

    @property
    def measure(self) -> str:
        """The name of what the cells show."""
        return self.swept.searched or self.swept.shown[0]

    @property
    def judges(self) -> bool:
        """Whether the cells tell of checks, and not just of a value."""
        return bool(self.swept.searched) or self.measure in SWEEP_MEASURES

    def entry(self, index: int) -> docutils.entry:
        """Returns one cell, with its fill and its hint."""
        verdict, text = self.rows.verdict[index], self._measured(index)
        if verdict == INVALID and (self.judges or text == _NOTHING):
            return nodes.cell(_INVALID, classes=["invalid"], hint=self.rows.cause_at(index))
        if (self.judges and verdict == FAIL) or text == _FAILS:
            return nodes.cell(text, classes=["fail"], hint=self._hint(index))
        return nodes.cell(f"{text}*" if self.is_flagged(index) else text, hint=self._hint(index))

    def of_row(self, name: str, indices: list[int]) -> str:
        """Returns the text of a value that has one column for the whole row."""
        texts = dict.fromkeys(self._text(name, index) for index in indices)
        return "; ".join(text for text in texts if text != _NOTHING) or _NOTHING

    def is_flagged(self, index: int) -> bool:
        """Whether a condition named in `:flag:` fails in the cell."""
        return any(self.rows.values[name][index] is False for name in self.swept.listed("flag"))

    def _measured(self, index: int) -> str:
        if not (searched := self.swept.searched):
            return self._text(self.measure, index)
        label = self.swept.label(searched, self.rows.labels[searched][index])
        return label if self.found[index] else _NOTHING

    def _text(self, name: str, index: int) -> str:
        if name == "verdict":
            return {0: _NOTHING, FAIL: _FAILS}.get(self.rows.verdict[index], _PASSES)
        if name == "utilisation":
            ratio = ratio_text(float(self.rows.utilisation[index]))
            return with_mark(ratio, self.swept.note.language) if ratio else _NOTHING
        value = self.rows.values[name][index]
        if isinstance(value, float):
            return _NOTHING if np.isnan(value) else self._number(name, value)
        if isinstance(value, bool):
            return _PASSES if value else _FAILS
        return _NOTHING if value is None else str(value)

    def _number(self, name: str, value: float) -> str:
        unit = self.swept.unit(name)
        if name not in self._decimals:
            self._decimals[name] = _decimals(unit.all_from_si(self.rows.values[name]))
        amount, places = unit.from_si(float(value)), self._decimals[name]
        is_fixed = places < 7 and abs(amount) < 1e6
        number = Decimal(f"{amount:.{places}f}") if is_fixed else rounded(amount)
        return number_text(number, self.swept.note.language)

    def _hint(self, index: int) -> str:
        note, rows = self.swept.note, self.rows
        lines = [note.say(f"verdict_{VERDICT_NAMES[rows.verdict[index]]}")] if self.judges else []
        if (cause := rows.cause_at(index)) in note.method.definitions:
            ratio = self._text("utilisation", index)
            lines.append(f"{note.words.title(cause)}: {note.say('utilisation_is')} {ratio}")
        if stopper := rows.causes[self.stoppers[index]]:
            named = note.words.mention(stopper) if stopper in note.method.definitions else stopper
            lines.append(capitalised(note.say("search_check", check=named)))
        return "\n".join(lines)


def _decimals(amounts: np.ndarray) -> int:
    """The same throughout a table: four digits for the greatest, and three at least."""
    sizes = np.abs(amounts)
    sizes = sizes[sizes > 0] if (sizes > 0).any() else np.ones(1)
    wanted = int(max(3 - np.floor(np.log10(sizes.max())), 2 - np.floor(np.log10(sizes.min())), 0))
    exact = (n for n in range(wanted) if np.allclose(sizes, sizes.round(n), rtol=1e-10, atol=0))
    return next(exact, wanted)
