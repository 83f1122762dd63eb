"""What a method is made of."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from pathlib import Path

from calc.language.tables import Table
from calc.language.tree import Node, Pick, Text, Truth, literal
from calc.problems import Place, Problem, nearest, refusal
from calc.units import PURE, Dimension, Unit
from calc.wording import Phrase

_UNPLACED = Place("")  # until the block reader knows the line


@dataclass(eq=False)
class Scope:
    """The names of one `{use} … as top`, which all begin with `top.`."""

    prefix: str = ""
    tag: str = ""  # the index that tells its symbols apart
    title: str = ""  # and the words that follow its descriptions
    tables: dict[str, str] = field(default_factory=dict)  # those that it had to rename


OWN_SCOPE = Scope()  # of the method itself


@dataclass(eq=False)
class Condition:
    """The test of a `{when}` or of an include."""

    test: Node
    place: Place
    text: str
    scope: Scope = OWN_SCOPE


@dataclass(frozen=True)
class Choice:
    """One of the values that an input or an axis may take."""

    value: str | float | bool  # a number is in SI
    key: str
    label: str = ""
    spellings: tuple[str, ...] = ()
    condition: Node | None = None


@dataclass(frozen=True)
class Range:
    """The bounds of an input or an axis."""

    low: Node | None
    high: Node | None
    low_open: bool = False
    high_open: bool = False
    whole: bool = False

    @property
    def ends(self) -> list[Node]:
        return [end for end in (self.low, self.high) if end]


@dataclass(frozen=True)
class Part:
    """A line of a beam or of a drawing: `pin(i * L) for i in 0 .. spans`."""

    kind: str
    args: tuple[Node, ...]
    options: dict[str, Node]
    repeats: tuple[tuple[str, Node, Node], ...] = ()
    axes: tuple[str, ...] = ()
    condition: Node | None = None
    place: Place = _UNPLACED

    def formulas(self) -> list[Node]:
        bounds = [bound for _, *ends in self.repeats for bound in ends]
        tests = [self.condition] if self.condition else []
        return [*self.args, *self.options.values(), *bounds, *tests]

    def rewritten(self, rule: Callable[[Node], Node]) -> "Part":
        """The part with `rule` applied to each of its formulas."""
        return replace(
            self,
            args=tuple(map(rule, self.args)),
            options={name: rule(value) for name, value in self.options.items()},
            repeats=tuple((name, rule(first), rule(last)) for name, first, last in self.repeats),
            condition=rule(self.condition) if self.condition else None,
        )


@dataclass(eq=False, kw_only=True)
class Definition:
    """One line of a directive, which gives a name its meaning."""

    name: str
    symbol: str = ""
    unit: Unit | None = None
    expression: Node | None = None
    place: Place = _UNPLACED
    text: str = ""
    description: str = ""
    source: str = ""
    mark: str = ""
    conditions: tuple[Condition, ...] = ()
    written: Node | None = None  # the formula before SymPy rearranged it
    doubts: Sequence[Phrase] = ()  # of how its line was read
    tag: str = ""  # of its `Scope`
    digits: int | None = None  # significant ones, if its line asks for them

    @property
    def own_name(self) -> str:
        """The name as its own chapter spells it."""
        return self.name.rpartition(".")[2]

    @property
    def notation(self) -> str:
        """The symbol that the note prints: the author's, else the name, with the index of its use."""
        base, bracket, argument = (self.symbol or self.own_name).partition("(")
        return f"{base}_{self.tag}{bracket}{argument}" if self.tag else base + bracket + argument

    def may_exclude(self, other: "Definition") -> bool:
        """Whether the two stand in different branches; the cases show whether these overlap."""
        values = (
            isinstance(d, Input | Formula) and not isinstance(d, RowColumn) for d in (self, other)
        )
        alike = all(values) or (
            type(self) is type(other) and not isinstance(self, Axis | RowColumn)
        )
        ours, theirs = set(self.conditions), set(other.conditions)
        return alike and bool(ours - theirs and theirs - ours)

    def formulas(self) -> list[Node]:
        """All the trees in the line."""
        return [self.expression] if self.expression else []


@dataclass(eq=False, kw_only=True)
class Formula(Definition):
    """A calculated value."""


@dataclass(eq=False, kw_only=True)
class Function(Definition):
    """A formula with parameters, which is expanded wherever it is called."""

    parameters: tuple[str, ...]


@dataclass(eq=False, kw_only=True)
class Bounded(Definition):
    """A name that takes its value from a range or from a list."""

    range: Range | None = None
    choices: tuple[Choice, ...] = ()

    def formulas(self) -> list[Node]:
        tests = [choice.condition for choice in self.choices if choice.condition]
        return [*super().formulas(), *(self.range.ends if self.range else ()), *tests]

    def rewrite_bounds(self, rule: Callable[[Node], Node]) -> None:
        """Applies `rule` to the ends of the range, and to the conditions of the choices."""
        if self.range:
            low, high = (end and rule(end) for end in (self.range.low, self.range.high))
            self.range = replace(self.range, low=low, high=high)
        self.choices = tuple(
            replace(c, condition=c.condition and rule(c.condition)) for c in self.choices
        )


@dataclass(eq=False, kw_only=True)
class Input(Bounded):
    """A value that a project gives; `expression` is its default."""

    optional: bool = False
    every: bool = False
    table: str = ""  # whose keys are the choices
    is_text: bool = False
    single: str | None = None  # a list is refused, with these words
    picked_by: tuple[str, ...] = ()
    picked_each: tuple[str, ...] = ()

    @property
    def is_picked(self) -> bool:
        """Whether the default is the first value at which the checks hold."""
        return isinstance(self.expression, Pick)

    @property
    def range_text(self) -> str:
        return self.text.rpartition(" in ")[2].strip() if self.range else ""

    @property
    def is_computed(self) -> bool:
        """Whether the default is a formula, which the note prints where the input stands."""
        return bool(self.expression and not is_constant(self.expression))


@dataclass(eq=False, kw_only=True)
class Axis(Bounded):
    """Labels that the method itself runs through, such as load combinations."""


@dataclass(eq=False, kw_only=True)
class Parameter(Input):
    """An input of a chapter, which its `{use}` sets and the project can't."""

    is_bound: bool = False  # else it keeps its default

    @property
    def is_computed(self) -> bool:
        return True


@dataclass(eq=False, kw_only=True)
class Rows(Axis):
    """A table that the project fills; `expression` counts its rows where the project gives none."""

    key: str  # its name in a project
    optional: bool = False
    file: Path | None = None  # the method's own rows
    typed: Sequence[tuple[int, list[str]]] = ()  # or the same, typed in its lines


@dataclass(eq=False, kw_only=True)
class RowColumn(Input):
    """An input that has a value in each row of a table."""

    rows: str = ""


@dataclass(eq=False, kw_only=True)
class Check(Definition):
    """A condition that counts in the verdict."""

    kind: str = ""  # or advisory, or detailing


@dataclass(eq=False, kw_only=True)
class Assumption(Definition):
    """A condition of the method's scope."""

    stops: bool = True

    @property
    def message(self) -> str:
        return self.description or self.text


@dataclass(eq=False, kw_only=True)
class Beam(Definition):
    """A beam, whose results other formulas read."""

    parts: tuple[Part, ...]

    def formulas(self) -> list[Node]:
        return [formula for part in self.parts for formula in part.formulas()]


def choices_of(field: Bounded, tables: dict[str, Table]) -> tuple[Choice, ...]:
    """The listed choices, or the first keys of the table that the input names."""
    if not (isinstance(field, Input) and field.table):
        return field.choices
    table = tables[field.table]
    key = table.keys[0]
    choices: dict[object, Choice] = {}
    for row in table.rows:
        value = row.value(key)
        assert value is not None
        text = (
            f"{(field.unit or PURE).from_si(value):.12g}"
            if isinstance(value, float)
            else row.text(key)
        )
        label = row.text(table.label) if table.label else ""
        spellings = tuple(row.text(table.spellings).split()) if table.spellings else ()
        choices.setdefault(value, Choice(value, text, label, spellings))
    return tuple(choices.values())


def is_constant(node: Node) -> bool:
    """Whether the formula is one typed number, text or truth."""
    return isinstance(node, Text | Truth) or literal(node) is not None


@dataclass(frozen=True)
class Kind:
    """What a name holds: a number of some dimension, a text or a truth."""

    sort: str = "number"
    dimension: Dimension = PURE.dimension
    reading: bool = False  # a temperature on the Celsius scale, not a difference
    zero: bool = False  # a bare 0, which fits any dimension
    choices: tuple[str, ...] | None = None
    # Kelvins may be a reading too: "sure", "likely" or "unknown". A difference has none of these.
    absolute: str = field(default="", compare=False)


@dataclass(eq=False)
class Block:
    """One of our directives, as it stands in the Markdown."""

    directive: str
    argument: str
    options: dict[str, str]
    body: list[tuple[int, str]]
    place: Place
    conditions: tuple[Condition, ...]
    definitions: list[Definition] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    grids: list[tuple[str, Place]] = field(default_factory=list)
    scope: Scope = OWN_SCOPE
    chapter: "Block | None" = None  # the `{use}` that brought it in
    opens: Scope | None = None  # for a `{use}`, its chapter's scope
    printed_if: tuple[tuple[Condition, ...], ...] = ()  # else it is calculated, but not printed


@dataclass(frozen=True)
class SourceLine:
    """A line of the Markdown with includes spliced in; a block is known by its first line."""

    text: str
    place: Place
    conditions: tuple[Condition, ...] = ()
    block: Block | None = None
    is_prose: bool = True  # not a heading, nor a line of one of our directives
    scope: Scope = OWN_SCOPE
    printed_if: tuple[tuple[Condition, ...], ...] = ()  # the `:printed:` of each splice around it


@dataclass(frozen=True)
class Mention:
    """A role in the prose."""

    role: str
    name: str
    place: Place


@dataclass(frozen=True)
class Source:
    """An entry of the list of references."""

    key: str
    text: str
    conditions: tuple[Condition, ...]


@dataclass(eq=False)
class Method:
    """A method as it was read. The stages of `reader.py` fill it in."""

    name: str
    path: Path
    roots: tuple[Path, ...]  # the folders that it may read
    title: str = ""
    language: str | None = None
    cover: bool = True  # its notes have a title page and contents
    pages: dict[Path, list[SourceLine]] = field(default_factory=dict)
    files: list[Path] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    mentions: list[Mention] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)
    definitions: dict[str, list[Definition]] = field(default_factory=dict)  # in reading order
    uses: dict[str, list[str]] = field(default_factory=dict)  # in the order of evaluation
    kinds: dict[str, Kind] = field(default_factory=dict)
    doubts: list[Problem] = field(default_factory=list)  # lines that may not mean what they say
    warnings: list[Problem] = field(default_factory=list)  # oversights that change no number

    @cached_property
    def inputs(self) -> dict[str, list[Input]]:
        """The definitions of each input."""
        found = {n: [d for d in ds if type(d) is Input] for n, ds in self.definitions.items()}
        return {
            name: [d for d in inputs if isinstance(d, Input)]
            for name, inputs in found.items()
            if inputs
        }

    @cached_property
    def rows(self) -> dict[str, Rows]:
        """The tables that a project fills."""
        return {d.name: d for d in self.all_definitions() if isinstance(d, Rows)}

    @cached_property
    def row_columns(self) -> dict[str, RowColumn]:
        """The columns of all those tables."""
        return {d.name: d for d in self.all_definitions() if isinstance(d, RowColumn)}

    def fields(self, name: str) -> list[Input]:
        """The name's definitions as an input, a column of rows or a chapter's parameter."""
        return [d for d in self.definitions[name] if isinstance(d, Input)]

    @cached_property
    def guards(self) -> list[tuple[Condition, ...]]:
        """Each nest of conditions that some line stands under."""
        lines = (line for page in self.pages.values() for line in page)
        nests = [line.conditions for line in lines]
        nests += [d.conditions for block in self.blocks for d in block.definitions]
        return list(dict.fromkeys(filter(None, nests)))

    @property
    def conditions(self) -> list[Condition]:
        """Every condition that some line stands under."""
        return list(dict.fromkeys(condition for guard in self.guards for condition in guard))

    @cached_property
    def order(self) -> dict[str, int]:
        """Each name's place in the order of evaluation."""
        return {name: index for index, name in enumerate(self.uses)}

    def all_definitions(self) -> Iterator[Definition]:
        return chain.from_iterable(self.definitions.values())

    def known(self, name: str) -> str:
        """The name itself; an unknown one is refused."""
        if name not in self.definitions:
            raise refusal("unknown_name", name=name, hint=nearest(name, self.definitions))
        return name

    def first(self, name: str) -> Definition:
        """The name's first definition."""
        return self.definitions[name][0]

    def named(self, sort: type[Definition]) -> list[str]:
        """The names whose definitions are of this class, in reading order."""
        return [name for name, found in self.definitions.items() if isinstance(found[0], sort)]

    def printed_names(self) -> list[str]:
        """All names but the assumptions', which have no line of their own."""
        return [name for name in self.definitions if not isinstance(self.first(name), Assumption)]

    def upstream(self, *names: str) -> set[str]:
        """The names, and all that they depend on."""
        found, stack = set(names), list(names)
        while stack:
            fresh = set(self.uses[stack.pop()]) - found
            found |= fresh
            stack += fresh
        return found

    def downstream(self, *names: str) -> set[str]:
        """The names, and all that depends on them."""
        found = set(names)
        for name, used in self.uses.items():
            if not found.isdisjoint(used):
                found.add(name)
        return found
