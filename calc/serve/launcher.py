"""Opens the start page with no console: the program behind `calcnote-workbench [FOLDER]`."""

import os
import sys
import threading
import time
import traceback
import webbrowser
from pathlib import Path

import platformdirs

from calc.problems import CalcError
from calc.serve.folder import Folder
from calc.serve.server import Server

_USUAL_PORT = 47615  # a browser keeps unsaved edits by port, so they outlive a restart
_IDLE_MINUTES = 120


def main() -> None:
    """Serves the folder until the start page quits it, or no page has been open for two hours."""
    log = (
        platformdirs.user_log_path("calcnote", appauthor=False, ensure_exists=True)
        / "workbench.txt"
    )
    with log.open("w", encoding="utf-8-sig", buffering=1) as stream:
        sys.stdout = sys.stdout or stream  # without a console there is none
        sys.stderr = sys.stderr or stream
        try:
            _serve(_folder(sys.argv[1:]))
        except Exception:  # nobody would see it otherwise
            traceback.print_exc(file=stream)
            webbrowser.open(log.as_uri())
            sys.exit(2)


def _folder(arguments: list[str]) -> Path:
    """A file that is dropped on the program stands for its folder."""
    named = Path(arguments[0]) if arguments else platformdirs.user_documents_path() / "Calcnote"
    folder = named.parent if named.is_file() else named
    folder.mkdir(parents=True, exist_ok=True)
    return folder.resolve()


def _serve(folder: Path) -> None:
    os.chdir(folder)  # messages name a file from here
    try:
        server = Server(Folder(folder), _USUAL_PORT)
    except CalcError:
        server = Server(Folder(folder), 0)
    threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    threading.Thread(target=_stop_when_idle, args=[server], daemon=True).start()
    server.run()


def _stop_when_idle(server: Server) -> None:
    """Counts minutes one by one, so that a computer's sleep doesn't count."""
    idle = 0
    while idle < _IDLE_MINUTES:
        before = server.requests
        time.sleep(60)
        idle = idle + 1 if server.requests == before else 0
    server.stop()
