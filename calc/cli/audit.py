from pathlib import Path
from typing import TYPE_CHECKING

import click

from calc.cli import console, options
from calc.files.output import write_files
from calc.problems import Place, Problems, refusal, shown, speaking
from calc.wording import say

if TYPE_CHECKING:
    from calc.project.model import Project


@click.command(epilog=options.PROJECT_HELP)
@options.project
@click.argument("claims", type=options.PATH)
@click.option("--blank", is_flag=True, help="Write CLAIMS as a blank table to fill in.")
@options.excel
@options.report_file
@options.settings
@options.as_json
def audit(
    project: str,
    claims: Path,
    blank: bool,
    excel: bool,
    out: Path | None,
    settings: list[str],
    as_json: bool,
) -> int:
    """Judge the numbers printed in somebody else's note.

    CLAIMS is a .csv or .xlsx table: name, value, unit, case. Exits 1 if one is a slip.
    """
    opened = options.open_project(project, settings)
    with speaking(opened.language):
        return (
            _write_blank(opened, claims, excel) if blank else _judge(opened, claims, out, as_json)
        )


def _write_blank(project: "Project", path: Path, excel: bool) -> int:
    from calc.engine.result import evaluate
    from calc.files.table_output import for_excel
    from calc.review.audit.blank import blank_claims

    suffix = options.suffix_of(path, ".csv", ".xlsx")
    if path.exists():
        raise refusal("file_exists", Place(shown(path)))
    content = blank_claims(evaluate(project), suffix)
    if excel and suffix == ".csv":
        content = "".join(for_excel([content.decode()], project.language)).encode()
    write_files({path: content})
    console.show(say("written", project.language, path=shown(path)))
    return 0


def _judge(project: "Project", path: Path, out: Path | None, as_json: bool) -> int:
    from calc.engine.remarks import reading_remarks
    from calc.review.audit.claims import read_claims
    from calc.review.audit.remarks import Audit
    from calc.review.audit.report import audit_record, audit_report
    from calc.review.report import report_text

    language, notices = project.language, Problems()
    claims = read_claims(path, project, notices)
    judged = Audit.of(claims)
    if out:
        parts = audit_report(judged, language, described=True)
        options.write_report(out, claims[0].result, say("audit_title", language), parts, language)
    console.show_remarks([*reading_remarks(claims[0].result), *notices], language)
    if as_json:
        console.show_json(audit_record(judged))
    else:
        console.show(report_text(audit_report(judged, language, described=False)))
    return 1 if judged.has_slip else 0
