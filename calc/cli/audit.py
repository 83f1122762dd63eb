from pathlib import Path
from typing import Annotated

import typer

from calc.cli import common
from calc.files.output import write_files
from calc.problems import Place, Problems, refusal, shown, speaking
from calc.wording import say


def audit(
    project: common.ProjectName,
    claims: Annotated[Path, typer.Argument(help="A .csv or .xlsx table: name, value, unit, case.")],
    blank: Annotated[
        bool, typer.Option("--blank", help="Write CLAIMS as a blank table to fill in.")
    ] = False,
    out: common.ReportFile = None,
    settings: common.Settings = None,
    as_json: common.AsJson = False,
) -> None:
    """Judge the numbers printed in somebody else's note. Exits 1 if one is a slip."""
    from calc.engine.result import evaluate
    from calc.review import audit as auditor
    from calc.review.claims import blank_claims, read_claims
    from calc.review.remarks import audit_record, remark_on, verdict_changes
    from calc.review.report import audit_report

    opened = common.open_project(project, settings)
    language, notices = opened.language, Problems()
    with speaking(language):
        if blank:
            common.check_suffix(claims, ".csv", ".xlsx")
            if claims.exists():
                raise refusal("file_exists", Place(shown(claims)))
            write_files({claims: blank_claims(evaluate(opened), claims.suffix.lower())})
            common.show(say("written", language, path=shown(claims)))
            return
        findings = auditor.audit(read_claims(claims, opened, notices))
        remarks, changes = list(map(remark_on, findings)), list(verdict_changes(findings))
        if out:
            parts = audit_report(remarks, changes, language, described=True)
            common.write_report(out, findings[0].claim.result, say("audit_title", language), parts)
    common.show_remarks(notices, language)
    if as_json:
        common.show_json(audit_record(remarks, changes))
    else:
        common.show_report(audit_report(remarks, changes, language, described=False))
    raise typer.Exit(int(any(finding.status == auditor.SLIP for finding in findings)))
