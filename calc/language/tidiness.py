"""Warns of what is legal in a method, but probably an oversight."""

from calc.language import model, tree
from calc.language.mentions import drawn_names, shown_names
from calc.language.model import Method
from calc.problems import Problem, Problems


def warnings_for(method: Method) -> list[Problem]:
    warnings, used = Problems(), _used_names(method)
    for name, definitions in method.definitions.items():
        first = definitions[0]
        if name in method.inputs and name not in used:
            warnings.add("unused_input", first.place, name=name)
        if not any(d.description for d in definitions) and not isinstance(first, model.Assumption):
            warnings.add("no_description", first.place, name=name)
    return list(warnings)


def _used_names(method: Method) -> set[str]:
    tests = [condition.test for condition in method.conditions]
    used = {mention.name for mention in method.mentions}.union(*method.uses.values())
    used.update(tree.names_in(*tests))
    for block in method.blocks:
        used.update(shown_names(block), *map(drawn_names, block.parts))
        tests += [d.expression for d in block.definitions if d.expression and "given" in d.text]
    return used | {node.name for node in tree.nodes_of(tree.Given, *tests)}
