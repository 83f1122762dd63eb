"""Reads text however Windows saved it."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from calc.files.sources import protect
from calc.limits import within
from calc.problems import Place, refusal, shown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_LINE_BREAKS = re.compile("[\x0b\x0c\x1c-\x1e\x85\u2028\u2029]")
_CONTROLS = re.compile("[\x00-\x08\x0e-\x1b\x1f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u00ad\u2060]")


def read_bytes(path: Path, named_at: Place | None = None) -> bytes:
    """Returns a file's content, and marks the file as input. `named_at` is blamed if it is missing."""
    place = named_at or Place(path)
    try:
        if not path.is_file():
            raise refusal("no_file", place, path=shown(path))
        within("file_bytes", path.stat().st_size, place)
        protect(path)
        return path.read_bytes()
    except (OSError, ValueError) as error:
        raise refusal("unreadable", place, path=shown(path), reason=error) from None


def read_text(path: Path, named_at: Place | None = None) -> str:
    """Returns a file's text in any known encoding, with plain line ends."""
    text = decode(read_bytes(path, named_at), path)
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if control := _CONTROLS.search(text):
        raise refusal("not_text", Place(path, text.count("\n", 0, control.start()) + 1))
    return without_invisible(_OTHER_LINE_BREAKS.sub(" ", text))


def without_invisible(text: str) -> str:
    """Returns the text without what a paste leaves unseen in it, and with й and ё as one letter each."""
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def decode(data: bytes, path: Path) -> str:
    """Returns the text of UTF-8, UTF-16, UTF-32 or Russian Windows-1251, and refuses any other."""
    try:
        return data.decode(_encoding(data))
    except UnicodeError:
        pass
    text = data.decode("cp1251", errors="replace")
    if any(data.startswith(mark) for mark, _ in _MARKS) or not _reads_as_russian(text):
        raise refusal("unknown_encoding", Place(path))
    return text


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data.count(0) * 8 > len(data):
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    return "utf-8"


def _reads_as_russian(text: str) -> bool:
    """Another code page, read as Windows-1251, gives letters that Russian doesn't have."""
    return not re.search("[\ufffd\u0402-\u040f\u0452-\u045fҐґ]", text)


def confined(name: str, beside: Path, roots: Iterable[Path], place: Place | None) -> Path:
    """Returns the file that a method names, if it lies under one of the folders it may read."""
    try:
        path = (beside / name.replace("\\", "/")).resolve()
    except (OSError, ValueError, RuntimeError):
        raise refusal("no_file", place, path=name) from None
    if not any(path.is_relative_to(root) for root in roots):
        raise refusal("outside_folders", place, path=name)
    return path
