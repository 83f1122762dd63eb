"""What the commands share: their common options, and how they print."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from calc.files.output import write_files
from calc.problems import Place, Problem, refusal, shown
from calc.wording import say

if TYPE_CHECKING:
    from calc.engine.cases import Grid
    from calc.engine.project import Project
    from calc.engine.result import Result
    from calc.review.report import Part

ProjectName = Annotated[
    str,
    typer.Argument(
        metavar="PROJECT", help="A .toml file, a name under projects/, or a method's .md file."
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Override an input in every case."),
]
Grids = Annotated[
    list[str] | None,
    typer.Option(
        "--over",
        metavar="NAME=GRID",
        help="A,B,C or from:to:step; a bare NAME means all its choices.",
    ),
]
ReportFile = Annotated[
    Path | None, typer.Option("--out", metavar="FILE", help="Also write a .pdf, .html or .docx.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]

EXIT_STATUS = {"pass": 0, "none": 0, "fail": 1, "incomplete": 3}
_MOST_WARNINGS = 10
_ASCII = str.maketrans(
    {
        "²": "2",
        "³": "3",
        "⁴": "4",
        "≤": "<=",
        "≥": ">=",
        "−": "-",
        "—": "-",
        "·": "*",
        "…": "...",
        "«": '"',
        "»": '"',
        "│": "|",
        "├": "+",
        "└": "+",
        "─": "-",
        "→": "->",
        "\u00a0": " ",
    }
)


def open_project(name: str, settings: Sequence[str] | None) -> "Project":
    from calc.project.reader import find_project, read_project

    return read_project(find_project(name), settings or ())


def read_grids(project: "Project", options: Sequence[tuple[str, str]]) -> "Grid":
    from calc.engine.grids import read_grid

    grid = {}
    for option, text in options:
        name, entries = read_grid(project, text, place := Place(f"{option} {text}"))
        if name in grid:
            raise refusal("grid_twice", place, name=name)
        grid[name] = entries
    return grid


def show(text: str) -> None:
    """Prints, with plain signs on a console that lacks the typographic ones."""
    try:
        text.encode(sys.stdout.encoding or "utf-8")
    except UnicodeError:
        text = text.translate(_ASCII)
    print(text)


def show_json(data: object) -> None:
    """Escaped where the stream isn't UTF-8, so that it is valid JSON in any code page."""
    plain = (sys.stdout.encoding or "").lower().replace("-", "") != "utf8"
    print(json.dumps(data, ensure_ascii=plain, allow_nan=False))


def remark_lines(problems: Iterable[Problem], language: str) -> list[str]:
    """Of each kind only the first few, so that a long method's can't bury the rest."""
    lines, counts = [], dict[str, int]()
    for problem in problems:
        count = counts[problem.cause.key] = counts.get(problem.cause.key, 0) + 1
        if count <= _MOST_WARNINGS + 1:
            lines.append(problem.text(language) if count <= _MOST_WARNINGS else "...")
    return lines


def show_remarks(problems: Iterable[Problem], language: str) -> None:
    for line in remark_lines(problems, language):
        print(line, file=sys.stderr)


def verdict_line(verdict: str, language: str) -> str:
    return say("verdict_line", language, verdict=verdict, words=say(f"verdict_{verdict}", language))


def columns(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def check_suffix(path: Path, *known: str) -> str:
    if path.suffix.lower() not in known:
        raise refusal(
            "unknown_output", Place(shown(path)), name=path.suffix, known=", ".join(known)
        )
    return path.suffix.lower()


def show_report(parts: Sequence["Part"]) -> None:
    tables = (columns([part.head, *part.rows]) if part.rows else "" for part in parts)
    show(
        "\n\n".join(
            "\n".join(filter(None, [p.title, p.text, t]))
            for p, t in zip(parts, tables, strict=True)
        )
    )


def write_report(path: Path, result: "Result | None", title: str, parts: Sequence["Part"]) -> None:
    from calc.sphinx.reports import report_file

    suffix = check_suffix(path, ".pdf", ".html", ".docx")
    write_files({path: report_file(result, title, parts, suffix[1:])})


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """Shown on a terminal, and only once there proves to be more than one step."""
    if not sys.stderr.isatty():
        yield lambda _done, _total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(
        console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()
    ) as bar:
        task = bar.add_task("", visible=False)
        yield lambda done, total: bar.update(
            task, completed=done, total=total, visible=done < total
        )
