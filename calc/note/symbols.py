"""Symbols and formulas as rows of boxes, linked to their definitions."""

from calc.derivation.step import TableCell
from calc.engine.values import Ref
from calc.language import model, tree
from calc.language.model import Definition
from calc.note.links import Links
from calc.note.shown import Shown
from calc.note.words import Words
from calc.typeset.boxes import Glyphs, Link, Row, Target
from calc.typeset.layout import Layout
from calc.typeset.symbols import symbol_boxes


class Symbols:
    """Sets a note's names and formulas. It is the `Names` that its `layout` asks."""

    def __init__(self, shown: Shown, words: Words, links: Links) -> None:
        self._shown, self._words, self._links = shown, words, links
        self.language = shown.result.project.language
        self.layout = Layout(self)
        self._substitutions: dict[Ref, Row] = {}
        self._symbols: dict[str, Row] = {}

    def in_numbers(self, formula: tree.Node) -> Row:
        """Sets a resolved formula with its printed digits."""
        return self.layout.row(self._shown.lines.printed(formula))

    def substitution(self, ref: Ref) -> Row:
        """Sets a step's formula with its operands' numbers."""
        if ref not in self._substitutions:
            formula = self._shown.lines.line(ref).substituted
            self._substitutions[ref] = self.layout.row(formula) if formula else ()
        return self._substitutions[ref]

    def symbol(self, name: str) -> Row:
        """Returns the name's symbol, linked to its definition."""
        if name not in self._symbols:
            self._symbols[name] = self._linked_symbol(name)
        return self._symbols[name]

    def _linked_symbol(self, name: str) -> Row:
        definition = self._shown.definition(name)
        row = self.plain(definition)
        if not self._links.anchors(name):
            return row
        refs = self._shown.refs.get(name, [])
        if not refs:
            return (
                Link(
                    row, Target(self._links.anchors(name)[definition], hint=definition.description)
                ),
            )
        target = self._links.target(refs[0] if len(refs) == 1 else self._chief(name))
        return (Link(row, target),) if target else row

    def _chief(self, name: str) -> Ref:
        ref = self._shown.governing(name)
        return ref if ref in self._links.keys else self._shown.refs[name][0]

    def plain(self, definition: Definition) -> Row:
        """Returns the symbol with no link; a choice gives its description."""
        if not self.is_symbolic(definition) and definition.description:
            return (Glyphs(self._words.say("quoted", text=definition.description)),)
        return symbol_boxes(definition.notation)

    def is_symbolic(self, definition: Definition) -> bool:
        """Whether it is printed as a symbol. A choice isn't, unless the author gives it one."""
        kind = self._shown.result.method.kinds.get(definition.name) or model.Kind()
        is_a_word = definition.own_name[3:].isalpha() and "_" not in definition.own_name
        numbered_choice = kind.choices is not None and not kind.dimension and is_a_word
        return bool(definition.symbol) or (kind.sort == "number" and not numbered_choice)

    def has_symbol(self, node: tree.Node) -> bool:
        """Whether the node is printed as mathematics, and not as words."""
        return (
            self.is_symbolic(self._shown.definition(node.name))
            if isinstance(node, tree.Name)
            else not isinstance(node, tree.Text)
        )

    def column(self, lookup: tree.Lookup) -> Row:
        """Returns the symbol of the column that a look-up reads."""
        return symbol_boxes(
            self._shown.result.project.tables[lookup.table].columns[lookup.column].symbol
            or lookup.column
        )

    def target(self, origin: Ref | TableCell) -> Target | None:
        """Returns where an operand links to."""
        return self._links.target(origin)

    def key_text(self, key: str, content: tree.Node) -> str:
        """Returns a label in words; a number has them only on an axis that has no symbol."""
        if isinstance(content, tree.Number):
            axis = self._shown.definition(key)
            is_worded = isinstance(axis, model.Axis) and axis.description and not axis.symbol
            number = self._shown.lines.node_text(content)
            return f"{self._words.mention(key)} {number}" if is_worded else ""
        return self._words.key_text(key, content)
