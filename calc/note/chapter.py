"""A chapter of a note while it is being printed."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from calc.engine.arrays import Cell
from calc.engine.values import Ref
from calc.language import model, tree
from calc.language.model import Definition, SourceLine
from calc.note.note import Note


class Chapter:
    """A stretch of a note that names one worked case, and explains each symbol once."""

    def __init__(
        self, note: Note, lines: Sequence[SourceLine] = (), mentions: Iterable[model.Mention] = ()
    ) -> None:
        self._note, self._lines = note, lines
        cited = (m.name for m in (*note.method.mentions, *mentions) if m.role == "formula")
        self.cited_formulas = frozenset(cited)
        self.definitions = [d for line in lines if line.block for d in line.block.definitions]
        self.unexplained: dict[str, Ref | None] = {}  # the symbols that wait for a «где»
        self._explained: set[str] = set()

    def introduce(self, name: str) -> bool:
        """Counts the name as explained, and returns whether it was new."""
        is_new = name not in self._explained
        self._explained.add(name)
        return is_new

    @cached_property
    def case(self) -> Cell | None:
        """The case that its lines are worked in, unless they name another; a bare piece has none."""
        printed = (d for d in self.definitions if self._note.relevance.is_printed(d.name))
        formulas = (d for d in printed if d.expression and not isinstance(d, model.Axis))
        return self._note.worked.common_case(formulas) if self._lines else None

    def is_own_case(self, ref: Ref) -> bool:
        """Whether the step is in the chapter's worked case."""
        return self.case is not None and self._note.steps.ref(ref.name, self.case) == ref

    @cached_property
    def merged(self) -> dict[Definition, Definition]:
        """For a check, the formula that serves only it, and so shares its line."""
        merged, near = dict[Definition, Definition](), dict[str, Definition]()
        for line in self._lines:
            if line.text.startswith("#"):
                near.clear()
            elif line.is_prose and line.text.strip() and near:
                near.popitem()  # the prose may speak of the formula just above
            for definition in line.block.definitions if line.block else ():
                if isinstance(definition, model.Formula):
                    near[definition.name] = definition
                elif isinstance(definition, model.Check):
                    sides = (near.get(name) for name in _compared_names(definition))
                    if served := [d for d in sides if d and self._serves_only(d, definition)]:
                        merged[definition] = served[0]
        return merged

    def _serves_only(self, formula: Definition, check: Definition) -> bool:
        note = self._note
        refs = note.shown.refs_of(formula)
        checked = {note.steps.ref(formula.name, ref.cell) for ref in note.shown.refs_of(check)}
        bodies = (note.lines.line(ref).formula for ref in refs)
        return (
            note.relevance.users(formula.name) == [check.name]
            and bool(refs)
            and checked == set(refs)
            and all(map(_is_arithmetic, bodies))
        )


def _compared_names(check: Definition) -> list[str]:
    sides = check.expression.args if isinstance(check.expression, tree.Comparison) else ()
    return [side.name for side in sides if isinstance(side, tree.Name)]


def _is_arithmetic(formula: tree.Node | None) -> bool:
    worded = (tree.Root, tree.Search, tree.Solutions)
    if formula is None or any(isinstance(node, worded) for node in tree.walk(formula)):
        return False
    is_worked = bool(formula.args and tree.names_in(formula))
    return is_worked and not isinstance(formula, tree.Lookup | tree.Over)
