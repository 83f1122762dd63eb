"""Turns the text of each directive into definitions, tables and parts."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from calc.language import model, tree
from calc.language.model import Block, Definition, Method
from calc.language.signatures import NAME_IN_LABEL
from calc.language.syntax.directives import (
    DIRECTIVES,
    check_option_values,
    listed,
    refuse_unknown_options,
    split_option,
)
from calc.language.syntax.lookups import file_of, is_table_line, read_lookup, typed_table
from calc.language.syntax.parser import parse, parse_expression
from calc.language.tree import check_size
from calc.problems import Place, Problems, refusal

_COMMENT = re.compile(r'((?:[^#"]|"[^"]*")*+)#(.*)')
_RULES = {"lookup": "column", "rows": "input", "use": "binding"}  # of the grammar
_WITHOUT_ARGUMENT = ("input", "calc", "check", "axis", "assume", "proviso")


@dataclass
class _Statement:
    place: Place
    text: str
    comments: list[str]
    options: dict[str, str] = field(default_factory=dict)


def read_block(block: Block, method: Method, problems: Problems) -> None:
    """Parses a directive's lines into the block, and adds its table or sources to the method."""
    with problems.at(block.place):
        check_option_values(block.options)
        if block.directive == "sources":
            known = [
                (s.key, s.text)
                for s in method.sources
                if set(s.conditions) <= set(block.conditions)
            ]
            method.sources += [
                s for s in _sources(block) if not (block.chapter and (s.key, s.text) in known)
            ]
            return
        if block.argument and block.directive in _WITHOUT_ARGUMENT:
            raise refusal("text_after_directive", name=block.directive)
        if block.directive == "proviso":
            block.names += NAME_IN_LABEL.findall(sentence_of(block))
            return
        for statement in _statements(block):
            with problems.at(statement.place):
                _read_statement(block, statement)
        if block.directive == "lookup":
            read_lookup(block, _own_name(block), method)
        elif block.directive == "rows":
            block.definitions = _rows(block, method)
        elif block.directive == "beam":
            block.definitions.append(_beam(block))


def sentence_of(block: Block) -> str:
    """Returns a block's body as one line of plain text."""
    return " ".join(line.strip() for _, line in block.body if line.strip())


def _statements(block: Block) -> Iterator[_Statement]:
    current: _Statement | None = None
    above: list[str] = []
    margin = min((len(t) - len(t.lstrip()) for _, t in block.body if t.strip()), default=0)
    has_table = block.directive in ("lookup", "rows")
    for number, line in (pair for pair in block.body if not (has_table and is_table_line(pair[1]))):
        split = _COMMENT.fullmatch(line)
        code, comment = (split[1], [split[2].strip()]) if split else (line, [])
        indented = line[margin : margin + 1].isspace()
        if current and indented and (option := split_option(line)):
            current.options[option[0]] = option[1]
        elif current and indented and line.strip():
            current.text += " " + code.strip()
            current.comments += comment
        elif not code.strip():
            above = above + comment if comment else []
        else:
            if current:
                yield current
            current = _Statement(Place(block.place.file, number), code.strip(), above + comment)
            above = []
    if current:
        yield current


def _read_statement(block: Block, statement: _Statement) -> None:
    refuse_unknown_options(statement.options, DIRECTIVES.get(block.directive, {"source"}))
    check_option_values(statement.options)
    if block.directive in ("beam", "drawing", "plot"):
        part = replace(parse("part", statement.text), place=statement.place)
        if block.directive == "plot":  # whose curve has a variable of its own, unlike a drawing's
            part = replace(part, kind=f"plot {part.kind}")
        for formula in part.formulas():
            check_size(formula)
        block.parts.append(part)
    elif block.directive in ("values", "conclusion"):
        block.names += listed(statement.text)
    elif block.directive == "sweep":
        block.grids.append((statement.text, statement.place))
    elif block.directive == "inputs":
        raise refusal("no_body_expected", name=block.directive)
    else:
        block.definitions.append(_definition(block, statement))


def _definition(block: Block, statement: _Statement) -> Definition:
    options = block.options | statement.options
    definition: Definition
    if block.directive == "assume":
        definition = model.Assumption(
            name="",
            expression=parse_expression(statement.text),
            stops=options.get("otherwise") != "remark",
        )
    else:
        definition = parse(_RULES.get(block.directive, block.directive), statement.text)
    if isinstance(definition, model.Check):
        definition.kind = options.get("kind", "")
    if isinstance(definition, model.Input):
        definition.single = options.get("single")
        definition.picked_by, definition.picked_each = (
            listed(options.get(o, "")) for o in ("by", "each")
        )
    if isinstance(definition.expression, tree.Lookup) and block.directive == "lookup":
        definition.expression = replace(definition.expression, is_optional="optional" in options)
    for formula in definition.formulas():
        check_size(formula)
    definition.place, definition.conditions = statement.place, block.conditions
    definition.text, definition.description = statement.text.strip(), " ".join(statement.comments)
    definition.source, definition.mark = options.get("source", ""), options.get("mark", "")
    definition.digits = int(options["digits"]) if "digits" in options else None
    return definition


def _own_name(block: Block) -> str:
    if not block.argument.removeprefix(block.scope.prefix).isidentifier():
        raise refusal("directive_needs_name", name=block.directive)
    return block.argument


def _sources(block: Block) -> Iterator[model.Source]:
    text = re.sub(r"\n[ \t]+", " ", "\n".join(line for _, line in block.body))
    for entry in filter(str.strip, text.splitlines()):
        key, _, title = entry.partition(":")
        if not re.fullmatch(r"[\w-]+", key) or not title.strip():
            raise refusal("bad_source", text=entry)
        yield model.Source(key, title.strip(), block.conditions)


def _beam(block: Block) -> model.Beam:
    return model.Beam(
        name=_own_name(block),
        parts=tuple(block.parts),
        place=block.place,
        text="; ".join(statement.text for statement in _statements(block)),
        conditions=block.conditions,
        description=block.options.get("title", ""),
        source=block.options.get("source", ""),
        mark=block.options.get("mark", ""),
    )


def _rows(block: Block, method: Method) -> list[Definition]:
    """The table as an axis, then its lines as inputs along it."""
    options, name = block.options, _own_name(block)
    table = model.Rows(
        name=name,
        key=options.get("key") or name,
        optional="optional" in options,
        expression=parse_expression(options["count"]) if "count" in options else None,
        file=file_of(block, method),
        typed=typed_table(block),
        place=block.place,
        conditions=block.conditions,
        description=options.get("title", ""),
        source=options.get("source", ""),
    )
    columns = [model.RowColumn(**vars(line), rows=name) for line in block.definitions]
    if bad := next((c for c in columns if c.every or c.name == "name"), None):
        raise refusal("bad_row_column", bad.place, name=bad.name)
    return [table, *columns]
