from typing import TYPE_CHECKING

import typer

from calc.cli import common
from calc.wording import say

if TYPE_CHECKING:
    from calc.engine.result import Result


def check(
    project: common.ProjectName, settings: common.Settings = None, as_json: common.AsJson = False
) -> None:
    """Calculate, and print the checks. Exits 1 if one fails, 3 if one is open."""
    from calc.engine.records import summary
    from calc.engine.result import evaluate

    result = evaluate(common.open_project(project, settings))
    language = result.project.language
    common.show_remarks([*result.method.warnings, *result.remarks()], language)
    if as_json:
        common.show_json(summary(result))
    else:
        common.show(
            "\n".join(filter(None, [_table(result), common.verdict_line(result.verdict, language)]))
        )
    raise typer.Exit(common.EXIT_STATUS[result.verdict])


def _table(result: "Result") -> str:
    from calc.engine.checks import utilisation_text
    from calc.engine.result import case_text

    rows = []
    for name, outcome in result.checks.items():
        cell = outcome.governing
        ratio = utilisation_text(outcome.utilisation_at(cell), outcome.status == "pass") or "-"
        case = (
            case_text(result.case_of(name, cell))
            if outcome.status != "open"
            else ", ".join(result.absent_inputs(name, cell)) + " ?"
        )
        rows.append(
            (
                name,
                ratio,
                say(f"status_{outcome.status}", result.project.language),
                outcome.value.definition(cell).description,
                case,
            )
        )
    return common.columns(rows)
