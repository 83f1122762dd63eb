"""Checks the names in prose, drawings and summaries, and warns of an untidy method."""

from calc.language import model, tree
from calc.language.blocks import listed
from calc.language.kinds import KindChecker
from calc.language.model import Block, Method
from calc.language.scales import warn_of_bare_angles
from calc.language.signatures import DRAWING_PARTS, NAME_IN_LABEL, SWEEP_MEASURES
from calc.problems import Problem, Problems, nearest, refusal


def check_mentions(method: Method, problems: Problems) -> None:
    sound = not problems
    sources = {source.key for source in method.sources}
    for mention in (m for m in method.mentions if m.role != "numref"):
        with problems.at(mention.place):
            if mention.role != "source":
                _known(mention.name, method)
            elif mention.name not in sources:
                raise refusal(
                    "unknown_source", name=mention.name, hint=nearest(mention.name, sources)
                )
    for block in method.blocks:
        with problems.at(block.place):
            for name in _shown_names(block):
                _known(name, method)
        for part in block.parts if block.directive == "drawing" and sound else ():
            with problems.at(part.place):
                _check_part(part, method)


def _shown_names(block: Block) -> list[str]:
    if block.directive == "lookup":
        return []
    options = [block.options.get(option, "") for option in ("case", "flag")]
    if block.directive == "sweep":
        options += [block.options.get(option, "") for option in ("show", "rows", "columns")]
        grids = [block.options.get("greatest", ""), *(text for text, _ in block.grids)]
        options += [
            name
            for grid in grids
            for name in (grid.partition("=")[0], *NAME_IN_LABEL.findall(grid))
        ]
    names = [*block.names, *(name for option in options for name in listed(option))]
    own = ("case", *SWEEP_MEASURES) if block.directive == "sweep" else ()
    return [name for name in names if name not in own]


def _known(name: str, method: Method) -> None:
    if name not in method.definitions:
        raise refusal("unknown_name", name=name, hint=nearest(name, method.definitions))


def _check_part(part: model.Part, method: Method) -> None:
    if (shape := DRAWING_PARTS.get(part.kind)) is None:
        raise refusal("unknown_part", name=part.kind, known=", ".join(DRAWING_PARTS))
    points = [arg for arg in part.args if isinstance(arg, tree.Point)]
    values = part.args[len(points) :]
    fits = shape.points[0] <= len(points) <= shape.points[1] and part.args[: len(points)] == tuple(
        points
    )
    if not fits or not shape.values.count("number") <= len(values) <= len(shape.values):
        raise refusal("argument_count", name=part.kind, count=len(part.args))
    for name, value in part.options.items():
        if name not in shape.options:
            raise refusal("unknown_option", name=name, known=", ".join(shape.options) or "—")
        if (allowed := shape.options[name]) and getattr(value, "text", None) not in allowed:
            known = ", ".join(f'"{word}"' for word in allowed)
            raise refusal("bad_option", name=name, value=getattr(value, "text", "…"), known=known)
    for sort, value in zip(shape.values, values, strict=False):
        if sort == "label" and not isinstance(value, tree.Text | tree.Name):
            raise refusal("bad_label")
    for name in _drawn_names(part):
        _known(name, method)
    # Coordinates mix lengths with bare millimetres, so only the conditions have kinds.
    checker = KindChecker(method)
    checker.check_clauses(part)


def _drawn_names(part: model.Part) -> list[str]:
    texts = [arg.text for arg in part.args if isinstance(arg, tree.Text)]
    return [*tree.names_in(*part.formulas()), *NAME_IN_LABEL.findall(" ".join(texts))]


def warnings_for(method: Method) -> list[Problem]:
    used = {name for names in method.uses.values() for name in names}
    used |= {mention.name for mention in method.mentions}
    tests = [condition.test for condition in method.conditions]
    used.update(tree.names_in(*tests))
    for block in method.blocks:
        used.update(_shown_names(block), *map(_drawn_names, block.parts))
        tests += [d.expression for d in block.definitions if d.expression and "given" in d.text]
    used |= {n.name for test in tests for n in tree.walk(test) if isinstance(n, tree.Given)}
    warnings = Problems()
    warn_of_bare_angles(method, warnings)
    for name, definitions in method.definitions.items():
        first = definitions[0]
        if name in method.inputs and name not in used:
            warnings.add("unused_input", first.place, name=name)
        if not any(d.description for d in definitions) and not isinstance(first, model.Assumption):
            warnings.add("no_description", first.place, name=name)
    return list(warnings)
