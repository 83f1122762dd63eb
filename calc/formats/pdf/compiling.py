"""Compiles the note with the Typst that comes in a wheel: no TeX, no network, no system fonts."""

import datetime
import json
import shutil
import tempfile
from pathlib import Path

import typst
from docutils import nodes as docutils

from calc.formats.pdf.writer import TypstWriter
from calc.formats.writer import TEMPLATES
from calc.note.nodes import line_of
from calc.note.pages import Page
from calc.problems import CalcError, Place, refusal

_WORDS = ("contents", "client", "signature", "kind_of_document")
_FORM_WORDS = (
    *("change", "areas", "sheet", "document", "signed", "date", "sheets", "stage"),
    *("author", "checker", "inspector", "approver", "inventory", "signed_and_dated", "replaces"),
)


def pdf_of(page: Page, document: docutils.document) -> bytes:
    writer = TypstWriter(page)
    body = writer.render(document)
    moment = datetime.datetime.combine(writer.date(), datetime.time(), datetime.UTC)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        for template in ("note.typ", "fitting.typ", "sheet.typ"):
            shutil.copyfile(TEMPLATES / template, folder / template)
        for file, (data, _) in writer.images.items():
            (folder / file).write_bytes(data)
        (folder / "note.json").write_text(json.dumps(_facts(writer)), encoding="utf-8")
        (folder / "main.typ").write_text(
            f'#import "note.typ": *\n#show: note\n\n{body}', encoding="utf-8"
        )
        try:
            return typst.compile(
                str(folder / "main.typ"),
                root=name,
                ignore_system_fonts=True,
                timestamp=moment,
                pdf_tags=False,
            )
        except typst.TypstError as error:
            raise _explained(error, writer) from None


def forget_earlier_notes() -> None:
    """Typst keeps its work for ten compilations, 60 MB a note. Empty ones leave only the last note's."""
    compiler = typst.Compiler(ignore_system_fonts=True)
    for _ in range(7):
        compiler.compile(b"")


def _facts(writer: TypstWriter) -> dict[str, object]:
    note = writer.note
    words = {key: note.say(key) for key in _WORDS} | {
        key: note.say(f"form_{key}") for key in _FORM_WORDS
    }
    words["stage"] = note.project.title.get("stage_caption", words["stage"])
    return {
        "language": note.language,
        "report": writer.page.is_report,
        "frame": note.project.frame,
        "name": writer.page.title(),
        "title": dict(note.project.title),
        "signers": writer.signers(),
        "year": str(writer.date().year),
        "day": writer.date().strftime("%d.%m.%y"),
        "words": words,
    }


def _explained(error: typst.TypstError, writer: TypstWriter) -> CalcError:
    for data, image in writer.images.values():
        if not image.get("drawn"):
            try:
                png_of(data)
            except typst.TypstError:
                return refusal("bad_image", writer.page.place(line_of(image)), path=image["file"])
    return refusal("typesetting_failed", Place(writer.note.method.path), reason=error.message)


def png_of(picture: bytes) -> bytes:
    """Word has no use for SVG."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        Path(name, "picture").write_bytes(picture)
        source = '#page(width: auto, height: auto, margin: 0pt, image("picture", width: 150mm))'
        Path(name, "main.typ").write_text(source, encoding="utf-8")
        png = typst.compile(
            str(Path(name, "main.typ")), root=name, format="png", ppi=240, ignore_system_fonts=True
        )
    assert isinstance(png, bytes)
    return png
