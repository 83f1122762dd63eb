"""The routes. Only this machine's own page may use them."""

from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Literal

from fastapi import FastAPI, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse, PlainTextResponse
from jinja2 import Environment, FileSystemLoader

from calc.engine.records import Record
from calc.problems import CalcError
from calc.serve.draft import Edits
from calc.serve.workspace import Workspace
from calc.wording import say

_STATIC = Path(__file__).parent / "static"
_TYPES = {
    "pdf": "application/pdf",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}


def create_app(workspace: Workspace, port: int) -> FastAPI:
    app = FastAPI(docs_url=None, redoc_url=None, openapi_url=None)
    hosts = {f"127.0.0.1:{port}", f"localhost:{port}"}

    @app.middleware("http")
    async def own_page_only(
        request: Request, call_next: Callable[[Request], Awaitable[Response]]
    ) -> Response:
        """The Host test stops DNS rebinding; the others stop a foreign page's requests."""
        host = request.headers.get("host")
        foreign = request.headers.get("origin", f"http://{host}") != f"http://{host}"
        if (
            host not in hosts
            or foreign
            or request.headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        ):
            return PlainTextResponse("Forbidden", 403)
        response = await call_next(request)
        response.headers.update(
            {
                "X-Frame-Options": "SAMEORIGIN",
                "Cache-Control": "no-store",
                "X-Content-Type-Options": "nosniff",
            }
        )
        return response

    @app.exception_handler(CalcError)
    def refused(_request: Request, error: CalcError) -> Response:
        error.language = workspace.project.language
        return JSONResponse({"refused": str(error)}, 409)

    @app.get("/")
    def page() -> Response:
        language = workspace.project.language
        template = Environment(loader=FileSystemLoader(_STATIC), autoescape=True).get_template(
            "form.html"
        )
        return HTMLResponse(
            template.render(
                say=lambda key: say(key, language), language=language, project=workspace.project
            )
        )

    @app.get("/api/project")
    def project() -> Edits:
        return workspace.load()

    @app.get("/api/stamp")
    def stamp() -> Record:
        return workspace.stamp()

    @app.post("/api/check")
    def check(edits: Edits) -> Record:
        return workspace.check(edits)

    @app.post("/api/note")
    def build(edits: Edits) -> Record:
        return workspace.note(edits)

    @app.get("/note")
    def note() -> Response:
        return HTMLResponse(workspace.html)

    @app.post("/api/download/{suffix}")
    def download(suffix: Literal["pdf", "docx"], edits: Edits) -> Response:
        return Response(workspace.download(edits, suffix), media_type=_TYPES[suffix])

    @app.post("/api/save")
    def save(edits: Edits) -> Edits:
        return workspace.save(edits)

    return app
