"""Checks the names that prose, summaries and drawings use."""

from calc.language import model, tree
from calc.language.analysis.inference import Inference
from calc.language.model import Block, Method
from calc.language.signatures import (
    DRAWING_PARTS,
    NAME_IN_LABEL,
    NAMING_OPTIONS,
    SWEEP_MEASURES,
    Shape,
)
from calc.language.syntax.directives import listed
from calc.problems import Problems, nearest, refusal


def check_mentions(method: Method, problems: Problems) -> None:
    """Reports each name in prose, a summary or a drawing that the method lacks."""
    has_kinds = not problems  # a drawing's conditions need them
    for mention in method.mentions:
        with problems.at(mention.place):
            _check_mention(mention, method)
    for block in method.blocks:
        with problems.at(block.place):
            for name in shown_names(block):
                method.known(name)
        if block.directive == "drawing" and has_kinds:
            for part in block.parts:
                with problems.at(part.place):
                    _check_part(part, method)


def _check_mention(mention: model.Mention, method: Method) -> None:
    keys = [source.key for source in method.sources]
    if mention.role == "source" and mention.name not in keys:
        raise refusal("unknown_source", name=mention.name, hint=nearest(mention.name, keys))
    if mention.role not in ("source", "numref"):
        method.known(mention.name)


def shown_names(block: Block) -> list[str]:
    """The names that a summary or a sweep shows."""
    if block.directive == "lookup":  # its names are columns
        return []
    options = (block.options.get(option, "") for option in sorted(NAMING_OPTIONS))
    names = [*block.names, *listed(" ".join(options))]
    if block.directive != "sweep":
        return [name for name in names if name != "case" or "rows" not in block.options]
    for grid in (block.options.get("greatest", ""), *(text for text, _ in block.grids)):
        names += [*listed(grid.partition("=")[0]), *NAME_IN_LABEL.findall(grid)]
    return [name for name in names if name not in ("case", *SWEEP_MEASURES)]


def drawn_names(part: model.Part) -> list[str]:
    """The names in a drawing's part, its lettering included."""
    texts = [arg.text for arg in part.args if isinstance(arg, tree.Text)]
    return [*tree.names_in(*part.formulas()), *NAME_IN_LABEL.findall(" ".join(texts))]


def _check_part(part: model.Part, method: Method) -> None:
    if (shape := DRAWING_PARTS.get(part.kind)) is None:
        raise refusal("unknown_part", name=part.kind, known=", ".join(DRAWING_PARTS))
    _check_arguments(part, shape)
    _check_options(part, shape)
    for name in drawn_names(part):
        method.known(name)
    # Coordinates mix lengths with bare millimetres, so only the conditions have kinds.
    Inference(method).check_clauses(part)


def _check_arguments(part: model.Part, shape: Shape) -> None:
    """Points come first."""
    count = sum(isinstance(arg, tree.Point) for arg in part.args)
    values = part.args[count:]
    if not (
        shape.points[0] <= count <= shape.points[1]
        and shape.values.count("number") <= len(values) <= len(shape.values)
        and not any(isinstance(value, tree.Point) for value in values)
    ):
        raise refusal("argument_count", name=part.kind, count=len(part.args))
    for sort, value in zip(shape.values, values, strict=False):
        if sort == "label" and not isinstance(value, tree.Text | tree.Name):
            raise refusal("bad_label")


def _check_options(part: model.Part, shape: Shape) -> None:
    for name, value in part.options.items():
        if name not in shape.options:
            raise refusal("unknown_option", name=name, known=", ".join(shape.options) or "—")
        word = value.text if isinstance(value, tree.Text) else "…"
        if (allowed := shape.options[name]) and word not in allowed:
            known = ", ".join(f'"{other}"' for other in allowed)
            raise refusal("bad_option", name=name, value=word, known=known)
