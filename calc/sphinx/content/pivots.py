"""A sweep as pivot tables: values, pass and fail, or the greatest value that passes."""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby

import numpy as np
from docutils import nodes as docutils

from calc.engine.checks import FAIL, utilisation_text
from calc.engine.sweep import INVALID, VERDICT_NAMES, Rows, greatest
from calc.language.blocks import listed
from calc.printing.cases import capitalised, in_sentence
from calc.printing.numbers import number_text, rounded, with_mark
from calc.problems import refusal
from calc.sphinx import nodes
from calc.sphinx.content.sweeps import NoteSweep, frozen_remarks
from calc.sphinx.nodes import Content

_MOST_COLUMNS = 14
_Key = tuple[int, ...]


@dataclass
class Pivot:
    swept: NoteSweep
    rows: Rows
    found: np.ndarray  # for `:greatest:`, whether any value passes
    stoppers: np.ndarray
    decimals: dict[str, int] = field(default_factory=dict)

    @classmethod
    def of(cls, swept: NoteSweep) -> "Pivot":
        if swept.searched:
            best = greatest(swept.sweep, swept.searched)
            return cls(swept, best.rows, best.found, best.stoppers)
        rows = swept.sweep.rows()
        return cls(swept, rows, np.ones(len(rows), bool), np.full(len(rows), ""))

    @property
    def measure(self) -> str:
        return self.swept.searched or self.swept.shown[0]

    @property
    def judges(self) -> bool:
        return bool(self.swept.searched) or self.measure in ("verdict", "utilisation")

    def boundary(self) -> int | None:
        """The passing cell that is nearest to failing."""
        passing = np.where(
            self.found & ~self.rows.stops, np.nan_to_num(self.rows.utilisation, nan=-1), -1
        )
        return int(passing.argmax()) if self.judges and passing.max() >= 0 else None

    def nodes(self) -> list[docutils.Node]:
        down, across, pages = self._axes()
        tables: list[docutils.Node] = []
        order = sorted(range(len(self.rows)), key=lambda index: self._key(pages, index))
        for page, members in groupby(order, lambda index: self._key(pages, index)):
            cells = {(self._key(down, index), self._key(across, index)): index for index in members}
            columns = sorted({column for _, column in cells})
            title = [
                self.swept.block.argument or self.swept.title(self.measure),
                *nodes.aside(*self._named(pages, page), *self._fixed()),
            ]
            for part in np.array_split(np.arange(len(columns)), -(-len(columns) // _MOST_COLUMNS)):
                copied = [item if isinstance(item, str) else item.deepcopy() for item in title]
                tables.append(self._table(copied, down, across, [columns[i] for i in part], cells))
        return [*tables, *self._legend(), *frozen_remarks(self.swept)]

    def _axes(self) -> tuple[list[str], list[str], list[str]]:
        options = self.swept.block.options
        axes = [axis for axis in self.swept.sweep.axes if axis != self.swept.searched]
        if not self.judges:  # a list that the shown values don't depend on would only repeat them
            read = self.swept.note.method.upstream(*self.swept.sweep.shown)
            axes = [
                axis
                for axis in axes
                if axis in read or axis == "case" or axis in self.swept.sweep.grid
            ]
        # A named input that the project fixes is no axis here, and needs no row.
        across = (
            [a for a in listed(options["columns"]) if a in axes]
            if "columns" in options
            else axes[1:2]
        )
        down = (
            [a for a in listed(options["rows"]) if a in axes]
            if "rows" in options
            else [a for a in axes if a not in across]
        )
        if set(down) & set(across):
            raise refusal("axis_twice", name=min(set(down) & set(across)))
        return down, across, [axis for axis in axes if axis not in (*down, *across)]

    def _key(self, axes: list[str], index: int) -> _Key:
        return tuple(int(self.rows.labels[axis][index]) for axis in axes)

    def _named(self, axes: list[str], key: _Key) -> list[str]:
        note = self.swept.note
        titles = ("" if axis == "case" else f"{in_sentence(note.title(axis))} " for axis in axes)
        return [
            t + self.swept.label(a, i, with_unit=True)
            for t, a, i in zip(titles, axes, key, strict=True)
        ]

    def _fixed(self) -> list[str]:
        """The rows' and columns' inputs to which the project gives one value."""
        note, options = self.swept.note, self.swept.block.options
        named = listed(f"{options.get('rows', '')} {options.get('columns', '')}")
        single = (
            n for n in named if n not in self.swept.sweep.axes and len(note.refs.get(n, ())) == 1
        )
        return [f"{in_sentence(note.title(n))} {note.lines.text(note.refs[n][0])}" for n in single]

    def _table(
        self,
        title: Content,
        down: list[str],
        across: list[str],
        columns: list[_Key],
        cells: dict[tuple[_Key, _Key], int],
    ) -> docutils.table:
        swept = self.swept
        extras = swept.shown[0 if swept.searched else 1 :]
        depth = len(across) + 1 if across else 1
        spanning = {"morerows": depth - 1}
        top = [nodes.cell(swept.title(axis), **spanning) for axis in down]
        top.append(
            nodes.cell(
                "; ".join(map(swept.title, across or [self.measure])), morecols=len(columns) - 1
            )
        )
        top += [nodes.cell(swept.title(name), **spanning) for name in extras]
        head = [top, *(self._column_labels(across, columns, level) for level in range(len(across)))]
        body = []
        for row in sorted({row for row, _ in cells}):
            indices = [cells.get((row, column)) for column in columns]
            labels = [swept.label(axis, index) for axis, index in zip(down, row, strict=True)]
            body.append(
                [
                    *labels,
                    *("" if i is None else self._cell(i) for i in indices),
                    *(self._extra(n, indices) for n in extras),
                ]
            )
        return nodes.table(title, head, body, "l" * len(down) + "c" * (len(columns) + len(extras)))

    def _column_labels(
        self, across: list[str], columns: list[_Key], level: int
    ) -> list[docutils.entry]:
        runs = groupby(columns, lambda column: column[: level + 1])
        return [
            nodes.cell(self.swept.label(across[level], key[-1]), morecols=len(list(run)) - 1)
            for key, run in runs
        ]

    def _extra(self, name: str, indices: list[int | None]) -> str:
        texts = dict.fromkeys(self._value(name, index) for index in indices if index is not None)
        return "; ".join(text for text in texts if text != "—") or "—"

    def _value(self, name: str, index: int) -> str:
        if name == "verdict":
            return (
                "−"
                if self.rows.verdict[index] == FAIL
                else "+"
                if self.rows.verdict[index]
                else "—"
            )
        if name == "utilisation":
            return self._utilisation(index) or "—"
        value = self.rows.values[name][index]
        if isinstance(value, float):
            return "—" if np.isnan(value) else self._number(name, value)
        return "—" if value is None else "−+"[value] if isinstance(value, bool) else str(value)

    def _number(self, name: str, value: float) -> str:
        """The same decimals throughout: four digits for the greatest, and three at least."""
        unit = self.swept.unit(name)
        if name not in self.decimals:
            sizes = np.abs(unit.all_from_si(self.rows.values[name]))
            sizes = sizes[sizes > 0] if (sizes > 0).any() else np.ones(1)
            wanted = max(
                3 - np.floor(np.log10(sizes.max())), 2 - np.floor(np.log10(sizes.min())), 0
            )
            enough = (
                n
                for n in range(int(wanted))
                if np.allclose(sizes, sizes.round(n), rtol=1e-10, atol=0)
            )
            self.decimals[name] = next(enough, int(wanted))
        amount = unit.from_si(float(value))
        number = (
            Decimal(f"{amount:.{self.decimals[name]}f}")
            if self.decimals[name] < 7 and abs(amount) < 1e6
            else rounded(amount)
        )
        return number_text(number, self.swept.note.language)

    def _utilisation(self, index: int) -> str:
        ratio = float(self.rows.utilisation[index])
        text = None if np.isnan(ratio) else utilisation_text(ratio, ratio <= 1 + 1e-12)
        return with_mark(text or "", self.swept.note.language)

    def _cell(self, index: int) -> docutils.entry:
        swept, verdict = self.swept, self.rows.verdict[index]
        if verdict == INVALID and (self.judges or self._value(self.measure, index) == "—"):
            return nodes.cell("×", classes=["invalid"], hint=self.rows.cause[index])
        if swept.searched:
            text = (
                swept.label(swept.searched, self.rows.labels[swept.searched][index])
                if self.found[index]
                else "—"
            )
        else:
            text = self._value(self.measure, index)
        fails = (self.judges and verdict == FAIL) or text == "−"
        mark = "*" if self._flagged(index) and not fails else ""
        return nodes.cell(text + mark, classes=["fail"] * bool(fails), hint=self._hint(index))

    def _flagged(self, index: int) -> bool:
        return any(
            self.rows.values[name][index] is False
            for name in listed(self.swept.block.options.get("flag", ""))
        )

    def _hint(self, index: int) -> str:
        note, cause, stopper = self.swept.note, self.rows.cause[index], self.stoppers[index]
        lines = (
            [note.say(f"verdict_{VERDICT_NAMES[self.rows.verdict[index]]}")] if self.judges else []
        )
        if cause in note.method.definitions:
            lines.append(
                f"{note.title(cause)}: {note.say('utilisation_is')} {self._utilisation(index) or '—'}"
            )
        if stopper:
            named = (
                in_sentence(note.title(stopper)) if stopper in note.method.definitions else stopper
            )
            lines.append(capitalised(note.say("search_check", check=named)))
        return "\n".join(lines)

    def _legend(self) -> list[docutils.Node]:
        note, sweep = self.swept.note, self.swept.sweep
        sentences = []
        if self.swept.searched:
            last = self.swept.label(
                self.swept.searched, len(sweep.grid[self.swept.searched]) - 1, with_unit=True
            )
            sentences.append(
                note.say(
                    "legend_greatest",
                    name=in_sentence(self.swept.title(self.swept.searched)),
                    last=last,
                )
            )
        elif self.measure == "verdict":
            sentences.append(note.say("legend_verdict"))
        if self.judges:
            counted = [n for n in sweep.counted_checks if n not in sweep.open_checks]
            sentences.append(
                note.say(
                    "legend_checks",
                    names="; ".join(in_sentence(note.title(n)) for n in counted) or "—",
                )
            )
            if sweep.open_checks:
                sentences.append(
                    note.say(
                        "listed_open",
                        names="; ".join(in_sentence(note.title(n)) for n in sweep.open_checks),
                    )
                )
        if any(self._flagged(i) and not self.rows.stops[i] for i in range(len(self.rows))):
            names = (
                in_sentence(note.title(name)) for name in listed(self.swept.block.options["flag"])
            )
            sentences.append(note.say("legend_flag", names="; ".join(names)))
        if reasons := list(dict.fromkeys(self.rows.cause[self.rows.verdict == INVALID])):
            sentences.append(
                note.say(
                    "legend_invalid", reasons="; ".join(reasons[:2] + ["…"] * bool(reasons[2:]))
                )
            )
        return [nodes.paragraph(" ".join(sentences), classes=["table-note"])] if sentences else []
