import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from calc.cli import console, options
from calc.problems import CalcError
from calc.wording import say

if TYPE_CHECKING:
    from calc.serve.folder import Folder
    from calc.serve.workspace import Workspace


@click.command(epilog=f"{options.PROJECT_HELP} A folder, or none, opens the start page.")
@click.argument("project", required=False)
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="By default any free one.")
@click.option(
    "--browser/--no-browser", default=True, help="Open the page, when run from a terminal."
)
@options.settings
def serve(project: str | None, port: int, browser: bool, settings: list[str]) -> None:
    """Edit projects in the browser, beside their checks and notes."""
    import webbrowser

    from calc.serve.server import Server
    from calc.serve.workspace import Workspace

    served = _served(project, settings)
    server = Server(served, port)
    language = served.project.language if isinstance(served, Workspace) else "ru"
    console.show(say("serving", language, address=server.address))
    sys.stdout.flush()
    if browser and sys.stdout.isatty():
        webbrowser.open(server.address)
    server.run()


def _served(name: str | None, settings: list[str]) -> "Workspace | Folder":
    from calc.project.reader import find_project
    from calc.serve.folder import Folder
    from calc.serve.workspace import Workspace

    if name is None:
        return Folder(Path(), settings)
    try:
        path = find_project(name)
    except CalcError:
        if name and os.path.isdir(name):  # noqa: PTH112 - Path.is_dir raises on a name too long
            return Folder(Path(name), settings)
        raise
    return Workspace(path, settings)
