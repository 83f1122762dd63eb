"""Finds the kind of a formula, and refuses one whose dimensions or sorts don't agree."""

from dataclasses import replace
from fractions import Fraction
from functools import reduce

from calc.language import model, tree
from calc.language.analysis.constants import constant_value
from calc.language.analysis.kinds import (
    BEAM,
    NUMBER,
    TRUTH,
    common,
    described,
    kind_of_column,
    kind_of_sum,
    kind_of_unit,
    typed_in_kelvins,
)
from calc.language.functions import FUNCTIONS
from calc.language.model import Kind, Method
from calc.language.signatures import BEAM_RESULTS, NEED_STIFFNESS
from calc.language.tree import Node
from calc.problems import nearest, refusal
from calc.units import parse_unit


class AlreadyReportedError(Exception):
    """An operand's own definition is faulty."""


class Inference:
    """Finds the kinds of formulas, from those of the names in them."""

    def __init__(self, method: Method) -> None:
        self.method = method
        self.unknowns: dict[str, Kind] = {}

    def of(self, node: Node) -> Kind:
        """The formula's kind."""
        kind: Kind = getattr(self, f"_kind_of_{type(node).__name__}")(node)
        return kind

    def truth(self, node: Node) -> Kind:
        """The same, for what must be a condition."""
        if (kind := self.of(node)).sort != "truth":
            raise refusal("condition_expected", found=described(kind))
        return TRUTH

    def factor(self, node: Node) -> Kind:
        """The same, for what must be a number that can be multiplied."""
        kind = self.amount(node)
        if kind.reading:
            raise refusal("reading_as_factor")
        return _unlisted(kind)

    def amount(self, node: Node) -> Kind:
        """The same, for what must be a number or a temperature."""
        if (kind := self.of(node)).sort != "number":
            raise refusal("number_expected", found=described(kind))
        return kind

    def check_clauses(self, part: model.Part) -> None:
        """Checks a part's `for`, `over` and `when`."""
        self._axes(part.axes)
        for name, *ends in part.repeats:
            self.unknowns[name] = reduce(common, map(self.factor, ends), NUMBER)
        if part.condition:
            self.truth(part.condition)

    def _kind_of_Number(self, node: tree.Number) -> Kind:
        if not node.unit:
            return NUMBER if node.digits else Kind(zero=True)
        return replace(kind_of_unit(node.unit), absolute=typed_in_kelvins(node.unit, node))

    def _kind_of_Text(self, node: tree.Text) -> Kind:
        return Kind("text", choices=(node.text,))

    def _kind_of_Truth(self, _node: Node) -> Kind:
        return TRUTH

    def _kind_of_Pi(self, _node: Node) -> Kind:
        return NUMBER

    def _kind_of_Point(self, _node: Node) -> Kind:
        raise refusal("number_expected", found="(x, y)")

    def _kind_of_Unknown(self, node: tree.Unknown) -> Kind:
        return self.unknowns[node.name]

    def _kind_of_Name(self, node: tree.Name | tree.Search) -> Kind:
        kind = self.method.kinds.get(self.method.known(node.name))
        if kind is None:
            raise AlreadyReportedError
        if kind.sort == BEAM.sort:
            raise refusal("number_expected", found=described(BEAM))
        return kind

    def _kind_of_Given(self, node: tree.Given) -> Kind:
        if node.name not in (*self.method.inputs, *self.method.rows, *self.method.row_columns):
            raise refusal(
                "unknown_input", name=node.name, hint=nearest(node.name, self.method.inputs)
            )
        return TRUTH

    def _kind_of_Negation(self, node: Node) -> Kind:
        return replace(self.factor(node.args[0]), absolute="")

    def _kind_of_Sum(self, node: tree.Sum) -> Kind:
        terms = [self.amount(arg) for arg in node.args]
        kind = reduce(common, (Kind(dimension=term.dimension, zero=term.zero) for term in terms))
        return (
            kind_of_sum(node, terms, kind) if any(t.reading or t.absolute for t in terms) else kind
        )

    def _kind_of_Product(self, node: tree.Product) -> Kind:
        dimension = self.factor(node.args[0]).dimension
        for operator, arg in node.signed():
            if other := self.factor(arg).dimension:
                dimension = dimension * other if operator == "*" else dimension / other
        return Kind(dimension=dimension)

    def _kind_of_Power(self, node: Node) -> Kind:
        base, exponent = map(self.factor, node.args)
        common(NUMBER, exponent)
        if not base.dimension:
            return NUMBER
        power = constant_value(node.args[1], self.method)
        if power is None or abs(power) > 100:
            raise refusal("variable_power")
        return Kind(dimension=base.dimension ** Fraction(power).limit_denominator(10**6))

    def _kind_of_Comparison(self, node: tree.Comparison) -> Kind:
        if node.operator not in ("==", "!="):
            common(*map(self.amount, node.args))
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

    def _kind_of_Logic(self, node: Node) -> Kind:
        for arg in node.args:
            self.truth(arg)
        return TRUTH

    def _kind_of_Call(self, node: tree.Call) -> Kind:
        name, args = node.function, node.args
        if tree.is_algebra(node):
            raise refusal("algebra_misplaced", name=name)
        if name == "given":
            self.of(args[0])
            return TRUTH
        if name == "if":
            for test in args[:-1:2]:
                self.truth(test)
            return reduce(common, map(self.of, (*args[1::2], args[-1])))
        function = FUNCTIONS[name]
        if function.role == "picks" and args[1:]:
            return _unlisted(reduce(common, map(self.amount, args)))
        kind = reduce(common, map(self.factor, args))
        if function.power is not None:
            return (
                _unlisted(kind)
                if function.power == 1
                else Kind(dimension=kind.dimension ** Fraction(function.power))
            )
        if kind.dimension:
            raise refusal("pure_expected", name=name, found=described(kind))
        if function.role == "takes angle" and (bare := tree.literal(args[0])) and not bare.unit:
            raise refusal("bare_angle", name=name, number=bare.digits)
        return NUMBER

    def _axes(self, names: tuple[str, ...]) -> None:
        for name in names:
            self._kind_of_Name(tree.Name(name))
            if not isinstance(self.method.first(name), model.Axis):
                raise refusal("not_an_axis", name=name)

    def _kind_of_Over(self, node: tree.Over) -> Kind:
        self._axes(node.axes)
        name, value = node.function, node.args[0]
        if node.condition:
            self.truth(node.condition)
        if name in ("any", "every"):
            return self.truth(value)
        if name in ("at", "governing"):
            (self.truth if name == "at" else self.amount)(node.args[1])
        if name in ("at", "governing", "next", "previous"):
            return reduce(common, map(self.of, node.args[: 2 if name == "previous" else 1]))
        kind = _unlisted(self.factor(value) if name in ("sum", "cumsum") else self.amount(value))
        return Kind(dimension=kind.dimension) if name == "stdev" else kind

    def _kind_of_Pick(self, node: tree.Pick) -> Kind:
        self._axes(node.each)
        return _unlisted(reduce(common, map(self.factor, node.args))) if node.args else NUMBER

    def _kind_of_Lookup(self, node: tree.Lookup) -> Kind:
        table = self.method.tables[node.table]
        if node.column not in table.columns:
            hint = nearest(node.column, table.columns)
            raise refusal("no_column", table=table.name, name=node.column, hint=hint)
        if len(node.args) != len(table.keys):
            raise refusal("lookup_keys", table=table.name, keys=", ".join(table.keys))
        for key, arg in zip(table.keys, node.args, strict=True):
            common(kind_of_column(table.columns[key]), self.of(arg))
        kind = kind_of_column(table.columns[node.column])
        if table.interpolated and kind.sort != "number":
            raise refusal("number_expected", found=described(kind))
        return kind

    def _kind_of_BeamResult(self, node: tree.BeamResult) -> Kind:
        if node.result not in BEAM_RESULTS:
            raise refusal("unknown_part", name=node.result, known=", ".join(BEAM_RESULTS))
        unit, *wanted = (kind_of_unit(parse_unit(text)) for text in BEAM_RESULTS[node.result])
        if len(wanted) != len(node.args):
            raise refusal("argument_count", name=f"{node.beam}.{node.result}", count=len(node.args))
        for kind, arg in zip(wanted, node.args, strict=True):
            common(kind, self.factor(arg))
        for beam in self.method.definitions[node.beam]:
            assert isinstance(beam, model.Beam)
            if node.result in NEED_STIFFNESS and all(
                part.kind != "stiffness" for part in beam.parts
            ):
                raise refusal("beam_stiffness", name=node.beam)
        return unit

    def _kind_of_Search(self, node: tree.Search) -> Kind:
        if node.condition:
            self.truth(node.condition)
        read = tree.names_in(replace(node, args=()))
        tested = self.method.upstream(*filter(self.method.uses.__contains__, read))
        if node.name in self.method.definitions and node.name not in tested:
            raise refusal("search_without_effect", name=node.name)
        return _unlisted(reduce(common, map(self.factor, node.args), self._kind_of_Name(node)))

    def _kind_of_Root(self, node: tree.Root | tree.Solutions) -> Kind:
        kind = self.unknowns[node.name] = reduce(common, map(self.amount, node.args[2:]))
        common(*map(self.amount, node.args[:2]))
        return _unlisted(kind)

    _kind_of_Solutions = _kind_of_Root

    def _kind_of_Integral(self, node: tree.Integral) -> Kind:
        self.unknowns[node.name] = reduce(common, map(self.factor, node.args[2:]))
        dimension = self.factor(node.args[1]).dimension * self.unknowns[node.name].dimension
        return common(Kind(dimension=dimension), self.factor(node.args[0]))

    def _kind_of_Quadrature(self, node: tree.Quadrature) -> Kind:
        variable = self.unknowns[node.name] = reduce(common, map(self.factor, node.args[1:]))
        return Kind(dimension=self.factor(node.args[0]).dimension * variable.dimension)


def _unlisted(kind: Kind) -> Kind:
    """What is computed from a choice is no longer one of a list."""
    return kind if kind.choices is None else replace(kind, choices=None)


def _chosen(side: tree.Text | tree.Number, choices: tuple[str, ...]) -> Kind:
    """A misspelt choice would make its branch false in every case."""
    key = side.text if isinstance(side, tree.Text) else f"{side.digits.normalize():f}"
    if key not in choices and (isinstance(side, tree.Text) or f"{side.digits:f}" not in choices):
        raise refusal("unknown_choice", text=key, known=", ".join(dict.fromkeys(choices)), hint="")
    return TRUTH
