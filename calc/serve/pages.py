"""The pages, and the scripts and styles that they load."""

from functools import cache
from pathlib import Path

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment, FileSystemLoader

from calc.wording import LANGUAGES, catalogue, say

_STATIC = Path(__file__).parent / "static"
# Named here, since Windows may have been taught that a script is plain text.
_TYPES = {".js": "text/javascript", ".css": "text/css"}
_POLICY = "default-src 'self'; img-src data:; style-src 'self' 'unsafe-inline'"

router = APIRouter()


def page(template: str, language: str, status: int = 200, **facts: object) -> Response:
    """Returns a page. Its scripts get the phrases whose keys begin with `page_`."""
    index = LANGUAGES.index(language)
    words = {k.removeprefix("page_"): t[index] for k, t in catalogue().items() if k[:5] == "page_"}
    html = (
        _templates()
        .get_template(template)
        .render(say=lambda key: say(key, language), language=language, words=words, **facts)
    )
    return HTMLResponse(html, status, {"Content-Security-Policy": _POLICY})


@cache
def _templates() -> Environment:
    return Environment(loader=FileSystemLoader(_STATIC), autoescape=True)


@router.get("/static/{name}")
def _static(name: str) -> Response:
    path = {path.name: path for path in _STATIC.iterdir() if path.suffix in _TYPES}.get(name)
    if path is None:
        raise HTTPException(404)
    return Response(path.read_bytes(), media_type=_TYPES[path.suffix])
