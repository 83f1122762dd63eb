"""What the form's page asks of its workspace. Under a start page, `?project=` names the workspace."""

import hashlib
from enum import StrEnum
from functools import partial
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import HTMLResponse, StreamingResponse
from pydantic import BaseModel

from calc.engine.records import Record
from calc.formats.registry import DOWNLOADS, FORMATS
from calc.language.syntax.directives import DIGITS
from calc.problems import refusal
from calc.project.keys import TITLE
from calc.serve import studies
from calc.serve.edits import Edits
from calc.serve.folder import Folder
from calc.serve.pages import page
from calc.serve.pasting import Paste
from calc.serve.progress import Watched
from calc.serve.workspace import Workspace
from calc.wording import say

_Download = StrEnum("_Download", DOWNLOADS)  # type: ignore[misc]

router = APIRouter()


class _Comparison(BaseModel):
    edits: Edits
    other: str = ""  # a project of the folder; by default, this one as it is saved


def _workspace(request: Request, project: str = "") -> Workspace:
    served: Workspace | Folder = request.app.state.served
    workspace = served.workspace(project) if isinstance(served, Folder) else served
    request.state.language = workspace.project.language
    return workspace


_Served = Annotated[Workspace, Depends(_workspace)]


def form_page(workspace: Workspace) -> Response:
    """Returns the page of a project."""
    project = workspace.project
    setup = {
        "name": project.name,
        "store": hashlib.sha256(bytes(workspace.path.resolve())).hexdigest(),
        "inFolder": workspace.root is not None,
        "digits": list(DIGITS),
        "titles": [(key, say(f"title_{key}", project.language)) for key in TITLE],
    }
    return page("form.html", project.language, project=project, downloads=DOWNLOADS, setup=setup)


@router.get("/api/project")
def _project(workspace: _Served) -> Edits:
    return workspace.load()


@router.get("/api/stamp")
def _stamp(workspace: _Served) -> Record:
    return workspace.stamp()


@router.post("/api/check")
def _check(workspace: _Served, edits: Edits, case: int | None = None) -> Record:
    return workspace.check(edits, case)


@router.post("/api/note")
def _build(workspace: _Served, edits: Edits) -> Record:
    return workspace.note(edits)


@router.get("/note")
def _note(workspace: _Served) -> Response:
    return HTMLResponse(workspace.html)


@router.get("/api/sample")
def _sample(workspace: _Served) -> Record:
    return workspace.sample_drawings()


@router.post("/api/download/{suffix}")
def _download(workspace: _Served, suffix: _Download, edits: Edits) -> Response:
    return Response(workspace.download(edits, suffix.value), media_type=FORMATS[suffix].media_type)


@router.post("/api/save")
def _save(workspace: _Served, edits: Edits) -> Edits:
    return workspace.save(edits)


@router.post("/api/paste")
def _paste(workspace: _Served, paste: Paste) -> Record:
    return paste.read(workspace.project.language)


@router.post("/api/study/{kind}")
def _study(workspace: _Served, kind: Literal["sizing", "range"], study: studies.Study) -> Response:
    project = workspace.edited(study.edits)
    run = partial(studies.sizing if kind == "sizing" else studies.range_table, project, study)
    return StreamingResponse(
        Watched(run, project.language).lines(), media_type="application/x-ndjson"
    )


@router.post("/api/compare")
def _compare(request: Request, workspace: _Served, asked: _Comparison) -> Record:
    served = request.app.state.served
    if asked.other and not isinstance(served, Folder):
        raise refusal("outside_workbench", name=asked.other)
    other = served.workspace(asked.other) if asked.other else workspace
    return studies.comparison(other.on_disk(), workspace.edited(asked.edits))
