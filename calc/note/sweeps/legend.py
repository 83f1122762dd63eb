"""The sentences under a sweep: what its signs mean, and what it did and didn't check."""

from collections.abc import Iterator

from docutils import nodes as docutils

from calc.note import nodes
from calc.note.cases import in_sentence
from calc.note.sweeps.cells import Cells
from calc.note.sweeps.swept import Swept
from calc.sweeps.rows import INVALID
from calc.wording import abridged


def sweep_legend(cells: Cells) -> list[docutils.Node]:
    """Returns the small print under a sweep's tables."""
    sentences = [*(_judgement(cells) if cells.judges else ()), *_marks(cells)]
    return [nodes.paragraph(" ".join(sentences), classes=["table-note"])] if sentences else []


def _judgement(cells: Cells) -> Iterator[str]:
    swept, note, tally = cells.swept, cells.swept.note, cells.swept.sweep.tally
    if name := swept.searched:
        last = swept.label(name, len(swept.sweep.grid[name]) - 1, with_unit=True)
        yield note.say("legend_greatest", name=in_sentence(swept.title(name)), last=last)
    elif cells.measure == "verdict":
        yield note.say("legend_verdict")
    performed = [check for check in tally.counted_checks if check not in tally.open_checks]
    yield note.say("legend_checks", names=note.words.mentions(performed) or "—")
    if tally.open_checks:
        yield note.say("listed_open", names=note.words.mentions(tally.open_checks))
    yield from swept.sweep.provisos(general=False)


def _marks(cells: Cells) -> Iterator[str]:
    note, rows = cells.swept.note, cells.rows
    if any(cells.is_flagged(index) for index, stops in enumerate(rows.stops) if not stops):
        yield note.say("legend_flag", names=note.words.mentions(cells.swept.listed("flag")))
    reasons = [rows.causes[number] for number in dict.fromkeys(rows.cause[rows.verdict == INVALID])]
    if reasons:
        yield note.say("legend_invalid", reasons="; ".join(abridged(reasons, 2)))


def frozen_remarks(swept: Swept) -> list[docutils.Node]:
    """Warns of each entered value that no longer follows a varied input."""
    note = swept.note
    texts = (
        note.say("frozen_in_note", name=note.words.title(name), varied=note.words.title(varied))
        for name, varied in swept.sweep.frozen()
    )
    return [nodes.paragraph(nodes.strong(text)) for text in texts]
