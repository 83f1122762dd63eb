"""Names, values and their origins in words."""

from collections.abc import Iterable

from calc.derivation.numbers import quantity_text, rounded, with_mark
from calc.derivation.step import TableCell
from calc.engine.arrays import Cell
from calc.engine.values import Ref
from calc.language import model, tree
from calc.note.cases import capitalised, in_sentence
from calc.note.shown import Shown
from calc.wording import say


class Words:
    """Puts what a note shows into the words of its language."""

    def __init__(self, shown: Shown) -> None:
        self._shown, self._lines, self._steps = shown, shown.lines, shown.steps
        self._result, self._project = shown.result, shown.result.project

    def say(self, key: str, /, **facts: object) -> str:
        """Returns a phrase in the note's language."""
        return say(key, self._project.language, **facts)

    def title(self, name: str) -> str:
        """Returns the name's description as a heading, or else the name."""
        return capitalised(self._shown.definition(name).description) or name

    def mention(self, name: str) -> str:
        """The title inside a sentence."""
        return in_sentence(self.title(name))

    def mentions(self, names: Iterable[str]) -> str:
        """Lists several titles inside a sentence."""
        return "; ".join(map(self.mention, names))

    def missing(self, name: str, cell: Cell) -> str:
        """Lists the inputs, rows and cells of a catalogue for want of which a name has no value."""
        return "; ".join(map(self._wanted, self._result.absent_inputs(name, cell)))

    def _wanted(self, name: str) -> str:
        definition = self._shown.definition(name)
        if isinstance(definition, model.Rows):
            return self.say("origin_table", title=self.title(name))
        if isinstance(lookup := definition.expression, tree.Lookup):
            title = self._project.tables[lookup.table].caption
            return self.say("empty_cell_of", name=self.mention(name), title=title)
        return self.mention(name)

    def utilisation(self, ref: Ref) -> str:
        """Returns a check's printed utilisation, or nothing."""
        return with_mark(self._lines.utilisation(ref) or "", self._project.language)

    def row_name(self, cell: TableCell) -> str:
        """Names a cell's row by its keys; the row's label stands for the first."""
        table = cell.table
        first, *others = (
            self.key_text(k, TableCell(table, cell.row, k).content) for k in table.keys
        )
        label = table.rows[cell.row].text(table.label) if table.label else ""
        return ", ".join(
            filter(None, [label or first, *map(self._numbered, table.keys[1:], others)])
        )

    def _numbered(self, key: str, text: str) -> str:
        """A bare number after another key says what it counts."""
        is_described = text.isdigit() and self._shown.definition(key).description
        return f"{self.mention(key)} {text}" if is_described else text

    def key_text(self, key: str, content: tree.Node) -> str:
        """A table's key in the words of the input that has the column's name."""
        text = self._lines.node_text(content)
        if key not in self._result.method.definitions:
            return text
        if isinstance(content, tree.Number):
            return self._lines.label(key, content.si) or text
        return (isinstance(content, tree.Text) and self._lines.label(key, content.text)) or text

    def full_value(self, ref: Ref) -> str:
        """Returns a value with twelve digits, or a check's status."""
        value = self._steps[ref].value
        if isinstance(self._steps[ref].definition, model.Check):
            return self.say(f"status_{self._result.checks[ref.name].status_at(ref.cell)}")
        if isinstance(self._steps[ref].definition, model.Beam):
            return self.say("beam_solution")
        if not isinstance(value, float):
            return self._lines.text(ref)
        unit = self._lines.digits.unit(ref.name)
        return quantity_text(
            tree.Number(rounded(unit.from_si(value), 12), unit), self._project.language
        )

    def origin(self, ref: Ref) -> str:
        """Says where a step's value comes from: the project, a default, a table or a formula."""
        step = self._steps[ref]
        if isinstance(step.definition, model.Input) and not (
            step.formula and step.definition.is_computed
        ):
            if step.entry and self._shown.is_excerpt and ref.name in self._result.space.axes:
                return self.say("origin_grid")
            if step.entry and step.entry.place:
                return self._project.origins.get(ref.name) or self.say("origin_project")
            return self.say("origin_default")
        if isinstance(step.formula, TableCell):
            return self.say("origin_table", title=step.formula.table.caption)
        return self.say(
            "origin_method" if isinstance(step.definition, model.Axis) else "origin_formula"
        )
