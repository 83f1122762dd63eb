"""Prepares the process, and builds projects: one in it, or several in a worker for each core."""

import gc
import io
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from calc.cli import console, options
from calc.files.output import write_files
from calc.files.stopping import STOP_SIGNALS, tidy_stop
from calc.formats.registry import FORMATS
from calc.outputs import outputs
from calc.problems import CalcError, shown, speaking
from calc.wording import say

_MOST_WORKERS = 61  # that Windows can wait for


@dataclass(frozen=True)
class Job:
    """One project to build."""

    project: str
    settings: Sequence[str]
    formats: Sequence[str]
    folder: Path | None


@dataclass(frozen=True)
class Report:
    """What a job has to print. It has no verdict if the project didn't build."""

    verdict: str | None
    lines: list[str]
    remarks: list[str]


def reports(jobs: list[Job]) -> Iterator[Report]:
    """Runs the jobs, and yields their reports in the same order."""
    workers = min(len(jobs), os.cpu_count() or 1, _MOST_WORKERS)
    gc.disable()  # a note is needed whole until it is written, so there is no garbage to find
    if workers > 1:
        return _in_workers(jobs, workers)
    return map(_attempt if len(jobs) == 1 else _attempt_and_free, jobs)


def _in_workers(jobs: list[Job], workers: int) -> Iterator[Report]:
    from concurrent.futures import ProcessPoolExecutor

    pool = ProcessPoolExecutor(workers, initializer=_start_worker)
    try:
        yield from pool.map(_attempt_and_free, jobs)
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    """On Ctrl-C a worker finishes its note, and the parent hands out no more."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for number in STOP_SIGNALS:
        if callable(signal.getsignal(number)):  # the parent's handler, inherited by a fork
            signal.signal(number, signal.SIG_DFL)
    prepare_process()
    gc.disable()


def _attempt_and_free(job: Job) -> Report:
    with tidy_stop():
        report = _attempt(job)
    gc.collect()
    for suffix in job.formats:
        FORMATS[suffix].free_memory()
    return report


def _attempt(job: Job) -> Report:
    try:
        return _build(job)
    except CalcError as error:
        return Report(None, [], [console.error_text(error)])
    except Exception as error:  # a fault of our own in one project must not stop the others
        return Report(None, [], [console.own_fault(error, job.project)])


def _build(job: Job) -> Report:
    from calc.derivation.provisos import provisos
    from calc.derivation.remarks import all_remarks
    from calc.engine.result import evaluate

    project = options.open_project(job.project, job.settings)
    language, folder = project.language, job.folder or Path("build", project.name)
    result = evaluate(project)
    contents, warnings = outputs(result, job.formats)
    files = {folder / f"{project.name}.{suffix}": content for suffix, content in contents.items()}
    with speaking(language):
        write_files(files)
    written = say("written", language, path=", ".join(map(shown, files)))
    remarks = console.remark_lines([*all_remarks(result), *warnings], language)
    return Report(
        result.verdict,
        [written, *provisos(result), console.verdict_line(result.verdict, language)],
        [*remarks],
    )


def prepare_process() -> None:
    """Changes the interpreter's settings that a command may choose, and a library may not."""
    gc.set_threshold(200_000, 50, 100)  # most of what a command allocates lives to its end
    sys.setrecursionlimit(10_000)  # brackets 100 deep, times the frames that each costs
    # Our matrices are tiny, and the threads would only compete with a batch's workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows redirects in its own code page, which may have no Cyrillic.
            is_garbled = not stream.isatty() and not "Я".encode(stream.encoding, "ignore")
            stream.reconfigure(encoding="utf-8" if is_garbled else None, errors="backslashreplace")
