import click

from calc.cli import console, options
from calc.problems import Place, located, speaking


@click.command(short_help="Print where a number comes from.", epilog=options.PROJECT_HELP)
@options.project
@click.argument("name")
@click.option(
    "--case", default="", help="As zone=corner;combination=1. By default, the governing one."
)
@options.settings
@options.as_json
def trace(project: str, name: str, case: str, settings: list[str], as_json: bool) -> None:
    """Print a number's derivation, what depends on it, and what moves it most.

    NAME is a value, an input or a check.
    """
    from calc.engine.result import evaluate
    from calc.review.trace.derivation import Trace
    from calc.review.trace.text import trace_text

    result = evaluate(options.open_project(project, settings))
    with speaking(result.project.language), located(Place(f"trace {name}")):
        record = Trace.of(result, name, case).record()
    if as_json:
        console.show_json(record)
    else:
        console.show(trace_text(record, result.project.language))
