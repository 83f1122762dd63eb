"""The formula tree. It keeps the author's shape: nothing is reordered or simplified."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain
from operator import is_
from typing import TypeVar

from calc.language.functions import ALGEBRA, role_of
from calc.limits import within
from calc.units import PURE, Unit

_Kind = TypeVar("_Kind", bound="Node")
OPPOSITE = {"<=": ">", "<": ">=", ">=": "<", ">": "<=", "==": "!=", "!=": "=="}


@dataclass(frozen=True, slots=True)
class Node:
    """A node of a formula. Each stage has a method for each class of node."""

    args: tuple["Node", ...] = field(default=(), kw_only=True)


@dataclass(frozen=True, slots=True)
class Number(Node):
    digits: Decimal
    unit: Unit = PURE

    @property
    def si(self) -> float:
        return self.unit.to_si(float(self.digits))


@dataclass(frozen=True, slots=True)
class Text(Node):
    text: str


@dataclass(frozen=True, slots=True)
class Truth(Node):
    holds: bool


@dataclass(frozen=True, slots=True)
class Name(Node):
    name: str


class Pi(Node):
    __slots__ = ()


class Negation(Node):
    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Chain(Node):
    """A sum or a product, flat so that a long line is no deep tree."""

    operators: str

    def signed(self) -> Iterator[tuple[str, Node]]:
        """Each argument but the first, with its operator."""
        return zip(self.operators, self.args[1:], strict=True)


class Sum(Chain):
    __slots__ = ()


class Product(Chain):
    __slots__ = ()


class Power(Node):
    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Comparison(Node):
    operator: str


@dataclass(frozen=True, slots=True)
class Logic(Node):
    operator: str  # and, or, not


@dataclass(frozen=True, slots=True)
class Call(Node):
    function: str
    subject: Node | None = (
        None  # of `integrate`: its integrand with the method's functions unexpanded
    )


@dataclass(frozen=True, slots=True)
class Over(Node):
    """`max(M over load)`: a function along some of the method's own axes."""

    function: str
    axes: tuple[str, ...]
    is_filtered: bool = False  # then the last argument is the condition after `when`

    @property
    def condition(self) -> Node | None:
        """What a label must satisfy to count."""
        return self.args[-1] if self.is_filtered else None

    @property
    def operands(self) -> tuple[Node, ...]:
        """The arguments but the condition."""
        return self.args[: len(self.args) - self.is_filtered]


@dataclass(frozen=True, slots=True)
class Lookup(Node):
    """`table.column(keys)`."""

    table: str
    column: str
    is_optional: bool = False  # an empty cell gives no value, instead of a fault


@dataclass(frozen=True, slots=True)
class BeamResult(Node):
    """`beam.M_max`, or `beam.M(x)`."""

    beam: str
    result: str


@dataclass(frozen=True, slots=True)
class Given(Node):
    """`given(name)`: whether the project gives the input."""

    name: str


@dataclass(frozen=True, slots=True)
class Search(Node):
    """`search(…)`. Its arguments are the first value, the last value and the step."""

    name: str
    condition: Node | None
    checks: tuple[str, ...] = ()  # and assumptions: all that can stop it


@dataclass(frozen=True, slots=True)
class Pick(Node):
    """A picked input's default: its first value, last value and step, or nothing for its choices."""

    name: str
    checks: tuple[str, ...]  # and assumptions: all that can reject a value
    each: tuple[str, ...]  # the method's axes whose labels get values of their own
    needs: tuple[str, ...] = ()  # what the checks read that doesn't follow from the input


@dataclass(frozen=True, slots=True)
class Unknown(Node):
    """The variable of a root or of an integral, or the counter of a repeated part."""

    name: str


@dataclass(frozen=True, slots=True)
class Root(Node):
    """A numeric root. Its arguments are an equation's two sides, then the ends of the range."""

    name: str


@dataclass(frozen=True, slots=True)
class Solutions(Node):
    """An equation's two sides, `count` closed forms of its root, then a range's ends, if any."""

    name: str
    count: int


@dataclass(frozen=True, slots=True)
class Integral(Node):
    """A definite integral. Its arguments are the closed form, the integrand and the limits."""

    name: str


@dataclass(frozen=True, slots=True)
class Quadrature(Node):
    """An integral with no closed form. Its arguments are the integrand and the limits."""

    name: str
    subject: Node  # the integrand as its author wrote it


class Point(Node):
    """`(x, y)` in a drawing."""

    __slots__ = ()


def walk(node: Node) -> Iterator[Node]:
    """The node and all under it, in reading order."""
    stack = [node]
    while stack:
        current = stack.pop()
        yield current
        if current.args:
            stack += current.args[::-1]


def check_size(node: Node) -> None:
    """Refuses a formula too deep or too long, which bounds every later recursion."""
    level, depth, count = [node], 0, 0
    while level := [arg for parent in level for arg in parent.args]:
        depth, count = depth + 1, count + len(level)
        within("brackets", (depth - 3) / 3)
        within("terms", count)


def nodes_of(kind: type[_Kind], *roots: Node) -> list[_Kind]:
    """The nodes of one class in the formulas."""
    return [node for root in roots for node in walk(root) if isinstance(node, kind)]


def with_args(node: Node, args: tuple[Node, ...]) -> Node:
    """The node with other arguments; several times as fast as `dataclasses.replace`."""
    names: tuple[str, ...] = node.__match_args__
    return type(node)(*[getattr(node, name) for name in names], args=args)


def rewritten(node: Node, rule: Callable[[Node], Node]) -> Node:
    """The tree with `rule` applied to each node, leaves first."""
    if node.args:
        args = [rewritten(arg, rule) if arg.args else rule(arg) for arg in node.args]
        if not all(map(is_, args, node.args)):
            node = with_args(node, tuple(args))
    return rule(node)


def substituted(node: Node, values: Mapping[str, Node]) -> Node:
    """The formula with names replaced by formulas."""
    return rewritten(node, lambda n: values.get(n.name, n) if isinstance(n, Name) else n)


def names_in(*nodes: Node) -> list[str]:
    """The names whose values the formulas read, in reading order."""
    names: list[str] = []
    for node in chain.from_iterable(map(walk, nodes)):
        if isinstance(node, Name):
            names.append(node.name)
        elif isinstance(node, BeamResult):
            names.append(node.beam)
        elif isinstance(node, Over):
            names += node.axes
        elif isinstance(node, Pick):
            names += [*node.each, *node.needs]
        elif isinstance(node, Search):
            names += [*(names_in(node.condition) if node.condition else ()), *node.checks]
    return list(dict.fromkeys(names))


def literal(node: Node) -> Number | None:
    """The node as one number, if it is a number with or without a minus."""
    if isinstance(node, Negation) and isinstance(inner := node.args[0], Number):
        return Number(-inner.digits, inner.unit)
    return node if isinstance(node, Number) else None


def one(unit: Unit) -> Number:
    """The number 1 in a unit."""
    return Number(Decimal(1), unit)


def is_algebra(node: Node) -> bool:
    """Whether it is a call that SymPy replaces by a formula."""
    return isinstance(node, Call) and node.function in ALGEBRA


def alternatives(node: Node) -> tuple[Node, ...]:
    """The arguments of which any may be the result, as in `if` and `max`."""
    if not isinstance(node, Call):
        return ()
    if node.function == "if":
        return (*node.args[1::2], node.args[-1])
    return node.args if role_of(node.function) == "picks" else ()


def needs_own_axes(node: Node) -> bool:
    """Whether the formula counts on the arrays' shapes, so that a solver can't add an axis to them."""
    return any(isinstance(inner, Over | Search) for inner in walk(node))
