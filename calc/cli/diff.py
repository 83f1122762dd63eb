from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from calc.cli import console, options
from calc.problems import Place, refusal, speaking
from calc.wording import say

if TYPE_CHECKING:
    from calc.engine.records import Record
    from calc.engine.result import Result


@click.command()
@click.argument("old")
@click.argument("new")
@options.report_file
@options.settings
@options.as_json
def diff(old: str, new: str, out: Path | None, settings: list[str], as_json: bool) -> None:
    """Say what changed between two revisions, and why.

    Each is a project, or the JSON of `build --to json`. --set applies to NEW.
    """
    from calc.engine.remarks import reading_remarks
    from calc.review.diff.changes import compare
    from calc.review.diff.report import diff_report
    from calc.review.naming import Naming
    from calc.review.report import report_text

    (before, old_result), (after, new_result) = _revision(old, ()), _revision(new, settings)
    result = new_result or old_result
    language = result.project.language if result else "ru"
    calculated = [one for one in (old_result, new_result) if one]
    changes = compare(before, after, [name for one in calculated for name in one.method.rows])
    parts = diff_report(changes, language, Naming(result, language))
    if out:
        with speaking(language):
            options.write_report(out, result, say("diff_title", language), parts, language)
    remarks = {r.text(): r for one in calculated for r in reading_remarks(one)}
    console.show_remarks(remarks.values(), language)
    if as_json:
        console.show_json(changes)
    else:
        console.show(report_text(parts))


def _revision(name: str, settings: Sequence[str]) -> tuple["Record", "Result | None"]:
    from calc.derivation.workings import Workings
    from calc.engine.result import evaluate
    from calc.formats.json.results import full_results
    from calc.review.diff.stored import read_results

    if Path(name).suffix.lower() != ".json":
        result = evaluate(options.open_project(name, settings))
        return full_results(Workings.of_all(result)), result
    if settings:
        raise refusal("set_on_results", Place("--set"))
    return read_results(Path(name)), None
