import socket
import sys
import webbrowser
from typing import Annotated

import typer

from calc.cli import common
from calc.problems import Place, refusal
from calc.wording import say

_LOOPBACK = "127.0.0.1"


def serve(
    project: common.ProjectName,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free one.")] = 0,
    browser: Annotated[bool, typer.Option(help="Open the page, when run from a terminal.")] = True,
    settings: common.Settings = None,
) -> None:
    """Edit the project in a form, beside its checks and its note."""
    import uvicorn

    from calc.project.reader import find_project
    from calc.serve.app import create_app
    from calc.serve.workspace import Workspace

    workspace = Workspace(find_project(project), settings or ())
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise refusal("port_in_use", Place(f"--port {port}"), reason=error.strerror) from None
    port = listener.getsockname()[1]
    address = f"http://{_LOOPBACK}:{port}/"
    common.show(say("serving", workspace.project.language, address=address))
    sys.stdout.flush()
    if browser and sys.stdout.isatty():
        webbrowser.open(address)
    uvicorn.Server(uvicorn.Config(create_app(workspace, port), log_level="warning", ws="none")).run(
        [listener]
    )
