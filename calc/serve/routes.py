"""What the form's page asks of the workspace."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment, FileSystemLoader

from calc.engine.records import Record
from calc.formats.registry import DOWNLOADS, FORMATS
from calc.serve.draft import Edits
from calc.serve.workspace import Workspace
from calc.wording import say

_STATIC = Path(__file__).parent / "static"
_Download = StrEnum("_Download", DOWNLOADS)  # type: ignore[misc]

router = APIRouter()


def _workspace(request: Request) -> Workspace:
    workspace: Workspace = request.app.state.workspace
    return workspace


_Served = Annotated[Workspace, Depends(_workspace)]


@router.get("/")
def _page(workspace: _Served) -> Response:
    project, language = workspace.project, workspace.project.language
    page = Environment(loader=FileSystemLoader(_STATIC), autoescape=True).get_template("form.html")
    html = page.render(
        say=lambda key: say(key, language), language=language, project=project, downloads=DOWNLOADS
    )
    return HTMLResponse(html)


@router.get("/api/project")
def _project(workspace: _Served) -> Edits:
    return workspace.load()


@router.get("/api/stamp")
def _stamp(workspace: _Served) -> Record:
    return workspace.stamp()


@router.post("/api/check")
def _check(workspace: _Served, edits: Edits) -> Record:
    return workspace.check(edits)


@router.post("/api/note")
def _build(workspace: _Served, edits: Edits) -> Record:
    return workspace.note(edits)


@router.get("/note")
def _note(workspace: _Served) -> Response:
    return HTMLResponse(workspace.html)


@router.post("/api/download/{suffix}")
def _download(workspace: _Served, suffix: _Download, edits: Edits) -> Response:
    return Response(workspace.download(edits, suffix.value), media_type=FORMATS[suffix].media_type)


@router.post("/api/save")
def _save(workspace: _Served, edits: Edits) -> Edits:
    return workspace.save(edits)
