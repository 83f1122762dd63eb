"""Ties names to their definitions, and expands functions and algebra."""

import re
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import chain

from calc.language import model, tree
from calc.language.analysis.ordering import names_used, order
from calc.language.functions import ALONG_ONE_AXIS, FORMS, FUNCTIONS, OVER_AXES, RESERVED, role_of
from calc.language.model import Definition, Method, choices_of
from calc.language.signatures import CURVE_PARAMETER
from calc.language.syntax.building import in_unit
from calc.language.tree import Node, check_size
from calc.limits import within
from calc.problems import Problems, nearest, refusal
from calc.wording import phrase


def link(method: Method, problems: Problems) -> None:
    """Gathers the definitions by name, resolves their calls, and orders them."""
    if any(block.opens for block in method.blocks):
        problems.stop()  # or each parameter that wasn't bound would be reported as defined twice
    _collect(method, problems)
    problems.stop()
    linker = _Linker(method)
    for condition in method.conditions:
        with problems.at(condition.place):
            condition.test = linker.linked(condition.test)
    for block in method.blocks:
        for index, part in enumerate(block.parts):
            with problems.at(part.place):
                block.parts[index] = linker.linked_part(part)
        for definition in block.definitions:
            with problems.at(definition.place):
                linker.link_definition(definition, block)
    problems.stop()
    _rearrange(method, problems)
    order(method)


def link_added(formula: model.Formula, method: Method) -> None:
    """Links one more formula, which nothing else uses, into a method that is linked already."""
    assert formula.expression
    formula.expression = _Linker(method).linked(formula.expression)
    method.definitions[formula.name] = [formula]
    method.uses[formula.name] = names_used([formula], method)


def _collect(method: Method, problems: Problems) -> None:
    for definition in chain.from_iterable(b.definitions for b in method.blocks if not b.opens):
        if isinstance(definition, model.Assumption):
            definition.name = f"assumption {len(method.definitions)}"
        name = definition.name
        earlier = method.definitions.get(name, [])
        rivals = [other for other in earlier if not other.may_exclude(definition)]
        rivals += [method.functions[name]] if name in method.functions else []
        if rivals or (earlier and isinstance(definition, model.Function)):
            first = (rivals or earlier)[0].place
            problems.add("defined_twice", definition.place, name=name, first=first)
        elif not isinstance(definition, model.Function):
            method.definitions.setdefault(name, []).append(definition)
        elif name in RESERVED.split():
            problems.add("reserved_name", definition.place, name=name)
        else:
            method.functions[name] = definition


class _Linker:
    def __init__(self, method: Method) -> None:
        self.method = method
        self.expanding: list[str] = []
        self.bodies: dict[str, Node] = {}

    def linked(self, node: Node) -> Node:
        node = tree.rewritten(tree.rewritten(node, self._with_subject), self._resolved)
        check_size(node)
        return node

    def _with_subject(self, node: Node) -> Node:
        """An integral prints σ(ε), not the whole body of σ. Inside a function it has no such names."""

        def unexpanded(inner: Node) -> Node:
            is_own = isinstance(inner, tree.Call) and inner.function in self.method.functions
            return inner if is_own else self._resolved(inner)

        if isinstance(node, tree.Call) and node.function == "integrate" and not self.expanding:
            return replace(node, subject=tree.rewritten(node.args[0], unexpanded))
        return node

    def link_definition(self, definition: Definition, block: model.Block) -> None:
        if isinstance(definition, model.Function):
            self._body(definition)
            return
        if isinstance(definition, model.Input):
            self._link_choices(definition)
            self._link_pick(definition)
        if isinstance(definition, model.Bounded):
            self._link_bounds(definition)
        if isinstance(definition, model.Beam):
            definition.parts = tuple(block.parts)
        if definition.expression:
            definition.expression = self.linked(definition.expression)

    def linked_part(self, part: model.Part) -> model.Part:
        counters = [name for name, _, _ in part.repeats]
        counters += [CURVE_PARAMETER] if part.kind == "curve" else []
        unknowns = {name: tree.Unknown(name) for name in counters}
        return part.rewritten(lambda node: self.linked(tree.substituted(node, unknowns)))

    def _link_pick(self, field: model.Input) -> None:
        """`pick` is a word of the language only as a default, and only if the method has no such name."""
        default, method = field.expression, self.method
        is_word = default == tree.Name("pick") and "pick" not in method.definitions
        is_call = isinstance(default, tree.Call) and default.function == "pick"
        if not (default and (is_word or (is_call and "pick" not in method.functions))):
            if field.picked_by or field.picked_each:
                raise refusal("pick_options_alone")
            return
        if type(field) is not model.Input:
            raise refusal("bad_row_column", name=field.name)
        if len(default.args) != 3 and not (is_word and (field.choices or field.table)):
            raise refusal("bad_pick")
        args = tuple(in_unit(arg, field.unit) or arg for arg in default.args)
        field.expression = tree.Pick(field.name, field.picked_by, field.picked_each, args=args)

    def _link_choices(self, field: model.Input) -> None:
        if len(field.choices) == 1 and field.choices[0].key in self.method.tables:
            field.table, field.choices = field.choices[0].key, ()
        if isinstance(field.expression, tree.Truth) and not field.choices:
            field.choices = (model.Choice(True, "true"), model.Choice(False, "false"))
        choices = choices_of(field, self.method.tables)
        if field.every and not choices:
            raise refusal("all_without_choices", name=field.name)
        if any(choice.condition for choice in choices):
            raise refusal("condition_on_choice")
        texts = {choice.value for choice in choices if isinstance(choice.value, str)}
        numbers = {choice.key for choice in choices if re.fullmatch(r"\d+(\.\d+)?", choice.key)}
        default = field.expression
        if texts and isinstance(default, tree.Number):
            field.expression = tree.Text(f"{default.digits:f}")
        elif isinstance(default, tree.Text) and not texts and default.text in numbers:
            field.expression = in_unit(tree.Number(Decimal(default.text)), field.unit)
        elif isinstance(default, tree.Name) and (word := default.name.rpartition(".")[2]) in texts:
            field.expression = tree.Text(word)

    def _link_bounds(self, field: model.Bounded) -> None:
        field.rewrite_bounds(self.linked)
        keys = [choice.key for choice in field.choices]
        if repeated := next((key for key in keys if keys.count(key) > 1), None):
            raise refusal("repeated_choice", name=repeated)

    def _resolved(self, node: Node) -> Node:
        if isinstance(node, tree.Call):
            return self._call(node)
        if isinstance(node, tree.Over) and node.function != "at":
            _expect(node.function, len(node.operands), OVER_AXES.get(node.function), OVER_AXES)
            if node.function in ALONG_ONE_AXIS and node.axes[1:]:
                raise refusal("one_axis", name=node.function)
        if isinstance(node, tree.Lookup) and node.table not in self.method.tables:
            if (path := f"{node.table}.{node.column}") in self.method.functions:
                return self._call(tree.Call(path, args=node.args))
            if not node.args and any(
                name.startswith(f"{node.table}.") for name in self.method.definitions
            ):
                return tree.Name(self.method.known(path))
            if not isinstance(self.method.definitions.get(node.table, [None])[0], model.Beam):
                known = [*self.method.tables, *self.method.named(model.Beam)]
                raise refusal("unknown_table", name=node.table, hint=nearest(node.table, known))
            return tree.BeamResult(node.table, node.column, args=node.args)
        return node

    def _call(self, call: tree.Call) -> Node:
        name, args = call.function, call.args
        if function := self.method.functions.get(name):
            _expect(name, len(args), len(function.parameters), {})
            values = dict(zip(function.parameters, args, strict=True))
            expanded = tree.rewritten(self._body(function), partial(_argument, values))
            check_size(expanded)
            return expanded
        if name in ("count", "count when"):
            tests = args[-1:] if name != "count" else ()
            axes = tuple(_name(arg, "count") for arg in args[: len(args) - len(tests)])
            return tree.Over("count", axes, bool(tests), args=(tree.Number(Decimal(1)), *tests))
        if role_of(name) == "rounds" and len(args) == 2:  # to a step
            steps = tree.Call(name, args=(tree.Product("/", args=args),))
            return tree.Product("*", args=(steps, args[1]))
        counts = FUNCTIONS[name].counts if name in FUNCTIONS else FORMS.get(name)
        if counts is None:
            # The nearest spelling is another function: cos for cot, sin for sinh.
            known = ", ".join([*self.method.functions, *FUNCTIONS, *FORMS])
            raise refusal("unknown_function", name=name, hint=phrase("known_are", known=known))
        if len(args) not in counts:
            raise refusal("argument_count", name=name, count=len(args))
        if name == "given" and not isinstance(args[0], tree.Lookup):
            return self._given(_name(args[0], name))
        if name == "search":
            return tree.Search(_name(args[0], name), args[4] if args[4:] else None, args=args[1:4])
        if name == "at":
            if not (isinstance(args[1], tree.Comparison) and args[1].operator == "=="):
                raise refusal("bad_at")
            return tree.Over("at", (_name(args[1].args[0], name),), args=args)
        return call

    def _given(self, name: str) -> Node:
        """A chapter's parameter is given if its use binds it, to what is given itself."""
        found = self.method.definitions.get(name, [None])[0]
        if not isinstance(found, model.Parameter):
            return tree.Given(name)
        other = found.expression.name if isinstance(found.expression, tree.Name) else ""
        is_passed_on = other != name and other in self.method.definitions
        may_lack = is_passed_on and any(
            f.optional or isinstance(f, model.Parameter) for f in self.method.fields(other)
        )
        return self._given(other) if found.is_bound and may_lack else tree.Truth(found.is_bound)

    def _body(self, function: model.Function) -> Node:
        name = function.name
        if name in self.expanding:
            raise refusal("cycle", function.place, names=" → ".join([*self.expanding, name]))
        if name not in self.bodies:
            assert function.expression
            within("brackets", len(self.expanding))
            self.expanding.append(name)
            # Parameters get names that no formula can spell, so nested functions can't capture them.
            hidden = {p: tree.Name(f"{p} of {name}") for p in function.parameters}
            try:
                self.bodies[name] = self.linked(tree.substituted(function.expression, hidden))
            finally:
                self.expanding.pop()
            shown = {f"{p} of {name}": tree.Name(p) for p in function.parameters}
            function.expression = tree.substituted(self.bodies[name], shown)
        return self.bodies[name]


def _argument(values: dict[str, Node], node: Node) -> Node:
    if isinstance(node, tree.Name) and " of " in node.name:
        return values[node.name.partition(" ")[0]]
    return node


def _expect(function: str, count: int, expected: int | None, known: dict[str, int]) -> None:
    if expected is None:
        raise refusal(
            "unknown_function", name=function, hint=phrase("known_are", known=", ".join(known))
        )
    if count != expected:
        raise refusal("argument_count", name=function, count=count)


def _name(node: Node, function: str) -> str:
    if not isinstance(node, tree.Name):
        raise refusal("name_expected", name=function)
    return node.name


def _rearrange(method: Method, problems: Problems) -> None:
    for definition in method.all_definitions():
        expression = definition.expression
        if expression and any(map(tree.is_algebra, tree.walk(expression))):
            from calc.language.analysis.algebra import rearranged

            with problems.at(definition.place):
                definition.expression = rearranged(definition, method)
                definition.written = expression
    problems.stop()
