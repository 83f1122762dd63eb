"""What the start page asks of its folder."""

from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from pydantic import BaseModel

from calc.engine.records import Record
from calc.problems import CalcError
from calc.serve.folder import Folder
from calc.serve.pages import page
from calc.serve.routes import form_page
from calc.wording import LANGUAGES, say

router = APIRouter()


class _New(BaseModel):
    name: str
    method: str
    example: bool = False


class _Copy(BaseModel):
    source: str
    name: str


def _folder(request: Request) -> Folder:
    folder: Folder = request.app.state.served
    return folder


def _language(request: Request, language: str = "ru") -> str:
    request.state.language = language if language in LANGUAGES else "ru"
    return str(request.state.language)


_Served = Annotated[Folder, Depends(_folder)]
_Language = Annotated[str, Depends(_language)]


@router.get("/")
def _page(folder: _Served, language: _Language, project: str = "") -> Response:
    try:
        if project:
            return form_page(folder.workspace(project))
    except CalcError as error:
        error.language = language
        return page("start.html", language, 409, folder=folder.root, refused=str(error), setup={})
    return page("start.html", language, folder=folder.root, refused="", setup={})


@router.get("/api/projects")
def _projects(folder: _Served) -> list[Record]:
    return folder.projects()


@router.get("/api/methods")
def _methods(folder: _Served) -> list[Record]:
    return folder.offered_methods()


@router.get("/api/verdict")
def _verdict(folder: _Served, language: _Language, project: str) -> Record:
    found = folder.verdict(project, language)
    return found | {"words": say(f"verdict_word_{found['verdict']}", language)}


@router.post("/api/new", dependencies=[Depends(_language)])
def _new(folder: _Served, new: _New) -> Record:
    return {"name": folder.create(new.name, new.method, example=new.example)}


@router.post("/api/copy", dependencies=[Depends(_language)])
def _copy(folder: _Served, copy: _Copy) -> Record:
    return {"name": folder.copy(copy.source, copy.name)}


@router.get("/api/alive")
def _alive() -> Record:
    return {}


@router.post("/api/quit")
def _quit(request: Request) -> Record:
    request.app.state.stop()
    return {}
