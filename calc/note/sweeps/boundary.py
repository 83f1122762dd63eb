"""Works out the passing cell that is nearest to failing, so that the table can be checked."""

import numpy as np
from docutils import nodes as docutils

from calc.engine.result import evaluate_grid
from calc.engine.values import Ref
from calc.note import nodes
from calc.note.chapter import Chapter
from calc.note.definitions import definition_nodes
from calc.note.note import Note
from calc.note.summaries.inputs import all_input_tables
from calc.note.sweeps.cells import Cells


def boundary_nodes(cells: Cells) -> list[docutils.Node]:
    """Returns the worked cell, or nothing if no cell passes."""
    swept, note, rows = cells.swept, cells.swept.note, cells.rows
    ratios = np.where(cells.found & ~rows.stops, np.nan_to_num(rows.utilisation, nan=-1), -1)
    if not cells.judges or ratios.max() < 0:
        return []
    index = int(ratios.argmax())
    excerpt = _excerpt(cells, index)
    chapter = Chapter(excerpt)
    for name in excerpt.method.inputs:  # its own table explains them
        chapter.introduce(name)
    labels = (swept.named_label(axis, rows.labels[axis][index]) for axis in swept.sweep.axes)
    return [
        docutils.rubric("", note.say("boundary_title")),
        nodes.paragraph(note.say("boundary_cell", cell="; ".join(labels))),
        *all_input_tables(excerpt, note.say("boundary_inputs")),
        *(
            node
            for block in note.method.blocks
            for node in definition_nodes(excerpt, block, chapter)
        ),
    ]


def _excerpt(cells: Cells, index: int) -> Note:
    """The cell's governing check, from its inputs on."""
    sweep, rows, note = cells.swept.sweep, cells.rows, cells.swept.note
    result = evaluate_grid(sweep.project, {n: [e] for n, e in sweep.entries(rows, index).items()})
    others = (axis for axis in sweep.axes if axis not in sweep.grid)
    case = result.selection({axis: sweep.keys(axis)[rows.labels[axis][index]] for axis in others})
    check = rows.cause_at(index)
    ref = Ref(check, result.governing(check, case))
    return note.add_excerpt(result, ref)
