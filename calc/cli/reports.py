"""Writes the `--out` file of a review command."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from calc.cli import options
from calc.files.output import write_files
from calc.formats.registry import FORMATS

if TYPE_CHECKING:
    from calc.engine.result import Result
    from calc.review.report import Topic


def write_report(
    out: Path, result: "Result | None", name: str, topics: Sequence["Topic"], language: str
) -> None:
    """Writes the topics as a document. `result` gives the title facts; stored files have none."""
    from calc.review.manuscript import report_manuscript

    suffix = options.suffix_of(out, *options.DOCUMENT_SUFFIXES).removeprefix(".")
    manuscript = report_manuscript(name, topics, language, result.project.title if result else {})
    write_files({out: FORMATS[suffix].write(manuscript)})
