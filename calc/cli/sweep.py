import sys
from pathlib import Path
from typing import Annotated

import typer

from calc.cli import common
from calc.files.output import write_files
from calc.problems import Place, located, speaking


def sweep(
    project: common.ProjectName,
    over: common.Grids = None,
    show: Annotated[
        list[str] | None, typer.Option(metavar="a,b", help="Values to add as columns.")
    ] = None,
    greatest: Annotated[
        str, typer.Option(metavar="NAME=GRID", help="Give the last value before the first failure.")
    ] = "",
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A .csv or .xlsx file; by default CSV is printed."),
    ] = None,
    settings: common.Settings = None,
) -> None:
    """Calculate over a grid, and write a row for each cell and case."""
    from calc.engine.sweep import Sweep
    from calc.review.sweeps import csv_parts, sweep_columns, workbook

    opened = common.open_project(project, settings)
    with speaking(opened.language), located(Place("sweep")), common.progress_bar() as progress:
        suffix = common.check_suffix(out, ".csv", ".xlsx") if out else ""
        options = [
            *(("--over", text) for text in over or ()),
            *[("--greatest", greatest)] * bool(greatest),
        ]
        grid = common.read_grids(opened, options)
        table = Sweep(
            opened, grid, [name for names in show or () for name in names.replace(",", " ").split()]
        )
        parts = sweep_columns(table, list(grid)[-1] if greatest else "", progress)
        if out is None:
            sys.stdout.writelines(csv_parts(parts))
        elif suffix == ".csv":
            write_files({out: (part.encode() for part in csv_parts(parts))})
        else:
            write_files({out: workbook(parts)})
    common.show_remarks(table.remarks(), opened.language)
