"""The frame of ГОСТ Р 21.101 and its title blocks of forms 5 and 6, as data for any paged format."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from calc.note.manuscript import Manuscript

TEXT_WIDTH = 175  # mm, inside the frame
HEADER_WIDTHS = (85, 32, 32, 26)  # mm, of the texts of `header_of`
_CHANGES = {
    "change": (0, 10),
    "areas": (10, 10),
    "sheet": (20, 10),
    "document": (30, 10),
    "signed": (40, 15),
    "date": (55, 10),
}
_SIGNERS = ("author", "checker", "", "inspector", "approver")
_SIGNER_COLUMNS = ((0, 20), (20, 20), (40, 15), (55, 10))
_STRIP = {"inventory": (0, 25), "signed_and_dated": (25, 35), "replaces": (60, 25)}


@dataclass(frozen=True)
class FrameField:
    """A ruled box with its text, in millimetres from its part's top left corner. Boxes may overlap."""

    x: int
    y: int
    width: int
    height: int
    text: str = ""
    size: int = 8  # points, at most: the text shrinks to fit
    side: Literal["left", "center"] = "center"
    thick: bool = True
    counter: Literal["", "sheet", "sheets"] = ""  # the number that stands in place of the text


@dataclass(frozen=True)
class FramePart:
    """Fields whose corner is at `x`, `y` millimetres from the sheet's top left corner."""

    x: int
    y: int
    fields: list[FrameField]


@dataclass(frozen=True)
class Frame:
    """What is drawn round the text of an A4 sheet."""

    border: FrameField
    strip: FramePart  # in the left margin, turned a quarter to the left about its corner
    form_5: FramePart  # on the first sheet that is no title page
    form_6: FramePart  # on the sheets that follow


def frame_of(manuscript: Manuscript) -> Frame:
    """Returns the frame, filled in with the document's title facts."""
    changes = list(_changes(manuscript))
    return Frame(
        FrameField(20, 5, 185, 287),
        FramePart(8, 292, list(_strip(manuscript))),
        FramePart(20, 252, [*changes, *_signers(manuscript), *_form_5(manuscript)]),
        FramePart(20, 277, [*changes, *_form_6(manuscript)]),
    )


def header_of(manuscript: Manuscript) -> list[tuple[str, str]]:
    """Returns the captions and texts at the head of each plain page of an English note."""
    if manuscript.frame or manuscript.note is None or manuscript.language != "en":
        return []
    title = manuscript.title
    texts = {
        "project": title.get("object") or manuscript.name,
        "author": title.get("author", ""),
        "checker": title.get("checker", ""),
        "date": manuscript.date().isoformat(),
    }
    return [(manuscript.say(f"header_{key}"), text) for key, text in texts.items()]


def opening_lines(manuscript: Manuscript, *, is_bare: bool = False) -> list[str]:
    """Returns what stands under the name if there is no title page: the facts shown nowhere else.

    A page that `is_bare` has neither our frame nor our header.
    """
    title, header = manuscript.title, [] if is_bare else header_of(manuscript)
    client = f"{manuscript.say('client')}: {title['client']}" if title.get("client") else ""
    lines = ["" if header else title.get("object", ""), client]
    if manuscript.note is None or is_bare:
        lines.append(title.get("code", ""))
    if manuscript.note and (is_bare or not manuscript.frame):
        in_header = {manuscript.say(f"post_{key}") for key in ("author", "checker") if header}
        signers = [f"{p}: {n}" for p, n in manuscript.signers() if n and p not in in_header]
        day = "" if header else manuscript.date().strftime("%d.%m.%Y")
        lines += [title.get("organisation", ""), "; ".join(filter(None, [*signers, day]))]
    return list(filter(None, lines))


def has_cover(manuscript: Manuscript) -> bool:
    """Returns whether the document opens with a title page and contents."""
    return manuscript.cover and manuscript.note is not None


def _strip(manuscript: Manuscript) -> Iterator[FrameField]:
    for key, (x, width) in _STRIP.items():
        yield FrameField(x, 0, width, 5, manuscript.say(f"form_{key}"))
        yield FrameField(x, 5, width, 7)


def _changes(manuscript: Manuscript) -> Iterator[FrameField]:
    for key, (x, width) in _CHANGES.items():
        yield FrameField(x, 0, width, 5, thick=False)
        yield FrameField(x, 0, width, 10)
        yield FrameField(x, 10, width, 5, manuscript.say(f"form_{key}"))


def _signers(manuscript: Manuscript) -> Iterator[FrameField]:
    for row, role in enumerate(_SIGNERS):
        y, name = 15 + 5 * row, manuscript.title.get(role, "")
        post = manuscript.say(f"form_{role}") if role and (name or role != "approver") else ""
        day = manuscript.date().strftime("%d.%m.%y") if name else ""
        for (x, width), text in zip(_SIGNER_COLUMNS, (post, name, "", day), strict=True):
            yield FrameField(x, y, width, 5, text, side="left" if x < 40 else "center", thick=False)
    yield from (FrameField(x, 15, width, 25) for x, width in _SIGNER_COLUMNS)


def _form_5(manuscript: Manuscript) -> Iterator[FrameField]:
    title, say = manuscript.title, manuscript.say
    yield FrameField(65, 0, 120, 15, title.get("code", ""), size=14)
    yield FrameField(65, 15, 70, 25, manuscript.name, size=11)
    yield FrameField(135, 15, 15, 5, title.get("stage_caption", say("form_stage")))
    yield FrameField(135, 20, 15, 5, title.get("stage", ""), size=10)
    yield FrameField(150, 15, 15, 5, say("form_sheet"))
    yield FrameField(150, 20, 15, 5, size=10, counter="sheet")
    yield FrameField(165, 15, 20, 5, say("form_sheets"))
    yield FrameField(165, 20, 20, 5, size=10, counter="sheets")
    yield FrameField(135, 25, 50, 15, title.get("organisation", ""), size=10)


def _form_6(manuscript: Manuscript) -> Iterator[FrameField]:
    yield FrameField(65, 0, 110, 15, manuscript.title.get("code", ""), size=14)
    yield FrameField(175, 0, 10, 7, manuscript.say("form_sheet"))
    yield FrameField(175, 7, 10, 8, size=10, counter="sheet")
