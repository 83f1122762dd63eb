"""The options that several commands take, and what they do."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from calc.files.output import write_files
from calc.formats.registry import DOCUMENTS, FORMATS
from calc.problems import Place, refusal, shown

if TYPE_CHECKING:
    from calc.engine.cases import Grid
    from calc.engine.result import Result
    from calc.project.model import Project
    from calc.review.report import Topic

PATH = click.Path(path_type=Path, readable=False)  # our own errors say more than Click's
PROJECT_HELP = "PROJECT is a .toml file, a name under projects/, or a method's .md file."
DOCUMENT_SUFFIXES = [f".{suffix}" for suffix in DOCUMENTS if FORMATS[suffix].is_for_reports]


def in_words(names: Sequence[str], conjunction: str) -> str:
    """Lists names for a help text: `a, b or c`."""
    return f"{', '.join(names[:-1])} {conjunction} {names[-1]}"


project = click.argument("project")
settings = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="Override an input in every case.",
)
over = click.option(
    "--over",
    multiple=True,
    metavar="NAME=GRID",
    help="A,B,C or from:to:step; a bare NAME means all its choices.",
)
report_file = click.option(
    "--out", type=PATH, metavar="FILE", help=f"Also write a {in_words(DOCUMENT_SUFFIXES, 'or')}."
)
excel = click.option(
    "--excel", is_flag=True, help="Write CSV that Excel opens with a double click."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def open_project(name: str, settings: Sequence[str]) -> "Project":
    """Reads the project that a command names, with its `--set` values."""
    from calc.project.reader import find_project, read_project

    return read_project(find_project(name), settings)


def read_grids(project: "Project", over: Sequence[str], greatest: str = "") -> "Grid":
    """Reads the grids of `--over`, then that of `--greatest`."""
    from calc.sweeps.grids import read_grid

    typed = [("--over", text) for text in over] + ([("--greatest", greatest)] if greatest else [])
    grid = {}
    for option, text in typed:
        place = Place(f"{option} {text}")
        name, entries = read_grid(project, text, place)
        if name in grid:
            raise refusal("grid_twice", place, name=name)
        grid[name] = entries
    return grid


def suffix_of(path: Path, *known: str) -> str:
    """Returns the file's suffix, or refuses one that isn't known."""
    suffix = path.suffix.lower()
    if suffix not in known:
        listed = ", ".join(known)
        raise refusal("unknown_output", Place(shown(path)), name=path.suffix, known=listed)
    return suffix


def write_report(
    out: Path, result: "Result | None", name: str, topics: Sequence["Topic"], language: str
) -> None:
    """Writes the topics as a document. `result` gives the title facts; stored files have none."""
    from calc.review.manuscript import report_manuscript

    suffix = suffix_of(out, *DOCUMENT_SUFFIXES).removeprefix(".")
    manuscript = report_manuscript(name, topics, language, result.project.title if result else {})
    write_files({out: FORMATS[suffix].write(manuscript)})
