import os
import signal
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

import typer

from calc.cli import common
from calc.files.output import write_files
from calc.problems import CalcError, Place, located, refusal, shown, speaking
from calc.wording import say


@dataclass(frozen=True)
class _Job:
    project: str
    settings: list[str]
    formats: list[str]
    folder: Path | None


@dataclass
class _Report:
    verdict: str | None = None
    lines: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def build(
    projects: Annotated[
        list[str],
        typer.Argument(metavar="PROJECT...", help="One project, or several to build on all cores."),
    ],
    to: Annotated[str, typer.Option(help="Formats: pdf, html, docx, json.")] = "pdf,html",
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="By default build/NAME/.")] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit as `check` does.")] = False,
    settings: common.Settings = None,
) -> None:
    """Write the note, whatever its verdict."""
    from calc.outputs import check_formats

    formats = list(dict.fromkeys(name.strip().lower() for name in to.split(",")))
    with located(Place("--to")):
        check_formats(formats)
    projects = list(dict.fromkeys(projects))
    _refuse_namesakes(projects)
    verdicts: list[str | None] = []
    with common.progress_bar() as progress:
        for report in _reports([_Job(name, settings or [], formats, out) for name in projects]):
            verdicts.append(report.verdict)
            for remark in report.remarks:
                print(remark, file=sys.stderr)
            for line in report.lines:
                common.show(f"[{len(verdicts)}/{len(projects)}] {line}" if projects[1:] else line)
            progress(len(verdicts), len(projects))
    if None in verdicts:
        raise typer.Exit(2)
    worst = next((verdict for verdict in ("fail", "incomplete") if verdict in verdicts), "pass")
    raise typer.Exit(common.EXIT_STATUS[worst] if strict else 0)


def _refuse_namesakes(projects: list[str]) -> None:
    paths = map(Path, projects)
    names = [
        (
            p.resolve().parent.name
            if p.name == "index.md"
            else p.stem
            if p.suffix in (".toml", ".md")
            else p.name
        ).casefold()
        for p in paths
    ]
    for index, name in enumerate(names):
        if name in names[:index]:
            raise refusal("same_output", Place(projects[index]), path=f"{name}.*")


def _reports(jobs: list[_Job]) -> Iterator[_Report]:
    workers = min(len(jobs), os.cpu_count() or 1, 61)  # the most that Windows can wait for
    if workers == 1:
        yield from map(_attempt, jobs)
        return
    from concurrent.futures import ProcessPoolExecutor

    pool = ProcessPoolExecutor(workers, initializer=_start_worker)
    try:
        yield from pool.map(_attempt, jobs)
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    """On Ctrl-C a worker finishes its note, and the parent hands out no more."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.setrecursionlimit(10_000)


def _attempt(job: _Job) -> _Report:
    try:
        return _build(job)
    except CalcError as error:
        return _Report(remarks=[str(error)])


def _build(job: _Job) -> _Report:
    from calc.engine.result import evaluate
    from calc.outputs import outputs

    project = common.open_project(job.project, job.settings)
    language, folder = project.language, job.folder or Path("build", project.name)
    result = evaluate(project)
    contents, warnings = outputs(result, job.formats)
    files = {folder / f"{project.name}.{suffix}": content for suffix, content in contents.items()}
    with speaking(language):
        write_files(files)
    lines = [
        say("written", language, path=", ".join(map(shown, files))),
        common.verdict_line(result.verdict, language),
    ]
    remarks = common.remark_lines(
        [*project.method.warnings, *result.remarks(), *warnings], language
    )
    return _Report(result.verdict, lines, remarks)
