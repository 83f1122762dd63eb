import sys

import click

from calc.cli import console, options
from calc.wording import say


@click.command(epilog=options.PROJECT_HELP)
@options.project
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="By default any free one.")
@click.option(
    "--browser/--no-browser", default=True, help="Open the page, when run from a terminal."
)
@options.settings
def serve(project: str, port: int, browser: bool, settings: list[str]) -> None:
    """Edit the project in a form, beside its checks and its note."""
    import webbrowser

    from calc.project.reader import find_project
    from calc.serve.server import Server
    from calc.serve.workspace import Workspace

    workspace = Workspace(find_project(project), settings)
    server = Server(workspace, port)
    console.show(say("serving", workspace.project.language, address=server.address))
    sys.stdout.flush()
    if browser and sys.stdout.isatty():
        webbrowser.open(server.address)
    server.run()
