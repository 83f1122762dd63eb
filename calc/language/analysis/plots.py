"""Reads the parts of a `{plot}`, and checks that all of them share the dimensions of its axes."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce

from calc.language import tree
from calc.language.analysis.inference import AlreadyReportedError, Inference
from calc.language.analysis.kinds import common, kind_of_unit
from calc.language.model import Block, Kind, Method, Part
from calc.language.signatures import NAME_IN_LABEL
from calc.language.tree import Node
from calc.problems import Problems, located, refusal
from calc.units import Unit, parse_unit

_KINDS = ("curve", "line", "point")
_AXIS = re.compile(r"(.*?)\s*(?:\[(.*)\])?")


@dataclass(frozen=True)
class Graph:
    """One part of a plot: a curve along its variable, a line through an axis's labels, or points."""

    kind: str
    x: Node
    y: Node
    label: str
    part: Part


def graph_of(part: Part) -> Graph:
    """The part with its arguments told apart. A curve of one formula runs along its variable."""
    kind, args = part.kind.removeprefix("plot "), list(part.args)
    if kind not in _KINDS:
        raise refusal("unknown_part", name=kind, known=", ".join(_KINDS))
    last = args.pop() if args and isinstance(args[-1], tree.Text) else None
    is_point = len(args) == 1 and isinstance(args[0], tree.Point)
    is_curve = len(args) == len(part.repeats) == 1 and not part.axes
    fits = is_curve if kind == "curve" else is_point and not part.repeats
    if not fits or part.options or (kind == "line" and not part.axes):
        raise refusal("bad_plot_part")
    x, y = args[0].args if is_point else (tree.Unknown(part.repeats[0][0]), args[0])
    return Graph(kind, x, y, last.text if isinstance(last, tree.Text) else "", part)


def axis_of(block: Block, letter: str) -> tuple[str, Unit | None]:
    """The symbol and the unit that `:x:` or `:y:` gives, either of which may be missing."""
    match = _AXIS.fullmatch(block.options.get(letter, ""))
    assert match
    return match[1], parse_unit(match[2]) if match[2] else None


def kinds_of_axes(block: Block, method: Method) -> list[Kind]:
    """The kinds of the horizontal and the vertical axis. Raises if the parts don't agree on them."""
    units = [axis_of(block, letter)[1] for letter in "xy"]
    found = [[kind_of_unit(unit)] if unit else [] for unit in units]
    for part in block.parts:
        with located(part.place):
            for kinds, kind in zip(found, _kinds_of(graph_of(part), block, method), strict=True):
                kinds[:] = [reduce(common, kinds, kind)]
    if not block.parts:
        raise refusal("bad_plot_part")
    return [kinds[0] for kinds in found]


def _kinds_of(graph: Graph, block: Block, method: Method) -> tuple[Kind, Kind]:
    kinds, part = Inference(method), graph.part
    for name, *ends in part.repeats:
        own = [method.kinds[own]] if (own := block.scope.prefix + name) in method.kinds else []
        kinds.unknowns[name] = reduce(common, [*own, *map(kinds.amount, ends)])
    kinds.of(tree.Over("any", part.axes, args=(part.condition or tree.Truth(True),)))
    for name in NAME_IN_LABEL.findall(graph.label):
        method.known(name)
    return kinds.amount(graph.x), kinds.amount(graph.y)


def check_plots(method: Method, problems: Problems) -> None:
    """Reports what is wrong in each plot."""
    for block in (block for block in method.blocks if block.directive == "plot"):
        with problems.at(block.place), suppress(AlreadyReportedError):
            kinds_of_axes(block, method)
