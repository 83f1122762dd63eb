"""Derives a rearranged formula with SymPy, so that nobody retypes it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sympy

from calc.language import tree
from calc.language.analysis.symbolic import NoClosedFormError, Translator
from calc.language.model import Check, Definition, Formula, Input, Method
from calc.language.tree import Node, check_size
from calc.limits import within
from calc.problems import refusal

# Counted in calls, not seconds, so that a method builds or not on every machine alike.
_CALL_BUDGET = 4_000_000


class _BudgetSpent(BaseException):
    """Not an `Exception`, which SymPy would catch and go on."""


def rearranged(definition: Definition, method: Method) -> Node:
    """The definition's formula with `solve`, `diff` and `integrate` worked out."""
    assert definition.expression
    result = _Algebra(definition, method).derived(definition.expression)
    check_size(result)
    return result


class _Algebra:
    def __init__(self, definition: Definition, method: Method) -> None:
        self.definition = definition
        self.method = method
        self.opening = [definition.name]
        self.opened_names: dict[tuple[str, str], Node] = {}

    def derived(self, node: Node) -> Node:
        return tree.rewritten(node, self._operation)

    def _operation(self, node: Node) -> Node:
        if not tree.is_algebra(node):
            return node
        assert isinstance(node, tree.Call)
        subject, variable, *ends = node.args
        if not isinstance(variable, tree.Name):
            raise refusal("name_expected", name=node.function)
        opened = self._opened(subject, variable.name)
        unknown = tree.Unknown(variable.name)
        if node.function == "solve":
            return _solved(opened, unknown, ends)
        try:
            if node.function == "diff":
                return self._derivative(opened, unknown)
            return _integral(opened, unknown, ends)
        except NoClosedFormError:
            if node.function == "integrate":
                return tree.Quadrature(unknown.name, node.subject or subject, args=(opened, *ends))
            raise refusal("no_closed_form", name=node.function) from None

    def _derivative(self, subject: Node, unknown: tree.Unknown) -> Node:
        name = self.method.known(unknown.name)
        translator = Translator(unknown)
        with _bounded():
            derivative = translator.node(sympy.diff(translator.expression(subject), translator.x))
        return tree.rewritten(derivative, lambda n: tree.Name(name) if n == unknown else n)

    def _opened(self, node: Node, variable: str) -> Node:
        """The formula with every name that depends on the variable replaced by its own formula."""

        def rule(inner: Node) -> Node:
            if isinstance(inner, tree.Name):
                return self._opened_name(inner, variable)
            if isinstance(inner, tree.BeamResult | tree.Search):
                self._refuse_dependent(tree.names_in(inner), variable)
            return inner

        opened = tree.rewritten(node, rule)
        check_size(opened)
        return opened

    def _opened_name(self, node: tree.Name, variable: str) -> Node:
        name = node.name
        if name == variable:
            return tree.Unknown(name)
        if not self._depends(name, variable):
            return node
        if name in self.opening:
            raise refusal("cycle", names=" → ".join([*self.opening, name]))
        if (name, variable) not in self.opened_names:
            within("brackets", len(self.opening) * 2)
            self.opening.append(name)
            formula = self.derived(self._formula(name, variable))
            self.opened_names[name, variable] = self._opened(formula, variable)
            self.opening.pop()
        return self.opened_names[name, variable]

    def _formula(self, name: str, variable: str) -> Node:
        here = [condition.test for condition in self.definition.conditions]
        found = self.method.definitions[name]
        found = [d for d in found if len(found) == 1 or all(c.test in here for c in d.conditions)]
        if len(found) != 1 or not isinstance(found[0], Formula | Check):
            raise refusal("cannot_rearrange", name=name, variable=variable)
        formula = found[0].written or found[0].expression
        assert formula
        return formula

    def _refuse_dependent(self, names: list[str], variable: str) -> None:
        for name in names:
            if name == variable or self._depends(name, variable):
                raise refusal("cannot_rearrange", name=name, variable=variable)

    def _depends(self, name: str, variable: str) -> bool:
        seen, stack = {name}, [name]
        while stack:
            found = self.method.definitions.get(stack.pop(), [])
            # An input's range limits its value but doesn't change it.
            own = [([d.expression] if isinstance(d, Input) else d.formulas()) for d in found]
            tests = [c.test for d in found for c in d.conditions if len(found) > 1]
            formulas = (tree.rewritten(f, _with_own_variable) for fs in own for f in fs if f)
            fresh = set(tree.names_in(*formulas, *tests)) - seen
            if variable in fresh:
                return True
            seen |= fresh
            stack += fresh
        return False


def _with_own_variable(node: Node) -> Node:
    """An integral's variable is its own, and no value that it depends on."""
    if isinstance(node, tree.Call) and node.function == "integrate":
        own = {name: tree.Unknown(name) for name in tree.names_in(node.args[1])}
        return tree.with_args(
            node, (*(tree.substituted(arg, own) for arg in node.args[:2]), *node.args[2:])
        )
    return node


def _solved(equation: Node, unknown: tree.Unknown, ends: list[Node]) -> Node:
    if not isinstance(equation, tree.Comparison) or equation.operator == "!=":
        raise refusal("equation_expected")
    if unknown not in tree.walk(equation):
        raise refusal("no_unknown", name=unknown.name)
    try:
        roots = _closed_forms(equation, unknown)
    except NoClosedFormError:
        if not ends:
            raise refusal("root_needs_range", name=unknown.name) from None
        return tree.Root(unknown.name, args=(*equation.args, *ends))
    return tree.Solutions(unknown.name, len(roots), args=(*equation.args, *roots, *ends))


def _closed_forms(equation: Node, unknown: tree.Unknown) -> list[Node]:
    translator = Translator(unknown)
    with _bounded():
        left, right = map(translator.expression, equation.args)
        if not _has_all_roots_in_closed_form(left - right, translator.x):
            raise NoClosedFormError
        roots = sympy.solve(left - right, translator.x, check=False, simplify=False)
        real = [root for root in roots if not root.has(sympy.I)]
        if not real:
            raise NoClosedFormError
        return [translator.node(_tidiest(root)) for root in real]


def _has_all_roots_in_closed_form(residual: Any, x: Any) -> bool:
    """SymPy gives a periodic function's first roots alone, and a cubic's through complex numbers."""
    if residual.has(sympy.sin, sympy.cos, sympy.tan, sympy.cot, sympy.Abs):
        return False
    polynomial = sympy.together(residual).as_numer_denom()[0].as_poly(x)
    if polynomial is None:
        return bool(residual.count(x) == 1)
    return bool(polynomial.degree() <= 2 or len(polynomial.terms()) <= 2)


def _tidiest(expression: Any) -> Any:
    forms = (expression, sympy.factor_terms(expression), sympy.factor(expression))
    return min(forms, key=sympy.count_ops)


def _integral(integrand: Node, unknown: tree.Unknown, ends: list[Node]) -> Node:
    translator = Translator(unknown)
    with _bounded():
        low, high = map(translator.expression, ends)
        primitive = sympy.integrate(translator.expression(integrand), translator.x, conds="none")
        difference = primitive.subs(translator.x, high) - primitive.subs(translator.x, low)
        # ln(b) - ln(a) has no meaning for lengths, and ln(b / a) has.
        closed = translator.node(
            _tidiest(sympy.logcombine(sympy.factor_terms(difference), force=True))
        )
    return tree.Integral(unknown.name, args=(closed, integrand, *ends))


@contextmanager
def _bounded() -> Iterator[None]:
    calls = 0

    def count(*_event: object) -> None:
        nonlocal calls
        calls += 1
        if calls > _CALL_BUDGET:
            raise _BudgetSpent

    previous = sys.gettrace()
    sys.settrace(count)
    try:
        yield
    except (
        _BudgetSpent,
        NotImplementedError,
        RecursionError,
        ValueError,
        TypeError,
        sympy.PolynomialError,
    ):
        raise NoClosedFormError from None
    finally:
        sys.settrace(previous)
