"""Groups the cases of a formula or a check by the line that they print, and sets them as one equation."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from calc.engine.arrays import ABSENT
from calc.engine.values import Ref
from calc.note import nodes
from calc.note.chapter import Chapter
from calc.note.nodes import EquationLine
from calc.note.note import Note
from calc.note.shown import MOST_CASE_LINES
from calc.typeset.boxes import EQUALS, Link, Row, plain_text, text_width, width
from calc.typeset.wrapping import wrapped

LINE_WIDTH = 41  # ems between the indent and the formula's number
_LABEL_SIZE = 0.85  # of the text's
_LONGEST_LABEL = 70  # characters


@dataclass
class CaseGroup:
    """The cases in which a definition prints the same line."""

    head: Row  # in symbols
    rows: list[Row]  # the reasons, if any, then the numbers
    refs: list[Ref] = field(default_factory=list)  # the worked one first
    cases: str = ""  # their names
    label: str = ""  # and what the paper says of them
    printed: bool = True
    is_abridged: bool = False  # `cases` names only the first

    @property
    def is_cut(self) -> bool:
        """Whether a reader of the printed note misses some of its cases."""
        return self.is_abridged or not self.printed


def case_groups(
    note: Note, refs: list[Ref], typeset: Callable[[Ref], tuple[Row, list[Row]]]
) -> list[CaseGroup]:
    """Groups the steps by what `typeset` prints for them, and labels each group."""
    by_text: dict[object, CaseGroup] = {}
    for ref in refs:
        head, rows = typeset(ref)
        key = tuple(map(plain_text, (head, *rows))) if len(refs) > 1 else ()
        group = by_text.setdefault(key, CaseGroup(head, rows))
        if note.worked.is_worked(ref):  # so that its links lead to the worked case
            group.head, group.rows = head, rows
            group.refs.insert(0, ref)
        else:
            group.refs.append(ref)
    variants = list(by_text.values())
    if refs and note.result.varying(refs[0].name):
        _label(note, variants)
    return variants


def work_one_case(
    note: Note, variants: list[CaseGroup], chapter: Chapter, form: Callable[[Ref], object]
) -> None:
    """Leaves printed the worked case, and one case of each other `form` that the formula takes."""
    if note.project.detail == "all" or (chapter.case is None and not variants[MOST_CASE_LINES:]):
        return
    forms: dict[object, CaseGroup] = {}
    for variant in sorted(variants, key=lambda variant: _precedence(note, variant, chapter)):
        variant.printed = forms.setdefault(form(variant.refs[0]), variant) is variant
    if not any(variant.is_cut for variant in variants):
        return
    for variant in forms.values():
        is_named = len(forms) == 1 and any(map(chapter.is_own_case, variant.refs))
        variant.label = "" if is_named else note.cases.of(variant.refs[0])


def _precedence(note: Note, variant: CaseGroup, chapter: Chapter) -> tuple[bool, bool]:
    return not note.worked.is_worked(variant.refs[0]), not any(
        map(chapter.is_own_case, variant.refs)
    )


def _label(note: Note, variants: list[CaseGroup]) -> None:
    positions = _telling_axes(note, variants)
    if positions is None:
        return
    for variant in variants:
        labels = list(dict.fromkeys(note.cases.label(positions, ref.cell) for ref in variant.refs))
        is_long = len(labels) > 1 and len("".join(labels)) > _LONGEST_LABEL
        variant.is_abridged = is_long and note.project.detail != "all"
        variant.label = variant.cases = labels[0] if variant.is_abridged else "; ".join(labels)


def _telling_axes(note: Note, variants: list[CaseGroup]) -> list[int] | None:
    """The axes that say which variant a case has; None if one variant serves them all."""
    name = variants[0].refs[0].name
    groups = {ref.cell: -1 for ref in note.shown.refs[name]}
    groups |= {ref.cell: index for index, variant in enumerate(variants) for ref in variant.refs}
    if not note.shown.is_excerpt:
        if len(groups) != note.result.present(name).sum():
            return note.result.varying(name)
        groups |= dict.fromkeys(note.result.cells(name, ABSENT), -1)
    if len(set(groups.values())) == 1:
        return None
    return note.cases.distinguishing(groups, note.result.varying(name))


def equation_node(
    note: Note, variants: list[CaseGroup], *anchors: str, numbered: bool = True
) -> nodes.equation:
    """Sets the groups as one equation. Of several printed lines, a common head is printed once."""
    heads = {plain_text(variant.head) for variant in variants}
    is_shared = len(heads) == 1 and sum(variant.printed for variant in variants) > 1
    opening = wrapped(variants[0].head, LINE_WIDTH) if is_shared and variants[0].head else []
    lines = [EquationLine(tuple(opening))] if opening else []
    for variant in variants:
        head, last = () if is_shared else variant.head, variant.rows[-1] if variant.rows else ()
        rows = [*variant.rows[:-1], *on_one_line(head, last, LINE_WIDTH)]
        broken = tuple(part for row in rows for part in wrapped(row, LINE_WIDTH))
        steps = tuple(note.links.keys[ref] for ref in variant.refs) if variant.cases else ()
        lines.append(EquationLine(broken, variant.label, steps, variant.printed, variant.cases))
    return nodes.equation(
        ids=list(anchors),
        lines=tuple(lines),
        numbered=numbered,
        beside=_labels_fit_beside(lines),
        tabulated=tabulated(note, variants),
    )


def tabulated(note: Note, variants: list[CaseGroup]) -> list[str]:
    """Returns the groups' name in a list, if a table has to give some of its cases."""
    is_cut = any(variant.is_cut for variant in variants) and not note.shown.is_excerpt
    return [variants[0].refs[0].name] if is_cut else []


def _labels_fit_beside(lines: list[EquationLine]) -> bool:
    labelled = [line for line in lines if line.label and line.printed]
    label_width = max((text_width(line.label) * _LABEL_SIZE + 1 for line in labelled), default=0)
    return all(label_width + width(row) <= LINE_WIDTH + 1 for line in labelled for row in line.rows)


def on_one_line(head: Row, worked: Row, limit: float) -> list[Row]:
    """Joins `a = b + c` and `a = 1 + 2 = 3` into one row, if that fits."""
    if EQUALS in head and EQUALS in worked:
        left, right = head.index(EQUALS), worked.index(EQUALS)
        whole = worked[:right] + head[left:] + worked[right:]
        if width(whole) <= limit and plain_text(head[:left]) == plain_text(worked[:right]):
            return [whole]
    return [row for row in (head, worked) if row]


def distinct(rows: Iterable[Row]) -> list[Row]:
    """Drops empty rows, and any that only repeats the one before."""
    kept: list[Row] = []
    for row in filter(None, rows):
        if not (kept and _repeats(_unlinked(row), _unlinked(kept[-1]))):
            kept.append(row)
    return kept


def _unlinked(row: Row) -> Row:
    return row[0].body if len(row) == 1 and isinstance(row[0], Link) else row


def _repeats(row: Row, other: Row) -> bool:
    return len(row) == len(other) and plain_text(row) == plain_text(other)
