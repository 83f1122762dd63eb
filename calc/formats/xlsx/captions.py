"""All that a workbook takes from its note: formula numbers, chapters, and the names of cases."""

from docutils import nodes as docutils

from calc.engine.arrays import Cell
from calc.formats.xlsx.cases import Axes
from calc.language.model import Definition
from calc.note import nodes
from calc.note.cases import capitalised
from calc.note.manuscript import Manuscript


class Captions:
    """Words the rows and the columns as the note does."""

    def __init__(self, manuscript: Manuscript) -> None:
        assert manuscript.note
        self._note, self.say = manuscript.note, manuscript.say
        self.result = manuscript.note.result
        self._places: dict[str, tuple[str, str]] = {}  # an anchor's chapter and formula number
        self._read(manuscript.tree, "")

    def _read(self, element: docutils.Element, chapter: str) -> None:
        if isinstance(element, docutils.section) and not chapter:
            chapter = f"{element.get('number', '')} {element[0].astext()}".strip()
        number = element.get("number", "") if isinstance(element, nodes.equation) else ""
        for anchor in element["ids"]:
            self._places[anchor] = (chapter, number and f"({number})")
        for child in element.children:
            if isinstance(child, docutils.Element):
                self._read(child, chapter)

    def _place(self, definition: Definition) -> tuple[str, str]:
        anchor = self._note.links.anchors(definition.name).get(definition, "")
        return self._places.get(anchor, ("", ""))

    def chapter(self, definition: Definition) -> str:
        """The heading of the chapter that prints the definition, or nothing."""
        return self._place(definition)[0]

    def number(self, definition: Definition) -> str:
        """The number of the definition's formula, or nothing."""
        return self._place(definition)[1]

    def case(self, axes: Axes, cell: Cell) -> str:
        """Names a cell by its labels on these axes."""
        return self._note.cases.label(axes, cell)

    def title(self, definition: Definition, axes: Axes = (), cell: Cell = ()) -> str:
        """A row's description, with its labels."""
        words, case = capitalised(definition.description) or definition.name, self.case(axes, cell)
        return f"{words} — {case}" if case else words

    def key(self, name: str, axes: Axes, cell: Cell) -> str:
        """A row's name with its labels, as `{val}` spells it."""
        extents = list(self.result.space.axes.values())
        return "; ".join([name, *(f"{extents[p].name}={extents[p].keys[cell[p]]}" for p in axes)])
