"""Edits workbooks as a checker would, has LibreOffice recalculate them, and holds them to the engine."""

import io
import math
import os
import re
import shutil
import subprocess
import warnings
import zipfile
from dataclasses import dataclass, field
from xml.sax.saxutils import escape

import openpyxl
import pytest
from openpyxl.utils import get_column_letter
from support import built

import calc
from calc.engine.arrays import ABSENT, INAPPLICABLE, at
from calc.formats.xlsx.cases import Cases
from calc.project.entries import all_choices
from calc.wording import say

FIRST_ROW, FIRST_CASE = 3, 4
SUMMARY, INPUTS, CALCULATION = range(3)


def sheets_of(data, count=3):
    """The values of the first sheets, as rows."""
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    return [[list(row) for row in sheet.values] for sheet in book.worksheets[:count]]


def _cell_xml(address, value):
    if value is None:
        return f'<c r="{address}"/>'
    if isinstance(value, str):
        return f'<c r="{address}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
    return f'<c r="{address}" t="{"b" if isinstance(value, bool) else "n"}"><v>{value + 0}</v></c>'


def edited(data, cells):
    """The workbook with no stored value, and with `cells`, by sheet's index and address, typed in."""
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(output, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            if number := re.fullmatch(r"xl/worksheets/sheet(\d+)\.xml", name):
                text = re.sub(
                    r'(?: t="\w+")?>(<f[ >][^<]*</f>)<v>[^<]*</v>', r">\1", content.decode()
                )
                assert "</f><v" not in text
                for (sheet, address), value in cells.items():
                    if sheet + 1 == int(number[1]):
                        old = re.search(rf'<c r="{address}"[^>]*?(/>|>.*?</c>)', text)[0]
                        text = text.replace(old, _cell_xml(address, value))
                content = text.encode()
            target.writestr(name, content)
    return output.getvalue()


class Book:
    """A project's workbook, as it was built."""

    def __init__(self, path, **inputs):
        self.project, self.inputs = calc.load(path), inputs
        self.result = self.evaluate({})
        self.data = built(self.result, "xlsx")["xlsx"]
        self.stored = sheets_of(self.data)
        self.engine = self.result._result
        self.columns = Cases(self.engine).columns
        self.key_column = FIRST_CASE + len(self.columns) + 2

    def evaluate(self, inputs):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return self.project.evaluate(**self.inputs | inputs)

    def say(self, key):
        return say(key, self.engine.project.language)

    def rows(self, sheets, sheet):
        """Each named row of a sheet: its number, its name with labels, and its cases."""
        for number, row in enumerate(sheets[sheet][FIRST_ROW:], FIRST_ROW + 1):
            if len(row) > self.key_column and row[self.key_column]:
                yield number, row[self.key_column], row[FIRST_CASE : self.key_column - 2]

    def cells_of(self, key, value, sheet=INPUTS):
        """The edits that give a row one value in every case."""
        number = next(n for n, name, _ in self.rows(self.stored, sheet) if name == key)
        letters = (get_column_letter(FIRST_CASE + 1 + i) for i in range(len(self.columns)))
        return {(sheet, f"{letter}{number}"): value for letter in letters}

    def trial(self, **typed):
        """The trial in which these inputs are typed into their cells, in their rows' units."""
        cells = {
            k: v for name, value in typed.items() for k, v in self.cells_of(name, value).items()
        }
        units = {name: self.engine.values[name].unit for name in typed}
        return Trial(
            self, cells, {n: f"{v} {units[n]}" if units[n] else v for n, v in typed.items()}
        )

    def random_trials(self, random):
        """For each input, a trial with another value: mostly a near one, sometimes a wild one."""
        for _, name, (old, *_) in self.rows(self.stored, INPUTS):
            if name in self.engine.method.inputs and name not in self.engine.space.axes:
                yield self.trial(**{name: self._other_value(name, old, random)})

    def _other_value(self, name, old, random):
        value = self.engine.values[name]
        if value.kind.sort == "truth":
            return not old
        if choices := [choice.value for choice in all_choices(self.engine.project, name)]:
            shown = [
                round(value.unit.from_si(c), 9) if isinstance(c, float) else c for c in choices
            ]
            return random.choice([choice for choice in shown if choice != old] or shown)
        if value.kind.sort == "text":
            return "other words"
        if old is None:
            known = value.data[self.engine.present(name)] if value.data.ndim else [value.data]
            old = next((value.unit.from_si(float(x)) for x in known if math.isfinite(x)), 1)
        if any(one.range and one.range.whole for one in self.engine.method.inputs[name]):
            return int(old) + random.choice([-1, 1, 2])
        factor = random.choice([random.uniform(0.7, 1.4)] * 4 + [random.uniform(2, 9), 0.1, -1, 0])
        return float(f"{(old or 1) * factor:.5g}")


@dataclass
class Trial:
    """A workbook with some cells edited, and the `--set` that means the same."""

    book: Book
    cells: dict = field(default_factory=dict)
    inputs: dict = field(default_factory=dict)
    sheets: list = None  # once it is recalculated

    @property
    def verdict(self):
        """`pass`, `fail`, `incomplete`, `none` or `rebuild`."""
        words = {self.book.say(f"verdict_{v}"): v for v in ("pass", "fail", "incomplete", "none")}
        words[self.book.say("workbook_verdict_rebuild")] = "rebuild"
        words[self.book.say("workbook_verdict_typed_over")] = "typed over"
        return words[self.sheets[SUMMARY][3][0]]

    def row(self, key):
        """A quantity's cells; of a check, its statuses."""
        return [
            cells for _, name, cells in self.book.rows(self.sheets, CALCULATION) if name == key
        ][-1]

    def lies(self):
        """All that the workbook shows, and the engine doesn't confirm."""
        try:
            engine = self.book.evaluate(self.inputs)._result
        except calc.CalcError as error:
            return [] if self.verdict == "rebuild" else [f"{self.verdict}, but: {error}"]
        found = [] if self.verdict in ("rebuild", engine.verdict) else [f"verdict {self.verdict}"]
        shown = set()
        for _, key, cells in self.book.rows(self.sheets, CALCULATION):
            name, *labels = key.split("; ")
            for column, content in zip(self.book.columns, cells, strict=True):
                if content == self.book.say("workbook_rebuild"):
                    found += [] if self.verdict == "rebuild" else [f"{key} is stale"]
                elif content not in (None, "") and (cell := self._cell(engine, column, labels)):
                    shown.add(name)
                    if not self._agrees(engine, name, cell, content):
                        found.append(f"{key} = {content}, not {at(engine.values[name].data, cell)}")
        if self.verdict != "rebuild":
            found += [
                f"{name} is missing" for name in {*engine.quantities(), *engine.checks} - shown
            ]
            found += self._summary_lies(engine)
        return found

    def _cell(self, engine, column, labels):
        cell = list(column)
        for axis, _, label in (pair.partition("=") for pair in labels):
            if label not in engine.space.axes[axis].keys:
                return None
            cell[engine.space.position(axis)] = engine.space.axes[axis].keys.index(label)
        return tuple(cell)

    def _agrees(self, engine, name, cell, content):
        value, absent = engine.values[name], self.book.say("workbook_absent")
        if at(value.state, cell) == INAPPLICABLE:
            return self.verdict == "rebuild" and not isinstance(content, str)
        if outcome := engine.checks.get(name):
            if isinstance(content, str) and content != absent:
                return not outcome.status_at(cell) or content == self.book.say(
                    f"status_{outcome.status_at(cell)}"
                )
            ratio = outcome.utilisation_at(cell)
            return is_same(content, absent if ratio is None else ratio) or not outcome.status_at(
                cell
            )
        if at(value.state, cell) == ABSENT:
            return content == absent
        if value.kind.sort == "beam":
            return content == self.book.say("workbook_solved")
        expected = at(value.data, cell)
        return is_same(
            content, value.unit.from_si(expected) if isinstance(expected, float) else expected
        )

    def _summary_lies(self, engine):
        rows = [row for row in self.sheets[SUMMARY][7:] if row[3]]
        ratios = [row[2] for row in rows if not isinstance(row[2], str)]
        known = (
            r for o in engine.checks.values() for r in o.utilisation.ravel() if math.isfinite(r)
        )
        statuses = {self.book.say(f"status_{outcome.status}") for outcome in engine.checks.values()}
        agrees = is_same(max(ratios, default=0), float(max(known, default=0)))
        return [] if agrees and statuses <= {row[3] for row in rows} else ["the summary differs"]


def is_same(content, expected):
    """Whether a cell holds what is expected, a number to nine digits."""
    if not (isinstance(expected, str) or isinstance(content, str)):
        return math.isclose(content, expected, rel_tol=1e-9, abs_tol=1e-12)
    return content == expected


def libreoffice():
    """The path of LibreOffice. Without it the test is skipped, or fails in CI."""
    path = shutil.which("soffice")
    folder = path and os.path.dirname(os.path.realpath(path))  # noqa: PTH120
    if not path or not any(re.match(r"(lib)?sclo|scalc", name) for name in os.listdir(folder)):
        reason = "WORKBOOKS NOT RECALCULATED: no LibreOffice Calc on PATH; install libreoffice-calc"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return path


def recalculate(trials, folder):
    """Recalculates all the trials from their formulas alone, in one run of LibreOffice."""
    command = [
        libreoffice(),
        f"-env:UserInstallation={(folder / 'profile').as_uri()}",
        "--headless",
    ]
    names = [f"{number}.xlsx" for number in range(len(trials))]
    for name, trial in zip(names, trials, strict=True):
        (folder / name).write_bytes(edited(trial.book.data, trial.cells))
    for start in range(0, len(names), 240):  # it ignores arguments past the 250th or so
        batch = ["--convert-to", "xlsx", "--outdir", "out", *names[start : start + 240]]
        subprocess.run(
            [*command, *batch], cwd=folder, check=True, capture_output=True, timeout=1200
        )
    for name, trial in zip(names, trials, strict=True):
        trial.sheets = sheets_of((folder / "out" / name).read_bytes())
