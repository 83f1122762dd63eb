"""Builds trees and definitions as Lark reduces: a method for each rule of `grammar.lark`."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from lark import Token, Transformer, v_args

from calc.language import model, tree
from calc.language.syntax.empirical import doubts_of, in_stated_units
from calc.language.tree import Node
from calc.problems import refusal
from calc.units import PURE, Unit, parse_unit
from calc.wording import phrase

_CONSTANTS: dict[str, Node] = {
    "pi": tree.Pi(),
    "π": tree.Pi(),
    "true": tree.Truth(True),
    "false": tree.Truth(False),
}
_RESERVED = {*_CONSTANTS, "and", "or", "not", "all", "optional", "whole", "case"}
_SIGNS = {"−": "-", "·": "*", "≤": "<=", "≥": ">="}
_Head = dict[str, Any]


def _unit(token: str) -> Unit:
    text = token[1:-1].strip()
    return PURE if text in ("-", "1") else parse_unit(text)


def _operators(items: Sequence[Any]) -> list[str]:
    return [_SIGNS.get(sign, str(sign)) for sign in items[1::2]]


@v_args(inline=True)
class _Formulas(Transformer[Token, Any]):
    def number(self, digits: str, unit: str | None) -> Node:
        is_absurd = len(digits) > 40 or re.search(r"[eE].?\d{4}", digits)
        if is_absurd or not math.isfinite(float(digits)):
            raise refusal("not_a_number", text=digits)
        return tree.Number(Decimal(digits), _unit(unit) if unit else PURE)

    def text(self, quoted: str) -> Node:
        return tree.Text(quoted[1:-1])

    def name(self, name: str) -> Node:
        return _CONSTANTS.get(name) or tree.Name(str(name))

    def bracketed(self, inner: Node) -> Node:
        return inner

    def positive(self, _sign: str, inner: Node) -> Node:
        return inner

    def negation(self, _sign: str, inner: Node) -> Node:
        if isinstance(inner, tree.Number) and inner.unit.offset:
            return tree.Number(-inner.digits, inner.unit)
        return tree.Negation(args=(inner,))

    def sum(self, *items: Any) -> Node:
        return tree.Sum("".join(_operators(items)), args=items[::2])

    def product(self, *items: Any) -> Node:
        return tree.Product("".join(_operators(items)), args=items[::2])

    def power(self, base: Node, exponent: Node) -> Node:
        return tree.Power(args=(base, exponent))

    def comparison(self, *items: Any) -> Node:
        pairs = zip(_operators(items), pairwise(items[::2]), strict=True)
        links = tuple(tree.Comparison(operator, args=sides) for operator, sides in pairs)
        return links[0] if len(links) == 1 else tree.Logic("and", args=links)

    def negated(self, inner: Node) -> Node:
        return tree.Logic("not", args=(inner,))

    def conjunction(self, *args: Node) -> Node:
        return tree.Logic("and", args=args)

    def disjunction(self, *args: Node) -> Node:
        return tree.Logic("or", args=args)

    def arguments(self, *args: Node) -> tuple[Node, ...]:
        return args

    def names(self, *names: str) -> tuple[str, ...]:
        return tuple(map(str, names))

    def call(self, function: str, args: tuple[Node, ...]) -> Node:
        return tree.Call(str(function), args=args)

    def path(self, *words: str) -> str:
        return ".".join(words)

    def over(
        self, function: str, args: tuple[Node, ...], axes: tuple[str, ...], test: Node | None
    ) -> Node:
        return tree.Over(str(function), axes, bool(test), args=(*args, test) if test else args)

    def count(self, function: str, args: tuple[Node, ...], test: Node) -> Node:
        if function != "count":
            raise refusal(
                "syntax", found="when", text=f"{function}(… when …)", hint=phrase("form_filter")
            )
        return tree.Call("count when", args=(*args, test))

    def lookup(self, first: str, rest: str, args: tuple[Node, ...] | None) -> Node:
        table, _, column = f"{first}.{rest}".rpartition(".")
        return tree.Lookup(table, column, args=args or ())


@v_args(inline=True)
class Builder(_Formulas):
    """Makes a definition of each line. Lark calls the method named after the rule."""

    def head(self, name: str, symbol: str | None, unit: str | None) -> _Head:
        if name in _RESERVED:
            raise refusal("reserved_name", name=name)
        shown = str(symbol or "").strip('"')
        if unit == "[text]":
            return {"name": str(name), "symbol": shown, "unit": None, "is_text": True}
        return {"name": str(name), "symbol": shown, "unit": _unit(unit) if unit else None}

    def column(self, head: _Head, column: str | None) -> model.Definition:
        return model.Formula(
            **_plain(head), expression=tree.Lookup("", str(column or head["name"]))
        )

    def binding(self, name: str, value: Node) -> model.Definition:
        return model.Definition(name=str(name), expression=value)

    def formula(self, head: _Head, body: Node, *clauses: Any) -> model.Formula:
        return model.Formula(**_plain(head), **_body(body, *clauses, head["unit"]))

    def stated_units(self, *items: str) -> dict[str, Unit]:
        return {str(name): _unit(unit) for name, unit in zip(items[::2], items[1::2], strict=True)}

    def function(
        self, name: str, parameters: tuple[str, ...], body: Node, *clauses: Any
    ) -> model.Function:
        return model.Function(name=str(name), parameters=parameters, **_body(body, *clauses, None))

    def check(self, name: str, test: Node) -> model.Check:
        return model.Check(**self.head(name, None, None), expression=test)

    def input(self, head: _Head, default: Node | None, domain: Any) -> model.Input:
        every, optional = default == tree.Name("all"), default == tree.Name("optional")
        default = None if every or optional else default
        bounds = _domain(domain, head["unit"])
        expression = in_unit(default, head["unit"])
        return model.Input(**head, **bounds, expression=expression, every=every, optional=optional)

    def axis(self, head: _Head, domain: Any) -> model.Axis:
        return model.Axis(**_plain(head), **_domain(domain, head["unit"]))

    def range(self, whole: str | None, low: Node | None, dots: str, high: Node | None) -> Any:
        return model.Range(low, high, dots.startswith("<"), dots.endswith("<"), bool(whole))

    def choices(self, *choices: Any) -> Any:
        return choices

    def choice(self, *fields: Any) -> Any:
        return fields

    def spellings(self, *nodes: Node) -> tuple[str, ...]:
        return tuple(map(_key, nodes))

    def point(self, x: Node, y: Node) -> Node:
        return tree.Point(args=(x, y))

    def option(self, name: str, value: Node) -> dict[str, Node]:
        return {str(name): value}

    def repeat(self, name: str, first: Node, dots: str, last: Node) -> tuple[str, Node, Node]:
        if dots != "..":
            raise refusal("syntax", found=dots, text=dots, hint=phrase("form_part"))
        return str(name), first, last

    def part(self, kind: str, *items: Any) -> model.Part:
        *given, axes, condition = items
        args = tuple(item for item in given if isinstance(item, Node))
        options = {k: v for item in given if isinstance(item, dict) for k, v in item.items()}
        repeats = tuple(item for item in given if isinstance(item, tuple))
        return model.Part(str(kind), args, options, repeats, axes or (), condition)


def _plain(head: _Head) -> _Head:
    """Only an input has to be told that it is a text."""
    return {key: value for key, value in head.items() if key != "is_text"}


def _body(formula: Node, *clauses: Any) -> dict[str, Any]:
    """A definition's formula after its `with` and `gives`; without `gives` its own unit serves."""
    stated, gives, own = clauses
    tree.check_size(formula)
    if not (stated or gives):
        return {"expression": formula}
    return {
        "expression": in_stated_units(formula, stated or {}, _unit(gives) if gives else own),
        "doubts": doubts_of(formula, stated or {}, None if gives else own),
    }


def in_unit(node: Node | None, unit: Unit | None) -> Node | None:
    """A bare number in the declared unit; any other formula as it is."""
    number = tree.literal(node) if node else None
    return tree.Number(number.digits, number.unit or unit or PURE) if number else node


def _domain(domain: Any, unit: Unit | None) -> dict[str, Any]:
    if isinstance(domain, model.Range):
        low, high = in_unit(domain.low, unit), in_unit(domain.high, unit)
        return {"range": model.Range(low, high, domain.low_open, domain.high_open, domain.whole)}
    numeric = all(tree.literal(fields[0]) for fields in domain or ())
    return {"choices": tuple(_choice(numeric, unit or PURE, *fields) for fields in domain or ())}


def _choice(
    numeric: bool, unit: Unit, node: Node, label: str | None, others: tuple[str, ...], test: Node
) -> model.Choice:
    key = _key(node)
    value: str | float | bool = node.holds if isinstance(node, tree.Truth) else key
    if numeric and isinstance(number := in_unit(node, unit), tree.Number):
        if number.unit.dimension != unit.dimension:
            raise refusal("unit_mismatch", text=key, unit=number.unit, expected=unit)
        value = number.si
        key = f"{unit.from_si(value):.12g}"
    return model.Choice(value, key, (label or '""')[1:-1], others, test)


def _key(node: Node) -> str:
    if number := tree.literal(node):
        return f"{number.digits:f}"
    if isinstance(node, tree.Truth):
        return str(node.holds).lower()
    if isinstance(node, tree.Name | tree.Text):
        return node.name if isinstance(node, tree.Name) else node.text
    raise refusal("choice_is_formula")
