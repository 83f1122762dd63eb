from typing import Annotated

import typer

from calc.cli import common
from calc.problems import Place, located, speaking


def trace(
    project: common.ProjectName,
    name: Annotated[str, typer.Argument(help="A value, an input or a check.")],
    case: Annotated[
        str, typer.Option(help="As zone=corner;combination=1. By default, the governing one.")
    ] = "",
    settings: common.Settings = None,
    as_json: common.AsJson = False,
) -> None:
    """Print a number's derivation, what depends on it, and what moves it most."""
    from calc.engine.result import evaluate
    from calc.review.trace import Trace, trace_text

    result = evaluate(common.open_project(project, settings))
    with speaking(result.project.language), located(Place(f"trace {name}")):
        record = Trace.of(result, name, case).record()
    if as_json:
        common.show_json(record)
    else:
        common.show(trace_text(record, result.project.language))
