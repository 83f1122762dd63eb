import sys
from pathlib import Path

import click

from calc.cli import console, options
from calc.files.output import write_files
from calc.problems import Place, located, speaking


@click.command(epilog=options.PROJECT_HELP)
@options.project
@options.over
@click.option("--show", multiple=True, metavar="a,b", help="Values to add as columns.")
@click.option(
    "--greatest",
    default="",
    metavar="NAME=GRID",
    help="Give the last value before the first failure.",
)
@click.option(
    "--out",
    type=options.PATH,
    metavar="FILE",
    help="A .csv or .xlsx file; by default CSV is printed.",
)
@options.excel
@options.settings
def sweep(
    project: str,
    over: list[str],
    show: list[str],
    greatest: str,
    out: Path | None,
    excel: bool,
    settings: list[str],
) -> None:
    """Calculate over a grid, and write a row for each cell and case."""
    from calc.files.table_output import for_excel
    from calc.language.syntax.directives import listed
    from calc.sweeps.columns import sweep_columns
    from calc.sweeps.files import csv_parts, workbook
    from calc.sweeps.sweep import Sweep

    opened = options.open_project(project, settings)
    with speaking(opened.language), located(Place("sweep")), console.progress_bar() as progress:
        suffix = options.suffix_of(out, ".csv", ".xlsx") if out else ""
        grid = options.read_grids(opened, over, greatest)
        table = Sweep(opened, grid, listed(" ".join(show)))
        parts = sweep_columns(table, list(grid)[-1] if greatest else "", progress)
        lines = for_excel(csv_parts(parts), opened.language) if excel else csv_parts(parts)
        if out is None:
            sys.stdout.writelines(lines)
        elif suffix == ".csv":
            write_files({out: (part.encode() for part in lines)})
        else:
            write_files({out: workbook(parts, table.remark_texts)})
    console.show_remarks(table.remarks(), opened.language)
