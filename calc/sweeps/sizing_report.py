"""What `size` prints: the variants for each case, and the lines to paste into the project."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping

from calc.derivation.numbers import USUAL_DIGITS, amount_text, unit_text, with_mark, word_text
from calc.engine.checks import ratio_text
from calc.engine.records import FORMAT, Record
from calc.engine.space import CASE
from calc.files.plain_table import aligned
from calc.project.writing import assignment
from calc.sweeps.sizing import Sizer, Sizing, Variant
from calc.units import parse_unit
from calc.wording import say


def sizing_record(sizer: Sizer, sizings: list[Sizing]) -> Record:
    """Returns what `size --json` prints."""
    return {
        "format": FORMAT,
        "least": sizer.cost,
        "unit": sizer.unit,
        "open_checks": list(sizer.sweep.tally.open_checks),
        "cases": list(map(_case_record, sizings)),
    }


def _case_record(sizing: Sizing) -> Record:
    return {
        "case": sizing.case,
        "best": vars(sizing.passing[0]) if sizing.passing else None,
        "runners_up": [vars(variant) for variant in sizing.passing[1:]],
        "next_cheaper": sizing.next_cheaper and vars(sizing.next_cheaper),
    }


def sizing_text(
    sizer: Sizer,
    sizings: list[Sizing],
    language: str,
    name_case: Callable[[Mapping[str, str]], str],
) -> str:
    """Returns each case's variants as a table, then the best as lines of a project file."""
    parts = [_variants_text(sizer, one, name_case(one.case), language) for one in sizings]
    if tables := list(_project_tables(sizer, sizings)):
        parts.append(f"# {say('size_lines', language)}\n" + "\n\n".join(tables))
    return "\n\n".join(parts)


def _variants_text(sizer: Sizer, sizing: Sizing, case: str, language: str) -> str:
    ranked = [
        ("size_runner_up" if rank else "size_best", v) for rank, v in enumerate(sizing.passing)
    ]
    if sizing.next_cheaper:
        ranked.append(("size_cheaper" if sizing.passing else "size_nearest", sizing.next_cheaper))
    table = aligned(
        [[f"  {say(key, language)}", *_cells(sizer, variant, language)] for key, variant in ranked]
    )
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


def _project_tables(sizer: Sizer, sizings: list[Sizing]) -> Iterator[str]:
    typed = {case.name: case.inputs for case in sizer.sweep.project.cases}
    splits = Counter(sizing.case.get(CASE) for sizing in sizings)

    def case_inputs(case: dict[str, str]) -> dict[str, str]:
        """A case that was sized label by label becomes a case for each, with its other inputs."""
        name = case.get(CASE, "")
        kept = {key: str(value) for key, value in typed.get(name, {}).items()}
        labels = {a: f"{key} {sizer.sweep.unit(a)}".strip() for a, key in case.items() if a != CASE}
        is_whole = name and splits[name] == 1
        title = name if is_whole else ", ".join(filter(None, [name, *labels.values()]))
        return {"name": title, **kept, **labels}

    for sizing in sizings:
        if sizing.passing:
            inputs = sizing.passing[0].inputs
            values = case_inputs(sizing.case) | inputs if sizing.case else inputs
            header = "[[case]]" if sizing.case else "[inputs]"
            yield "\n".join([header, *(assignment(key, value) for key, value in values.items())])
