"""Lays a formula tree out as boxes, in the author's shape."""

from dataclasses import replace
from decimal import Decimal
from typing import Protocol

from calc.derivation.indices import IndexedName, IndexedOver
from calc.derivation.numbers import PrintedNumber, word_text
from calc.derivation.step import TableCell
from calc.engine.values import Ref
from calc.language import tree
from calc.language.functions import FORMS, FUNCTIONS
from calc.language.tree import Node
from calc.typeset.boxes import (
    BREAK,
    EQUALS,
    MINUS,
    SIGMA,
    THIN,
    TIMES,
    Box,
    Fenced,
    Gap,
    Glyphs,
    Link,
    Radical,
    Row,
    Scripts,
    Sign,
    Stacked,
    Target,
    box_width,
    is_tall,
    width,
)
from calc.typeset.brackets import is_compound_number, needs_brackets
from calc.typeset.printer import TreePrinter
from calc.typeset.symbols import number_boxes, symbol_boxes
from calc.wording import LANGUAGES, say

_WIDEST_BOX = 32  # ems; anything wider is set in a form that can break
_RELATIONS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_SUM_SIGNS = {"+": Sign("+", level=1), "-": Sign("−", level=1)}
_WORD = Gap(0.35)
_Symbol = tree.Name | tree.Unknown | tree.Lookup


class Names(Protocol):
    """What the layout needs to know of the method."""

    language: str

    def symbol(self, name: str) -> Row: ...
    def column(self, lookup: tree.Lookup) -> Row:
        """Returns the symbol of the column that a look-up reads."""

    def target(self, origin: Ref | TableCell) -> Target | None:
        """Returns where a value is worked, or a cell shown, if the note has it."""

    def key_text(self, key: str, content: Node) -> str:
        """Returns the wording of a label on the axis `key`."""

    def has_symbol(self, node: Node) -> bool:
        """Whether a look-up's key is printed among its arguments."""


def joined(rows: list[Row], between: Row) -> Row:
    """Joins rows with `between`, as `str.join` does texts."""
    boxes: list[Box] = []
    for row in rows:
        boxes += between + row
    return tuple(boxes[len(between) :])


def relation(operator: str) -> Sign:
    """Returns a comparison's sign: ≤ for `<=`."""
    return Sign(_RELATIONS.get(operator, operator), "relation")


class Layout(TreePrinter[Row]):
    """Turns a formula's tree into a row of boxes."""

    def __init__(self, names: Names) -> None:
        super().__init__()
        self.names = names
        self.language = names.language
        self.separator = Sign(";" if self.language == "ru" else ",", "separator")
        self.in_exponent = False
        self._numbers: dict[object, Row] = {}

    def row(self, node: Node) -> Row:
        return self._print(node)

    def _word(self, key: str) -> Row:
        return (Glyphs(say(key, self.language)),)

    def _fenced(self, body: Row, marks: str = "()") -> Row:
        if width(body) <= _WIDEST_BOX:
            return (Fenced(body, marks),)
        deeper = (
            replace(box, level=box.level + 3) if isinstance(box, Sign) else box for box in body
        )
        role = "tall" if is_tall(body) else "bracket"
        return (Sign(marks[0], role), *deeper, Sign(marks[1], role))

    def _operand(self, parent: Node, index: int) -> Row:
        return self._bracketed(parent, index, self._print(parent.args[index]))

    def _bracketed(self, parent: Node, index: int, row: Row) -> Row:
        child, is_power = parent.args[index], isinstance(parent, tree.Power)
        is_followed = (is_power or isinstance(parent, tree.Product)) and parent.args[index + 1 :]
        body = _unlinked(row) if isinstance(child, _Symbol) else row
        if isinstance(child, tree.Call | _Symbol) and body[1:2] == (THIN,):
            return (body[0], Fenced(body[2:])) if is_followed else row  # cos φ · a could be misread
        if isinstance(child, _Symbol):
            if not (like := _written_as(body)):
                return row
            parent = tree.with_args(parent, (*parent.args[:index], like, *parent.args[index + 1 :]))
        elif len(row) == 1 and isinstance(row[0], Stacked) and not is_power:
            return row
        elif is_power and not index and _opens_with_operator(row):
            return self._fenced(row)
        return self._fenced(row) if needs_brackets(parent, index) else row

    def _list(self, rows: list[Row]) -> Row:
        return self._fenced(joined(rows, (self.separator,)))

    def _print_Number(self, node: tree.Number) -> Row:
        key = str(node.digits), node.unit, getattr(node, "origin", None)
        if key not in self._numbers:  # an operand stands in many lines
            self._numbers[key] = self._linked_number(node)
        return self._numbers[key]

    def _linked_number(self, node: tree.Number) -> Row:
        row = number_boxes(node, self.language)
        origin = node.origin if isinstance(node, PrintedNumber) else None
        target = self.names.target(origin) if origin else None
        return (Link(row, target),) if target else row

    def _print_Text(self, node: tree.Text) -> Row:
        return (Glyphs(node.text),)

    def _print_Truth(self, node: tree.Truth) -> Row:
        return (Glyphs(word_text(node.holds, self.language)),)

    def _print_Pi(self, _node: Node) -> Row:
        return (Glyphs("π", "italic"),)

    def _print_Name(self, node: tree.Name) -> Row:
        return self.names.symbol(node.name)

    def _print_IndexedName(self, node: IndexedName) -> Row:
        return _subscripted(self.names.symbol(node.name), symbol_boxes(node.index))

    def _print_Unknown(self, node: tree.Unknown) -> Row:
        """It looks like the name that it stands for, but has not that name's value to lead to."""
        return _unlinked(self.names.symbol(node.name))

    def _print_Given(self, node: tree.Given) -> Row:
        return (*self._word("is_given"), Fenced(self.names.symbol(node.name)))

    def _print_Negation(self, node: Node) -> Row:
        return (MINUS, *self._operand(node, 0))

    def _print_Sum(self, node: tree.Sum) -> Row:
        row = list(self._operand(node, 0))
        for index, operator in enumerate(node.operators, start=1):
            row += (_SUM_SIGNS[operator], *self._operand(node, index))
        return tuple(row)

    def _print_Product(self, node: tree.Product) -> Row:
        """`a*b/c*d` is a fraction times d; `a/b/c` is a fraction over c."""
        rows = [self._print(arg) for arg in node.args]
        done: list[Row] = []
        run, first = [self._bracketed(node, 0, rows[0])], 0
        for index, operator in enumerate(node.operators, start=1):
            if operator == "*":
                if index > 1 and node.operators[index - 2] == "/":
                    done, run, first = [*done, *run], [], index
                run.append(self._bracketed(node, index, rows[index]))
                continue
            above = joined(run, (TIMES,))
            stacked = Stacked(rows[first] if first == index - 1 else above, rows[index])
            stacks = self._stacks(stacked, node, index)
            run = [(stacked,) if stacks else self._slashed(above, node, index, rows[index])]
        return joined([*done, *run], (TIMES,))

    def _stacks(self, fraction: Stacked, node: tree.Product, index: int) -> bool:
        too_tall = node.operators[max(index - 3, 0) : index] == "///"
        has_slash = any(isinstance(box, Sign) and box.text == "/" for box in fraction.above)
        return (
            not (self.in_exponent or too_tall or has_slash) and box_width(fraction) <= _WIDEST_BOX
        )

    def _slashed(self, above: Row, node: tree.Product, index: int, below: Row) -> Row:
        is_loose = is_compound_number(node.args[index]) or needs_brackets(node, index)
        divisor = self._fenced(below) if is_loose else self._bracketed(node, index, below)
        return (*above, Sign("/", "bracket" if self.in_exponent else "binary", level=2), *divisor)

    def _print_Power(self, node: Node) -> Row:
        base = self._operand(node, 0)
        outer, self.in_exponent = self.in_exponent, True
        exponent = self._print(node.args[1])
        self.in_exponent = outer
        if width(exponent) > _WIDEST_BOX:
            return (*base, Sign("^", level=2), *self._fenced(exponent))
        return _raised(base, exponent)

    def _print_Comparison(self, node: tree.Comparison) -> Row:
        return (*self._operand(node, 0), relation(node.operator), *self._operand(node, 1))

    def _print_Logic(self, node: tree.Logic) -> Row:
        operands = [self._operand(node, index) for index in range(len(node.args))]
        word = self._word(f"logic_{node.operator}")
        if node.operator == "not":
            return (*word, _WORD, *operands[0])
        return joined(operands, (_WORD, *word, BREAK, _WORD))

    def _print_Call(self, node: tree.Call) -> Row:
        name, rows = node.function, [self._print(arg) for arg in node.args]
        if name in ("if", "given"):
            word = self._word("is_given" if name == "given" else "function_if")
            return (*word, *self._list(rows))
        if name in ("diff", "integrate"):
            return self._calculus(name, [self._print(node.subject or node.args[0]), *rows[1:]])
        if name not in FUNCTIONS and name not in FORMS:  # the method's own, under an integral
            return (*symbol_boxes(name.rpartition(".")[2]), *self._list(rows))
        if name == "cbrt":
            return self._root(rows[0], "3")
        if name == "hypot":
            squares = (tree.Power(args=(arg, tree.Number(Decimal(2)))) for arg in node.args)
            return self._root(self._print(tree.Sum("+" * (len(rows) - 1), args=tuple(squares))))
        function = FUNCTIONS.get(name)
        if function and function.marks == "√":
            return self._root(rows[0])
        if function and function.marks:
            return self._fenced(rows[0], function.marks)
        spellings = function.printed if function else None
        spelt = spellings[LANGUAGES.index(self.language)] if spellings else name
        if function and function.role == "takes angle" and _is_simple(node.args[0], rows[0]):
            return (Glyphs(spelt, "upright"), THIN, *rows[0])
        return (Glyphs(spelt, "upright"), *self._list(rows))

    def _root(self, body: Row, degree: str = "") -> Row:
        if width(body) <= _WIDEST_BOX:
            return (Radical(body, degree),)
        return _raised(self._fenced(body), (Glyphs(f"1/{degree or 2}", "number"),))

    def _calculus(self, name: str, rows: list[Row]) -> Row:
        differential = Glyphs("d", "upright")
        if name == "diff":
            return (Stacked((differential,), (differential, *rows[1])), *self._fenced(rows[0]))
        integral = Scripts((Sign("∫", "large"),), rows[2], rows[3])
        return (integral, *self._fenced(rows[0]), THIN, differential, *rows[1])

    def _print_Over(self, node: tree.Over) -> Row:
        body = self._print(node.args[0])
        if node.function == "at":
            key = node.args[1].args[1]
            label = self._print(key)
            if isinstance(key, tree.Text | tree.Number):
                words = self.names.key_text(node.axes[0], key)
                label = (Glyphs(words),) if words else label
            return (*(body if len(body) == 1 else self._fenced(body)), Fenced(label, "[]"))
        test = self._print(node.condition) if node.condition else ()
        if node.function == "governing":
            measure = self._print(node.args[1]) + ((_WORD, *self._list([test])) if test else ())
            return (*body, _WORD, *self._word("at_greatest"), _WORD, *measure)
        if node.function == "sum" or (isinstance(node, IndexedOver) and node.function == "cumsum"):
            return self._sigma(node, body, test)
        if isinstance(node, IndexedOver):  # a neighbour, which the indices of its names tell
            return body if isinstance(node.args[0], tree.Name) else self._fenced(body)
        name: Row = (Glyphs(node.function, "upright"),)
        if node.function not in ("max", "min"):
            name = self._word(f"over_{node.function}")
        parts = [test] if node.function == "count" else [body, test]
        inside = joined([part for part in parts if part], (self.separator,))
        return (*name, *self._fenced(inside, "{}")) if inside else name

    def _sigma(self, node: tree.Over, body: Row, test: Row) -> Row:
        """∑ with its indices, and the condition that a term must meet."""
        limits = [self.names.symbol(axis) for axis in node.axes]
        if isinstance(node, IndexedOver):
            limits = list(map(symbol_boxes, node.indices))
        if node.function == "cumsum":
            limits = [joined(limits, (relation("<="),))]
        below = joined([*limits, test] if test else limits, (self.separator, THIN))
        is_bare = isinstance(node.args[0], tree.Name) and not _written_as(_unlinked(body))
        return (Scripts((SIGMA,), below), *(body if is_bare else self._fenced(body)))

    def _print_Lookup(self, node: tree.Lookup) -> Row:
        keys = [self._print(arg) for arg in node.args if self.names.has_symbol(arg)]
        symbol = self.names.column(node)
        return (*symbol, *self._list(keys)) if keys else symbol

    def _print_BeamResult(self, node: tree.BeamResult) -> Row:
        symbol = symbol_boxes(say(f"beam_{node.result}", self.language))
        target = self.names.target(Ref(node.beam, ()))
        row = (Link(symbol, target),) if target else symbol
        return (*row, *self._list([self._print(arg) for arg in node.args])) if node.args else row

    def _print_Search(self, node: tree.Search) -> Row:
        return (Glyphs("max", "upright"), *self._fenced(self.names.symbol(node.name), "{}"))

    def _print_Pick(self, node: tree.Pick) -> Row:
        return self.names.symbol(node.name)

    def _print_Quadrature(self, node: tree.Quadrature) -> Row:
        parts = (node.subject, tree.Unknown(node.name), *node.args[1:])
        return self._calculus("integrate", list(map(self._print, parts)))

    def _print_Root(self, node: tree.Root) -> Row:
        return self.names.symbol(node.name)


def _unlinked(symbol: Row) -> Row:
    return symbol[0].body if isinstance(symbol[0], Link) else symbol


def _written_as(symbol: Row) -> Node | None:
    """A sum or a product, if the author's symbol reads as one: `l/h` needs the brackets of l/h."""
    bases = (part for box in symbol for part in (box.base if isinstance(box, Scripts) else (box,)))
    text = "".join(box.text for box in bases if isinstance(box, Glyphs))
    pair = tree.Name(""), tree.Name("")
    if any(sign in text for sign in "+-−–"):
        return tree.Sum("+", args=pair)
    return tree.Product("*", args=pair) if any(sign in text for sign in "/·⋅*×") else None


def _opens_with_operator(row: Row) -> bool:
    """Whether it is a sum, an integral or a derivative, which would take an exponent in."""
    first = row[0].base[0] if isinstance(row[0], Scripts) else row[0]
    return (isinstance(first, Sign) and first.role == "large") or isinstance(first, Stacked)


def _subscripted(symbol: Row, index: Row) -> Row:
    """The index joins the symbol's own subscript, and stands before its argument."""
    *head, last = symbol
    if isinstance(last, Link):
        return (*head, Link(_subscripted(last.body, index), last.target))
    if _written_as(symbol):
        return (Scripts((Fenced(symbol),), index),)
    if isinstance(last, Fenced) and head:
        return (*_subscripted(tuple(head), index), last)
    if isinstance(last, Scripts):
        below = (*last.below, Glyphs(",", "upright"), *index) if last.below else index
        return (*head, replace(last, below=below))
    return (Scripts(symbol, index),)


def _is_simple(node: Node, row: Row) -> bool:
    """Whether it could follow a minus without brackets, and so a function's name too."""
    if isinstance(node, tree.Name):
        return not _written_as(_unlinked(row))
    return isinstance(node, tree.Number) and not needs_brackets(tree.Negation(args=(node,)), 0)


def _raised(base: Row, exponent: Row) -> Row:
    """A power joins a symbol's subscript, and sits on the last bracket of a broken base."""
    last = base[-1]
    inner = last.body[0] if isinstance(last, Link) and len(last.body) == 1 else last
    if len(base) == 1 and isinstance(inner, Scripts):
        if inner.above:
            return (Scripts((Fenced(base),), above=exponent),)
        linked = (Link(inner.base, last.target),) if isinstance(last, Link) else inner.base
        return (Scripts(linked, inner.below, exponent),)
    if isinstance(last, Radical):
        return (Scripts((Fenced(base),), above=exponent),)
    return (*base[:-1], Scripts((last,), above=exponent))


def equation(*sides: Row) -> Row:
    """Joins the sides with equals signs, less the empty ones and an integral said twice."""
    said = (
        row
        for row, before in zip(sides, ((), *sides), strict=False)
        if row and not (row == before and _opens_with_operator(row))
    )
    return joined(list(said), (EQUALS,))
