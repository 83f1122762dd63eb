"""Groups the cases of a formula or a check by the line that they print, and sets them as one equation."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from calc.derivation.step import Operand, TableCell
from calc.engine.arrays import ABSENT
from calc.engine.values import Ref
from calc.language.model import Block
from calc.language.syntax.directives import listed
from calc.note import nodes
from calc.note.nodes import EquationLine
from calc.note.note import Note
from calc.note.shown import MOST_CASE_LINES
from calc.typeset.boxes import EQUALS, Link, Row, plain_text, text_width, width
from calc.typeset.wrapping import wrapped

LINE_WIDTH = 39  # ems between the indent and the formula's number
_LABEL_SIZE = 0.85  # of the text's
_LONGEST_LABEL = 70  # characters


@dataclass
class CaseGroup:
    """The cases in which a definition prints the same line."""

    head: Row  # in symbols
    rows: list[Row]  # the reasons, if any, then the numbers
    refs: list[Ref] = field(default_factory=list)
    label: str = ""
    printed: bool = True
    is_abridged: bool = False  # its label doesn't list all its cases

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
        by_text.setdefault(key, CaseGroup(head, rows)).refs.append(ref)
    variants = list(by_text.values())
    if refs and note.result.varying(refs[0].name):
        _label(note, variants)
    if len(variants) > MOST_CASE_LINES and not note.shown.is_excerpt:
        chief = _chief_cases(note, refs)
        for variant in variants:
            variant.printed = any(ref in chief for ref in variant.refs)
    return variants


def _chief_cases(note: Note, refs: list[Ref]) -> list[Ref]:
    name = refs[0].name
    worked = [] if name in note.result.checks else [ref for ref in refs if ref in note.shown.worked]
    governing = note.shown.governing(name)
    return worked or [governing if governing in refs else refs[0]]


def _label(note: Note, variants: list[CaseGroup]) -> None:
    positions = _telling_axes(note, variants)
    if positions is None:
        return
    for variant in variants:
        refs = sorted(variant.refs, key=lambda ref: ref not in note.shown.worked)
        labels = list(dict.fromkeys(note.cases.label(positions, ref.cell) for ref in refs))
        variant.is_abridged = len(labels) > 1 and len("".join(labels)) > _LONGEST_LABEL
        abridged = f"{labels[0]} {note.say('and_more_cases')}"
        variant.label = abridged if variant.is_abridged else "; ".join(labels)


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
    note: Note, variants: list[CaseGroup], anchor: str, *, numbered: bool = True
) -> nodes.equation:
    """Sets the groups as one equation, with what they share printed once."""
    opening, bodies = _arranged(variants)
    lines = [EquationLine(tuple(wrapped(row, LINE_WIDTH))) for row in opening]
    for variant, rows in zip(variants, bodies, strict=True):
        if broken := tuple(part for row in rows for part in wrapped(row, LINE_WIDTH)):
            steps = tuple(note.links.keys[ref] for ref in variant.refs) if variant.label else ()
            lines.append(EquationLine(broken, variant.label, steps, variant.printed))
    needs_table = any(v.is_cut for v in variants) and not _stands_in_a_table(note, variants)
    return nodes.equation(
        ids=[anchor],
        lines=tuple(lines),
        numbered=numbered,
        beside=_labels_fit_beside(lines),
        tabulated=[variants[0].refs[0].name] if needs_table else [],
    )


def _arranged(variants: list[CaseGroup]) -> tuple[list[Row], list[list[Row]]]:
    """The rows that all variants share, and those left to each."""
    first = variants[0]
    if not _all_alike([variant.head] for variant in variants):
        room = LINE_WIDTH - 10  # the rest is for the label
        return [], [[*v.rows[:-1], *on_one_line(v.head, v.rows[-1], room)] for v in variants]
    if first.head and _all_alike(variant.rows[:-1] for variant in variants):
        return [*first.rows[:-1], first.head], [variant.rows[-1:] for variant in variants]
    return [first.head] if first.head else [], [variant.rows for variant in variants]


def _all_alike(groups: Iterable[list[Row]]) -> bool:
    first, *others = groups
    return all([*map(plain_text, rows)] == [*map(plain_text, first)] for rows in others)


def _labels_fit_beside(lines: list[EquationLine]) -> bool:
    labelled = [line for line in lines if line.label and line.printed]
    label_width = max((text_width(line.label) * _LABEL_SIZE + 1 for line in labelled), default=0)
    return all(label_width + width(row) <= LINE_WIDTH + 3 for line in labelled for row in line.rows)


def _stands_in_a_table(note: Note, variants: list[CaseGroup]) -> bool:
    """A copy's cases are with its original, a bare look-up's in its table, a swept value's in the sweep."""
    name = variants[0].refs[0].name
    formulas = [note.steps[variant.refs[0]].formula for variant in variants]
    if all(isinstance(formula, Operand) for formula in formulas):
        return True
    if any(_tabulates(block, name) for block in note.shown.blocks("sweep")):
        return True
    is_read = all(isinstance(formula, TableCell) for formula in formulas)
    return is_read and len(note.result.varying(name)) == 1 and not note.project.cases


def _tabulates(sweep: Block, name: str) -> bool:
    is_plain = not (sweep.grids or sweep.options.keys() & {"set", "greatest", "as"})
    return is_plain and listed(sweep.options.get("show", ""))[:1] == (name,)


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
