"""Word's automatic numbers: of headings, appendices and lists."""

from calc.formats.docx.markup import setting, style_id, twips
from calc.formats.docx.styles import APPENDIX, INDENT, LEVELS, NUMBERED
from calc.wording import say

# Word's own alphabets. Ours leave out the letters that look like digits.
_LETTERS = {
    "ru": ("russianUpper", "АБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЩЫЭЮЯ"),
    "en": ("upperLetter", "ABCDEFGHIJKLMNOPQRSTUVWXYZ"),
}
DEEPEST = 8  # level of a list, counted from 0


class Lists:
    """The numberings of one document. Their ids begin at `first`, above those of a template."""

    def __init__(self, language: str, first: int) -> None:
        self._language, self._first = language, first
        self.outlines = {NUMBERED: first, APPENDIX: first + 1}
        self.bullets, self._decimal = first + 2, first + 3
        self._instances = [(first + index, "") for index in range(4)]
        self._letter = 0

    def counted_from(self, start: int, level: int) -> int:
        """Returns the id of a new numbered list."""
        return self._restarted(self._decimal, start, level)

    def appendix(self, letter: str) -> int | None:
        """Returns the id of a numbering that skips to this letter, unless it comes next anyway."""
        letters = _LETTERS[self._language][1]
        expected = self._letter + 1
        self._letter = letters.index(letter[0]) + 1 + len(letters) * (len(letter) - 1)
        if self._letter == expected:
            return None
        return self._restarted(self.outlines[APPENDIX], self._letter, 0)

    def _restarted(self, scheme: int, start: int, level: int) -> int:
        override = (
            f'<w:lvlOverride w:ilvl="{level}">{setting("startOverride", start)}</w:lvlOverride>'
        )
        self._instances.append((scheme, override))
        return self._first + len(self._instances) - 1

    def schemes(self) -> str:
        """Returns the definitions of the four kinds of numbering."""
        depths = range(DEEPEST + 1)
        kinds = (
            [self._heading(NUMBERED, level) for level in LEVELS],
            [self._heading(APPENDIX, level) for level in LEVELS],
            [_item(depth, "bullet", "—") for depth in depths],
            [_item(depth, "decimal", f"%{depth + 1}.") for depth in depths],
        )
        return "".join(
            f'<w:abstractNum w:abstractNumId="{number}">'
            f"{setting('multiLevelType', 'multilevel')}{''.join(levels)}</w:abstractNum>"
            for number, levels in enumerate(kinds, start=self._first)
        )

    def instances(self) -> str:
        """Returns the numberings that paragraphs refer to."""
        return "".join(
            f'<w:num w:numId="{number}">{setting("abstractNumId", scheme)}{override}</w:num>'
            for number, (scheme, override) in enumerate(self._instances, start=self._first)
        )

    def _heading(self, kind: str, level: int) -> str:
        form, text = "decimal", ".".join(f"%{n}" for n in range(1, level + 1))
        if (kind, level) == (APPENDIX, 1):
            form, text = (
                _LETTERS[self._language][0],
                f"{say('caption_appendix', self._language)} %1.",
            )
        linked = setting("pStyle", style_id(f"{kind} {level}")) + setting("suff", "space")
        return _level(level - 1, form, linked + setting("lvlText", text))


def _item(depth: int, form: str, text: str) -> str:
    indent = f'<w:ind w:left="{twips(INDENT * (depth + 1) + 3)}" w:hanging="{twips(INDENT - 1)}"/>'
    return _level(depth, form, f"{setting('lvlText', text)}<w:pPr>{indent}</w:pPr>")


def _level(depth: int, form: str, rest: str) -> str:
    return f'<w:lvl w:ilvl="{depth}">{setting("start", 1)}{setting("numFmt", form)}{rest}</w:lvl>'
