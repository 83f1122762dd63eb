"""The formulas of the first sheet: the verdict, each check's worst case, and what limits them."""

from dataclasses import dataclass

from calc.derivation.provisos import provisos
from calc.engine.ranking import worst_status
from calc.formats.xlsx.grid import Filling, Grid, Line
from calc.formats.xlsx.layout import Layout
from calc.formats.xlsx.terms import ABSENT, REBUILD, literal
from calc.language import model
from calc.language.syntax.blocks import sentence_of


@dataclass(frozen=True)
class CheckLine:
    """A check over all its cases."""

    check: model.Definition
    utilisation: Filling
    status: Filling


def _area(lines: list[Line]) -> str:
    return lines[0].grid.area(lines[0], lines[-1])


def _count(area: str, what: str) -> str:
    return f"COUNTIF({area},{what})"


def _stale(grid: Grid) -> str:
    """The number of the sheet's cells that say to rebuild, or that an edit has broken."""
    return f"{_count(grid.area(), REBUILD)}+SUMPRODUCT(--ISERROR({grid.area()}))"


def _typed_over(grid: Grid) -> str:
    """The number of the sheet's formulas that were replaced by values, which follow nothing."""
    count = sum(len(line.cells) for line in grid.lines)
    return f"ABS({count}-SUMPRODUCT(--_xlfn.ISFORMULA({grid.area()})))"


def check_lines(layout: Layout) -> list[CheckLine]:
    """Each check's greatest utilisation and worst status."""
    checks = (d for d in layout.in_force() if d in layout.statuses)
    return [CheckLine(c, _utilisation(layout, c), _status(layout, c)) for c in checks]


def _utilisation(layout: Layout, check: model.Definition) -> Filling:
    absent = layout.say("workbook_absent")
    if not (lines := list(layout.utilisations.get(check, {}).values())):
        return Filling("", absent)
    area, statuses = _area(lines), _area(list(layout.statuses[check].values()))
    built = [cell.value for line in lines for cell in line.cells.values()]
    return Filling(
        f"IF({_count(statuses, REBUILD)},{REBUILD},IF(COUNT({area}),MAX({area}),{ABSENT}))",
        max((ratio for ratio in built if isinstance(ratio, float)), default=absent),
    )


def _status(layout: Layout, check: model.Definition) -> Filling:
    lines = list(layout.statuses[check].values())
    words = {
        status: layout.say(f"status_{status}") for status in ("pass", "warning", "open", "fail")
    }
    formula = REBUILD
    for text in (*(literal(word).text for word in words.values()), REBUILD):
        formula = f"IF({_count(_area(lines), text)},{text},{formula})"
    built = {cell.value for line in lines for cell in line.cells.values()}
    return Filling(formula, words[worst_status(s for s, word in words.items() if word in built)])


def verdict(layout: Layout, statuses: str, kinds: str) -> Filling:
    """The verdict, from the summary's columns of statuses and of kinds of check."""
    say = layout.say
    counted = f"({kinds}<>{literal(say('workbook_advisory')).text})"
    formula = literal(say("verdict_none")).text
    for status, name in (("pass", "pass"), ("open", "incomplete"), ("fail", "fail")):
        found = f"SUMPRODUCT({counted}*({statuses}={literal(say(f'status_{status}')).text}))"
        formula = f"IF({found},{literal(say(f'verdict_{name}')).text},{formula})"
    stale = f"{_stale(layout.calculation)}+{_stale(layout.scope)}+{_count(statuses, REBUILD)}"
    formula = f"IF({stale},{literal(say('workbook_verdict_rebuild')).text},{formula})"
    lost = "+".join(map(_typed_over, (layout.calculation, layout.scope, layout.steps)))
    formula = f"IF({lost},{literal(say('workbook_verdict_typed_over')).text},{formula})"
    return Filling(formula, say(f"verdict_{layout.result.verdict}"))


def remarks(layout: Layout) -> list[Filling]:
    """The method's remarks, each shown while its assumption fails, then its provisos."""
    found = []
    for assumption in layout.in_force():
        if isinstance(assumption, model.Assumption) and not assumption.stops:
            rows = layout.values[assumption.name].items()
            lines = [placed.line for (definition, _), placed in rows if definition is assumption]
            fails = any(cell.value is False for line in lines for cell in line.cells.values())
            area, message = _area(lines), literal(assumption.message).text
            formula = f'IF(COUNTIF({area},FALSE),{message},"")'
            found.append(Filling(formula, assumption.message if fails else ""))
    return _provisos(layout) + found


def _provisos(layout: Layout) -> list[Filling]:
    """Once a value that they quote has changed, they name it instead."""
    if not (built := "\n".join(provisos(layout.result))):
        return []
    general = "\n".join(
        [*dict.fromkeys(map(sentence_of, layout.provisos)), layout.say("workbook_see_names")]
    )
    same = f"AND({layout.steps.area(layout.same_provisos)})"
    return [Filling(f"IF({same},{literal(built).text},{literal(general).text})", built)]
