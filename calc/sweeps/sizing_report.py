"""What `size` prints: the variants for each case, and the lines to paste into the project."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from calc.derivation.numbers import USUAL_DIGITS, amount_text, unit_text, with_mark, word_text
from calc.engine.checks import ratio_text
from calc.engine.records import FORMAT, Record
from calc.engine.space import CASE
from calc.files.plain_table import aligned
from calc.project.model import TypedRow
from calc.project.writing import assignment
from calc.sweeps.sizing import Sizer, Sizing, Variant
from calc.units import parse_unit
from calc.wording import say

_PUBLIC = ("inputs", "cost", "utilisation", "verdict", "check", "reason")  # of a variant


def sizing_record(sizer: Sizer, sizings: list[Sizing]) -> Record:
    """Returns what `size --json` prints."""
    return {
        "format": FORMAT,
        "least": sizer.cost,
        "unit": sizer.unit,
        "open_checks": list(sizer.sweep.tally.open_checks),
        "cases": [_case_record(sizer, sizing) for sizing in sizings],
    }


def _case_record(sizer: Sizer, sizing: Sizing) -> Record:
    def record(variant: Variant | None) -> Record | None:
        if variant is None:
            return None
        fields = {key: value for key, value in vars(variant).items() if key in _PUBLIC}
        return fields | {"provisos": sizer.provisos(variant)}

    return {
        "case": sizing.case,
        "best": record(next(iter(sizing.passing), None)),
        "runners_up": [record(variant) for variant in sizing.passing[1:]],
        "fewer_provisos": record(sizing.fewer_provisos),
        "next_cheaper": record(sizing.next_cheaper),
    }


def sizing_text(
    sizer: Sizer,
    sizings: list[Sizing],
    language: str,
    name_case: Callable[[Mapping[str, str]], str],
) -> str:
    """Returns each case's variants as a table, their provisos, and the best as lines of a project."""
    notes = _Footnotes(
        sizer.provisos(v) for one in sizings for _, v in _ranked(one) if v is not one.next_cheaper
    )
    parts = [_variants_text(sizer, one, name_case(one.case), notes, language) for one in sizings]
    if lines := notes.lines():
        parts.append("\n".join([say("size_provisos", language), *lines]))
    if tables := list(_project_tables(sizer, sizings, name_case)):
        parts.append(f"# {say('size_lines', language)}\n" + "\n\n".join(tables))
    return "\n\n".join(parts)


class _Footnotes:
    """The provisos of the variants shown. Those that not all of them share are numbered."""

    def __init__(self, provisos: Iterable[Sequence[str]]) -> None:
        each = list(provisos)
        texts = dict.fromkeys(text for one in each for text in one)
        self.common = [text for text in texts if all(text in one for one in each)]
        partial = (text for text in texts if text not in self.common)
        self.marks = {text: f"[{number}]" for number, text in enumerate(partial, start=1)}

    def marks_of(self, provisos: Sequence[str]) -> str:
        return "".join(mark for text, mark in self.marks.items() if text in provisos)

    def lines(self) -> list[str]:
        marked = (f"{mark} {text}" for text, mark in self.marks.items())
        return [f"  {line}" for line in (*marked, *self.common)]


def _ranked(sizing: Sizing) -> list[tuple[str, Variant]]:
    """The variants to show, each with the key of its rank's name."""
    ranked = [
        ("size_runner_up" if rank else "size_best", v) for rank, v in enumerate(sizing.passing)
    ]
    if (surer := sizing.fewer_provisos) and all(v.inputs != surer.inputs for v in sizing.passing):
        ranked.append(("size_fewer", surer))
    if sizing.next_cheaper:
        ranked.append(("size_cheaper" if sizing.passing else "size_nearest", sizing.next_cheaper))
    return ranked


def _variants_text(
    sizer: Sizer, sizing: Sizing, case: str, notes: _Footnotes, language: str
) -> str:
    def row(key: str, variant: Variant) -> list[str]:
        marks = notes.marks_of(sizer.provisos(variant))
        return [f"  {say(key, language)}", *_cells(sizer, variant, language), marks]

    table = aligned([row(key, variant) for key, variant in _ranked(sizing)])
    none = "" if sizing.passing else f"  {say('size_none', language)}"
    return "\n".join(filter(None, [case, none, table]))


def _cells(sizer: Sizer, variant: Variant, language: str) -> list[str]:
    return [
        *(f"{n} = {_entry(sizer, n, text, language)}" for n, text in variant.inputs.items()),
        amount_text(variant.cost, parse_unit(sizer.unit), USUAL_DIGITS, language),
        say(f"verdict_word_{variant.verdict}", language),
        with_mark(ratio_text(variant.utilisation) or "-", language),
        variant.check or variant.reason or "",
    ]


def _entry(sizer: Sizer, name: str, text: str, language: str) -> str:
    """A value in the reader's language. A choice keeps the key that a project gives."""
    sort = sizer.sweep.project.method.kinds[name].sort
    if sort != "number":
        return word_text(text == "true", language) if sort == "truth" else text
    unit = unit_text(sizer.sweep.unit(name), language)
    return f"{with_mark(text.split()[0], language)} {unit}".strip()


def _project_tables(
    sizer: Sizer, sizings: list[Sizing], name_case: Callable[[Mapping[str, str]], str]
) -> Iterator[str]:
    project = sizer.sweep.project
    typed = {case.name: case.inputs for case in project.cases}
    own_rows: dict[str | None, Mapping[str, Sequence[TypedRow]]] = {
        case.name: {project.method.rows[name].key: rows for name, rows in case.rows.items()}
        for case in project.cases
    }
    splits = Counter(sizing.case.get(CASE) for sizing in sizings)

    def case_inputs(case: dict[str, str]) -> dict[str, str]:
        """A case that was sized label by label becomes a case for each, with its other inputs."""
        name = case.get(CASE, "")
        kept = {key: str(value) for key, value in typed.get(name, {}).items()}
        labels = {a: f"{key} {sizer.sweep.unit(a)}".strip() for a, key in case.items() if a != CASE}
        is_whole = name and splits[name] == 1
        return {"name": name if is_whole else name_case(case), **kept, **labels}

    for sizing in sizings:
        if sizing.passing:
            inputs = sizing.passing[0].inputs
            values = case_inputs(sizing.case) | inputs if sizing.case else inputs
            header = "[[case]]" if sizing.case else "[inputs]"
            lines = [assignment(key, value) for key, value in values.items()]
            yield "\n".join([header, *lines, *_rows_lines(own_rows.get(sizing.case.get(CASE), {}))])


def _rows_lines(tables: Mapping[str, Sequence[TypedRow]]) -> Iterator[str]:
    """A case's own rows, which it would otherwise lose when the lines replace it."""
    for name, rows in tables.items():
        for row in rows:
            yield f"[[case.rows.{name}]]"
            yield from [assignment("name", row.name)] if row.name else []
            yield from (assignment(column, str(cell)) for column, cell in row.cells.items())
