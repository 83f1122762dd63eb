"""The named styles of a note."""

from collections.abc import Iterator
from dataclasses import dataclass

from calc.formats.docx.markup import KEEP, setting, style_id, tab_stops, twips, type_size

LEVELS = range(1, 7)
NUMBERED, APPENDIX, UNNUMBERED = "heading", "Appendix Heading", "Unnumbered Heading"
BOXES = {  # by status
    "pass": "Check",
    "fail": "Failed Check",
    "open": "Open Check",
    "warning": "Open Check",
    "note": "Admonition",
}
INDENT = 8  # mm, of a formula and of each level of a list
_INKS = {
    "Check": "2E7D32",
    "Failed Check": "B3261E",
    "Open Check": "9A6700",
    "Admonition": "787878",
}
_QUIET, _BOLD = setting("color", "464646"), "<w:b/>"
_CENTRED, _JUSTIFIED = setting("jc", "center"), setting("jc", "both")
_UNHYPHENATED = "<w:suppressAutoHyphens/>"
_SIDES = ("top", "left", "bottom", "right")


@dataclass(frozen=True)
class Style:
    """A style, with its paragraph properties `layout` and its run properties `look`."""

    name: str
    layout: str = ""
    look: str = ""
    base: str = "Normal"
    kind: str = "paragraph"
    table: str = ""
    follower: str = ""

    def xml(self) -> str:
        """Returns its definition."""
        kin = {"basedOn": self.base, "next": self.follower}
        parts = {"pPr": self.layout, "rPr": self.look, "tblPr": self.table}
        default = ' w:default="1"' if self.name == "Normal" else ""
        return (
            f'<w:style w:type="{self.kind}"{default} w:styleId="{style_id(self.name)}">'
            + setting("name", self.name)
            + "".join(setting(key, style_id(name)) for key, name in kin.items() if name)
            + "<w:qFormat/>" * (self.name[-1] not in "456")
            + "".join(f"<w:{tag}>{part}</w:{tag}>" for tag, part in parts.items() if part)
            + "</w:style>"
        )


def defaults(language: str) -> str:
    """Returns the font and the language that all styles start from."""
    tongue = {"ru": "ru-RU", "en": "en-GB"}[language]
    look = _font("Times New Roman") + type_size(11) + setting("lang", tongue)
    return f"<w:docDefaults><w:rPrDefault><w:rPr>{look}</w:rPr></w:rPrDefault></w:docDefaults>"


def note_styles(room: float, outlines: dict[str, int]) -> list[Style]:
    """Returns all styles, for text `room` mm wide. `outlines` has the numbering of each kind of heading."""
    kinds = (_text(room), _headings(outlines), _boxes(room), _front(room), _tables(), _characters())
    return [style for kind in kinds for style in kind]


def _font(name: str) -> str:
    return f'<w:rFonts w:ascii="{name}" w:hAnsi="{name}" w:eastAsia="{name}" w:cs="{name}"/>'


def _spacing(before: float, after: float, exact: float = 0) -> str:
    line = f' w:line="{exact * 20:.0f}" w:lineRule="exact"' if exact else ""
    return f'<w:spacing w:before="{before * 20:.0f}" w:after="{after * 20:.0f}"{line}/>'


def _indent(left: float, first: float = 0) -> str:
    side = "hanging" if first < 0 else "firstLine"
    return f'<w:ind w:left="{twips(left)}" w:{side}="{twips(abs(first))}"/>'


def _formula_layout(room: float) -> str:
    return tab_stops(("left", INDENT), ("right", room)) + _spacing(1, 2)


def _text(room: float) -> Iterator[Style]:
    yield Style("Normal", "<w:widowControl/>" + _spacing(0, 3), base="")
    yield Style("Body Text", _indent(0, 12.5) + _JUSTIFIED)
    yield Style("Plain", _spacing(2, 3))
    yield Style("Lead", KEEP + _spacing(4, 2))
    yield Style("Rubric", KEEP + _spacing(6, 2), _BOLD)
    yield Style("Formula", _formula_layout(room))
    yield Style("Where", _spacing(0, 3), type_size(10.5))
    yield Style("Quote", _indent(INDENT))
    yield Style("Listing", _spacing(3, 6), _font("Courier New") + type_size(9))
    yield Style("Small Print", look=type_size(9.5))
    yield Style("Fingerprint", _spacing(14, 0), _QUIET + type_size(9))
    yield Style("Rule", f"<w:pBdr>{rule('bottom', 4)}</w:pBdr>")
    yield Style("Figure", _spacing(6, 3) + _CENTRED)
    yield Style("caption", "<w:keepLines/>" + _spacing(0, 8) + _CENTRED)
    yield Style("footnote text", _spacing(0, 2), type_size(9.5))
    for name in ("List Bullet", "List Number", "List Continue"):
        yield Style(name, _spacing(0, 2) + _JUSTIFIED)


def _headings(outlines: dict[str, int]) -> Iterator[Style]:
    for level in LEVELS:
        for kind in (NUMBERED, APPENDIX, UNNUMBERED):
            numbers = list_level(outlines.get(kind, 0), level - 1)
            name, outline = f"{kind} {level}", setting("outlineLvl", level - 1)
            if kind == NUMBERED:
                layout = f"{KEEP}<w:keepLines/>{numbers}{_UNHYPHENATED}{_spacing(12, 6)}{outline}"
                look = _BOLD + type_size({1: 14, 2: 12}.get(level, 11))
                yield Style(name, layout, look, follower="Body Text")
            else:
                new_page = "<w:pageBreakBefore/>" * (name == f"{APPENDIX} 1")
                layout, base = new_page + numbers + outline, f"{NUMBERED} {level}"
                yield Style(name, layout, base=base, follower="Body Text")


def list_level(number: int, level: int) -> str:
    """Returns the property that puts a paragraph in a list."""
    return f"<w:numPr>{setting('ilvl', level)}{setting('numId', number)}</w:numPr>"


def rule(side: str, eighths: int, ink: str = "000000", gap: int = 0) -> str:
    """Returns one side's border, so many eighths of a point thick."""
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="{gap}" w:color="{ink}"/>'


def shading(fill: str) -> str:
    """Returns the property of a background."""
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>'


def _boxes(room: float) -> Iterator[Style]:
    for name, ink in _INKS.items():
        fails = name == BOXES["fail"]
        sides = "".join(rule(side, 16, ink, 4) for side in (_SIDES if fails else ("left",)))
        frame = f"<w:pBdr>{sides}</w:pBdr>" + shading("FAE8E6") * fails
        yield Style(name, frame + _spacing(2, 3))
        yield Style(f"{name} Formula", _formula_layout(room), base=name)


def _front(room: float) -> Iterator[Style]:
    yield Style("Title", _UNHYPHENATED + _spacing(6, 6) + _CENTRED, _BOLD + type_size(16))
    yield Style("Subtitle", _UNHYPHENATED + _CENTRED)
    for name, before, size in (
        ("Organisation", 18, 14),
        ("Text", 18, 12),
        ("Object", 110, 15),
        ("Code", 24, 15),
    ):
        yield Style(f"Cover {name}", _spacing(before, 0), type_size(size), base="Subtitle")
    yield Style("Cover Place", _spacing(36, 12), type_size(12), base="Subtitle")
    yield Style("Cover Title", _spacing(14, 0), type_size(20), base="Title")
    line = tab_stops(("left", room * 0.47), ("left", room * 0.7))
    yield Style("Cover Signature", line + _spacing(20, 0) + _indent(5), type_size(12))
    yield Style("TOC Heading", KEEP + _spacing(0, 8), _BOLD + type_size(14))
    for level in (1, 2):
        leader = tab_stops(("right", room), leader="dot")
        yield Style(f"toc {level}", leader + _spacing(0, 1) + _indent(5 * (level - 1)))
    yield Style("header", _spacing(0, 0), type_size(9))
    yield Style("footer", tab_stops(("right", room)) + _spacing(0, 0), type_size(9))
    yield Style("Title Block", _UNHYPHENATED + _spacing(0, 0) + _CENTRED, type_size(8))
    yield Style("Hairline", _spacing(0, 0, exact=1), type_size(1))
    yield Style("Gap", _spacing(0, 0, exact=7), type_size(4))


def _tables() -> Iterator[Style]:
    yield Style("Table Caption", KEEP + _spacing(5, 3) + setting("jc", "left"), base="caption")
    yield Style("Table Text", _spacing(1, 1), type_size(10))
    yield Style("Table Head", _CENTRED, _BOLD, base="Table Text")
    rules = "".join(rule(side, 4) for side in (*_SIDES, "insideH", "insideV"))
    for name, borders, padding in (
        ("Note Table", f"<w:tblBorders>{rules}</w:tblBorders>", 1.3),
        ("Title Block Table", "", 0),
    ):
        sides = "".join(f'<w:{s} w:w="{twips(padding)}" w:type="dxa"/>' for s in ("left", "right"))
        yield Style(
            name, base="", kind="table", table=f"{borders}<w:tblCellMar>{sides}</w:tblCellMar>"
        )


def _characters() -> Iterator[Style]:
    looks = {
        "Aside": _QUIET,
        "Case Label": _QUIET + type_size(9.5),
        "Code": _font("Courier New") + type_size(9.5),
        "Hyperlink": setting("u", "single"),
        "footnote reference": setting("vertAlign", "superscript"),
    }
    return (Style(name, look=look, base="", kind="character") for name, look in looks.items())
