"""Listens on the loopback interface, for one project or for a folder's start page."""

import secrets
import socket

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, PlainTextResponse

from calc.problems import CalcError, Place, refusal
from calc.serve import folder_routes, pages, routes
from calc.serve.folder import Folder
from calc.serve.guards import LOOPBACK, Guard
from calc.serve.workspace import Workspace


class Server:
    """Holds a port on the loopback interface. A folder is served only to those who have its address."""

    def __init__(self, served: Workspace | Folder, port: int) -> None:
        try:
            self.listener = socket.create_server((LOOPBACK, port))
        except OSError as error:
            raise refusal("port_in_use", Place(f"--port {port}"), reason=error.strerror) from None
        self.port = self.listener.getsockname()[1]
        token = secrets.token_urlsafe(24) if isinstance(served, Folder) else ""
        self.address = f"http://{LOOPBACK}:{self.port}/{token and f'?token={token}'}"
        guard = Guard(self._application(served), self.port, token)
        config = uvicorn.Config(
            guard, log_level="warning", ws="none", lifespan="off", timeout_graceful_shutdown=3
        )
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        """Serves until it is stopped."""
        self._server.run([self.listener])

    def stop(self) -> None:
        """Makes `run` return."""
        self._server.should_exit = True

    @property
    def requests(self) -> int:
        """How many requests it has answered."""
        return self._server.server_state.total_requests

    def _application(self, served: Workspace | Folder) -> FastAPI:
        app = FastAPI(docs_url=None, redoc_url=None, openapi_url=None)
        app.state.served, app.state.stop = served, self.stop
        if isinstance(served, Folder):
            app.include_router(folder_routes.router)
        else:
            app.get("/")(lambda: routes.form_page(served))
        app.include_router(routes.router)
        app.include_router(pages.router)
        app.exception_handler(CalcError)(_refused)
        app.exception_handler(RequestValidationError)(_malformed)
        return app


def _refused(request: Request, error: CalcError) -> Response:
    error.language = getattr(request.state, "language", "ru")
    return JSONResponse({"refused": str(error).encode(errors="replace").decode()}, 409)


def _malformed(_request: Request, _error: RequestValidationError) -> Response:
    """FastAPI's own answer quotes the whole request, and fails on a text that isn't Unicode."""
    return PlainTextResponse("Unprocessable request", 422)
