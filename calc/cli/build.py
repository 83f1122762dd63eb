import sys
from pathlib import Path

import click

from calc.cli import console, options
from calc.cli.jobs import Job, reports
from calc.formats.registry import FORMATS, check_formats
from calc.problems import Place, located, refusal


@click.command(epilog=options.PROJECT_HELP)
@click.argument("projects", nargs=-1, required=True, metavar="PROJECT...")
@click.option(
    "--to", default="pdf,html", show_default=True, help=f"Of {options.in_words([*FORMATS], 'and')}."
)
@click.option("--out", type=options.PATH, metavar="DIR", help="By default build/NAME/.")
@click.option("--strict", is_flag=True, help="Exit as `check` does.")
@options.settings
def build(projects: list[str], to: str, out: Path | None, strict: bool, settings: list[str]) -> int:
    """Write the note, whatever its verdict. Several projects build on all cores."""
    formats = list(dict.fromkeys(name.strip().lower() for name in to.split(",")))
    with located(Place("--to")):
        check_formats(formats)
    projects = list(dict.fromkeys(projects))
    _refuse_namesakes(projects)
    verdicts = _run([Job(name, settings, formats, out) for name in projects])
    if None in verdicts:
        return console.BAD_INPUT
    from calc.engine.ranking import worst_verdict

    return console.EXIT_STATUS[worst_verdict(filter(None, verdicts))] if strict else 0


def _run(jobs: list[Job]) -> list[str | None]:
    """Prints each report as it comes. A project that didn't build has no verdict."""
    verdicts = []
    with console.progress_bar() as progress:
        for done, report in enumerate(reports(jobs), start=1):
            verdicts.append(report.verdict)
            for remark in report.remarks:
                print(remark, file=sys.stderr)
            for line in report.lines:
                console.show(f"[{done}/{len(jobs)}] {line}" if len(jobs) > 1 else line)
            progress(done, len(jobs))
    return verdicts


def _refuse_namesakes(projects: list[str]) -> None:
    names = set()
    for project in projects:
        name = _output_name(Path(project)).casefold()
        if name in names:
            raise refusal("same_output", Place(project), path=f"{name}.*")
        names.add(name)


def _output_name(path: Path) -> str:
    if path.name == "index.md":
        return path.resolve().parent.name
    return path.stem if path.suffix in (".toml", ".md") else path.name
