"""What drawings, beams and charts share: the figure's node, and the case that it shows."""

from collections.abc import Sequence

from docutils import nodes as docutils

from calc.engine.arrays import Cell, first_cell
from calc.figures.cache import svg_of
from calc.figures.canvas import Sketch
from calc.language.model import Block
from calc.note import nodes
from calc.note.note import Note


def figure_node(sheet: Sketch, caption: nodes.Content, ids: Sequence[str] = ()) -> docutils.figure:
    """Returns a figure with the sketch embedded as SVG."""
    words = docutils.caption("", "", *nodes.inlines(caption))
    uri = nodes.data_uri("image/svg+xml", svg_of(sheet))
    width = f"{sheet.paper_size().real:.1f}mm"
    image = docutils.image(uri=uri, width=width, alt=words.astext(), drawn=True)
    return docutils.figure("", image, words, ids=list(ids))


def drawn_cell(note: Note, block: Block) -> Cell:
    """Returns the case to draw: where the named check, or else the project, governs."""
    result = note.result
    named, within = block.options.get("case", ""), result.where(block.conditions)
    name = named if named in result.checks else result.ranking.leader
    return (
        result.ranking.worst_case(name, within) if name else first_cell(within, result.space.rank)
    )
