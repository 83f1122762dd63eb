"""Warns of what is legal in a method, but may not be what its author meant."""

from collections.abc import Iterator

from calc.files.names import in_latin
from calc.language import model, tree
from calc.language.analysis.mentions import drawn_names, shown_names
from calc.language.model import Method
from calc.problems import Problem, Problems
from calc.units import Unit

_GREEK_TWINS = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧοµіІ", "ABEZHIKMNOPTYXoμiI")


def warnings_for(method: Method) -> list[Problem]:
    """Returns a warning for each unused input, name with no description, and look-alike name."""
    warnings, used = Problems(), _used_names(method)
    for name, definitions in method.definitions.items():
        first = definitions[0]
        if name in method.inputs and name not in used:
            warnings.add("unused_input", first.place, name=name)
        if not any(d.description for d in definitions) and not isinstance(first, model.Assumption):
            lack = "no_title" if isinstance(first, model.Rows) else "no_description"
            warnings.add(lack, first.place, name=name)
    return [*warnings, *_look_alikes(method)]


def _look_alikes(method: Method) -> Problems:
    """Latin c and Cyrillic с are two names, which no reader of the note can tell apart."""
    warnings, seen = Problems(), dict[str, str]()
    for name in method.definitions:
        other = seen.setdefault(_look(name), name)
        if other != name:
            place, line = method.first(name).place, method.first(other).place
            warnings.add("names_look_alike", place, name=name, other=other, line=line)
    return warnings


def _look(text: str) -> str:
    return in_latin(text).translate(_GREEK_TWINS)


def _used_names(method: Method) -> set[str]:
    tests = [condition.test for condition in method.conditions]
    used = {mention.name for mention in method.mentions}.union(*method.uses.values())
    used.update(tree.names_in(*tests))
    for block in method.blocks:
        used.update(shown_names(block), *map(drawn_names, block.parts))
        tests += [d.expression for d in block.definitions if d.expression and "given" in d.text]
    return used | {node.name for node in tree.nodes_of(tree.Given, *tests)}


def doubts_of_reading(method: Method) -> Iterator[Problem]:
    """Yields the doubts of each definition, and of each unit that the method or its tables spell."""
    for block in method.blocks:
        for definition in block.definitions:
            yield from (Problem(definition.place, doubt) for doubt in definition.doubts)
            units = [definition.unit] if definition.unit else []
            units += _units_in(definition.formulas()) if "[" in definition.text else []
            yield from (Problem(definition.place, unit.doubt) for unit in units if unit.doubt)
    for condition in method.conditions:
        yield from (
            Problem(condition.place, u.doubt) for u in _units_in([condition.test]) if u.doubt
        )
    for table in method.tables.values():
        units = [column.unit for column in table.columns.values()]
        yield from (Problem(table.place, unit.doubt) for unit in units if unit.doubt)


def _units_in(formulas: list[tree.Node]) -> list[Unit]:
    return [number.unit for number in tree.nodes_of(tree.Number, *formulas)]
