"""The one list of output formats. A format's libraries are imported only when it is written."""

from collections.abc import Sequence
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from calc.problems import refusal

if TYPE_CHECKING:
    from calc.derivation.workings import Workings
    from calc.note.manuscript import Manuscript


@dataclass(frozen=True)
class Format:
    """How to write one kind of file. Functions are named as `module:function` under this package."""

    writer: str  # returns the file's bytes
    media_type: str
    is_document: bool = True  # its writer takes a Manuscript; otherwise the Workings of every step
    is_download: bool = True  # the form has a button for it
    is_for_reports: bool = True  # a document that needs no calculation behind it
    cleaner: str = ""  # frees what its library keeps from one note to the next

    def write(self, source: "Manuscript | Workings") -> bytes:
        """Returns the file's content."""
        return bytes(resolve_name(f"{__package__}.{self.writer}")(source))

    def free_memory(self) -> None:
        """Drops what writing earlier files has left in memory."""
        if self.cleaner:
            resolve_name(f"{__package__}.{self.cleaner}")()


_OFFICE = "application/vnd.openxmlformats-officedocument"
FORMATS = {  # by suffix
    "pdf": Format(
        "pdf.compiling:pdf_of", "application/pdf", cleaner="pdf.compiling:forget_earlier_notes"
    ),
    "html": Format("html.page:web_page", "text/html"),
    "docx": Format("docx.writer:docx_of", f"{_OFFICE}.wordprocessingml.document"),
    "xlsx": Format("xlsx.workbook:xlsx_of", f"{_OFFICE}.spreadsheetml.sheet", is_for_reports=False),
    "json": Format(
        "json.results:json_of", "application/json", is_document=False, is_download=False
    ),
}
DOCUMENTS = [suffix for suffix, one in FORMATS.items() if one.is_document]
DOWNLOADS = [suffix for suffix, one in FORMATS.items() if one.is_download]


def check_formats(suffixes: Sequence[str]) -> None:
    """Refuses a suffix that is no format's."""
    for name in suffixes:
        if name not in FORMATS:
            raise refusal("unknown_output", name=name, known=", ".join(FORMATS))
