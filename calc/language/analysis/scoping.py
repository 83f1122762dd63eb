"""Gives each `{use}` its own names, and binds the inputs of the chapter that it brings in."""

from collections.abc import Collection, Iterator
from dataclasses import fields, replace

from calc.language import model, tree
from calc.language.analysis.branches import covers, none_of
from calc.language.model import Block, Definition, Method, Scope
from calc.language.signatures import CURVE_PARAMETER, NAME_IN_LABEL, NAMING_OPTIONS
from calc.language.syntax.building import in_unit
from calc.language.syntax.directives import listed
from calc.language.tree import Node
from calc.problems import Problems, nearest, refusal


def name_tables(method: Method) -> None:
    """Keeps one copy of a table that several uses bring, and tells two of one name apart."""
    declaring = [b for b in method.blocks if b.directive == "lookup" and "keys" in b.options]
    first: dict[str, Block] = {}
    for block in sorted(declaring, key=lambda block: bool(block.scope.prefix)):
        name, twin = block.argument, first.setdefault(block.argument, block)
        if twin.place != block.place and block.scope.prefix:
            block.scope.tables[name] = block.argument = block.scope.prefix + name
        elif twin is not block and twin.place == block.place and block.chapter:
            block.options = {k: v for k, v in block.options.items() if k in ("at", "source")}


def apply_uses(method: Method, problems: Problems) -> None:
    """Renames what the chapters define, then replaces their inputs by what the uses bind them to."""
    renamers = {scope: _Renamer(scope, method) for scope in {b.scope for b in method.blocks}}
    for block in (block for block in method.blocks if block.scope.prefix):
        renamers[block.scope].rename(block)
    for condition in (c for c in method.conditions if c.scope in renamers and c.scope.prefix):
        condition.test = renamers[condition.scope].formula(condition.test)
    uses = (block for block in method.blocks if block.opens)
    # A named use binds the inputs that the unnamed uses inside it leave, so those go first.
    for use in sorted(uses, key=lambda use: use.opens is not use.scope):
        _bind(use, method, problems)
    del method.guards  # cached, and inputs may have got conditions since


class _Renamer:
    """Puts a scope's prefix on every name in its blocks, so that a chapter sees only its own."""

    def __init__(self, scope: Scope, method: Method) -> None:
        self.scope = scope
        own = [d for b in method.blocks if b.scope is scope and not b.opens for d in b.definitions]
        self.defined = {definition.name for definition in own}
        self.functions = {d.name for d in own if isinstance(d, model.Function)}
        self.tables = {name: name for name in method.tables} | scope.tables

    def name(self, name: str) -> str:
        return self.scope.prefix + name

    def text(self, text: str) -> str:
        return NAME_IN_LABEL.sub(lambda match: f"{{{self.name(match[1])}}}", text)

    def formula(self, node: Node, bound: Collection[str] = ()) -> Node:
        calls = (call for call in tree.walk(node) if tree.is_algebra(call))
        variables = {name for call in calls for name in tree.names_in(*call.args[1:2])}
        kept = {*bound, *({*variables, "pick"} - self.defined)}

        def renamed(inner: Node) -> Node:
            match inner:
                case tree.Name(name) if name not in kept:
                    return tree.Name(self.name(name))
                case tree.Call(function) if function in self.functions:
                    return replace(inner, function=self.name(function))
                case tree.Over():
                    return replace(inner, axes=tuple(map(self.name, inner.axes)))
                case tree.Lookup(table):
                    is_table = table in self.tables and table not in self.defined
                    return replace(
                        inner, table=self.tables[table] if is_table else self.name(table)
                    )
                case tree.Text(text):
                    return tree.Text(self.text(text))
            return inner

        return tree.rewritten(node, renamed)

    def rename(self, block: Block) -> None:
        block.parts = list(map(self._part, block.parts))
        for option in NAMING_OPTIONS & block.options.keys():
            block.options[option] = " ".join(map(self.name, listed(block.options[option])))
        if block.directive != "lookup":  # whose names are columns
            block.names = list(map(self.name, block.names))
        if block.directive == "proviso":
            block.body = [(number, self.text(line)) for number, line in block.body]
        for definition in block.definitions:
            if definition.expression:
                bound = getattr(definition, "parameters", ())
                definition.expression = self.formula(definition.expression, bound)
            if not block.opens:  # a binding's name is the inner chapter's
                self._definition(definition)

    def _part(self, part: model.Part) -> model.Part:
        bound = [
            *(name for name, _, _ in part.repeats),
            *[CURVE_PARAMETER] * (part.kind == "curve"),
        ]
        renamed = part.rewritten(lambda node: self.formula(node, bound))
        return replace(renamed, axes=tuple(map(self.name, part.axes)))

    def _definition(self, definition: Definition) -> None:
        definition.name, definition.tag = self.name(definition.name), self.scope.tag
        if definition.description and self.scope.title:
            definition.description += f" ({self.scope.title})"
        if isinstance(definition, model.Bounded):
            definition.rewrite_bounds(self.formula)
        if isinstance(definition, model.Input):
            definition.picked_by = tuple(map(self.name, definition.picked_by))
            definition.picked_each = tuple(map(self.name, definition.picked_each))
            if len(definition.choices) == 1 and (key := definition.choices[0].key) in self.tables:
                definition.choices = (replace(definition.choices[0], key=self.tables[key]),)
        if isinstance(definition, model.RowColumn):
            definition.rows = self.name(definition.rows)
        if isinstance(definition, model.Rows):
            definition.key = self.name(definition.key)


def _bind(use: Block, method: Method, problems: Problems) -> None:
    assert use.opens
    prefix, is_shared = use.opens.prefix, use.opens is use.scope
    bindings = {prefix + binding.name: binding for binding in use.definitions}
    if len(bindings) < len(use.definitions):
        names = [binding.name for binding in use.definitions]
        problems.add("repeated_option", use.place, name=max(names, key=names.count))
    blocks = [b for b in method.blocks if (b.chapter is use if is_shared else b.scope is use.opens)]
    for block in blocks if is_shared else ():
        _yield_rows(block, use, method)
    inputs = [(b, d) for b in blocks for d in b.definitions if type(d) is model.Input]
    use.definitions = []
    for name in bindings.keys() - {field.name for _, field in inputs}:
        with problems.at(bindings[name].place):
            _refuse_binding(bindings[name].name, prefix, blocks)
    for block, field in inputs:
        binding, index = bindings.get(field.name), block.definitions.index(field)
        if binding and binding.expression != tree.Name(field.name):
            block.definitions[index] = _parameter(field, binding)
        elif is_shared:
            _yield_input(field, block, use, method)
        elif not (field.optional or field.every or _may_pick(field)):
            if field.expression is None and field.conditions != use.conditions:
                continue  # only some branch needs it, and there the project is asked
            if field.expression is None:
                problems.add("parameter_missing", use.place, name=field.name.removeprefix(prefix))
            block.definitions[index] = _parameter(field, None)


def _refuse_binding(name: str, prefix: str, blocks: list[Block]) -> None:
    """Says why a line of `{use}` binds nothing in the chapter's blocks."""
    for block in (block for block in blocks if block.directive == "rows"):
        rows = block.definitions[0]
        if isinstance(rows, model.Rows) and prefix + name in (d.name for d in block.definitions):
            short = rows.name.removeprefix(prefix)
            raise refusal("rows_not_bound", name=name, rows=short, key=rows.key)
    inputs = (d for block in blocks for d in block.definitions if type(d) is model.Input)
    known = [field.name.removeprefix(prefix) for field in inputs]
    raise refusal("not_a_parameter", name=name, hint=nearest(name, known))


def _yield_rows(block: Block, use: Block, method: Method) -> None:
    """Where the method has the axis of a chapter's rows, their columns become plain parameters."""
    if block.directive != "rows":
        return
    rows, *columns = block.definitions
    outside = (d for b in method.blocks if b.chapter is not use for d in b.definitions)
    if any(isinstance(other, model.Axis) and other.name == rows.name for other in outside):
        names = [field.name for field in fields(model.Input)]
        block.directive, block.argument, block.options = "input", "", {}
        block.definitions = [model.Input(**{n: getattr(c, n) for n in names}) for c in columns]


def _may_pick(field: model.Input) -> bool:
    default = field.expression
    return default == tree.Name("pick") or getattr(default, "function", "") == "pick"


def _parameter(field: model.Input, binding: Definition | None) -> model.Parameter:
    parameter = model.Parameter(**{f.name: getattr(field, f.name) for f in fields(field)})
    parameter.optional = parameter.every = False
    if binding:
        parameter.is_bound, parameter.place = True, binding.place
        parameter.expression = in_unit(binding.expression, field.unit)
        parameter.source, parameter.picked_by, parameter.picked_each = binding.source, (), ()
    return parameter


def _yield_input(field: model.Input, block: Block, use: Block, method: Method) -> None:
    """Leaves a chapter's input only the cases in which nothing outside gives its name."""
    others = list(_defined_outside(field.name, use, method))
    branches = [other.conditions for other, _ in others]
    is_methods = any(not (asks or other.may_exclude(field)) for other, asks in others)
    if is_methods or (others and covers(branches, field.conditions, method)):
        block.definitions.remove(field)
    elif overlaps := [b for b in branches if not covers([], (*b, *field.conditions), method)]:
        field.conditions += (none_of(overlaps, use.place),)


def _defined_outside(name: str, use: Block, method: Method) -> Iterator[tuple[Definition, bool]]:
    """Each other definition of a name, and whether it is an earlier chapter's input; not later ones."""
    is_before = True
    for block in method.blocks:
        is_before = is_before and block is not use
        for other in block.definitions if block.chapter is not use and not block.opens else ():
            asks = bool(block.chapter) and type(other) is model.Input
            if other.name == name and (is_before or not asks):
                yield other, asks
