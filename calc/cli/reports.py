"""Writes the `--out` file of a review command."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from calc.cli import options
from calc.files.output import write_files

if TYPE_CHECKING:
    from calc.engine.result import Result
    from calc.review.report import Topic


def write_report(out: Path, result: "Result | None", title: str, parts: Sequence["Topic"]) -> None:
    from calc.sphinx.reports import report_file

    suffix = options.suffix_of(out, ".pdf", ".html", ".docx")
    write_files({out: report_file(result, title, parts, suffix)})
