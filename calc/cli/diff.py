from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from calc.cli import common
from calc.problems import Place, refusal, speaking
from calc.wording import say

if TYPE_CHECKING:
    from calc.engine.result import Result


def diff(
    old: Annotated[str, typer.Argument(help="A project, or the JSON of `build --to json`.")],
    new: Annotated[str, typer.Argument(help="The same; --set applies to this one.")],
    out: common.ReportFile = None,
    settings: common.Settings = None,
    as_json: common.AsJson = False,
) -> None:
    """Say what changed between two revisions, and why."""
    from calc.review.diff import compare, diff_report

    (before, old_result), (after, new_result) = _revision(old, None), _revision(new, settings)
    result = new_result or old_result
    language = result.project.language if result else "ru"
    changes = compare(before, after)
    parts = diff_report(changes, language)
    if out:
        with speaking(language):
            common.write_report(out, result, say("diff_title", language), parts)
    if as_json:
        common.show_json(changes)
    else:
        common.show_report(parts)


def _revision(name: str, settings: list[str] | None) -> tuple[dict[str, Any], "Result | None"]:
    from calc.engine.result import evaluate
    from calc.printing.lines import Lines
    from calc.printing.records import full_results
    from calc.review.diff import read_results

    if Path(name).suffix.lower() != ".json":
        result = evaluate(common.open_project(name, settings))
        return full_results(Lines.of_all(result)), result
    if settings:
        raise refusal("set_on_results", Place("--set"))
    return read_results(Path(name)), None
