"""The numbers printed in somebody else's note."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path

from calc.engine.arrays import Array, anywhere, projected
from calc.engine.result import Result, attempt, evaluate
from calc.engine.selection import case_parts, case_text, parse_case
from calc.engine.values import Ref
from calc.files.numbers import truth
from calc.files.sheets import read_sheet
from calc.language import model
from calc.language.listings.header import is_dash
from calc.language.listings.listing import Listing, Row, read_listing
from calc.problems import CalcError, Place, Problems, refusal
from calc.project.entries import Scalar, input_meant
from calc.project.model import Project, Typed
from calc.review.naming import Naming
from calc.units import PURE, Unit, parse_unit
from calc.units.reading import read_quantity

_HEADINGS = {"имя": "name", "значение": "value", "единица": "unit", "случай": "case"}
_TRUTH_SIGNS = {"+": True, "pass": True, "-": False, "−": False, "fail": False}


@dataclass(frozen=True, eq=False)
class Claim:
    """A value printed in the audited note. It has no `ref` if the method lacks the name in that case."""

    place: Place
    name: str
    case: str
    text: str
    result: Result
    ref: Ref | None = None
    value: Scalar = ""  # a number is in SI
    digits: Decimal = Decimal(0)
    unit: Unit = PURE

    @property
    def slack(self) -> float:
        """Half a unit of the last printed digit, in SI."""
        exponent = self.digits.as_tuple().exponent
        assert isinstance(exponent, int)
        return 0.5 * 10.0 ** min(exponent, 300) * self.unit.factor

    @property
    def is_utilisation(self) -> bool:
        """Whether it is a number claimed for a check."""
        return bool(self.ref) and self.name in self.result.checks and isinstance(self.value, float)

    @property
    def carried(self) -> Scalar:
        """What the author's later steps read: of a utilisation, whether the check holds."""
        return float(self.value) <= 1 if self.is_utilisation else self.value

    @property
    def shown(self) -> Scalar:
        """The value in the claim's own unit."""
        return float(self.digits) if isinstance(self.value, float) else self.value

    @property
    def labels(self) -> dict[str, str]:
        """The `name=label` pairs of the claim's case."""
        cases = {case.name for case in self.result.project.cases} if self.case else ()
        pairs = (pair.partition("=") for pair in case_parts(self.case, cases))
        return {
            name.strip(): key.strip().replace("\\;", ";") for name, equals, key in pairs if equals
        }


def by_result(claims: Iterable[Claim]) -> list[list[Claim]]:
    """Groups the claims that the method knows by result: one that overrides an input has its own."""
    groups: dict[int, list[Claim]] = {}
    for claim in claims:
        if claim.ref:
            groups.setdefault(id(claim.result), []).append(claim)
    return list(groups.values())


def read_claims(path: Path, project: Project, remarks: Problems) -> list[Claim]:
    """Returns a claim for each row of the table that has a value."""
    listing = _listing(path)
    remarks += listing.remarks
    reader, problems, claims = _ClaimReader(project, remarks, listing), Problems(), []
    for typed in listing.rows:
        row = Row(typed.place, {_column(name): cell for name, cell in typed.cells.items()})
        if reader.has_value(row):
            with problems.at(row.place):
                claims.append(reader.claim(row))
    if not claims and not problems:
        problems.add("no_claims", listing.place)
    problems.stop()
    return claims


def _listing(path: Path) -> Listing:
    sheet = read_sheet(path, lambda cell: _column(cell) == "name", None, is_known=_is_column)
    if sheet is None:
        raise refusal("no_header", Place(path), name="name")
    listing = read_listing(sheet, _is_column, is_read=_is_column, has_totals=False)
    columns = [_column(heading.name) for heading in listing.headings]
    for name in _HEADINGS.values():
        if columns.count(name) > 1 or (name not in columns and name != "case"):
            raise refusal(
                "repeated_column" if name in columns else "no_header", listing.place, name=name
            )
    return listing


def _column(heading: str) -> str:
    return _HEADINGS.get(heading.casefold(), heading.casefold())


def _is_column(heading: str) -> bool:
    return _column(heading) in _HEADINGS.values()


def _unit_text(row: Row) -> str:
    return "" if is_dash(text := row.text("unit")) or text == "1" else text


class _ClaimReader:
    def __init__(self, project: Project, remarks: Problems, listing: Listing) -> None:
        self.base = evaluate(project)
        self.cases = {case.name for case in project.cases}
        self.results: dict[str, Result] = {"": self.base}
        self.remarks = remarks
        self.comma_may_group = listing.comma_may_group

    def has_value(self, row: Row) -> bool:
        """A dash says that a check fails, and of a number it says nothing."""
        text, value = row.text("value"), self.base.values.get(self._name(row))
        return bool(text) and not (is_dash(text) and value and value.kind.sort == "number")

    def _name(self, row: Row) -> str:
        return input_meant(self.base.method, row.text("name"))

    def _case_text(self, row: Row) -> str:
        return "" if is_dash(text := row.text("case")) and text not in self.cases else text

    def claim(self, row: Row) -> Claim:
        name, case, text = self._name(row), self._case_text(row), row.displayed("value")
        if not name:
            raise refusal("row_without_key", name="name")
        if name not in self.base.values or self.base.values[name].kind.sort == "beam":
            return self._unknown(row, text)
        result, within = self._case(case, row.place)
        value = result.values[name]
        present = result.present(name) & projected(within, value.data.shape)
        if not anywhere(present):
            return self._unknown(row, text)
        ref = Ref(name, result.governing(name, within))
        is_ratio = name in result.checks and _truth(text) is None and any(map(str.isdigit, text))
        if is_ratio and result.checks[name].utilisation_at(ref.cell) is None:
            return self._unknown(row, text)
        data = result.checks[name].utilisation if is_ratio else value.data
        if len(set(data[present].tolist() if data.ndim else ())) > 1:
            governing = Naming(result, result.project.language).case(result.case_of(*ref))
            self.remarks.add("claim_takes_governing", row.place, name=name, case=governing)
        if value.kind.sort != "number" and not is_ratio:
            return Claim(row.place, name, case, text, result, ref, _word(text, value.kind))
        unit = parse_unit(_unit_text(row))
        wanted = PURE if is_ratio else value.unit
        reading = read_quantity(text, wanted, unit, comma_may_group=self.comma_may_group)
        return Claim(
            row.place, name, case, text, result, ref, reading.si, reading.number, reading.unit
        )

    def _unknown(self, row: Row, text: str) -> Claim:
        """Its number and unit are kept if they can be read; nothing rests on them."""
        name, case = self._name(row), self._case_text(row)
        claim = Claim(row.place, name, case, text, self.base, value=text)
        with suppress(CalcError):
            unit = parse_unit(_unit_text(row))
            reading = read_quantity(text, unit, unit)
            return replace(claim, value=reading.si, digits=reading.number, unit=reading.unit)
        return claim

    def _case(self, text: str, place: Place) -> tuple[Result, Array]:
        """A pair picks a case if the project has one like it, and otherwise overrides the input."""
        pairs = parse_case(";".join(map(self._pair, case_parts(text, self.cases))))
        labels = {input_meant(self.base.method, name): key for name, key in pairs.items()}
        inputs = (name for name in labels if name in self.base.method.inputs)
        overrides = {name: labels[name] for name in inputs if not self._picks(name, labels[name])}
        result = self._overridden(overrides, place)
        return result, result.selection({n: key for n, key in labels.items() if n not in overrides})

    def _overridden(self, overrides: dict[str, str], place: Place) -> Result:
        key = case_text(dict(sorted(overrides.items())))
        if key not in self.results:
            typed = {name: Typed((text,), place) for name, text in overrides.items()}
            self.results[key], problems = attempt(self.base.project.with_inputs(typed))
            # A load table may run past the scope of the checks; only the values that it needs must exist.
            Problems(problem for problem in problems if problem.place == place).stop()
        return self.results[key]

    def _pair(self, text: str) -> str:
        """A bare label stands for the one axis that has it."""
        label = text.strip()
        axes = [name for name, axis in self.base.space.axes.items() if label and label in axis.keys]
        return f"{axes[0]}={text}" if len(axes) == 1 else text

    def _picks(self, name: str, key: str) -> bool:
        try:
            self.base.selection({name: key})
        except CalcError:
            return False
        return True


def _word(text: str, kind: model.Kind) -> Scalar:
    if kind.sort == "text":
        return text
    if (holds := _truth(text)) is None:
        raise refusal("not_a_truth", text=text)
    return holds


def _truth(text: str) -> bool | None:
    return _TRUTH_SIGNS.get(text.casefold(), truth(text))
