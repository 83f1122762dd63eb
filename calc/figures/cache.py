"""Keeps rendered figures by their content, so that a rebuild needn't import matplotlib."""

import hashlib
import os
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

from calc.figures.canvas import Sketch
from calc.files.output import write_files
from calc.problems import CalcError

_MOST_FILES = 500


def svg_of(sketch: Sketch) -> bytes:
    """Renders a sketch, or finds it cached. The key covers the renderer's code too, so none is stale."""
    folder = Path(os.environ.get("CALCNOTE_CACHE") or user_cache_path("calcnote")) / "figures"
    path = folder / f"{hashlib.sha256(_renderer() + repr(sketch).encode()).hexdigest()}.svg"
    with suppress(OSError):
        return path.read_bytes()
    from calc.figures.svg import render

    svg = render(sketch)
    with suppress(OSError, CalcError):  # a cache that can't be written only costs time
        write_files({path: svg})
        for old in sorted(folder.glob("*.svg"), key=os.path.getmtime)[:-_MOST_FILES]:
            old.unlink()
    return svg


@cache
def _renderer() -> bytes:
    here = Path(__file__).parent
    sources = (here / "svg.py", here / "canvas.py", here.parent / "typeset" / "boxes.py")
    return version("matplotlib").encode() + b"".join(source.read_bytes() for source in sources)
