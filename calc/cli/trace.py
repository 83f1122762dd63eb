import click

from calc.cli import console, options
from calc.problems import Place, located, speaking


@click.command(short_help="Print where a number comes from.", epilog=options.PROJECT_HELP)
@options.project
@click.argument("name")
@click.option(
    "--case", default="", help="As zone=corner;combination=1. By default, the governing one."
)
@click.option("--expand", is_flag=True, help="Add its formula in terms of the inputs.")
@options.settings
@options.as_json
def trace(
    project: str, name: str, case: str, expand: bool, settings: list[str], as_json: bool
) -> None:
    """Print a number's derivation, what depends on it, and what moves it most.

    NAME is a value, an input or a check.
    """
    from calc.engine.remarks import reading_remarks
    from calc.engine.result import evaluate
    from calc.engine.selection import case_parts
    from calc.project.entries import input_meant
    from calc.review.trace.derivation import Trace
    from calc.review.trace.text import trace_text

    result = evaluate(options.open_project(project, settings))
    with speaking(result.project.language), located(Place(f"trace {name}")):
        case = ";".join(case_parts(case, {one.name for one in result.project.cases}))
        traced = Trace.of(result, input_meant(result.method, name), case)
        found = traced.record(expand=expand) if as_json else trace_text(traced, expand=expand)
    console.show_remarks(reading_remarks(result), result.project.language)
    if isinstance(found, str):
        console.show(found)
    else:
        console.show_json(found)
