from typing import TYPE_CHECKING

import click

from calc.cli import console, options
from calc.files.plain_table import aligned
from calc.wording import say

if TYPE_CHECKING:
    from calc.engine.checks import Outcome
    from calc.engine.result import Result
    from calc.review.naming import Naming


@click.command(epilog=options.PROJECT_HELP)
@options.project
@options.settings
@options.as_json
def check(project: str, settings: list[str], as_json: bool) -> int:
    """Calculate, and print the checks. Exits 1 if one fails, 3 if one is open."""
    from calc.derivation.provisos import provisos
    from calc.derivation.remarks import all_remarks
    from calc.engine.records import summary
    from calc.engine.result import evaluate
    from calc.review.naming import Naming

    result = evaluate(options.open_project(project, settings))
    language = result.project.language
    console.show_remarks(all_remarks(result), language)
    if as_json:
        console.show_json(summary(result))
    else:
        if result.checks:
            naming = Naming(result, language)
            console.show(aligned([_row(result, one, naming) for one in result.checks.values()]))
        for proviso in provisos(result):
            console.show(proviso)
        console.show(console.verdict_line(result.verdict, language))
    return console.EXIT_STATUS[result.verdict]


def _row(result: "Result", outcome: "Outcome", naming: "Naming") -> list[str]:
    from calc.derivation.numbers import with_mark
    from calc.engine.checks import utilisation_text

    name, cell = outcome.name, result.governing(outcome.name)
    ratio = utilisation_text(outcome.utilisation_at(cell), outcome.status == "pass") or "-"
    status = say(f"status_{outcome.status}", result.project.language)
    if outcome.status == "open":
        where = ", ".join(result.absent_inputs(name, cell)) + " ?"
    else:
        where = naming.case(result.case_of(name, cell))
    ratio = with_mark(ratio, result.project.language)
    return [name, ratio, status, outcome.value.definition(cell).description, where]
