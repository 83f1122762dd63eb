"""What `trace` says of one step."""

from collections.abc import Iterator

from calc.derivation.statements import worked_sides
from calc.derivation.step import Solved
from calc.derivation.workings import taken
from calc.engine.values import Ref
from calc.language import model, tree
from calc.note import nodes
from calc.note.calculation.formulas import formula_sides
from calc.note.calculation.phrases import pick_words
from calc.note.calculation.reasons import condition_rows, solving_rows
from calc.note.note import Note
from calc.review.places import place_text
from calc.review.trace.derivation import Trace
from calc.typeset.boxes import Row, plain_text
from calc.typeset.layout import relation


class StepTexts:
    """Writes the steps of a trace as the note prints them, each on one line."""

    def __init__(self, note: Note, trace: Trace) -> None:
        self.note, self._trace = note, trace
        applying = (s for s in note.method.sources if note.result.applies(s.conditions))
        self._sources = {source.key: source.text for source in applying}
        self._cited: dict[str, str] = {}

    def symbol(self, name: str) -> str:
        """Returns a name's symbol; a choice or a check gives its title."""
        return self._symbol_of(self.note.shown.definition(name))

    def in_symbols(self, formula: tree.Node) -> str:
        """Writes a formula."""
        return _text(self.note.symbols.layout.row(formula))

    def brief(self, ref: Ref) -> str:
        """Returns the step's symbol and value."""
        definition = self._definition(ref)
        symbol = self._symbol_of(definition)
        if isinstance(definition, model.Check | model.Beam):
            return f"{symbol}: {self.note.words.full_value(ref)}"
        sign = " =" if self.note.symbols.is_symbolic(definition) else ":"
        return f"{symbol}{sign} {self.note.lines.text(ref)}"

    def headline(self, ref: Ref) -> str:
        """Returns the step's whole line: symbols, numbers and result."""
        definition = self._definition(ref)
        if isinstance(definition, model.Check):
            return f"{self._symbol_of(definition)}: {self._condition(ref)} — {self._outcome(ref)}"
        if isinstance(definition, model.Beam) or self.note.steps[ref].formula is None:
            return self.brief(ref)
        sign = " =" if self.note.symbols.is_symbolic(definition) else ":"
        symbols, numbers = formula_sides(self.note, ref)
        sides = dict.fromkeys(map(_text, (*symbols, *numbers)))
        return f"{self._symbol_of(definition)}{sign} {' = '.join(sides)}"

    def case(self, ref: Ref) -> str:
        """Names the step's case; an axis's value tells its own label."""
        cases = self.note.cases
        return cases.besides_own(ref) if ref.name in self.note.result.space.axes else cases.of(ref)

    def about(self, ref: Ref) -> str:
        """Returns the step's description and case."""
        description = self._definition(ref).description
        return "; ".join(filter(None, [description, self.case(ref)]))

    def details(self, ref: Ref) -> Iterator[str]:
        """Yields what the step is and where it stands, why it took its branch, and the cells it read."""
        note, definition = self.note, self._definition(ref)
        symbol = self._symbol_of(definition)
        facts = (
            "" if symbol == note.words.title(ref.name) else definition.description,
            self.case(ref),
            self._citation(definition),
            "" if symbol == ref.name else ref.name,
            place_text(self._trace.place(ref)),
        )
        yield "; ".join(filter(None, facts))
        if self._is_open(ref):
            yield note.say("not_given", inputs=note.words.missing(*ref))
        else:
            yield from self._reasons(ref)

    def sources(self) -> str:
        """Lists the sources that the steps written so far have cited."""
        return "\n".join(f"[{key}] {text}" for key, text in self._cited.items())

    def _reasons(self, ref: Ref) -> Iterator[str]:
        note, step = self.note, self.note.steps[ref]
        yield from map(_text, (*condition_rows(note, step), *solving_rows(note, step)))
        if isinstance(step.formula, Solved) and isinstance(step.formula.node, tree.Pick):
            yield "; ".join(map(nodes.wording, pick_words(note, step)))
        for cell in step.table_cells():
            value, place = note.lines.node_text(cell.content), cell.table.rows[cell.row].place
            yield f"{cell.table.caption} ({note.words.row_name(cell)}): {value}; {place_text(place)}"

    def _definition(self, ref: Ref) -> model.Definition:
        return self.note.result.values[ref.name].definition(ref.cell)

    def _is_open(self, ref: Ref) -> bool:
        return self._trace.is_open and ref == self._trace.root

    def _symbol_of(self, definition: model.Definition) -> str:
        if self.note.symbols.is_symbolic(definition):
            return _text(self.note.symbols.plain(definition))
        return self.note.words.title(definition.name)

    def _citation(self, definition: model.Definition) -> str:
        parts = []
        for part in filter(None, map(str.strip, definition.source.split(";"))):
            key = part.partition(",")[0].strip()
            if key in self._sources:
                self._cited[key] = self._sources[key]
            parts.append(f"[{part}]" if key in self._sources else part)
        return "; ".join(parts)

    def _condition(self, ref: Ref) -> str:
        """The numbers stand in the relation that they really have."""
        note, written = self.note, self._definition(ref).expression
        assert written
        if self._is_open(ref):
            return self.in_symbols(taken(written, {}))
        step, formula = note.steps[ref], note.lines.line(ref).formula or written
        sides = worked_sides(step, note.steps)
        if not (sides and isinstance(step.formula, tree.Comparison)):
            return f"{self.in_symbols(formula)}; {_text(note.symbols.substitution(ref))}"
        texts = []
        for side, pair in zip(formula.args, sides, strict=True):
            numbers = (_text(note.symbols.in_numbers(part)) for part in pair if part)
            texts.append(" = ".join(dict.fromkeys([self.in_symbols(side), *numbers])))
        operator = step.formula.operator if step.value else tree.OPPOSITE[step.formula.operator]
        return f" {relation(operator).text} ".join(texts)

    def _outcome(self, ref: Ref) -> str:
        note = self.note
        status = note.say(f"status_{note.result.checks[ref.name].status_at(ref.cell)}")
        ratio = note.words.utilisation(ref)
        return f"{status}, {note.say('utilisation_is')} {ratio}" if ratio else status


def _text(row: Row) -> str:
    return " ".join(plain_text(row).split())
