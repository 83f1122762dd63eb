"""A `{sweep}` in a note: pivot tables with one cell worked out, or a chart."""

from docutils import nodes as docutils

from calc.language.model import Block
from calc.note.note import Note
from calc.note.sweeps.boundary import boundary_nodes
from calc.note.sweeps.cells import Cells
from calc.note.sweeps.charts import chart_nodes
from calc.note.sweeps.legend import frozen_remarks, sweep_legend
from calc.note.sweeps.pivots import pivot_tables
from calc.note.sweeps.swept import Swept


def sweep_nodes(note: Note, block: Block) -> list[docutils.Node]:
    """Runs a `{sweep}`, and returns what it prints."""
    swept = Swept.of(note, block)
    if block.options.get("as") == "chart":
        return [*chart_nodes(swept), *frozen_remarks(swept)]
    cells = Cells.of(swept)
    content = [*pivot_tables(cells), *sweep_legend(cells), *frozen_remarks(swept)]
    return content if block.options.get("worked") == "false" else content + boundary_nodes(cells)
