"""Checks every formula's dimensions and sorts once, in all branches, before any value exists."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from typing import Any

from calc.language import model, tree
from calc.language.constants import constant_value
from calc.language.linking import is_algebra
from calc.language.model import Definition, Kind, Method, choices_of
from calc.language.scales import Scales
from calc.language.signatures import BEAM_PARTS, BEAM_RESULTS, TRIGONOMETRIC
from calc.language.tables import Column
from calc.language.tree import Node
from calc.problems import Problems, located, nearest, refusal
from calc.units import PURE, Unit, parse_unit
from calc.units.choice import sensible_unit
from calc.wording import Phrase, phrase

NUMBER, TRUTH, BEAM = Kind(), Kind("truth"), Kind("beam")


class _AlreadyReportedError(Exception):
    """An operand's own definition is faulty."""


def check_kinds(method: Method, problems: Problems) -> None:
    checker, scales = KindChecker(method), Scales(method)

    def attempt(place: Any, action: Callable[[Any], object], subject: object) -> None:
        try:
            with problems.at(place):
                action(subject)
        except _AlreadyReportedError:
            pass

    for name in method.uses:
        for definition in method.definitions[name]:
            attempt(definition.place, checker.define, definition)
            attempt(definition.place, scales.add, definition)
    for condition in method.conditions:
        attempt(condition.place, checker.truth, condition.test)
        attempt(condition.place, scales.check, condition.test)


def kind_of_unit(unit: Unit) -> Kind:
    return Kind(dimension=unit.dimension, reading=bool(unit.offset))


def described(kind: Kind) -> Phrase:
    if kind.sort != "number":
        return phrase(f"sort_{kind.sort}")
    if kind.reading:
        return phrase("sort_reading")
    if not kind.dimension:
        return phrase("sort_pure")
    unit = sensible_unit(kind.dimension, size=1)
    return phrase("sort_quantity", unit=unit, dimension=kind.dimension)


def common(first: Kind, second: Kind) -> Kind:
    """The kind that two values share when they are compared or stand for each other."""
    if first.sort == second.sort == "text":
        known = first.choices is not None and second.choices is not None
        return Kind(
            "text", choices=(*(first.choices or ()), *(second.choices or ())) if known else None
        )
    if first.sort == second.sort and (first.zero or second.zero):
        other = second if first.zero else first
        if not other.reading:
            return other
    if replace(first, choices=None) != replace(second, choices=None):
        raise refusal("kinds_differ", first=described(first), second=described(second))
    return first if first == second else replace(first, choices=None)


class KindChecker:
    def __init__(self, method: Method) -> None:
        self.method = method
        self.unknowns: dict[str, Kind] = {}

    def define(self, definition: Definition) -> None:
        kind = replace(self._defined(definition), zero=False)
        earlier = self.method.kinds.get(definition.name, kind)
        self.method.kinds[definition.name] = common(earlier, kind)

    def of(self, node: Node) -> Kind:
        kind: Kind = getattr(self, f"_{type(node).__name__.lower()}")(node)
        return kind

    def truth(self, node: Node) -> Kind:
        if (kind := self.of(node)).sort != "truth":
            raise refusal("condition_expected", found=described(kind))
        return TRUTH

    def factor(self, node: Node) -> Kind:
        kind = self._amount(node)
        if kind.reading:
            raise refusal("reading_as_factor")
        return replace(kind, choices=None)

    def _amount(self, node: Node) -> Kind:
        if (kind := self.of(node)).sort != "number":
            raise refusal("number_expected", found=described(kind))
        return kind

    def _defined(self, definition: Definition) -> Kind:
        if isinstance(definition, model.Beam):
            return self._beam(definition)
        if isinstance(definition, model.Bounded):
            return self._bounded(definition)
        assert definition.expression
        if isinstance(definition, model.Check | model.Assumption):
            return self.truth(definition.expression)
        return _declared(definition, self.of(definition.expression))

    def _bounded(self, field: model.Bounded) -> Kind:
        kind = kind_of_unit(field.unit or PURE)
        if choices := choices_of(field, self.method.tables):
            sort = {str: "text", bool: "truth", float: "number"}[type(choices[0].value)]
            table = self.method.tables.get(field.table) if isinstance(field, model.Input) else None
            keys = None if table and table.catalogue else tuple(choice.key for choice in choices)
            found = (
                _kind_of_column(table.columns[table.keys[0]]) if table else replace(kind, sort=sort)
            )
            kind = replace(_declared(field, found), choices=keys)
            if kind.dimension and not field.unit:
                raise refusal("kinds_differ", first=described(NUMBER), second=described(kind))
        if field.expression:
            default = _declared(field, self.of(field.expression))
            if choices or field.unit is not None:
                common(kind, default)
            kind = kind if choices else replace(default, choices=None)
        for test in filter(None, (choice.condition for choice in choices)):
            self.truth(test)
        if field.range:
            ends = [end for end in (field.range.low, field.range.high) if end]
            reduce(common, map(self._amount, ends), kind)
            if isinstance(field, model.Axis) and (len(ends) < 2 or kind.dimension):
                raise refusal("bad_axis_range")
        return kind

    def _beam(self, beam: model.Beam) -> Kind:
        for part in beam.parts:
            with located(part.place):
                self._beam_part(part)
        kinds = [part.kind for part in beam.parts]
        if kinds.count("length") != 1 or kinds.count("stiffness") > 1:
            raise refusal("beam_length")
        return BEAM

    def _beam_part(self, part: model.Part) -> None:
        if part.kind not in BEAM_PARTS:
            raise refusal("unknown_part", name=part.kind, known=", ".join(BEAM_PARTS))
        units = next((u for u in BEAM_PARTS[part.kind] if len(u) == len(part.args)), None)
        single = part.kind in ("length", "stiffness")
        if (
            units is None
            or part.options
            or (single and (part.repeats or part.axes or part.condition))
        ):
            raise refusal(
                "argument_count", name=part.kind, count=len(part.args) + len(part.options)
            )
        self.check_clauses(part)
        for unit, arg in zip(units, part.args, strict=True):
            common(kind_of_unit(parse_unit(unit)), self.factor(arg))

    def check_clauses(self, part: model.Part) -> None:
        self._axes(part.axes)
        for name, *ends in part.repeats:
            self.unknowns[name] = reduce(common, map(self.factor, ends), NUMBER)
        if part.condition:
            self.truth(part.condition)

    def _number(self, node: tree.Number) -> Kind:
        return replace(kind_of_unit(node.unit), zero=not node.digits and not node.unit)

    def _text(self, node: tree.Text) -> Kind:
        return Kind("text", choices=(node.text,))

    def _truth(self, _node: Node) -> Kind:
        return TRUTH

    def _pi(self, _node: Node) -> Kind:
        return NUMBER

    def _point(self, _node: Node) -> Kind:
        raise refusal("number_expected", found="(x, y)")

    def _unknown(self, node: tree.Unknown) -> Kind:
        return self.unknowns[node.name]

    def _name(self, node: tree.Name | tree.Search) -> Kind:
        if node.name not in self.method.definitions:
            raise refusal(
                "unknown_name", name=node.name, hint=nearest(node.name, self.method.definitions)
            )
        if node.name not in self.method.kinds:
            raise _AlreadyReportedError
        if self.method.kinds[node.name] == BEAM:
            raise refusal("number_expected", found=described(BEAM))
        return self.method.kinds[node.name]

    def _given(self, node: tree.Given) -> Kind:
        if node.name not in self.method.inputs:
            raise refusal(
                "unknown_input", name=node.name, hint=nearest(node.name, self.method.inputs)
            )
        return TRUTH

    def _negation(self, node: Node) -> Kind:
        return self.factor(node.args[0])

    def _sum(self, node: tree.Sum) -> Kind:
        terms = [replace(self._amount(arg), choices=None) for arg in node.args]
        signs = [1 if operator == "+" else -1 for operator in "+" + node.operators]
        readings = sum(sign for sign, term in zip(signs, terms, strict=True) if term.reading)
        kind = reduce(common, (replace(term, reading=False) for term in terms))
        if readings not in (0, 1):
            raise refusal("readings_added")
        return replace(kind, reading=bool(readings))

    def _product(self, node: tree.Product) -> Kind:
        dimension = self.factor(node.args[0]).dimension
        for operator, arg in node.signed():
            if other := self.factor(arg).dimension:
                dimension = dimension * other if operator == "*" else dimension / other
        return Kind(dimension=dimension)

    def _power(self, node: Node) -> Kind:
        base, exponent = map(self.factor, node.args)
        common(NUMBER, exponent)
        if not base.dimension:
            return NUMBER
        power = constant_value(node.args[1], self.method)
        if power is None or abs(power) > 100:
            raise refusal("variable_power")
        return Kind(dimension=base.dimension ** Fraction(power).limit_denominator(10**6))

    def _comparison(self, node: tree.Comparison) -> Kind:
        if node.operator not in ("==", "!="):
            common(*map(self._amount, node.args))
            return TRUTH
        kinds = [self.of(arg) for arg in node.args]
        for side, other in zip(node.args, reversed(kinds), strict=True):
            is_key = isinstance(side, tree.Text) or not (
                other.dimension or getattr(side, "unit", None)
            )
            if isinstance(side, tree.Text | tree.Number) and is_key and other.choices is not None:
                return _chosen(side, other.choices)
        common(*kinds)
        return TRUTH

    def _logic(self, node: Node) -> Kind:
        for arg in node.args:
            self.truth(arg)
        return TRUTH

    def _call(self, node: tree.Call) -> Kind:
        name, args = node.function, node.args
        if is_algebra(node):
            raise refusal("algebra_misplaced", name=name)
        if name == "given":
            self.of(args[0])
            return TRUTH
        if name == "if":
            for test in args[:-1:2]:
                self.truth(test)
            return reduce(common, map(self.of, (*args[1::2], args[-1])))
        if name in ("min", "max"):
            return replace(reduce(common, map(self._amount, args)), choices=None)
        kind = self.factor(args[0])
        if name in ("abs", "sqrt"):
            return kind if name == "abs" else Kind(dimension=kind.dimension ** Fraction(1, 2))
        if kind.dimension:
            raise refusal("pure_expected", name=name, found=described(kind))
        if name in TRIGONOMETRIC and (bare := tree.literal(args[0])) and not bare.unit:
            raise refusal("bare_angle", name=name, number=bare.digits)
        return NUMBER

    def _axes(self, names: tuple[str, ...]) -> None:
        for name in names:
            self._name(tree.Name(name))
            if not isinstance(self.method.first(name), model.Axis):
                raise refusal("not_an_axis", name=name)

    def _over(self, node: tree.Over) -> Kind:
        self._axes(node.axes)
        if node.function in ("any", "every"):
            return self.truth(node.args[0])
        if node.function in ("at", "governing"):
            (self.truth if node.function == "at" else self._amount)(node.args[1])
            return self.of(node.args[0])
        check = self.factor if node.function == "sum" else self._amount
        return replace(check(node.args[0]), choices=None)

    def _lookup(self, node: tree.Lookup) -> Kind:
        table = self.method.tables[node.table]
        if node.column not in table.columns:
            hint = nearest(node.column, table.columns)
            raise refusal("no_column", table=table.name, name=node.column, hint=hint)
        if len(node.args) != len(table.keys):
            raise refusal("lookup_keys", table=table.name, keys=", ".join(table.keys))
        for key, arg in zip(table.keys, node.args, strict=True):
            common(_kind_of_column(table.columns[key]), self.of(arg))
        kind = _kind_of_column(table.columns[node.column])
        if table.interpolated and kind.sort != "number":
            raise refusal("number_expected", found=described(kind))
        return kind

    def _beamresult(self, node: tree.BeamResult) -> Kind:
        if node.result not in BEAM_RESULTS:
            raise refusal("unknown_part", name=node.result, known=", ".join(BEAM_RESULTS))
        unit, *wanted = (kind_of_unit(parse_unit(text)) for text in BEAM_RESULTS[node.result])
        if len(wanted) != len(node.args):
            raise refusal("argument_count", name=f"{node.beam}.{node.result}", count=len(node.args))
        for kind, arg in zip(wanted, node.args, strict=True):
            common(kind, self.factor(arg))
        for beam in self.method.definitions[node.beam]:
            assert isinstance(beam, model.Beam)
            if node.result[0] == "f" and all(part.kind != "stiffness" for part in beam.parts):
                raise refusal("beam_stiffness", name=node.beam)
        return unit

    def _search(self, node: tree.Search) -> Kind:
        if node.condition:
            self.truth(node.condition)
        tested = self.method.upstream(
            *(n for n in tree.names_in(replace(node, args=())) if n in self.method.uses)
        )
        if node.name in self.method.definitions and node.name not in tested:
            raise refusal("search_without_effect", name=node.name)
        return replace(reduce(common, map(self.factor, node.args), self._name(node)), choices=None)

    def _root(self, node: tree.Root | tree.Solutions) -> Kind:
        kind = self.unknowns[node.name] = reduce(common, map(self._amount, node.args[2:]))
        common(*map(self._amount, node.args[:2]))
        return replace(kind, choices=None)

    _solutions = _root

    def _integral(self, node: tree.Integral) -> Kind:
        self.unknowns[node.name] = reduce(common, map(self.factor, node.args[2:]))
        dimension = self.factor(node.args[1]).dimension * self.unknowns[node.name].dimension
        return common(Kind(dimension=dimension), self.factor(node.args[0]))


def _declared(definition: Definition, kind: Kind) -> Kind:
    unit = definition.unit
    if unit is None:
        return kind
    if kind.sort != "number" or (unit.dimension != kind.dimension and not kind.zero):
        raise refusal("wrong_unit", name=definition.name, unit=unit, found=described(kind))
    reading = kind.reading and bool(unit.offset)
    if (
        unit.offset
        and not reading
        and definition.expression
        and not isinstance(definition, model.Input)
    ):
        definition.unit = parse_unit("delta_degC")
    elif (unit.offset and not reading) or (kind.reading and str(unit) != "K" and not reading):
        raise refusal("wrong_unit", name=definition.name, unit=unit, found=described(kind))
    return Kind(dimension=unit.dimension, reading=reading, choices=kind.choices)


def _chosen(side: tree.Text | tree.Number, choices: tuple[str, ...]) -> Kind:
    """A misspelt choice would make its branch false in every case."""
    key = side.text if isinstance(side, tree.Text) else f"{side.digits.normalize():f}"
    if key not in choices and (isinstance(side, tree.Text) or f"{side.digits:f}" not in choices):
        raise refusal("unknown_choice", text=key, known=", ".join(dict.fromkeys(choices)), hint="")
    return TRUTH


def _kind_of_column(column: Column) -> Kind:
    return kind_of_unit(column.unit) if column.sort == "number" else Kind(column.sort)
