"""Orders a method's names for evaluation, and tells each search what can stop it."""

from dataclasses import replace
from functools import partial
from graphlib import CycleError, TopologicalSorter

from calc.language import model, tree
from calc.language.model import Definition, Method
from calc.language.tree import Node
from calc.problems import located, refusal


def order(method: Method) -> None:
    """Fills in `method.uses`; a cycle is refused."""
    _sort(method)
    for definition in reversed(
        list(method.all_definitions())
    ):  # a later pick runs inside an earlier
        if isinstance(definition.expression, tree.Pick):
            with located(definition.place):
                definition.expression = _with_needs(method, definition.expression)
            _sort(method)
    searches = list(filter(has_search, method.all_definitions()))
    if not searches:
        return
    excluded = method.downstream(*(definition.name for definition in searches))
    rule = partial(_with_stoppers, method, excluded)
    for definition in searches:
        assert definition.expression
        definition.expression = tree.rewritten(definition.expression, rule)
    _sort(method)


def has_search(definition: Definition) -> bool:
    return bool(definition.expression and tree.nodes_of(tree.Search, definition.expression))


def _with_needs(method: Method, pick: tree.Pick) -> tree.Pick:
    """The pick with all that can reject a value, and all that must be calculated before it."""
    for name in pick.checks:
        if not isinstance(method.first(method.known(name)), model.Check):
            raise refusal("not_a_check", name=name)
    following = method.downstream(pick.name)
    checks = [name for name in pick.checks or method.named(model.Check) if name in following]
    if not checks:
        raise refusal("pick_without_effect", name=pick.name)
    assumptions = (d for d in method.all_definitions() if isinstance(d, model.Assumption))
    checks += [d.name for d in assumptions if d.stops and d.name in following]
    needs = method.upstream(*checks) - following
    return replace(pick, checks=tuple(checks), needs=tuple(n for n in method.uses if n in needs))


def _with_stoppers(method: Method, excluded: set[str], node: Node) -> Node:
    if not isinstance(node, tree.Search):
        return node
    if node.condition and not excluded.isdisjoint(tree.names_in(node.condition)):
        raise refusal("nested_search", method.first(min(excluded)).place)

    def stops(definition: Definition) -> bool:
        if isinstance(definition, model.Check):
            return node.condition is None and definition.kind != "advisory"
        return isinstance(definition, model.Assumption) and definition.stops

    names = (name for name in method.definitions if name not in excluded)
    return replace(
        node, checks=tuple(name for name in names if any(map(stops, method.definitions[name])))
    )


def _sort(method: Method) -> None:
    uses = {name: names_used(found, method) for name, found in method.definitions.items()}
    try:
        method.uses = {name: uses[name] for name in TopologicalSorter(uses).static_order()}
    except CycleError as error:
        names = error.args[1][::-1]
        shown = names if len(names) < 20 else [*names[:10], "…", names[-1]]
        raise refusal("cycle", method.first(names[0]).place, names=" → ".join(shown)) from None


def names_used(definitions: list[Definition], method: Method) -> list[str]:
    """The names that must be evaluated before these definitions."""
    formulas = [f for d in definitions for f in (*d.formulas(), *(c.test for c in d.conditions))]
    parts = [part for d in definitions if isinstance(d, model.Beam) for part in d.parts]
    names = [*tree.names_in(*formulas), *(axis for part in parts for axis in part.axes)]
    names += [d.rows for d in definitions if isinstance(d, model.RowColumn)]
    return [name for name in dict.fromkeys(names) if name in method.definitions]
