"""Opens a firm's Word file, and empties it of all but its styles, headers, footers and page set-up."""

import copy
import io
import zipfile
from pathlib import Path
from typing import Any

from docx import Document
from docx.oxml.ns import qn

from calc.files.text import read_bytes
from calc.problems import Place, refusal

_KEPT_PARTS = ("styles", "numbering", "settings", "theme", "fontTable", "header", "footer")
_LARGEST = 200 * 2**20  # bytes, unpacked


def opened(path: Path, place: Place | None) -> tuple[Any, list[Any]]:
    """Returns the empty document of a `.docx` or `.dotx`, and the properties of its sections."""
    data = read_bytes(path, place)
    try:
        document: Any = Document(_as_document(data))
        sections = _self_contained([section._sectPr for section in document.sections])
        if not 50 < text_width(sections[-1]) < 1000:
            raise ValueError(path)
    except Exception:  # of zipfile, lxml and python-docx, with no common base
        raise refusal("bad_template", place, path=path.name) from None
    return emptied(document), sections


def emptied(document: Any) -> Any:
    """Removes a document's text, with the pictures, comments and properties that came with it."""
    document.element.body.clear()
    for holder, kept in (
        (document.part, _KEPT_PARTS),
        (document.part.package, ("officeDocument",)),
    ):
        for key, relation in list(holder.rels.items()):
            if relation.reltype.rpartition("/")[2] not in kept:
                del holder.rels[key]
    return document


def text_width(section: Any) -> float:
    """Returns the width in mm between a section's margins."""
    margins = section.left_margin + section.right_margin + (section.gutter or 0)
    return float(section.page_width - margins) / 36000


def _as_document(data: bytes) -> io.BytesIO:
    """A `.dotx` differs only in its declared type, which python-docx refuses."""
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(output, "w") as target:
        if sum(entry.file_size for entry in source.infolist()) > _LARGEST:
            raise ValueError(_LARGEST)
        for name in source.namelist():
            content = source.read(name)
            if name == "[Content_Types].xml":
                content = content.replace(b".template.main+xml", b".document.main+xml")
            target.writestr(name, content)
    return output


def _self_contained(sections: list[Any]) -> list[Any]:
    """Copies sections, each with the headers and footers that it inherits from those before."""
    references: dict[tuple[str, str], Any] = {}
    copies = [copy.deepcopy(section) for section in sections]
    for section in copies:
        for reference in section.xpath("w:headerReference | w:footerReference | w:printerSettings"):
            section.remove(reference)
            if kind := reference.get(qn("w:type")):
                references[reference.tag, kind] = reference
        section[:0] = map(copy.deepcopy, references.values())
    return copies
