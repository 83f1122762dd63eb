"""Lets through only the requests of the workbench's own pages, of a sane size."""

import secrets
from dataclasses import dataclass

from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from calc.wording import LANGUAGES, say

LOOPBACK = "127.0.0.1"
_MOST_BYTES = 20_000_000  # as for a project's file
_HEADERS = {
    "X-Frame-Options": "SAMEORIGIN",
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",  # the address may carry the token
}


@dataclass
class Guard:
    """Stands before the routes. With a `token`, every address but a script's must carry it."""

    app: ASGIApp
    port: int
    token: str

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        if not self._is_own(request):
            await PlainTextResponse("Forbidden", 403)(scope, receive, send)
        elif not self._has_token(request):
            await _refusal("token_wanted", 403)(scope, receive, send)
        elif (body := await _body(request)) is None:
            await _refusal("request_too_large", 413)(scope, receive, send)
        else:
            await self.app(scope, _replaying(body, receive), _with_headers(send))

    def _is_own(self, request: Request) -> bool:
        """The Host test stops DNS rebinding; the others stop a foreign page's requests."""
        host = request.headers.get("host")
        return (
            host in (f"{LOOPBACK}:{self.port}", f"localhost:{self.port}")
            and request.headers.get("origin", f"http://{host}") == f"http://{host}"
            and request.headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        )

    def _has_token(self, request: Request) -> bool:
        if not self.token or request.scope["path"].startswith("/static/"):
            return True
        given = request.query_params.get("token", "")
        return secrets.compare_digest(given.encode(), self.token.encode())


def _refusal(key: str, status: int) -> PlainTextResponse:
    return PlainTextResponse("\n".join(say(key, one) for one in reversed(LANGUAGES)), status)


async def _body(request: Request) -> bytes | None:
    """None if it is too long, whatever its header claims, or if it breaks off."""
    if int(request.headers.get("content-length", 0)) > _MOST_BYTES:
        return None
    body = bytearray()
    try:
        async for part in request.stream():
            body += part
            if len(body) > _MOST_BYTES:
                return None
    except ClientDisconnect:
        return None
    return bytes(body)


def _replaying(body: bytes, receive: Receive) -> Receive:
    waiting: list[Message] = [{"type": "http.request", "body": body}]

    async def replay() -> Message:
        return waiting.pop() if waiting else await receive()

    return replay


def _with_headers(send: Send) -> Send:
    async def sending(message: Message) -> None:
        if message["type"] == "http.response.start":
            MutableHeaders(scope=message).update(_HEADERS)
        await send(message)

    return sending
