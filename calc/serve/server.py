"""Listens on the loopback interface. Only this machine's own page may use the routes."""

import socket
from collections.abc import Awaitable, Callable

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.responses import JSONResponse, PlainTextResponse

from calc.problems import CalcError, Place, refusal
from calc.serve.routes import router
from calc.serve.workspace import Workspace

_LOOPBACK = "127.0.0.1"
_HEADERS = {
    "X-Frame-Options": "SAMEORIGIN",
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
}


class Server:
    """Holds a port on the loopback interface for one workspace."""

    def __init__(self, workspace: Workspace, port: int) -> None:
        self.workspace = workspace
        try:
            self.listener = socket.create_server((_LOOPBACK, port))
        except OSError as error:
            raise refusal("port_in_use", Place(f"--port {port}"), reason=error.strerror) from None
        self.port = self.listener.getsockname()[1]
        self.address = f"http://{_LOOPBACK}:{self.port}/"

    def run(self) -> None:
        """Serves until it is stopped."""
        app = FastAPI(docs_url=None, redoc_url=None, openapi_url=None)
        app.state.workspace = self.workspace
        app.include_router(router)
        app.middleware("http")(self._own_page_only)
        app.exception_handler(CalcError)(self._refused)
        uvicorn.Server(uvicorn.Config(app, log_level="warning", ws="none")).run([self.listener])

    async def _own_page_only(
        self, request: Request, call_next: Callable[[Request], Awaitable[Response]]
    ) -> Response:
        if not self._is_own(request):
            return PlainTextResponse("Forbidden", 403)
        response = await call_next(request)
        response.headers.update(_HEADERS)
        return response

    def _is_own(self, request: Request) -> bool:
        """The Host test stops DNS rebinding; the others stop a foreign page's requests."""
        host = request.headers.get("host")
        return (
            host in (f"{_LOOPBACK}:{self.port}", f"localhost:{self.port}")
            and request.headers.get("origin", f"http://{host}") == f"http://{host}"
            and request.headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        )

    def _refused(self, _request: Request, error: CalcError) -> Response:
        error.language = self.workspace.project.language
        return JSONResponse({"refused": str(error)}, 409)
