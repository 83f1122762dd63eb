"""Compiles the note with the Typst that comes in a wheel: no TeX, no network, no system fonts."""

import datetime
import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

import typst

from calc.formats.frame import HEADER_WIDTHS, frame_of, has_cover, header_of, opening_lines
from calc.formats.pdf.glyphs import missing_glyph
from calc.formats.pdf.writer import TypstWriter
from calc.note.manuscript import Manuscript
from calc.problems import CalcError, refusal

_WORDS = ("contents", "client", "signature", "kind_of_document")


def pdf_of(manuscript: Manuscript) -> bytes:
    """Returns the file, as PDF/A-2u."""
    moment = datetime.datetime.combine(manuscript.date(), datetime.time(), datetime.UTC)
    with _sources(manuscript) as main:
        return typst.compile(
            str(main),
            root=str(main.parent),
            ignore_system_fonts=True,
            timestamp=moment,
            pdf_tags=False,
            pdf_standards="a-2u",
        )


def page_numbers(manuscript: Manuscript) -> tuple[list[int], int]:
    """Returns the PDF's page for each line of the contents, and its count of pages."""
    with _sources(manuscript) as main:
        compiler = typst.Compiler(str(main), root=str(main.parent), ignore_system_fonts=True)
        pages, count = json.loads(compiler.query("<page-numbers>", field="value", one=True))
    return pages, count


@contextmanager
def _sources(manuscript: Manuscript) -> Iterator[Path]:
    """Lays out Typst's files in a scratch folder, yields the main one, and explains Typst's errors."""
    writer = TypstWriter(manuscript)
    body = writer.render(manuscript.tree)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        for template in Path(__file__).parent.glob("*.typ"):
            shutil.copyfile(template, folder / template.name)
        for file, (data, _) in writer.images.items():
            (folder / file).write_bytes(data)
        (folder / "note.json").write_text(json.dumps(_facts(manuscript)), encoding="utf-8")
        (folder / "main.typ").write_text(
            f'#import "note.typ": *\n#show: note\n\n{body}', encoding="utf-8"
        )
        try:
            yield folder / "main.typ"
        except typst.TypstError as error:
            raise _explained(error, writer) from None


def forget_earlier_notes() -> None:
    """Pushes earlier notes out of Typst's cache, which keeps ten compilations, 60 MB a note."""
    compiler = typst.Compiler(ignore_system_fonts=True)
    for _ in range(7):
        compiler.compile(b"")


def _facts(manuscript: Manuscript) -> dict[str, object]:
    """What the templates read as `facts`."""
    return {
        "language": manuscript.language,
        "cover": has_cover(manuscript),
        "header": header_of(manuscript),
        "header_widths": HEADER_WIDTHS,
        "opening": opening_lines(manuscript),
        "frame": asdict(frame_of(manuscript)) if manuscript.frame else None,
        "name": manuscript.name,
        "title": dict(manuscript.title),
        "signers": manuscript.signers(),
        "year": str(manuscript.date().year),
        "words": {key: manuscript.say(key) for key in _WORDS},
    }


def _explained(error: typst.TypstError, writer: TypstWriter) -> CalcError:
    if glyph := missing_glyph(error.message, writer.manuscript):
        return glyph
    for data, image in writer.images.values():
        if not image.get("drawn"):
            try:
                png_of(data)
            except typst.TypstError:
                return refusal("bad_image", writer.manuscript.place(image), path=image["file"])
    return refusal("typesetting_failed", writer.manuscript.place(), reason=error.message)


def png_of(picture: bytes, width: float = 150) -> bytes:
    """Converts a picture to a PNG that is sharp at this width in mm."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        Path(name, "picture").write_bytes(picture)
        source = (
            f'#page(width: auto, height: auto, margin: 0pt, image("picture", width: {width:.2f}mm))'
        )
        Path(name, "main.typ").write_text(source, encoding="utf-8")
        png = typst.compile(
            str(Path(name, "main.typ")), root=name, format="png", ppi=240, ignore_system_fonts=True
        )
    assert isinstance(png, bytes)
    return png
