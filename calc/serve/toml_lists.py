"""Rewrites a TOML list so that each item keeps its spelling and its comments."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from calc.serve.toml_spans import Span

_COMMENT = re.compile(r"#[^\n]*")


@dataclass(frozen=True)
class Item:
    """A list's item as it is written, with the comments above it and beside it."""

    text: str
    above: list[str] = field(default_factory=list)
    beside: str = ""


@dataclass(frozen=True)
class WrittenList:
    """A list as it is written. The comments of `opening` and `closing` belong to no one item."""

    opening: str
    items: list[Item]
    closing: list[str]
    indent: str | None  # None for a list on one line

    @classmethod
    def read(cls, text: str, whole: Span, members: Sequence[Span]) -> "WrittenList":
        """Parts the list at `whole` into its items."""
        starts = [whole.value + 1, *(member.end for member in members)]
        ends = [*(member.start for member in members), whole.end - 1]
        gaps = [text[start:end].partition("\n") for start, end in zip(starts, ends, strict=True)]
        beside = ["".join(_COMMENT.findall(gap[0])) for gap in gaps]
        below = [_COMMENT.findall(gap[2]) for gap in gaps]
        items = [
            Item(text[m.start : m.end], below[i], beside[i + 1]) for i, m in enumerate(members)
        ]
        indents = [gap[2].rpartition("\n")[2].replace(",", "") for gap in gaps if gap[1]]
        return cls(beside[0], items, below[-1], (indents[0] or "  ") if indents else None)

    def written(self, items: Sequence[Item]) -> str:
        """The list with these items in place of its own."""
        if self.indent is None:
            return f"[{', '.join(item.text for item in items)}]"
        lines = [row for item in items for row in (*item.above, f"{item.text},  {item.beside}")]
        inside = [self.indent + line for line in (*lines, *self.closing)]
        return "\n".join(line.rstrip() for line in (f"[  {self.opening}", *inside, "]"))

    def matched(self, old: Sequence[object], new: Sequence[object], texts: list[str]) -> list[Item]:
        """The items for new values: one that stays keeps its item, an edited one its comments."""
        free = dict(enumerate(old))
        origins: list[int | None] = []
        for value in new:
            origins.append(next((i for i, other in free.items() if other == value), None))
            free.pop(-1 if origins[-1] is None else origins[-1], None)
        items, place = [], 0
        for origin, text in zip(origins, texts, strict=True):
            if origin is not None:
                items.append(self.items[origin])
                place = origin + 1
            elif place in free:
                del free[place]
                items.append(replace(self.items[place], text=text))
                place += 1
            else:
                items.append(Item(text))
        return items
